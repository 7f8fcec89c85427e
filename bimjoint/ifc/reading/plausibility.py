"""Signs that an export went wrong: sizes that no building has, and bodies that are not what the model says."""

from collections.abc import Sequence
from statistics import median
from typing import Any

import numpy as np

from bimjoint.errors import InputError
from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.geometry.bodies import Bodies
from bimjoint.ifc.geometry.faults import MALFORMED, Unreadable
from bimjoint.model.building import Building, Member

# The median length and thickness of a building's timber lie between these.
_LENGTHS_MM = (30.0, 60_000.0)
_THICKEST_MM = 700.0
# An axis runs on to the centres of the neighbours, so a short member is much shorter than its axis.
_SHORTFALL_MM, _SHORTFALL_SHARE = 600.0, 0.4
# Beyond this the statement is in another unit than the file says.
_MOST_TIMES = 100.0


def check_unit(building: Building, model: IfcModel, sizes_mm: Sequence[tuple[float, float, float]]) -> None:
    """`sizes_mm` are those of all that is said to be timber. They explain why there are no members, if so."""
    members = [(one.length_mm, one.width_mm, one.depth_mm) for one in building.members]
    if doubt := _unit_doubt(members or sizes_mm, model.units.mm):
        if members:
            raise InputError(f"{model.path.name} cannot be checked. {doubt}")
        building.warnings.insert(0, doubt)


def _unit_doubt(sizes_mm: Sequence[tuple[float, float, float]], unit_mm: float) -> str:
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


def check_lengths(building: Building, model: IfcModel, bodies: Bodies, relations: Relations) -> None:
    said = []
    for key, (member, *others) in model.bars.items():
        if not others and (stated := _stated_length_mm(model.file.by_id(key), member, bodies, relations)):
            lengths = f"is {member.length_mm:.0f} mm long, where the model says {stated:.0f} mm"
            member.notes.append(f"The body {lengths}.")
            said.append(f"'{member.label}' {lengths}")
    if said:
        building.warnings.append(
            f"{len(said)} member(s) are far shorter than their axis or length: {min(said)}. An end cut may face the "
            "wrong way; mend the export."
        )


def _stated_length_mm(element: Any, member: Member, bodies: Bodies, relations: Relations) -> float | None:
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
