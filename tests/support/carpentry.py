"""Tenons of studs and braces, laps and scarfs: the host, the supported member, and the sizes that they were cut to."""

import math
from itertools import pairwise

import numpy as np

from samples.joinery import cut_shouldered, cut_tenon, peg, site_at
from samples.shapes import Part, bar, box, placement, prism


def _pegged(parts, site, places, diameter, through, pegs):
    """`pegs` is `holes`, `elements` or `both`."""
    for number, (x, z) in enumerate(places):
        if pegs != "elements":
            for part in parts[:2]:
                part.cuts.append(peg(site, x, z, diameter, through + 20))
        if pegs != "holes":
            body = peg(site, x, z, diameter, through)
            parts.append(Part(f"Peg {number}", body, ifc_class="IfcMechanicalFastener", material="Oak"))
    return {"peg_count": len(places), "peg_diameter_mm": diameter}


def stud(width=120, depth=120, thickness=40, breadth=90, length=60, *, double=False, head=False, pegs=None):
    sill = Part("Sill", bar((-700, 0, 0), (900, 0, 0), width + 40, 160))
    way = -1 if head else 1
    body = bar((0, 0, way * (80 - length)), (0, 0, way * 1500), depth, width)
    post = Part("Stud", body, ifc_class="IfcColumn")
    site, parts = placement((0, 0, way * 80), (0, 0, -way), (1, 0, 0)), [sill, post]
    tenons = [(-thickness / 2 - 15, -15), (15, 15 + thickness / 2)] if double else [(-thickness / 2, thickness / 2)]
    cut_shouldered(sill, post, site, length=length, breadth=(-breadth / 2, breadth / 2), tenons=tenons)
    geometry = {"tenon_length_mm": length, "tenon_thickness_mm": thickness, "tenon_breadth_mm": breadth, "peg_count": 0}
    geometry |= {"tenon_count": len(tenons), "angle_deg": 90, "cheek_mm": width / 2 + 20 - tenons[-1][1]}
    if pegs:
        geometry |= _pegged(parts, site, [(length / 2, 0)], 20, width + 40, pegs)
        geometry |= {"peg_shear_planes": 2 * len(tenons), "peg_relish_mm": length / 2, "peg_tenon_mm": thickness}
    return parts, geometry


def brace(angle_deg=45, width=100, depth=140, thickness=40, length=90, *, into_post=True, pegs="holes"):
    """Its foot in a post, or its head in a beam."""
    sine, cosine, half = math.sin(math.radians(angle_deg)), math.cos(math.radians(angle_deg)), depth / 2
    inwards, ahead = np.array([(-1, 0, 0), (0, 0, -1)] if into_post else [(0, 0, 1), (1, 0, 0)])
    host = Part("Host", bar(100 * inwards - 900 * ahead, 100 * inwards + 700 * ahead, 200, 200))
    axis = sine * inwards + cosine * ahead
    member = Part("Brace", bar(-1200 * axis, (length + half * cosine) / sine * axis, width, depth))
    site, parts = placement((0, 0, 0), inwards, ahead), [host, member]
    tenons = [(-thickness / 2, thickness / 2)]
    cut_shouldered(host, member, site, length=length, breadth=(-half / sine, half / sine), tenons=tenons)
    geometry = {"tenon_length_mm": length, "tenon_thickness_mm": thickness, "angle_deg": angle_deg, "peg_count": 0}
    geometry |= {"ahead_mm": 700 - half / sine, "face_angle_deg": 0}
    if pegs:
        geometry |= _pegged(parts, site, [(42, 30)], 20, 200, pegs) | {"peg_setback_mm": 42, "peg_shear_planes": 2}
    return parts, geometry


def pegged_beam(diameter=24, length=130, setback=60, *, pegs="holes"):
    post = Part("Post", bar((100, 0, 0), (100, 0, 2000), 200, 200), ifc_class="IfcColumn")
    beam = Part("Beam", bar((-1500, 0, 1125), (length, 0, 1125), 150, 250))
    site, parts = site_at(0, 0, 1000, (1, 0)), [post, beam]
    cut_tenon(post, beam, site, section=(150, 250), length=length, width=40, top=25, bottom=25)
    geometry = _pegged(parts, site, [(setback, 80), (setback, 170)], diameter, 200, pegs)
    geometry |= {"peg_relish_mm": length - setback, "peg_setback_mm": setback, "peg_clear_mm": 55}
    return parts, geometry | {"tenon_length_mm": length, "peg_thinnest_mm": 40, "peg_cheeks_mm": 160}


def double_beam(tenons, length=90, *, into_post=True):
    """A beam 160 × 300. Each tenon is from and to across it, then from and to above its underside."""
    ends = ((100, 0, 0), (100, 0, 2000), 200, 200) if into_post else ((100, -900, 1100), (100, 900, 1100), 200, 400)
    host = Part("Host", bar(*ends), ifc_class="IfcColumn" if into_post else "IfcBeam")
    beam = Part("Beam", bar((-1500, 0, 1150), (length, 0, 1150), 160, 300))
    ys, zs = (
        sorted({*edges, *(at for one in tenons for at in one[i : i + 2])})
        for i, edges in ((0, (-99, 99)), (2, (-9, 309)))
    )
    for left, right in pairwise(ys):
        for low, high in pairwise(zs):
            if not any(y0 <= left < y1 and z0 <= low < z1 for y0, y1, z0, z1 in tenons):
                beam.cuts.append(box((0, left, 1000 + low), (length + 9, right, 1000 + high)))
    host.cuts += [box((-30, y0, 1000 + z0), (length, y1, 1000 + z1)) for y0, y1, z0, z1 in tenons]
    return [host, beam]


def lap(width=120, depth=160, notch=80, angle_deg=90, *, host_ends=False, supported_ends=False):
    """The two tops are flush."""
    axis = np.array([math.cos(math.radians(angle_deg)), math.sin(math.radians(angle_deg)), 0])
    lower = Part("Lower", bar((-900, 0, 0), (width / 2 if host_ends else 700, 0, 0), width, depth))
    upper = Part("Upper", bar(-1000 * axis, (width / 2 if supported_ends else 800) * axis, width, depth))
    level, up = depth / 2 - notch, np.array([0, 0, 1])
    lower.cuts.append(bar(-400 * axis + (level + 150) * up, 400 * axis + (level + 150) * up, width, 300))
    upper.cuts.append(box((-400, -width / 2, -300), (400, width / 2, level)))
    return [lower, upper], {"host_notch_mm": notch, "supported_notch_mm": depth - notch}


def scarf(shape="halved", length=400, width=140, depth=200, table=30):
    end, half = length / 2, depth / 2
    line = {
        "halved": [(-end, 0), (end, 0)],
        "splayed": [(-end, half), (end, -half)],
        "tabled": [(-end, -table / 2), (0, -table / 2), (0, table / 2), (end, table / 2)],
    }[shape]
    lower = Part("Lower", bar((-1500, 0, 0), (end, 0, 0), width, depth))
    upper = Part("Upper", bar((-end, 0, 0), (1300, 0, 0), width, depth))
    side = placement((0, width, 0), (1, 0, 0), (0, -1, 0))
    lower.cuts.append(prism([*line, (end + 10, line[-1][1]), (end + 10, depth), (-end, depth)], side, 2 * width))
    upper.cuts.append(prism([(-end - 10, line[0][1]), *line, (end, -depth), (-end - 10, -depth)], side, 2 * width))
    return [lower, upper], {"scarf_length_mm": length, "shape": shape}
