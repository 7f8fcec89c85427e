"""The cuts that lie beside a joint along a member, and the hollows that lie behind a contact."""

from itertools import pairwise
from typing import NamedTuple

from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.measure.section import Section, Up
from bimjoint.measure.wood import WHOLE, Wood


class Hollow(NamedTuple):
    cover_mm: float
    """The wood between it and the contact."""
    width_mm: float
    """Across the grain, within the contact."""
    walls: int
    """How many of its two sides are wood."""
    share: float
    """Of the contact."""
    span_mm: float
    """Along the grain, just behind the cover."""


def reduced_sections(wood: Wood, edge: float, way: float, reach_mm: float) -> list[tuple[float, Section]]:
    """The sections that cuts reduce, up (1) or down (-1) the member from a station, by their clear distance.

    Of a cut that changes along the member, only the least section is given, and the one at half the reach.
    """
    start, stop = sorted((edge + way * FLUSH_MM, edge + way * reach_mm))
    start, stop = max(start, wood.ends[0]), min(stop, wood.ends[1])
    if wood.plain or stop <= start:
        return []
    first, last = wood.unchanged((start + stop) / 2)
    if first <= start and stop <= last and wood.section(start).area_mm2 >= WHOLE * wood.fullest.area_mm2:
        return []
    halfway = edge + way * reach_mm / 2
    stations = sorted([*wood.stations(start, stop), *([halfway] if start < halfway < stop else [])], reverse=way < 0)
    sections = [wood.section(x) for x in stations]
    areas = [section.area_mm2 for section in sections]
    found: dict[Section, float] = {}
    for index, (x, section) in enumerate(zip(stations, sections, strict=True)):
        if areas[index] < WHOLE * wood.fullest.area_mm2:
            least = areas[index] <= min(areas[max(index - 1, 0) : index + 2])
            if least or x == halfway or wood.unchanged(x) != (x, x):
                found.setdefault(section, abs(x - edge))
    return [(clear if clear > 2 * FLUSH_MM else 0.0, section) for section, clear in found.items()]


def cuts_beside(wood: Wood, start: float, stop: float, reach_mm: float) -> list[tuple[float, Section]]:
    """On both sides of a stretch. The shaping of the member's ends is left to the joints there."""
    found = [
        (edge + way * max(clear, FLUSH_MM), clear, section)
        for edge, way in ((start, -1.0), (stop, 1.0))
        for clear, section in reduced_sections(wood, edge, way, reach_mm)
    ]
    return [(clear, section) for x, clear, section in found if wood.shoulders[0] < x < wood.shoulders[1]]


def hollows(wood: Wood, start: float, stop: float, up: Up, level: float, left: float, right: float) -> list[Hollow]:
    """Below a contact that lies at a level of the section `turned(up)`, between these stations and sides."""
    stock, unbroken = wood.fullest.turned(up), wood.throughout(start, stop).turned(up)
    found = []
    for piece in map(Section, (stock.shape - unbroken.shape).decompose()):
        # A cut that opens into the contact has taken from its area, and one across the far face is a notch.
        behind = piece.within(left=left, right=right, top=level - FLUSH_MM)
        walls = (piece.bounds.left > stock.bounds.left + FLUSH_MM) + (
            piece.bounds.right < stock.bounds.right - FLUSH_MM
        )
        for void in map(Section, behind.shape.decompose()):
            low, bottom, high, top = void.bounds
            notch = not walls and bottom < stock.bounds.bottom + FLUSH_MM
            if notch or top > level - 2 * FLUSH_MM or min(void.width_mm, void.depth_mm) < 2 * FLUSH_MM:
                continue
            length = sum(
                last - first
                for first, last in pairwise(wood.stations(start, stop))
                if (void.shape - wood.section((first + last) / 2).turned(up).shape).area() > 1
            )
            plane = wood.plane(top - FLUSH_MM, up).within(left=low, right=high)
            gaps = [(one.top, other.bottom) for one, other in pairwise(plane.layers)]
            span = max((last - first for first, last in gaps if first < stop and last > start), default=0.0)
            share = min(1.0, length / (stop - start) / WHOLE) * min(1.0, (high - low) / (right - left))
            found.append(Hollow(level - top, high - low, walls, share, max(span, 0.0)))
    return found
