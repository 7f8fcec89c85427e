"""Settings that had no effect, and the joints whose pass might not have survived them."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass

from bimjoint.calc.idle import IDLE_SETTING
from bimjoint.calc.packs import RulePack
from bimjoint.kinds.corner.finding import corner_groups
from bimjoint.kinds.corner.finding.declarations import PROPERTY_SET
from bimjoint.loads.design.combinations import LONGEST_FIRST
from bimjoint.model.building import Building, Member
from bimjoint.model.joint import Forces, Joint
from bimjoint.project.connectors import ConnectorDeclaration
from bimjoint.project.loads import LoadSettings
from bimjoint.project.settings import Project
from bimjoint.reasons import Cause, Reason
from bimjoint.text import nearest

IDLE_MAPPING = Cause(
    "idle_material",
    "A material mapping matches nothing, and may have been meant for this joint's timber.",
    "Correct the material's name in the mapping, or remove it.",
)
IDLE_TABLE = Cause(
    "idle_table",
    "A table of the project file selects nothing, and may have been meant for this joint.",
    "Correct the table's selection, or remove it.",
)
OVERRULED_TABLE = Cause(
    "overruled_connector",
    "A [[connectors]] table has no effect, because an earlier one names the hardware wherever it applies.",
    "Give it the hardware key too, or remove it.",
)
IDLE_LOAD_SETTING = Cause(
    "idle_load_setting",
    "[loads] sets factors or a duration, which do not apply to a load table.",
    "Give factored forces and their durations in the load table, and remove the setting.",
)
UNKNOWN_SET = Cause(
    "unknown_property_set",
    "A member has a BimJoint property set that is not known.",
    f"Name it {PROPERTY_SET}, or remove it.",
)

_OF_GRADES = (IDLE_MAPPING, IDLE_SETTING)
_Finding = tuple[Reason, Callable[[Joint], bool]]


def withhold_for_idle_settings(
    forces: Forces, building: Building, joints: list[Joint], project: Project, pack: RulePack, table: Forces | None
) -> None:
    """Add a doubt to each joint that such a setting may have been meant for."""
    findings = [
        *_mappings(building, pack),
        *_grade_names(building, pack),
        *_tables(building, joints, project, forces),
        *_property_sets(building),
        *(_load_settings(project.loads, table) if table and not (project.loads.has_loads or table.combined) else ()),
    ]
    forces.warnings += [f"{setting.reason} {IDLE_SETTING.fix}" for setting in pack.idle]
    for reason, concerns in findings:
        concerned = list(filter(concerns, joints))
        for joint in concerned:
            forces.doubts[joint.id] = [*forces.doubts.get(joint.id, []), reason]
        for support in forces.on_supports.values():
            # A misspelt table may have been meant in place of a wider one.
            replaced = reason.topic == "connectors" and support.connectors
            if replaced or (isinstance(concerns, _Of) and support.member in concerns.members):
                support.doubts.append(reason)
        for member in concerns.members if isinstance(concerns, _Of) and reason.cause in _OF_GRADES else ():
            if member.key in forces.spans.loaded:
                forces.spans.doubts.setdefault(member.key, []).append(reason)
        if (concerned and reason.cause is not IDLE_SETTING) or reason.cause is UNKNOWN_SET:
            forces.warnings.append(f"{reason} {len(concerned)} joint(s) cannot pass for that. {reason.cause.fix}")
        elif reason.topic == "connectors":
            forces.warnings.append(f"{reason} {reason.cause.fix}")
    _withhold_for_overruled(forces, joints, project.connectors)


def _withhold_for_overruled(forces: Forces, joints: list[Joint], tables: list[ConnectorDeclaration]) -> None:
    """Elsewhere a later table wins, so one that loses everywhere to earlier ones was meant in their place."""
    supports = list(forces.on_supports.values())
    used = [table for places in (joints, supports) for place in places for table in place.connectors]
    for at, table in enumerate(tables):
        if table.hardware or table in used:
            continue
        earlier = [one for one in tables[:at] if one.hardware]
        at_joints = [j for j in joints if any(one in earlier for one in j.connectors) and table.selects(j)]
        at_supports = [s for s in supports if any(one in earlier for one in s.connectors) and table.selects_support(s)]
        reason = OVERRULED_TABLE(f"[[connectors]] table {at + 1} is overruled by an earlier one that names hardware.")
        for joint in at_joints:
            forces.doubts[joint.id] = [*forces.doubts.get(joint.id, []), reason]
        for support in at_supports:
            support.doubts.append(reason)
        if at_joints or at_supports:
            forces.warnings.append(f"{reason} {OVERRULED_TABLE.fix}")


@dataclass
class _Of:
    """The joints of these members, and their supports too."""

    members: set[Member]

    def __call__(self, joint: Joint) -> bool:
        return joint.host in self.members or joint.supported in self.members


def _mappings(building: Building, pack: RulePack) -> Iterator[_Finding]:
    names = {member.material for member in building.members}
    for name, grade in building.idle_mappings.items():
        meant = nearest(name, names, 0.8)
        members = {
            member
            for member in building.members
            if (member.material == meant or (grade and member.grade_assumed))
            and (grade is None or _weaker(grade, member.grade, pack))
        }
        yield IDLE_MAPPING(f"The material mapping of '{name}' matches nothing."), _Of(members)


def _grade_names(building: Building, pack: RulePack) -> Iterator[_Finding]:
    for setting in pack.idle:
        if name := _letters(setting.material):
            yield setting.reason, _Of({member for member in building.members if name in _letters(member.material)})


def _weaker(grade: str, other: str, pack: RulePack) -> bool:
    ours, theirs = pack.grade(grade), pack.grade(other)
    names = ("f_m_MPa", "f_v_MPa", "f_c0_MPa", "f_c90_MPa", "f_t0_MPa", "rho_k_kg_m3")
    return any((getattr(ours, name) or 0) < (getattr(theirs, name) or 0) for name in names)


def _tables(building: Building, joints: list[Joint], project: Project, forces: Forces) -> Iterator[_Finding]:
    for number, choice in enumerate(project.proposals.choose, 1):
        if not any(map(choice.matches, building.members)):
            reason = IDLE_TABLE(f"[[proposals.choose]] number {number} selects nothing.")
            yield reason, lambda joint: joint.origin == "proposed"
    for number, table in enumerate(project.connectors, 1):
        if any(
            table.selects_support(one) and (not table.hardware or any(map(table.describes, one.fittings)))
            for one in forces.on_supports.values()
        ):
            continue
        if not any(table.selects(j) and (not table.hardware or any(map(table.describes, j.fittings))) for j in joints):
            reason = IDLE_TABLE(f"[[connectors]] table {number} selects nothing.", topic="connectors")
            yield reason, _otherwise_joined(bool(table.hardware))
    corners = {joint: group for group, found in corner_groups(joints).items() for joint in found}
    for number, one in enumerate(project.corners, 1):
        if not any(one.applies(joint.id, group, joint.host, joint.supported) for joint, group in corners.items()):
            yield IDLE_TABLE(f"[[corners]] table {number} selects nothing."), corners.__contains__


def _otherwise_joined(by_hardware: bool) -> Callable[[Joint], bool]:
    """The joints that have a proposal, or a wider table's connector, where this table's may have been meant."""
    if by_hardware:
        return lambda joint: bool(joint.fittings) and any(not getattr(t, "hardware", None) for t in joint.connectors)
    return lambda joint: joint.origin == "proposed" or bool(joint.connectors)


def _property_sets(building: Building) -> Iterator[_Finding]:
    members: dict[str, set[Member]] = {}
    for member in building.members:
        for name in member.declared:
            members.setdefault(name, set()).add(member)
    for name in sorted(members):
        if _letters(name) != _letters(PROPERTY_SET):
            yield UNKNOWN_SET(f"The property set {name} is not known, and is not used."), _Of(members[name])


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


def _load_settings(settings: LoadSettings, table: Forces) -> Iterator[_Finding]:
    if settings.combinations:
        reason = IDLE_LOAD_SETTING("loads.combinations is not applied to a load table, whose forces are design forces.")
        yield reason, lambda joint: joint.id in table.loads
    for name, duration in (("live_duration", settings.live_duration), ("snow_duration", settings.snow_duration)):
        if duration in LONGEST_FIRST[: LONGEST_FIRST.index("medium")]:
            # Medium is what a row without a duration gets.
            medium = {key for key, loads in table.loads.items() if any(one.duration == "medium" for one in loads)}
            yield IDLE_LOAD_SETTING(f"loads.{name} is not applied to a load table."), _among(medium)


def _among(ids: set[str]) -> Callable[[Joint], bool]:
    return lambda joint: joint.id in ids
