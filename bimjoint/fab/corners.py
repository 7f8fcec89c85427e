"""The slot and the holes that a frame corner's connection needs, where the model does not have them."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from manifold3d import Manifold

from bimjoint.calc.corner.connection import Connection
from bimjoint.calc.corner.details import Point
from bimjoint.calc.corner.layout import CornerLayout, Leg
from bimjoint.calc.corner.patterns import Butt, dowel_positions, given
from bimjoint.fab.blank import Blank, tidy
from bimjoint.fab.features import Hole, HoleKind, Machining, Recess
from bimjoint.fab.part import Flag
from bimjoint.geometry.space import Array, Frame
from bimjoint.kinds.corner.geometry import CornerGeometry
from bimjoint.model.joint import Joint

# The defaults of the corner's checks.
_SLOT_PLAY_MM, _GLUE_MM = 2.0, 4.0


@dataclass(frozen=True)
class _Corner:
    """One member of a corner. `frame` is the joint's, in that member's part coordinates."""

    connection: Connection
    layout: CornerLayout
    is_column: bool
    frame: Frame
    blank: Blank

    @property
    def leg(self) -> Leg:
        return self.layout.column if self.is_column else self.layout.beam

    @property
    def dowels(self) -> list[Point]:
        return dowel_positions(self.connection, self.layout, self.leg)

    def point(self, in_plane: Point, across: float = 0.0) -> Array:
        return self.frame.to_project(np.array([in_plane[0], across, in_plane[1]]))

    def hole(self, inside: Array, towards: Array, diameter_mm: float, kind: HoleKind, through: bool) -> Hole:
        """From the blank's surface to `inside`, or on through it."""
        direction = tidy(towards)
        enters, leaves, _ = self.blank.span(inside, direction)
        length = (leaves if through else 0.0) - enters
        return Hole(inside + enters * direction, direction, length, diameter_mm, through=through, kind=kind)


def cut_corner(machining: Machining, body: Manifold, placement: Frame, joint: Joint, is_column: bool) -> list[Flag]:
    geometry = joint.geometry
    if not isinstance(geometry, CornerGeometry) or joint.frame is None:
        return []
    if not geometry.column_outline_mm:
        message = f"The members of corner {joint.id} run into each other in the model, and are made as modelled."
        return [Flag("geometry", message, joint.id)]
    connection = Connection.model_validate(geometry.connection)
    if connection.missing():
        return []
    sections = (geometry.column_width_mm, geometry.column_depth_mm), (geometry.beam_width_mm, geometry.beam_depth_mm)
    layout = CornerLayout.of(
        *sections, geometry.angle_deg, geometry.cut, geometry.column_outline_mm, geometry.beam_outline_mm
    )
    frame = Frame(placement.to_local(joint.frame.origin), joint.frame.axes @ placement.axes.T)
    corner = _Corner(connection, layout, is_column, frame, machining.blank)

    holes = list(_dowel_holes(corner) if connection.type == "I" else _rod_holes(corner))
    holes = [hole for hole in holes if hole.length_mm > 0 and _is_undrilled(hole, body, machining.blank)]
    slots = [_slot(corner)] if connection.type == "I" else []
    slots = [slot for slot in slots if _is_unslotted(slot, corner, body)]
    machining.holes += holes
    machining.recesses += slots
    added = " and ".join(["the slot"] * len(slots) + [f"{len(holes)} holes"] * bool(holes))
    message = f"The model lacks {added} for corner {joint.id}; the part is cut for the connection that is checked."
    return [Flag("corner_cuts_added", message, joint.id)] if added else []


def _is_undrilled(hole: Hole, body: Manifold, blank: Blank) -> bool:
    core = hole.solid(blank, -hole.diameter_mm / 4, segments=8)
    return (core ^ body).volume() > 0.2 * core.volume()


def _is_unslotted(slot: Recess, corner: _Corner, body: Manifold) -> bool:
    """A modelled slot, whatever its outline, takes the wood from around the dowels."""
    mouths = [hole.solid(corner.blank, hole.diameter_mm / 2, segments=8) for hole in _dowel_holes(corner)]
    around = slot.solid() ^ sum(mouths, Manifold())
    return (around ^ body).volume() > 0.5 * around.volume()


def _dowel_holes(corner: _Corner) -> Iterator[Hole]:
    across = corner.frame.axes[1]
    inward = -across * np.sign(across[np.abs(across).argmax()])
    for dowel in corner.dowels:
        diameter = given(corner.connection.dowel_diameter_mm)
        yield corner.hole(corner.point(corner.leg.point(*dowel)), inward, diameter, "dowel hole", through=True)


def _slot(corner: _Corner) -> Recess:
    """Through the member's depth, from its end to just beyond the plate."""
    connection, leg = corner.connection, corner.leg
    width = connection.slot_width_mm or given(connection.plate_thickness_mm) + _SLOT_PLAY_MM
    edge = connection.plate_edge_mm or 1.2 * (given(connection.dowel_diameter_mm) + 1)
    reach = max(station for station, _ in corner.dowels) + edge + _SLOT_PLAY_MM
    end = corner.point(leg.point(reach, 0.0), connection.slot_offset_mm or 0.0)
    across, back = tidy(corner.frame.axes[1]), tidy(corner.point((0.0, 0.0)) - corner.point(leg.along))
    planes = [[*across, across @ end - width / 2], [*-across, -across @ end - width / 2], [*back, back @ end]]
    return Recess(corner.blank, np.array(planes))


def _rod_holes(corner: _Corner) -> Iterator[Hole]:
    """Rods pass through the member that covers the other's end. Those of type III lie outside both."""
    connection, turned = corner.connection, corner.layout.cut == "beam_against_column"
    butt = Butt.of(connection, corner.layout)
    is_covered = corner.is_column != turned

    def at(x: float, y: float, level: float) -> Array:
        return corner.point(corner.layout.mirror((x, level)) if turned else (x, level), y)

    down = at(0, 0, 0) - at(0, 0, 1)
    for x, y in butt.rods if connection.type == "II" else []:
        diameter = connection.rod_hole_mm or given(connection.rod_diameter_mm) + _GLUE_MM
        if (top := butt.layout.column_top(x)) is not None:
            level = top - given(connection.bonded_length_mm) if is_covered else top
            yield corner.hole(at(x, y, level), down, diameter, "rod hole", through=not is_covered)
    for x, y in butt.shear_dowels:
        diameter, depth = given(connection.shear_dowel_diameter_mm), given(connection.shear_dowel_depth_mm)
        top, span = butt.layout.column_top(x), butt.layout.beam_span(x)
        if top is not None and span is not None:
            bottom = at(x, y, top - depth if is_covered else span[0] + depth)
            yield corner.hole(bottom, down if is_covered else -down, diameter, "dowel hole", through=False)
