"""What hangs together with what."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from bimjoint.geometry.space import Indices, Mesh


def components(first: Indices, second: Indices, count: int) -> Indices:
    """A label from 0 for each of `count` nodes, shared by those that the links from `first` to `second` join."""
    links = coo_array((np.ones(len(first), dtype=bool), (first, second)), shape=(count, count))
    return connected_components(links, directed=False)[1].astype(np.int64)


def body_labels(mesh: Mesh) -> Indices:
    """For each vertex, the number of the separate body that it belongs to."""
    first, second = mesh.triangles[:, [0, 1, 1, 2]].reshape(-1, 2).T
    return components(first, second, len(mesh.vertices))
