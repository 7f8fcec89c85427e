"""The host of a housing or a tenon: its seat, and the wood below it."""

import math
from dataclasses import dataclass, replace

from bimjoint.calc import formulas
from bimjoint.calc.checks import OWN_RULE, Resistance, where_covered
from bimjoint.calc.codes import BearingArea, CodeTimber
from bimjoint.calc.factors import Limits
from bimjoint.calc.inputs import Rectangle, ScrewGroup, SeatInput
from bimjoint.calc.joints.near_end import with_end_factor
from bimjoint.calc.joints.reinforcement import anchorage_mm, check_screws, limit_beside_pocket
from bimjoint.calc.joints.shelf import shelf_resistance
from bimjoint.calc.result import Calculation, Curable, Fixable
from bimjoint.calc.scope import negligible_axial_kN
from bimjoint.calc.section import check_section, strips
from bimjoint.calc.terms import Term, product, scaled, term
from bimjoint.reasons import Cause

OWN_FORCE_NOTE = "Splitting is checked under the joint's own force."
_HIGHEST_SEAT_RATIO = 0.9  # the splitting formula grows without bound towards the top
SHEAR_LENGTH_RATIO = 8.0  # end grain in front of a notch carries shear over this many times the notch's depth
_SLACK_MM = 0.05

NO_SEAT = Cause(
    "no_seat",
    "The cut has no seat: it is open downwards, so nothing holds the end up.",
    "Stop the cut above the host's underside, or use a hanger.",
)
SEAT_TOO_LOW = Cause(
    "seat_too_low", "Too little of the host is left below the seat.", "Raise the seat, or use a deeper host."
)
NO_THRUST_FACE = Fixable(
    "thrust_unresisted",
    "Nothing stops the end under its compression.",
    "Give the end a shoulder, leave wood behind the pocket, or declare a fixing's pull_kN in [[connectors]].",
)
NO_WALL = Cause(
    "no_wood_behind_pocket",
    "No wood is left behind the pocket, so the splitting formula does not apply.",
    "Make the pocket shallower, or use a wider host.",
)
HARDWOOD_HOST = Curable(
    "hardwood_splitting",
    "The splitting formula is for softwood, and the host is a hardwood.",
    "Set hardwood_splitting = true under [limits] in a rule pack, or reinforce the host with screws.",
    "host",
)
NEAR_HOST_END = Curable(
    "cut_near_host_end",
    "The cut is too near the host's end for the splitting formula.",
    "Leave more wood beyond the cut, or reinforce the host with screws.",
    "host",
)
BEYOND_FASTENER_RULE = Curable(
    "seat_splitting_unsettled",
    "The seat exceeds the code's rule for fasteners near a beam's end, but not what tests of housings allow.",
    "Raise the seat, reinforce the host with screws, or set tested_splitting = true under [limits] in a rule pack.",
    "host",
)
LONE_SCREW = Cause("one_host_screw", "The method needs a screw on each side of the pocket.", "Add the second screw.")


@dataclass(frozen=True)
class HostCut:
    """A housing's pocket or a tenon's mortise, in mm."""

    seat: float
    """The wood below it."""
    depth: float
    width: float
    contact_length: float
    contact_width: float
    cuts: list[Rectangle]
    """Everything that is cut from this section of the host."""
    own_cuts: list[Rectangle]
    mortise: bool


def neighbour_share(clear_mm: float, depth_mm: float, limits: Limits) -> float:
    """How much of the next seat's force adds to this one's: all up to the pack's spacing, and none from twice that."""
    spacing = limits.group_spacing_ratio * depth_mm
    return min(1.0, max(0.0, 2 - clear_mm / spacing)) if spacing else 0.0


def end_distance(given: SeatInput) -> float | None:
    along_crack = None if given.host_is_post else given.at_seat.end_distance_mm
    return min((each for each in (given.host_end_distance_mm, along_crack) if each is not None), default=None)


def section_cuts(given: SeatInput, host_width: float, own: list[Rectangle]) -> list[Rectangle]:
    if given.other_cuts_mm is not None:
        return own + given.other_cuts_mm
    far = opposite_depth(given, own[0][1])
    return [*own, (host_width - far, host_width, *own[0][2:])] if far else own


def opposite_depth(given: SeatInput, depth: float) -> float:
    if given.opposite_depth_mm:
        return given.opposite_depth_mm
    return depth if given.sides == 2 else 0.0


def seat_contact(given: SeatInput, pocket: HostCut) -> BearingArea:
    if given.host_is_post:
        return BearingArea(pocket.contact_width, pocket.contact_length, angle_deg=0.0)
    spacing = given.clear_spacing_mm
    beside = math.inf if spacing is None else max(spacing, given.at_seat.face_spacing_mm or 0.0) / 2
    to_end = math.inf if (distance := end_distance(given)) is None else distance
    return BearingArea(pocket.contact_length, pocket.contact_width, (beside, min(beside, to_end)))


def dried(pocket: HostCut, host: CodeTimber, calculation: Calculation) -> HostCut:
    """The seat that is left when a green host has shrunk."""
    if not (loss := host.seat_loss_mm()):
        return pocket
    calculation.notes.append(f"The host's face draws back by {loss:.1f} mm as it dries, which shortens the seat.")
    return replace(pocket, contact_length=max(pocket.contact_length - loss, 0.1))


def has_seat(given: SeatInput, host: CodeTimber, pocket: HostCut, calculation: Calculation) -> bool:
    """Applies the rules that hold whatever the load and the grade."""
    if pocket.seat < 0.1:
        calculation.failures.append(NO_SEAT())
        return False
    ratio = host.pack.limits.min_bearing_depth_ratio
    if not (given.host_is_post or given.host_on_bed) and pocket.seat < ratio * host.depth_mm - _SLACK_MM:
        calculation.failures.append(
            SEAT_TOO_LOW(
                f"The bearing depth of {pocket.seat:.1f} mm is under {ratio:g}·d = {ratio * host.depth_mm:.1f} mm, "
                "which fails even with screws."
            )
        )
    return True


def check_host(
    given: SeatInput, host: CodeTimber, pocket: HostCut, shear_kN: float | None, calculation: Calculation
) -> None:
    name, what = ("mortise_bearing", "Mortise") if pocket.mortise else ("seat_bearing", "Seat")
    calculation.checks.append(host.bearing(seat_contact(given, pocket)).check(name, f"{what} in bearing", shear_kN))
    if given.host_is_post:
        _check_post(given, host, pocket, shear_kN, calculation)
    else:
        _Beam(given, host, pocket, shear_kN, calculation).check()
    check_section(given, host, pocket.cuts, calculation, own_cuts=pocket.own_cuts, post=given.host_is_post)


def check_thrust(given: SeatInput, host: CodeTimber, area: float, calculation: Calculation) -> None:
    """The supported member's end, pushed against the host's side grain."""
    if -given.axial_kN <= negligible_axial_kN(given.shear_kN, host.pack.limits):
        return
    if area < 1:
        calculation.leave_to_fixing(
            NO_THRUST_FACE(f"Nothing stops the end under its compression of {-given.axial_kN:.2f} kN."),
            {"pull": -given.axial_kN},
        )
        return
    pressed = product(host.strength("bearing"), term("A", area, host.units.mm2))
    resistance = pressed.resists("Compression across the grain", "derived")
    note = "The host's sideways bending under this force is not checked."
    calculation.checks.append(resistance.check("end_bearing", "End against the host", -given.axial_kN, note))


def _check_post(
    given: SeatInput, host: CodeTimber, pocket: HostCut, shear_kN: float | None, calculation: Calculation
) -> None:
    if given.host_screws:
        calculation.notes.append("The host is a post, where screws along the grain add nothing.")
    length = min(pocket.seat, math.inf if given.at_seat.end_distance_mm is None else given.at_seat.end_distance_mm)
    if length >= SHEAR_LENGTH_RATIO * pocket.depth:
        return
    # Only the sides and the back that are timber can shear; one of the sides may be the post's edge.
    back = pocket.width if pocket.depth + opposite_depth(given, pocket.depth) < host.width_mm - 1 else 0.0
    walls = 2 if pocket.mortise and pocket.width < host.depth_mm - 1 else 0
    area = product(term("l_v", length, host.units.mm), term("u", back + walls * pocket.depth, host.units.mm))
    resistance = host.shear(area).own_rule(
        "the seat is near the post's end or another cut, and u is the outline of the block that would shear out."
    )
    calculation.checks.append(resistance.check("seat_shear", "Wood below the seat in shear", shear_kN))


class _Beam:
    """Eq. 2 of Huq, Heal and Tannert, or the screws that take its place."""

    def __init__(
        self, given: SeatInput, host: CodeTimber, pocket: HostCut, shear_kN: float | None, calculation: Calculation
    ) -> None:
        self.given, self.host, self.pocket, self.calculation = given, host, pocket, calculation
        self.limits, self.mm = host.pack.limits, host.units.mm
        self.layers = strips(host.width_mm, pocket.seat, pocket.cuts)
        through = sum(top - bottom for bottom, top, left in self.layers if left <= 0)
        # A seat that is mostly over sound wood goes round a cut under the rest of it.
        self.spared = through * max(0.0, 1 - 2 * given.at_seat.undercut_ratio)
        self.hanging = max(0.0, pocket.seat - max(through - self.spared, given.at_seat.lost_beside_mm))
        """The depth of the wood below the seat, less what is cut right through, there or close beside."""
        self.leaf = min(given.at_seat.leaf_mm or math.inf, host.width_mm)
        self.parted = given.at_seat.parted_ratio if self.leaf < host.width_mm else 0.0
        self.own_kN = shear_kN
        self.section_kN = self.group_kN = None
        self.load_note = ""
        if shear_kN is not None:
            self.section_kN = shear_kN + self._opposite_kN(shear_kN)
            self.group_kN = self.section_kN + self._neighbours_kN(self.section_kN)
        elif given.sides == 2:
            self.load_note = "It resists the sum of the loads on both sides."

    def _opposite_kN(self, own: float) -> float:
        other = self.given.opposite_shear_kN
        if other is None and self.given.sides == 2:
            other = own
            self.calculation.notes.append("The opposite seat is taken to carry the same load as this one.")
        if not other or other < 0:
            return 0.0
        if self.given.sides == 2:
            other *= 1 - self.parted  # the other leaf carries its own seat
        self.load_note = f"The demand includes {other:.2f} kN from the other seats in this section."
        return other

    def _neighbours_kN(self, own: float) -> float:
        other, clear = self.given.neighbour_shear_kN, self.given.clear_spacing_mm
        if other is None and clear is not None and (share := neighbour_share(clear, self.host.depth_mm, self.limits)):
            other = share * own
            self.calculation.notes.append(f"The next cut, {clear:.0f} mm away, is taken to carry the same load.")
        return max(other or 0.0, 0.0)

    def check(self) -> None:
        self._check_shelf()
        if self.given.host_on_bed:
            self.calculation.notes.append("The analysis has the host on a continuous bed here, so it cannot split.")
        elif self.given.host_screws:
            with where_covered(self.calculation):
                self._check_screws(self.given.host_screws)
        else:
            self._check_net_shear()
            with where_covered(self.calculation):
                self._check_splitting()

    def _add(self, name: str, title: str, resistance: Resistance) -> None:
        notes = [self.load_note]
        if self.group_kN is not None and self.section_kN is not None and self.group_kN > self.section_kN:
            notes.append(
                f"{OWN_RULE}: the demand includes {self.group_kN - self.section_kN:.2f} kN from close neighbours."
            )
        note = " ".join(filter(None, notes))
        self.calculation.checks.append(resistance.check(name, title, self.group_kN, note, place="host"))

    def _check_shelf(self) -> None:
        pocket = self.pocket
        sizes = {"depth": pocket.depth, "width": pocket.width, "contact_length": pocket.contact_length}
        undercut = self.given.at_seat.undercut_ratio
        if resistance := shelf_resistance(self.host, pocket.cuts, seat=pocket.seat, undercut=undercut, **sizes):
            self.calculation.checks.append(
                resistance.check("shelf_shear", "Shelf below the seat in shear", self.own_kN)
            )

    def _check_net_shear(self) -> None:
        b, seat, mm2 = self.host.width_mm, self.pocket.seat, self.host.units.mm2
        area = product(term("b", b, self.mm), term("d_n", seat, self.mm))
        if any(cut[2] < seat - 0.5 for cut in self.pocket.cuts):
            area = term("A_n", sum(left * (top - bottom) for bottom, top, left in self.layers) + b * self.spared, mm2)
        if (beside := max(0.0, b * seat - self.given.at_seat.lost_beside_mm2)) < area.value:
            area = term("A_n", beside, mm2)
        if self.parted:
            in_leaf = sum(left * (top - bottom) for bottom, top, left in strips(self.leaf, seat, self.pocket.cuts))
            in_leaf = min(in_leaf + self.leaf * self.spared, self.leaf * self.hanging)
            area = term("A_n", area.value - self.parted * max(0.0, area.value - in_leaf), mm2)
        resistance = self.host.shear(area)
        if not self.host.code.as_printed:
            resistance = resistance.noting(
                "As Huq, Heal and Tannert take it, the wood below the seat carries the joint's force."
            )
        self._add("host_net_shear", "Wood below the seat in shear", resistance)

    def _check_splitting(self) -> None:
        host, pocket, d = self.host, self.pocket, self.host.depth_mm
        width = self._crack_width()
        if width.value < 0.1:
            self.calculation.not_checked.append(NO_WALL())
            return
        h_e = min(self.hanging, _HIGHEST_SEAT_RATIO * d)
        resistance = host.splitting_at(width, d, h_e, end_distance(self.given))
        if 1000 * (self.group_kN or 0.0) > resistance.value and self._check_by_tests(resistance, width, h_e):
            return
        if self.hanging <= formulas.NO_SPLITTING_RATIO * d and not host.splits_in_shear:
            self._limit_species()
        if rules := self._splitting_rules(width):
            resistance = resistance.own_rule(f"{'; '.join(rules)}.")
        self._add("host_splitting", "Host in splitting", resistance)
        self._compare_with_host_shear(resistance)
        if not host.splits_in_shear and (near_end := self._near_end(resistance)):
            self._add("host_end_splitting", "Host in splitting near its end", near_end)
        if pocket.mortise:
            self._check_transverse()

    def _check_by_tests(self, exceeded: Resistance, width: Term, h_e: float) -> bool:
        """In place of a rule that is not written for seats. It alone fails none, and leaves the pass to the pack."""
        if (tested := self.host.tested_splitting(width, self.host.depth_mm, h_e)) is None:
            return False
        doubts = list(self.calculation.not_checked)
        tested = self._near_end(tested) or tested
        if tested.value <= exceeded.value:
            self.calculation.not_checked = doubts
            return False
        if rules := self._splitting_rules(width):
            tested = tested.own_rule(f"{'; '.join(rules)}.")
        said = f"{exceeded.source}, which is written for fasteners, gives {exceeded.value / 1000:.2f} kN in splitting."
        self._add("host_end_splitting", "Host in splitting near its end", tested.noting(said))
        self.calculation.replaced.add("host_splitting")
        if self.limits.tested_splitting:
            self._limit_species()
        elif 1000 * (self.group_kN or 0.0) <= tested.value:
            self.calculation.not_checked.append(
                BEYOND_FASTENER_RULE(f"{said} The seat exceeds that, but not what tests of housings allow.")
            )
        return True

    def _splitting_rules(self, width: Term) -> list[str]:
        """Where the joint is not the paper's single pocket in softwood."""
        rules = {
            "d_n is limited to 0.9·d": self.hanging > _HIGHEST_SEAT_RATIO * self.host.depth_mm,
            "d_n is less the cuts below the seat and close beside it": self.hanging < self.pocket.seat - _SLACK_MM,
            "b_leaf leaves out the wood that a slot parts from the seat": self.parted > 0,
            "k_net is the share of the crack plane that other cuts leave": self.given.at_seat.crack_ratio < 1,
            "a mortise splits its host as a pocket does": self.pocket.mortise,
            "b_ef is the length of the seat, up to half the host's width": "b_ef" in width.symbol,
            "the width is what all the cuts leave": self.given.sides == 2 or "b_net" in width.symbol,
            "the formula for softwood is used for this grade": self.host.grade.kind in ("hardwood", "lvl")
            and not self.host.splits_in_shear,
        }
        return [rule for rule, applies in rules.items() if applies]

    def _compare_with_host_shear(self, splitting: Resistance) -> None:
        shear_kN = abs(self.given.host_shear_kN or 0.0)
        if splitting.departure and self.group_kN is not None and 1000 * shear_kN > splitting.value:
            self.calculation.notes.append(
                f"{OWN_FORCE_NOTE} To the letter, {splitting.source} takes the host's "
                f"shear force of {shear_kN:.2f} kN instead, which exceeds the resistance of "
                f"{splitting.value / 1000:.2f} kN."
            )

    def _crack_width(self) -> Term:
        width, ratio = self._width_at_seat(), self.given.at_seat.crack_ratio
        if self.parted:
            in_leaf = self._left_at_seat(self.leaf)
            if self.pocket.mortise:
                in_leaf = max(in_leaf, min(self.pocket.contact_length, self.leaf / 2))
            width = term("b_leaf", width.value - self.parted * max(0.0, width.value - in_leaf), self.mm)
        return product(width, term("k_net", ratio)) if ratio < 1 else width

    def _left_at_seat(self, width: float) -> float:
        seat = self.pocket.seat
        return strips(width, 1.0, [(*cut[:2], cut[2] - seat, cut[3] - seat) for cut in self.pocket.cuts])[-1][2]

    def _opposite_at_seat(self) -> float:
        """The opposite cut's depth. Above or below the seat it counts less, and not from 45° across the wall."""
        b, t, seat = self.host.width_mm, self.pocket.depth, self.pocket.seat
        far = opposite_depth(self.given, t)
        facing = [cut for cut in self.given.other_cuts_mm or [] if cut[1] > b - 1]
        gap = min((max(low - seat, seat - high, 0.0) for _, _, low, high in facing), default=0.0)
        return far * max(0.0, 1 - gap / max(b - t - far, far / 2, 1.0))

    def _width_at_seat(self) -> Term:
        """What is left of the host's width just above the seat."""
        b, t, far = self.host.width_mm, self.pocket.depth, self._opposite_at_seat()
        loaded = min(self.pocket.contact_length, b / 2)
        if self.pocket.mortise and loaded > b - t - far:
            return term("b_ef", loaded, self.mm)
        left = self._left_at_seat(b)
        if left < b - t - far - 1:
            return term("b_net", left, self.mm)
        if far:
            return Term(b - t - far, "(b − t_1 − t_2)", f"({self.mm(b)} − {self.mm(t)} − {self.mm(far)})")
        return Term(b - t, "(b − t)", f"({self.mm(b)} − {self.mm(t)})")

    def _limit_species(self) -> None:
        grade = self.host.grade
        if grade.kind == "hardwood" and not self.limits.hardwood_splitting:
            self.calculation.not_checked.append(
                HARDWOOD_HOST(
                    f"The splitting formula is for softwood, and {grade.name} is a hardwood. Accept it with "
                    f"hardwood_splitting = true under [limits] in a rule pack, or reinforce the host with screws."
                )
            )
        elif grade.kind in ("hardwood", "lvl"):
            self.calculation.notes.append(f"The splitting formula is for softwood, and is used for {grade.name}.")

    def _near_end(self, resistance: Resistance) -> Resistance | None:
        """The German annex halves a connection within one depth of a free end; here that comes on gradually."""
        distance, d = end_distance(self.given), self.host.depth_mm
        if distance is None:
            self.calculation.notes.append("The cut is taken to be at least the host's depth from its ends.")
        if distance is None or distance >= d or self.host.code.as_printed:
            return None
        least = self.limits.min_end_distance_ratio * d
        if distance < least - _SLACK_MM:
            self.calculation.not_checked.append(
                NEAR_HOST_END(
                    f"The cut is {distance:.0f} mm from the host's end, where a crack runs out to the end. The "
                    f"splitting formula is used from {least:.0f} mm; leave that much, or reinforce the host with "
                    "screws."
                )
            )
        return with_end_factor(resistance._replace(note=""), distance, d, "for a cut")

    def _check_transverse(self) -> None:
        host, pocket = self.host, self.pocket
        t_ef = pocket.contact_length
        if self.own_kN and self.section_kN and self.section_kN >= 2 * self.own_kN:
            # The opposite tenon's length counts only where it brings at least its half of the load.
            t_ef = min(host.width_mm, t_ef + min(t_ef, opposite_depth(self.given, t_ef)))
        t_ef -= self.parted * max(0.0, t_ef - self.leaf)
        if resistance := host.mortise_rule(self.hanging, t_ef * self.given.at_seat.crack_ratio):
            self._add("host_transverse", "Mortise as a transverse connection", resistance)
            clear, d = self.given.clear_spacing_mm, host.depth_mm
            if clear is not None and clear < 2 * d:
                in_row = scaled(resistance, term("k_g", max(clear, d / 2) / (4 * d) + 0.5))
                note = f"k_g = l_g/(4·d) + 0.5, for the next cut l_g = {clear:.0f} mm away and at least d/2."
                self.calculation.checks.append(
                    in_row.check("host_transverse_row", "Mortise in a row", self.section_kN, note, place="host")
                )

    def _check_screws(self, screws: ScrewGroup) -> None:
        host, seat, d = self.host, self.pocket.seat, self.host.depth_mm
        demand, note = self.section_kN, f"The screws carry the whole load (Huq, Heal and Tannert). {self.load_note}"
        if self.given.sides == 2 and screws.count >= 4 and demand is not None and 2 * (self.own_kN or 0.0) > demand:
            demand, note = 2 * (self.own_kN or 0.0), "Half of the screws carry this side's load, which is the larger."
        if screws.count < 2:
            self.calculation.not_checked.append(LONE_SCREW())
        if not screws.placed:
            limit_beside_pocket(screws, self.given, host, self.calculation)
        anchorage = anchorage_mm(screws, seat, d - seat)
        check_screws(screws, host, anchorage, demand, self.calculation, place="host", note=note, basis="confirmed")
        rise = math.sin(math.radians(screws.angle_deg))
        reach = screws.length_mm * rise if screws.anchorage_mm is None else seat + anchorage * rise
        reach = screws.reach_mm or reach
        if screws.length_mm < 2 * seat - 1:
            self.calculation.notes.append("The screws are shorter than twice the bearing depth, unlike those tested.")
        if seat < reach <= formulas.NO_SPLITTING_RATIO * d and not host.code.as_printed:
            width = self._crack_width()
            width = width if width.value > host.width_mm / 2 else term("b/2", host.width_mm / 2, self.mm)
            resistance = host.splitting_at(width, d, reach, end_distance(self.given))
            rule = "the screws hand the load to the wood at their tips, so d_n is their reach."
            self._add("screw_tip_splitting", "Host in splitting above the screws", resistance.own_rule(rule))
