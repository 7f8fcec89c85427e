"""The timber at each support: its contact and its notch are measured, and put through the calculator."""

import math
from collections import defaultdict
from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from pydantic import ValidationError

from bimjoint.assess.anchors import Anchorage, anchored_loads, check_anchorage
from bimjoint.assess.assessor import stand_ins
from bimjoint.assess.combinations import envelope
from bimjoint.calc.codes.timber import stands_alone
from bimjoint.calc.inputs import NetEnd
from bimjoint.calc.joints.behind import END_GRAIN_DEG
from bimjoint.calc.joints.support import SupportInput, check_pulled_foot, check_support
from bimjoint.calc.result import Calculation
from bimjoint.calc.rule_files import explain
from bimjoint.geometry.space import unit
from bimjoint.kinds.checking import OUTSIDE_CALCULATOR, SUPPORTED_FORCES, Context, refusal, round_sizes
from bimjoint.kinds.connector.sharing import HeldEnd, ends_per_piece
from bimjoint.kinds.sections import Pressed
from bimjoint.measure.body import Body
from bimjoint.measure.ends import CarriedEnd, end_wood
from bimjoint.measure.footprint import Footprint, Miss, footprints, lowest, undersides
from bimjoint.measure.underside import underside_notch
from bimjoint.model.analysis import SupportResult
from bimjoint.model.building import Member
from bimjoint.model.joint import Forces, Joint, JointLoad
from bimjoint.model.support import LoadedSupport, PressedStretch
from bimjoint.parallel import mapped
from bimjoint.reasons import Cause, Reason

_DECLARE = "or declare its connector in [[connectors]], with the support as its host."
NO_AREA = Cause(
    "support_without_area",
    "A support is assumed or declared at a point, so the area that bears is not known.",
    f"Model what the timber bears on, give its model with --context, {_DECLARE}",
)
MISSES: dict[Miss, Cause] = {
    "gap": Cause(
        "support_gap",
        "The timber lies above its support, on packers or a shoe that the model does not show.",
        f"Model what fills the gap, {_DECLARE}",
    ),
    "edge": Cause(
        "support_edge_contact",
        "The timber has no level seat on its support, and touches it at an edge or on a slope.",
        f"Cut a level seat, model a plate beneath it, {_DECLARE}",
    ),
    "beside": Cause(
        "support_only_met",
        "An end only meets a wall or steel, and the hanger or the ledger that carries it is not checked.",
        f"Model the seat that it bears on, {_DECLARE}",
    ),
    "clash": Cause(
        "support_clash",
        "The timber is drawn into steel, so what it bears on is not known.",
        f"Cut the timber to fit the steel, {_DECLARE}",
    ),
}
LONG_CONTACT = Cause(
    "support_long_contact",
    "A beam lies so far along its support that the place of its reaction is not known.",
    "Model the pad that it bears on, or check the end by other means.",
)

_OF_CUTS = {"supported_cover", "supported_section_shear", "supported_section_bending"}
_LEAST_COVER = 0.1
_LONGEST_MM = 600
_SUPPORTS_FOR_A_PROCESS = 20


class _Outcome(NamedTuple):
    calculation: Calculation
    load: JointLoad | None = None
    sizes: dict[str, Any] | None = None
    seated: bool = True


def check_supports(forces: Forces, joints: list[Joint], context: Context, clearance_mm: float) -> list[SupportResult]:
    checker = _Checker(joints, context, clearance_mm)
    pairs = [(result, forces.on_supports[result.id]) for result in forces.supports]
    ends = [HeldEnd(support.member, np.array(result.point_mm), support.fittings) for result, support in pairs]
    fitted = [end for end in ends if end.fittings]
    held = [
        (result, support, ends_per_piece(end, fitted, support.connectors))
        for (result, support), end in zip(pairs, ends, strict=True)
    ]
    return mapped(checker.result, held, _SUPPORTS_FOR_A_PROCESS)


class _Checker:
    def __init__(self, joints: list[Joint], context: Context, clearance_mm: float) -> None:
        self._context, self._clearance_mm = context, clearance_mm
        self._bodies: dict[Member, Body] = {}
        self._pockets: dict[Member, list[Joint]] = defaultdict(list)
        for joint in (joint for joint in joints if joint.origin == "proposed"):
            self._pockets[joint.host].append(joint)

    def result(self, given: tuple[SupportResult, LoadedSupport, float]) -> SupportResult:
        found, support, ends_held = given
        member, anchorage = support.member, Anchorage(Calculation())
        try:
            calculation, load, sizes, seated = self._outcome(support)
            anchorage = check_anchorage(
                support, np.array(found.point_mm), self._context, seated=seated, ends_held=ends_held
            )
        except ValidationError as error:
            sentence = f"The support is outside what the calculator takes: {explain(error, SupportInput)}"
            calculation, load, sizes, seated = _refused(OUTSIDE_CALCULATOR(sentence))
        except ValueError as error:
            calculation, load, sizes, seated = _refused(refusal(error))
        remedy = self._remedy(support, sizes, calculation) if calculation.status == "fail" and sizes else ""
        held = anchorage.calculation
        if not seated and anchorage.load:
            calculation = Calculation(stiffness=held.stiffness)
        if anchorage.load and (held.utilisation or 0.0) > (calculation.utilisation or -1.0):
            load = anchorage.load
        calculation.checks += held.checks
        calculation.notes += held.notes
        if unknown := stand_ins([member]):
            calculation = Calculation(not_checked=unknown)
        # What the model does not show comes first, since no forces would settle it.
        calculation.not_checked = list(dict.fromkeys([*calculation.not_checked, *support.doubts, *held.not_checked]))
        for reason, stretches, reactions in support.rivals:
            rival = replace(support, stretches=stretches, reactions=reactions, rivals=[])
            if calculation.status == "pass" and self.result((found, rival, ends_held)).status != "pass":
                calculation.not_checked.append(reason)
        if member.grade_assumed:
            calculation.notes.insert(0, f"The grade of {member.label} is not in the model; {member.grade} is assumed.")
        governing, reading = calculation.governing, [f"Reading: {load.reading}."] if load and load.reading else []
        return found.model_copy(
            update={
                "status": calculation.status,
                "utilisation": calculation.utilisation,
                "checks": calculation.checks,
                "governing_check": governing.id if governing else None,
                "combination": load.combination if load else "",
                "force_kN": round(load.shear_kN, 3) if load else None,
                "geometry": _geometry(sizes) if sizes else {},
                "stiffness": calculation.stiffness,
                "reasons": calculation.failures + calculation.not_checked,
                "remedy": f"{remedy} {anchorage.remedy}".strip() if calculation.status == "fail" else "",
                "unheld_kN": {way: round(kN, 3) for way, kN in held.unheld.items()},
                "notes": [*found.notes, *calculation.notes, *reading],
            }
        )

    def _outcome(self, support: LoadedSupport) -> _Outcome:
        member = support.member
        if not (support.on or support.bed or _at_foot(support)):
            return _Outcome(Calculation(not_checked=[NO_AREA()]), seated=False)
        body = self._bodies.get(member) or self._bodies.setdefault(member, Body(member))
        faces = undersides(body, support.first_mm, support.last_mm, self._context.pack.limits.max_tilt_deg)
        if support.on:
            contacts = footprints(faces, support.on, self._clearance_mm)
        else:
            contacts = lowest(faces, self._clearance_mm) or "edge"
        if isinstance(contacts, str):
            return _Outcome(Calculation(not_checked=[MISSES[contacts]()]), seated=False)
        if support.bed:
            outcome = self._bed(support, contacts)
        else:
            stretch = support.stretches[0] if support.stretches else None
            outcome = self._run(self._sizes(contacts, stretch), stretch.loads if stretch else [])
            outcome = self._with_uplift(outcome, support)
        if not support.on:
            outcome.calculation.notes.append(
                "What the timber bears on is not in the model. It is checked on its own face, all of which must bear."
            )
        if any(contact.built_in for contact in contacts):
            outcome.calculation.notes.append(
                "The timber is drawn into its support, and is taken to bear in a pocket as far as it goes in."
            )
        return outcome

    def _with_uplift(self, outcome: _Outcome, support: LoadedSupport) -> _Outcome:
        """An anchor stretches the sections that are cut above a post's foot."""
        sizes, context = outcome.sizes or {}, self._context
        lifting = [load for load in anchored_loads(support) if load.shear_kN < 0]
        if not (lifting and outcome.load and "supported_section" in sizes and sizes["angle_deg"] < END_GRAIN_DEG):
            return outcome
        pulled = [(check_pulled_foot(self._input(sizes, load), context.pack), load) for load in lifting]
        calculation, load = envelope([(outcome.calculation, outcome.load), *pulled])
        calculation.stiffness = outcome.calculation.stiffness
        return _Outcome(calculation, load, sizes)

    def _input(self, sizes: dict[str, Any], load: JointLoad | None) -> SupportInput:
        names = ("shear_kN", "duration", "permanent_ratio", *SUPPORTED_FORCES) if load else ()
        return SupportInput(**sizes, **self._context.climate, **{name: getattr(load, name) for name in names})

    def _bed(self, support: LoadedSupport, contacts: list[Footprint]) -> _Outcome:
        member, hollow = support.member, False
        common = {"supported_grade": member.grade, "width_mm": member.width_mm, "depth_mm": member.depth_mm}
        along = np.concatenate([member.frame.to_local(contact.patch.outline)[:, 0] for contact in contacts])
        start, stop = float(along.min()), float(along.max())
        by_case: dict[tuple[bool, int], tuple[float, dict[str, Any], PressedStretch]] = {}
        for stretch in support.stretches:
            # A load beyond the bed's edge presses on the edge, and spreads to one side only.
            window = stretch.last_mm - stretch.first_mm
            first, last = min(stretch.first_mm, stop - window / 2), max(stretch.last_mm, start + window / 2)
            parts = [contact.between(first, last) for contact in contacts]
            area = sum(part.area_mm2 for part in parts)
            if area < _LEAST_COVER * window * member.width_mm:
                hollow |= any(load.shear_kN > self._context.pack.limits.negligible_axial_kN for load in stretch.loads)
                continue
            length = max(part.length_mm for part in parts)
            # The load itself is as long as its stretch less the spread.
            clear = stretch.clear_mm((stretch.first_mm + stretch.last_mm) / 2, max(window - 2 * member.depth_mm, 0.0))
            sizes = common | {"bearing_length_mm": length, "bearing_width_mm": area / length, "on_bed": True}
            sizes |= {"load_distance_mm": clear, "angle_deg": _angle_deg(contacts[0])}
            alone = stands_alone(clear, member.depth_mm)
            for number, load in enumerate(stretch.loads):
                pressure = load.shear_kN / area
                if pressure > by_case.get((alone, number), (-math.inf,))[0] * (1 + 1e-6):
                    by_case[alone, number] = pressure, sizes, stretch
        hardest = {stretch: sizes for _, sizes, stretch in by_case.values()}
        outcomes = [self._run(sizes, stretch.loads) for stretch, sizes in hardest.items()]
        outcome = max(outcomes, key=lambda one: one.calculation.utilisation or 0.0, default=_Outcome(Calculation()))
        if outcomes:
            outcome.calculation.notes.append(
                "The bed is checked where it is pressed hardest. A concentrated load spreads at 45° through the timber."
            )
        if support.clamps and outcome.calculation.status == "fail":
            return _refused(LONG_CONTACT())
        if hollow:
            outcome.calculation.not_checked.append(MISSES["gap"]())
        if self._cut_at_edge(support, contacts):
            sentence = "The beam is notched where it leaves a long contact, so the notch's lever arm is not known."
            outcome.calculation.not_checked.append(LONG_CONTACT(sentence))
        return outcome

    def _cut_at_edge(self, support: LoadedSupport, contacts: list[Footprint]) -> bool:
        """Whether a member that spans on from a bed is deeper there."""
        member = support.member
        if support.first_mm < member.depth_mm and support.last_mm > member.length_mm - member.depth_mm:
            return False
        return underside_notch(self._context.woods.modelled(member), contacts[0]).notch_mm > self._clearance_mm

    def _sizes(self, contacts: list[Footprint], stretch: PressedStretch | None) -> dict[str, Any]:
        contact = contacts[0]
        member, patch, angle = contact.body.member, contact.patch, _angle_deg(contact)
        length, area = contact.length_mm, contact.area_mm2
        sizes: dict[str, Any] = {
            "supported_grade": member.grade,
            "width_mm": member.width_mm,
            "depth_mm": member.depth_mm,
        }
        if angle < END_GRAIN_DEG:
            # The fibres over each face of a stepped foot are pressed alike.
            area = sum(one.area_mm2 for one in contacts)
        sizes |= {"bearing_length_mm": length, "bearing_width_mm": area / length, "angle_deg": angle}
        reach = length / 2 + 2 * member.depth_mm
        near = [j for j in self._pockets[member] if abs((j.point_mm - patch.frame.origin) @ member.axis) < reach]
        wood = self._context.woods.of(member, near)
        pressed = Pressed(wood, patch.frame.origin, length, angle)
        if angle < END_GRAIN_DEG:
            return sizes | _sections(pressed, 0.0)
        cut = underside_notch(wood, contact)
        sizes["hollows"] = pressed.hollows(-patch.frame.axes[2], area)
        sizes |= {"depth_mm": cut.depth_mm, "end_distance_mm": cut.end_distance_mm, "notch_mm": cut.notch_mm}
        sizes |= {"notch_distance_mm": cut.distance_mm if cut.notch_mm else None}
        sizes |= {"load_distance_mm": stretch.clear_mm(wood.station(patch.frame.origin), length) if stretch else None}
        if angle < 90 - self._context.pack.limits.max_slope_deg:
            return sizes
        b, here = member.width_mm, wood.station(patch.frame.origin)
        if cut.end_distance_mm <= cut.depth_mm:
            up, outwards = patch.frame.axes[2], member.axis * (1 if here > member.length_mm / 2 else -1)
            way, neck = unit(outwards - (outwards @ up) * up), b * (cut.depth_mm - cut.notch_mm)
            end = CarriedEnd(patch.frame.origin, way, length, up, neck, cut.notch_mm, cut.distance_mm)
            sizes["net_end"] = NetEnd(**end_wood(wood, end)._asdict())
        else:
            sizes |= _sections(pressed, cut.notch_mm)
        return sizes

    def _run(self, sizes: dict[str, Any], loads: list[JointLoad]) -> _Outcome:
        context = self._context

        def calculate(load: JointLoad | None) -> Calculation:
            return check_support(self._input(sizes, load), context.pack)

        if not loads:
            return _Outcome(calculate(None), None, sizes)
        worst = [load for group in context.comparable(loads) for load in self._governing([loads[at] for at in group])]
        return _Outcome(*envelope([(calculate(load), load) for load in worst]), sizes)

    def _governing(self, loads: list[JointLoad]) -> list[JointLoad]:
        """Those that press, shear, sag or hog the member most, against their strengths."""
        effects: list[Callable[[JointLoad], float]] = [
            lambda load: load.shear_kN,
            lambda load: min(load.shear_kN, load.supported_shear_kN or math.inf),
            lambda load: load.supported_moment_kNm or 0.0,
            lambda load: -(load.supported_moment_kNm or 0.0),
        ]
        scores = [[effect(load) / self._context.k_mod(load) for load in loads] for effect in effects]
        chosen = {row.index(max(row)) for row in scores if max(row) > 0} or {0}
        return [loads[index] for index in sorted(chosen)]

    def _remedy(self, support: LoadedSupport, sizes: dict[str, Any], calculation: Calculation) -> str:
        """The least change to the contact, or to the notch, with which the checks have been calculated to hold."""
        over = {check.id for check in calculation.checks if not (check.utilisation or 0.0) <= 1}
        if over & _OF_CUTS:
            return "Move the cuts away from the support, make them smaller, or use a larger section."
        if support.bed or sizes["angle_deg"] < END_GRAIN_DEG:
            area = sizes["bearing_length_mm"] * sizes["bearing_width_mm"] * (calculation.utilisation or 1.0)
            how = "Spread the load with a plate or a deeper sill" if support.bed else "Enlarge the foot or its seat"
            return f"{how}, so that {math.ceil(area / 100) * 100:,} mm² bear." if math.isfinite(area) else ""

        def works(change: dict[str, float], ids: set[str]) -> bool:
            trial = self._run(sizes | change, support.stretches[0].loads).calculation
            return not trial.failures and all((c.utilisation or 0.0) <= 1 for c in trial.checks if c.id in ids)

        advice, length, notch = [], sizes["bearing_length_mm"], sizes["notch_mm"]
        usual = round_sizes(self._context.pack, support.member)
        if "supported_bearing" in over:
            longer = usual.cuts(length + 0.01, _LONGEST_MM)
            found = next((n for n in longer if works({"bearing_length_mm": n}, {"supported_bearing"})), None)
            advice.append(
                f"lengthen the bearing to {usual.text(found)} mm" if found else "bear on a steel shoe or a wider member"
            )
        if (others := over - {"supported_bearing"}) or calculation.failures:
            shallower = reversed(usual.cuts(0.0, notch - 0.01))
            found = next((n for n in shallower if works({"notch_mm": n}, others | {"supported_notch"})), None)
            cure = f"cut the notch no deeper than {usual.text(found)} mm" if found else "leave out the notch"
            advice.append("give the end a larger section" if found is None else cure)
        return f"{' and '.join(advice).capitalize()}."


def _sections(pressed: Pressed, notch_mm: float) -> dict[str, Any]:
    found = pressed.reduced(notch_mm)
    return {"supported_section": found[0], "supported_cuts_beside": found[1]} if found else {}


def _refused(reason: Reason) -> _Outcome:
    return _Outcome(Calculation(not_checked=[reason]))


def _at_foot(support: LoadedSupport) -> bool:
    member, at = support.member, (support.first_mm + support.last_mm) / 2
    return member.upright and abs(at - (0.0 if member.axis[2] > 0 else member.length_mm)) < 1.0


def _angle_deg(contact: Footprint) -> float:
    return math.degrees(math.acos(min(1.0, abs(float(contact.frame.axes[2] @ contact.body.member.axis)))))


def _geometry(sizes: dict[str, Any]) -> dict[str, float]:
    lengths = {name: value for name, value in sizes.items() if name.endswith(("_mm", "_deg")) and value is not None}
    area = {"contact_area_mm2": sizes["bearing_length_mm"] * sizes["bearing_width_mm"]}
    return {name: round(float(value), 2) + 0.0 for name, value in (area | lengths).items()}
