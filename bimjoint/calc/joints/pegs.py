"""Oak pegs that hold a tenon in its mortise."""

from bimjoint.calc.checks import Resistance, where_covered
from bimjoint.calc.codes import CodeTimber
from bimjoint.calc.inputs import Pegs
from bimjoint.calc.joints.near_end import near_end
from bimjoint.calc.result import Calculation
from bimjoint.calc.terms import Term, num, product, term
from bimjoint.reasons import Cause

_THINNEST_MM, _LEAST_IN_RULE_MM, _MOST_IN_RULE_MM = 12.0, 20.0, 30.0
_LEAST_DENSITY = 350.0
_SLACK_MM = 0.5

PEGS_OUTSIDE_RULE = Cause(
    "pegs_outside_rule",
    "The tenon hangs on pegs that are too thin, or too near an end, an edge or each other, for the rule for oak pegs.",
    "Use pegs of 20 to 30 mm, two diameters from every end, edge and other peg, or add a tie.",
)


def check_pegs(
    pegs: Pegs,
    host: CodeTimber,
    tenon: CodeTimber,
    *,
    host_mm: float,
    end_distance_mm: float | None,
    root_mm2: float,
    force_kN: float | None,
    pull_kN: float | None,
    calculation: Calculation,
    square: bool = True,
) -> None:
    """`force_kN` is all that the pegs carry, and `pull_kN` its part square to the host's face.

    `host_mm` is the host's size in that direction, `end_distance_mm` the wood from the mortise to its nearer end, and
    `root_mm2` the tenon's section. `square` says that the tenon's grain is square to the host's face.
    """
    d, count, mm = pegs.peg_diameter_mm, term("n", pegs.peg_count), host.units.mm
    least = min(mm for mm in (pegs.peg_relish_mm, pegs.peg_setback_mm, pegs.peg_clear_mm) if mm is not None)
    if force_kN and (d < _THINNEST_MM - _SLACK_MM or least < d - _SLACK_MM):
        calculation.not_checked.append(
            PEGS_OUTSIDE_RULE(
                f"A force of {force_kN:.2f} kN hangs on pegs of {d:.0f} mm whose least distance is {least:.0f} mm. "
                f"They count from {_THINNEST_MM:.0f} mm, and from a distance of one diameter."
            )
        )
        return
    calculation.notes.append("The pegs are taken to be of oak, and to fill their holes.")
    with where_covered(calculation):
        density = min(host.grade.rho_k_kg_m3, tenon.grade.rho_k_kg_m3)
        own = host.peg_rule(pegs, tenon, square and force_kN == pull_kN)
        shear = own or _shear(pegs, host, density, least)
        calculation.checks.append(shear.check("peg_shear", "Pegs in shear", force_kN))
    relish = tenon.shear_plane(product(count, term("2", 2), term("t", pegs.peg_tenon_mm, mm), tenon.relish(pegs)))
    relish = relish.own_rule("the wood behind each peg shears out along two planes.")
    calculation.checks.append(relish.check("peg_relish", "Tenon behind the pegs in shear", force_kN))
    net = term("A_net", max(root_mm2 - pegs.peg_count * d * pegs.peg_tenon_mm, 0.0), host.units.mm2)
    tension = product(tenon.strength("tension"), net).resists(f"{tenon.code.title}, tension along the grain", "derived")
    tension = tension.own_rule("all the holes are taken to lie in one section.")
    calculation.checks.append(tension.check("tenon_tension", "Tenon's net section in tension", force_kN))
    with where_covered(calculation):
        cheeks, reach = term("b", pegs.peg_cheeks_mm, mm), min(pegs.peg_setback_mm, host_mm - d / 2)
        splitting = host.peg_splitting(cheeks, host_mm, reach, end_distance_mm)
        splitting = splitting.own_rule("b is the mortise's cheeks, and d_n runs from the host's face to the pegs.")
        splitting = near_end(splitting, host, end_distance_mm, host_mm)
        calculation.checks.append(splitting.check("peg_splitting", "Host split by the pegs", pull_kN))


def _shear(pegs: Pegs, host: CodeTimber, density: float, least_mm: float) -> Resistance:
    d = pegs.peg_diameter_mm
    counted = min(d, _MOST_IN_RULE_MM)
    terms = [term("n", pegs.peg_count), term("m", pegs.peg_shear_planes)]
    terms.append(Term(9.5 * counted**2, "9.5·d²", f"9.5·{num(counted)}²"))
    shares = {"t/(2d)": pegs.peg_thinnest_mm / (2 * d), "a/(2d)": least_mm / (2 * d)}
    shares["ρ_k/350"] = density / _LEAST_DENSITY
    resistance = host.pegs(product(*terms, *(term(f"({name})", share) for name, share in shares.items() if share < 1)))
    if not _LEAST_IN_RULE_MM <= round(d, 1) <= _MOST_IN_RULE_MM:
        resistance = resistance.own_rule("a peg under 20 mm follows d² too, and one over 30 mm counts as 30.")
    if shares["a/(2d)"] < 1 or shares["ρ_k/350"] < 1:
        resistance = resistance.own_rule("a distance a under 2d, or a density under 350, reduces it in proportion.")
    return resistance
