"""Self-tapping screws across a crack plane."""

import math

from bimjoint.calc import formulas
from bimjoint.calc.checks import OWN_RULE, Resistance
from bimjoint.calc.codes import CodeTimber
from bimjoint.calc.factors import CARBON_STEEL, ScrewProduct
from bimjoint.calc.idle import idle_in_screws
from bimjoint.calc.inputs import ScrewGroup, SeatInput
from bimjoint.calc.notation import NOTATIONS, FormulaUnit
from bimjoint.calc.result import Basis, Calculation, Place
from bimjoint.calc.terms import Term, num, over, product, term, weakest
from bimjoint.reasons import Cause

_DENSEST_SOFTWOOD = 440.0
_SLACK_MM = 0.01


MISS_THE_CRACK = Cause("screws_miss_crack", "The screws do not cross the crack plane.", "Use longer screws.")
SHORT_ANCHORAGE = Cause(
    "screw_anchorage_short",
    "The screws hold too little thread on one side of the crack plane.",
    "Use longer or thinner screws.",
)
TOO_FLAT = Cause(
    "screws_too_flat", "The screws cross the crack plane at too flat an angle.", "Drive them square to the grain."
)
NO_WITHDRAWAL_VALUE = Cause(
    "screw_values_unknown",
    "The general withdrawal formula does not hold for these screws.",
    "Give their declared values under [screws.products] in a rule pack.",
)

THREAD_UNKNOWN = Cause(
    "screws_not_fully_threaded",
    "The screws are not known to be fully threaded.",
    "Name a product of the catalogue, or say that they are fully threaded.",
)
NO_ROOM = Cause(
    "screws_do_not_fit",
    "The screws cannot keep their least distances.",
    "Use fewer or thinner screws, or leave more wood around the cut.",
)
UNPAIRED = Cause(
    "host_screws_unpaired",
    "The method needs as many screws on one side of the pocket as on the other.",
    "Use an even number of screws.",
)


def anchorage_mm(group: ScrewGroup, below: float, above: float) -> float:
    """The shorter thread on the two sides of a crack plane with this much wood below and above it."""
    rise = math.sin(math.radians(group.angle_deg))
    from_underside = min(below / rise, group.length_mm - below / rise)
    given = from_underside if group.anchorage_mm is None else min(group.anchorage_mm, group.length_mm / 2)
    return max(0.0, min(given, below / rise, above / rise))


def limit_row(group: ScrewGroup, count: int, member: CodeTimber, place: Place, calculation: Calculation) -> None:
    """Only the row nearest to a corner takes its tension, so `count` screws must fit across the member."""
    spacing, d = getattr(member.pack.screws, place), group.diameter_mm
    if idle := idle_in_screws(member.pack.screws, place):
        calculation.not_checked.append(idle.reason)
    needed = (2 * spacing.edge + (count - 1) * spacing.across) * d
    if member.width_mm < needed - _SLACK_MM:
        calculation.not_checked.append(
            NO_ROOM(
                f"The {place} screws do not fit: a row of {count} of {d:g} mm needs a member {needed:.0f} mm wide, for "
                f"an edge distance of {spacing.edge:g}·d and a spacing of {spacing.across:g}·d."
            )
        )


def limit_beside_pocket(group: ScrewGroup, given: SeatInput, host: CodeTimber, calculation: Calculation) -> None:
    """Screws whose positions are not known must have room for a row on each side of the pocket."""
    spacing, d = host.pack.screws.host, group.diameter_mm
    if group.count > 1 and group.count % 2:
        calculation.not_checked.append(UNPAIRED())
    limit_row(group, math.ceil(group.count / 2), host, "host", calculation)
    to_end, to_next = (spacing.from_cut[0] + spacing.end) * d, 2 * spacing.from_cut[0] * d
    if given.host_end_distance_mm is None:
        calculation.notes.append(
            f"For its screws, the cut is taken to be {to_end:.0f} mm or more from the host's ends."
        )
    for found, needed, what in (
        (given.host_end_distance_mm, to_end, "the host's end"),
        (given.clear_spacing_mm, to_next, "the next cut"),
    ):
        if found is not None and found < needed - _SLACK_MM:
            calculation.not_checked.append(
                NO_ROOM(
                    f"The host screws do not fit: they need {needed:.0f} mm to {what}, and {found:.0f} mm are left."
                )
            )


def check_screws(
    group: ScrewGroup,
    member: CodeTimber,
    anchorage: float,
    demand_kN: float | None,
    calculation: Calculation,
    *,
    place: Place,
    note: str,
    basis: Basis,
    prefix: str = "",
) -> None:
    """`prefix` goes before the checks' ids."""
    if anchorage < 0.1:
        calculation.failures.append(MISS_THE_CRACK(f"The {place} screws do not cross the crack plane."))
        return
    alike = [group, *(group.model_copy(update={"diameter_mm": d, "product": name}) for d, name in group.mixed_with)]
    screws = [(each, _admit(each, member, anchorage, place, calculation)) for each in alike]
    if any(screw.corrodes(member.conditions) for _, screw in screws):
        note = f"{note} {CARBON_STEEL}"
        calculation.notes += [CARBON_STEEL] * (CARBON_STEEL not in calculation.notes)
    for name, resistances in (
        ("withdrawal", [_withdrawal(each, screw, member, anchorage) for each, screw in screws]),
        ("tension", [_tension(each, screw, member) for each, screw in screws]),
    ):
        resistance = min(resistances, key=lambda found: found.value)
        resistance = resistance._replace(basis=weakest(resistance.basis, basis))
        calculation.checks.append(
            resistance.check(
                f"{prefix}screw_{name}", f"{place.capitalize()} screws in {name}", demand_kN, note, place=place
            )
        )


def _admit(
    group: ScrewGroup, member: CodeTimber, anchorage: float, place: Place, calculation: Calculation
) -> ScrewProduct:
    """The screws' product, having said where the formulas do not hold for them."""
    rules, d = member.pack.screws, group.diameter_mm
    listed = rules.product(group.product, d)
    screw = listed or ScrewProduct.model_construct(diameter_mm=d)
    if anchorage < rules.min_anchorage * d - _SLACK_MM:
        calculation.not_checked.append(
            SHORT_ANCHORAGE(
                f"The {place} screws hold {anchorage:.0f} mm on one side of the crack plane, and the withdrawal "
                f"formula needs {rules.min_anchorage:g}·d = {rules.min_anchorage * d:.0f} mm."
            )
        )
    if group.angle_deg < rules.min_angle_deg:
        calculation.not_checked.append(
            TOO_FLAT(
                f"The {place} screws cross the crack at {group.angle_deg:.0f}°; the least is {rules.min_angle_deg:g}°."
            )
        )
    if member.estimates_withdrawal(screw) and not (6 <= d <= 12 and 0.595 <= screw.core_mm / d <= 0.755):
        calculation.not_checked.append(
            NO_WITHDRAWAL_VALUE(
                "The general withdrawal formula holds for screws of 6 to 12 mm with a core of 0.6·d to 0.75·d, which "
                f"the {place} screws are not. Give their declared values under [screws.products] in a rule pack."
            )
        )
    if not rules.fully_threaded(group.product, d, group.fully_threaded):
        calculation.not_checked.append(
            THREAD_UNKNOWN(
                f"The {place} screws ({group.product or 'unnamed'}) are not known to be fully threaded, and a smooth "
                f"shank holds nothing. {THREAD_UNKNOWN.fix}"
            )
        )
    elif listed is None:
        calculation.notes.append(
            f"The {place} screws ({group.product or 'unnamed'}) are not in the catalogue, and are taken to be fully "
            "threaded."
        )
    return screw


def _sharing(group: ScrewGroup) -> tuple[Term, ...]:
    count = Term(formulas.effective_screws(group.count), "n^0.9", f"{group.count}^0.9")
    if group.angle_deg > 89.5:
        return (count,)
    return count, term("sin α", math.sin(math.radians(group.angle_deg)))


def withdrawal_parameter(
    screw: ScrewProduct, density: float, anchorage: float, MPa: FormulaUnit = NOTATIONS["si"].MPa
) -> Term:
    """The declared f_ax,k at this density, or else that of the general formula."""
    if screw.f_ax_k_MPa and screw.rho_a_kg_m3:
        return Term(
            screw.f_ax_k_MPa * (density / screw.rho_a_kg_m3) ** 0.8,
            "f_ax,k·(ρ/ρ_a)^0.8",
            f"{MPa(screw.f_ax_k_MPa)}·({num(density)}/{num(screw.rho_a_kg_m3)})^0.8",
        )
    d = screw.diameter_mm
    return Term(
        formulas.withdrawal_strength(d=d, l_ef=anchorage, rho_k=density),
        "0.52·d^−0.5·l_ef^−0.1·ρ^0.8·k_d",
        f"0.52·{num(d)}^−0.5·{num(anchorage)}^−0.1·{num(density)}^0.8·{num(min(d / 8, 1))}",
    )


def _withdrawal(group: ScrewGroup, screw: ScrewProduct, member: CodeTimber, anchorage: float) -> Resistance:
    d, density, note = group.diameter_mm, member.code.density(member.grade), ""
    if member.grade.kind == "hardwood" and density > _DENSEST_SOFTWOOD and not member.code.as_printed:
        density, note = (
            _DENSEST_SOFTWOOD,
            f"{OWN_RULE}: the density is limited to that of softwood, {_DENSEST_SOFTWOOD:g} kg/m³.",
        )
    strength = withdrawal_parameter(screw, density, anchorage, member.units.MPa)
    thread = term("l_ef", anchorage, member.units.mm)
    if group.angle_deg <= 89.5:
        inclined = formulas.withdrawal_resistance(f_ax=1, d=1, l_ef=1, angle=group.angle_deg)
        thread = product(thread, term("1/(1.2·cos²α + sin²α)", inclined))
    if listed := member.listed_withdrawal(screw, product(*_sharing(group), thread)):
        return listed
    thread = product(term("d", d, member.units.mm), thread)
    source = f"EN 1995-1-1 8.7.2; {screw.source}" if screw.f_ax_k_MPa and screw.source else "EN 1995-1-1 8.7.2"
    return member.withdrawal((*_sharing(group), strength, thread), source, "derived" if note else "confirmed", note)


def _tension(group: ScrewGroup, screw: ScrewProduct, member: CodeTimber) -> Resistance:
    gamma = term("γ_M2", member.pack.steel.gamma_M2)
    if screw.f_tens_k_kN:
        resistance = over(product(*_sharing(group), term("f_tens,k", 1000 * screw.f_tens_k_kN, member.units.N)), gamma)
        return resistance.resists(f"EN 1995-1-1 8.7.2; {screw.source}".rstrip("; "), "confirmed")
    f_u = member.pack.screws.assumed_f_u_MPa
    core = Term(math.pi * screw.core_mm**2 / 4, "π·d_1²/4", f"π·{member.units.mm(screw.core_mm)}²/4")
    note = (
        f"The screw's f_tens,k is not known, so its core is taken as mild steel of {f_u:g} MPa. "
        "Give f_tens_k_kN under [screws.products] in a rule pack."
    )
    resistance = over(product(*_sharing(group), term("f_u", f_u, member.units.MPa), core), gamma)
    return resistance.resists("EN 1995-1-1 8.7.2", "unconfirmed", note)
