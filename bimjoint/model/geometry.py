"""The measurements of each kind of joint. Field names are those of `geometry` in results.json."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class SeatGeometry:
    """What housings and tenons share: a member's end on a seat inside its host."""

    host_width_mm: float
    """The host's uncut section, in the direction that the end enters it."""
    host_depth_mm: float
    """Its other side: the height of a beam, the breadth of a post's face."""
    host_is_post: bool = False
    """The seat is end grain, and there is no wood below it to split off."""
    bearing_depth_mm: float
    """Wood left below the seat; in a post, down to its foot."""
    bearing_length_mm: float
    """The contact between end and seat, square to the host's face, clearances deducted."""
    bearing_width_mm: float
    """The same contact along the face. Length × width is the contact area."""
    notch_distance_mm: float = 0.0
    """Middle of the contact to the corner of the bottom notch, along the supported member."""
    sides: int = 1
    opposite_depth_mm: float = 0.0
    """Depth of the cut in the opposite face, empty or not, that overlaps this one along the host."""
    host_end_distance_mm: float
    """From the cut to the nearer end of the host."""
    clear_spacing_mm: float | None = None
    """Along the host to the next cut that does not overlap this one; None if there is none."""
    skew_deg: float = 0.0
    """In plan, away from square to the host's face."""
    slope_deg: float = 0.0
    """Of the supported member against the seat."""


@dataclass(frozen=True, kw_only=True)
class HousingGeometry(SeatGeometry):
    housing_height_mm: float
    housing_width_mm: float
    housing_depth_mm: float
    supported_notch_mm: float
    supported_width_mm: float
    supported_depth_mm: float
    supported_neck_mm: float
    """The end's least width where it enters the host; less than the member's in a dovetail."""
    shape: Literal["square", "dovetail"] = "square"


@dataclass(frozen=True, kw_only=True)
class TenonGeometry(SeatGeometry):
    beam_width_mm: float
    beam_depth_mm: float
    notch_top_mm: float
    notch_bottom_mm: float
    notch_length_mm: float
    tenon_length_mm: float
    tenon_width_mm: float
    tenon_height_mm: float
    mortise_depth_mm: float
    """From the host's face, a housing included."""
    mortise_width_mm: float
    mortise_height_mm: float
    housed_depth_mm: float = 0.0
    """How far the full section enters the host before the tenon starts. Its own seat is not counted."""
    shape: Literal["plain", "soffit", "housed", "through", "notched"] = "plain"


SeatedGeometry = HousingGeometry | TenonGeometry


def cut_size(geometry: object) -> tuple[float, float, float]:
    """The depth, width and height of a housing's pocket or a tenon's mortise."""
    if isinstance(geometry, HousingGeometry):
        return geometry.housing_depth_mm, geometry.housing_width_mm, geometry.housing_height_mm
    assert isinstance(geometry, TenonGeometry)
    return geometry.mortise_depth_mm, geometry.mortise_width_mm, geometry.mortise_height_mm


@dataclass(frozen=True, kw_only=True)
class BearingGeometry:
    """The supported member lies or stands on the host. Angles are between the contact's normal and the grain."""

    contact_area_mm2: float
    host_length_mm: float
    """The contact along the host's grain."""
    host_angle_deg: float
    host_end_distance_mm: float
    host_depth_mm: float
    supported_length_mm: float
    """The contact along the supported member's grain."""
    supported_angle_deg: float
    supported_end_distance_mm: float
    supported_width_mm: float
    supported_depth_mm: float
    supported_notch_mm: float = 0.0
    """Depth cut from the supported member at the contact, as in a birdsmouth."""
    host_notch_mm: float = 0.0
    """Depth cut from the host at the contact, as in a cog."""
    tilt_deg: float = 0.0
    """Of the contact plane against the horizontal."""


@dataclass(frozen=True, kw_only=True)
class JunctionGeometry:
    """Members that meet in a way that is not calculated."""

    angle_deg: float
    gap_mm: float = 0.0
    overlap_mm: float = 0.0
