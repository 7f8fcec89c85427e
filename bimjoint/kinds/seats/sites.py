"""The housings and tenons that a rule allows for one end."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property
from itertools import product
from typing import Any, Literal

import numpy as np

from bimjoint.measure.approach import Approach
from bimjoint.measure.body import FLUSH_MM, Section
from bimjoint.detect.seats import seat_fields, seated_joint
from bimjoint.model.geometry import HousingGeometry, TenonGeometry
from bimjoint.model.joint import Joint
from bimjoint.project.joints import SeatRule, TenonRule

_LEAST_LIP_MM = 20.0  # a thinner lip over a pocket would break off, so the pocket is opened to the top
_LEAST_SIZE_MM = 20.0


@dataclass(frozen=True)
class Cut:
    """A box in the face's frame."""

    depth: float
    left: float
    right: float
    seat: float
    roof: float


@dataclass(frozen=True, eq=False)
class Site:
    """An uncut end at its host, and the rule for it."""

    way: Approach
    stock: Section
    rule: SeatRule

    @property
    def kind(self) -> Literal["housing", "tenon"]:
        return "tenon" if isinstance(self.rule, TenonRule) else "housing"

    def joints(self, room_mm: float = np.inf) -> Iterator[Joint]:
        """Each size that the rule allows, the default first. None goes further than `room_mm` into the host."""
        rule, seen = self.rule, set()
        widths = rule.width_ratios if isinstance(rule, TenonRule) else [1.0]
        for width, below, ratio in product(widths, rule.wood_below_ratios, rule.depth_ratios):
            depth = min(max(round(ratio * self.way.host_width_mm), rule.min_depth_mm), rule.max_depth_mm, room_mm)
            fits = rule.min_depth_mm <= depth <= self.way.host_width_mm - rule.min_depth_mm
            cut = self._cut(depth, below, width) if fits else None
            if cut and cut not in seen:
                seen.add(cut)
                yield self._joint(cut)

    @cached_property
    def _bounds(self) -> tuple[float, float, float, float]:
        """The stock's left, bottom, right and top in the approach's section axes."""
        way, stock = self.way, self.stock
        turn = way.axes[1:] @ way.face.axes @ way.supported.member.frame.axes[1:].T
        corners = np.array([[stock.left, stock.bottom], [stock.right, stock.top]]) @ turn.T
        (left, bottom), (right, top) = corners.min(axis=0).tolist(), corners.max(axis=0).tolist()
        return left, bottom, right, top

    @cached_property
    def _host_span(self) -> tuple[float, float]:
        return self.way.host_span(0.0)

    def _heights(self, depth: float, level: float) -> list[float]:
        """The heights of one face of the stock at the corners of a cut."""
        left, _, right, _ = self._bounds
        return [self.way.point(x, across, level)[2] for x in (0.0, depth) for across in (left, right)]

    def _cut(self, depth: float, below: float, width_ratio: float) -> Cut | None:
        way, rule = self.way, self.rule
        left, bottom, right, top = self._bounds
        underside, host_top = self._host_span
        sides = [way.point(0.0, across, up)[1] for across in (left, right) for up in (bottom, top)]
        low, high = max(min(sides), way.host_low[1]), min(max(sides), way.host_high[1])
        least_below = _LEAST_LIP_MM * 2 if way.into_post else below * (host_top - underside)
        seat = max(*self._heights(depth, bottom), underside + least_below)
        if isinstance(rule, TenonRule):
            middle, half = (low + high) / 2, round(width_ratio * (high - low)) / 2
            low, high = middle - half, middle + half
            shoulder = round(rule.top_notch_ratio * (top - bottom))
            roof = min(*self._heights(depth, top - shoulder), host_top - _LEAST_LIP_MM)
        else:
            roof = max(self._heights(depth, top))
            roof = host_top if roof > host_top - _LEAST_LIP_MM else roof
        cut = Cut(depth, low, high, seat, roof)
        if min(self._seat_width(cut), roof - seat) < _LEAST_SIZE_MM or self._notch(cut) > rule.max_notch_ratio * (
            top - bottom
        ):
            return None
        return cut if self._is_on_wood(cut) else None

    def _is_on_wood(self, cut: Cut) -> bool:
        """A bevelled or already cut host may have nothing under a corner of the seat, or behind it."""
        host = self.way.host
        if host.plain:
            return True
        probes = [(x, y, cut.seat - 1) for x in (1.0, cut.depth + 1) for y in (cut.left + 1, cut.right - 1)]
        return all(host.solid.winding_number(host.member.frame.to_local(self.way.face.to_project(np.array(probes)))))

    def _notch(self, cut: Cut) -> float:
        """Square to the supported member, at the host's face."""
        left, bottom, right, _ = self._bounds
        notch = (cut.seat - self.way.point(0.0, (left + right) / 2, bottom)[2]) / self._rise
        return notch if notch > FLUSH_MM else 0.0

    @cached_property
    def _rise(self) -> float:
        """Height on the host's face for each millimetre of the supported member's depth."""
        return self.way.point(0.0, 0.0, 1.0)[2]

    def _seat_width(self, cut: Cut) -> float:
        """The mean width on which the end bears; a skewed member drifts out of its square pocket."""
        left, bottom, right, _ = self._bounds
        widths = [
            min(self.way.point(x, right, bottom)[1], cut.right) - max(self.way.point(x, left, bottom)[1], cut.left)
            for x in (cut.depth * (step + 0.5) / 4 for step in range(4))
        ]
        return sum(max(width, 0.0) for width in widths) / len(widths)

    def _joint(self, cut: Cut) -> Joint:
        way = self.way
        left, bottom, right, top = self._bounds
        notch = self._notch(cut)
        neck = min(right - left, (cut.right - cut.left) / way.point(0.0, 1.0, 0.0)[1])
        shared: dict[str, Any] = seat_fields(way, cut.left, cut.right, cut.seat, cut.roof, self._host_span) | {
            "bearing_length_mm": cut.depth,
            "bearing_width_mm": self._seat_width(cut),
            "notch_distance_mm": cut.depth / 2 / way.axes[0, 0] if notch else 0.0,
        }
        geometry: HousingGeometry | TenonGeometry
        if self.kind == "housing":
            geometry = HousingGeometry(
                **shared,
                housing_height_mm=cut.roof - cut.seat,
                housing_width_mm=cut.right - cut.left,
                housing_depth_mm=cut.depth,
                supported_notch_mm=notch,
                supported_width_mm=right - left,
                supported_depth_mm=top - bottom,
                supported_neck_mm=neck,
            )
        else:
            height = (cut.roof - cut.seat) / self._rise
            geometry = TenonGeometry(
                **shared,
                beam_width_mm=right - left,
                beam_depth_mm=top - bottom,
                notch_top_mm=top - bottom - notch - height,
                notch_bottom_mm=notch,
                notch_length_mm=0.0,
                tenon_length_mm=cut.depth,
                tenon_width_mm=neck,
                tenon_height_mm=height,
                mortise_depth_mm=cut.depth,
                mortise_width_mm=cut.right - cut.left,
                mortise_height_mm=cut.roof - cut.seat,
                shape="plain" if notch else "soffit",
            )
        return seated_joint(way, "proposed", geometry, (cut.left + cut.right) / 2, cut.seat, cut.depth / 2)
