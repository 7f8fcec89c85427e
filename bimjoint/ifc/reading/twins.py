"""Things that are in a model twice, at the same place. Which one is kept depends on their content alone."""

from collections.abc import Callable, Sequence
from itertools import product

import numpy as np

from bimjoint.calc.packs import RulePack
from bimjoint.geometry.solids import moved, to_mesh, to_solid
from bimjoint.geometry.space import Array, box_mesh
from bimjoint.ifc.file.source import IfcModel
from bimjoint.model.building import Building, Element, Member, Skipped

TWIN_MM = 2.0
HARDWARE_TWIN_MM = 0.5

# 26 directions, turned so that none follows a building's axes.
_STAR = np.array([step for step in product((-1.0, 0.0, 1.0), repeat=3) if any(step)])
_TURN = np.array([[2, 3, 6], [3, -6, 2], [6, 2, -3]]) / 7
_DIRECTIONS = _STAR / np.linalg.norm(_STAR, axis=1)[:, None] @ _TURN


class Copies:
    """Takes copies out of a building, and lists them as skipped."""

    def __init__(self, building: Building) -> None:
        self._building = building
        self._names: list[str] = []

    def leave_out_members(self, model: IfcModel, pack: RulePack) -> None:
        members = self._building.members = _merge_members(self._building.members, pack)
        stands_for = {twin: member for member in members for twin in member.twins}
        if not stands_for:
            return
        keys = {twin.key: member.key for twin, member in stands_for.items()}
        for member in members:
            stated = (pair for one in (member, *member.twins) for pair in one.connectors.items())
            member.connectors = {keys.get(key, key): name for key, name in stated}
        for key, bars in list(model.bars.items()):
            for twin in filter(stands_for.__contains__, bars):
                self._list(twin, stands_for[twin])
                stands_for[twin].notes.append(f"It stands for its copy {twin.key} too.")
                model.offcuts.setdefault(key, []).append((twin.frame, twin.mesh))
            model.bars[key] = [bar for bar in bars if bar not in stands_for]
            if not model.bars[key]:
                del model.bars[key]

    def leave_out_elements(self) -> None:
        building = self._building
        building.hardware, hardware = _merge_elements(building.hardware, HARDWARE_TWIN_MM)
        building.structure, structure = _merge_elements(building.structure, TWIN_MM)
        listed = {skipped.guid for skipped in building.skipped}
        for twin, kept in hardware + structure:
            if twin.context or kept.context:
                continue  # two models of one building are expected to repeat each other
            if twin.guid in listed:
                self._names.append(twin.name or twin.guid)
            else:
                self._list(twin, kept)

    def _list(self, twin: Member | Element, kept: Member | Element) -> None:
        self._names.append(twin.name or twin.guid)
        reason = f"It is a copy of '{kept.name or kept.ifc_class}' ({kept.guid}), at the same place."
        self._building.skipped.append(Skipped(twin.guid, twin.name, twin.ifc_class, reason))

    def warnings(self) -> list[str]:
        if not self._names:
            return []
        return [
            f"{len(self._names)} element(s) or solid(s) are in the model twice, at the same place, such as "
            f"'{min(self._names)}'. Each counts once; the copies are listed as skipped."
        ]


def _merge_members(members: Sequence[Member], pack: RulePack) -> list[Member]:
    """The members, each once. The one that stands for others has them in `twins`, and the worst of what they say."""
    kept = list(members)
    # A cut and an uncut copy share only their blank; two round copies may share only their surface.
    for outline in (_blank_corners, _surface_points):
        dropped: set[Member] = set()
        for group in _coincident(list(map(outline, kept)), TWIN_MM):
            left = sorted((kept[index] for index in group), key=lambda member: _rank(member, pack))
            while left:
                first = left.pop(0)
                dropped.update(other for other in left if _absorb(first, other, outline))
                left = [other for other in left if other not in dropped]
        kept = [member for member in kept if member not in dropped]
    return kept


def _blank_corners(member: Member) -> Array:
    return member.frame.to_project(box_mesh(*member.blank).vertices)


def _surface_points(member: Member) -> Array:
    return member.frame.to_project(member.mesh.vertices)


def _rank(member: Member, pack: RulePack) -> tuple[object, ...]:
    """The one with the weakest stated grade comes first."""
    grade = (not member.grade_without_values, member.grade_assumed, pack.grade(member.grade).f_m_MPa, member.grade)
    return (*grade, member.ifc_class == "IfcBuildingElementProxy", len(member.name), member.name, member.key)


def _absorb(kept: Member, other: Member, outline: Callable[[Member], Array]) -> bool:
    """Give `kept` the cuts and declarations of `other`, unless they only share their outline."""
    own, theirs = to_solid(kept.mesh), moved(to_solid(other.mesh), other.frame, kept.frame)
    shared = own ^ theirs
    if shared.volume() < 0.75 * min(own.volume(), theirs.volume()):
        return False
    shift_mm = float(abs(_reach(outline(kept)) - _reach(outline(other))).max())
    if own.volume() - shared.volume() > 100 + shift_mm * own.surface_area():
        kept.mesh = to_mesh(shared)
    for name, values in other.declared.items():
        kept.declared[name] = values | kept.declared.get(name, {})
    if kept.load_bearing is None or other.load_bearing:
        kept.load_bearing = other.load_bearing
    kept.part_of = kept.part_of and other.part_of
    kept.predefined_type = kept.predefined_type or other.predefined_type
    kept.twins += [other, *other.twins]
    return True


def _merge_elements(
    elements: Sequence[Element], tolerance_mm: float
) -> tuple[list[Element], list[tuple[Element, Element]]]:
    """The elements, each once; and those left out, each with the one that stands for it."""
    pairs = []
    for group in _coincident([element.mesh.vertices for element in elements], tolerance_mm):
        kept, *others = sorted((elements[index] for index in group), key=_element_rank)
        for other in others:
            small, large = sorted((kept.mesh, other.mesh), key=lambda mesh: abs(mesh.volume_mm3))
            if abs(small.volume_mm3) >= 0.5 * abs(large.volume_mm3):
                # The smaller has the openings.
                kept.mesh = small
                _fill_in(kept, other)
                pairs.append((other, kept))
    dropped = {other for other, _ in pairs}
    return [element for element in elements if element not in dropped], pairs


def _element_rank(element: Element) -> tuple[object, ...]:
    vague = (element.ifc_class == "IfcBuildingElementProxy", element.substance == "unknown", bool(element.context))
    return (*vague, -(element.density_kg_m3 or 0), element.substance, element.ifc_class, element.name, element.guid)


def _fill_in(kept: Element, other: Element) -> None:
    # Where they disagree, it holds nothing up.
    if kept.load_bearing is None or other.load_bearing is False:
        kept.load_bearing = other.load_bearing
    if kept.external is None or other.external:
        kept.external = other.external
    kept.predefined_type = kept.predefined_type or other.predefined_type


def _reach(points: Array) -> Array:
    return (points @ _DIRECTIONS.T).max(axis=0)


def _coincident(clouds: Sequence[Array], tolerance_mm: float) -> list[list[int]]:
    """The groups of point clouds that reach equally far in every direction."""
    reaches = np.array([_reach(points) for points in clouds]).reshape(-1, len(_DIRECTIONS))
    order = np.argsort(reaches[:, 0])
    reaches = reaches[order]
    stops = np.searchsorted(reaches[:, 0], reaches[:, 0] + tolerance_mm, side="right")
    groups, free = [], np.ones(len(order), dtype=bool)
    for at in np.flatnonzero(stops > np.arange(len(order)) + 1).tolist():
        window = np.arange(at, stops[at])
        same = window[free[window] & (abs(reaches[window] - reaches[at]).max(axis=1) <= tolerance_mm)]
        if free[at] and len(same) > 1:
            free[same] = False
            groups.append(order[same].tolist())
    return groups
