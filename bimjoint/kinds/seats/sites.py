"""The housings and tenons that a rule allows for one end."""

from abc import ABC, abstractmethod
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product
from typing import Any

import numpy as np

from bimjoint.geometry.tolerances import FLUSH_MM, INSIDE_MM, NOISE_MM, steady
from bimjoint.kinds.seats.geometry import SeatGeometry, seat_of
from bimjoint.kinds.seats.measuring import MAX_TILT_DEG, seat_fields, seated_joint
from bimjoint.measure.approach import Approach
from bimjoint.measure.body import MemberSection
from bimjoint.measure.stock import is_shaped, stock_at
from bimjoint.model.joint import Joint
from bimjoint.project.joints import ChosenCut, SeatRule
from bimjoint.reasons import Cause, Reason

_CUT_IT = "Cut the joint in the model, or declare its connector in [[connectors]]."
OFF_THE_EDGE = Cause("proposal_off_edge", "No joint is proposed: less than half of the end faces this member.", _CUT_IT)
TOO_OBLIQUE = Cause(
    "proposal_too_oblique",
    "No joint is proposed: the end is too skewed or too steep for the rule.",
    "Raise max_skew_deg or max_slope_deg in [proposals.housing] or [proposals.tenon], or cut the joint in the model.",
)
TILTED_HOST = Cause("proposal_tilted_host", "No joint is proposed: a seat in this host would be tilted.", _CUT_IT)
SHAPED_END = Cause(
    "proposal_shaped_end",
    "No joint is proposed: the end is already shaped or is not rectangular, and the host has no cut that fits it.",
    "Cut the host to fit the end in the model.",
)
CUT_HOST = Cause(
    "proposal_cut_host",
    "No joint is proposed: the host is already cut here, or its section is not a solid rectangle.",
    _CUT_IT,
)

LEAST_LIP_MM = 20.0  # a thinner lip over a pocket would break off, so the pocket is opened to the top
_LEAST_SIZE_MM = 20.0


@dataclass(frozen=True)
class SeatCut:
    """A box in the face's frame."""

    depth: float
    left: float
    right: float
    seat: float
    roof: float


@dataclass(frozen=True, eq=False)
class SeatSite(ABC):
    """An uncut end at its host, and the rule for it."""

    kind: str
    way: Approach
    rule: SeatRule

    @property
    def width_ratios(self) -> list[float]:
        return [1.0]

    @abstractmethod
    def outline(self, depth: float, left: float, right: float, width_ratio: float) -> tuple[float, float, float]:
        """The left, right and roof of a cut this deep, for an end that meets the face between `left` and `right`."""

    @abstractmethod
    def geometry(self, cut: SeatCut, notch_mm: float, neck_mm: float, shared: dict[str, Any]) -> SeatGeometry: ...

    @cached_property
    def stock(self) -> MemberSection:
        return stock_at(self.way.supported, self.way.end, self.way.face)

    def refusal(self) -> Reason | None:
        """Why no size is worth trying."""
        way, rule = self.way, self.rule
        if not way.faces_host:
            return OFF_THE_EDGE()
        for angle, found, most in (
            ("skew", way.skew_deg, rule.max_skew_deg),
            ("slope", way.slope_deg, rule.max_slope_deg),
        ):
            if found > most + 0.01:
                beyond = f"a {angle} of {found:.0f}° is beyond the {most:g}° allowed for a {self.kind}"
                return TOO_OBLIQUE(f"No joint is proposed: {beyond}.")
        if way.tilt_deg > MAX_TILT_DEG:
            return TILTED_HOST(f"No joint is proposed: a seat in this host would be tilted by {way.tilt_deg:.0f}°.")
        if self.stock.fill < 0.95 or is_shaped(way.supported, way.end, self.stock):
            return SHAPED_END()
        return None if _host_is_whole(way) else CUT_HOST()

    def in_place_of(self, joint: Joint, candidate: Joint) -> Joint:
        old = seat_of(joint)
        new = replace(
            seat_of(candidate),
            sides=old.sides,
            opposite_depth_mm=old.opposite_depth_mm,
            clear_spacing_mm=old.clear_spacing_mm,
        )
        return replace(joint, geometry=new, frame=candidate.frame, point_mm=candidate.point_mm)

    def lengthening_mm(self, joint: Joint) -> float:
        assert joint.frame is not None
        way, (depth, width, height) = self.way, seat_of(joint).pocket
        left, bottom, right, top = self.bounds
        _, y, z = way.face.to_local(joint.frame.origin).tolist()
        corners = np.array([way.point(depth, across, up) for across in (left, right) for up in (bottom, top)])
        kept = np.clip(corners, (depth, y - width / 2, z), (depth, y + width / 2, z + height))
        return float((kept @ way.axes[0]).max() - way.tip_mm / way.axes[0, 0])

    def facing(self, partner: Joint, trial: Joint) -> Joint:
        return replace(partner, geometry=replace(seat_of(partner), opposite_depth_mm=seat_of(trial).pocket.depth_mm))

    def joints(self, room_mm: float = np.inf) -> Iterator[Joint]:
        rule, seen = self.rule, set()
        for width, below, ratio in product(self.width_ratios, rule.wood_below_ratios, rule.depth_ratios):
            depth = min(max(steady(ratio * self.way.host_width_mm), rule.min_depth_mm), rule.max_depth_mm, room_mm)
            fits = rule.min_depth_mm <= depth <= self.way.host_width_mm - rule.min_depth_mm + NOISE_MM
            cut = self._cut(depth, below, width) if fits else None
            if cut and cut not in seen:
                seen.add(cut)
                yield self._joint(cut)

    def cut_as(self, joint: Joint, sizes: ChosenCut) -> Joint | str:
        assert joint.frame is not None
        way, (left, bottom, right, _), pocket = self.way, self.bounds, seat_of(joint).pocket
        depth = sizes.depth_mm or pocket.depth_mm
        _, middle, seat = way.face.to_local(joint.frame.origin).tolist()
        if sizes.notch_bottom_mm is not None:
            seat = way.point(0.0, (left + right) / 2, bottom)[2] + sizes.notch_bottom_mm * self.rise
        sides = middle - pocket.width_mm / 2, middle + pocket.width_mm / 2
        roof = self.outline(depth, *sides, 1.0)[2]
        cut = self.narrowed(SeatCut(depth, *sides, max(seat, *self.heights(depth, bottom)), roof), sizes)
        if isinstance(cut, str):
            return cut
        if depth > way.host_width_mm - LEAST_LIP_MM + NOISE_MM:
            return f"less than {LEAST_LIP_MM:g} mm of the host would be left behind the cut"
        if cut.seat < self.host_span[0] + LEAST_LIP_MM - NOISE_MM:
            return f"less than {LEAST_LIP_MM:g} mm of wood would be left below the seat"
        if min(self._seat_width(cut), cut.roof - cut.seat) < _LEAST_SIZE_MM - NOISE_MM:
            return f"the end would be less than {_LEAST_SIZE_MM:g} mm wide or high"
        return self._joint(cut) if self._is_on_wood(cut) else "the host has no wood under a corner of the seat"

    def narrowed(self, cut: SeatCut, sizes: ChosenCut) -> SeatCut | str:
        """With the chosen width and top notch."""
        whole = sizes.width_mm is None and not sizes.notch_top_mm
        return cut if whole else f"a {self.kind} takes the whole end, and has no width_mm or notch_top_mm"

    @cached_property
    def bounds(self) -> tuple[float, float, float, float]:
        """The stock's left, bottom, right and top in the approach's section axes."""
        way, stock = self.way, self.stock
        turn = way.axes[1:] @ way.face.axes @ way.supported.member.frame.axes[1:].T
        corners = np.array([[stock.left, stock.bottom], [stock.right, stock.top]]) @ turn.T
        (left, bottom), (right, top) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        return left, bottom, right, top

    @cached_property
    def host_span(self) -> tuple[float, float]:
        return self.way.host_span(0.0)

    def heights(self, depth: float, level: float) -> list[float]:
        """The heights of one face of the stock at the corners of a cut."""
        left, _, right, _ = self.bounds
        return [self.way.point(x, across, level)[2] for x in (0.0, depth) for across in (left, right)]

    def _cut(self, depth: float, below: float, width_ratio: float) -> SeatCut | None:
        way, rule = self.way, self.rule
        left, bottom, right, top = self.bounds
        underside, host_top = self.host_span
        sides = [way.point(0.0, across, up)[1] for across in (left, right) for up in (bottom, top)]
        low, high = max(min(sides), way.host_low[1]), min(max(sides), way.host_high[1])
        least_below = LEAST_LIP_MM * 2 if way.into_post else below * (host_top - underside)
        seat = max(*self.heights(depth, bottom), underside + least_below)
        low, high, roof = self.outline(depth, low, high, width_ratio)
        cut = SeatCut(depth, low, high, seat, roof)
        too_small = min(self._seat_width(cut), roof - seat) < _LEAST_SIZE_MM - NOISE_MM
        if too_small or self._notch(cut) > rule.max_notch_ratio * (top - bottom) + NOISE_MM:
            return None
        return cut if self._is_on_wood(cut) else None

    def _is_on_wood(self, cut: SeatCut) -> bool:
        """A bevelled or already cut host may have nothing under a corner of the seat, or behind it."""
        host = self.way.host
        if host.plain:
            return True
        probes = [(x, y, cut.seat - 1) for x in (1.0, cut.depth + 1) for y in (cut.left + 1, cut.right - 1)]
        return all(host.solid.winding_number(host.member.frame.to_local(self.way.face.to_project(np.array(probes)))))

    def _notch(self, cut: SeatCut) -> float:
        """Square to the supported member, at the host's face."""
        left, bottom, right, _ = self.bounds
        notch = (cut.seat - self.way.point(0.0, (left + right) / 2, bottom)[2]) / self.rise
        return notch if notch > FLUSH_MM else 0.0

    @cached_property
    def rise(self) -> float:
        """Height on the host's face for each millimetre of the supported member's depth."""
        return self.way.point(0.0, 0.0, 1.0)[2]

    def _seat_width(self, cut: SeatCut) -> float:
        """The mean width on which the end bears; a skewed member drifts out of its square pocket."""
        left, bottom, right, _ = self.bounds
        widths = [
            min(self.way.point(x, right, bottom)[1], cut.right) - max(self.way.point(x, left, bottom)[1], cut.left)
            for x in (cut.depth * (step + 0.5) / 4 for step in range(4))
        ]
        return sum(max(width, 0.0) for width in widths) / len(widths)

    def _joint(self, cut: SeatCut) -> Joint:
        way = self.way
        left, _, right, _ = self.bounds
        notch = self._notch(cut)
        neck = min(right - left, (cut.right - cut.left) / way.point(0.0, 1.0, 0.0)[1])
        shared: dict[str, Any] = seat_fields(way, cut.left, cut.right, cut.seat, cut.roof, self.host_span) | {
            "bearing_length_mm": cut.depth,
            "bearing_width_mm": self._seat_width(cut),
            "notch_distance_mm": cut.depth / 2 / way.axes[0, 0] if notch else 0.0,
        }
        geometry = self.geometry(cut, notch, neck, shared)
        return seated_joint(self.kind, way, "proposed", geometry, (cut.left + cut.right) / 2, cut.seat, cut.depth / 2)


def _host_is_whole(way: Approach) -> bool:
    host = way.host
    if host.plain:
        return True
    along = float(host.member.frame.to_local(way.face.origin)[0])
    # On both sides, since the end's centre line may lie in the very wall of a cut.
    return all(
        section.fill > 0.95
        and min(abs(size - way.host_width_mm) for size in (section.width, section.height)) < 5 - NOISE_MM
        for section in (host.section_at(along - INSIDE_MM), host.section_at(along + INSIDE_MM))
    )
