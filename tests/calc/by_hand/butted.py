"""Corners of types II and III. The rods run along z in the post, and x runs inwards from its centre line.

The screws are taken as they were laid out: (role, the member's name, the rod, x, z, d, length) for each.
"""

from itertools import combinations, pairwise
from math import cos, dist, inf, pi, radians, sin, sqrt, tan

from tests.calc import tables as t
from tests.calc.by_hand import Sheet
from tests.calc.by_hand.corners import block, column_forces, corner_of, embedment, n_ef, with_moments, worst
from tests.calc.by_hand.wood import Wood

E_STEEL = 210_000


def butted(rules, given, forces, screws):
    c = corner_of(rules, given)
    c.turned, c.screws, c.pitch = c.cut == "beam_against_column", screws, radians(c.angle_deg - 90)
    c.post, c.bar = (c.beam, c.column) if c.turned else (c.column, c.beam)
    c.h, c.b, c.rise = c.post.d, min(c.post.b, c.bar.b), c.bar.d / cos(c.pitch)
    c.zone = min(c.bearing_length_mm or 0.3 * c.h, c.h / 2)
    if c.type == "III":
        c.sleeve = Wood(rules, c.sleeve_grade, c.conditions, 1, 1)
        c.hardwood |= c.sleeve.kind == "hardwood"
        c.lanes = [side * (c.b + c.sleeve_thickness_mm) / 2 for side in (-1, 1)]
    else:
        c.lanes = [0] if c.rods_per_row == 1 else [-c.rod_spacing_mm / 2, c.rod_spacing_mm / 2]
        c.lanes = sorted({y for _, y in c.rods_mm}) if c.rods_mm else c.lanes
    c.rows = [row - c.h / 2 for row in c.rod_rows_mm]
    c.inner = any(x > 1 for x in c.rows)
    return with_moments(c, forces, lambda *acting: _examine(c, *acting), c.inner)


def _seat(c, x):
    return x * tan(c.pitch) - c.rise / 2


def _examine(c, M, N, V):
    sheet = Sheet()
    if c.turned:
        N, V = column_forces(N, V, c.angle_deg)
    F_x, F_z = N * cos(c.pitch) + V * sin(c.pitch), N * sin(c.pitch) - V * cos(c.pitch)

    def about(x):
        return 1000 * M + x * F_z - _seat(c, x) * F_x

    way = 1 if about(0) >= min(F_z, 0) * c.h / 6 - 50 else -1
    centre = way * (c.h - c.zone) / 2
    arms = {x: abs(centre - x) for x in c.rows if -way * x > 1}
    pulls = {}
    if arms:
        first, second = (len(c.lanes) * sum(arm**n for arm in arms.values()) for n in (1, 2))
        pulls = {x: arm * max(way * about(centre) / second, F_z / first, 0) for x, arm in arms.items()}
    T = len(c.lanes) * sum(pulls.values())
    C, panel = T * cos(c.pitch) + V, T if way > 0 else T + max(-F_z, 0)
    if pulls:
        (_bonded if c.type == "II" else _sleeved)(c, sheet, pulls, way, panel)
    sheet.put("timber_shear_panel", max(panel, abs(V)), c.bar.shear(c.bar.b * c.bar.d))
    width = min(c.bearing_width_mm or inf, c.b)
    zone = (centre - c.zone / 2, centre + c.zone / 2)
    sheet.put("timber_compression_90_bearing", max(C, 0), _across(c, zone, width, "bearing" if way > 0 else None))
    alpha = c.pitch
    f = 1 / (sin(alpha) ** 2 / c.post.f("bearing") + cos(alpha) ** 2 / c.post.f("compression"))
    sheet.put(f"timber_compression_{'angle' if alpha else '0'}_{c.post.name}", max(C, 0), f * width * c.zone)
    _shear_dowels(c, sheet, N - T * sin(c.pitch))
    _detailing(c, sheet)
    opens = not c.inner and (way < 0 or M < -0.05)
    sheet.doubt("corner_opens", opens)
    sheet.doubt("corner_lifted", not opens and F_z > 1e-3 and C < 1e-3)
    return sheet


def _across(c, zone, b, role):
    """EN 1995-1-1 6.1.5, or FprEN 1995-1-1 8.1.6.1 and 8.1.6.2."""
    wood, start = c.bar, max(zone[0], -c.h / 2)
    length, f_90 = zone[1] - start, wood.grade["f_c90_MPa"]
    free = max((start + 1 + c.h / 2) / cos(c.pitch) - 1, 0)
    l_ef = length + min(30, free) + 30
    plain = wood.member * f_90 * b * l_ef
    if wood.research:
        h_ef = min(0.4 * c.rise, 140)
        plain = 1.4 * sqrt((length + min(free, h_ef) + h_ef) / length) * f_90 * b * length
    screws = [screw[3:] for screw in c.screws if screw[0] == role]
    if not screws:
        return plain
    (_, _, d, l_s), xs, rho = screws[0], [screw[0] for screw in screws], min(wood.rho, 440)
    core = 5 if d == 8 else 0.6 * d
    N_pl = min(900 * pi * core**2 / 4, 0.85 * 1000 * t.ASSY[d][1])
    c_h = (0.19 + 0.012 * d) * rho * (180 - abs(c.angle_deg - 90)) / 180
    slenderness = sqrt(N_pl / sqrt(c_h * E_STEEL * pi * core**4 / 64))
    k = (1 + 0.49 * (slenderness - 0.2) + slenderness**2) / 2
    F_c = N_pl / (k + sqrt(k**2 - slenderness**2)) / (1 if wood.research else 1.1)
    F_w = wood.joint * pi * d * l_s * 8.2 * d**-0.33 * (rho / 350) ** 1.1
    under = wood.joint * (1.75 if wood.research else 1) * b * l_ef * f_90 + len(screws) * min(F_w, F_c)
    return max(plain, min(under, wood.joint * b * (max(xs) - min(xs) + min(l_s, free) + l_s) * f_90))


def _bolt(c):
    d = c.rod_diameter_mm
    area = t.stress_area(d) if d in t.COARSE_PITCH_MM else 0.7 * pi * d**2 / 4
    return 0.9 * t.STEELS[c.rod_steel][1] * area / c.gamma_M2


def _bonded(c, sheet, pulls, way, _):
    d, most, l_b = c.rod_diameter_mm, max(pulls.values()), min(c.bonded_length_mm, 1000)
    sheet.put("bolt_tension", most, _bolt(c))
    f_k = 4 if l_b <= 250 else 5.25 - l_b / 200 if l_b <= 500 else 3.5 - 0.0015 * l_b
    sheet.put("bonded_rod", most, c.post.joint * pi * d * l_b * f_k)
    lines, sizes = (sorted(pulls), c.lanes), (c.end_plate_length_mm, c.end_plate_width_mm)
    arms = [
        max(size - (at[-1] - at[0]), *(b - a for a, b in pairwise(at)), 0) / 2
        for at, size in zip(lines, sizes, strict=True)
    ]
    l_eff_over_m = min(sizes[1 - i] / len(lines[1 - i]) / arms[i] for i in (0, 1))
    sheet.put("end_plate_bending", most, l_eff_over_m * c.end_plate_thickness_mm**2 * t.STEELS[c.plate_steel][0] / 2)

    def side(here, others, size):
        walls = [(here + other) / 2 for other in others if other != here] + [
            -size / 2,
            size / 2,
            here - 3 * d,
            here + 3 * d,
        ]
        return min(wall for wall in walls if wall > here) - max(wall for wall in walls if wall < here)

    width = min(side(lane, c.lanes, c.post.b) for lane in c.lanes)
    areas = [(pull, c.post.f("tension") * side(x, c.rows, c.h) * width) for x, pull in pulls.items()]
    worst(sheet, "timber_tension_0_rod_end", areas)
    middle = sum(pulls) / len(pulls)
    resistance = _across(
        c, (middle - sizes[0] / 2, middle + sizes[0] / 2), min(sizes[1], c.bar.b), "end_plate" if way > 0 else None
    )
    sheet.put("timber_compression_90_end_plate", len(c.lanes) * sum(pulls.values()), resistance)


def _sleeved(c, sheet, pulls, way, panel):
    ((x_rod, pull),), sleeve, thickness = pulls.items(), c.sleeve, c.sleeve_thickness_mm
    groove = c.sleeve_groove_mm or c.rod_diameter_mm + 4
    sheet.put("bolt_tension", pull, _bolt(c))
    f_c = sleeve.f("compression")
    reach = 1.5 * c.rod_diameter_mm + 2 * c.end_plate_thickness_mm * sqrt(t.STEELS[c.plate_steel][0] / 3 / f_c)
    length, width = min(c.end_plate_length_mm, c.sleeve_width_mm, reach), min(c.end_plate_width_mm, thickness, reach)
    sheet.put("end_plate_on_timber", pull, f_c * (length - groove) * width)
    sheet.put("timber_compression_0_sleeve", pull, f_c * (c.sleeve_width_mm - groove) * thickness)
    for wood in (c.post, c.bar):
        own = [s for s in c.screws if s[:2] == ("sleeve", wood.name) and abs(s[2][0] - x_rod) < 1]
        faces = [[screw[3:] for screw in own if screw[2][1] * side > 0] for side in (-1, 1)]
        (_, _, d, l_s), head = faces[0][0], thickness * sqrt(2)
        tip, away = l_s - head, -1 if wood is c.post else 1
        along_grain = sqrt(0.5) * (1 if wood is c.post else abs(sin(c.pitch)))
        parts = [(sleeve, head, 0.5), (wood, tip, along_grain**2)]
        F_ax = min(
            t.ASSY[d][0] * (min(w.rho, 440) / 350) ** 0.8 * d * l_ef / (1 + 0.2 * cos2) for w, l_ef, cos2 in parts
        )
        F_ax = min(wood.joint * F_ax, 1000 * t.ASSY[d][1] / c.gamma_M2)
        sheet.put(f"inclined_screws_{wood.name}", pull, min(map(len, faces)) ** 0.9 * F_ax * (1 + 0.25) / sqrt(2))
        depth = min(tip / sqrt(2), wood.b / 2)
        anchors = [[(x, z + away * (l_s - tip / 2) / sqrt(2)) for x, z, *_ in face] for face in faces]
        if wood is c.post:
            worst(sheet, f"block_shear_{wood.name}", [(pull, _plug(c, face, d, depth)) for face in anchors])
        else:
            h_e, h = min(max(_in_bar(c, *anchor) for anchor in face) for face in anchors)
            sheet.put(f"splitting_{wood.name}", panel, wood.splitting(2 * depth, min(h_e, 0.95 * h), h))


def _plug(c, anchors, d, depth):
    rows = sorted({x for x, _ in anchors})
    columns = [[z for x, z in anchors if x == row] for row in (rows[0], rows[-1])]
    L_v = sum(_seat(c, x) - min(zs) - (len(zs) - 0.5) * d for x, zs in zip((rows[0], rows[-1]), columns, strict=True))
    return block(c.post, rows[-1] - rows[0] - (len(rows) - 1) * d, L_v, depth, depth)


def _in_bar(c, x, z):
    """From the underside to a point, and the whole depth, square to the grain. The plumb end may cut either short."""
    below = (z - _seat(c, x)) * cos(c.pitch)
    above, to_end = c.bar.d - below, (x + c.h / 2) / max(abs(sin(c.pitch)), 1e-9)
    below, above = (below, min(above, to_end)) if c.pitch > 0 else (min(below, to_end), above)
    return below, below + above


def _shear_dowels(c, sheet, force):
    if not c.shear_dowels_mm:
        sheet.doubt("corner_lacks_shear_dowels", abs(force) > 0.1)
        return
    d, t_1, places = c.shear_dowel_diameter_mm, c.shear_dowel_depth_mm, c.shear_dowels_mm
    sheet.doubt("dowel_diameter", not 6 <= d <= 30)
    f_1, M_y = embedment(c.post, d, 0) / 10, 0.3 * t.STEELS[c.dowel_material][1] * d**2.6
    beta, F, m = embedment(c.bar, d, c.pitch) / f_1, f_1 * t_1 * d, M_y / (f_1 * d * t_1**2)
    one = min(  # EN 1995-1-1 eq. 8.6, with t_1 = t_2
        F,
        beta * F,
        F / (1 + beta) * (sqrt(beta + 2 * beta**2 * 3 + beta**3) - beta * 2),
        1.05 * F / (2 + beta) * (sqrt(2 * beta * (1 + beta) + 4 * beta * (2 + beta) * m) - beta),
        1.05 * F / (1 + 2 * beta) * (sqrt(2 * beta**2 * (1 + beta) + 4 * beta * (1 + 2 * beta) * m) - beta),
        1.15 * sqrt(2 * beta / (1 + beta)) * sqrt(2 * M_y * f_1 * d),
    )
    lanes = [[x for x, y in places if y == lane] for lane in {y for _, y in places}]
    count = sum(n_ef(len(lane), max(lane) - min(lane), d) for lane in lanes)
    sheet.put("shear_dowels", abs(force), c.post.joint * count * one)
    first, last = min(x for x, _ in places), max(x for x, _ in places)
    h_e = min(c.h - first if force > 0 else last, 0.95 * c.h)
    sheet.put("splitting_shear_dowels", abs(force), c.post.splitting(min(c.post.b, 6 * d * len(lanes)), h_e))
    sheet.least(min(first, c.h - last), 4 * d)
    sheet.least(c.b / 2 - max(abs(y) for _, y in places), 3 * d)
    sheet.least(first / cos(c.pitch), max(7 * d, 80) if force > 0 else max(3.5 * d, 40))
    in_line = [abs(a[0] - b[0]) for a, b in combinations(places, 2) if abs(a[1] - b[1]) < 3 * d - 0.5]
    sheet.least(min(in_line, default=inf), 5 * d)
    rods = [(row, y) for row in c.rod_rows_mm for y in c.lanes]
    sheet.least(min(dist(place, rod) for place in places for rod in rods), 1.5 * (d + c.rod_diameter_mm))


def _detailing(c, sheet):
    d, gaps = c.rod_diameter_mm, [b - a for a, b in pairwise(c.rows)]
    if c.type == "III":
        sheet.least(c.sleeve_groove_mm or d + 4, d)
        sheet.least(min(gaps, default=inf), c.sleeve_width_mm)
        sheet.doubt("sleeves_unlike", abs(c.post.b - c.bar.b) > 2)
        return
    sheet.least(min(c.h / 2 - max(map(abs, c.rows)), c.post.b / 2 - max(map(abs, c.lanes))), 2.5 * d)
    sheet.least(min(gaps + [b - a for a, b in pairwise(c.lanes)], default=inf), 5 * d)
    sheet.least(c.bonded_length_mm, max(d**2 / 2, 10 * d))
    sheet.doubt("bond_in_wet_timber", c.post.wet)
