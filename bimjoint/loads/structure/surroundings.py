"""Where the timber touches walls, slabs, footings, and beams and columns of other materials."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal

import numpy as np
import shapely

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.structure.layout import Layout
from bimjoint.model.building import Element

GAP = 0.03
"""The widest gap, in m, that still counts as contact."""
SHOE = 0.3
"""A post's foot may stand this far above its base, on a shoe that is not modelled."""
_STEP = 0.05
# Keeps a vertical line off the edges that triangles share, where it would count two faces or none.
_NUDGE = np.array([1.234e-5, 2.718e-5])
Form = Literal["wall", "slab", "footing", "bar"]
_FORMS: dict[str, Form] = {
    **dict.fromkeys(("IfcWall", "IfcCurtainWall", "IfcChimney"), "wall"),
    **dict.fromkeys(("IfcSlab", "IfcRoof", "IfcCovering", "IfcPlate"), "slab"),
    **dict.fromkeys(("IfcFooting", "IfcPile"), "footing"),
}


class Solid:
    """An element that is not a timber bar, in the layout's coordinates."""

    def __init__(self, element: Element, layout: Layout) -> None:
        self.element = element
        self.form = next((form for name, form in _FORMS.items() if element.ifc_class.startswith(name)), "bar")
        self.vertices = layout.metres(element.mesh.vertices)
        self.low, self.high = self.vertices.min(axis=0), self.vertices.max(axis=0)
        self.massive = self.form == "footing" or element.substance in ("concrete", "masonry", "steel")
        self._faces: tuple[shapely.STRtree, Array, Array] | None = None

    @property
    def label(self) -> str:
        element = self.element
        substance = element.substance if element.substance not in ("other", "unknown") else ""
        kind = self.form if self.form != "bar" else "column" if element.ifc_class.startswith("IfcColumn") else "member"
        return f'{substance} {kind} "{element.name or element.guid}"'.strip()

    def heights(self, points: Array) -> tuple[Array, Array]:
        """Bottom and top of the solid on the vertical through each point; NaN where it misses.

        In a wall, which has openings, it is the stretch nearest to the point.
        """
        point, z = self._crossings(points[:, :2] + _NUDGE)
        low, high = np.full((2, len(points)), np.nan)
        np.fmin.at(low, point, z)
        np.fmax.at(high, point, z)
        counts = np.bincount(point, minlength=len(points))
        if self.form == "wall" and (counts > 2).any():
            paired = counts[point] % 2 == 0
            owner, bottom, top = point[paired][::2], z[paired][::2], z[paired][1::2]
            order = np.argsort(-np.maximum(bottom - points[owner, 2], points[owner, 2] - top))
            low[owner[order]], high[owner[order]] = bottom[order], top[order]
        return low, high

    def _crossings(self, plan: Array) -> tuple[Indices, Array]:
        if self._faces is None:
            corners = self.vertices[self.element.mesh.triangles]
            normal = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
            flat = abs(normal[:, 2]) > 1e-9
            corners, normal = corners[flat], normal[flat]
            self._faces = shapely.STRtree(shapely.polygons(corners[:, :, :2])), corners[:, 0], normal
        index, corner, normal = self._faces
        point, face = index.query(shapely.points(plan), predicate="intersects")
        z = corner[face, 2] - ((plan[point] - corner[face, :2]) * normal[face, :2]).sum(axis=1) / normal[face, 2]
        order = np.lexsort((z, point))
        return point[order], z[order]


@dataclass(frozen=True, eq=False)
class Contact:
    """A stretch of a member, from one station to another, that touches a solid."""

    member: int
    solid: Solid
    how: Literal["bears on", "meets", "carries"]
    first: float
    last: float
    at_end: bool
    gap: float = 0.0


class Surroundings:
    def __init__(self, layout: Layout, structure: list[Element]) -> None:
        self._layout = layout
        self.solids = [Solid(element, layout) for element in structure if len(element.mesh.triangles)]
        self.contacts: list[Contact] = []
        for solid in self.solids:
            box = shapely.box(*(solid.low[:2] - 2 * GAP), *(solid.high[:2] + 2 * GAP))
            near = layout.plan_index.query(box)
            near = np.sort(
                near[(layout.bottom_m[near] < solid.high[2] + SHOE) & (layout.top_m[near] > solid.low[2] - 0.2)]
            )
            posts = layout.upright[near]
            if posts.any():
                self.contacts += self._post_contacts(solid, near[posts])
            if not posts.all():
                self.contacts += self._beam_contacts(solid, near[~posts])

    def _post_contacts(self, solid: Solid, posts: Indices) -> Iterator[Contact]:
        layout = self._layout
        foot_at = np.where(layout.backwards[posts], layout.length_m[posts], 0.0)
        head_at = layout.length_m[posts] - foot_at
        foot, head = layout.at(posts, foot_at), layout.at(posts, head_at)
        low, high = solid.heights(foot)
        # A light wall around a post is its cladding.
        under = (low < foot[:, 2] - 0.005) & (high > foot[:, 2] - SHOE) & (solid.massive | (high < foot[:, 2] + SHOE))
        for i in np.flatnonzero(under):
            yield Contact(int(posts[i]), solid, "bears on", foot_at[i], foot_at[i], True, foot[i, 2] - high[i])
        low, high = solid.heights(head)
        for i in np.flatnonzero((high > head[:, 2] + 0.005) & (low < head[:, 2] + GAP) & (low > head[:, 2] - 0.5)):
            yield Contact(int(posts[i]), solid, "carries", head_at[i], head_at[i], True)

    def _beam_contacts(self, solid: Solid, beams: Indices) -> Iterator[Contact]:
        layout = self._layout
        member, station, points = self._samples(solid, beams)
        half = layout.half_height_m[member]
        bottom, top = points[:, 2] - half, points[:, 2] + half
        low, high = solid.heights(points - np.outer(half, [0, 0, 1]))
        beyond = (station < 0) | (station > layout.length_m[member])
        under = (low < bottom - 0.005) & (high > bottom - GAP)
        beside = beyond & (low < top - 0.02) & (high > bottom + 0.02)
        if solid.form == "slab" and not solid.massive:
            # A light floor or roof that is drawn around its joists does not hold them up.
            under &= high < bottom + GAP
            beside[:] = False
        over = ~under & ~beyond & (high > top - GAP) & (low < top + 2 * GAP)
        for how, touching in (("bears on", under & ~beyond), ("meets", beside), ("carries", over)):
            hits = np.flatnonzero(touching)
            breaks = np.flatnonzero((np.diff(hits) > 1) | (np.diff(member[hits]) != 0)) + 1
            for run in np.split(hits, breaks) if len(hits) else ():
                i = int(member[run[0]])
                length = float(layout.length_m[i])
                first, last = (min(max(float(at), 0.0), length) for at in station[run[[0, -1]]])
                yield Contact(i, solid, how, first, last, min(first, length - last) < 0.2)  # type: ignore[arg-type]

    def _samples(self, solid: Solid, beams: Indices) -> tuple[Indices, Array, Array]:
        """Points along the beams' axes, and just beyond their ends, that are over or under the solid's bounds."""
        layout = self._layout
        step = 3 * _STEP if solid.form == "slab" else _STEP
        steps = np.ceil(layout.length_m[beams] / step).astype(int)
        which = np.repeat(np.arange(len(beams)), steps + 3)
        rank = np.arange(len(which)) - np.searchsorted(which, which) - 1
        member, length = beams[which], layout.length_m[beams[which]]
        station = np.clip(rank / steps[which] * length, 0.01, length - 0.01)
        station = np.where(rank < 0, -GAP, np.where(rank > steps[which], length + GAP, station))
        points = layout.at(member, station)
        inside = ((points[:, :2] > solid.low[:2] - step) & (points[:, :2] < solid.high[:2] + step)).all(axis=1)
        return member[inside], station[inside], points[inside]
