"""Where a member's cut body bears on elements that are not timber, whose meshes may be open or wound either way."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from bimjoint.geometry.faces import Faces
from bimjoint.geometry.space import Array, Frame, cross, unit
from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM, steady
from bimjoint.measure.body import Body
from bimjoint.measure.contact import Patch
from bimjoint.model.building import Element

Miss = Literal["gap", "edge", "beside", "clash"]
"""Why no area bears: the timber is above the element, lies on an edge, only meets it, or runs into steel."""

_PARALLEL = math.cos(math.radians(1.0))
_LEVEL = math.cos(math.radians(3.0))
_LEAST_AREA_MM2 = 100.0
_LEAST_POCKET_MM = 39.7  # an end that goes less far into a wall is drawn to a plaster line, or hangs on it
_LEAST_SEAT_MM = 9.7
_GRAZING_SHARE = 0.33
_GRID_MM = 1e-3
_FAR_MM = 1e6


@dataclass(frozen=True, eq=False)
class Footprint:
    """An area of one flat face of the member. The frame's z is its upward normal, and x follows the grain."""

    body: Body
    frame: Frame
    shape: shapely.Geometry
    built_in: bool = False
    """The element has no pocket for the timber, which is drawn into it."""

    def between(self, first_mm: float, last_mm: float) -> "Footprint":
        """The part that is over or under these stations of the axis. A post's foot is at one station."""
        member = self.body.member
        if member.upright:
            return self
        way, x = unit(member.axis * (1, 1, 0)), self.frame.axes[0]
        low, high = (
            float((member.frame.origin + at * member.axis - self.frame.origin) @ way / (x @ way))
            for at in (first_mm, last_mm)
        )
        part = self.shape & shapely.box(low, -_FAR_MM, high, _FAR_MM)
        return Footprint(self.body, self.frame, _areas(part), self.built_in)

    @property
    def area_mm2(self) -> float:
        return float(self.shape.area)

    @property
    def length_mm(self) -> float:
        """The length of the grain that bears, without any gaps in it."""
        spans = [shapely.box(x0, 0, x1, 1) for x0, _, x1, _ in shapely.bounds(shapely.get_parts(self.shape)).tolist()]
        return float(shapely.union_all(spans).area)

    @property
    def patch(self) -> Patch:
        """As the contacts of two members are held. Nothing of what lies beneath is in it."""
        corners = shapely.get_coordinates(self.shape)
        outline = self.frame.to_project(np.column_stack([corners, np.zeros(len(corners))]))
        middle = self.frame.to_project(np.append((corners.min(axis=0) + corners.max(axis=0)) / 2, 0.0))
        return Patch(self.body, self.body, Frame(middle, self.frame.axes), self.area_mm2, outline, 0.0)


def undersides(body: Body, first_mm: float, last_mm: float, max_tilt_deg: float) -> list[Footprint]:
    """The member's own faces that could bear between two stations, the largest first."""
    member, faces = body.member, body.faces
    normals = -faces.normals @ member.frame.axes
    corners = faces.corners @ member.frame.axes
    waiting = (normals[:, 2] > math.cos(math.radians(max_tilt_deg + 0.5))) & (faces.areas > 1.0)
    found = []
    while waiting.any():
        seed = int((faces.areas * waiting).argmax())
        normal, point = normals[seed], corners[seed, 0]
        flush = waiting & (abs((corners - point) @ normal).max(axis=1) < FLUSH_MM)
        waiting &= ~flush
        grain = member.frame.axes[2] if member.upright else member.axis
        x = unit(grain - (grain @ normal) * normal)
        axes = np.array([x, cross(normal, x), normal])
        shape = _united(((corners[flush] - point) @ axes.T)[..., :2])
        found.append(Footprint(body, Frame(member.frame.origin + point, axes), shape).between(first_mm, last_mm))
    return _largest_first(found)


def lowest(faces: list[Footprint], clearance_mm: float) -> list[Footprint]:
    """Those that would touch level ground."""
    levels = [float(face.patch.outline[:, 2].min()) for face in faces]
    return [face for face, level in zip(faces, levels, strict=True) if level < min(levels) + clearance_mm]


def footprints(faces: list[Footprint], elements: list[Element], clearance_mm: float) -> list[Footprint] | Miss:
    """The parts of a member's undersides that bear on the elements, the largest first; or why none does."""
    found: list[Footprint] = []
    misses: set[Miss] = set()
    reach = clearance_mm + NOISE_MM
    for face in faces:
        resting, sunk = [], []
        for element in elements:
            corners = face.frame.to_local(element.mesh.vertices)[element.mesh.triangles]
            solid = Faces.of_corners(corners).larger_than(1.0)
            parallel = abs(solid.normals[:, 2]) > _PARALLEL
            levels = solid.corners[..., 2]
            low, high = levels.min(axis=1), levels.max(axis=1)
            # The element's own underside may lie in the plane too.
            tops = parallel & (low < reach) & (high > -reach) & (high > corners[..., 2].min() + FLUSH_MM)
            resting.append(_near_plane(solid.corners[tops], reach) & face.shape)
            inside = _areas(_slice(corners, -FLUSH_MM) & _slice(corners, reach + NOISE_MM) & face.shape)
            if inside.area >= _LEAST_AREA_MM2:
                if miss := _no_pocket(Footprint(face.body, face.frame, inside), element):
                    misses.add(miss)
                else:
                    sunk.append(inside)
            elif resting[-1].area < _LEAST_AREA_MM2:
                beneath = low < -reach
                if (_united(solid.corners[beneath & parallel & (high < 0), :, :2]) & face.shape).area > _LEAST_AREA_MM2:
                    misses.add("gap")
                elif (_united(solid.corners[beneath & ~parallel, :, :2]) & face.shape).area > _LEAST_AREA_MM2:
                    misses.add("edge")
        shape = _areas(shapely.union_all(resting + sunk, grid_size=_GRID_MM))
        found.append(Footprint(face.body, face.frame, shape, bool(sunk)))
    found = _largest_first(found)
    if found and _grazes(found[0]):
        return "beside"
    if "clash" in misses:
        return "clash"
    order: tuple[Miss, ...] = ("beside", "edge", "gap")
    return found or next((miss for miss in order if miss in misses), "beside" if faces else "edge")


def _grazes(contact: Footprint) -> bool:
    """A beam's corner, or the very tip of its end, overlaps the element's top by the way."""
    member, length = contact.body.member, contact.length_mm
    narrow = contact.area_mm2 / length < _GRAZING_SHARE * member.width_mm
    return not member.upright and length < (_LEAST_POCKET_MM if narrow else _LEAST_SEAT_MM)


def _no_pocket(inside: Footprint, element: Element) -> Miss | None:
    """Why timber that is drawn into an element cannot be taken to sit in a pocket there."""
    if element.substance == "steel":
        return "clash"
    if inside.frame.axes[2, 2] < _LEVEL:
        return "edge"
    return None if inside.body.member.upright or inside.length_mm > _LEAST_POCKET_MM else "beside"


def _largest_first(found: list[Footprint]) -> list[Footprint]:
    kept = [one for one in found if one.area_mm2 >= _LEAST_AREA_MM2 - NOISE_MM]
    return sorted(kept, key=lambda one: (-steady(one.area_mm2), steady(float(one.patch.frame.origin[2]))))


def _united(triangles: Array) -> shapely.Geometry:
    shapes = shapely.polygons(triangles)
    return _areas(shapely.union_all(shapes[shapely.area(shapes) > 0.01], grid_size=_GRID_MM))


def _areas(shape: shapely.Geometry) -> shapely.Geometry:
    """Without the lines and hairs that are left where faces coincide."""
    parts = shapely.get_parts(shapely.get_parts(shape))
    return shapely.MultiPolygon([part for part in parts if part.area > part.length * NOISE_MM])


def _near_plane(triangles: Array, reach: float) -> shapely.Geometry:
    """The parts of nearly parallel triangles that are within reach of the plane z = 0."""
    whole = abs(triangles[..., 2]).max(axis=1, initial=0.0) <= reach
    parts = [_united(triangles[whole, :, :2])]
    for triangle in triangles[~whole]:
        points = [corner for corner in triangle if abs(corner[2]) <= reach]
        points += [point for level in (-reach, reach) for point in _crossings(triangle[None], level).reshape(-1, 3)]
        parts.append(shapely.MultiPoint([point[:2] for point in points]).convex_hull)
    return _areas(shapely.union_all(parts))


def _crossings(triangles: Array, level: float) -> Array:
    """The ends (n, 2, 3) of the lines in which triangles cross a level."""
    above = triangles[..., 2] > level
    crossing = triangles[above.any(axis=1) & ~above.all(axis=1)]
    start, stop = crossing, np.roll(crossing, 1, axis=1)
    # Each edge is taken upwards, so that the triangles on either side of it give the very same point.
    rising = (start[..., 2] < stop[..., 2])[..., None]
    low, high = np.where(rising, start, stop), np.where(rising, stop, start)
    cut = (low[..., 2] > level) != (high[..., 2] > level)
    low, high = low[cut], high[cut]
    share = (level - low[:, 2]) / (high[:, 2] - low[:, 2])
    return (low + share[:, None] * (high - low)).reshape(-1, 2, 3)


def _slice(triangles: Array, level: float) -> shapely.Geometry:
    """What a mesh encloses at a level. Where it is open there, that is nothing."""
    lines = shapely.linestrings(_crossings(triangles, level)[..., :2])
    outline = shapely.union_all(lines[shapely.length(lines) > _GRID_MM], grid_size=_GRID_MM)
    return _areas(shapely.build_area(outline))
