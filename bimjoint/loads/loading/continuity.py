"""What a slab that runs on over several beams or walls adds to the inner ones."""

import numpy as np
import shapely

from bimjoint.geometry.space import Array
from bimjoint.loads.loading.panels import CLOSE_M
from bimjoint.loads.loading.slabs import SlabFace
from bimjoint.loads.structure.arrivals import NONE, Arrivals
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.spanning import LONGEST_SPAN_M, Shares

_STRIP_M = 0.25
_ONE_LINE_M = 0.21


def continuity(face: SlabFace, descent: Descent) -> Arrivals:
    """In m², against simple spans, for the shortest way that the slab can span. The outer ones are not relieved."""
    carriers = descent.carriers(face.slab)
    if carriers is None or len(carriers.lines_m) < 3:
        return NONE
    inside, ways = face.outline.buffer(0.15), list[tuple[float, int, list[Array]]]()
    for direction in carriers.spanning.directions:
        across = np.array([-direction[1], direction[0]])
        offsets = shapely.get_coordinates(face.outline) @ across
        edges = np.linspace(offsets.min(), offsets.max(), int(np.ptp(offsets) / _STRIP_M + 0.013) + 2)
        rows, spans = [], []
        for offset in (edges[:-1] + edges[1:]) / 2:
            line, along, ahead = carriers.spanning.crossings(offset * across, direction)
            kept = np.flatnonzero(shapely.contains_xy(inside, *(offset * across + ahead[:, None] * direction).T))
            kept = kept[np.diff(ahead[kept], prepend=-np.inf) > _ONE_LINE_M]
            lengths = np.diff(ahead[kept])
            spans += lengths.tolist()
            if len(lengths) > 1 and lengths.max() <= LONGEST_SPAN_M:
                rows.append(np.column_stack([line[kept], along[kept], _moved_m(lengths) * (edges[1] - edges[0])]))
        if spans:
            ways.append((round(float(np.median(spans)), 3), len(ways), rows))
    span, _, rows = min(ways, default=(0.0, 0, []))
    if span <= CLOSE_M or not rows:
        return NONE
    line, along, areas = np.concatenate(rows).T
    shares = Shares(np.zeros(len(line), dtype=np.int64), line.astype(np.int64), along, areas, np.empty((0, 2)))
    return descent.onto_carriers(face.slab, shares).merged(np.ones(1))


def _moved_m(spans_m: Array) -> Array:
    """The gain in each reaction under a unit load, by the three-moment equation."""
    left, right = spans_m[:-1], spans_m[1:]
    matrix = np.diag(2 * (left + right)) + np.diag(right[:-1], 1) + np.diag(right[:-1], -1)
    hogging = np.pad(np.linalg.solve(matrix, (left**3 + right**3) / 4), 1)
    return np.maximum(-np.diff(np.pad(np.diff(hogging) / spans_m, 1)), 0.0)
