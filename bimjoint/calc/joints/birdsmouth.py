"""A rafter on a plate or a purlin: in a birdsmouth, on a claw, or uncut on a sloping seat."""

import math
from typing import Literal, Self

from pydantic import Field, model_validator

from bimjoint.calc import formulas
from bimjoint.calc.checks import where_covered
from bimjoint.calc.codes import BearingArea, Notch
from bimjoint.calc.codes.timber import stands_alone
from bimjoint.calc.inputs import Distance, Force, JointInput, Length, RealSection
from bimjoint.calc.joints.bearing import check_cog, cracking_moment_kNm
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM, check_notch, check_notched_end, slip_kN_per_mm
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Direction, Fixable
from bimjoint.calc.scope import begin, negligible_axial_kN, pressing_kN
from bimjoint.calc.section import check_section, net_section, withhold_if_overloaded
from bimjoint.calc.terms import term
from bimjoint.reasons import Cause

RAFTER_SLIDES = Fixable(
    "rafter_slides",
    "The rafter's seat has no face that holds it against sliding, and friction is not counted.",
    "Screw or strap the rafter to its plate, and declare pull_kN and side_kN of that fixing in [[connectors]].",
)
NOTCH_IN_TENSION = Cause(
    "birdsmouth_in_tension_face",
    "The rafter sags over its birdsmouth, and may crack from the notch's corner.",
    "Make the birdsmouth shallower, stiffen the purlin, or check its reinforcement by other means.",
)

_NO_RULE = "no code has a rule for birdsmouths, so the notch is taken as that of a beam's end."


class BirdsmouthInput(JointInput):
    """A rafter in a birdsmouth, on a claw, or uncut on a sloping seat."""

    shape: Literal["birdsmouth", "claw", "sloping"] = "birdsmouth"
    """A birdsmouth hooks over the plate's downhill edge, and a claw stands on its uphill edge."""
    angle_deg: float = Field(ge=1, le=80)
    """The rafter's pitch."""
    skew_deg: float = Field(0.0, ge=0, le=70)
    """On plan, away from square to the plate: 45 for a hip."""
    rafter_width_mm: Length
    rafter_depth_mm: Length
    host_width_mm: Length
    host_depth_mm: Length
    notch_depth_mm: Distance = 0.0
    """From the rafter's underside to the notch's corner, square to the rafter."""
    seat_length_mm: Length | None = None
    """What rests on the plate. By default all that the notch gives and the plate has room for."""
    seat_width_mm: Length | None = None
    """Its mean width. By default the rafter's."""
    plumb_height_mm: Distance | None = None
    """Of the plumb face, where it touches the plate. By default all of it."""
    notch_distance_mm: Distance | None = None
    """Along the rafter, from the middle of the seat to the notch's corner."""
    runout_mm: Distance | None = None
    """The depth that the rafter still lacks at the seat's uphill edge, where its cut runs past the plate."""
    at_head: bool = False
    """The seat is nearer the rafter's upper end."""
    overhang_mm: Distance | None = None
    """From the seat to that nearer end. By default the rafter runs on."""
    side_area_mm2: float = Field(0.0, ge=0, le=1e9)
    """Where a notch in the plate touches each side of the rafter."""
    host_notch_mm: Distance = 0.0
    """From the plate's top to the middle of the seat."""
    host_end_distance_mm: Distance | None = None
    host_support: Literal["continuous", "discrete"] = "continuous"
    """Whether the plate lies on a wall or spans between posts. The first gives the lower bearing strength."""
    host_on_bed: bool = False
    """It is known to lie on a wall, so it cannot split below its notch."""
    clear_spacing_mm: Distance | None = None
    """Along the plate to the next rafter."""
    host_section: RealSection | None = None
    """At the plate's notch. By default the notch runs right across."""
    supported_section: RealSection | None = None
    """The rafter's at the notch's corner, where it has other cuts too."""
    shear_kN: Force | None = None
    """Square to the seat, so vertical in a birdsmouth or a claw."""
    axial_kN: Force = 0.0
    """Along the seat. Positive draws the rafter's nearer end towards its span, so a foot's thrust is negative."""
    supported_shear_kN: Force | None = None
    """The rafter's own section forces over the seat; the larger of the two sides."""
    supported_moment_kNm: Force | None = None
    """Positive is sagging."""
    supported_axial_kN: Force | None = None
    """Positive is tension."""
    downhill_shear_kN: Force | None = None
    """The rafter's shear on the lower side of the seat. By default that side brings the whole load."""

    @model_validator(mode="after")
    def _possible(self) -> Self:
        if max(self.notch_depth_mm, self.runout_mm or 0.0) >= self.rafter_depth_mm:
            raise ValueError("notch_depth_mm and runout_mm must be less than rafter_depth_mm.")
        if (self.shape == "sloping") != (self.notch_depth_mm == 0):
            raise ValueError("notch_depth_mm is needed for a birdsmouth or a claw, and for no sloping seat.")
        if self.shape == "sloping" and self.seat_length_mm is None:
            raise ValueError("seat_length_mm is needed for a sloping seat.")
        if self.host_notch_mm >= self.host_depth_mm:
            raise ValueError("host_notch_mm must be less than host_depth_mm.")
        return self


def check_birdsmouth(given: BirdsmouthInput, pack: RulePack) -> Calculation:
    calculation, host_grade, rafter_grade = begin(given, pack)
    seat = _Seat(given, pack, host_grade, rafter_grade, calculation)
    if seat.host.admitted(calculation):
        seat.check_host()
    if seat.rafter.admitted(calculation):
        seat.check_rafter()
    calculation.stiffness.slip_kN_per_mm = slip_kN_per_mm(
        seat.host.spring(seat.in_host, given.host_depth_mm - given.host_notch_mm),
        seat.rafter.spring(seat.in_rafter, given.rafter_depth_mm - given.notch_depth_mm),
    )
    return calculation


class _Seat:
    def __init__(
        self, given: BirdsmouthInput, pack: RulePack, host_grade: str, rafter_grade: str, calculation: Calculation
    ) -> None:
        self.given, self.limits, self.calculation = given, pack.limits, calculation
        self.host = pack.timber(host_grade, given, given.host_width_mm, given.host_depth_mm)
        self.rafter = pack.timber(rafter_grade, given, given.rafter_width_mm, given.rafter_depth_mm)
        self.sine, self.cosine = math.sin(math.radians(given.angle_deg)), math.cos(math.radians(given.angle_deg))
        self.square = math.cos(math.radians(given.skew_deg))
        cut = given.rafter_depth_mm - given.notch_depth_mm if given.shape == "claw" else given.notch_depth_mm
        self.length = given.seat_length_mm or min(cut / self.sine, given.host_width_mm / self.square)
        self.width = given.seat_width_mm or given.rafter_width_mm
        whole = min(given.notch_depth_mm / self.cosine, given.host_depth_mm - given.host_notch_mm)
        self.plumb = whole if given.plumb_height_mm is None or not whole else given.plumb_height_mm
        self.in_host = self._in_host(self.length * self.square)
        self.in_rafter = BearingArea(self.width, self.length, (), 90 - given.angle_deg, "discrete")
        if given.shape == "sloping":
            free = (math.inf, math.inf if given.overhang_mm is None else given.overhang_mm)
            self.in_rafter = BearingArea(self.width, self.length, free, 90.0, "discrete")
        self.pressing_kN = pressing_kN(given, pack.limits, calculation)
        self.uphill_kN = given.axial_kN if given.at_head else -given.axial_kN
        """With which the rafter must be pushed uphill along its seat."""
        if given.shape == "sloping" and given.side_force_kN is None and not given.axial_kN:
            # Only the force on the seat is given, so it is taken as a part of a vertical one.
            self.uphill_kN = (self.pressing_kN or 0.0) * self.sine / self.cosine
        self.on_plumb_kN = self._hold()

    def _in_host(self, width: float) -> BearingArea:
        given = self.given
        clear, end = (math.inf if mm is None else mm for mm in (given.clear_spacing_mm, given.host_end_distance_mm))
        support = given.host_support if stands_alone(clear, given.host_depth_mm) else None
        return BearingArea(width, self.width / self.square, (clear / 2, min(clear / 2, end)), 90.0, support)

    def _hold(self) -> float:
        """The force on the plumb face. What no face holds is left to a fixing."""
        given = self.given
        against = self.plumb >= LEAST_NOTCH_MM and (self.uphill_kN > 0) == (given.shape == "claw")
        along, side = abs(self.uphill_kN), 0.0 if given.side_area_mm2 else abs(given.side_force_kN or 0.0)
        on_plumb = along * self.square if against else 0.0
        # A hip's plumb face is square to the plate, so the part of the force along the plate stays.
        left: dict[Direction, float] = {
            "pull": along - on_plumb * self.square,
            "side": side + on_plumb * math.sin(math.radians(given.skew_deg)),
        }
        if math.hypot(*left.values()) > (least := negligible_axial_kN(given.shear_kN, self.limits)):
            forces = {way: kN for way, kN in left.items() if kN > least or kN == max(left.values())}
            words = {"pull": "downhill" if self.uphill_kN > 0 else "uphill", "side": "sideways"}
            said = " and ".join(f"{kN:.2f} kN {words[way]}" for way, kN in forces.items())
            reason = RAFTER_SLIDES(
                f"The rafter slides on its seat with {said}. It needs a fixing, which is not checked."
            )
            self.calculation.leave_to_fixing(reason, forces)
        return on_plumb

    def check_host(self) -> None:
        given, host, add = self.given, self.host, self.calculation.checks.append
        add(host.bearing(self.in_host).check("host_bearing", "Plate in bearing", self.pressing_kN))
        if self.on_plumb_kN:
            side = host.bearing(self._in_host(self.plumb)._replace(support=None))
            add(side.check("host_side_bearing", "Plate's side against the plumb face", self.on_plumb_kN))
        if given.host_notch_mm < LEAST_NOTCH_MM:
            return
        check_cog(given, given.host_section, given.host_notch_mm, host, self.calculation)
        d, below = given.host_depth_mm, given.host_depth_mm - given.host_notch_mm
        if below <= formulas.NO_SPLITTING_RATIO * d and not given.host_on_bed:
            with where_covered(self.calculation):
                width = term("b", given.host_width_mm, host.units.mm)
                splitting = host.splitting_at(width, d, below, given.host_end_distance_mm)
                splitting = splitting.own_rule("the force enters at the middle of the seat.")
                add(splitting.check("host_splitting", "Plate in splitting", self.pressing_kN))

    def check_rafter(self) -> None:
        given, rafter, add = self.given, self.rafter, self.calculation.checks.append
        add(rafter.bearing(self.in_rafter).check("supported_bearing", "Rafter in bearing", self.pressing_kN))
        if self.on_plumb_kN:
            angle = math.degrees(math.acos(self.cosine * self.square))
            face = rafter.bearing(BearingArea(self.width / self.square, self.plumb, (), angle))
            add(face.check("plumb_bearing", "Rafter's plumb face in bearing", self.on_plumb_kN))
        if given.side_area_mm2 and given.side_force_kN:
            cheek = rafter.bearing(BearingArea(given.side_area_mm2 / self.length, self.length))
            add(cheek.check("side_bearing", "Rafter's side against the notch", abs(given.side_force_kN)))
        if given.shape == "claw":
            self._check_claw()
        elif given.shape == "birdsmouth":
            self._check_birdsmouth()
        else:
            self._check_section()

    def _notch(self, depth: float, distance: float | None = None) -> Notch:
        least = self.length * self.cosine / 2
        return Notch(self.given.rafter_width_mm, self.given.rafter_depth_mm, depth, max(distance or 0.0, least))

    @property
    def _across_kN(self) -> float | None:
        """The seat's force, square to the rafter."""
        if self.pressing_kN is None or self.given.shape == "sloping":
            return self.pressing_kN
        return abs(self.pressing_kN * self.cosine - self.uphill_kN * self.sine)

    @property
    def _ends_here(self) -> bool:
        return self.given.overhang_mm is not None and self.given.overhang_mm <= self.given.rafter_depth_mm

    @property
    def _shear_kN(self) -> float | None:
        """The rafter's larger shear beside the seat."""
        own, whole = self.given.supported_shear_kN, self._across_kN
        if own is None or whole is None:
            return whole
        return max(abs(own), whole if self._ends_here else whole - abs(own))

    def _check_claw(self) -> None:
        given, rafter = self.given, self.rafter
        upper = self._notch(given.notch_depth_mm, given.notch_distance_mm)
        lower = upper._replace(depth=upper.remaining, distance=self.plumb * self.sine / 2)
        force = None if self.pressing_kN is None else self.pressing_kN * self.cosine
        with where_covered(self.calculation):
            one, other = rafter.notch(upper), rafter.notch(lower)
            if force is not None and self.on_plumb_kN and one and other:
                force += self.on_plumb_kN * self.sine * one.value / other.value
                self.calculation.notes.append(
                    "The thrust opens the claw too, and adds to the seat's force in linear sum."
                )
        check_notched_end(given, rafter, upper, force, self.calculation)

    def _check_birdsmouth(self) -> None:
        given, calculation, whole = self.given, self.calculation, self._across_kN
        downhill = whole
        if whole is not None and given.downhill_shear_kN is not None and not (given.at_head and self._ends_here):
            downhill = max(abs(given.downhill_shear_kN), whole - abs(given.supported_shear_kN or 0.0))
        elif whole and not (given.at_head or self._ends_here):
            calculation.notes.append("The overhang's shear is not known, so the notch takes the whole reaction.")
        # A tail no longer than the rafter is deep brings no load to the corner.
        if given.at_head or not self._ends_here:
            corner = self._notch(given.notch_depth_mm, given.notch_distance_mm)
            check_notch(given, self.rafter, corner, downhill, calculation, _NO_RULE)
        runout = given.notch_depth_mm - self.length * self.sine if given.runout_mm is None else given.runout_mm
        if runout >= 2 * LEAST_NOTCH_MM and not (given.at_head and self._ends_here):
            with where_covered(calculation):
                if slope := self.rafter.notch(self._notch(runout)._replace(taper=self.cosine / self.sine)):
                    title = "Notch where the seat runs past the plate"
                    calculation.checks.append(slope.own_rule(_NO_RULE).check("runout_notch", title, self._shear_kN))
                if self.rafter.limits_every_notch and self._ends_here:
                    self.rafter.limit_notch(self._notch(runout), calculation)
        self._check_section()
        if given.notch_depth_mm > given.rafter_depth_mm / 3 + LEAST_NOTCH_MM:
            calculation.notes.append("The birdsmouth is deeper than the customary third of the rafter.")

    def _check_section(self) -> None:
        """The rafter over its support, less its notch and any other cuts."""
        given, rafter, calculation = self.given, self.rafter, self.calculation
        b, h, t, moment = given.rafter_width_mm, given.rafter_depth_mm, given.notch_depth_mm, given.supported_moment_kNm
        own = [(0.0, b, 0.0, t)] * bool(t)
        cuts = own + (given.supported_section.cuts_mm if given.supported_section else [])
        if not cuts:
            return
        shear = rafter.shear(term("A_v", net_section(b, h, cuts).shear_area, rafter.units.mm2))
        calculation.checks.append(shear.check("supported_shear", "Rafter's reduced section in shear", self._shear_kN))
        if self._ends_here and not (moment or given.supported_axial_kN):
            return
        if moment is None:
            calculation.notes.append(
                "The rafter's own moment is not known, so its reduced section over the support is not checked in "
                "bending."
            )
            calculation.unchecked_sections.append("supported")
            if given.overhang_mm and self.pressing_kN:
                # At worst, all of the seat's load is spread over the shorter side as an overhang.
                hogging = JointInput(host_moment_kNm=-self.pressing_kN * self.cosine * given.overhang_mm / 2000)
                withhold_if_overloaded(hogging, rafter, cuts, "the overhang's moment", calculation)
            return
        bent = Calculation()
        forces = JointInput(host_moment_kNm=moment, host_axial_kN=given.supported_axial_kN)
        check_section(forces, rafter, cuts, bent, own_cuts=own)
        named = {"id": "supported_section", "title": "Rafter's reduced section in bending"}
        calculation.checks += [check.model_copy(update=named) for check in bent.checks]
        calculation.failures += bent.failures
        with where_covered(calculation):
            if t and moment > 0 and not self._ends_here:
                rafter.limit_notch_in_span(t, moment)
            if t and moment > 0 and moment > (safe := cracking_moment_kNm(rafter, b, h, t)):
                calculation.not_checked.append(
                    NOTCH_IN_TENSION(
                        f"A sagging moment of {moment:.2f} kNm stretches the rafter's notched underside. A long notch "
                        f"cracks from its corner at {safe:.2f} kNm."
                    )
                )
