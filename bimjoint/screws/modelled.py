"""Screws that are already in the model."""

import math
from dataclasses import dataclass

import numpy as np

from bimjoint.calc.factors import ScrewRules
from bimjoint.calc.threads import named_fully_threaded
from bimjoint.geometry.space import unit
from bimjoint.kinds import kind_of
from bimjoint.kinds.checking import Context
from bimjoint.kinds.cracks import CrackPlane, Crossing, HostPlane
from bimjoint.model.building import Building, Element
from bimjoint.model.joint import Joint, Screw
from bimjoint.screws.cover import Cover
from bimjoint.screws.shanks import Hardware, Shank

_OTHER_TYPES = {"ANCHORBOLT", "BOLT", "DOWEL", "NAIL", "NAILPLATE", "RIVET", "STAPLE"}

_NOTICED = 10.0  # in diameters from the cut: a fastener further away gets no note
_SLACK_MM = 0.5
_SLACK_DEG = 0.5
_REACH_MM = 200.0


@dataclass(frozen=True, eq=False)
class _Candidate:
    joint: Joint
    plane: CrackPlane
    screw: Screw
    crossing: Crossing
    distance_mm: float
    """From the pocket's side or the notch's corner."""


def attach_modelled(building: Building, joints: list[Joint], context: Context) -> None:
    """Add to each joint the model's screws that reinforce it, and say in its notes why any other one does not.

    Proposals must have their final sizes, since the screws keep their distances from those cuts too.
    """
    if not building.hardware:
        return
    hardware, rules = Hardware(building.hardware), context.pack.screws
    nearest: dict[tuple[Shank, str], _Candidate] = {}
    for joint in joints:
        for shank, candidate in _candidates(joint, hardware):
            # Between two pockets a screw serves the nearer one only.
            key = (shank, candidate.screw.role)
            if key not in nearest or _remoteness(candidate) < _remoteness(nearest[key]):
                nearest[key] = candidate
    groups: dict[tuple[str, str], list[_Candidate]] = {}
    covers: dict[CrackPlane, Cover] = {}
    for (shank, role), candidate in nearest.items():
        plane = candidate.plane
        around = hardware.near(plane.frame.origin, _reach_mm(candidate.joint, plane))
        if plane not in covers:
            covers[plane] = Cover(plane, context.woods.of(plane.member), getattr(rules, role), _SLACK_MM, around)
        group = groups.setdefault((candidate.joint.id, role), [])
        if fault := _fault(shank, candidate, covers[plane], around, rules):
            candidate.joint.notes.append(f"The fastener {candidate.screw.product} is not counted: {fault}.")
        elif not any(math.dist(candidate.crossing.point, other.crossing.point) < _SLACK_MM for other in group):
            group.append(candidate)
    for (_, role), group in groups.items():
        if group:
            joint = group[0].joint
            partners = [found for other in joint.opposite for found in groups.get((other, role), [])]
            counted = _first_row(group) if role == "notch" else _both_sides(group, partners, rules)
            joint.screws += [candidate.screw for candidate in counted]


def _candidates(joint: Joint, hardware: Hardware) -> list[tuple[Shank, _Candidate]]:
    kind, found = kind_of(joint), []
    for role, plane in (("host", kind.host_plane(joint)), ("notch", kind.notch_plane(joint))):
        if plane is None:
            continue
        for shank in hardware.near(plane.frame.origin, _reach_mm(joint, plane)):
            screw = _as_screw(shank, plane, role)
            crossing = plane.crossing(screw)
            distance = None if crossing is None else _distance(plane, crossing)
            if crossing and distance is not None and distance <= _NOTICED * shank.diameter_mm:
                found.append((shank, _Candidate(joint, plane, screw, crossing, distance)))
    return found


def _reach_mm(joint: Joint, plane: CrackPlane) -> float:
    return max(plane.member.width_mm, plane.member.depth_mm, joint.supported.width_mm) + _REACH_MM


def _as_screw(shank: Shank, plane: CrackPlane, role: str) -> Screw:
    element, along = shank.element, shank.tip - shank.head
    assert element is not None
    return Screw(
        member=plane.member.key,
        role=role,
        product=element.name or element.guid,
        diameter_mm=shank.diameter_mm,
        core_diameter_mm=round(0.6 * shank.diameter_mm, 2),
        length_mm=round(float(np.linalg.norm(along)), 1),
        entry_mm=tuple(shank.head.tolist()),
        direction=tuple(unit(along).tolist()),
        modelled=True,
    )


def _distance(plane: CrackPlane, crossing: Crossing) -> float | None:
    """None where the screw crosses the plane outside the member."""
    x, y, _ = crossing.point.tolist()
    if isinstance(plane, HostPlane):
        return max(abs(y) - plane.pocket_width_mm / 2, 0.0) if 0 < x < plane.host_width_mm else None
    half = max(plane.member.width_mm, 1.0) / 2
    return abs(y) if y > -half and abs(x) < half else None


def _remoteness(candidate: _Candidate) -> float:
    return math.hypot(candidate.distance_mm, float(candidate.crossing.point[0]))


def _fault(shank: Shank, candidate: _Candidate, cover: Cover, around: list[Shank], rules: ScrewRules) -> str | None:
    assert shank.element is not None
    crossing, d = candidate.crossing, shank.diameter_mm
    if not _is_threaded(shank.element, d, rules):
        return (
            "it is not known to be a fully threaded screw. If it is one, say so in its name, or add it under "
            "[screws.products] in a rule pack"
        )
    if crossing.angle_deg < rules.min_angle_deg - _SLACK_DEG:
        return f"it crosses the crack plane at only {crossing.angle_deg:.0f}°"
    low, high = (crossing.point + length * crossing.upwards for length in (-crossing.below_mm, crossing.above_mm))
    if fault := cover.fault(low, high, d):
        return f"it {fault}"
    if _from_cut_mm(candidate, cover) > (furthest := cover.spacing.from_cut[1] * d) + _SLACK_MM:
        return f"it is more than {furthest:.0f} mm from the cut, where the crack starts"
    if other := cover.crowding(shank, (other for other in around if not _same_place(shank, other))):
        return f"it is too near {other.label}"
    return None


def _from_cut_mm(candidate: _Candidate, cover: Cover) -> float:
    plane, (x, y, _) = candidate.plane, candidate.crossing.point.tolist()
    if isinstance(plane, HostPlane):
        return abs(y) - plane.cut_width_mm(x - cover.spacing.from_cut[0] * candidate.screw.diameter_mm) / 2
    return cover.run((x, y, -_SLACK_MM), (0.0, -1.0, 0.0)) or 0.0


def _same_place(one: Shank, other: Shank) -> bool:
    return math.dist(one.head + one.tip, other.head + other.tip) < _SLACK_MM


def _is_threaded(element: Element, diameter_mm: float, rules: ScrewRules) -> bool:
    denied = element.predefined_type.upper() in _OTHER_TYPES or named_fully_threaded(element.material) is False
    return not denied and rules.fully_threaded(element.name, diameter_mm)


def _first_row(group: list[_Candidate]) -> list[_Candidate]:
    """The tension across the grain peaks at the corner, so only the row nearest to it counts."""
    first = min((candidate.distance_mm for candidate in group), default=0.0)
    return [candidate for candidate in group if candidate.distance_mm <= first + 2 * candidate.screw.diameter_mm]


def _both_sides(group: list[_Candidate], partners: list[_Candidate], rules: ScrewRules) -> list[_Candidate]:
    """As many on one side of the pocket as on the other, with those behind it."""
    joint, frame = group[0].joint, group[0].plane.frame

    def side(candidate: _Candidate) -> float:
        along = frame.to_local(candidate.plane.frame.to_project(candidate.crossing.point))[1]
        return math.copysign(1.0, along) if candidate.distance_mm else 0.0

    def near_pocket(candidate: _Candidate) -> bool:
        assert isinstance(candidate.plane, HostPlane)
        deepest = candidate.plane.deepest_start_mm(rules.host.from_cut[1] * candidate.screw.diameter_mm)
        return bool(candidate.crossing.point[0] <= deepest + _SLACK_MM)

    rows = [_first_row([found for found in group + partners if side(found) == sign]) for sign in (-1.0, 1.0)]
    pairs = min(len(row) if any(map(near_pocket, row)) else 0 for row in rows)
    counted = [found for found in group if not side(found) or found in rows[0][:pairs] + rows[1][:pairs]]
    if len(counted) < len(group):
        joint.notes.append(
            f"{len(group) - len(counted)} of the modelled screws are not counted: only the nearest row on each side "
            "of the pocket does, if it begins in the pocket's half of the host, and as many on one side as on "
            "the other."
        )
    return counted
