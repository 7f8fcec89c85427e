"""The measurements of a seat."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from typing import Annotated, Self

from bimjoint.model.geometry import Geometry, PocketSize, Stored
from bimjoint.model.joint import Joint
from bimjoint.units.round_sizes import RoundSizes


@dataclass(frozen=True, kw_only=True)
class SeatGeometry(Geometry, ABC):
    """What housings and tenons share: a member's end on a seat inside its host."""

    host_width_mm: Annotated[float, Stored("HostWidth", "mm")]
    """The host's uncut section, in the direction that the end enters it."""
    host_depth_mm: Annotated[float, Stored("HostDepth", "mm")]
    """Its other side: the height of a beam, the breadth of a post's face."""
    host_is_post: Annotated[bool, Stored("HostIsPost")] = False
    """The seat is end grain, and there is no wood below it to split off."""
    bearing_depth_mm: Annotated[float, Stored("BearingDepth", "mm")]
    """Wood left below the seat; in a post, down to its foot."""
    bearing_length_mm: Annotated[float, Stored("BearingLength", "mm")]
    """The contact between end and seat, square to the host's face, clearances deducted."""
    bearing_width_mm: Annotated[float, Stored("BearingWidth", "mm")]
    """The same contact along the face. Length × width is the contact area."""
    notch_distance_mm: Annotated[float, Stored("NotchDistance", "mm")] = 0.0
    """Middle of the contact to the corner of the bottom notch, along the supported member."""
    sides: Annotated[int, Stored("Sides")] = 1
    opposite_depth_mm: Annotated[float, Stored("OppositeDepth", "mm")] = 0.0
    """Depth of the cut in the opposite face, empty or not, that overlaps this one along the host."""
    host_end_distance_mm: Annotated[float, Stored("HostEndDistance", "mm")]
    """From the cut to the nearer end of the host."""
    clear_spacing_mm: Annotated[float | None, Stored("ClearSpacing", "mm")] = None
    """Along the host to the next cut that does not overlap this one; None if there is none."""
    skew_deg: Annotated[float, Stored("Skew", "deg")] = 0.0
    """In plan, away from square to the host's face."""
    slope_deg: Annotated[float, Stored("Slope", "deg")] = 0.0
    """Of the supported member against the seat."""

    @property
    @abstractmethod
    def pocket(self) -> PocketSize: ...

    @property
    @abstractmethod
    def end_mm(self) -> tuple[float, float, float]:
        """The supported member's uncut width and depth, and the notch in its underside."""

    @property
    @abstractmethod
    def neck_mm(self) -> tuple[float, float]:
        """The width and height of the end where it enters the host."""

    @property
    def mouth_mm(self) -> tuple[float, float]:
        """The depth and width of a wider cut at the host's face."""
        return 0.0, 0.0

    @abstractmethod
    def widened(self, factor: float, sizes: RoundSizes) -> tuple[Self, float]:
        """With the end and its pocket wider by about this factor, and by how many mm."""

    @abstractmethod
    def relieved(self, below_mm: float, above_mm: float) -> Self:
        """With the corners of its pocket drilled out so far beyond the seat and the roof. A crack starts there."""

    @abstractmethod
    def recuts(self, sizes: RoundSizes) -> list[Iterator[Self]]:
        """The ways to cut it otherwise in the same timbers, each in steps from the least change to the greatest."""

    @property
    def cut_sizes(self) -> dict[str, float]:
        return {"depth_mm": self.pocket.depth_mm, "notch_bottom_mm": self.end_mm[2]}

    def resizers(self) -> dict[str, Callable[[float], Self]]:
        """By field, how to change it together with the measurements that follow from it."""
        return {"host_width_mm": lambda mm: replace(self, host_width_mm=mm), "host_depth_mm": self._with_host_depth}

    def _with_host_depth(self, depth_mm: float) -> Self:
        """A beam grows downwards."""
        below = 0.0 if self.host_is_post else depth_mm - self.host_depth_mm
        return replace(self, host_depth_mm=depth_mm, bearing_depth_mm=self.bearing_depth_mm + below)

    def lengthened(self, factor: float, sizes: RoundSizes) -> Self | None:
        """With the seat longer by about this factor; None where that is not advised."""
        return None


def seat_of(joint: Joint) -> SeatGeometry:
    assert isinstance(joint.geometry, SeatGeometry)
    return joint.geometry


def is_seated(joint: Joint) -> bool:
    """Unlike a stud's tenon, it carries its force on the seat."""
    return joint.meeting == "seated" and joint.frame is not None and isinstance(joint.geometry, SeatGeometry)
