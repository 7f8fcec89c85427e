"""A lap: two members that are both cut where they cross or meet, with the upper one lying in the lower."""

from dataclasses import dataclass, replace
from typing import Annotated, Any

import numpy as np
from manifold3d import Manifold

from bimjoint.calc.joints.lap import LapInput, check_lap
from bimjoint.calc.joints.tongue import Tongue
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.geometry.solids import box_solid, moved
from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.geometry.tolerances import NOISE_MM
from bimjoint.kinds.base import Calculator
from bimjoint.kinds.bearing import Bearing, BearingGeometry, is_lap, is_mitre, resting_joint
from bimjoint.kinds.checking import Calculate, Checker, Context, round_sizes
from bimjoint.kinds.seats.measuring import seat_entry
from bimjoint.measure.body import Body
from bimjoint.measure.contact import Patch
from bimjoint.measure.encounter import Encounter
from bimjoint.measure.fit import pressed, shadow
from bimjoint.measure.patch_side import PatchSide, patch_side
from bimjoint.measure.tongue import MeasuredTongue, tongue
from bimjoint.measure.wood import Wood
from bimjoint.model.geometry import Stored
from bimjoint.model.joint import Joint

_LEAST_SHARE = 0.2  # of the corner, which each of its members fills
_DEEPER = (1.25, 1.5, 2.0)


@dataclass(frozen=True, kw_only=True)
class LapGeometry(BearingGeometry):
    shape: Annotated[str, Stored("Shape")]
    """`cross`, `tee` or `corner`."""
    wall_area_mm2: Annotated[float, Stored("WallArea", "mm2")]
    """The least on which the notches' walls bear. 0 where the members can slide apart."""
    host_tongue: dict[str, float]
    """Where the host ends in the lap: the fields of `Tongue`."""


class Lap(Bearing):
    name = "lap"
    title = "Lap"
    geometry = LapGeometry
    roles = ("Upper", "Lower")
    calculator = Calculator("lap", LapInput, check_lap, example="samples/lap.toml")
    last_resort = "support the lap from below"

    def recognise(self, met: Encounter) -> Joint | None:
        if met.parallel or met.first.plain or met.second.plain:
            return None
        seat, corner = seat_entry(met), met.at_both_ends and _share_the_corner(met)
        if (seat and (seat[1] or not corner)) or not (patch := met.patch) or met.strut:
            return None
        sides = [patch_side(patch.lower, patch, 1.0), patch_side(patch.upper, patch, -1.0)]
        if is_mitre(patch, sides[0], sides[1]):
            return None
        if not (is_lap(sides[0], sides[1], met.clearance_mm) or (corner and min(s.angle_deg for s in sides) > 80)):
            return None
        normal, bodies = patch.frame.axes[2], (patch.lower, patch.upper)
        lower, upper = (
            _tongue(own, other, patch, sense * normal, met.clearance_mm)
            for own, other, sense in ((*bodies, -1), (*bodies[::-1], 1))
        )
        host, supported = _cut_to(sides[0], lower), _cut_to(sides[1], upper)
        joint = resting_joint(patch, host, supported)
        joint.kind = self.name
        joint.geometry = LapGeometry(
            **vars(joint.geometry),
            shape=("cross", "tee", "corner")[bool(lower) + bool(upper)],
            wall_area_mm2=0.0 if lower or upper else _wall_area(patch, met.clearance_mm),
            host_tongue=lower._asdict() if lower else {},
        )
        return joint

    def checker(self, joint: Joint, context: Context) -> Checker | None:
        checker = super().checker(joint, context)
        # A bearing knows which cases can govern its own checks, and not which govern a tongue's.
        return checker and replace(checker, governing=list)

    def own_sizes(self, joint: Joint) -> dict[str, Any]:
        geometry = joint.geometry
        assert isinstance(geometry, LapGeometry)
        end = Tongue(**geometry.host_tongue) if geometry.host_tongue else None
        return {"wall_area_mm2": geometry.wall_area_mm2, "host_tongue": end}

    def working_sizes(self, joint: Joint, calculation: Calculation, calculate: Calculate, pack: RulePack) -> list[str]:
        now = joint.geometry
        assert isinstance(now, LapGeometry)
        if now.shape == "cross":
            return []  # its sections come from the solids, and not from these sizes
        sizes = round_sizes(pack, joint.host)
        for factor in _DEEPER:
            more = sizes.added(round((factor - 1) * min(now.host_depth_mm, now.supported_depth_mm), -1), depth=True)
            end = now.host_tongue and {
                name: now.host_tongue[name] + more * (name == "height_mm")
                for name in ("width_mm", "height_mm", "notch_mm", "distance_mm")
            }
            depths = {"host_depth_mm": now.host_depth_mm + more, "supported_depth_mm": now.supported_depth_mm + more}
            if calculate(replace(joint, geometry=replace(now, host_tongue=end, **depths))).status != "fail":  # type: ignore[arg-type]
                return [f"both members {sizes.text(more)} mm deeper, with the same notches"]
        return []


def _shared_blank(own: Body, other: Body) -> Manifold:
    """In the first one's frame."""
    return box_solid(*own.member.blank) ^ moved(box_solid(*other.member.blank), other.member.frame, own.member.frame)


def _share_the_corner(met: Encounter) -> bool:
    """Each runs on to the other's far side, and fills a good part of what their blanks share."""
    shared = _shared_blank(met.first, met.second)
    solids = met.first.solid, met.second.solid_in(met.first.member.frame)
    through = sum(way.reach_mm > 0.75 * way.host_width_mm for way in met.ways if not way.steep) >= 2
    return through and all((solid ^ shared).volume() > _LEAST_SHARE * shared.volume() for solid in solids)


def _tongue(own: Body, other: Body, patch: Patch, push: Array, clearance_mm: float) -> MeasuredTongue | None:
    """None where the member runs on past the lap."""
    first, _, _, last, _, _ = _shared_blank(own, other).bounding_box()
    if min(first, own.member.length_mm - last) > clearance_mm + NOISE_MM:
        return None
    return tongue(Wood(own.member), patch.outline, push, last if first < own.member.length_mm - last else first)


def _cut_to(side: PatchSide, end: MeasuredTongue | None) -> PatchSide:
    """A forked end is as weak as the prong that bears, so its other prong is no mortise's wall."""
    if end is None:
        return side
    sizes = {"width_mm": end.width_mm, "depth_mm": end.height_mm + end.notch_mm, "notch_mm": end.notch_mm}
    return replace(side, **sizes, enclosed=False, end_distance_mm=0.0)  # type: ignore[arg-type]


def _wall_area(patch: Patch, clearance_mm: float) -> float:
    areas = []
    for body in (patch.lower, patch.upper):
        normal = patch.frame.axes[2]
        across = unit(cross(normal, body.member.axis))
        frame = Frame(patch.frame.origin, np.array([cross(across, normal), across, normal]))
        # A member's sides bear on the walls of the other's notch, at the levels where it has wood itself.
        side = (0, 0, 1 if body is patch.upper else -1)
        other = patch.lower if body is patch.upper else patch.upper
        moving, fixed = body.solid_in(frame).trim_by_plane(side, 0), other.solid_in(frame)
        areas += [shadow(pressed(moving, fixed, 1, sense, clearance_mm), 1).area_mm2 for sense in (1, -1)]
    return min(areas)
