"""Choosing the screws that cure a joint, and checking it again with them."""

from collections.abc import Callable
from dataclasses import replace

from bimjoint.assess import Assessment, Assessor
from bimjoint.assess.crack_planes import CrackPlane, host_plane, notch_plane
from bimjoint.assess.surroundings import is_seated
from bimjoint.calc import formulas
from bimjoint.calc.codes.timber import REINFORCE_HOST, REINFORCE_NOTCH
from bimjoint.calc.factors import ScrewProduct, ScrewRules
from bimjoint.calc.result import Calculation
from bimjoint.errors import InputError
from bimjoint.model.building import Building
from bimjoint.model.joint import Joint, Screw
from bimjoint.model.results import Remedy
from bimjoint.project.screws import ScrewSettings
from bimjoint.screws.advice import advise
from bimjoint.screws.placement import NoRoom, Placer, Size
from bimjoint.text import nearest

_CURED_BY = {
    "host": ("host_splitting", "host_net_shear", "host_transverse", "screw_tip_splitting"),
    "notch": ("supported_notch", "notch_fracture", "tenon_rule"),
}
_ASKED_BY = {"host": REINFORCE_HOST, "notch": REINFORCE_NOTCH}
_TESTED_DIAMETER_MM = 8.0
_MOST_IN_A_ROW = 4

Layout = dict[str, list[Screw]]
"""Screws by the id of their joint."""


def find_remedies(
    building: Building, joints: list[Joint], assessor: Assessor, settings: ScrewSettings
) -> dict[str, Remedy]:
    """A remedy for each failing housing, tenon and bearing, and for those unchecked ones that screws make pass.

    The pockets in one section of a host are reinforced together, so each of them has its own screws in its remedy.
    """
    designer = _Designer(building, joints, assessor, _catalogue(assessor.pack.screws, settings.products))
    for joint in joints:
        if (is_seated(joint) or joint.kind == "bearing") and joint.id not in designer.remedies:
            designer.treat(joint)
    return designer.remedies


def _catalogue(rules: ScrewRules, wanted: list[str] | None) -> dict[str, ScrewProduct]:
    """In the order of trial: screws with declared values first, and the diameter of the tests before the others."""
    products = {name: product for name, product in rules.products.items() if product.lengths_mm}
    if wanted is not None:
        valid = {word.casefold(): word for name, found in products.items() for word in (name, found.series) if word}
        for name in wanted:
            if name.casefold() not in valid:
                close = nearest(name, valid.values())
                hint = f"Did you mean {close!r}?" if close else f"The choices are {', '.join(valid.values())}."
                raise InputError(f"screws.products: the catalogue has no lengths for {name!r}. {hint}")
        folded = {name.casefold() for name in wanted}
        products = {
            name: found for name, found in products.items() if folded & {name.casefold(), found.series.casefold()}
        }

    def preference(item: tuple[str, ScrewProduct]) -> tuple[bool, bool, float]:
        return item[1].f_tens_k_kN is None, item[1].diameter_mm < _TESTED_DIAMETER_MM, item[1].diameter_mm

    return dict(sorted(products.items(), key=preference))


def _failing(calculation: Calculation) -> list[str]:
    return [check.id for check in calculation.checks if (check.utilisation or 0.0) > 1]


def _roles(joint: Joint, calculation: Calculation) -> list[str]:
    """Where screws would help."""
    failing, reasons = _failing(calculation), calculation.failures + calculation.not_checked
    too_weak = {screw.role for screw in joint.screws} if any("screw_" in name for name in failing) else set()
    return [
        role
        for role, cured in _CURED_BY.items()
        if role in too_weak or set(failing) & set(cured) or any(reason.endswith(_ASKED_BY[role]) for reason in reasons)
    ]


def _incurable(calculation: Calculation) -> str | None:
    if any(not reason.endswith(REINFORCE_NOTCH) for reason in calculation.failures):
        return "Screws cannot make up for the way it is cut."
    cured = _CURED_BY["host"] + _CURED_BY["notch"]
    rest = [
        check.title
        for check in calculation.checks
        if check.id in _failing(calculation) and check.id not in cured and "screw_" not in check.id
    ]
    if rest:
        return f"Screws across the crack do not help here: {'; '.join(title.lower() for title in rest)}."
    if any(check.title.endswith("uplift") for check in calculation.checks if check.id in _failing(calculation)):
        return "Screws are not designed for uplift."
    return None


class _Designer:
    def __init__(
        self, building: Building, joints: list[Joint], assessor: Assessor, catalogue: dict[str, ScrewProduct]
    ) -> None:
        self.assessor, self.catalogue = assessor, catalogue
        self.placer = Placer(building, joints, assessor.pack.screws)
        self.remedies: dict[str, Remedy] = {}

    def treat(self, joint: Joint) -> None:
        assessment = self.assessor.assess(joint)
        calculation = assessment.calculation
        roles, fails = _roles(joint, calculation), calculation.status == "fail"
        if not (fails or (roles and calculation.utilisation is not None)):
            return
        why_not = _incurable(calculation)
        if why_not is None:
            try:
                self._reinforce(joint, roles, must_pass=not fails)
                return
            except NoRoom as refusal:
                why_not = f"No layout of screws works: {refusal}."
        if fails:
            self.remedies[joint.id] = Remedy(summary=f"{why_not} {advise(joint, assessment, self.assessor)}")

    def _reinforce(self, joint: Joint, roles: list[str], *, must_pass: bool) -> None:
        node, layout = [joint], {}
        if "host" in roles:
            node += self.assessor.surroundings.neighbours(joint, 0.0).sharing
            layout = self._host_layout(node)
        shared = [screw for screws in layout.values() for screw in screws]
        remedies = {}
        for member in node:
            own, notch, extra = layout.get(member.id, []), [], ""
            after = self._with(member, shared) if shared else None
            if "notch" in (roles if after is None else _roles(replace(member, screws=[]), after.calculation)):
                try:
                    notch = self._notch_layout(member, shared)
                except NoRoom as refusal:
                    if member is joint:
                        raise
                    extra = f" No screws fit its notch: {refusal}."
            after = self._with(member, shared + notch) if notch or after is None else after
            if member is joint and after.calculation.status not in (
                ("pass",) if must_pass else ("pass", "not_checked")
            ):
                raise NoRoom("the joint still fails with them")
            remedies[member.id] = self._remedy(member, own + notch, after, len(node) > 1, extra)
        self.remedies |= remedies
        self.placer.reserve([screw for remedy in remedies.values() for screw in remedy.screws])

    def _remedy(self, joint: Joint, screws: list[Screw], after: Assessment, shared: bool, extra: str) -> Remedy:
        calculation, parts = after.calculation, []
        for role, where in (("host", "one on each side of the pocket"), ("notch", "at the corner of the notch")):
            if own := [screw for screw in screws if screw.role == role]:
                parts.append(f"{len(own)} × {own[0].product} × {own[0].length_mm:g} mm from the underside, {where}")
        summary = f"Add {', and '.join(parts)}."
        if shared:
            summary += " They work together with those of the other pocket in this section."
        if calculation.status == "fail":
            summary += f"{extra} The joint still fails. {advise(joint, self.assessor.assess(joint), self.assessor)}"
        elif calculation.utilisation is not None:
            summary += f" The utilisation becomes {calculation.utilisation:.2f}."
        return Remedy(
            summary=summary,
            screws=screws,
            checks=calculation.checks,
            utilisation=calculation.utilisation,
            status=calculation.status,
        )

    def _with(self, joint: Joint, screws: list[Screw]) -> Assessment:
        return self.assessor.assess(replace(joint, screws=[*joint.screws, *screws]))

    def _host_layout(self, node: list[Joint]) -> Layout:
        planes = [plane for joint in node if (plane := host_plane(joint))]
        if len(planes) < len(node):
            raise NoRoom("the host is a post")

        def place(size: Size, _: int) -> Layout:
            layout: Layout = {}
            for joint, plane in zip(node, planes, strict=True):
                placed = [screw for screws in layout.values() for screw in screws]
                layout[joint.id] = self.placer.beside_pocket(joint, plane, size, placed)
            return layout

        return self._search(node, planes, [2 * len(node)], place, [], "host")

    def _notch_layout(self, joint: Joint, fixed: list[Screw]) -> list[Screw]:
        plane = notch_plane(joint)
        if plane is None:
            raise NoRoom("they are designed only for a square notch at a member's end")

        def place(size: Size, count: int) -> Layout:
            assert plane is not None
            return {joint.id: self.placer.at_notch(plane, size, count)}

        return self._search([joint], [plane], list(range(1, _MOST_IN_A_ROW + 1)), place, fixed, "notch")[joint.id]

    def _search(
        self,
        node: list[Joint],
        planes: list[CrackPlane],
        counts: list[int],
        place: Callable[[Size, int], Layout],
        fixed: list[Screw],
        role: str,
    ) -> Layout:
        """The fewest screws, then the first product and its shortest length, that fit and carry the load."""
        below = min(plane.below_mm for plane in planes)
        refusals, needed = [], 0.0
        for count, name in ((count, name) for count in counts for name in self.catalogue):
            try:
                for size in self._sizes(name, planes, role):
                    hold = self._hold(size, count, min(below, size.length_mm - below), node[0], role)
                    # The first trial tells how much the screws must hold, which spares the hopeless ones.
                    if hold < needed * 0.98:
                        break
                    layout = place(size, count)
                    withdrawal, tension, tips = self._use(node, layout, fixed, role)
                    if max(withdrawal, tension, tips) <= 1:
                        return layout
                    needed = withdrawal * hold
                    if max(withdrawal, tension) > 1:
                        break
            except NoRoom as refusal:
                refusals.append(str(refusal))
        if needed:
            raise NoRoom("no screw of the catalogue that fits is strong enough")
        raise NoRoom(refusals[0] if refusals else "the catalogue is empty")

    def _sizes(self, name: str, planes: list[CrackPlane], role: str) -> list[Size]:
        product, least = self.catalogue[name], self.assessor.pack.screws.min_anchorage
        d, lowest, highest = product.diameter_mm, *(pick(plane.below_mm for plane in planes) for pick in (min, max))
        if lowest < least * d - 0.05:
            raise NoRoom(
                f"a {d:g} mm screw needs {least * d:.0f} mm of wood below the crack, and there are {lowest:.0f}"
            )
        depth = min(plane.below_mm + plane.above_mm for plane in planes)
        fitting = sorted(length for length in product.lengths_mm if length + d <= depth + 0.05)
        lengths = [length for length in fitting if length >= 2 * highest - 0.05]
        if role == "notch":
            lengths = lengths[:1] or fitting[-1:]
        if not lengths:
            raise NoRoom(
                f"the screws must be at least {2 * highest:.0f} mm long, and no such length of {name} stays inside "
                f"the depth of {depth:.0f} mm"
            )
        return [Size(name, product, length) for length in lengths]

    def _hold(self, size: Size, count: int, anchorage_mm: float, joint: Joint, role: str) -> float:
        """What the screws hold in withdrawal, but for factors that are the same for all of them."""
        member, product = joint.host if role == "host" else joint.supported, size.product
        density = self.assessor.pack.grade(member.grade, member.width_mm, member.depth_mm).rho_k_kg_m3
        if product.f_ax_k_MPa and product.rho_a_kg_m3:
            strength = product.f_ax_k_MPa * (density / product.rho_a_kg_m3) ** 0.8
        else:
            strength = formulas.withdrawal_strength(d=size.d, l_ef=max(anchorage_mm, 1.0), rho_k=density)
        return formulas.effective_screws(count) * strength * size.d * anchorage_mm

    def _use(self, node: list[Joint], layout: Layout, fixed: list[Screw], role: str) -> tuple[float, float, float]:
        """The utilisations of the layout in withdrawal, in tension and at its tips."""
        screws = fixed + [screw for placed in layout.values() for screw in placed]
        checks = [check for joint in node for check in self._with(joint, screws).calculation.checks]
        own = [check for check in checks if check.title.startswith("Notch screws") == (role == "notch")]
        withdrawal, tension, tips = (
            max((check.utilisation or 0.0 for check in own if check.id.endswith(name)), default=0.0)
            for name in ("screw_withdrawal", "screw_tension", "screw_tip_splitting")
        )
        return withdrawal, tension, tips
