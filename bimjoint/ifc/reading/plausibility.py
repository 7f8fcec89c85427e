"""Signs that an export went wrong: sizes that no building has, and bodies that are not what the model says."""

from collections.abc import Sequence
from statistics import median
from typing import Any

import numpy as np

from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.geometry.bodies import Bodies
from bimjoint.ifc.geometry.faults import MALFORMED, Unreadable
from bimjoint.model.building import Member

# The median length and thickness of a building's timber lie between these.
_LENGTHS_MM = (30.0, 60_000.0)
_THICKEST_MM = 700.0
# An axis runs on to the centres of the neighbours, so a short member is much shorter than its axis.
_SHORTFALL_MM, _SHORTFALL_SHARE = 600.0, 0.4
# Beyond this the statement is in another unit than the file says.
_MOST_TIMES = 100.0


def unit_doubt(sizes_mm: Sequence[tuple[float, float, float]], unit_mm: float) -> str:
    """From the sizes of all that is said to be timber."""
    if not sizes_mm:
        return ""
    length, thickness = median(map(max, sizes_mm)), median(map(min, sizes_mm))
    is_massive = thickness > _THICKEST_MM and length > 10_000
    if _LENGTHS_MM[0] <= length <= _LENGTHS_MM[1] and not is_massive:
        return ""
    return (
        f"The timber is typically {length / 1000:,.4g} m long and {thickness / 1000:,.3g} m thick, so the model's "
        f"length unit, {unit_mm:g} mm, is probably wrong. Export it again in the unit that it was drawn in."
    )


def stated_length_mm(element: Any, member: Member, bodies: Bodies, relations: Relations) -> float | None:
    """The length that the element's quantities and its axis give, if the body falls far short of them all."""

    def is_far_longer(length_mm: float) -> bool:
        missing_mm = length_mm - member.length_mm
        return missing_mm > max(_SHORTFALL_MM, _SHORTFALL_SHARE * length_mm)

    stated = relations.lengths_mm(element.id())
    if not all(map(is_far_longer, stated)):
        return None
    try:
        stated += [float(np.linalg.norm(end - start)) for start, end in bodies.lines(element, ("axis",))[:1]]
    except (Unreadable, *MALFORMED):
        return None  # an axis that cannot be read states nothing
    stated = [length for length in stated if length < _MOST_TIMES * member.length_mm]
    return min(stated) if stated and all(map(is_far_longer, stated)) else None
