"""The content of our property sets. Values are in mm, kN, kNm, MPa and degrees."""

from collections.abc import Iterator, Sequence
from functools import cache
from typing import Any

from bimjoint.kinds import KINDS, VARIETIES
from bimjoint.model.analysis import SupportResult
from bimjoint.model.building import End
from bimjoint.model.geometry import Geometry, JunctionGeometry, Stored
from bimjoint.model.joint import Screw
from bimjoint.model.results import WORST_FIRST, JointResult, MemberResult, severity

FORMAT_VERSION = 1

Property = tuple[str, str, Any]
"""Name, IFC value type and value. A value of None is not written."""

_FORCE, _TORQUE, _LENGTH = "IfcForceMeasure", "IfcTorqueMeasure", "IfcLengthMeasure"
_BY_UNIT = {"kN": _FORCE, "kNm": _TORQUE, "MPa": "IfcPressureMeasure", "mm": _LENGTH}
_MEASURES = {"mm": _LENGTH, "mm2": "IfcAreaMeasure", "deg": "IfcPlaneAngleMeasure"}
_BY_TYPE = {bool: "IfcBoolean", int: "IfcInteger", float: "IfcReal", str: "IfcLabel"}


def joint_properties(joint: JointResult, rules: str) -> Iterator[Property]:
    yield "FormatVersion", "IfcInteger", FORMAT_VERSION
    yield "RulePack", "IfcLabel", rules
    yield from _summary(joint, "")
    yield "GradeAssumed", "IfcBoolean", joint.grade_assumed
    yield "Host", "IfcIdentifier", joint.host
    yield "Supported", "IfcIdentifier", joint.supported
    yield "GoverningCheck", "IfcLabel", joint.governing_check
    if check := next((check for check in joint.checks if check.id == joint.governing_check), None):
        measure = _BY_UNIT.get(check.unit, "IfcReal")
        yield "Resistance", measure, check.resistance
        yield "Demand", measure, check.demand
        yield "Basis", "IfcLabel", check.basis
    moments = [check.resistance for check in joint.checks if check.unit == "kNm"]
    if KINDS[joint.kind].moment_resisting and moments:
        yield "MomentResistance", _TORQUE, min(moments)
    if joint.loads:
        yield "Combination", "IfcLabel", joint.loads.combination or None
        yield "ShearForce", _FORCE, joint.loads.shear_kN
        yield "AxialForce", _FORCE, joint.loads.axial_kN
        yield "SideForce", _FORCE, joint.loads.side_kN
        yield "Moment", _TORQUE, joint.loads.moment_kNm
    yield "ScrewCount", "IfcInteger", len(joint.screws)
    yield "Reasons", "IfcText", " ".join(joint.reasons) or None
    stored = _stored(joint.kind)
    for field, value in joint.geometry.items():
        if field in stored and value is not None:
            name, unit = stored[field]
            yield name, _MEASURES[unit] if unit else _BY_TYPE[type(value)], value


@cache
def _stored(kind: str) -> dict[str, Stored]:
    geometries: list[type[Geometry]] = [
        JunctionGeometry,
        *(each.geometry for each in VARIETIES.values() if each.name == kind),
    ]
    return {field: stored for geometry in geometries for field, stored in geometry.stored().items()}


def _summary(joint: JointResult, prefix: str) -> Iterator[Property]:
    yield f"{prefix}JointId", "IfcIdentifier", joint.id
    yield f"{prefix}Kind", "IfcLabel", joint.kind
    yield f"{prefix}Origin", "IfcLabel", joint.origin
    yield f"{prefix}Status", "IfcLabel", joint.status
    yield f"{prefix}Utilisation", "IfcRatioMeasure", joint.utilisation
    yield f"{prefix}SlipStiffness", "IfcLinearStiffnessMeasure", joint.stiffness.slip_kN_per_mm
    yield f"{prefix}RotationalStiffness", "IfcRotationalStiffnessMeasure", joint.stiffness.rotational_kNm_per_rad


def member_properties(
    bars: Sequence[MemberResult], joints: Sequence[tuple[End | None, JointResult]], rules: str
) -> Iterator[Property]:
    """For one element: the worst of its bars, and the worst joint at each end."""
    worst = min(bars, key=lambda bar: (WORST_FIRST.index(bar.status), -(bar.utilisation or 0.0)))
    utilisations = [bar.utilisation for bar in bars if bar.utilisation is not None]
    yield "FormatVersion", "IfcInteger", FORMAT_VERSION
    yield "RulePack", "IfcLabel", rules
    yield "Status", "IfcLabel", worst.status
    yield "MaxUtilisation", "IfcRatioMeasure", max(utilisations, default=None)
    yield "GoverningJoint", "IfcIdentifier", worst.governing_joint
    if spans := [bar.span for bar in bars if bar.span]:
        span = min(spans, key=lambda one: (WORST_FIRST.index(one.status), -(one.utilisation or 0.0)))
        yield "SpanStatus", "IfcLabel", span.status
        yield "SpanUtilisation", "IfcRatioMeasure", span.utilisation
        yield "SpanGoverningCheck", "IfcLabel", span.governing_check
        yield "SpanRemedy", "IfcText", span.remedy
    yield "Grade", "IfcLabel", worst.grade
    yield "GradeAssumed", "IfcBoolean", worst.grade_assumed
    yield "JointCount", "IfcInteger", len({joint.id for _, joint in joints})
    yield "HasProposedJoints", "IfcBoolean", any(joint.origin == "proposed" for _, joint in joints)
    for end in ("start", "end"):
        if there := [joint for at, joint in joints if at == end]:
            yield from _summary(min(there, key=severity), end.capitalize())


def support_properties(supports: Sequence[SupportResult]) -> Iterator[Property]:
    """For the member's set. A minor support counts only if it fails, or if there is no other."""
    main = [one for one in supports if not one.minor or one.status == "fail"] or supports
    if main:
        worst = min(main, key=severity)
        utilisations = [one.utilisation for one in main if one.utilisation is not None]
        yield "SupportStatus", "IfcLabel", worst.status
        yield "SupportUtilisation", "IfcRatioMeasure", max(utilisations, default=None)
        yield "GoverningSupport", "IfcIdentifier", worst.id


def screw_properties(screw: Screw, joint: JointResult) -> Iterator[Property]:
    yield "FormatVersion", "IfcInteger", FORMAT_VERSION
    yield "JointId", "IfcIdentifier", joint.id
    yield "Member", "IfcIdentifier", screw.member.partition("#")[0]
    yield "Role", "IfcLabel", screw.role
    yield "Product", "IfcLabel", screw.product
    yield "Diameter", _LENGTH, screw.diameter_mm
    yield "CoreDiameter", _LENGTH, screw.core_diameter_mm
    yield "Length", _LENGTH, screw.length_mm
