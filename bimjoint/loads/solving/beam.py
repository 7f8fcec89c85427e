"""The stiffness and the shape functions of a beam element, in its own axes, for many elements at once."""

import numpy as np

from bimjoint.geometry.space import Array

_STRETCH = np.array([[1.0, -1.0], [-1.0, 1.0]])
_BEND = np.array([[12.0, 6, -12, 6], [6, 4, -6, 2], [-12, -6, 12, -6], [6, 2, -6, 4]])


def element_stiffness(length: Array, rigidity: Array) -> Array:
    """(n, 12, 12), for three translations and three rotations at each end."""
    matrix = np.zeros((len(length), 12, 12))
    for dofs, which in (([0, 6], 0), ([3, 9], 1)):
        matrix[:, np.c_[dofs], dofs] = (rigidity[:, which] / length)[:, None, None] * _STRETCH
    # A positive rotation about y lowers z, whereas one about z raises y.
    for dofs, which, sign in (([2, 4, 8, 10], 2, -1.0), ([1, 5, 7, 11], 3, 1.0)):
        scale = np.ones((len(length), 4))
        scale[:, 1::2] = sign * length[:, None]
        bending = (rigidity[:, which] / length**3)[:, None, None] * _BEND
        matrix[:, np.c_[dofs], dofs] = bending * scale[:, :, None] * scale[:, None, :]
    return matrix


def end_loads(force: Array, at: Array, length: Array) -> Array:
    """(n, 12): the loads at an element's ends that do the same work as a force `at` a distance along it."""
    t = at / length
    far = t * t * (3 - 2 * t)
    loads = np.empty((len(force), 12))
    loads[:, 0:3] = force * np.column_stack([1 - t, 1 - far, 1 - far])
    loads[:, 3:6] = turning(force, at * (1 - t) ** 2)
    loads[:, 6:9] = force - loads[:, 0:3]
    loads[:, 9:12] = turning(force, -at * t * (1 - t))
    return loads


def turning(force: Array, arm: Array) -> Array:
    """The moments of forces (n, 3, ...) that act an `arm` further along x."""
    arm = arm.reshape(-1, *[1] * (force.ndim - 2))
    return np.stack([np.zeros_like(force[:, 0]), -arm * force[:, 2], arm * force[:, 1]], axis=1)
