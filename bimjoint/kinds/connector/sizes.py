"""The two members at a connector, as its calculator takes them."""

import math
from typing import Any

import numpy as np
from manifold3d import CrossSection, JoinType

from bimjoint.calc.formulas import NO_SPLITTING_RATIO
from bimjoint.calc.joints.connector import ConnectorValues
from bimjoint.calc.result import Direction, greatest_forces
from bimjoint.geometry.solids import to_solid
from bimjoint.geometry.space import Array
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.wood import Wood
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint
from bimjoint.project.connectors import ConnectorDeclaration

_UP = np.array([0.0, 0.0, 1.0])
_HOLE_EDGE_MM = 20.0  # from the edge of a connector's steel to its first fastener
_STEEP_RISE = math.sin(math.radians(60))
_LEAST_NOTCH = 0.02  # of the square of the member's depth
_WIDEST_SLOT_MM = 16.0
_LEVEL_RISE = math.sin(math.radians(15))
_SEAT_MM = 40.0  # from an end to the edge of a hanger's seat, or to a blade's dowels


def member_sizes(joint: Joint, host: Wood, supported: Wood) -> dict[str, Any]:
    """Fields of `ConnectorInput`. A width is what holes and cuts leave of it."""
    half = max(joint.supported.width_mm, 1.0) / 2
    host_width, host_depth = net_size(host, joint.point_mm, half)
    width, depth = net_size(supported, joint.point_mm, joint.host.width_mm / 2)
    rise = float(joint.supported.axis[2]) * (-1 if joint.end == "start" else 1)
    station = host.station(joint.point_mm)
    sizes: dict[str, Any] = {
        "host_width_mm": host_width,
        "host_depth_mm": host_depth,
        "supported_width_mm": width,
        "supported_depth_mm": depth,
        "host_is_post": joint.host.upright,
        "host_end_distance_mm": max(0.0, min(station - host.ends[0], host.ends[1] - station) - half),
        "slope_deg": math.degrees(math.asin(max(-1.0, min(1.0, rise)))),
        "top_fastener_mm": host_depth / 2,
        "bottom_fastener_mm": host_depth / 2,
    }
    if joint.host.upright:
        sizes["host_width_mm"], sizes["host_depth_mm"] = (min(host_width, host_depth),) * 2
        sizes["top_fastener_mm"] = sizes["bottom_fastener_mm"] = 0.0
    elif not joint.mutual:
        sizes["top_fastener_mm"], sizes["bottom_fastener_mm"] = _fastener_levels(joint, host, supported, sizes)
    return sizes


def declared_values(joint: Joint) -> dict[str, Any]:
    """Fields of `ConnectorInput`, from the joint's tables. The one that carries the weight comes first."""
    tables = sorted(joint.connectors, key=lambda table: -(table.down_kN or 0.0))
    first, *others = [_as_it_is_fixed(table, joint) for table in tables] or [{}]
    return first | {"others": [ConnectorValues(**values) for values in others]}


def _as_it_is_fixed(table: ConnectorValues, joint: Joint) -> dict[str, Any]:
    """`down_kN` holds the upper member against falling. The calculator's down is that of the supported member."""
    values = table.model_dump(include=set(ConnectorValues.model_fields))
    if joint.mutual:
        either = min((kN for kN in (table.down_kN, table.up_kN) if kN is not None), default=None)
        return values | {"down_kN": either, "up_kN": either}
    return values | {"down_kN": table.up_kN, "up_kN": table.down_kN} if _is_head(joint) else values


def as_declared(joint: Joint, forces_kN: dict[Direction, float]) -> dict[Direction, float]:
    """The calculator's forces, by the keys of a table that would resist them."""
    down, up = forces_kN.get("down", 0.0), forces_kN.get("up", 0.0)
    if joint.mutual:
        down, up = max(down, up), 0.0
    elif _is_head(joint):
        down, up = up, down
    return greatest_forces([forces_kN | {"down": down, "up": up}])


def _is_head(joint: Joint) -> bool:
    """The upper end of a post or a strut, under its host."""
    member = joint.supported
    rise = float(member.axis[2]) * (-1 if joint.end == "start" else 1)
    if joint.meeting != "butt" or joint.host.upright or rise < 0.3:
        return False
    local = joint.host.frame.to_local(joint.point_mm)
    return float(local[1:] @ joint.host.frame.axes[1:, 2]) < -0.25 * joint.host.depth_mm


def net_size(wood: Wood, point_mm: Array, half_mm: float) -> tuple[float, float]:
    """Width and depth at a point, but clear of the bevel of an end."""
    (start, stop), member = wood.ends, wood.member
    margin = min(max(member.depth_mm, member.width_mm) + half_mm, (stop - start) / 2)
    station = min(max(wood.station(point_mm), start + margin), stop - margin)
    section = wood.throughout(station - min(half_mm, margin / 2), station + min(half_mm, margin / 2)).turned(
        wood.up(_UP)
    )
    return section.area_mm2 / max(section.depth_mm, 1.0), section.depth_mm


def end_depth_mm(wood: Wood, point_mm: Array, depth_mm: float) -> float | None:
    """Of a level end where its connector takes it, if a splay or a taper leaves less there than `depth_mm`."""
    (start, stop), rise, here = wood.ends, abs(float(wood.member.axis[2])), wood.station(point_mm)
    if wood.plain or rise > _LEVEL_RISE:
        return None
    inside = min(_SEAT_MM + rise * depth_mm, (stop - start) / 2)
    station = max(here, start) + inside if here - start < stop - here else min(here, stop) - inside
    left = wood.section(station).turned(wood.up(_UP)).depth_mm
    return left if FLUSH_MM < left < depth_mm - FLUSH_MM else None


def hangs_on_side(joint: Joint) -> bool:
    """A level end, on the side of a beam."""
    level = abs(joint.supported.axis[2]) <= _LEVEL_RISE
    return bool(joint.meeting == "butt" and level and not (joint.mutual or joint.host.upright))


def faced_shares(member: Member, points_mm: Array) -> tuple[float, float]:
    """The shares of an end's width and depth that have these points' extent in front of them. What is the smaller of
    the two counts with its own size."""
    seen = member.frame.to_local(points_mm)[:, 1:]
    low, high, half = seen.min(axis=0), seen.max(axis=0), np.array([member.width_mm, member.depth_mm]) / 2
    shared = np.minimum(high, half) - np.maximum(low, -half)
    across, up = (shared / np.maximum(np.minimum(2 * half, high - low), FLUSH_MM)).tolist()
    return across, up


def hung_from_mm(joint: Joint, host: Wood, supported: Wood) -> float | None:
    """From its top to its assumed fasteners, if an end hangs well below its host on no modelled hardware."""
    underside, top = _heights(host, joint, joint.host.depth_mm)
    bottom, roof = _heights(supported, joint, joint.supported.depth_mm)
    if any(not one.wooden for one in joint.fittings) or roof - underside >= NO_SPLITTING_RATIO * (roof - bottom):
        return None
    return max(roof - (underside + min(roof, top)) / 2, FLUSH_MM)


def fasteners_above_host(joint: Joint, host: Wood, supported: Wood) -> bool:
    """The topmost that is declared would miss it."""
    room = _heights(host, joint, joint.host.depth_mm)[1] - _heights(supported, joint, joint.supported.depth_mm)[0]
    return any(
        (getattr(table, "top_fastener_mm", None) or 0.0) > max(room, 0.0) + FLUSH_MM for table in joint.connectors
    )


def _heights(wood: Wood, joint: Joint, depth_mm: float) -> tuple[float, float]:
    """The member's underside and top at the joint, in the project."""
    member = wood.member
    rise = abs(float(member.axis[2]))
    if rise > _STEEP_RISE:
        return float(joint.point_mm[2]), float(joint.point_mm[2])
    station = wood.station(joint.point_mm)
    bounds = wood.section(station).turned(wood.up(_UP)).bounds
    middle = float(member.frame.origin[2] + station * member.axis[2])
    if rise < 0.02 and bounds.top > bounds.bottom:
        return middle + bounds.bottom, middle + bounds.top
    half = depth_mm / 2 * math.sqrt(1 - rise**2)
    return middle - half, middle + half


def _fastener_levels(joint: Joint, host: Wood, supported: Wood, sizes: dict[str, Any]) -> tuple[float, float]:
    """Above the host's underside: as declared, or as modelled, or else at the middle of the members' shared height."""
    underside, top = _heights(host, joint, sizes["host_depth_mm"])
    bottom, roof = _heights(supported, joint, sizes["supported_depth_mm"])
    highest = lowest = (max(bottom, underside) + min(roof, top)) / 2
    # Of several pieces, any may be the one that carries the force.
    if spans := [one.heights_mm for one in joint.fittings if one.heights_mm and not one.wooden]:
        inset = [(low + (edge := min(_HOLE_EDGE_MM, (high - low) / 2)), high - edge) for low, high in spans]
        lowest, highest = max(low for low, _ in inset), min(high for _, high in inset)
    tables = [table for table in joint.connectors if isinstance(table, ConnectorDeclaration)]
    highest = min((bottom + t.top_fastener_mm for t in tables if t.top_fastener_mm is not None), default=highest)
    lowest = max((bottom + t.bottom_fastener_mm for t in tables if t.bottom_fastener_mm is not None), default=lowest)
    scale = sizes["host_depth_mm"] / max(top - underside, 1.0)
    highest, lowest = (
        min(max((level - underside) * scale, 0.0), sizes["host_depth_mm"]) for level in (highest, lowest)
    )
    return highest, lowest


def is_notched(wood: Wood, point_mm: Array) -> bool:
    """Seen from the side, the member has an inner corner near the point. A bevel, a slot or a hole makes none."""
    if len(wood.mesh.triangles) <= 12:
        return False
    views = [(0, 1), (1, 0)] if wood.member.upright else [wood.up(_UP)]
    return any(_has_inner_corner(wood, point_mm, y, z) for y, z in views)


def _has_inner_corner(wood: Wood, point_mm: Array, y: float, z: float) -> bool:
    depth = wood.member.depth_mm if z else wood.member.width_mm
    station, solid = wood.station(point_mm), to_solid(wood.mesh)
    side = solid.transform(((1.0, 0.0, 0.0, 0.0), (0.0, y, z, 0.0), (0.0, -z, y, 0.0))).project()
    near = side ^ CrossSection.square((3 * depth, 4 * depth), center=True).translate((station, 0.0))
    if wood.member.upright:
        # A blade's slot shows in one view of a post.
        near = near.offset(_WIDEST_SLOT_MM / 2, JoinType.Miter).offset(-_WIDEST_SLOT_MM / 2, JoinType.Miter)
    outlines = [CrossSection([ring]).area() for ring in near.to_polygons()]
    return near.hull().area() - sum(outlines) > _LEAST_NOTCH * depth**2
