"""A member's end in a pocket."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Any, ClassVar, Literal, Self

from bimjoint.calc import HousingInput, check_housing
from bimjoint.geometry.tolerances import FLUSH_MM, NOISE_MM
from bimjoint.kinds.base import Calculator, Site
from bimjoint.kinds.seats.geometry import SeatGeometry, seat_of
from bimjoint.kinds.seats.kind import SEAT_FLAGS, SeatKind
from bimjoint.kinds.seats.measuring import SeatHeights
from bimjoint.kinds.seats.recutting import LEAST_SEAT_MM, steps
from bimjoint.kinds.seats.sites import LEAST_LIP_MM, SeatCut, SeatSite
from bimjoint.measure.approach import Approach
from bimjoint.measure.encounter import EndInCut
from bimjoint.model.geometry import PocketSize, Stored
from bimjoint.model.joint import Joint
from bimjoint.project.joints import HousingRule, ProposalSettings
from bimjoint.reasons import Reason
from bimjoint.units.round_sizes import RoundSizes

_FLAGS = """
    host_width_mm host_depth_mm bearing_depth_mm housing_width_mm housing_depth_mm housing_height_mm
    supported_width_mm supported_depth_mm supported_notch_mm supported_neck_mm notch_distance_mm
"""


@dataclass(frozen=True, kw_only=True)
class HousingGeometry(SeatGeometry):
    housing_height_mm: Annotated[float, Stored("HousingHeight", "mm")]
    housing_width_mm: Annotated[float, Stored("HousingWidth", "mm")]
    housing_depth_mm: Annotated[float, Stored("HousingDepth", "mm")]
    supported_notch_mm: Annotated[float, Stored("SupportedNotch", "mm")]
    supported_width_mm: Annotated[float, Stored("SupportedWidth", "mm")]
    supported_depth_mm: Annotated[float, Stored("SupportedDepth", "mm")]
    supported_neck_mm: Annotated[float, Stored("SupportedNeck", "mm")]
    """The end's least width where it enters the host; less than the member's in a dovetail."""
    shape: Annotated[Literal["square", "dovetail"], Stored("Shape")] = "square"

    @property
    def pocket(self) -> PocketSize:
        return PocketSize(self.housing_depth_mm, self.housing_width_mm, self.housing_height_mm)

    @property
    def end_mm(self) -> tuple[float, float, float]:
        return self.supported_width_mm, self.supported_depth_mm, self.supported_notch_mm

    @property
    def notch_length_mm(self) -> float:
        """How far before the contact the notch's corner lies."""
        at_seat = self.bearing_length_mm / 2 / max(math.cos(math.radians(self.skew_deg)), 0.1)
        return max(0.0, self.notch_distance_mm - at_seat)

    @property
    def neck_mm(self) -> tuple[float, float]:
        return self.supported_neck_mm, self.supported_depth_mm - self.supported_notch_mm

    def widened(self, factor: float, sizes: RoundSizes) -> tuple[Self, float]:
        width = self.supported_width_mm
        more = sizes.timber(width + self.supported_neck_mm * (factor - 1), width) - width
        wider = replace(
            self,
            supported_width_mm=self.supported_width_mm + more,
            supported_neck_mm=self.supported_neck_mm + more,
            housing_width_mm=self.housing_width_mm + more,
        )
        return wider, more

    def relieved(self, below_mm: float, above_mm: float) -> Self:
        height = self.housing_height_mm + below_mm + above_mm
        return replace(self, bearing_depth_mm=self.bearing_depth_mm - below_mm, housing_height_mm=height)

    def lengthened(self, factor: float, sizes: RoundSizes) -> Self | None:
        depth = sizes.cut(self.housing_depth_mm + self.bearing_length_mm * (factor - 1))
        return self._with_depth(depth) if depth <= self.host_width_mm / 3 else None

    def recuts(self, sizes: RoundSizes) -> list[Iterator[Self]]:
        depth, notch = self.housing_depth_mm, self.supported_notch_mm
        deepest_notch = min(self.supported_depth_mm / 2, notch + self.housing_height_mm / 2)
        level = abs(self.slope_deg) < 1
        return [
            map(self._with_notch_length, steps(self.notch_length_mm, 0.0, sizes)),
            map(self._with_depth, steps(depth, max(depth, self.host_width_mm / 3), sizes)),
            map(self._with_depth, steps(depth, min(depth, depth - self.bearing_length_mm + LEAST_SEAT_MM), sizes)),
            map(self._with_notch, steps(notch, max(0.0, notch - self.bearing_depth_mm / 2) if level else notch, sizes)),
            map(self._with_notch, steps(notch, max(notch, deepest_notch) if level else notch, sizes)),
        ]

    def resizers(self) -> dict[str, Callable[[float], Self]]:
        return super().resizers() | {"housing_depth_mm": self._with_depth, "supported_notch_mm": self._with_notch}

    def _with_notch_length(self, length_mm: float) -> Self:
        return replace(self, notch_distance_mm=self.notch_distance_mm + length_mm - self.notch_length_mm)

    def _with_depth(self, depth_mm: float) -> Self:
        more = depth_mm - self.housing_depth_mm
        return replace(
            self,
            housing_depth_mm=depth_mm,
            bearing_length_mm=self.bearing_length_mm + more,
            notch_distance_mm=max(0.0, self.notch_distance_mm + more / 2),
            opposite_depth_mm=self.opposite_depth_mm and self.opposite_depth_mm + max(more, 0.0),
        )

    def _with_notch(self, notch_mm: float) -> Self:
        rise = notch_mm - self.supported_notch_mm
        return replace(
            self,
            supported_notch_mm=notch_mm,
            bearing_depth_mm=self.bearing_depth_mm + rise,
            housing_height_mm=self.housing_height_mm - rise,
            notch_distance_mm=max(self.notch_distance_mm, self.bearing_length_mm / 2),
        )


class Housing(SeatKind):
    name = "housing"
    sketch = "housing"
    title = "Housing"
    geometry = HousingGeometry
    calculator = Calculator("housing", HousingInput, check_housing, tuple((_FLAGS + SEAT_FLAGS).split()))
    tenoned = False
    pocket_role = "housing"
    growth_words: ClassVar = {
        "housing_depth_mm": "a pocket {new} mm into the host (now {old:.0f})",
        "supported_notch_mm": "a notch {new} mm deep under the end (now {old:.0f})",
        "notch_length_mm": "a notch that ends {new} mm from the host (now {old:.0f})",
        "supported_width_mm": "a supported member {new} mm wide (now {old:.0f})",
    }

    def measure(
        self, entry: EndInCut, heights: SeatHeights, clearance_mm: float, shared: dict[str, Any]
    ) -> SeatGeometry:
        _, shape, pocket = entry
        neck = shape.neck
        return HousingGeometry(
            **shared,
            housing_height_mm=heights.greatest_mm,
            housing_width_mm=pocket.right - pocket.left,
            housing_depth_mm=pocket.depth_mm,
            supported_notch_mm=shape.notch_bottom_mm,
            supported_width_mm=neck.width + shape.side_shoulders_mm,
            supported_depth_mm=neck.height + shape.notch_bottom_mm,
            supported_neck_mm=neck.area / neck.height,
            shape="dovetail" if pocket.widening_mm > 1.0 and shape.nose.width > neck.width + 1.0 else "square",
        )

    def site(self, way: Approach, settings: ProposalSettings) -> Site | Reason:
        site = HousingSite(self.name, way, settings.housing)
        return site.refusal() or site

    def open_above(self, joint: Joint) -> bool:
        geometry = seat_of(joint)
        top = joint.host.length_mm if geometry.host_is_post else geometry.host_depth_mm
        return geometry.bearing_depth_mm + geometry.pocket.height_mm > top - FLUSH_MM


class HousingSite(SeatSite):
    rule: HousingRule

    def outline(self, depth: float, left: float, right: float, width_ratio: float) -> tuple[float, float, float]:
        roof, host_top = max(self.heights(depth, self.bounds[3])), self.host_span[1]
        opened = roof > host_top - LEAST_LIP_MM + NOISE_MM or (self.rule.drop_in and not self.way.into_post)
        return left, right, host_top if opened else roof

    def geometry(self, cut: SeatCut, notch_mm: float, neck_mm: float, shared: dict[str, Any]) -> SeatGeometry:
        left, bottom, right, top = self.bounds
        return HousingGeometry(
            **shared,
            housing_height_mm=cut.roof - cut.seat,
            housing_width_mm=cut.right - cut.left,
            housing_depth_mm=cut.depth,
            supported_notch_mm=notch_mm,
            supported_width_mm=right - left,
            supported_depth_mm=top - bottom,
            supported_neck_mm=neck_mm,
        )
