"""The wood around a seat, measured on its host's body, as the calculators take it.

Proposals are resized many times, so they are taken off as boxes and never cut into the body.
"""

import math
from collections import defaultdict
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

from bimjoint.calc.formulas import fading
from bimjoint.calc.inputs import CutsBeside, RealSection, Rectangle, SeatWood
from bimjoint.calc.joints.host import SHEAR_LENGTH_RATIO
from bimjoint.geometry.tolerances import FLUSH_MM, INSIDE_MM
from bimjoint.kinds.seats.geometry import seat_of
from bimjoint.measure.beside import cuts_beside, reduced_sections
from bimjoint.measure.cuts import pocket_box
from bimjoint.measure.ends import whole_or
from bimjoint.measure.section import Section
from bimjoint.measure.wood import WHOLE, Wood
from bimjoint.model.joint import Joint

_SPREAD_MM = 60.0  # two seats this far apart each have their whole spread in bearing


class _Box(NamedTuple):
    """Into the host from its face; up from a beam's underside, or across a post; and stations along the host."""

    near: float
    far: float
    low: float
    high: float
    start: float
    stop: float


def seat_surroundings(joint: Joint, placed: Joint, wood: Wood, others: list[Joint], *, roofed: bool) -> dict[str, Any]:
    """Fields of `SeatInput`. `joint` may be a trial of other sizes in place of `placed`, which the body shows."""
    proposed = [other for other in others if other.origin == "proposed"]
    if wood.plain and not proposed:
        return {"other_cuts_mm": []}
    measured = placed if placed.origin == "modelled" else joint
    around = _Surroundings(measured, wood, proposed)
    geometry = seat_of(joint)
    assert joint.frame is not None and measured.frame is not None
    # A trial's host may have grown downwards.
    raised = float(measured.frame.to_local(joint.frame.origin)[2])
    shift = 0.0 if geometry.host_is_post else geometry.bearing_depth_mm - seat_of(measured).bearing_depth_mm - raised
    cuts = around.modelled_cuts() + around.proposed_cuts(geometry.opposite_depth_mm)
    return {
        "host_section": around.sloping_section(cuts)
        if joint.origin == "modelled" and geometry == placed.geometry
        else None,
        "other_cuts_mm": [(near, far, low + shift, high + shift) for near, far, low, high in cuts],
        "cuts_beside": [
            CutsBeside(clear_mm=clear, cuts_mm=[(near, far, low + shift, high + shift) for near, far, low, high in one])
            for clear, one in around.beside()
        ],
        "at_seat": around.beyond(-1.0, cuts),
        "at_roof": around.beyond(1.0, cuts) if roofed else None,
    }


class _Surroundings:
    def __init__(self, joint: Joint, wood: Wood, proposed: list[Joint]) -> None:
        assert joint.frame is not None
        self.wood, self.frame, self.geometry = wood, joint.frame, seat_of(joint)
        self.post, self.b, self.d = self.geometry.host_is_post, self.geometry.host_width_mm, self.geometry.host_depth_mm
        self.along, self.upwards = (2, 1) if self.post else (1, 2)
        self.station = wood.station(self.frame.origin)
        self.sense = 1.0 if self.frame.axes[self.along] @ wood.member.axis > 0 else -1.0
        self.into, self.up = wood.up(self.frame.axes[0]), wood.up(self.frame.axes[self.upwards])
        _, y, z = wood.member.frame.to_local(self.frame.origin).tolist()
        self.face, level = y * self.into[0] + z * self.into[1], y * self.up[0] + z * self.up[1]
        # As the bearing depth was measured: from the real underside.
        whole = self.post or wood.plain
        self.underside = -self.d / 2 if whole else wood.section(self.station).turned(self.up).bounds.bottom
        self.datum = level - self.underside
        self.own = self._box(joint)
        self.proposed = [self._box(other) for other in proposed]

    def _box(self, joint: Joint) -> _Box:
        low, high = pocket_box(joint, self.frame)
        start, stop = sorted(self.station + self.sense * corner[self.along] for corner in (low, high))
        return _Box(low[0], high[0], low[self.upwards] + self.datum, high[self.upwards] + self.datum, start, stop)

    def _seen(self, section: Section) -> Section:
        return section.seen(self.into, self.up, (self.face, self.underside))

    @cached_property
    def _unbroken(self) -> Section:
        return self._seen(self.wood.throughout(self.own.start + FLUSH_MM, self.own.stop - FLUSH_MM))

    def sloping_section(self, other_cuts: list[Rectangle]) -> RealSection | None:
        """Where the pocket takes less than the box around it."""
        own = self.own
        low = own.low if self.geometry.mouth_mm[0] else min(own.low, self.geometry.bearing_depth_mm)
        if self.post or self._unbroken.within(0.0, low, own.far, own.high).area_mm2 < 0.05 * own.far * (own.high - low):
            return None
        return RealSection(
            width_mm=self.b, depth_mm=self.d, cuts_mm=self._unbroken.missing_from(self.b, self.d) + other_cuts
        )

    def modelled_cuts(self) -> list[Rectangle]:
        if self.wood.plain:
            return []
        own, slack = self.own, FLUSH_MM
        return [
            (near, far, low, high)
            for near, far, low, high in self._unbroken.missing_from(self.b, self.d)
            if far > own.far + slack or low < own.low - slack or high > own.high + slack
        ]

    def proposed_cuts(self, opposite_depth_mm: float) -> list[Rectangle]:
        cuts = [self.own[:4]] if self.post else []  # the calculators put a post's cut in the middle of its face
        for box in self.proposed:
            if self._clear(box) < -FLUSH_MM:
                facing = box.far > self.b - FLUSH_MM and box.near > FLUSH_MM and not self.post
                cuts.append((min(box.near, self.b - opposite_depth_mm) if facing else box.near, *box[1:4]))
        return cuts

    def beside(self) -> list[tuple[float, list[Rectangle]]]:
        """The cuts of the sections nearby that lack wood which this one has, by their clear distance."""
        own, reach = self.own, max(self.b, self.d) if self.post else self.d
        found = [
            (clear, seen.missing_from(self.b, self.d))
            for clear, section in cuts_beside(self.wood, own.start, own.stop, reach)
            if (self._unbroken.shape - (seen := self._seen(section)).shape).area() > (1 - WHOLE) * self.b * self.d
        ]
        for box in self.proposed:
            within = box.far < own.far + FLUSH_MM and own.low - FLUSH_MM < box.low < box.high < own.high + FLUSH_MM
            if -FLUSH_MM <= (clear := self._clear(box)) < reach and not within:
                found.append((max(clear, 0.0), [box[:4]]))
        return found

    def _clear(self, box: _Box) -> float:
        return max(box.start - self.own.stop, self.own.start - box.stop)

    def _taken(self, way: float, reach: float, part: Rectangle) -> list[tuple[float, float, float]]:
        """What cuts on one side of the pocket take from a part of the section: their clear distance, their area,
        and the depth that they cut right through."""
        own, (near, far, low, high) = self.own, part
        found = []
        for box in self.proposed:
            if box.stop > own.stop + FLUSH_MM if way > 0 else box.start < own.start - FLUSH_MM:
                width, depth = _shared(box.near, box.far, near, far), _shared(box.low, box.high, low, high)
                found.append((max(self._clear(box), 0.0), width * depth, depth * (width > far - near - FLUSH_MM)))
        reduced = [
            (clear, section)
            for clear, section in reduced_sections(self.wood, own.stop if way > 0 else own.start, way, reach)
            if any(
                min(_shared(*cut[:2], near, far), _shared(*cut[2:], low, high)) > INSIDE_MM
                for cut in self._seen(section).missing_from(self.b, self.d)
            )
        ]
        if reduced:
            stock = self._seen(self.wood.fullest).within(near, low, far, high)
            for clear, section in reduced:
                left = self._seen(section).within(near, low, far, high)
                if (area := stock.area_mm2 - left.area_mm2) > 1:
                    found.append((clear, area, stock.depth_mm - sum(one.top - one.bottom for one in left.layers)))
        return [each for each in found if each[1] > (1 - WHOLE) * (far - near) * (high - low)]

    def _lost_beside(self, low: float, high: float, end_distance: float) -> tuple[float, float]:
        """The area and the depth. The force leaves the wood below the seat at 45°, half to each side."""
        reach, area, depth = high - low, 0.0, 0.0
        nearer = -1.0 if self.own.start + self.own.stop < sum(self.wood.ends) else 1.0
        for way in (-1.0, 1.0):
            # Past the crack plane's end, the end distance counts instead.
            limit = end_distance - 2 * FLUSH_MM if way == nearer else reach
            cuts = [each for each in self._taken(way, reach, (0.0, self.b, low, high)) if each[0] < limit]
            area += max([0.0, *(lost * fading(clear, reach) for clear, lost, _ in cuts)]) / 2
            depth += max([0.0, *(lost * fading(clear, reach) for clear, _, lost in cuts)]) / 2
        return area, depth

    def _face_spacing(self) -> float | None:
        spacing = self.geometry.clear_spacing_mm
        if spacing is None or spacing >= _SPREAD_MM:
            return None
        front = (0.0, self.own.far, 0.0, self.d)
        return min([_SPREAD_MM, *(clear for way in (-1.0, 1.0) for clear, *_ in self._taken(way, _SPREAD_MM, front))])

    def _leaf(self, low: float, high: float) -> tuple[float | None, float]:
        """Where a slot behind the pocket parts the wood below the seat, and how fully.

        What lies beyond it hangs by the depth that still joins it, and splitting goes with the root of that.
        """
        own = self.own

        def slot_at(x: float) -> tuple[float, float]:
            columns: dict[tuple[float, float], float] = defaultdict(float)
            for near, far, bottom, top in self._seen(self.wood.section(x)).missing_from(self.b, self.d):
                if near > FLUSH_MM and far > own.far + FLUSH_MM:
                    columns[near, far] += _shared(bottom, top, low, high)
            # A cut that is open to the far face has no wood beyond it.
            at_face = max((depth for (_, far), depth in columns.items() if far > self.b - FLUSH_MM), default=0.0)
            depth, near = max(((round(depth, 3), -near) for (near, _), depth in columns.items()), default=(0.0, 0.0))
            if depth < at_face + FLUSH_MM:
                return 0.0, 0.0
            return -near, 1.0 if depth > high - low - FLUSH_MM else 1 - math.sqrt(1 - depth / (high - low))

        middle, half = (own.start + own.stop) / 2, (own.stop - own.start) / 2
        leaf, deepest = slot_at(middle) if high > low else (0.0, 0.0)
        if not deepest:
            return None, 1.0
        ratio = 0.0
        for way in (-1, 1):
            # It counts as far as it runs on, up to d/2 past the pocket or the host's end.
            parted, reached = deepest, half
            for x in self.wood.stations(*sorted((middle, middle + way * (half + self.d / 2))))[::way]:
                ratio += parted * max(0.0, abs(x - middle) - reached) / self.d
                parted, reached = min(parted, slot_at(x)[1]), max(reached, abs(x - middle))
            ratio += parted * max(0.0, half + self.d / 2 - reached) / self.d
        return leaf, min(ratio, 1.0)

    def beyond(self, sense: float, cuts: list[Rectangle]) -> SeatWood:
        """Below the seat (-1), or above the roof (1)."""
        if self.post:
            return SeatWood(end_distance_mm=self._block_mm(sense))
        level = self.own.high if sense > 0 else self.geometry.bearing_depth_mm
        shelved = any(
            near < self.own.far and (low > level if sense > 0 else high < level) for near, _, low, high in cuts
        )
        low, high = (level, self.d) if sense > 0 else (0.0, level)
        slotted = any(near > 0 and far < self.b for near, far, _, _ in cuts)
        leaf, parted = self._leaf(low, high) if slotted else (None, 1.0)
        end_distance, crack_ratio = self._crack(level - sense * FLUSH_MM / 2, leaf if parted > WHOLE else None)
        area, depth = self._lost_beside(low, high, end_distance)
        return SeatWood(
            end_distance_mm=end_distance,
            crack_ratio=crack_ratio,
            undercut_ratio=self._undercut(low, high) if shelved else 1.0,
            lost_beside_mm=depth,
            lost_beside_mm2=area,
            leaf_mm=leaf,
            parted_ratio=parted,
            face_spacing_mm=self._face_spacing(),
        )

    def _crack(self, level: float, leaf: float | None) -> tuple[float, float]:
        """The distance to an end, and the share of wood within one depth, on the worse side of the pocket."""
        own, geometry = self.own, self.geometry
        near, far = own.far, self.b - geometry.opposite_depth_mm
        if far - near < min(geometry.bearing_length_mm, self.b / 2):
            near, far = 0.0, self.b
        if leaf is not None and leaf > near + 4 * FLUSH_MM:
            far = min(far, leaf)
        first, last = self.wood.ends
        plane = None
        sign = self.into[0] * self.up[1] - self.into[1] * self.up[0]
        left, right = sorted((sign * (self.face + near + FLUSH_MM), sign * (self.face + far - FLUSH_MM)))
        window = own.start - self.d, own.stop + self.d
        if not (self.wood.plain or self.wood.runs_through(*window, self.underside + level, self.up, left, right)):
            plane = self.wood.plane(self.underside + level, self.up).within(left=left, right=right)
            _, first, _, last = plane.bounds
            if not plane.area_mm2:
                return geometry.host_end_distance_mm, 1.0  # the section itself shows that nothing is left
        ratios = [1.0]
        for start, stop in ((max(first, own.start - self.d), own.start), (own.stop, min(last, own.stop + self.d))):
            if stop > start:
                lost = stop - start - plane.within(bottom=start, top=stop).area_mm2 / plane.width_mm if plane else 0.0
                for box in self.proposed:
                    if box.low < level < box.high:
                        share = _shared(box.near, box.far, near, far) / (far - near)
                        lost += share * _shared(box.start, box.stop, start, stop)
                ratios.append(max(0.0, 1 - lost / self.d))
        return max(0.0, min(own.start - first, last - own.stop)), whole_or(min(ratios))

    def _undercut(self, low: float, high: float) -> float:
        """The share of the pocket's length that has another cut below its level."""
        own = self.own
        length = sum(
            _shared(box.start, box.stop, own.start, own.stop)
            for box in self.proposed
            if box.low < high - FLUSH_MM and box.high > low + FLUSH_MM
        )
        for start, stop in [] if self.wood.plain else pairwise(self.wood.stations(own.start, own.stop)):
            beneath = self._seen(self.wood.section((start + stop) / 2)).within(bottom=low, top=high)
            length += (stop - start) * (beneath.area_mm2 < WHOLE * self.b * (high - low))
        return whole_or(length / (own.stop - own.start)) or 1.0

    def _block_mm(self, sense: float) -> float | None:
        """The length of end grain that can shear out: to each cut beyond the seat, over the share that it undercuts."""
        own, way = self.own, sense * self.sense
        # A seat that slopes or is housed goes down to the bearing depth.
        foot = 0.0 if self.sense > 0 else self.wood.member.length_mm
        seat = foot + self.sense * self.geometry.bearing_depth_mm
        edge = seat if sense < 0 else own.stop if way > 0 else own.start
        footprint = own.far * (own.high - own.low)
        undercuts = [
            (
                min(way * (box.start - edge), way * (box.stop - edge)),
                _shared(box.near, box.far, 0.0, own.far) * _shared(box.low, box.high, own.low, own.high) / footprint,
            )
            for box in self.proposed
        ]
        if not self.wood.plain:
            for x in self.wood.stations(*sorted((edge + way * FLUSH_MM, edge + way * SHEAR_LENGTH_RATIO * own.far))):
                if (section := self.wood.section(x)).area_mm2 < self.b * self.d - 1:
                    left = self._seen(section).within(0.0, own.low, own.far, own.high)
                    undercuts.append((abs(x - edge), 1 - whole_or(left.area_mm2 / footprint)))
        # A cut that opens into the pocket leaves no shelf: it takes part of the seat, and so of the contact.
        opening = max((share for distance, share in undercuts if -INSIDE_MM < distance < 2 * FLUSH_MM), default=0.0)
        lengths = [distance / (share - opening) for distance, share in undercuts if distance > 0 and share > opening]
        return min((length for length in lengths if length < SHEAR_LENGTH_RATIO * own.far), default=None)


def _shared(start: float, stop: float, other_start: float, other_stop: float) -> float:
    return max(0.0, min(stop, other_stop) - max(start, other_start))
