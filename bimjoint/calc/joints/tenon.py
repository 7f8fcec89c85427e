"""Tenons, after "Verification of the shear performance of mortise and tenon joints with top and bottom notches"."""

import math
from dataclasses import replace

from bimjoint.calc import formulas
from bimjoint.calc.checks import where_covered
from bimjoint.calc.codes import BearingArea, CodeTimber, Notch
from bimjoint.calc.codes.timber import TENON_PAPER
from bimjoint.calc.inputs import Rectangle, SeatWood, TenonInput
from bimjoint.calc.joints.host import HostCut, check_host, check_thrust, dried, has_seat, seat_contact, section_cuts
from bimjoint.calc.joints.pegs import check_pegs
from bimjoint.calc.joints.supported import (
    LEAST_NOTCH_MM,
    cantilever,
    check_inner_notches,
    check_notch,
    check_notched_end,
    end_contact,
    net_area,
    net_cantilevers,
    net_notch,
    slip_kN_per_mm,
)
from bimjoint.calc.packs import RulePack, load_pack
from bimjoint.calc.result import Calculation
from bimjoint.calc.scope import UPLIFT, begin, lifts, limit_seat, negligible_axial_kN
from bimjoint.calc.terms import Term, num, product, scaled, term
from bimjoint.reasons import Cause

_DENSEST_FOR_EQ_7 = 500.0  # it was fitted to Nordic redwood

HOST_UNKNOWN = Cause(
    "mortised_host_unknown",
    "The mortised host's section is not given.",
    "Give host_width_mm, host_depth_mm and, for a beam, bearing_depth_mm.",
)


def check_tenon(tenon: TenonInput, pack: RulePack | None = None) -> Calculation:
    """Check a tenon and its mortise, by default under en1995. An unknown grade raises ValueError."""
    pack = pack or load_pack()
    if lifts(tenon, pack.limits):
        return _check_uplift(tenon, pack)
    found = _check(tenon, pack)
    if found.status not in ("fail", "not_checked") or not _may_bear_in_housing(tenon, pack):
        return found
    # Each is taken to carry the load alone, since they may not bear together.
    housed = _check(tenon, pack, in_housing=True)
    housed.replaced |= {check.id for check in found.checks} - {check.id for check in housed.checks}
    return min(found, housed, key=_badness)


def _may_bear_in_housing(tenon: TenonInput, pack: RulePack) -> bool:
    if not (tenon.housed_seat_mm2 > 0 and tenon.housed_depth_mm > 0) or tenon.host_screws or tenon.notch_screws:
        return False
    return pack.timber(begin(tenon, pack)[2], tenon, tenon.beam_width_mm, tenon.beam_depth_mm).bears_in_housing


def _badness(calculation: Calculation) -> tuple[bool, bool, float]:
    return calculation.status == "fail", calculation.status == "not_checked", calculation.utilisation or 0.0


def _check(tenon: TenonInput, pack: RulePack, in_housing: bool = False) -> Calculation:
    calculation, host_grade, supported_grade = begin(tenon, pack)
    mortise = _mortise(tenon)
    pocket = _housing(tenon, mortise) if in_housing else mortise
    host = pack.timber(host_grade, tenon, tenon.host_width_mm or pocket.depth, tenon.host_depth_mm or pocket.width)
    beam = pack.timber(supported_grade, tenon, tenon.beam_width_mm, tenon.beam_depth_mm)
    pocket = dried(pocket, host, calculation)
    host_known = None not in (tenon.host_width_mm, tenon.host_depth_mm) and (
        tenon.host_is_post or tenon.bearing_depth_mm is not None
    )
    if host_known and not has_seat(tenon, host, pocket, calculation):
        return calculation
    limit_seat(tenon, pack.limits, calculation, tied=host_known and tenon.peg_count > 0)
    shear_kN = None if tenon.shear_kN is None else max(tenon.shear_kN, 0.0)
    if in_housing:
        calculation.notes.append("The seat of the housing carries the whole load; the tenon is not counted in shear.")
    elif tenon.housed_depth_mm:
        calculation.notes.append("The tenon carries the whole load; the seat of its housing is not counted.")

    contact = end_contact(tenon, pocket)
    if beam.admitted(calculation):
        (_check_whole_end if in_housing else _check_beam)(tenon, beam, pocket, contact, shear_kN, calculation)
    if not host_known:
        calculation.not_checked.append(
            HOST_UNKNOWN(
                "The mortised host is not checked: give host_width_mm, host_depth_mm and, for a beam, bearing_depth_mm."
            )
        )
    elif host.admitted(calculation):
        check_host(tenon, host, pocket, shear_kN, calculation)
        check_thrust(tenon, host, _thrust_area(tenon, host, mortise), calculation)
        if tenon.peg_count and beam.admitted(calculation):
            _check_pull(tenon, host, beam, calculation)
    springs = host.spring(seat_contact(tenon, pocket), pocket.seat or 0.1), beam.spring(contact, tenon.height_mm)
    calculation.stiffness.slip_kN_per_mm = slip_kN_per_mm(*springs)
    return calculation


def _check_pull(tenon: TenonInput, host: CodeTimber, beam: CodeTimber, calculation: Calculation) -> None:
    pulled = tenon.axial_kN > negligible_axial_kN(tenon.shear_kN, host.pack.limits)
    if pulled or tenon.shear_kN is None:
        pull, root = tenon.axial_kN if pulled else None, tenon.tenon_width_mm * tenon.height_mm
        check_pegs(
            tenon,
            host,
            beam,
            host_mm=host.width_mm,
            end_distance_mm=tenon.host_end_distance_mm,
            root_mm2=root,
            force_kN=pull,
            pull_kN=pull,
            calculation=calculation,
        )


def _check_uplift(tenon: TenonInput, pack: RulePack) -> Calculation:
    """The same joint upside down: the tenon bears on the mortise's roof, and the top notch opens."""
    lift = -(tenon.shear_kN or 0.0)
    d, height = tenon.host_depth_mm or 0.0, tenon.mortise_height_mm or tenon.height_mm
    above, cuts = tenon.host_end_distance_mm, tenon.other_cuts_mm
    beside = tenon.cuts_beside
    if not tenon.host_is_post:
        above = None if tenon.mortise_floor_mm is None or not d else max(0.0, d - tenon.mortise_floor_mm - height)
        cuts = None if cuts is None else _upside_down(cuts, d)
        beside = [one.model_copy(update={"cuts_mm": _upside_down(one.cuts_mm, d)}) for one in beside]
    flipped = {
        "shear_kN": lift,
        "opposite_shear_kN": tenon.opposite_shear_kN and -tenon.opposite_shear_kN,
        "neighbour_shear_kN": tenon.neighbour_shear_kN and -tenon.neighbour_shear_kN,
        "notch_top_mm": tenon.notch_bottom_mm,
        "notch_bottom_mm": tenon.notch_top_mm,
        "bearing_depth_mm": above,
        "mortise_rise_mm": 0.0,
        "other_cuts_mm": cuts,
        "cuts_beside": beside,
        "net_end": tenon.net_end.model_copy(update={"inner_notches": (), "notch_taper": 0.0}),
        "at_seat": tenon.at_roof or SeatWood(),
        "host_on_bed": False,
        "host_screws": None,
        "notch_screws": None,
    }
    calculation = _check(tenon.model_copy(update=flipped), pack)
    # Rules of detailing are about the way the joint was meant to work.
    if calculation.failures:
        calculation.failures.clear()
        calculation.leave_to_fixing(
            UPLIFT(
                f"An uplift of {lift:.2f} kN acts, and the joint is not cut to hold it: too little wood is left above "
                "the mortise or below the top notch. It needs a fixing, which is not checked."
            ),
            {"up": lift},
        )
    upright = _check(tenon.model_copy(update={"shear_kN": None}), pack)
    calculation.failures, calculation.stiffness = upright.failures, upright.stiffness
    calculation.notes.append(f"Under an uplift of {lift:.2f} kN the joint is checked upside down, without screws.")
    for check in calculation.checks:
        check.cured_by = None
        if check.id not in ("host_shear", "host_bending", "end_bearing"):
            check.title += ", under uplift"
    return calculation


def _upside_down(cuts: list[Rectangle], depth: float) -> list[Rectangle]:
    return [(start, stop, depth - high, depth - low) for start, stop, low, high in cuts]


def _mortise(tenon: TenonInput) -> HostCut:
    b, housed = tenon.host_width_mm or math.inf, tenon.housed_depth_mm
    depth = min(tenon.mortise_depth_mm or housed + tenon.tenon_length_mm, b)
    along_face = tenon.tenon_width_mm / max(math.cos(math.radians(tenon.skew_deg)), 0.1)
    width, height = tenon.mortise_width_mm or along_face, tenon.mortise_height_mm or tenon.height_mm
    seat = math.inf if tenon.bearing_depth_mm is None else tenon.bearing_depth_mm
    if tenon.host_is_post:
        middle = (tenon.host_depth_mm or width) / 2
        own = [(0.0, depth, middle - width / 2, middle + width / 2)]
        housing = (0.0, housed, middle - tenon.beam_width_mm / 2, middle + tenon.beam_width_mm / 2)
    else:
        floor = seat + tenon.mortise_rise_mm
        own = [(0.0, depth, floor, floor + height)]
        housing = (0.0, housed, floor - tenon.notch_bottom_mm, floor + height + tenon.notch_top_mm)
    own += [housing] if housed else []
    longest = max(0.1, min(tenon.tenon_length_mm, depth - housed))
    return HostCut(
        seat=seat,
        depth=depth,
        width=width,
        contact_length=min(tenon.bearing_length_mm or longest, longest),
        contact_width=min(tenon.bearing_width_mm or along_face, along_face, width),
        cuts=section_cuts(tenon, b, own),
        own_cuts=own,
        mortise=True,
    )


def _housing(tenon: TenonInput, mortise: HostCut) -> HostCut:
    housed = tenon.housed_depth_mm
    width = min(tenon.housed_seat_mm2 / housed, tenon.beam_width_mm)
    return replace(mortise, depth=housed, width=width, contact_length=housed, contact_width=width, mortise=False)


def _thrust_area(tenon: TenonInput, host: CodeTimber, pocket: HostCut) -> float:
    """The shoulders or the tenon's end: with clearances, not both."""
    end = tenon.tenon_width_mm * tenon.height_mm
    width, height = tenon.beam_width_mm, tenon.height_mm if tenon.notch_length_mm else tenon.beam_depth_mm
    if tenon.host_is_post:
        width = min(width, host.depth_mm)
    else:
        underside = pocket.seat + tenon.mortise_rise_mm - (0.0 if tenon.notch_length_mm else tenon.notch_bottom_mm)
        height = min(underside + height, host.depth_mm) - max(underside, 0.0)
    shoulders = width * height - end
    if shoulders > 0.1 * end or pocket.depth > host.width_mm - 1:
        return shoulders
    return end


def _check_whole_end(
    tenon: TenonInput,
    beam: CodeTimber,
    pocket: HostCut,
    contact: BearingArea,
    shear_kN: float | None,
    calculation: Calculation,
) -> None:
    calculation.checks.append(beam.bearing(contact).check("supported_bearing", "Supported member in bearing", shear_kN))
    whole = Notch(pocket.contact_width, tenon.beam_depth_mm, 0.0, pocket.contact_length / 2)
    check_notched_end(tenon, beam, whole, shear_kN, calculation)


def _check_beam(
    tenon: TenonInput,
    beam: CodeTimber,
    pocket: HostCut,
    contact: BearingArea,
    shear_kN: float | None,
    calculation: Calculation,
) -> None:
    add, width, height = calculation.checks.append, tenon.tenon_width_mm, tenon.height_mm
    add(beam.bearing(contact).check("tenon_bearing", "Tenon in bearing", shear_kN))
    units = beam.units
    area = product(term("b", width, units.mm), term("h", height, units.mm))
    shear = beam.tenon_shear(net_area(tenon, area, calculation))
    add(shear.check("tenon_shear", "Tenon in shear", shear_kN))

    distance = max(tenon.notch_distance_mm or 0.0, pocket.contact_length / 2 + tenon.notch_length_mm)
    # The side shoulders widen the section at the notch only as far as the load has spread from the tenon's root.
    notch_width = min(tenon.beam_width_mm, width + 2 * tenon.notch_length_mm)
    at_root = cantilever(width, height, max(distance - tenon.notch_length_mm, contact.length / 2), units)
    at_notch = cantilever(notch_width, height, distance, units)
    bending = beam.bending(min(at_root, at_notch, *net_cantilevers(tenon, units), key=lambda section: section.value))
    add(bending.check("tenon_bending", "Tenon in bending", shear_kN))

    notch = Notch(notch_width, tenon.beam_depth_mm, tenon.notch_bottom_mm, distance + tenon.crack_length_mm)
    if notch.depth >= LEAST_NOTCH_MM:
        if not tenon.notch_screws:
            with where_covered(calculation):
                _check_fracture(tenon, beam, net_notch(tenon, notch), shear_kN, calculation)
        narrowed = "the width at the notch is the tenon's and twice the notch's length."
        check_notch(tenon, beam, notch, shear_kN, calculation, narrowed if notch_width < tenon.beam_width_mm else "")
    check_inner_notches(tenon, beam, shear_kN, calculation)
    beam.limit_top_notch(tenon.notch_top_mm, calculation)
    if not tenon.notch_screws and (rule := beam.tenon_rule(tenon, notch, pocket.contact_length, calculation)):
        rule = scaled(rule, term("k_net", min(tenon.net_end.area_ratio, tenon.net_end.notch_ratio)))
        add(rule.check("tenon_rule", "Tenon by the German annex", shear_kN, place="notch"))


def _check_fracture(
    tenon: TenonInput, beam: CodeTimber, notch: Notch, shear_kN: float | None, calculation: Calculation
) -> None:
    if (factors := beam.fracture_factors()) is None:
        return
    grade, as_printed, density = beam.grade, beam.code.as_printed, beam.code.density(beam.grade)
    B, E_x, G_c, M_over_P = notch.width, grade.E_0_05_MPa, grade.fracture_energy_N_per_mm, 0.0
    if as_printed:
        B, E_x = tenon.beam_width_mm, tenon.E_x_MPa or grade.E_0_mean_MPa
        G_c, M_over_P = tenon.fracture_energy_N_per_mm or G_c, tenon.moment_over_shear_mm
    elif tenon.moment_over_shear_mm or tenon.E_x_MPa or tenon.fracture_energy_N_per_mm:
        calculation.notes.append("Design takes M/P = 0 and the grade's own E_x and G_c; the given ones are not used.")
    notes = ["Tested at α = 0.7 on 210 × 600 glulam only."]
    if G_c is None:
        G_c = formulas.fracture_energy(min(density, _DENSEST_FOR_EQ_7))
        notes.append(f"G_c = (1.07·ρ − 162)/1000 (eq. 7) at ρ = {min(density, _DENSEST_FOR_EQ_7):.0f} kg/m³.")
        if density > _DENSEST_FOR_EQ_7 or grade.kind == "hardwood":
            notes.append("Eq. 7 is for softwood, so the density is limited.")
    if M_over_P:
        notes.append("The coefficient 9 is as printed; the paper's own method leads to 6, and a lower load.")
    D, alpha = notch.beam_depth, notch.remaining / notch.beam_depth
    load = formulas.notch_fracture_load(
        B=B, D=D, alpha=alpha, distance=notch.distance, G_c=G_c, E_x=E_x, M_over_P=M_over_P
    )
    a, beta, E = f"{alpha:.5g}", num(notch.distance / D), num(E_x)
    symbol = "B·D·α·√(G_c/D)/√(0.6·(α − α²)/G_xy + 6·β²·(1/α − α²)/E_x"
    numbers = (
        f"{num(B)}·{num(D)}·{a}·√({num(G_c)}/{num(D)})/√(0.6·({a} − {a}²)/{num(E_x / 15)} + "
        f"6·{beta}²·(1/{a} − {a}²)/{E}"
    )
    if M_over_P:
        symbol += " − 9·β·(1/α − α²)·(M/P)/(E_x·D)"
        numbers += f" − 9·{beta}·(1/{a} − {a}²)·{num(M_over_P)}/({E}·{num(D)})"
    resistance = product(*factors, Term(load, symbol + ")", numbers + ")")).resists(
        f"{TENON_PAPER}, eq. 5", "confirmed", " ".join(notes)
    )
    if not as_printed:
        resistance = resistance.own_rule(
            "the paper's mean load becomes a design value through fifth percentiles of E_x and ρ, the code's factors, "
            "and B as the width at the notch."
        )
    calculation.checks.append(
        resistance.check("notch_fracture", "Fracture at the bottom notch", shear_kN, place="notch")
    )
