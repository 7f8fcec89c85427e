"""Walls, slabs, footings, stairs and bars of other materials, and what each can be relied on for."""

import re
from dataclasses import replace
from functools import cached_property
from typing import Literal

import numpy as np
import shapely

from bimjoint.geometry.space import Array, Indices, area_vectors
from bimjoint.loads.structure.layout import LEVEL, Layout
from bimjoint.model.building import Element

Form = Literal["wall", "slab", "footing", "stair", "bar"]
_FORMS: dict[str, Form] = {
    **dict.fromkeys(("IfcWall", "IfcCurtainWall", "IfcChimney"), "wall"),
    **dict.fromkeys(("IfcSlab", "IfcRoof", "IfcCovering", "IfcPlate"), "slab"),
    **dict.fromkeys(("IfcFooting", "IfcPile", "IfcCaissonFoundation", "IfcDeepFoundation"), "footing"),
    **dict.fromkeys(("IfcStair", "IfcRamp"), "stair"),
}
_UNCLASSED = ("IfcBuildingElementProxy", "IfcBuildingElementPart", "IfcElementAssembly")
_THICKEST_SHEET_M, _NARROWEST_SHEET_M = 0.503, 1.497
_SUNK_M = 0.0303
_LINING_M = 0.055
"""A wall or a slab that is thinner than this is a board."""
_IDLE_TYPES = ("PARAPET", "PARTITIONING", "MOVABLE", "PLUMBINGWALL")
_IDLE_NAMES = re.compile(r"parapet|partition|lining|cladding|attika|brüstung|trennwand|cloison", re.IGNORECASE)
# Keeps a vertical line off the edges that triangles share, where it would count two faces or none.
_NUDGE_M = np.array([1.234e-5, 2.718e-5])


class Plumbline:
    """Where vertical lines pass through a mesh."""

    def __init__(self, corners_m: Array) -> None:
        normal = area_vectors(corners_m)
        flat = abs(normal[:, 2]) > 1e-9
        self.corners_m, self.normals = corners_m[flat], normal[flat]
        self._index = shapely.STRtree(shapely.polygons(self.corners_m[:, :, :2]))

    def heights(self, points_m: Array, nearest_stretch: bool = False) -> tuple[Array, Array]:
        """Bottom and top on the vertical through each point; NaN where it misses."""
        plan = points_m[:, :2] + _NUDGE_M
        point, face = self._index.query(shapely.points(plan), predicate="intersects")
        corner, normal = self.corners_m[face, 0], self.normals[face]
        z = corner[:, 2] - ((plan[point] - corner[:, :2]) * normal[:, :2]).sum(axis=1) / normal[:, 2]
        low, high = np.full((2, len(points_m)), np.nan)
        np.fmin.at(low, point, z)
        np.fmax.at(high, point, z)
        counts = np.bincount(point, minlength=len(points_m))
        if nearest_stretch and (counts > 2).any():
            order: Indices = np.lexsort((z, point))
            order = order[counts[point[order]] % 2 == 0]
            owner, bottom, top = point[order][::2], z[order][::2], z[order][1::2]
            order = np.argsort(-np.maximum(bottom - points_m[owner, 2], points_m[owner, 2] - top))
            low[owner[order]], high[owner[order]] = bottom[order], top[order]
        return low, high


class Solid:
    """An element that is not a timber bar, in the layout's coordinates."""

    def __init__(self, element: Element, layout: Layout) -> None:
        self.element = element
        self.vertices_m = layout.metres(element.mesh.vertices)
        self.low_m, self.high_m = self.vertices_m.min(axis=0), self.vertices_m.max(axis=0)
        self.form = next((form for name, form in _FORMS.items() if element.ifc_class.startswith(name)), "bar")
        if element.ifc_class in _UNCLASSED and element.substance in ("concrete", "masonry") and self._is_sheet():
            self.form = "slab"
        if self.form == "slab" and self.plumbline_area_m2 < 0.1 * self.area_m2:
            self.form = "wall"  # a plate or a covering that stands upright
        self.foundation = self.form == "footing" or element.predefined_type == "BASESLAB"
        if self.foundation and self._lies_on_beams(layout):
            self.foundation, self.form = False, "slab" if self.form == "footing" else self.form
            # Only its type made it concrete.
            self.element = element = element if element.material else replace(element, substance="unknown")
        self.massive = self.foundation or element.substance in ("concrete", "masonry", "steel")

    def _is_sheet(self) -> bool:
        """It is metres wide each way and fills its outline, as a wall or a slab does, and a beam or a frame not."""
        largest = self._area_vectors[np.linalg.norm(self._area_vectors, axis=1).argmax()]
        normal = largest / max(float(np.linalg.norm(largest)), 1e-12)
        flat = self.vertices_m @ np.linalg.svd(normal[None])[2].T
        corners = shapely.get_coordinates(shapely.oriented_envelope(shapely.multipoints(flat[:, 1:])))
        if len(corners) < 4:
            return False
        thin, (wide, long) = np.ptp(flat[:, 0]), np.sort(np.hypot(*np.diff(corners[:3], axis=0).T))
        return bool(thin < _THICKEST_SHEET_M and wide > _NARROWEST_SHEET_M and self.area_m2 > 1.2 * wide * long)

    def _lies_on_beams(self, layout: Layout) -> bool:
        """Beams are under it or, if it is light, inside it. Exporters call any ground floor a base slab."""
        beams = np.flatnonzero(~layout.upright)
        low, high = self.heights(layout.at(beams, layout.length_m[beams] / 2))
        light = self.element.substance in ("timber", "other") or not self.element.material
        light &= self.form == "slab"
        return bool((layout.top_m[beams] < (high if light else low) + _SUNK_M).sum() > 1)

    @property
    def label(self) -> str:
        element = self.element
        substance = element.substance if element.substance not in ("other", "unknown") else ""
        kind = self.form if self.form != "bar" else "column" if element.ifc_class.startswith("IfcColumn") else "member"
        return f'{substance} {kind} "{element.name or element.guid}"'.strip()

    @cached_property
    def plumbline(self) -> Plumbline:
        return Plumbline(self.vertices_m[self.element.mesh.triangles])

    @cached_property
    def _area_vectors(self) -> Array:
        return area_vectors(self.vertices_m[self.element.mesh.triangles]) / 2

    @property
    def area_m2(self) -> float:
        return float(np.linalg.norm(self._area_vectors, axis=1).sum())

    @property
    def plumbline_area_m2(self) -> float:
        """Its faces seen from above and from below."""
        return float(abs(self._area_vectors[:, 2]).sum())

    @cached_property
    def volume_m3(self) -> float:
        """From its heights, since the mesh may be open or wound either way."""
        faces = self.plumbline
        low, high = self.heights(faces.corners_m.mean(axis=1))
        return float(np.nansum((high - low) * abs(faces.normals[:, 2])) / 4)

    @cached_property
    def thickness_m(self) -> float:
        return 2 * self.volume_m3 / max(self.area_m2, 1e-9)

    @cached_property
    def pitched(self) -> bool:
        """Whether most of what is seen of it from above and below slopes."""
        normals = self.plumbline.normals
        sloping = np.hypot(*normals[:, :2].T) > LEVEL * abs(normals[:, 2])
        return bool(abs(normals[sloping, 2]).sum() > abs(normals[~sloping, 2]).sum())

    @cached_property
    def is_skin(self) -> bool:
        """A covering, a curtain wall or a board, which could carry nothing whatever the model says."""
        thin = self.form == "wall" and self.thickness_m < _LINING_M and self.element.substance != "steel"
        return thin or self.element.ifc_class.startswith(("IfcCovering", "IfcCurtainWall"))

    @cached_property
    def holds_nothing(self) -> bool:
        """Linings, parapets, partitions, stairs, and whatever is marked as not load-bearing."""
        element = self.element
        if self.foundation:
            return False
        if element.load_bearing is False or self.form == "stair" or self.is_skin:
            return True
        return not element.load_bearing and (
            self._is_partition or (element.substance == "other" and self.form != "slab")
        )

    @property
    def may_hold(self) -> bool:
        """A whole wall that only a mark or a lining's material speaks against. Exporters write both by default."""
        return self.form == "wall" and self.holds_nothing and not (self.is_skin or self._is_partition)

    @property
    def _is_partition(self) -> bool:
        element = self.element
        return element.predefined_type in _IDLE_TYPES or bool(self.form == "wall" and _IDLE_NAMES.search(element.name))

    def heights(self, points_m: Array) -> tuple[Array, Array]:
        """Bottom and top over or under each point. In a wall, which has openings, of the stretch nearest to it."""
        return self.plumbline.heights(points_m, nearest_stretch=self.form == "wall")
