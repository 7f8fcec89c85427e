"""Single joints of any size, each with the measurements that it was cut to."""

import math
from dataclasses import dataclass

import numpy as np

from samples.joinery import cut_dovetail, cut_housing, cut_tenon, site_at
from samples.shapes import Part, bar, box, placement, prism


@dataclass
class Specimen:
    parts: list
    joints: dict
    """(host, supported) names -> (kind, geometry)"""


def _bar(rng, start, end, width, depth):
    return bar(*((start, end) if rng.random() < 0.5 else (end, start)), width, depth)


def _whole(rng, low, high):
    return float(rng.integers(low, high + 1))


def _girder(rng, name):
    """Along y, with its near face at x = 0 and its underside at z = 0."""
    b, d = _whole(rng, 100, 240), _whole(rng, 220, 600)
    return Part(f"{name} host", _bar(rng, (b / 2, -1200, d / 2), (b / 2, 1500, d / 2), b, d), material="GL24h"), b, d


def housing(rng, name, *, notched=False, double=False, dovetail=False, play=0.0):
    host, b, d = _girder(rng, name)
    t, w, seat = _whole(rng, 18, int(b / 3)), _whole(rng, 45, 140), _whole(rng, int(0.2 * d), int(d - 100))
    notch = _whole(rng, 10, 60) if notched else 0.0
    depth, underside = d - seat + notch, seat - notch
    parts, joints = [host], {}
    for face, into in [(0.0, 1), (b, -1)][: 1 + double]:
        z = underside + depth / 2
        joist = Part(f"{name} joist {into}", _bar(rng, (face - into * 1500, 0, z), (face + into * t, 0, z), w, depth))
        site, sizes = (
            site_at(face, 0, underside, (into, 0)),
            {"width": w, "top": depth + 10, "depth": t, "notch": notch},
        )
        if dovetail:
            cut_dovetail(host, joist, site, neck=w - 12, **sizes)
        else:
            cut_housing(host, joist, site, play=play, **sizes)
        parts.append(joist)
        joints[host.name, joist.name] = (
            "housing",
            {
                "host_width_mm": b,
                "host_depth_mm": d,
                "bearing_depth_mm": seat,
                "housing_height_mm": d - seat,
                "housing_width_mm": w - 12 if dovetail else w + 2 * play,
                "housing_depth_mm": t + play,
                "sides": 1 + double,
                "supported_notch_mm": notch,
                "supported_depth_mm": depth,
                "bearing_length_mm": t,
                "bearing_width_mm": w - 6 if dovetail else w,
                "shape": "dovetail" if dovetail else "square",
            },
        )
    return Specimen(parts, joints)


def angled_housing(rng, name, *, skew=0.0, slope=0.0):
    """The joist's end is cut parallel to the face. A sloped one has a level seat."""
    host, b, d = _girder(rng, name)
    t, w, seat = _whole(rng, 20, int(b / 3)), _whole(rng, 45, 140), _whole(rng, int(0.25 * d), int(d - 120))
    depth = d - seat + 40
    a, s = math.radians(skew), math.radians(slope)
    direction = np.array([math.cos(a) * math.cos(s), math.sin(a) * math.cos(s), math.sin(s)])
    notch = 15 + max(t * math.tan(s), 0) if slope else 0.0
    centre = np.array([0, 0, seat - notch + depth / 2 / math.cos(s)])
    joist = Part(f"{name} joist", _bar(rng, centre - 1500 * direction, centre + 800 * direction, w, depth))
    joist.cuts.append(box((t, -3000, -3000), (3000, 3000, 3000)))
    if slope:
        joist.cuts.append(box((0, -3000, -3000), (t + 10, 3000, seat)))
    half, drift = w / 2 / math.cos(a), math.tan(a)
    outline = [(x, x * drift + side * half) for x, side in ((-10, -1), (t, -1), (t, 1), (-10, 1))]
    host.cuts.append(prism(outline, placement((0, 0, seat)), d))
    geometry = {
        "host_width_mm": b,
        "host_depth_mm": d,
        "bearing_depth_mm": seat,
        "housing_height_mm": d - seat,
        "housing_width_mm": 2 * half,
        "housing_depth_mm": t,
        "supported_notch_mm": notch * math.cos(s),
        "bearing_length_mm": t,
        "bearing_width_mm": 2 * half,
        "skew_deg": abs(skew),
        "slope_deg": abs(slope),
    }
    return Specimen([host, joist], {(host.name, joist.name): ("housing", geometry)})


def tenon(rng, name, shape, *, post=True, play=0.0):
    width, depth = _whole(rng, 80, 180), _whole(rng, 160, 300)
    b = _whole(rng, 140, 300)
    if post:
        body = _bar(rng, (b / 2, 0, -2000), (b / 2, 0, depth + _whole(rng, 0, 1500)), b, width + _whole(rng, 20, 100))
    else:
        body = _bar(rng, (b / 2, -1200, depth / 2 - 60), (b / 2, 1500, depth / 2 - 60), b, depth + 160)
    host = Part(f"{name} host", body, ifc_class="IfcColumn" if post else "IfcBeam", material="GL24h")
    sizes = {
        "length": b + _whole(rng, 0, 120) if shape == "through" else _whole(rng, 30, int(b / 2)),
        "width": width if shape == "soffit" else _whole(rng, 30, int(width - 20)),
        "top": _whole(rng, 20, 50),
        "bottom": 0.0 if shape == "soffit" else _whole(rng, 15, 50),
        "notch_length": _whole(rng, 20, 200) if shape == "notched" else 0.0,
        "housed": _whole(rng, 12, 30) if shape == "housed" else 0.0,
    }
    tip = sizes["housed"] + sizes["length"]
    beam = Part(f"{name} beam", _bar(rng, (-2500, 0, depth / 2), (tip, 0, depth / 2), width, depth))
    cut_tenon(host, beam, site_at(0, 0, 0, (1, 0)), section=(width, depth), play=play, **sizes)
    geometry = {
        "beam_width_mm": width,
        "beam_depth_mm": depth,
        "notch_top_mm": sizes["top"],
        "notch_bottom_mm": sizes["bottom"],
        "notch_length_mm": sizes["notch_length"],
        "tenon_length_mm": sizes["length"],
        "tenon_width_mm": sizes["width"],
        "tenon_height_mm": depth - sizes["top"] - sizes["bottom"],
        "bearing_length_mm": min(sizes["length"], b) - (play if shape == "housed" else 0),
        "bearing_width_mm": sizes["width"],
        "housed_depth_mm": sizes["housed"],
        "host_is_post": post,
        "shape": shape,
    }
    if not post:
        geometry["bearing_depth_mm"] = 140 + (0 if shape == "housed" else sizes["bottom"])
    return Specimen([host, beam], {(host.name, beam.name): ("tenon", geometry)})


def one_of_each(rng):
    """Every kind of housing and tenon, at random sizes and bearings, 10 m apart."""

    def play():
        return float(rng.choice([0.0, rng.uniform(0.2, 5.0)]))

    specimens = [
        housing(rng, "single", play=play()),
        housing(rng, "double", double=True, play=play()),
        housing(rng, "notched", notched=True, double=bool(rng.integers(2)), play=play()),
        housing(rng, "dovetail", dovetail=True, notched=bool(rng.integers(2))),
        angled_housing(rng, "skewed", skew=rng.uniform(-50, 50)),
        angled_housing(rng, "sloped", slope=rng.choice([-1, 1]) * rng.uniform(3, 40)),
    ]
    for shape in ("plain", "soffit", "housed", "through", "notched"):
        specimens += [tenon(rng, f"{shape} {post}", shape, post=post, play=play()) for post in (True, False)]
    parts, joints = [], {}
    for number, specimen in enumerate(specimens):
        turn = rng.uniform(0, 2 * math.pi)
        where = placement((number * 10_000, 0, rng.uniform(0, 9000)), (math.cos(turn), math.sin(turn), 0))
        for part in specimen.parts:
            part.body, part.cuts = part.body.moved(where), [cut.moved(where) for cut in part.cuts]
        parts += specimen.parts
        joints |= specimen.joints
    return Specimen(parts, joints)
