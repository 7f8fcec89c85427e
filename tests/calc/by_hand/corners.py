"""What the corners share, and type I. A member's s runs away from the corner, and its t towards the outer edge."""

from cmath import exp
from itertools import combinations, pairwise
from math import atan2, cos, hypot, inf, radians, sin, sqrt
from types import SimpleNamespace

from tests.calc import tables as t
from tests.calc.by_hand import Sheet
from tests.calc.by_hand.wood import Wood

K_90 = {"softwood": 1.35, "glulam": 1.35, "lvl": 1.30, "hardwood": 0.90}


def corner_of(rules, given):
    c = SimpleNamespace(**given, rules=rules, gamma_M2=1 if rules == "research" else 1.25)
    c.column, c.beam = (
        Wood(rules, member["grade"], c.conditions, member["width_mm"], member["depth_mm"])
        for member in (c.column, c.beam)
    )
    c.column.name, c.beam.name = "column", "beam"
    c.hardwood = "hardwood" in (c.column.kind, c.beam.kind)
    return c


def with_moments(c, forces, examine, holds_opening):
    """The components' checks, and the moment alone against the one that fails first."""
    M = forces["moment_kNm"]
    sheet = examine(M, forces["axial_kN"], forces["shear_kN"])
    sheet.doubt("research_pack", c.rules == "research")
    sheet.doubt("hardwood_corner", c.hardwood)

    def resistance(sign):
        return 1 / max(demand / max(resists, 1e-9) for demand, resists in examine(sign, 0, 0).checks.values())

    sheet.checks["moment_resistance"] = max(M, 0), resistance(1)
    if M < -0.05 and holds_opening:
        sheet.checks["opening_moment_resistance"] = -M, resistance(-1)
    return sheet


def column_forces(N, V, angle_deg):
    """The column's tension and inward shear, by equilibrium with the beam's."""
    force = complex(N, -V) * exp(1j * radians(angle_deg - 90))
    return force.imag, -force.real


def worst(sheet, id, pairs):
    sheet.put(
        id,
        *max(((max(demand, 0), N) for demand, N in pairs), key=lambda pair: (pair[0] / max(pair[1], 1e-6), -pair[1])),
    )


def embedment(wood, d, alpha):
    k_90 = K_90[wood.kind] + 0.015 * d
    return 0.082 * (1 - d / 100) * wood.rho / (k_90 * sin(alpha) ** 2 + cos(alpha) ** 2)


def n_ef(n, a_1, d):
    return 1 if n == 1 else min(n, n**0.9 * (a_1 / 13 / d) ** 0.25)


def block(wood, L_t, L_v, t_1, t_ef):
    """EN 1995-1-1 Annex A."""
    A_v = L_v * t_1 if t_ef is None else min(L_v * t_1, L_v / 2 * (L_t + 2 * t_ef))
    return wood.joint * max(1.5 * L_t * t_1 * wood.grade["f_t0_MPa"], 0.7 * A_v * wood.grade["f_v_MPa"])


def slotted(rules, given, forces):
    c = corner_of(rules, given)
    return with_moments(c, forces, lambda *acting: _examine(c, *acting), True)


def _examine(c, M, N, V):
    sheet, d, plate = Sheet(), c.dowel_diameter_mm, c.plate_thickness_mm
    c.slot, c.edge = c.slot_width_mm or plate + 2, c.plate_edge_mm or 1.2 * (d + 1)
    steel = [
        _member(c, sheet, c.column, c.beam, M, *column_forces(N, V, c.angle_deg)),
        _member(c, sheet, c.beam, c.column, M, N, V),
    ]
    for id, pairs in zip(
        ("plate_tension", "plate_compression", "plate_bearing"), zip(*steel, strict=True), strict=True
    ):
        worst(sheet, id, pairs)
    sheet.least(c.slot, plate)
    sheet.least(c.edge, 1.2 * (d + 1))
    sheet.doubt("dowel_diameter", not 6 <= d <= 30)
    sheet.doubt("plate_off_centre", abs(c.slot_offset_mm or 0) > min(c.column.b, c.beam.b) / 20)
    return sheet


def _member(c, sheet, wood, other, M, N, V):
    d, h, theta, name = c.dowel_diameter_mm, wood.d, radians(c.angle_deg), wood.name
    inner_corner = (other.d + h * cos(theta)) / 2 / sin(theta)
    stations = [inner_corner + c.dowel_start_mm + i * c.dowel_spacing_mm for i in range(c.dowels_per_row)]
    rows = [h / 2 - c.dowel_edge_mm - i * c.dowel_row_spacing_mm for i in range(c.dowel_rows)]
    rows = sorted(rows + [-row for row in rows])
    if listed := getattr(c, f"{name}_dowels_mm"):
        stations, rows = (sorted(set(values)) for values in zip(*listed, strict=True))
    places = [(s, row) for s in stations for row in rows]
    centre, axis = sum(stations) / len(stations), sum(rows) / len(rows)
    turning = (1000 * M - V * centre - N * axis) / sum((s - centre) ** 2 + (row - axis) ** 2 for s, row in places)
    along = {row: N / len(places) + turning * (row - axis) for row in rows}
    across = {s: -V / len(places) - turning * (s - centre) for s in stations}
    angle = {(s, row): atan2(abs(across[s]), abs(along[row])) for s, row in places}
    to_end = {(s, row): s + inner_corner * row / (h / 2) for s, row in places}

    t_1 = (min(wood.b - 2 * abs(c.slot_offset_mm or 0), c.dowel_length_mm or inf) - c.slot) / 2
    M_y = 0.3 * t.STEELS[c.dowel_material][1] * d**2.6

    def modes(alpha):
        f_h = embedment(wood, d, alpha)
        return f_h * t_1 * d, f_h * t_1 * d * (sqrt(2 + 4 * M_y / (f_h * d * t_1**2)) - 1), 2.3 * sqrt(M_y * f_h * d)

    def dowel(alpha):
        return wood.joint * 2 * min(modes(alpha))

    worst(sheet, f"dowel_shear_{name}", [(hypot(along[r], across[s]), dowel(angle[s, r])) for s, r in places])
    row = n_ef(len(stations), min((b - a for a, b in pairwise(stations)), default=inf), d) * dowel(0)
    sheet.put(f"group_effect_{name}", len(stations) * max(map(abs, along.values())), row)
    slender = M_y / (embedment(wood, d, 0) * d)
    t_ef = (None, t_1 * (sqrt(2 + slender / t_1**2) - 1), 2 * sqrt(slender))[modes(0).index(min(modes(0)))]
    L_v = [to_end[stations[-1], row] - (len(stations) - 0.5) * d for row in rows]
    runs = [(i, k) for i in range(len(rows)) for k in range(i, len(rows))]
    pulls = [len(stations) * sum(along[row] for row in rows[i : k + 1]) for i, k in runs]
    blocks = [2 * block(wood, rows[k] - rows[i] - (k - i) * d, max(L_v[i] + L_v[k], 0), t_1, t_ef) for i, k in runs]
    worst(sheet, f"block_shear_{name}", zip(pulls, blocks, strict=True))

    shears = [len(rows) * sum(across[s] for s in stations[: i + 1]) for i in range(len(stations))]
    sheet.put(
        f"splitting_{name}",
        max(map(abs, shears)),
        wood.splitting(2 * t_1, min(h / 2 + rows[-1], h / 2 - rows[0], 0.95 * h)),
    )
    sheet.put(f"timber_shear_{name}", max(map(abs, shears)), wood.shear((wood.b - c.slot) * h))
    A, W = _holed(h, rows, d)
    moment = max(abs(1000 * M - V * s) for s in (stations[0], stations[-1]))
    used = abs(N) / A / wood.f("tension" if N > 0 else "compression") + moment / W / wood.f("bending")
    sheet.put(f"timber_tension_0_{name}", used * A * wood.f("tension"), wood.f("tension") * A * (wood.b - c.slot))

    _distances(sheet, d, h, places, along, across, angle, to_end)

    (f_y, f_u), plate, hole = t.STEELS[c.plate_steel], c.plate_thickness_mm, d + 1
    middle = (rows[0] + rows[-1]) / 2
    A, W = _holed(rows[-1] - rows[0] + 2 * c.edge, [row - middle for row in rows], hole)
    bending = max(abs(1000 * M - V * s - N * middle) for s in (0, stations[0])) * A / W
    shear = max(abs(V + inner) for inner in (0, *shears))
    tension, compression = (sqrt(max(axial + bending, 0) ** 2 + 3 * shear**2) for axial in (N, -N))
    p = min(5 * d, *(hypot(a[0] - b[0], a[1] - b[1]) for a, b in combinations(places, 2)))
    k_1 = max(0, min(2.8 * c.edge / hole - 1.7, 1.4 * p / hole - 1.7, 2.5))
    alpha_b = min(c.edge / 3 / hole, p / 3 / hole - 1 / 4, t.STEELS[c.dowel_material][1] / f_u, 1)
    return (
        (tension, min(f_y, 0.9 * f_u / c.gamma_M2) * A * plate),
        (compression, f_y * A * plate),
        (max(hypot(along[r], across[s]) for s, r in places), k_1 * alpha_b * f_u * d * plate / c.gamma_M2),
    )


def _holed(h, rows, hole):
    """A and W for each mm of thickness."""
    return h - len(rows) * hole, (h**3 / 12 - sum(hole**3 / 12 + hole * row**2 for row in rows)) / (h / 2)


def _distances(sheet, d, h, places, along, across, angle, to_end):
    """EN 1995-1-1 Table 8.5. The worst breach of each rule counts."""
    ends, edges, lengthwise, crosswise = [], [], [], []
    for s, row in places:
        rise, loaded_end = sin(angle[s, row]), max(7 * d, 80)
        ends.append((to_end[s, row], loaded_end if along[row] > 0 else max(3.5 * d, 40, loaded_end * rise)))
        for side in (1, -1):
            edges.append((h / 2 + side * row, max(3, 2 + 2 * rise) * d if side * across[s] > 0 else 3 * d))
    for a, b in combinations(places, 2):
        apart = (abs(a[0] - b[0]), (3 + 2 * cos(min(angle[a], angle[b]))) * d), (abs(a[1] - b[1]), 3 * d)
        nearer = apart[1][0] / apart[1][1] >= apart[0][0] / apart[0][1]
        (lengthwise, crosswise)[nearer].append(apart[nearer])
    for pairs in filter(None, (ends, edges, lengthwise, crosswise)):
        sheet.least(*min(pairs, key=lambda pair: pair[0] - pair[1]))
