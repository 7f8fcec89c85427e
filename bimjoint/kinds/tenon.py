"""A tenon in its mortise."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Annotated, Any, ClassVar, Literal, Self

from manifold3d import CrossSection, Manifold

from bimjoint.calc import TenonInput, check_tenon
from bimjoint.calc.inputs import Pegs
from bimjoint.calc.result import Calculation
from bimjoint.geometry.solids import moved
from bimjoint.geometry.space import Frame
from bimjoint.geometry.tolerances import FLUSH_MM, steady
from bimjoint.kinds.base import Calculator, Site
from bimjoint.kinds.checking import Case, Checker, Context
from bimjoint.kinds.pegs import PeggedGeometry, find_pegs, naming_wedges
from bimjoint.kinds.seats.geometry import SeatGeometry
from bimjoint.kinds.seats.kind import SEAT_FLAGS, SeatKind
from bimjoint.kinds.seats.measuring import SeatHeights
from bimjoint.kinds.seats.recutting import LEAST_SEAT_MM, steps
from bimjoint.kinds.seats.sites import LEAST_LIP_MM, SeatCut, SeatSite
from bimjoint.measure.approach import Approach
from bimjoint.measure.body import Body
from bimjoint.measure.encounter import EndInCut
from bimjoint.measure.wood import NEARLY_WHOLE
from bimjoint.model.building import Element
from bimjoint.model.geometry import PocketSize, Stored
from bimjoint.model.joint import Joint
from bimjoint.project.joints import ChosenCut, ProposalSettings, TenonRule
from bimjoint.reasons import Cause, Reason
from bimjoint.units.round_sizes import RoundSizes

_FLAGS = """
    beam_width_mm beam_depth_mm tenon_length_mm tenon_width_mm tenon_height_mm notch_top_mm notch_bottom_mm
    notch_length_mm host_width_mm host_depth_mm bearing_depth_mm mortise_depth_mm housed_depth_mm housed_seat_mm2
    crack_length_mm moment_over_shear_mm E_x_MPa fracture_energy_N_per_mm
"""
_OF_ONE_TENON = ("tenon_shear", "tenon_bearing", "tenon_bending", "tenon_rule", "mortise_bearing")
_FACETS = 32
_CORNERS_LOST = 4 - _FACETS / 2 * math.sin(2 * math.pi / _FACETS)
"""The area that four round corners take, in squared radii."""
_SEAT_LOST = 2 * (1 - math.sin(math.radians(56.25)))
"""The width in which two round corners are too steep to bear, in radii: as is measured in a modelled joint."""

Shape = Literal["plain", "soffit", "housed", "through", "notched", "double", "stacked"]

STACKED = Cause(
    "stacked_tenons_share",
    "The lowest of the stacked tenons would not carry the load alone, and how they share it is not known.",
    "Make the lowest tenon larger, or check them by other means.",
)


@dataclass(frozen=True, kw_only=True)
class TenonGeometry(SeatGeometry, PeggedGeometry):
    beam_width_mm: Annotated[float, Stored("BeamWidth", "mm")]
    beam_depth_mm: Annotated[float, Stored("BeamDepth", "mm")]
    notch_top_mm: Annotated[float, Stored("NotchTop", "mm")]
    notch_bottom_mm: Annotated[float, Stored("NotchBottom", "mm")]
    notch_length_mm: Annotated[float, Stored("NotchLength", "mm")]
    tenon_length_mm: Annotated[float, Stored("TenonLength", "mm")]
    tenon_width_mm: Annotated[float, Stored("TenonWidth", "mm")]
    tenon_height_mm: Annotated[float, Stored("TenonHeight", "mm")]
    mortise_depth_mm: Annotated[float, Stored("MortiseDepth", "mm")]
    """From the host's face, a housing included."""
    mortise_width_mm: Annotated[float, Stored("MortiseWidth", "mm")]
    mortise_height_mm: Annotated[float, Stored("MortiseHeight", "mm")]
    housed_depth_mm: Annotated[float, Stored("HousedDepth", "mm")] = 0.0
    """How far the full section enters the host before the tenon starts."""
    housed_seat_mm2: Annotated[float, Stored("HousedSeatArea", "mm2")] = 0.0
    """The area on which it lies there."""
    mortise_rise_mm: Annotated[float, Stored("MortiseRise", "mm")] = 0.0
    """Of the mortise's floor above the lowest seat, to which the bearing depth is measured."""
    shape: Annotated[Shape, Stored("Shape")] = "plain"
    corner_radius_mm: Annotated[float | None, Stored("CornerRadius", "mm")] = None
    """Of a proposal with round corners. The tenon's width is then its mean width."""

    @property
    def pocket(self) -> PocketSize:
        return PocketSize(self.mortise_depth_mm, self.mortise_width_mm, self.mortise_height_mm)

    @property
    def end_mm(self) -> tuple[float, float, float]:
        return self.beam_width_mm, self.beam_depth_mm, self.notch_bottom_mm

    @property
    def mouth_mm(self) -> tuple[float, float]:
        return self.housed_depth_mm, self.beam_width_mm if self.housed_depth_mm else 0.0

    @property
    def neck_mm(self) -> tuple[float, float]:
        return self.tenon_width_mm, self.tenon_height_mm

    def widened(self, factor: float, sizes: RoundSizes) -> tuple[Self, float]:
        width, beam = sizes.cut(self.tenon_width_mm * factor), self.beam_width_mm
        more = width - self.tenon_width_mm
        wider = replace(
            self,
            tenon_width_mm=width,
            beam_width_mm=max(beam, sizes.timber(width, beam)),
            mortise_width_mm=self.mortise_width_mm + more,
        )
        return wider, more

    def relieved(self, below_mm: float, above_mm: float) -> Self:
        return replace(
            self,
            bearing_depth_mm=self.bearing_depth_mm - below_mm,
            mortise_rise_mm=self.mortise_rise_mm + below_mm,
            mortise_height_mm=self.mortise_height_mm + above_mm,
        )

    def recuts(self, sizes: RoundSizes) -> list[Iterator[Self]]:
        width, length, top, bottom = self.tenon_width_mm, self.tenon_length_mm, self.notch_top_mm, self.notch_bottom_mm
        widest, lowest, highest = self.beam_width_mm, 0.0, 0.0
        if self.host_is_post:
            widest = min(widest, width + self.host_depth_mm - self.mortise_width_mm - 2 * LEAST_LIP_MM)
        else:
            above = self.host_depth_mm - self.bearing_depth_mm - self.mortise_rise_mm - self.mortise_height_mm
            highest = max(0.0, top - above + LEAST_LIP_MM)
        if not self.housed_depth_mm:
            lowest = max(0.0, bottom - self.bearing_depth_mm / 2)
        longest = length + self.host_width_mm - self.opposite_depth_mm - self.mortise_depth_mm - LEAST_LIP_MM
        shortest = length - self.bearing_length_mm + LEAST_SEAT_MM
        square, level = abs(self.skew_deg) < 1, abs(self.slope_deg) < 1
        return [
            map(self._with_notch_length, steps(self.notch_length_mm, 0.0, sizes)),
            map(self._with_bottom_notch, steps(bottom, lowest if level else bottom, sizes)),
            map(self._with_bottom_notch, steps(bottom, bottom + self.tenon_height_mm / 3 if level else bottom, sizes)),
            map(self._with_top_notch, steps(top, min(top, highest) if level else top, sizes)),
            map(self._with_width, steps(width, max(width, widest) if square else width, sizes)),
            map(self._with_length, steps(length, max(length, longest) if square and level else length, sizes)),
            map(self._with_length, steps(length, min(length, shortest), sizes)),
        ]

    def resizers(self) -> dict[str, Callable[[float], Self]]:
        return super().resizers() | {
            "tenon_length_mm": self._with_length,
            "tenon_width_mm": self._with_width,
            "notch_top_mm": self._with_top_notch,
            "notch_bottom_mm": self._with_bottom_notch,
        }

    @property
    def cut_sizes(self) -> dict[str, float]:
        width = self.tenon_width_mm + _CORNERS_LOST * (self.corner_radius_mm or 0.0) ** 2 / self.tenon_height_mm
        return super().cut_sizes | {"notch_top_mm": self.notch_top_mm, "width_mm": width}

    def _with_notch_length(self, length_mm: float) -> Self:
        distance = self.notch_distance_mm + length_mm - self.notch_length_mm
        return replace(self, notch_length_mm=length_mm, notch_distance_mm=max(0.0, distance))

    def _with_bottom_notch(self, notch_mm: float) -> Self:
        rise = notch_mm - self.notch_bottom_mm
        lower = replace(self._taller(-rise), notch_bottom_mm=notch_mm)
        if self.housed_depth_mm:
            return replace(lower, mortise_rise_mm=max(0.0, self.mortise_rise_mm + rise))
        return replace(lower, bearing_depth_mm=self.bearing_depth_mm + rise)

    def _with_top_notch(self, notch_mm: float) -> Self:
        return replace(self._taller(self.notch_top_mm - notch_mm), notch_top_mm=notch_mm)

    def _taller(self, more: float) -> Self:
        return replace(
            self, tenon_height_mm=self.tenon_height_mm + more, mortise_height_mm=self.mortise_height_mm + more
        )

    def _with_width(self, width_mm: float) -> Self:
        more, spacing = width_mm - self.tenon_width_mm, self.clear_spacing_mm
        along_host = 0.0 if self.host_is_post else more / 2
        return replace(
            self,
            tenon_width_mm=width_mm,
            mortise_width_mm=self.mortise_width_mm + more,
            bearing_width_mm=self.bearing_width_mm + more,
            clear_spacing_mm=None if spacing is None else max(0.0, spacing - along_host),
            host_end_distance_mm=max(0.0, self.host_end_distance_mm - along_host),
        )

    def _with_length(self, length_mm: float) -> Self:
        more = length_mm - self.tenon_length_mm
        depth = (
            min(self.mortise_depth_mm, self.housed_depth_mm + length_mm) if more < 0 else self.mortise_depth_mm + more
        )
        return replace(
            self,
            tenon_length_mm=length_mm,
            mortise_depth_mm=depth,
            bearing_length_mm=self.bearing_length_mm + more,
            notch_distance_mm=max(0.0, self.notch_distance_mm + more / 2),
        )


class Tenon(SeatKind):
    name = "tenon"
    sketch = "tenon"
    title = "Tenon"
    geometry: ClassVar[type[TenonGeometry]] = TenonGeometry
    calculator = Calculator("tenon", TenonInput, check_tenon, (*(_FLAGS + SEAT_FLAGS).split(), *Pegs.model_fields))
    tenoned = True
    pocket_role = "mortise"
    end_role = "tenon"
    growth_words: ClassVar = {
        "beam_width_mm": "a beam {new} mm wide (now {old:.0f})",
        "notch_length_mm": "a bottom notch that ends {new} mm from the host (now {old:.0f})",
        "notch_bottom_mm": "a bottom notch {new} mm deep (now {old:.0f})",
        "notch_top_mm": "a top notch {new} mm deep (now {old:.0f})",
        "tenon_length_mm": "a tenon {new} mm long (now {old:.0f})",
        "tenon_width_mm": "a tenon {new} mm wide (now {old:.0f})",
    }

    def measure(
        self, entry: EndInCut, heights: SeatHeights, clearance_mm: float, shared: dict[str, Any]
    ) -> SeatGeometry:
        way, shape, pocket = entry
        neck = shape.neck
        # A shoulder that stands well clear of the host is the corner of a notch, and the tenon starts at the face.
        shoulder = shape.shoulder_mm if shape.shoulder_mm and shape.shoulder_mm >= -clearance_mm - FLUSH_MM else 0.0
        housed = shoulder if shoulder > FLUSH_MM else 0.0
        notch_length = (min(shoulder, 0.0) - shape.notch_corner_mm) / way.axes[0, 0] if shape.notch_bottom_mm else 0.0
        notch_length = notch_length if notch_length > FLUSH_MM else 0.0
        form: Shape = "plain"
        if shape.double:
            form = shape.double
        elif housed:
            form = "housed"
        elif pocket.through and way.reach_mm > way.host_width_mm - 25.0:
            form = "through"
        elif notch_length:
            form = "notched"
        elif shape.notch_top_mm and not shape.notch_bottom_mm:
            form = "soffit"
        return TenonGeometry(
            **shared,
            beam_width_mm=neck.width + shape.side_shoulders_mm,
            beam_depth_mm=neck.height + shape.notch_top_mm + shape.notch_bottom_mm,
            notch_top_mm=shape.notch_top_mm,
            notch_bottom_mm=shape.notch_bottom_mm,
            notch_length_mm=notch_length,
            tenon_length_mm=way.reach_mm - shoulder,
            # The mean width, so that a rounded or tapered tenon keeps its real area.
            tenon_width_mm=neck.area / neck.height,
            tenon_height_mm=neck.height,
            mortise_depth_mm=pocket.depth_mm,
            mortise_width_mm=pocket.right - pocket.left,
            mortise_height_mm=heights.at_neck_mm,
            housed_depth_mm=housed,
            mortise_rise_mm=max(heights.greatest_mm - heights.at_neck_mm, 0.0),
            shape=form,
        )

    def fasten(self, joint: Joint, host: Body, supported: Body, hardware: list[Element]) -> None:
        find_pegs(joint, host, supported, hardware)
        if isinstance(geometry := joint.geometry, TenonGeometry) and geometry.housed_depth_mm and joint.frame:
            joint.geometry = replace(geometry, housed_seat_mm2=_housed_seat_mm2(geometry, joint.frame, host, supported))

    def checker(self, joint: Joint, context: Context) -> Checker | None:
        checker = super().checker(joint, context)
        if checker and getattr(joint.geometry, "shape", "") == "stacked":
            checker.calculate = partial(_lowest_alone, checker.calculate)
            checker.without_screws = checker.without_screws and partial(_lowest_alone, checker.without_screws)
        return checker and naming_wedges(joint, checker)

    def sizes(self, joint: Joint) -> dict[str, Any]:
        return {
            name: value for name, value in vars(joint.geometry).items() if name not in ("shape", "corner_radius_mm")
        }

    def cutter(self, joint: Joint) -> Manifold:
        square, geometry = super().cutter(joint), joint.geometry
        if not isinstance(geometry, TenonGeometry) or not geometry.corner_radius_mm:
            return square
        start, left, seat, stop, right, roof = square.bounding_box()
        radius = min(geometry.corner_radius_mm, (right - left) / 2, (roof - seat) / 2)
        centres = [(y, z) for y in (left + radius, right - radius) for z in (seat + radius, roof - radius)]
        outline = CrossSection.batch_hull([CrossSection.circle(radius, _FACETS).translate(each) for each in centres])
        return outline.extrude(stop - start).transform(((0, 0, 1, start), (1, 0, 0, 0), (0, 1, 0, 0)))

    def site(self, way: Approach, settings: ProposalSettings) -> Site | Reason:
        site = TenonSite(self.name, way, settings.tenon)
        return site.refusal() or site


def _housed_seat_mm2(sizes: TenonGeometry, frame: Frame, host: Body, supported: Body) -> float:
    """Nothing, unless the end is level and square, and is whole at the host's face."""
    if max(abs(sizes.slope_deg), abs(sizes.skew_deg)) > 1:
        return 0.0
    below, end = (moved(body.solid, body.member.frame, frame) for body in (host, supported))
    at_face = end.rotate((0.0, -90.0, 0.0)).slice(-FLUSH_MM).area()
    if at_face < NEARLY_WHOLE * sizes.beam_width_mm * sizes.beam_depth_mm:
        return 0.0
    underside, reach = -sizes.notch_bottom_mm, sizes.beam_width_mm
    mouth = CrossSection.square((sizes.housed_depth_mm, 2 * reach)).translate((0.0, -reach))
    return (below.slice(underside - FLUSH_MM) ^ end.slice(underside + FLUSH_MM) ^ mouth).area()


def _lowest_alone(calculate: Callable[[Case | None], Calculation], case: Case | None) -> Calculation:
    """What a second tenon might relieve is no failure."""
    found = calculate(case)
    found.notes.append("The lowest tenon carries the whole load, since shrinkage may lift the others off their seats.")
    # Under uplift, the lowest tenon's notch takes in the upper tenon, which would close that crack.
    lifted = case is not None and case.load.shear_kN < 0 and found.set_aside(("supported_notch", "notch_fracture"))
    if found.set_aside(_OF_ONE_TENON, up_to=2) or lifted:
        found.not_checked.append(STACKED())
    return found


class TenonSite(SeatSite):
    rule: TenonRule

    @property
    def width_ratios(self) -> list[float]:
        return self.rule.width_ratios

    def outline(self, depth: float, left: float, right: float, width_ratio: float) -> tuple[float, float, float]:
        _, bottom, _, top = self.bounds
        middle, half = (left + right) / 2, steady(width_ratio * (right - left)) / 2
        shoulder = steady(self.rule.top_notch_ratio * (top - bottom))
        return middle - half, middle + half, min(*self.heights(depth, top - shoulder), self.host_span[1] - LEAST_LIP_MM)

    def narrowed(self, cut: SeatCut, sizes: ChosenCut) -> SeatCut | str:
        way, (left, bottom, right, top) = self.way, self.bounds
        if sizes.notch_top_mm is not None:
            roof = way.point(0.0, (left + right) / 2, top - sizes.notch_top_mm)[2]
            cut = replace(cut, roof=min(roof, *self.heights(cut.depth, top)))
        if cut.roof > self.host_span[1] - LEAST_LIP_MM + FLUSH_MM:
            return f"less than {LEAST_LIP_MM:g} mm of wood would be left above the mortise"
        if sizes.width_mm is None:
            return cut
        middle, half = (cut.left + cut.right) / 2, sizes.width_mm * way.point(0.0, 1.0, 0.0)[1] / 2
        sides = [way.point(0.0, across, up)[1] for across in (left, right) for up in (bottom, top)]
        low, high = max(min(sides), way.host_low[1]), min(max(sides), way.host_high[1])
        if middle - half < low - FLUSH_MM or middle + half > high + FLUSH_MM:
            return "the tenon would be wider than its beam, or than the host's face"
        return replace(cut, left=middle - half, right=middle + half)

    def geometry(self, cut: SeatCut, notch_mm: float, neck_mm: float, shared: dict[str, Any]) -> SeatGeometry:
        left, bottom, right, top = self.bounds
        height = (cut.roof - cut.seat) / self.rise
        radius = min(self.rule.corner_radius_mm, (cut.right - cut.left) / 2, (cut.roof - cut.seat) / 2)
        return TenonGeometry(
            **shared | {"bearing_width_mm": shared["bearing_width_mm"] - _SEAT_LOST * radius},
            corner_radius_mm=radius or None,
            beam_width_mm=right - left,
            beam_depth_mm=top - bottom,
            notch_top_mm=top - bottom - notch_mm - height,
            notch_bottom_mm=notch_mm,
            notch_length_mm=0.0,
            tenon_length_mm=cut.depth,
            tenon_width_mm=neck_mm - _CORNERS_LOST * radius**2 / height,
            tenon_height_mm=height,
            mortise_depth_mm=cut.depth,
            mortise_width_mm=cut.right - cut.left,
            mortise_height_mm=cut.roof - cut.seat,
            shape="plain" if notch_mm else "soffit",
        )
