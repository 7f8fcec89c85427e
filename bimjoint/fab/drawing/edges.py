"""The visible and the hidden edges of a mesh, seen square to one side."""

import numpy as np
import shapely

from bimjoint.fab.blank import TOLERANCE_MM
from bimjoint.fab.facets import Facets, Mask, ray_hits
from bimjoint.geometry.space import Array, Frame

_CREASE_DEG = 12.0
_BATCH = 2_000_000


def view_edges(facets: Facets, view: Frame) -> tuple[Array, Array]:
    """Visible and hidden segments, each of shape (n, 2, 2), in the view's x and y. Its z points at the viewer."""
    towards = view.axes[2]
    facing = facets.normals @ towards > 1e-6
    one, other = facets.edges[:, 2:].T
    wide = facets.areas > 0
    plane_areas = np.bincount(facets.plane_of, facets.areas)[facets.plane_of]
    # A shallow crease between large faces is a taper's start; between small ones it is a curve's facet.
    large = np.minimum(plane_areas[one], plane_areas[other]) > 0.01 * plane_areas.max()
    creased = np.abs(facets.bends) > np.where(large, 0.2, _CREASE_DEG)
    drawn = (creased | (facing[one] != facing[other])) & wide[one] & wide[other]
    edges = view.to_local(facets.mesh.vertices[facets.edges[drawn, :2]])
    pieces = _split(edges[np.linalg.norm(edges[:, 1, :2] - edges[:, 0, :2], axis=1) > TOLERANCE_MM])
    hidden = _is_hidden(pieces, view.to_local(facets.corners[facing]))
    visible, behind = _distinct(pieces[~hidden, :, :2]), _distinct(pieces[hidden, :, :2])
    if len(visible) and len(behind):
        tree = shapely.STRtree(shapely.linestrings(visible))
        covered = tree.query(shapely.points(behind.mean(axis=1)), "dwithin", TOLERANCE_MM)[0]
        behind = np.delete(behind, covered, axis=0)
    return _joined(visible), _joined(behind)


def _split(edges: Array) -> Array:
    """The edges, cut wherever they cross or meet another in the view."""
    lines = shapely.linestrings(edges[:, :, :2])
    own, crossing = shapely.STRtree(lines).query(lines, "dwithin", TOLERANCE_MM)
    start, run = edges[:, 0, :2], edges[:, 1, :2] - edges[:, 0, :2]

    def area(a: Array, b: Array) -> Array:
        return a[:, 0] * b[:, 1] - a[:, 1] * b[:, 0]

    turn = area(run[own], run[crossing])
    share = area(start[crossing] - start[own], run[crossing]) / np.where(np.abs(turn) > 1e-6, turn, np.inf)
    every = np.arange(len(edges))
    owners = np.concatenate([own, every, every])
    shares = np.concatenate([share.clip(0, 1), np.zeros(len(edges)), np.ones(len(edges))])
    order = np.lexsort((shares, owners))
    owners, shares = owners[order], shares[order]
    points = edges[owners, 0] + shares[:, None] * (edges[owners, 1] - edges[owners, 0])
    pieces = np.stack([points[:-1], points[1:]], axis=1)[owners[:-1] == owners[1:]]
    return pieces[np.linalg.norm(pieces[:, 1, :2] - pieces[:, 0, :2], axis=1) > TOLERANCE_MM]


def _is_hidden(pieces: Array, front: Array) -> Mask:
    """An edge is hidden where wood lies before it on both of its sides."""
    run = pieces[:, 1] - pieces[:, 0]
    aside = np.column_stack([-run[:, 1], run[:, 0], np.zeros(len(run))])
    aside *= TOLERANCE_MM / 4 / np.linalg.norm(aside, axis=1)[:, None]
    probes = np.concatenate([pieces.mean(axis=1) + aside, pieces.mean(axis=1) - aside])
    batches = np.array_split(probes, len(probes) * len(front) // _BATCH + 1)
    covered = [(ray_hits(front, batch, np.array([0.0, 0.0, 1.0])) > 0.2).any(axis=1) for batch in batches]
    return np.logical_and(*np.concatenate(covered).reshape(2, -1))


def _distinct(segments: Array) -> Array:
    segments = segments.round(2)
    backwards = (segments[:, 1] - segments[:, 0]) @ (1.0, 1e-6) < 0
    return np.unique(np.where(backwards[:, None, None], segments[:, ::-1], segments), axis=0)


def _joined(segments: Array) -> Array:
    """Pieces of one straight line as one segment, so that dashes run evenly and DXF lines can be picked whole."""
    joined: list[Array] = []
    ends: dict[tuple[float, ...], int] = {}
    for segment in segments:
        run = segment[1] - segment[0]
        heading = round(float(np.arctan2(run[1], run[0])), 3)
        index = ends.pop((*segment[0], heading), len(joined))
        if index == len(joined):
            joined.append(segment.copy())
        joined[index][1] = segment[1]
        ends[(*segment[1], heading)] = index
    return np.reshape(joined, (-1, 2, 2))
