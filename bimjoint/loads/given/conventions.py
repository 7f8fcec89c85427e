"""What an exporter means by its member-end forces.

IFC does not fix their signs, and files mislabel their axes. So each reading is tried against statics: a member's end
forces must leave no more moment than its loads could balance, and together they must hold the structure up.
"""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from bimjoint.geometry.space import Array
from bimjoint.loads.solving.beam import turning
from bimjoint.loads.solving.frame import Mask
from bimjoint.model.imported import EndForces

_MISFIT = 0.02


@dataclass(frozen=True, eq=False)
class EndForceReading:
    wrenches: Array
    """(n, 2, 6): what the joints put on each member's ends, in project axes."""
    balanced: Mask
    """Whether each member's forces can be in equilibrium."""
    description: str


class _Convention(NamedTuple):
    relabelled: bool
    """Local where the file says global, or the reverse."""
    sectional: bool
    """The values are those of a force diagram, so they change sign at the first end."""
    moment_sign: int


_LIKELIEST_FIRST = [
    _Convention(relabelled, *kind) for relabelled in (False, True) for kind in ((False, 1), (True, 1), (True, -1))
]


def read_end_forces(forces: list[EndForces], gravity: Mask) -> EndForceReading:
    """`gravity` marks the results whose loads are known, or likely, to act mostly downwards."""
    values = np.array([end.values for end in forces]).reshape(-1, 2, 2, 3)
    own, model = (np.array([getattr(end.member, name) for end in forces]) for name in ("axes", "model_axes"))
    lengths = np.array([np.linalg.norm(end.member.ends_mm[1] - end.member.ends_mm[0]) for end in forces]) / 1000
    labelled_local = np.array([end.local for end in forces])

    def in_own_axes(convention: _Convention) -> Array:
        turn = np.where((labelled_local != convention.relabelled)[:, None, None], np.eye(3), model @ own.mT)
        signs = np.outer([-1 if convention.sectional else 1, 1], [1, convention.moment_sign])
        return values @ turn[:, None] * signs[..., None]

    # The file's own word stands unless statics is clearly against it.
    misfits = [_misfit(in_own_axes(convention), lengths) for convention in _LIKELIEST_FIRST]
    best = int(np.argmin([misfit.mean() + 5e-4 * rank for rank, misfit in enumerate(misfits)]))
    convention, local = _LIKELIEST_FIRST[best], in_own_axes(_LIKELIEST_FIRST[best])
    is_local = (labelled_local != convention.relabelled).mean() > 0.5
    # A diagram shows tension as positive whichever way it shows shear.
    uncertain = np.ones((2, 3), dtype=bool)
    uncertain[0, 0] = not (convention.sectional and is_local)
    lift = ((local * uncertain)[:, :, 0] @ own)[gravity if gravity.any() else slice(None), :, 2].sum()
    flipped = lift < -1e-3 * abs(local[:, :, 0]).max()
    wrenches = np.where(uncertain & flipped, -local, local) @ own[:, None]
    what = "section forces" if convention.sectional else f"forces on the {'nodes' if flipped else 'members'}"
    why = ", which statics requires although the file says otherwise" if convention.relabelled else ""
    description = f"{what} in {'local' if is_local else 'global'} axes{why}"
    return EndForceReading(wrenches.reshape(-1, 2, 6), misfits[best] <= _MISFIT, description)


def _misfit(local: Array, lengths: Array) -> Array:
    """The moment about mid-span that no load within the span could balance, as a share of the end forces' own."""
    forces, moments = local[:, :, 0], local[:, :, 1]
    left = abs(moments.sum(axis=1) + turning(forces[:, 1] - forces[:, 0], lengths / 2))
    possible = abs(turning(forces.sum(axis=1), lengths / 2))
    # Loads off the axis twist a member, but not by much.
    possible[:, 0] = 0.3 * np.linalg.norm(forces.sum(axis=1), axis=1)
    scale = np.linalg.norm(forces, axis=2).sum(axis=1) * lengths / 2 + np.linalg.norm(moments, axis=2).sum(axis=1)
    return np.maximum(left - possible, 0).sum(axis=1) / (scale + 1e-3)
