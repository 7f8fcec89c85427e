"""An order of members that depends on the building alone. Wherever shapes leave a tie, this settles it."""

from collections.abc import Sequence

import numpy as np

from bimjoint.geometry.tolerances import steady
from bimjoint.model.building import Member


def in_fixed_order(members: Sequence[Member]) -> list[Member]:
    """The likelier to carry first: the larger, the lower, the more central.

    Turning, mirroring or renumbering the building leaves it the same. Only members that the whole building cannot tell
    apart go by their names, and then their keys.
    """
    if not members:
        return []
    sizes = np.array([(member.length_mm, member.width_mm, member.depth_mm) for member in members])
    axes = np.array([member.axis for member in members])
    middles = np.array([member.frame.origin for member in members]) + axes * sizes[:, :1] / 2
    weights = sizes.prod(axis=1) / sizes.prod(axis=1).sum()
    plan = middles[:, :2] - middles[0, :2]
    plan -= weights @ plan
    squares = (plan * plan).sum(axis=1)
    # Where two members are as far from the centre, the side to which the rest of the timber trails tells them apart.
    trail = (weights * squares) @ plan / max(float(weights @ squares), 1.0)
    # Crossed braces share their middle, but not their heads.
    heads = plan + axes[:, :2] * np.sign(axes[:, 2:].round(3)) * sizes[:, :1] / 2
    places = np.column_stack(
        [middles[:, 2], np.sqrt(squares), plan @ trail / 1000, np.linalg.norm(heads, axis=1), heads @ trail / 1000]
    ).tolist()

    def key(index: int) -> tuple[object, ...]:
        member = members[index]
        section = sorted((-member.depth_mm, -member.width_mm))
        figures = (*section, -member.length_mm, -1000 * abs(float(member.axis[2])), *places[index])
        return *map(steady, figures), member.name, member.key

    return [members[index] for index in sorted(range(len(members)), key=key)]
