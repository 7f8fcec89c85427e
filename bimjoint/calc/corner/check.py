"""A frame corner by the component method: numbers in, checks out."""

from dataclasses import dataclass, field
from functools import lru_cache
from typing import Annotated, NamedTuple

from pydantic import Field

from bimjoint.calc.checks import OWN_RULE, make_check
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.corner.bonded import BondedCorner
from bimjoint.calc.corner.components.base import Timber, Undeclared
from bimjoint.calc.corner.connection import Connection, Cut, Offset, Size, Strict
from bimjoint.calc.corner.details import MOMENT_CHECK, OPENING_CHECK, CornerCalculation, CornerDetails, Outline, Sketch
from bimjoint.calc.corner.findings import CornerModel, Findings, Materials
from bimjoint.calc.corner.layout import CornerLayout, LegForces, dot
from bimjoint.calc.corner.patterns import Butt, fasteners_and_lever_arm
from bimjoint.calc.corner.screw_choice import arrange, weakest
from bimjoint.calc.corner.screw_rules import CornerScrew
from bimjoint.calc.corner.sleeved import SleevedCorner
from bimjoint.calc.corner.slotted import SlottedCorner
from bimjoint.calc.corner.springs import ULTIMATE_SHARE, Model, moment_rotation
from bimjoint.calc.factors import CARBON_STEEL
from bimjoint.calc.inputs import Force
from bimjoint.calc.packs import RulePack, load_pack
from bimjoint.calc.result import Check, Stiffness
from bimjoint.reasons import Cause, Reason
from bimjoint.text import advice

UNVALIDATED = "The spring models of Buchholz, Kuhlmann and Knobloch are not yet validated by tests."
CLOSING_STIFFNESS = "The stiffness is that under a closing moment, also where the corner opens."
_FORCES = {"moment_kNm", "axial_kN", "shear_kN"}
_Coordinate = Annotated[float, Field(ge=-1e6, le=1e6)]

TYPE_UNKNOWN = Cause(
    "corner_type_unknown",
    "The frame corner's type is not known.",
    "Declare its type and sizes in [[corners]] of the project file, or in a BimJoint_Corner property set.",
)
LACKS_VALUES = Cause(
    "corner_lacks_values",
    "The frame corner lacks values that its type needs.",
    "Declare them in [[corners]] of the project file, or in a BimJoint_Corner property set.",
)
UNBUILDABLE = Cause(
    "corner_cannot_be_built",
    "The frame corner cannot be built as it is modelled or declared.",
    "Correct the model or the declaration.",
)
HARDWOOD_CORNER = Cause(
    "hardwood_corner",
    "The formulas for splitting and for screws hold for softwood.",
    "Accept them with hardwood_splitting = true under [limits] in a rule pack.",
)


class CornerMember(Strict):
    width_mm: Size
    depth_mm: Size
    """In the frame's plane."""
    grade: str | None = None
    """Default: the other member's, or the pack's glulam."""
    outline_mm: list[tuple[_Coordinate, _Coordinate]] = Field(default_factory=list, max_length=5000)
    """For tapered or oddly cut members: the origin is where the centre lines meet, the column down, the beam right."""


class CornerInput(Connection):
    """Forces are the beam's design section forces, where the centre lines meet. Without any, resistances are given."""

    column: CornerMember
    beam: CornerMember
    angle_deg: Offset = Field(90, ge=55, le=170)
    """Between the members, inside the frame: 90 and the beam's pitch."""
    cut: Cut | None = None
    """Default: a mitre for type I, and otherwise the beam on the column."""
    screws: list[CornerScrew] = Field(default_factory=list, max_length=500)
    """Screws one by one, in place of a number."""
    conditions: Conditions = Field(default_factory=Conditions)
    moment_kNm: Force | None = None
    """Positive closes the corner."""
    axial_kN: Force | None = None
    """Positive is tension."""
    shear_kN: Force | None = None
    """Positive presses the beam onto the column."""

    def layout(self) -> CornerLayout:
        column, beam = self.column, self.beam
        cut = self.cut or ("beam_on_column" if self.type in ("II", "III") else "mitre")
        sections = (column.width_mm, column.depth_mm), (beam.width_mm, beam.depth_mm)
        return CornerLayout.of(*sections, self.angle_deg, cut, column.outline_mm, beam.outline_mm)

    def actions(self) -> LegForces | None:
        forces = self.moment_kNm, self.axial_kN, self.shear_kN
        return None if forces == (None, None, None) else LegForces(*(force or 0.0 for force in forces))


def check_corner(corner: CornerInput, pack: RulePack | None = None) -> CornerCalculation:
    """A corner that lacks a value is `not_checked`, and says which. One that cannot be built raises ValueError."""
    pack = pack or load_pack()
    if reason := _incomplete(corner):
        return uncalculated(corner, reason)
    try:
        model, unit, opening, unloaded, doubts = _prepared(
            _Unloaded(corner.model_dump_json(exclude=_FORCES), id(pack), corner, pack)
        )
    except Undeclared as lacking:
        return uncalculated(corner, LACKS_VALUES(str(lacking)))
    calculation = CornerCalculation.model_validate_json(unloaded)
    calculation.not_checked = list(doubts)
    if calculation.details["moment_resistance_kNm"]:
        actions = corner.actions()
        findings = model.examine(actions) if actions else unit
        calculation.checks = [each.component.check(each.demand_kN if actions else None) for each in findings.stressed]
        moment_kNm = max(actions.moment_kNm, 0.0) if actions else None
        calculation.checks.append(_moment_check(MOMENT_CHECK, "Closing", unit, moment_kNm))
        if opening and actions and actions.moment_kNm < -pack.limits.negligible_moment_kNm:
            calculation.checks.append(_moment_check(OPENING_CHECK, "Opening", opening, -actions.moment_kNm))
            calculation.notes += [CLOSING_STIFFNESS] * (corner.type != "I")
        calculation.failures += dict.fromkeys(findings.failures)
        calculation.not_checked[:0] = dict.fromkeys(findings.not_checked)
    return calculation


@dataclass(frozen=True)
class _Unloaded:
    """A corner without its forces, as a cache key. Holding the pack keeps its id from being used again."""

    description: str
    pack_id: int
    corner: CornerInput = field(compare=False)
    pack: RulePack = field(compare=False)


class _Prepared(NamedTuple):
    """What all of a corner's load combinations share."""

    model: CornerModel
    closing: Findings
    """Under a unit moment, like `opening`."""
    opening: Findings | None
    unloaded_json: str
    doubts: list[Reason]


@lru_cache(maxsize=64)
def _prepared(key: _Unloaded) -> _Prepared:
    corner, pack = key.corner.model_copy(deep=True), key.pack
    layout, materials = corner.layout(), Materials(corner, pack, _timbers(corner, pack))
    model = _model(corner, layout, materials)
    springs, unit = model.springs(), model.examine(LegForces(moment_kNm=1.0))
    opening = _under_opening(model, materials)
    _refuse_unused_tests(materials, springs, unit)
    details = CornerDetails(
        type=corner.type,
        sketch=_sketch(layout, model.sketch()),
        lever_arm_mm=fasteners_and_lever_arm(corner, layout)[1],
        spring_model=springs.node(),
        flexibility=springs.flexibility(),
    )
    if not (doubts := _outside_the_code(materials)):
        _add_resistance(details, unit, springs.stiffness)
        details.opening_moment_resistance_kNm = 1 / opening.worst.utilisation if opening else None
        idle = (reason for timber in materials.timbers.values() for reason in materials.pack.doubts(timber.grade))
        doubts = [*_splitting_doubts(materials), *dict.fromkeys(idle)]
    calculation = CornerCalculation(
        stiffness=Stiffness(
            rotational_kNm_per_rad=springs.stiffness, rotational_ultimate_kNm_per_rad=ULTIMATE_SHARE * springs.stiffness
        ),
        notes=[UNVALIDATED, *materials.notes, *_material_notes(corner, materials)],
        details=details.model_dump(mode="json"),
    )
    return _Prepared(model, unit, opening, calculation.model_dump_json(), doubts + pack.design_code.doubts())


def _under_opening(model: CornerModel, materials: Materials) -> Findings | None:
    try:
        return model.examine(LegForces(moment_kNm=-1.0)) if model.holds_opening else None
    except ValueError as error:
        # The corner still stands under closing moments. An opening one raises this again.
        materials.note(f"No resistance to an opening moment is given: {error}")
        return None


def uncalculated(corner: CornerInput, reason: str) -> CornerCalculation:
    """A reason without a cause of its own is taken for what `check_corner` raised."""
    reason = reason if isinstance(reason, Reason) else UNBUILDABLE(reason)
    details = CornerDetails(type=corner.type, sketch=_sketch(corner.layout(), Sketch()))
    return CornerCalculation(not_checked=[reason], details=details.model_dump(mode="json"))


def _incomplete(corner: CornerInput) -> Reason | None:
    if corner.type is None:
        keys = ", ".join(Connection(type="I").missing())
        return TYPE_UNKNOWN(
            "The frame corner's type is not known. Declare type (I, II or III) and its sizes in [[corners]] of the "
            f"project file or in a BimJoint_Corner property set. Type I needs {keys}."
        )
    if missing := corner.missing():
        return LACKS_VALUES(f"The type {corner.type} corner lacks values. Declare {', '.join(missing)}.")
    if corner.type != "I" and corner.cut == "mitre":
        return UNBUILDABLE(f"Type {corner.type} is a butt joint, and the members are mitred.")
    return None


def _timbers(corner: CornerInput, pack: RulePack) -> dict[str, Timber]:
    column = corner.column.grade or corner.beam.grade or pack.default_glulam_grade
    grades = {
        "column": pack.grade(column, corner.column.width_mm, corner.column.depth_mm),
        "beam": pack.grade(corner.beam.grade or column, corner.beam.width_mm, corner.beam.depth_mm),
    }
    if corner.type == "III":
        grades["sleeve"] = pack.grade(corner.sleeve_grade or column, corner.sleeve_thickness_mm, corner.sleeve_width_mm)
    return {name: Timber(grade, pack, corner.conditions) for name, grade in grades.items()}


def _model(corner: CornerInput, layout: CornerLayout, materials: Materials) -> CornerModel:
    if corner.type == "I":
        return SlottedCorner(layout, materials)
    screws = arrange(Butt.of(corner, layout), materials.pack.screws, corner.screws)
    rules = materials.pack.screws
    if any(weakest(group, rules).corrodes(corner.conditions) for group in screws.plan.screws.values() if group):
        materials.note(CARBON_STEEL)
    for note in screws.notes:
        materials.note(note)
    return (BondedCorner if corner.type == "II" else SleevedCorner)(layout, materials, screws)


def _refuse_unused_tests(materials: Materials, springs: Model, unit: Findings) -> None:
    ids = [each.component.id for each in unit.stressed] + [each.spring.id for each in springs.loaded()]
    for key in materials.connection.tests.keys() - materials.tested:
        raise ValueError(f"tests.{key}: the corner has no such component. {advice(key, dict.fromkeys(ids))}")


def _outside_the_code(materials: Materials) -> list[Reason]:
    """Why no resistance can be given. Stiffness rests on mean values alone, and holds under any code."""
    pack = materials.pack
    if refusal := pack.design_code.corner_refusal():
        return [refusal]
    return list(dict.fromkeys(filter(None, (pack.misfit(timber.grade) for timber in materials.timbers.values()))))


def _splitting_doubts(materials: Materials) -> list[Reason]:
    dense = {t.grade.name for t in materials.timbers.values() if t.grade.kind == "hardwood"}
    if materials.pack.limits.hardwood_splitting or not dense:
        return []
    return [
        HARDWOOD_CORNER(
            f"The formulas for splitting and for screws hold for softwood, and not for {', '.join(sorted(dense))}."
        )
    ]


def _material_notes(corner: CornerInput, materials: Materials) -> list[str]:
    notes = [timber.grade.note for timber in materials.timbers.values() if timber.grade.note]
    if not (corner.column.grade or corner.beam.grade):
        notes.append(f"No grade is given; {materials.pack.default_glulam_grade} is assumed.")
    if corner.type == "III" and not corner.sleeve_grade:
        notes.append("The sleeves are taken to be of the column's grade.")
    if materials.pack.design_code.as_printed:
        notes.append("Densities are mean values; strengths are those that the grade lists.")
    return list(dict.fromkeys(notes))


def _add_resistance(details: CornerDetails, unit: Findings, stiffness_kNm_per_rad: float) -> None:
    first = unit.worst
    brittle = max((each for each in unit.stressed if not each.component.ductile), key=lambda each: each.utilisation)
    details.moment_resistance_kNm, details.governing_component = 1 / first.utilisation, first.component.id
    details.brittle_moment_kNm, details.brittle_component = 1 / brittle.utilisation, brittle.component.id
    details.ductile = first.component.ductile
    details.curve = moment_rotation(stiffness_kNm_per_rad, details.moment_resistance_kNm, details.ductile)


def _moment_check(id: str, way: str, unit: Findings, moment_kNm: float | None) -> Check:
    first = unit.worst
    component, resistance_kNm = first.component, 1 / first.utilisation
    return make_check(
        id,
        f"{way} moment alone",
        moment_kNm,
        resistance_kNm,
        unit="kNm",
        source="Component method",
        basis="unconfirmed" if component.basis == "unconfirmed" else "derived",
        formula="M_j,Rd = min(R_d / F_1), with F_1 a component's force under 1 kNm",
        substituted=f"{component.resistance_kN:.2f} / {first.demand_kN:.4f} = {resistance_kNm:.2f} kNm",
        note=f"Limited by {component.id}, which is {'ductile' if component.ductile else 'brittle'}. "
        f"{OWN_RULE}: the paper gives no resistance, and this follows from statics.",
    )


def _sketch(layout: CornerLayout, hardware: Sketch) -> Sketch:
    """The members are broken off a little beyond the hardware."""
    points = [point for outline in hardware.outlines for point in outline.points_mm]
    points += [point for fastener in hardware.fasteners for point in (fastener.start_mm, fastener.end_mm)]
    points.append(layout.meeting(-1, -1))
    members = [
        Outline.model_validate(
            {"role": leg.name, "points_mm": leg.outline_to(max(dot(p, leg.along) for p in points) + 0.6 * leg.depth_mm)}
        )
        for leg in (layout.column, layout.beam)
    ]
    return Sketch(outlines=members + hardware.outlines, fasteners=hardware.fasteners)
