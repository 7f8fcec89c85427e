"""A scarf: a hinge between two members in line, which carries only what its faces can bear."""

import math

from pydantic import Field

from bimjoint.calc.codes import BearingArea, CodeTimber
from bimjoint.calc.inputs import Distance, Force, JointInput, Length
from bimjoint.calc.joints.supported import slip_kN_per_mm
from bimjoint.calc.joints.tongue import Tongue, check_tongue
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Direction, Fixable
from bimjoint.calc.rule_files import Table
from bimjoint.calc.scope import NO_FORCE_ON_SEAT, begin, negligible_axial_kN
from bimjoint.calc.terms import Term, num, product, term

_COUNTED_DEPTHS = 8

SCARF_OPEN = Fixable(
    "scarf_needs_fixing",
    "A force acts on a scarf in a direction in which its shape does not hold.",
    "Move the scarf over a support, or bolt or strap it and declare that in [[connectors]].",
)


class Ledge(Table):
    """The faces on which one half bears on the other, across the grain."""

    area_mm2: float = Field(ge=1, le=1e9)
    """Seen along the force."""
    length_mm: Length
    slope_deg: float = Field(0, ge=0, le=60)
    """Along the grain. A splay pushes the halves apart."""
    host: Tongue
    supported: Tongue


class ScarfTable(Table):
    """The faces that hook the halves together."""

    width_mm: Length
    height_mm: Length
    length_mm: Distance
    """From those faces to the nearer tip."""
    neck_mm2: float | None = Field(None, ge=0)
    """The least of 1/(1/A + e/W) behind them. By default the table is at mid-depth."""


class ScarfInput(JointInput):
    """A scarf. It holds nothing in a direction whose faces are left out."""

    width_mm: Length
    depth_mm: Length
    down: Ledge | None = None
    """Where the supported member presses down on the host."""
    up: Ledge | None = None
    sides: list[Ledge] = Field(default_factory=list, max_length=2)
    """A side force needs both."""
    table: ScarfTable | None = None
    butt_area_mm2: float = Field(0, ge=0, le=1e9)
    """The end grain that bears in compression."""
    butt_angle_deg: float = Field(0, ge=0, le=60)
    """Off square."""
    side_kN: Force | None = None


def check_scarf(scarf: ScarfInput, pack: RulePack) -> Calculation:
    calculation, *grades = begin(scarf, pack)
    calculation.notes = [note for note in calculation.notes if note != NO_FORCE_ON_SEAT]
    calculation.notes.append("A scarf is a hinge. Its pegs, keys and bolts carry none of these forces.")
    timbers = [pack.timber(grade, scarf, scarf.width_mm, scarf.depth_mm) for grade in grades]
    if scarf.down:
        contact = BearingArea(scarf.down.area_mm2 / scarf.down.length_mm, scarf.down.length_mm)
        springs = (timber.spring(contact, scarf.depth_mm / 2) for timber in timbers)
        calculation.stiffness.slip_kN_per_mm = slip_kN_per_mm(*springs)
    if not all([timber.admitted(calculation) for timber in timbers]):  # noqa: C419
        return calculation
    known = scarf.shear_kN is not None or bool(scarf.axial_kN or scarf.side_kN)
    shear, side, noise = scarf.shear_kN or 0.0, abs(scarf.side_kN or 0.0), pack.limits.negligible_axial_kN
    unheld: dict[Direction, float] = {}
    parting = 0.0
    if ledge := scarf.up if shear < 0 else scarf.down:
        parting += _check_ledge(ledge, timbers, abs(shear) if known else None, "", calculation)
    elif abs(shear) > noise:
        unheld["up" if shear < 0 else "down"] = abs(shear)
    if side > noise and len(scarf.sides) == 2:
        ways = zip(scarf.sides, ("_left", "_right"), strict=True)
        parting += max(_check_ledge(ledge, timbers, side, way, calculation) for ledge, way in ways)
    elif side > noise:
        unheld["side"] = side
    noise, pull = negligible_axial_kN(shear, pack.limits), max(scarf.axial_kN, 0.0) + parting
    if scarf.table:
        _check_table(scarf, scarf.table, timbers, pull if known else None, calculation)
    elif pull > noise:
        unheld["pull"] = pull
    if scarf.butt_area_mm2:
        butts = BearingArea(scarf.width_mm, scarf.butt_area_mm2 / scarf.width_mm, angle_deg=scarf.butt_angle_deg)
        weaker = min((timber.bearing(butts) for timber in timbers), key=lambda resistance: resistance.value)
        push = max(-scarf.axial_kN, 0.0) if known else None
        calculation.checks.append(weaker.check("scarf_butts", "Butts in compression", push))
    elif -scarf.axial_kN > noise:
        unheld["pull"] = max(-scarf.axial_kN, pull)  # the splays ride up on each other, and the fixing takes it all
    if unheld:
        forces = " and ".join(f"{force:.2f} kN {_WORDS[way]}" for way, force in unheld.items())
        calculation.leave_to_fixing(SCARF_OPEN(f"The scarf's shape does not hold {forces}."), unheld)
    return calculation


_WORDS = {"down": "downwards", "up": "upwards", "side": "sideways", "pull": "along the members"}


def _check_ledge(ledge: Ledge, timbers: list[CodeTimber], force_kN: float | None, way: str, into: Calculation) -> float:
    """Returns the force with which it pushes the halves apart."""
    contact = BearingArea(ledge.area_mm2 / ledge.length_mm, ledge.length_mm)
    weaker = min((timber.bearing(contact) for timber in timbers), key=lambda resistance: resistance.value)
    into.checks.append(weaker.check(f"scarf_bearing{way}", f"Scarf in bearing{', sideways' if way else ''}", force_kN))
    check_tongue(ledge.host, timbers[0], "host", force_kN, into, way)
    check_tongue(ledge.supported, timbers[1], "supported", force_kN, into, way)
    level = ledge.slope_deg <= timbers[0].pack.limits.max_tilt_deg
    return 0.0 if level else (force_kN or 0.0) * math.tan(math.radians(ledge.slope_deg))


def _check_table(
    scarf: ScarfInput, table: ScarfTable, timbers: list[CodeTimber], force_kN: float | None, into: Calculation
) -> None:
    b, t, mm = table.width_mm, table.height_mm, timbers[0].units.mm
    left = max(scarf.depth_mm - t, 0.1) / 2
    neck = Term(b * left / (4 + 3 * t / left), "b·h_n/(4 + 3t/h_n)", f"{mm(b)}·{mm(left)}/(4 + 3·{num(t / left)})")
    if table.neck_mm2 is not None:
        neck = term("(1/(1/A + e/W))", table.neck_mm2, timbers[0].units.mm2)
    plane = product(term("b", b, mm), term("min(l, 8·t)", min(table.length_mm, _COUNTED_DEPTHS * t), mm))
    source = f"{timbers[0].code.title}, tension along the grain"
    resistances = {
        ("table_bearing", "Table in compression"): [one.bearing(BearingArea(b, t, angle_deg=0)) for one in timbers],
        ("table_shear", "Timber behind the table in shear"): [one.shear_plane(plane) for one in timbers],
        ("scarf_neck", "Neck in tension and bending"): [
            product(one.strength("tension"), neck).resists(source, "derived") for one in timbers
        ],
    }
    bent = max((check.utilisation or 0.0 for check in into.checks if "_bending" in check.id), default=0.0)
    for (name, title), both in resistances.items():
        weaker = min(both, key=lambda resistance: resistance.value)._replace(basis="unconfirmed")
        weaker = weaker.own_rule("no code has a rule for scarfs, and in tests cracks may come first.")
        demand_kN, note = force_kN, ""
        if name == "scarf_neck" and force_kN and bent:
            demand_kN = force_kN + bent * weaker.value / 1000
            note = "The demand includes the share that the shear uses, by bending the same neck."
        into.checks.append(weaker.check(name, title, demand_kN, note))
