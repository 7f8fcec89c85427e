"""The dowels across a butt joint, which carry the force along its face so that the rods carry none."""

import math
from dataclasses import replace
from itertools import combinations

from bimjoint.calc.checks import OWN_RULE
from bimjoint.calc.corner.components import dowels, timber
from bimjoint.calc.corner.dowel_group import least_distances
from bimjoint.calc.corner.findings import DOWEL_DIAMETER, Findings, Materials
from bimjoint.calc.corner.layout import clustered
from bimjoint.calc.corner.patterns import Butt, given
from bimjoint.reasons import Cause

_TABLE = "EN 1995-1-1 Table 8.5"

NO_SHEAR_DOWELS = Cause(
    "corner_lacks_shear_dowels",
    "Nothing carries the force along the joint's face.",
    "Model shear dowels, or declare shear_dowels_mm, shear_dowel_diameter_mm and shear_dowel_depth_mm, or "
    "tests.shear_dowels.resistance_kN.",
)


def check_shear_dowels(butt: Butt, materials: Materials, force_kN: float, findings: Findings) -> None:
    """A positive force pulls the beam inwards."""
    connection, places, (column, beam) = butt.connection, butt.shear_dowels, (butt.layout.column, butt.layout.beam)
    if not places:
        if (known := materials.known("shear_dowels")) and known.resistance_kN:
            connector = dowels.timber_dowel(materials.of(column), known, "shear_dowels", slips=False)
            findings.add(replace(connector, title="Shear connector", slip=None), abs(force_kN))
        elif abs(force_kN) > materials.pack.limits.negligible_axial_kN:
            findings.not_checked.append(NO_SHEAR_DOWELS(f"{NO_SHEAR_DOWELS.text} {NO_SHEAR_DOWELS.fix}"))
        return
    d, depth = given(connection.shear_dowel_diameter_mm), given(connection.shear_dowel_depth_mm)
    if d > 50:
        raise ValueError("The dowel formulas do not hold for shear dowels above 50 mm.")
    if not 6 <= d <= 30:
        findings.not_checked.append(DOWEL_DIAMETER())
    if connection.dowel_material == "timber":
        whole = dowels.timber_dowel(materials.of(column), materials.known("shear_dowels"), "shear_dowels", slips=False)
    else:
        steel, angle = materials.steel("dowel_material", "S235"), math.degrees(math.asin(abs(beam.along[1])))
        one = dowels.end_grain_dowel(
            materials.of(column), materials.of(beam), steel, diameter_mm=d, depth_mm=depth, angle_deg=angle
        )
        count = sum(_effective_count([places[i][0] for i in row], d) for row in clustered([y for _, y in places], d))
        whole = replace(
            one,
            id="shear_dowels",
            strength_N=count * one.strength_N,
            formula=f"n_ef·({one.formula})",
            numbers=f"{count:.2f} × {one.numbers}",
        )
    findings.add(materials.placed(whole), abs(force_kN))

    (outer, inner), xs = butt.edges, [x for x, _ in places]
    loaded = inner - min(xs) if force_kN > 0 else max(xs) - outer
    lanes = len(clustered([y for _, y in places], d))
    split = timber.splitting(
        materials.of(column),
        width_mm=min(column.width_mm, 6 * d * lanes),
        depth_mm=inner - outer,
        loaded_depth_mm=loaded,
    )
    split = replace(
        split, basis="unconfirmed", note=f"{OWN_RULE}: it is applied to end grain, over a width of 6·d for each row."
    )
    findings.add(materials.placed(split, "shear_dowels"), abs(force_kN))
    _check_distances(butt, d, force_kN, findings)


def _effective_count(stations: list[float], d: float) -> float:
    spacing = min((abs(a - b) for a, b in combinations(stations, 2)), default=math.inf)
    return dowels.effective_count(len(stations), spacing, d)


def _check_distances(butt: Butt, d: float, force_kN: float, findings: Findings) -> None:
    places, beam, (outer, inner) = butt.shear_dowels, butt.layout.beam, butt.edges
    along, across = least_distances(d, 0), least_distances(d, 90)
    edge = min(min(x - outer, inner - x) for x, _ in places)
    findings.require("The shear dowels' edge distance", edge, across["a_4t"], _TABLE)
    side = butt.width_mm / 2 - max(abs(y) for _, y in places)
    findings.require("The shear dowels' distance to the face", side, along["a_4c"], _TABLE)
    end = min(beam.room((x, butt.span(x)[0] + 1), beam.along)[0] for x, _ in places)
    findings.require("The shear dowels' end distance", end, along["a_3t" if force_kN > 0 else "a_3c"], _TABLE)
    close = [abs(a[0] - b[0]) for a, b in combinations(places, 2) if abs(a[1] - b[1]) < along["a_2"] - 0.5]
    findings.require("The shear dowels' spacing", min(close, default=math.inf), along["a_1"], _TABLE)
    to_rods = min(math.dist(dowel, rod) for dowel in places for rod in butt.rods)
    least = 1.5 * (d + given(butt.connection.rod_diameter_mm))
    findings.require("The distance from a shear dowel to a rod", to_rods, least, _TABLE)
