"""From a member's body to its machining features, checked against that body."""

import numpy as np
from manifold3d import Manifold

from bimjoint.fab.blank import TOLERANCE_MM, Blank
from bimjoint.fab.facets import Facets
from bimjoint.fab.features import Hole, Machining, Recess, subtract
from bimjoint.fab.recognition.cells import MAX_PLANES, grow_cell
from bimjoint.fab.recognition.holes import covers, fit_hole
from bimjoint.geometry.solids import box_solid, to_mesh
from bimjoint.geometry.space import Array, Indices, unit

MAX_TRIANGLES = 30_000
NOTHING_MM3 = 0.05
_MAX_COMPARED = 500
_SLACK_MM = 3 * TOLERANCE_MM
# The kinds of surface, in the order in which they are used to bound a recess.
_FLAT, _HOLLOW, _UNUSABLE = 0, 1, 2


def recognise(blank: Blank, body: Manifold) -> Machining:
    """The features that turn the blank into the body. What they leave uncut is `freeform`."""
    machining = Machining(blank)
    if body.num_tri() <= MAX_TRIANGLES:
        _Search(machining, body).run()
    machining.freeform = _uncut(machining, body)
    machining.body = body if machining.freeform else None
    return machining


class _Search:
    def __init__(self, machining: Machining, body: Manifold) -> None:
        self.machining, self.blank, self.body = machining, machining.blank, body
        self.facets = Facets(to_mesh(body.simplify(TOLERANCE_MM / 10)), TOLERANCE_MM)
        corners = self.facets.corners
        on_blank = (corners.max(axis=1) < _SLACK_MM) | (corners.min(axis=1) > self.blank.size - _SLACK_MM)
        self.machined = np.count_nonzero(on_blank, axis=1) == 0
        self.surface = np.full(len(corners), _FLAT)
        self.bulges: list[Indices] = []

    def run(self) -> None:
        if not self.machined.any():
            return
        self._find_curves()
        facets, cut = self.facets, np.flatnonzero(self.machined & ~self.facets.slivers)
        self.corners, self.plane_of, self.planes = facets.corners[cut], facets.plane_of[cut], _tidy_planes(facets)
        self.rank = np.full(len(self.planes), _UNUSABLE)
        np.minimum.at(self.rank, self.plane_of, self.surface[cut])

        flat = cut[self.surface[cut] == _FLAT]
        flat = flat[np.argsort(-facets.areas[flat], kind="stable")]
        seeds = facets.corners[flat].mean(axis=1) + 2 * _SLACK_MM * facets.normals[flat]
        owners = facets.plane_of[flat]
        while len(seeds):
            recess = self._add_recess(seeds[0])
            done = recess.contains(seeds) if recess else owners == owners[0]
            done[0] = True
            seeds, owners = seeds[~done], owners[~done]
        self._fill_gaps()
        self._drop_redundant()
        self._add_facets()

    def _find_curves(self) -> None:
        """Take the drillings, and mark other curved surfaces so that their facets are not taken for saw cuts."""
        facets = self.facets
        inner = self.machined[facets.edges[:, 2:]].all(axis=1)
        level = facets.plane_of[facets.edges[:, 2]] == facets.plane_of[facets.edges[:, 3]]
        if not (inner & ~level & (np.abs(facets.bends) < 46)).any():
            return
        for least, most, surface in ((-46, 1, _HOLLOW), (-1, 31, _UNUSABLE)):
            for patch in facets.patches(inner & (level | ((facets.bends > least) & (facets.bends < most)))):
                planes, which = np.unique(facets.plane_of[patch], return_inverse=True)
                if len(planes) < 4:
                    continue
                if surface == _HOLLOW and self._add_hole(patch):
                    self.surface[patch] = _UNUSABLE
                    continue
                # A flat face that runs into a fillet is much larger than the fillet's facets.
                areas = np.bincount(which, facets.areas[patch])
                curved = patch[areas[which] < 2.5 * np.median(areas)]
                if len(np.unique(facets.plane_of[curved])) >= 4:
                    self.surface[curved] = np.maximum(self.surface[curved], surface)
                    self.bulges += [patch] * (surface == _UNUSABLE)

    def _add_hole(self, patch: Indices) -> bool:
        hole = fit_hole(self.facets, patch, self.blank)
        if hole is None:
            return False
        holes = self.machining.holes
        if not any(covers(other, hole) for other in holes):
            if not self._is_air(hole.solid(self.blank, -hole.facet_error_mm - _SLACK_MM, segments=16)):
                return False
            holes.append(hole)
        return True

    def _add_recess(self, seed: Array) -> Recess | None:
        bounds = grow_cell(seed, self.corners, self.plane_of, self.planes, self.rank)
        if not bounds or (self.rank[bounds] == _UNUSABLE).any():
            return None
        recess = Recess(self.blank, self.planes[bounds])
        core = recess.solid(overrun_mm=-_SLACK_MM, grow_mm=-_SLACK_MM)
        if core.volume() < NOTHING_MM3 or not self._is_air(core):
            return None
        self.machining.recesses.append(recess)
        return recess

    def _add_facets(self) -> None:
        """Around a rounded tenon, the wood beyond the shoulder and outside each facet."""
        facets = self.facets
        one, other = facets.edges[facets.bends < -46, 2:].T
        own, beside = np.concatenate([one, other]), np.concatenate([other, one])
        for patch in self.bulges:
            shoulders = np.unique(facets.plane_of[beside[np.isin(own, patch) & (self.surface[beside] == _FLAT)]])
            curve = np.unique(facets.plane_of[patch[(self.surface[patch] == _UNUSABLE) & ~facets.slivers[patch]]])
            for shoulder in shoulders[np.abs(self.planes[shoulders, 0]) > 0.5] if len(curve) <= MAX_PLANES else []:
                found = [Recess(self.blank, self.planes[[shoulder, facet]], is_facet=True) for facet in curve]
                found = [recess for recess in found if len(recess.corners)]
                if all(self._is_air(recess.solid(-_SLACK_MM, -_SLACK_MM)) for recess in found):
                    self.machining.recesses += found

    def _is_air(self, solid: Manifold) -> bool:
        return (solid ^ self.body).volume() < NOTHING_MM3

    def _fill_gaps(self) -> None:
        """Reach air that no recess grown from the middle of a triangle took in."""
        for _ in range(8):
            before = len(self.machining.recesses)
            for piece in _uncut(self.machining, self.body)[:50]:
                skin = Facets(to_mesh(piece), TOLERANCE_MM)
                largest = skin.corners[skin.areas.argmax()]
                inward = unit(np.cross(largest[2] - largest[0], largest[1] - largest[0]))
                seed = largest.mean(axis=0) + 2 * _SLACK_MM * inward
                if not any(recess.contains(seed) for recess in self.machining.recesses):
                    self._add_recess(seed)
            if len(self.machining.recesses) == before:
                return

    def _drop_redundant(self) -> None:
        """Keep the simplest recesses that still remove everything."""
        kept = {recess: recess.solid(1.0, _SLACK_MM) for recess in self.machining.recesses}
        boxes = {recess: (recess.corners.min(axis=0), recess.corners.max(axis=0)) for recess in kept}
        for recess in sorted(kept, key=lambda recess: (-len(recess.planes), kept[recess].volume())):
            low, high = boxes[recess]
            near = [
                solid
                for other, solid in kept.items()
                if other is not recess and (boxes[other][0] < high).all() and (boxes[other][1] > low).all()
            ]
            if near and subtract(recess.solid(), near).volume() < NOTHING_MM3:
                del kept[recess]
        self.machining.recesses = list(kept)


def _tidy_planes(facets: Facets) -> Array:
    """The planes, made square to the blank or parallel to each other where only noise says otherwise."""
    count = len(facets.planes)
    low, high = np.full((count, 3), np.inf), np.full((count, 3), -np.inf)
    np.minimum.at(low, facets.plane_of, facets.corners.min(axis=1))
    np.maximum.at(high, facets.plane_of, facets.corners.max(axis=1))
    lean = np.abs(facets.planes[:, :3])
    normals = np.where((lean < 2e-3) & (lean * (high - low) < TOLERANCE_MM), 0.0, facets.planes[:, :3])
    planes = facets.planes_along(_made_parallel(normals, np.linalg.norm(high - low, axis=1)))
    square = np.count_nonzero(normals, axis=1) == 1
    planes[square, 3] = planes[square, 3].round(4)
    return planes


def _made_parallel(normals: Array, extents: Array) -> Array:
    """Larger faces come first, and lend their direction to smaller ones."""
    normals = normals.copy()
    sloping = np.flatnonzero(np.count_nonzero(normals, axis=1) > 1)
    for place, index in enumerate(sloping[1:_MAX_COMPARED], 1):
        cosines = normals[sloping[:place]] @ normals[index]
        best = np.abs(cosines).argmax()
        parallel = normals[sloping[best]] * np.sign(cosines[best])
        if np.linalg.norm(parallel - normals[index]) < min(TOLERANCE_MM / extents[index], 5e-3):
            normals[index] = parallel
    return normals


def _uncut(machining: Machining, body: Manifold) -> list[Manifold]:
    """The pieces of wood that the features leave and the body does not have."""
    blank = machining.blank
    cuts = [recess.solid(1.0, _SLACK_MM) for recess in machining.recesses]
    cuts += [around(hole, blank) for hole in machining.holes]
    left = subtract(box_solid((_SLACK_MM,) * 3, blank.size - _SLACK_MM), [body, *cuts])
    return [piece for piece in left.decompose() if piece.volume() > NOTHING_MM3]


def around(hole: Hole, blank: Blank) -> Manifold:
    """A prism that holds the whole of a drilling."""
    return hole.solid(blank, _SLACK_MM + 0.01 * hole.diameter_mm, segments=16)
