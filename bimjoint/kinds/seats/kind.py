"""The part of a kind that is the same for every seat."""

from abc import ABC, abstractmethod
from dataclasses import replace
from typing import Any, ClassVar

from manifold3d import Manifold

from bimjoint.calc.inputs import SeatInput
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.geometry.solids import box_solid
from bimjoint.kinds.base import Calculator, JointKind, Sizes
from bimjoint.kinds.checking import Calculate, Checker, Context, round_sizes
from bimjoint.kinds.cracks import CrackPlane, HostPlane, end_notch_plane, screw_group, screws_in
from bimjoint.kinds.pinned import net_end, pinned_checker, pockets_near_end
from bimjoint.kinds.seats.geometry import SeatGeometry, is_seated, seat_of
from bimjoint.kinds.seats.growth import in_words, working_sizes
from bimjoint.kinds.seats.measuring import SeatHeights, modelled_seat, seat_entry
from bimjoint.kinds.seats.recutting import recut, working_cut
from bimjoint.kinds.seats.section import (
    CORNER_LAP,
    HOST_NOT_RECTANGULAR,
    beside,
    is_corner_lap,
    is_profiled,
    nearby,
    relate_seat,
)
from bimjoint.kinds.seats.surroundings import seat_surroundings
from bimjoint.measure.approach import Approach
from bimjoint.measure.body import Body
from bimjoint.measure.cuts import CutSection
from bimjoint.measure.encounter import Encounter, EndInCut
from bimjoint.measure.ends import CarriedEnd
from bimjoint.model.joint import Joint
from bimjoint.model.restraint import Restraint

SEAT_FLAGS = """
    sides opposite_depth_mm host_is_post host_end_distance_mm clear_spacing_mm bearing_length_mm skew_deg slope_deg
    host_grade supported_grade shear_kN axial_kN moment_kNm opposite_shear_kN neighbour_shear_kN
    host_shear_kN host_moment_kNm host_axial_kN duration service_class moisture_at_fabrication moisture_in_service
"""

_OVERRUN_MM = 2.0  # cutters run out past a face, so that they leave no skin on it


class SeatKind(JointKind, ABC):
    takes_end = True
    calculator: ClassVar[Calculator]
    tenoned: ClassVar[bool]
    """The end is cut down above or beside the part that enters. Such a joint is the one proposed in a post."""
    growth_words: ClassVar[dict[str, str]]
    """How advice names a change of its own measurements, by field."""

    @abstractmethod
    def measure(
        self, entry: EndInCut, heights: SeatHeights, clearance_mm: float, shared: dict[str, Any]
    ) -> SeatGeometry:
        """`shared` has the fields of `SeatGeometry`."""

    def sizes(self, joint: Joint) -> dict[str, Any]:
        """For the calculator, which names its measurements as the geometry does."""
        return dict(vars(joint.geometry))

    def open_above(self, joint: Joint) -> bool:
        return False

    def recognise(self, met: Encounter) -> Joint | None:
        found = seat_entry(met)
        if found is None or found[1] != self.tenoned:
            return None
        return modelled_seat(self.name, *found, self.measure, met.clearance_mm)

    def relate(self, joint: Joint, host: Body, section: CutSection) -> None:
        relate_seat(joint, host, section)

    def suits(self, way: Approach, chosen: str | None) -> bool:
        return not way.steep and (chosen == self.name if chosen else way.into_post == self.tenoned)

    def cutter(self, joint: Joint) -> Manifold:
        depth, width, height = seat_of(joint).pocket
        top = height + (joint.supported.depth_mm * 2 if self.open_above(joint) else 0.0)
        return box_solid((-_OVERRUN_MM, -width / 2, 0.0), (depth, width / 2, top))

    def restraint(self, joint: Joint) -> Restraint:
        if not is_seated(joint):
            return Restraint()
        area = seat_of(joint).bearing_length_mm * seat_of(joint).bearing_width_mm
        return Restraint(seat_area_mm2=area or None, checked=area > 0, holds_down=self.end_role == "tenon")

    def nearby(self, joint: Joint, context: Context) -> list[Joint]:
        if not is_seated(joint):
            return []
        return nearby(joint, context.neighbours, context.pack.limits) + pockets_near_end(joint, context)

    def checker(self, joint: Joint, context: Context) -> Checker | None:
        if not is_seated(joint):
            return None
        others = nearby(joint, context.neighbours, context.pack.limits)
        near = beside(joint, others, context.pack.limits)
        near.close.update(context.loading_beside(joint, seats=False))
        screws = {}
        if (own := screws_in(joint, "host")) and (in_host := self.host_plane(joint)):
            # The seats in one section of a host have one crack between them, so their screws work together.
            theirs = [screw for other in near.sharing for screw in screws_in(other, "host")]
            screws["host_screws"] = screw_group(in_host, own + theirs)
        if (own := screws_in(joint, "notch")) and (at_notch := self.notch_plane(joint)):
            screws["notch_screws"] = screw_group(at_notch, own)
        model, sizes = self.calculator.input, self.sizes(joint) | self._measured(joint, others, context)
        assert issubclass(model, SeatInput)
        if is_corner_lap(seat_of(joint), sizes["other_cuts_mm"]):
            return Checker(lambda case: Calculation(), not_checked=[CORNER_LAP()])
        checker = pinned_checker(joint, context, model, self.calculator.check, sizes, screws, host_cut=True)
        if not seat_of(joint).host_is_post and is_profiled(context.woods.modelled(joint.host)):
            checker.not_checked.append(HOST_NOT_RECTANGULAR())
        return replace(checker, sharing=near.sharing, close=near.close)

    def _measured(self, joint: Joint, others: list[Joint], context: Context) -> dict[str, Any]:
        """What the two bodies show beyond the joint's own sizes."""
        placed = context.neighbours.placed(joint)
        cut = placed if placed.origin == "modelled" else joint
        geometry = seat_of(cut)
        assert cut.frame is not None
        width, height = geometry.neck_mm
        end = CarriedEnd(
            middle=cut.point_mm,
            outwards=cut.frame.axes[0],
            length_mm=geometry.bearing_length_mm,
            up=cut.frame.axes[2],
            neck_mm2=width * height,
            notch_mm=geometry.end_mm[2],
            notch_distance_mm=geometry.notch_distance_mm,
            uncut=cut.origin == "proposed",
            spans=not context.neighbours.loaded_above(joint, geometry.bearing_length_mm),
        )
        host = context.woods.modelled(joint.host)
        return seat_surroundings(joint, placed, host, others, roofed=self.tenoned) | {
            "net_end": net_end(joint, end, context, widened=seat_of(joint).neck_mm[0] / width),
            "host_on_bed": context.on_bed(joint.host, joint.point_mm),
        }

    def host_plane(self, joint: Joint) -> HostPlane | None:
        if joint.frame is None or not is_seated(joint) or seat_of(joint).host_is_post:
            return None
        geometry = seat_of(joint)
        below = geometry.bearing_depth_mm
        return HostPlane(
            joint.host,
            joint.frame,
            below_mm=below,
            above_mm=geometry.host_depth_mm - below,
            host_width_mm=geometry.host_width_mm,
            pocket_width_mm=geometry.pocket.width_mm,
            bearing_length_mm=geometry.bearing_length_mm,
            mouth_mm=geometry.mouth_mm,
        )

    def notch_plane(self, joint: Joint) -> CrackPlane | None:
        if not is_seated(joint):
            return None
        geometry = seat_of(joint)
        _, depth, notch = geometry.end_mm
        return end_notch_plane(joint, notch, geometry.notch_distance_mm, depth)

    def working_cut(self, joint: Joint, calculate: Calculate, context: Context) -> list[str]:
        working = self.recut_to_work(joint, calculate, context)
        sizes = round_sizes(context.pack, joint.host)
        return in_words(seat_of(joint), seat_of(working), self.growth_words, sizes) if working else []

    def recut_to_work(self, joint: Joint, calculate: Calculate, context: Context) -> Joint | None:
        if not is_seated(joint):
            return None
        others = context.neighbours.pockets_near(joint, joint.supported.width_mm + joint.supported.depth_mm)
        return working_cut(joint, calculate, others, round_sizes(context.pack, joint.host))

    def cut_sizes(self, joint: Joint) -> Sizes:
        return seat_of(joint).cut_sizes if is_seated(joint) else {}

    def trial_sizes(self, joint: Joint) -> Sizes:
        if not is_seated(joint):
            return super().trial_sizes(joint)
        return {name: getattr(joint.geometry, name) for name in seat_of(joint).resizers()}

    def with_sizes(self, joint: Joint, sizes: Sizes) -> Joint:
        if not is_seated(joint):
            return super().with_sizes(joint, sizes)
        geometry = seat_of(joint)
        for name, size in sizes.items():
            geometry = geometry.resizers()[name](size)
        return recut(joint, geometry)

    def working_sizes(self, joint: Joint, calculation: Calculation, calculate: Calculate, pack: RulePack) -> list[str]:
        return working_sizes(joint, calculation, calculate, pack, self.growth_words) if is_seated(joint) else []
