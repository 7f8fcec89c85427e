"""Housings, tenons and bearings. Sections are measured with shapely."""

from itertools import pairwise
from math import cos, inf, radians, sin
from types import SimpleNamespace

import shapely

from tests.calc.by_hand import Sheet
from tests.calc.by_hand.wood import Wood

WHOLE_END = {"area_ratio": 1, "notch_ratio": 1}
WHOLE_HOST = {"end_distance_mm": None, "crack_ratio": 1, "undercut_ratio": 1}
UNMEASURED = {"net_end": WHOLE_END, "at_seat": WHOLE_HOST, "host_on_bed": False} | dict.fromkeys(
    ("at_roof", "host_section", "supported_section", "supported_shear_kN", "supported_moment_kNm")
)


def by_hand(kind, rules, given):
    joint = SimpleNamespace(**UNMEASURED | given, rules=rules)
    if kind == "tenon" and (joint.shear_kN or 0) < -0.01:
        return _lifted_tenon(joint)
    return {"housing": _housing, "tenon": _tenon, "bearing": _bearing}[kind](joint)


def _begin(j):
    sheet = Sheet()
    sheet.doubt("research_pack", j.rules == "research")
    sheet.doubt("moment_on_pin", abs(j.moment_kNm) > 0.05)
    j.V = None if j.shear_kN is None else max(j.shear_kN, 0)
    j.least_axial = max(0.1, abs(j.shear_kN or 0) / 20)
    return sheet


def _housing(j):
    sheet, b, d, t, square = _begin(j), j.host_width_mm, j.host_depth_mm, j.housing_depth_mm, cos(radians(j.skew_deg))
    if j.bearing_depth_mm == 0:
        sheet.failures.add("no_seat")
        return sheet
    sheet.doubt("uplift_needs_fixing", (j.shear_kN or 0) < -0.01)
    b_m, height = j.housing_width_mm, j.housing_height_mm or d - j.bearing_depth_mm
    width = j.supported_width_mm or b_m * square
    end = Wood(j.rules, j.supported_grade, vars(j), width, j.supported_depth_mm or height + j.supported_notch_mm)
    neck, h_ef = min(width, j.supported_neck_mm or inf, b_m), end.d - j.supported_notch_mm
    contact = min(j.bearing_length_mm or t, t), min(j.bearing_width_mm or neck / square, b_m)
    levels = ((d - b_m) / 2, (d + b_m) / 2) if j.host_is_post else (j.bearing_depth_mm, j.bearing_depth_mm + height)
    host = _host(j, sheet, t, b_m, contact, [(0, t, *levels)], mortise=False)
    _thrust(j, sheet, host, neck * min(height, h_ef) if t < b - 1 else 0)
    _on_seat(j, sheet, "supported_bearing", host, end, contact, h_ef)
    _notched_end(j, sheet, end, neck, j.supported_notch_mm, max(j.notch_distance_mm or 0, contact[0] / 2))
    return sheet


def _tenon(j):
    sheet, b, d, square = _begin(j), j.host_width_mm, j.host_depth_mm, cos(radians(j.skew_deg))
    if j.bearing_depth_mm == 0:
        sheet.failures.add("no_seat")
        return sheet
    B, D, b_z, under, housed = j.beam_width_mm, j.beam_depth_mm, j.tenon_width_mm, j.notch_bottom_mm, j.housed_depth_mm
    h_z, t = D - under - j.notch_top_mm, min(j.mortise_depth_mm or housed + j.tenon_length_mm, b)
    b_m, floor = j.mortise_width_mm or b_z / square, j.bearing_depth_mm + j.mortise_rise_mm
    roof, length = floor + (j.mortise_height_mm or h_z), min(j.bearing_length_mm or inf, j.tenon_length_mm, t - housed)
    contact = length, min(j.bearing_width_mm or inf, b_z / square, b_m)
    cuts = [(0, t, floor, roof), (0, housed, floor - under, roof + j.notch_top_mm)]
    if j.host_is_post:
        cuts = [(0, t, (d - b_m) / 2, (d + b_m) / 2), (0, housed, (d - B) / 2, (d + B) / 2)]
    host = _host(j, sheet, t, b_m, contact, cuts if housed else cuts[:1], mortise=True)
    beam = Wood(j.rules, j.supported_grade, vars(j), B, D)
    low, high = (floor, floor + h_z) if j.notch_length_mm else (floor - under, floor - under + D)
    face = min(B, d) * (h_z if j.notch_length_mm else D) if j.host_is_post else B * (min(high, d) - max(low, 0))
    shoulders = face - b_z * h_z
    _thrust(j, sheet, host, shoulders if shoulders > b_z * h_z / 10 or t > b - 1 else b_z * h_z)
    _on_seat(j, sheet, "tenon_bearing", host, beam, contact, h_z)
    x, b_notch = max(j.notch_distance_mm or 0, length / 2 + j.notch_length_mm), min(B, b_z + 2 * j.notch_length_mm)
    sheet.put("tenon_shear", j.V, beam.shear(b_z * h_z * j.net_end["area_ratio"]))
    width_over_arm = min(b_z / max(x - j.notch_length_mm, length / square / 2), b_notch / x)
    sheet.put("tenon_bending", j.V, beam.bending(min(width_over_arm * h_z**2 / 6, _further_section(j))))
    x += j.crack_length_mm
    if under:
        _notch(j, sheet, beam, b_notch, under, x)
    if under and not j.notch_screws:
        sheet.put(
            "notch_fracture", j.V, beam.fracture(B if beam.research else b_notch * j.net_end["notch_ratio"], under, x)
        )
    sized = D <= 300 and 15 <= length <= 60 and 1.5 * B - 0.5 <= D <= 2.5 * B + 0.5 and h_z >= D / 6 - 0.5
    plain = under <= min(j.notch_top_mm, D / 3) + 0.5 and b_z == B and not j.notch_length_mm
    if beam.german and sized and plain and not j.notch_screws:
        alpha, beta = 1 - under / D, h_z / (D - under)
        k_z = beta * (1 + 2 * (1 - beta) ** 2) * (2 - alpha)
        k_net = min(j.net_end["area_ratio"], j.net_end["notch_ratio"])
        bearing = 1.7 * B * min(length + 30, 2 * length) * beam.f("bearing")
        sheet.put("tenon_rule", j.V, min(k_z * beam.notch(B, under, x), bearing) * k_net)
    return sheet


def _lifted_tenon(j):
    d, flipped = j.host_depth_mm, SimpleNamespace(**vars(j) | {"host_screws": None, "notch_screws": None})
    for name in ("shear_kN", "opposite_shear_kN", "neighbour_shear_kN"):
        setattr(flipped, name, getattr(j, name) and -getattr(j, name))
    flipped.notch_top_mm, flipped.notch_bottom_mm, flipped.mortise_rise_mm = j.notch_bottom_mm, j.notch_top_mm, 0
    flipped.at_seat, flipped.host_on_bed = j.at_roof or WHOLE_HOST, False
    height = j.mortise_height_mm or j.beam_depth_mm - j.notch_top_mm - j.notch_bottom_mm
    if j.host_is_post:
        flipped.bearing_depth_mm = inf if j.host_end_distance_mm is None else j.host_end_distance_mm
    else:
        flipped.bearing_depth_mm = max(0, d - j.bearing_depth_mm - j.mortise_rise_mm - height)
        flipped.other_cuts_mm = j.other_cuts_mm and [(x, y, d - top, d - low) for x, y, low, top in j.other_cuts_mm]
    sheet, upright = _tenon(flipped), _tenon(SimpleNamespace(**vars(j) | {"shear_kN": None}))
    sheet.doubt("uplift_needs_fixing", sheet.failures)
    sheet.failures, sheet.slip = upright.failures, upright.slip
    return sheet


def _bearing(j):
    sheet, below, above = _begin(j), SimpleNamespace(**j.host), SimpleNamespace(**j.supported)
    standing = above.angle_deg < 20
    if standing and j.V is not None:
        j.V = max(j.V, -j.axial_kN)
    sheet.doubt("uplift_needs_fixing", (j.shear_kN or 0) < -0.01)
    sheet.doubt("tilted_contact", abs(j.tilt_deg) > 10)
    sheet.doubt("axial_force_needs_fixing", (j.axial_kN if standing else abs(j.axial_kN)) > j.least_axial)
    woods, springs = [], []
    for name, side in (("host", below), ("supported", above)):
        wood = Wood(j.rules, getattr(j, f"{name}_grade"), vars(j), side.width_mm, side.depth_mm)
        l_1, sideways = _or_far(side.clear_spacing_mm), side.angle_deg >= 20
        free = (l_1 / 2, min(l_1 / 2, side.end_distance_mm)) if sideways else ()
        contact = j.contact_area_mm2 / side.length_mm, side.length_mm, free, side.angle_deg
        support = "continuous" if sideways and l_1 >= 2 * wood.d else None
        sheet.put(f"{name}_bearing", j.V, wood.bearing(*contact, support))
        woods.append(wood)
        springs.append(wood.spring(*contact, wood.d - side.notch_mm))
    sheet.slip = _in_series(springs)
    if below.notch_mm:
        cog = [(0, below.width_mm, below.depth_mm - below.notch_mm, below.depth_mm)]
        _section(j, sheet, woods[0], cog, cog)
        host, left = _real(j, j.host_grade, j.host_section) or (woods[0], _less(woods[0].b, woods[0].d, cog))
        h_ef = left.bounds[3]
        if (j.host_moment_kNm or 0) < 0 and not host.research and (cut := min(host.d - h_ef, below.notch_mm)):
            x, notched = 20 * host.d, Wood(j.rules, j.host_grade, vars(j), host.b, host.d)
            notched.d = h_ef + cut
            sheet.doubt("notch_in_tension_face", -j.host_moment_kNm > notched.notch(host.b, cut, x) * x / 1e6)
    elif j.host_section:
        _uncut_by_the_joint(j, sheet, woods[0], below.angle_deg < 20)
    if j.supported_section and not above.notch_mm:
        own = {"host_shear_kN": j.supported_shear_kN, "host_moment_kNm": j.supported_moment_kNm, "host_axial_kN": None}
        own |= {"host_section": j.supported_section, "host_grade": j.supported_grade}
        kept = {id: sheet.checks.pop(id) for id in ("host_shear", "host_bending") if id in sheet.checks}
        _uncut_by_the_joint(SimpleNamespace(**vars(j) | own), sheet, woods[1], standing)
        for way in ("shear", "bending"):
            if f"host_{way}" in sheet.checks:
                sheet.checks[f"supported_section_{way}"] = sheet.checks.pop(f"host_{way}")
        sheet.checks.update(kept)
    if not above.notch_mm and j.net_end == WHOLE_END:
        return sheet
    if above.angle_deg < 40:
        sheet.doubts.add("steep_notched_member")
        return sheet
    if j.V is not None and j.supported_shear_kN is not None:
        j.V = min(j.V, abs(j.supported_shear_kN))
    end, M = woods[1], j.supported_moment_kNm
    _notched_end(j, sheet, end, above.width_mm, above.notch_mm, max(j.notch_distance_mm or 0, above.length_mm / 2))
    if above.notch_mm and above.end_distance_mm > end.d and M is not None:
        real = _real(j, j.supported_grade, j.supported_section)
        W = _modulus_and_offset(real[1], 1, 0)[0] if real else end.b * (end.d - above.notch_mm) ** 2 / 6
        sheet.checks["supported_section"] = abs(M), end.bending(W) * (end.grade["hogging_ratio"] if M < 0 else 1) / 1e6
    return sheet


def _uncut_by_the_joint(j, sheet, wood, post):
    pressed = post and j.V is not None and abs(j.host_axial_kN or 0) < j.V
    _section(SimpleNamespace(**vars(j) | {"host_axial_kN": -j.V}) if pressed else j, sheet, wood, [], [], post)


def _real(j, grade, section):
    sizes = section and (section["width_mm"], section["depth_mm"])
    return section and (Wood(j.rules, grade, vars(j), *sizes), _less(*sizes, section["cuts_mm"]))


def _further_section(j):
    return j.net_end["modulus_mm3"] / j.net_end["arm_mm"] if "arm_mm" in j.net_end else inf


def _to_end(j):
    return min(_or_far(j.host_end_distance_mm), _or_far(j.at_seat["end_distance_mm"]))


def _or_far(distance):
    return inf if distance is None else distance


def _in_series(springs):
    return None if min(springs) == inf else 1 / sum(1000 / spring for spring in springs)


def _seat_contact(j, contact):
    if j.host_is_post:
        return contact[1], contact[0], (), 0
    half_gap = _or_far(j.clear_spacing_mm) / 2
    return *contact, (half_gap, min(half_gap, _to_end(j))), 90


def _on_seat(j, sheet, id, host, end, contact, h):
    square = cos(radians(j.skew_deg))
    own = contact[1] * square, contact[0] / square, (inf,), max(45, 90 - abs(j.slope_deg))
    sheet.put(id, j.V, end.bearing(*own, "discrete"))
    sheet.slip = _in_series([host.spring(*_seat_contact(j, contact), j.bearing_depth_mm), end.spring(*own, h)])


def _thrust(j, sheet, host, area):
    if -j.axial_kN > j.least_axial:
        sheet.doubt("thrust_unresisted", area < 1)
        if area >= 1:
            sheet.put("end_bearing", -j.axial_kN, host.f("bearing") * area)


def _host(j, sheet, t, b_m, contact, own, mortise):
    b, d, d_n = j.host_width_mm, j.host_depth_mm, j.bearing_depth_mm
    host, far = Wood(j.rules, j.host_grade, vars(j), b, d), j.opposite_depth_mm or (j.sides - 1) * t
    sheet.doubt("tension_needs_tie", j.axial_kN > j.least_axial)
    sheet.doubt("beyond_skew_or_slope", abs(j.skew_deg) > 45 or abs(j.slope_deg) > 50)
    cuts = own + (j.other_cuts_mm or [(b - far, b, *own[0][2:])] * bool(far))
    sheet.put("mortise_bearing" if mortise else "seat_bearing", j.V, host.bearing(*_seat_contact(j, contact)))
    _section(j, sheet, host, cuts, own, j.host_is_post)
    if j.host_is_post:
        if (l_v := min(d_n, _or_far(j.at_seat["end_distance_mm"]))) < 8 * t:
            outline = b_m * (t + far < b - 1) + 2 * t * (mortise and b_m < d - 1)
            sheet.put("seat_shear", j.V, host.shear(l_v * outline))
        return host
    sheet.fail("seat_too_low", d_n < d / 5 and not j.host_on_bed)
    for start, stop, _, top in cuts[len(own) :]:
        if top < d_n and (hollow := min(stop, t) - start) > 0:
            area = (d_n - top) * (2 * hollow + b_m * (t < b - 1))
            sheet.put("shelf_shear", j.V, host.shear(area) / min(1, hollow / contact[0]) / j.at_seat["undercut_ratio"])
    if not j.host_on_bed:
        _below_the_seat(j, sheet, host, _less(b, d, cuts), t, far, contact[0], mortise)
    return host


def _below_the_seat(j, sheet, host, left, t, far, length, mortise):
    """Eq. 2 of Huq, Heal and Tannert."""
    b, d, d_n, both, group = host.b, host.d, j.bearing_depth_mm, None, None
    if j.V is not None:
        both = j.V + (j.V * (j.sides - 1) if j.opposite_shear_kN is None else max(j.opposite_shear_kN, 0))
        close = min(1, max(0, (d - _or_far(j.clear_spacing_mm)) / (d / 2)))
        group = both + (both * close if j.neighbour_shear_kN is None else max(j.neighbour_shear_kN, 0))
    at_crack = _width(left, d_n + 0.5)
    gaps = [max(low - d_n, d_n - top, 0) for _, stop, low, top in j.other_cuts_mm or [] if stop > b - 1]
    wall = b - t - far * max(0, 1 - min(gaps, default=0) / max(b - t - far, far / 2, 1))
    width = at_crack if at_crack < wall - 1 else wall
    if mortise and min(length, b / 2) > wall:
        width = min(length, b / 2)
    width *= j.at_seat["crack_ratio"]
    if screws := j.host_screws:
        sheet.doubt("one_host_screw", screws["count"] == 1)
        halves = both is not None and j.sides == 2 and screws["count"] >= 4
        l_ef, rise = _screws(sheet, "", host, screws, d_n, max(both, 2 * j.V) if halves else both)
        reach = screws["reach_mm"] or (d_n + l_ef * rise if screws["anchorage_mm"] else screws["length_mm"] * rise)
        if d_n < reach <= 0.7 * d and not host.research:
            sheet.put("screw_tip_splitting", group, host.splitting(max(width, b / 2), reach))
        return
    sheet.put("host_net_shear", group, host.shear(left.intersection(shapely.box(0, 0, b, d_n)).area))
    if width <= 0:
        sheet.doubts.add("no_wood_behind_pocket")
        return
    splitting, a = host.splitting(width, min(d_n, 0.9 * d)), _to_end(j)
    sheet.put("host_splitting", group, splitting)
    sheet.doubt("hardwood_splitting", host.kind == "hardwood" and d_n <= 0.7 * d)
    if a < d and not host.research:
        sheet.put("host_end_splitting", group, splitting * (1 + a / d) / 2)
        sheet.doubt("cut_near_host_end", a < d / 4)
    if mortise and host.german and d_n <= 0.7 * d:
        t_ef = length
        if j.V and both >= 2 * j.V:
            t_ef = min(b, length + min(length, j.opposite_depth_mm or (j.sides - 1) * length))
        t_ef *= j.at_seat["crack_ratio"]
        sheet.doubt("grade_lacks_f_t90", "f_t90_MPa" not in host.grade)
        if f_t90 := host.grade.get("f_t90_MPa"):
            sheet.put("host_transverse", group, host.joint * f_t90 * (6.5 + 18 * (d_n / d) ** 2) * (t_ef * d) ** 0.8)
            if (l_g := _or_far(j.clear_spacing_mm)) < 2 * d:
                alone = host.joint * f_t90 * (6.5 + 18 * (d_n / d) ** 2) * (t_ef * d) ** 0.8
                sheet.put("host_transverse_row", both, alone * max(0.625, 0.5 + l_g / d / 4))


def _screws(sheet, prefix, wood, screws, below, demand):
    d, length, alpha = screws["diameter_mm"], screws["length_mm"], screws["angle_deg"]
    rise = sin(radians(alpha))
    stated = min(screws["anchorage_mm"], length / 2) if screws["anchorage_mm"] else length - below / rise
    l_ef = max(0, min(stated, below / rise, (wood.d - below) / rise))
    sheet.fail("screws_miss_crack", l_ef < 0.1)
    if l_ef >= 0.1:
        sheet.doubt("screw_anchorage_short", l_ef < 6 * d - 0.01)
        sheet.doubt("screws_too_flat", alpha < 45)
        rho = min(wood.rho, 440) if wood.kind == "hardwood" and not wood.research else wood.rho
        for name, one in zip(
            ("withdrawal", "tension"), wood.screws(screws["product"], d, l_ef, alpha, rho), strict=True
        ):
            sheet.put(f"{prefix}screw_{name}", demand, screws["count"] ** 0.9 * one * rise)
    return l_ef, rise


def _notched_end(j, sheet, wood, b, cut, x):
    sheet.put("supported_shear", j.V, wood.shear(b * (wood.d - cut) * j.net_end["area_ratio"]))
    if (W_over_x := min(b * (wood.d - cut) ** 2 / 6 / x if cut else inf, _further_section(j))) < inf:
        sheet.put("supported_bending", j.V, wood.bending(W_over_x))
    if cut:
        _notch(j, sheet, wood, b, cut, x)


def _notch(j, sheet, wood, b, cut, x):
    h, alpha = wood.d, 1 - cut / wood.d
    if j.notch_screws:
        k = max(1.3, (0.9 + 0.5 * (2 * alpha - 1) ** 2) * (1 + 2 * x / h)) if x > (h - cut) / 3 else 1.3
        tension = j.V and k * j.V * (1 - 3 * alpha**2 + 2 * alpha**3)
        _screws(sheet, "notch_" if getattr(j, "host_screws", None) else "", wood, j.notch_screws, cut, tension)
    elif not wood.research:
        sheet.put("supported_notch", j.V, wood.notch(b * j.net_end["notch_ratio"], cut, x))
        sheet.doubt("notch_beyond_csa_limit", wood.csa and cut > h / 4 + 0.5)
        sheet.fail("notch_beyond_german_limits", wood.german and (cut > h / 2 + 0.5 or x > 0.4 * h or wood.wet))


def _less(b, d, cuts):
    return shapely.box(0, 0, b, d) - shapely.union_all([shapely.box(x, low, y, top) for x, y, low, top in cuts])


def _width(shape, level):
    return shape.intersection(shapely.LineString([(-1, level), (1e4, level)])).length


def _modulus_and_offset(shape, axis, size):
    """By Green's theorem on the outline."""
    centre, inertia = shape.centroid.coords[0][axis], 0
    for ring in shapely.get_rings(shapely.get_parts(shapely.orient_polygons(shape))):
        points = [(point[axis] - centre, point[1 - axis]) for point in ring.coords]
        inertia += sum(u**3 / 3 * (w - v) for (u, v), (_, w) in pairwise(points))
    return abs(inertia) / max(centre - shape.bounds[axis], shape.bounds[axis + 2] - centre), abs(centre - size / 2)


def _section(j, sheet, host, cuts, own, post=False):
    V, M, N, b, d = j.host_shear_kN, j.host_moment_kNm, j.host_axial_kN, host.b, host.d
    if (V, M, N) == (None, None, None):
        return
    if j.host_section:
        host, cuts = _real(j, j.host_grade, j.host_section)[0], j.host_section["cuts_mm"]
        b, d, own = host.b, host.d, cuts
    left = _less(b, d, cuts)
    if left.area < 1:
        sheet.failures.add("host_cut_through")
        return
    if V is not None:
        levels = sorted({0, d, *(level for cut in cuts for level in cut[2:] if 0 < level < d)})
        layers = [(_width(left, (low + top) / 2), top - low) for low, top in pairwise(levels)]
        A_v = max(least * sum(height for width, height in layers if width > least - 1e-6) for least, _ in layers)
        sheet.put("host_shear", abs(V), host.shear(A_v))
    if M is not None or N:
        M, N, axes = M or 0, N or 0, [(1, d), (0, b)][: 1 + post]
        W = min(_modulus_and_offset(shape, *axis)[0] for shape in (left, _less(b, d, own)) for axis in axes)
        e = sum(_modulus_and_offset(left, *axis)[1] for axis in axes)
        R = host.bending(W) * (host.grade["hogging_ratio"] if post or M < 0 else 1) / 1e6
        used = (abs(M) + abs(N) * e / 1000) / R + 1000 * abs(N) / left.area / host.f(
            "tension" if N > 0 else "compression"
        )
        sheet.checks["host_bending"] = used * R, R
