"""The members' stiffness and weight."""

import numpy as np

from bimjoint.calc.packs import RulePack
from bimjoint.geometry.space import Array, area_vectors
from bimjoint.loads.solving.frame import Bars
from bimjoint.loads.structure.layout import Layout
from bimjoint.model.building import Member

GRAVITY_M_PER_S2 = 9.81
_SHAPED = 0.93
"""A body that fills less of its blank than this may be tapered, and not just cut at its joints."""
_PIECES = 24


def find_bars(layout: Layout, pack: RulePack) -> tuple[Bars, Array]:
    """The members for the solver, and their weight in kN/m."""
    grades = [pack.grade(member.grade, member.width_mm, member.depth_mm) for member in layout.members]
    e, g, density = np.array([(1e3 * x.E_0_mean_MPa, 1e3 * x.G_mean_MPa, x.rho_mean_kg_m3) for x in grades]).T
    b, h = layout.width_m, layout.depth_m
    filled = _volumes_mm3(layout) / 1e9 / (b * h * layout.length_m)
    rigidity, tapers = _rigidity(e, g, b, h), {}
    for i in np.flatnonzero(filled < _SHAPED).tolist():
        if (sizes := _taper_m(layout.members[i])) is not None:
            tapers[i] = _rigidity(e[i], g[i], *sizes)
            rigidity[i] = tapers[i].mean(axis=0)
    area = b * h * np.where(filled < 0.85, np.maximum(filled, 0.1), 1.0)
    bars = Bars(layout.axes, layout.length_m, rigidity, np.maximum(np.maximum(b, h) / 5, 0.04) * 1.013, tapers)
    return bars, area * density * GRAVITY_M_PER_S2 / 1000


def _rigidity(e: Array, g: Array, b: Array, h: Array) -> Array:
    thin, wide = np.minimum(b, h), np.maximum(b, h)
    torsion = wide * thin**3 * (1 / 3 - 0.21 * thin / wide * (1 - (thin / wide) ** 4 / 12))
    return np.column_stack([e * b * h, g * torsion, e * b * h**3 / 12, e * h * b**3 / 12])


def _taper_m(member: Member) -> Array | None:
    """The width and depth (2, pieces) in the middle of equal pieces, if they change along much of the member."""
    edges = member.mesh.vertices[member.mesh.triangles[:, [0, 1, 1, 2, 2, 0]].reshape(-1, 2)]
    x = (np.arange(_PIECES) + 0.5)[:, None] / _PIECES * member.length_mm
    start, run = edges[:, 0], edges[:, 1] - edges[:, 0]
    share = (x - start[:, 0]) / np.where(abs(run[:, 0]) > 1e-6, run[:, 0], np.nan)
    cut = np.where(((share >= 0) & (share <= 1))[..., None], start[:, 1:] + share[..., None] * run[:, 1:], np.nan)
    sizes = np.nan_to_num(np.fmax.reduce(cut, axis=1) - np.fmin.reduce(cut, axis=1)).T
    # A mitre or a bevel meets other wood, so an end is as stiff as the member beside it.
    reach = min(int(np.ceil(max(member.depth_mm, member.width_mm) / member.length_mm * _PIECES)), _PIECES // 4)
    for end, inner in ((slice(reach), reach), (slice(-reach, None), -reach - 1)):
        inside = sizes[:, inner, None]
        sizes[:, end] = np.where(sizes[:, end] < 0.8 * inside, inside, sizes[:, end])
    full = np.array([[member.width_mm], [member.depth_mm]])
    return np.maximum(sizes, 0.1 * full) / 1000 if (sizes < 0.95 * full).any(axis=0).mean() > 0.25 else None


def _volumes_mm3(layout: Layout) -> Array:
    """`Mesh.volume_mm3` of every member at once, which is several times faster."""
    corners = [member.mesh.vertices[member.mesh.triangles] for member in layout.members]
    every = np.concatenate(corners)
    member = np.repeat(np.arange(len(corners)), [len(triangles) for triangles in corners])
    return np.bincount(member, (every[:, 0] * area_vectors(every)).sum(axis=1)) / 6
