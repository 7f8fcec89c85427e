"""What is written on the timber: its part number, and TOP."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from bimjoint.fab.blank import Side
from bimjoint.fab.part import Part
from bimjoint.geometry.solids import box_solid
from bimjoint.geometry.space import Array

_HEIGHT_MM, _STEP_MM = 20.0, 50.0
_LEVEL = 0.3  # a face whose normal rises less than this is no top


@dataclass(frozen=True, eq=False)
class TimberLabel:
    text: str
    side: Side
    centre: tuple[float, float]
    """Along the side's u and v."""
    height_mm: float

    @property
    def box(self) -> Array:
        """The lowest and highest corner of the skin that it is written on, in part coordinates."""
        (u, v), half = self.centre, self.height_mm / 2
        reach = len(self.text) * half
        corners = np.array([[u - reach, v - half, -0.1], [u + reach, v + half, -1.0]])
        return np.sort(self.side.frame.to_project(corners), axis=0)


def top_of(part: Part) -> Side | None:
    """The side or end that is up, unless the part's members lie different ways up."""
    sides, tops = part.blank.sides, set()
    for placement in part.placements:
        rises = {side: float(side.normal @ placement.frame.axes[:, 2]) for side in sides}
        top = max(sides[4:] if placement.member.upright else sides[:4], key=rises.__getitem__)
        tops.add(top if rises[top] > _LEVEL else None)
    return tops.pop() if len(tops) == 1 else None


def labels_of(part: Part) -> list[TimberLabel]:
    """Each on a stretch of the blank's face that no cut takes. One that finds none, as on a log, is left out."""
    top, sides = top_of(part), [part.blank.sides[index] for index in (2, 3, 1, 0)]
    taken = [
        np.array([each.points.min(axis=0) - 5, each.points.max(axis=0) + 5]) for each in part.operations if each.hole
    ]
    length = part.blank.length_mm
    # From the middle outwards, since the ends may vanish into their joints.
    steps = np.arange(0, length / 2, _STEP_MM).tolist()
    places = [round(length / 2, -1) + way * step for step in steps for way in (-1, 1)][1:]
    wanted = [_trials(part.id, sides, places, None)]
    if top and top.number > 4:
        upper = 0.8 if top.number == 6 else 0.2
        near = sorted((u for u in places if abs(u / length - upper) < 0.2), key=lambda u: abs(u / length - upper))
        wanted.insert(0, _trials("TOP", sides, near, None))
    elif top:
        beside = [side for side in sides if abs(side.normal @ top.normal) < 0.5]
        wanted.insert(0, _trials("TOP", [top, *beside], places, top))
    labels = []
    for trials in wanted:
        if label := next((label for label in trials if _has_room(label.box, part, taken)), None):
            labels.append(label)
            taken.append(label.box + np.array([[-10.0], [10.0]]))
    return labels


def _trials(text: str, sides: list[Side], places: list[float], top: Side | None) -> Iterator[TimberLabel]:
    """In the middle of each side in turn. On a side next to `top`, in the upper half."""
    for side in sides:
        breadth = float(side.extent[1])
        rise = float(side.frame.axes[1] @ top.normal) if top else 0.0
        height = min(_HEIGHT_MM, breadth / (3 if rise else 1.5))
        yield from (TimberLabel(text, side, (u, breadth / 2 + rise * breadth / 4), height) for u in places)


def _has_room(box: Array, part: Part, taken: list[Array]) -> bool:
    if any((box[0] < high).all() and (box[1] > low).all() for low, high in taken):
        return False
    return (box_solid(*box) - part.body).volume() < 1.0
