"""Going through the catalogue for screws that fit a crack plane and carry its load."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

from bimjoint.assess import Assessment, Assessor
from bimjoint.calc.conditions import Climate
from bimjoint.calc.factors import ScrewProduct, ScrewRules
from bimjoint.calc.joints.reinforcement import withdrawal_parameter
from bimjoint.calc.result import Place
from bimjoint.errors import InputError
from bimjoint.kinds import kind_of
from bimjoint.kinds.cracks import CrackPlane
from bimjoint.model.joint import Joint, Screw
from bimjoint.screws.placement import NoRoom, Placer, Size
from bimjoint.text import nearest

Layout = dict[str, list[Screw]]
"""Screws by the id of their joint."""

_TESTED_DIAMETER_MM = 8.0
_MOST_IN_A_ROW = 4
_SLACK_MM = 0.05


def catalogue(rules: ScrewRules, wanted: list[str] | None, climate: Climate) -> dict[str, ScrewProduct]:
    """In the order of trial: screws that do not corrode, then those with declared values, then the tests' diameter."""
    stocked = {name: product for name, product in rules.products.items() if product.lengths_mm}
    if wanted is not None:
        valid = {word.casefold(): word for name, found in stocked.items() for word in (name, found.series) if word}
        for name in wanted:
            if name.casefold() not in valid:
                close = nearest(name, valid.values())
                hint = f"Did you mean {close!r}?" if close else f"The choices are {', '.join(valid.values())}."
                raise InputError(f"screws.products: the catalogue has no lengths for {name!r}. {hint}")
        folded = {name.casefold() for name in wanted}
        stocked = {
            name: found for name, found in stocked.items() if folded & {name.casefold(), found.series.casefold()}
        }

    def preference(item: tuple[str, ScrewProduct]) -> tuple[bool, bool, bool, float]:
        screw, d = item[1], item[1].diameter_mm
        return screw.corrodes(climate), screw.f_tens_k_kN is None, d < _TESTED_DIAMETER_MM, d

    return dict(sorted(stocked.items(), key=preference))


class Search:
    """Each method raises NoRoom with the reason where no layout works."""

    def __init__(self, assessor: Assessor, placer: Placer, products: dict[str, ScrewProduct]) -> None:
        self.assessor, self.placer, self.products = assessor, placer, products

    def sharing(self, joint: Joint) -> list[Joint]:
        checker = kind_of(joint).checker(joint, self.assessor.context) if joint.opposite else None
        return list(checker.sharing) if checker else []

    def node(self, joint: Joint) -> list[Joint]:
        """The joint, and all whose pockets overlap it or one another along the host."""
        found = [joint]
        for member in found:
            found += [other for other in self.sharing(member) if other not in found]
        return found

    def assess(self, joint: Joint, layout: Layout) -> Assessment:
        """The joint as it will be once the layout is adopted."""
        beside = [screw for other in self.sharing(joint) for screw in layout.get(other.id, []) if screw.role == "host"]
        return self.assessor.assess(replace(joint, screws=[*joint.screws, *layout.get(joint.id, []), *beside]))

    def host_screws(self, node: list[Joint]) -> Layout:
        planes = [plane for joint in node if (plane := kind_of(joint).host_plane(joint))]
        if len(planes) < len(node):
            raise NoRoom("the host is a post")

        def place(size: Size, count: int) -> Layout:
            layout: Layout = {}
            for joint, plane in zip(node, planes, strict=True):
                placed = [screw for screws in layout.values() for screw in screws]
                layout[joint.id] = self.placer.beside_pocket(joint, plane, size, count, placed)
            return layout

        return self._first_that_works("host", node, planes, place)

    def notch_screws(self, joint: Joint) -> list[Screw]:
        plane = kind_of(joint).notch_plane(joint)
        if plane is None:
            raise NoRoom("they are designed only for a square notch at a member's end")
        planes = [plane]

        def place(size: Size, count: int) -> Layout:
            return {joint.id: self.placer.at_notch(planes[0], size, count)}

        return self._first_that_works("notch", [joint], planes, place)[joint.id]

    def _first_that_works(
        self,
        where: Place,
        joints: list[Joint],
        planes: Sequence[CrackPlane],
        place: Callable[[Size, int], Layout],
    ) -> Layout:
        """The fewest screws, then the first product, then its first length."""
        refusals: dict[float, NoRoom] = {}
        too_weak = False
        for count in range(1, _MOST_IN_A_ROW + 1):
            needed, placed = 0.0, False
            for name, product in self.products.items():
                try:
                    sizes = self._sizes(name, planes)
                except NoRoom as refusal:
                    refusals.setdefault(product.diameter_mm, refusal)
                    continue
                shortest_refused = math.inf
                for size in sizes:
                    hold = self._hold(size, planes)
                    # A trial tells how much the screws must hold, which spares the hopeless ones.
                    if hold < 0.98 * needed or size.length_mm > shortest_refused:
                        continue
                    try:
                        layout = place(size, count)
                    except NoRoom as refusal:
                        refusals.setdefault(size.d, refusal)
                        shortest_refused = size.length_mm
                        continue
                    withdrawal, tension, tips = self._utilisations(where, joints, layout)
                    if max(withdrawal, tension, tips) <= 1:
                        return layout
                    needed, placed, too_weak = withdrawal * hold, True, True
                    if tension > 1:
                        break
            if not placed:
                break  # more would not fit either
        if too_weak:
            raise NoRoom("no screw of the catalogue that fits is strong enough")
        # The thinnest screw asks the least, so its refusal says what no screw gets past.
        raise refusals[min(refusals)] if refusals else NoRoom("the catalogue is empty")

    def _sizes(self, name: str, planes: Sequence[CrackPlane]) -> list[Size]:
        """Those that hold as much above the crack as below it, the shortest first; then the rest, longest first."""
        product = self.products[name]
        d, seats = product.diameter_mm, [plane.below_mm for plane in planes]
        anchorage = self.assessor.pack.screws.min_anchorage * d
        if min(seats) < anchorage - _SLACK_MM:
            raise NoRoom(f"a {d:g} mm screw needs {anchorage:.0f} mm of wood below the crack, not {min(seats):.0f} mm")
        least, depth = max(seats) + anchorage, min(plane.below_mm + plane.above_mm for plane in planes)
        lengths = [length for length in product.lengths_mm if least - _SLACK_MM <= length <= depth - d + _SLACK_MM]
        if not lengths:
            raise NoRoom(
                f"the screws must be at least {least:.0f} mm long, and no such length stays inside the "
                f"depth of {depth:.0f} mm"
            )
        lengths.sort(key=lambda length: (length < 2 * max(seats) - _SLACK_MM, abs(length - 2 * max(seats))))
        return [Size(name, product, length) for length in lengths]

    def _hold(self, size: Size, planes: Sequence[CrackPlane]) -> float:
        """What one screw holds in withdrawal, but for factors that are the same for all of them."""
        anchorage = min(min(plane.below_mm, size.length_mm - plane.below_mm) for plane in planes)
        member = planes[0].member
        density = self.assessor.pack.grade(member.grade, member.width_mm, member.depth_mm).rho_k_kg_m3
        return withdrawal_parameter(size.product, density, anchorage).value * size.d * anchorage

    def _utilisations(self, where: Place, joints: list[Joint], layout: Layout) -> tuple[float, float, float]:
        """Of the screws in withdrawal and in tension, and of the wood at their tips."""
        checks = [check for joint in joints for check in self.assess(joint, layout).calculation.checks]
        own = [check for check in checks if check.place == where]
        withdrawal, tension, tips = (
            max((check.utilisation or 0.0 for check in own if check.id.endswith(name)), default=0.0)
            for name in ("screw_withdrawal", "screw_tension", "screw_tip_splitting")
        )
        return withdrawal, tension, tips
