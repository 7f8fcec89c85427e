"""What the calculators take. Lengths are in mm, forces are design values in kN and kNm."""

from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from bimjoint.calc.conditions import Conditions
from bimjoint.calc.rule_files import Table

Length = Annotated[float, Field(ge=0.1, le=100_000)]
Distance = Annotated[float, Field(ge=0, le=1_000_000)]
Force = Annotated[float, Field(ge=-1e9, le=1e9)]
Angle = Annotated[float, Field(ge=-90, le=90)]
Ratio = Annotated[float, Field(ge=0, le=1)]
Rectangle = tuple[float, float, float, float]

_SLACK_MM = 1.0
_LEAST_EFFECTIVE_MM = 150.0  # holds that are closer than this are continuous


def _in_millimetres(length_mm: float) -> float:
    """A length in metres or feet would switch its check off."""
    if 0 < length_mm < _LEAST_EFFECTIVE_MM:
        raise ValueError(f"{length_mm:g} mm is too short. Give it in mm, or 0 if the member is held all along.")
    return length_mm


EffectiveLength = Annotated[Distance, AfterValidator(_in_millimetres)]


class ScrewGroup(Table):
    """Like screws across one crack plane."""

    count: int = Field(ge=1, le=100)
    """All of them: two for a single housing, four for a double one."""
    diameter_mm: float = Field(ge=1, le=50)
    length_mm: Length
    product: str = ""
    """A name from the pack's catalogue. Any other screw gets the general formula of EN 1995-1-1."""
    mixed_with: list[tuple[Annotated[float, Field(ge=1, le=50)], str]] = Field(default_factory=list, max_length=100)
    """The diameters and products of those that differ. In each check, all count as the weakest."""
    anchorage_mm: Length | None = None
    """The shorter thread on the two sides of the plane. By default the screws go square up from the underside."""
    reach_mm: Length | None = None
    """From the underside to their upper ends."""
    angle_deg: float = Field(90, gt=0, le=90)
    """Against the crack plane."""
    fully_threaded: bool = False
    """Needed for screws that are not in the catalogue, unless their name says it."""
    placed: bool = False
    """Their positions have been held against the pack's distances. Otherwise they must fit in one row at each corner
    of the cut."""


class InnerNotch(Table):
    """A notch across the underside, between a supported end and its span."""

    width_mm: Length
    beam_depth_mm: Length
    depth_mm: Length
    distance_mm: Distance
    """From the reaction to its far corner."""
    share: Ratio = 1.0
    """Of the reaction, that it is checked for."""


class NetEnd(Table):
    """What holes and other cuts leave of the supported end, beyond the sizes that are given."""

    area_ratio: Ratio = 1.0
    """Of the section that carries the shear."""
    notch_ratio: Ratio = 1.0
    """Of the section at the bottom notch, or of the plane in which it would crack."""
    modulus_mm3: float | None = Field(None, ge=0)
    """Of a further section to check in bending."""
    arm_mm: float | None = Field(None, gt=0)
    """From the reaction to that section."""
    inner_notches: tuple[InnerNotch, ...] = Field((), max_length=100)
    notch_taper: float = Field(0.0, ge=0, le=1000)
    """Run over rise of the bottom notch's face."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if (self.modulus_mm3 is None) != (self.arm_mm is None):
            raise ValueError("modulus_mm3 and arm_mm go together.")
        return self


class SeatWood(Table):
    """What holes and other cuts leave of the host beside a seat and beneath it."""

    end_distance_mm: Distance | None = None
    """In a beam, along the crack plane to where it ends. In a post, the end grain that can shear out."""
    crack_ratio: Ratio = 1.0
    """The share of the crack plane that is wood, within one depth of the pocket."""
    undercut_ratio: float = Field(1.0, gt=0, le=1)
    """The share of the pocket's width under which the section's other cuts run."""
    lost_beside_mm: Distance = 0.0
    """The depth of the wood below the seat that is cut right through beside the pocket, as the mean of its sides."""
    lost_beside_mm2: Distance = 0.0
    """The same for the area that is cut from it."""
    leaf_mm: Distance | None = None
    """From the face to a slot along the host, which parts the wood below the seat from the rest."""
    parted_ratio: Ratio = 1.0
    """How fully it does so: a short slot is bridged at its ends."""
    face_spacing_mm: Distance | None = None
    """To the next cut in the seat's own fibres, where `clear_spacing_mm` is to one behind them."""


class CutsBeside(Table):
    """A reduced section of a member near a joint."""

    clear_mm: Distance
    """Along the member, from the joint's own cut or contact."""
    cuts_mm: list[Rectangle] = Field(max_length=1000)
    """In the same axes as the cuts of the section at the joint."""


class RealSection(Table):
    """A section as its blank less its cuts, upright for the member's own bending."""

    width_mm: Length
    depth_mm: Length
    cuts_mm: list[Rectangle] = Field(max_length=1000)
    """From and to across, then from and to above the underside."""


class Pegs(Table):
    """Oak pegs through a tenon. Each size is the least among them."""

    peg_count: int = Field(0, ge=0, le=100)
    peg_diameter_mm: Distance = 0.0
    """A square peg's side."""
    peg_shear_planes: int = Field(2, ge=0, le=20)
    """Of each peg."""
    peg_thinnest_mm: Distance = 0.0
    """The thinnest timber that a peg passes."""
    peg_tenon_mm: Distance = 0.0
    """A peg's length in the tenon."""
    peg_cheeks_mm: Distance = 0.0
    """Its length in the host, on both sides together."""
    peg_relish_mm: Distance = 0.0
    """From its centre to the tenon's end."""
    peg_setback_mm: Distance = 0.0
    """From its centre to the host's face."""
    peg_clear_mm: Distance | None = None
    """From its centre to the tenon's edge, the host's end or the next peg's centre."""
    peg_spacing_mm: Distance = 0.0
    """Between the centres of two pegs. By default `peg_clear_mm`."""

    @model_validator(mode="after")
    def _sized(self) -> Self:
        sizes = [name for name in Pegs.model_fields if name not in ("peg_clear_mm", "peg_spacing_mm")]
        if self.peg_count and (missing := [name for name in sizes if not getattr(self, name)]):
            raise ValueError(f"Pegs need {', '.join(missing)}.")
        return self


class JointInput(Conditions):
    host_grade: str | None = None
    """By default the supported member's, or the pack's default."""
    supported_grade: str | None = None
    """By default the host's."""
    shear_kN: Force | None = None
    """Positive presses the supported member onto its seat. Without it, only resistances are given."""
    axial_kN: Force = 0.0
    """In the plane of the seat; positive pulls the end out."""
    side_force_kN: Force | None = None
    """Level, and square to the supported member. On a bearing it is a part of the axial force."""
    moment_kNm: Force = 0.0
    """The joint is a pin, so a moment leaves it not checked."""
    host_shear_kN: Force | None = None
    """The host's own section forces at the joint, for its reduced section."""
    host_moment_kNm: Force | None = None
    """Positive is sagging."""
    host_axial_kN: Force | None = None
    """Positive is tension."""
    host_section: RealSection | None = None
    """For those forces, where the joint's own cut is no rectangle of the given sizes."""
    cuts_beside: list[CutsBeside] = Field(default_factory=list, max_length=1000)
    """The host's other reduced sections within its depth, which are checked under the same forces."""
    net_end: NetEnd = NetEnd()
    notch_screws: ScrewGroup | None = None


class SeatInput(JointInput):
    host_is_post: bool = False
    """The seat is end grain."""
    sides: Literal[1, 2] = 1
    """2 where a cut in the opposite face overlaps this one."""
    opposite_depth_mm: Distance | None = None
    """By default as deep as this cut."""
    opposite_shear_kN: Force | None = None
    """On the other seats in this section of the host. By default a second side carries as much as this one."""
    clear_spacing_mm: Distance | None = None
    """Along the host to the next cut."""
    neighbour_shear_kN: Force | None = None
    """On the seats close enough to split the host together. By default a close cut carries as much as this one."""
    other_cuts_mm: list[Rectangle] | None = Field(None, max_length=1000)
    """The section's other cuts: from and to into the host, then from and to above its underside (across a post).
    By default a second side mirrors this cut."""
    at_seat: SeatWood = SeatWood()
    at_roof: SeatWood | None = None
    """The same above a mortise, for uplift."""
    host_on_bed: bool = False
    """The host lies on a continuous bed here, so the wood below the seat is only pressed."""
    host_end_distance_mm: Distance | None = None
    """From the cut to the host's nearer end."""
    bearing_length_mm: Length | None = None
    """The contact on the seat, square to the host's face, if it is shorter than the cut."""
    bearing_width_mm: Length | None = None
    """The same contact along the face."""
    notch_distance_mm: Distance | None = None
    """From the middle of the contact to the corner of the bottom notch. By default the corner is at the host's face,
    or a tenon's notch length from it."""
    skew_deg: Angle = 0.0
    """In plan, away from square to the host's face."""
    slope_deg: Angle = 0.0
    """Of the supported member against the seat."""
    host_screws: ScrewGroup | None = None


class HousingInput(SeatInput):
    """A member's end in a pocket."""

    host_width_mm: Length
    """b: the host's uncut width."""
    host_depth_mm: Length
    """d: the host's uncut depth."""
    bearing_depth_mm: Distance
    """d_n: the wood left below the seat."""
    housing_width_mm: Length
    """b_m: the pocket, along the host."""
    housing_depth_mm: Length
    """t: the pocket, into the host."""
    housing_height_mm: Length | None = None
    """By default the pocket is open to the top of the host."""
    supported_width_mm: Length | None = None
    """By default the supported member fills the pocket."""
    supported_depth_mm: Length | None = None
    """Its uncut depth."""
    supported_notch_mm: Distance = 0.0
    """Cut from the underside of its end."""
    supported_neck_mm: Length | None = None
    """The end's least width, as in a dovetail."""
    shape: Literal["square", "dovetail"] = "square"

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.host_is_post and self.housing_height_mm is None:
            raise ValueError("housing_height_mm is needed for a housing in a post.")
        if not self.host_is_post and self.bearing_depth_mm >= self.host_depth_mm:
            raise ValueError("bearing_depth_mm must be less than host_depth_mm.")
        if self.housing_depth_mm > self.host_width_mm + _SLACK_MM:
            raise ValueError("housing_depth_mm cannot be more than host_width_mm.")
        if self.supported_depth_mm is not None and self.supported_notch_mm >= self.supported_depth_mm:
            raise ValueError("supported_notch_mm must be less than supported_depth_mm.")
        if self.shape == "dovetail" and self.supported_neck_mm is None:
            raise ValueError("supported_neck_mm is needed for a dovetail.")
        return self


class TenonInput(SeatInput, Pegs):
    """A tenon in its mortise. Without the host's section, and in a beam its bearing depth, it cannot pass."""

    beam_width_mm: Length
    """B of the supported member."""
    beam_depth_mm: Length
    """D of the supported member."""
    tenon_length_mm: Length
    """From its shoulder."""
    tenon_width_mm: Length
    """Across the beam."""
    notch_top_mm: Distance = 0.0
    """Cut away above the tenon."""
    notch_bottom_mm: Distance = 0.0
    """Cut away below the tenon."""
    notch_length_mm: Distance = 0.0
    """From the host's face to the corner of the bottom notch; 0 for a plain tenon."""
    tenon_height_mm: Length | None = None
    """What the notches leave of the depth; if given, it must agree."""
    host_width_mm: Length | None = None
    """In the direction that the tenon enters."""
    host_depth_mm: Length | None = None
    """The height of a beam, or the breadth of a post's face."""
    bearing_depth_mm: Distance | None = None
    """The wood left below the mortise."""
    mortise_depth_mm: Length | None = None
    """By default the mortise fits the tenon."""
    mortise_width_mm: Length | None = None
    mortise_height_mm: Length | None = None
    housed_depth_mm: Distance = 0.0
    """How far the full section enters the host before the tenon starts."""
    housed_seat_mm2: float = Field(0.0, ge=0, le=1e7)
    """The area on which the full section lies in that housing. Only the NDS packs count it."""
    mortise_rise_mm: Distance = 0.0
    """Of the mortise's floor above `bearing_depth_mm`, if that is measured to the seat of a housing."""
    crack_length_mm: Distance = 0.0
    """Of a crack that has already grown from the bottom notch."""
    moment_over_shear_mm: Distance = 0.0
    """M/P of eq. 5, under `research` only."""
    E_x_MPa: float | None = Field(None, ge=100, le=50_000)
    """In place of the grade's, under `research` only."""
    fracture_energy_N_per_mm: float | None = Field(None, gt=0, le=2)
    """G_c in place of eq. 7, under `research` only."""

    @property
    def height_mm(self) -> float:
        return self.beam_depth_mm - self.notch_top_mm - self.notch_bottom_mm

    @property
    def mortise_floor_mm(self) -> float | None:
        """Above the host's underside."""
        return None if self.bearing_depth_mm is None else self.bearing_depth_mm + self.mortise_rise_mm

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.height_mm < 0.1:
            raise ValueError("notch_top_mm and notch_bottom_mm leave nothing of beam_depth_mm.")
        if self.tenon_height_mm is not None and abs(self.tenon_height_mm - self.height_mm) > _SLACK_MM:
            raise ValueError(f"tenon_height_mm must be what the notches leave of the depth, {self.height_mm:g} mm.")
        if self.tenon_width_mm > self.beam_width_mm + _SLACK_MM:
            raise ValueError("tenon_width_mm cannot be more than beam_width_mm.")
        if not self.host_is_post and self.host_depth_mm and (self.mortise_floor_mm or 0.0) >= self.host_depth_mm:
            raise ValueError("bearing_depth_mm must be less than host_depth_mm.")
        if self.host_width_mm and self.housed_depth_mm >= self.host_width_mm:
            raise ValueError("housed_depth_mm must be less than host_width_mm.")
        return self


class HollowBehind(Table):
    """A hole or a mortise behind a contact."""

    cover_mm: Length
    """The wood between the two."""
    width_mm: Length
    """Across the grain, within the contact."""
    walls: int = Field(0, ge=0, le=2)
    """How many of its two sides are wood."""
    share: Ratio = 1.0
    """Of the contact."""
    span_mm: Distance = 0.0
    """Along the grain."""


class BearingSide(Table):
    """One of two members that press on each other."""

    width_mm: Length
    depth_mm: Length
    """In the direction of the force."""
    length_mm: Length
    """The contact along the grain."""
    angle_deg: float = Field(90, ge=0, le=90)
    """Between the force and the grain."""
    end_distance_mm: Distance = 0.0
    clear_spacing_mm: Distance | None = None
    """To the next contact on this face."""
    notch_mm: Distance = 0.0
    hollows: list[HollowBehind] = Field(default_factory=list, max_length=100)

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if self.notch_mm >= self.depth_mm:
            raise ValueError("notch_mm must be less than depth_mm.")
        return self


class BearingInput(JointInput):
    """A member that lies or stands on its host."""

    contact_area_mm2: float = Field(ge=1, le=1e9)
    host: BearingSide
    supported: BearingSide
    notch_distance_mm: Distance | None = None
    """From the middle of the contact to the corner of the supported member's notch; by default, to its edge."""
    tilt_deg: Angle = 0.0
    fall_skew_deg: float | None = Field(None, ge=0, le=90)
    """Between a tilted contact's fall and the supported member: 90 for a purlin. By default it may fall either way."""
    supported_section: RealSection | None = None
    """Of a supported member that runs on or stands. By default a notch runs right across."""
    supported_cuts_beside: list[CutsBeside] = Field(default_factory=list, max_length=1000)
    supported_spans: bool = False
    """The reaction reaches the contact as shear in the supported member."""
    loaded_above: bool = False
    """Some of it may instead come straight down, from a member that stands within one depth."""
    supported_shear_kN: Force | None = None
    """The supported member's own section forces at the joint."""
    supported_moment_kNm: Force | None = None
    """Positive is sagging."""
