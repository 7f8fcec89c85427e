import math
import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.calc.joints import checks, housing, tenon

GRADES = {
    "en1995": ["C16", "GL28h", "D40"],
    "en1995-de": ["C24", "GL24c"],
    "csa-o86": ["SPF No.2", "Hem-Fir glulam 24f-E"],
    "research": ["D.Fir-L No.1", "E65-F225", "C24"],
}
share = st.floats(0.05, 0.95)


@st.composite
def joints(draw, packs=tuple(GRADES)):
    """A calculator and a whole input for it, from the ordinary to the absurd."""
    rules, b, d = draw(st.sampled_from(packs)), draw(st.floats(30, 400)), draw(st.floats(60, 1200))
    screws = st.none() | st.fixed_dictionaries(
        {
            "count": st.integers(1, 4),
            "diameter_mm": st.sampled_from([6, 8, 12]),
            "length_mm": st.floats(50, 600),
            "product": st.sampled_from(["", "ASSY plus VG"]),
            "angle_deg": st.sampled_from([90, 60]),
        }
    )
    fields = {
        "rules": rules,
        "host_grade": draw(st.sampled_from(GRADES[rules])),
        "host_width_mm": b,
        "host_depth_mm": d,
        "bearing_depth_mm": d * draw(share),
        "host_is_post": draw(st.booleans()),
        "sides": draw(st.sampled_from([1, 2])),
        "host_end_distance_mm": draw(st.floats(0, 2000)),
        "clear_spacing_mm": draw(st.none() | st.floats(0, 1000)),
        "skew_deg": draw(st.floats(0, 90)),
        "slope_deg": draw(st.floats(0, 90)),
        "shear_kN": draw(st.floats(0.1, 100)),
        "host_shear_kN": draw(st.floats(-50, 50)),
        "host_moment_kNm": draw(st.floats(-50, 50)),
        "host_axial_kN": draw(st.floats(-50, 50)),
        "service_class": draw(st.sampled_from([1, 3])),
        "host_screws": draw(screws),
        "notch_screws": draw(screws),
    }
    width, depth = draw(st.floats(30, 300)), draw(st.floats(60, 900))
    notch = depth * draw(st.just(0) | share)
    if draw(st.booleans()):
        end = {"supported_depth_mm": depth, "supported_notch_mm": notch, "housing_height_mm": depth - notch}
        return housing, fields | end | {"housing_width_mm": width, "housing_depth_mm": b * draw(share)}
    return tenon, fields | {
        "beam_width_mm": width,
        "beam_depth_mm": depth,
        "notch_bottom_mm": notch,
        "notch_top_mm": (depth - notch) * draw(share),
        "notch_length_mm": draw(st.just(0) | st.floats(0, 300)),
        "tenon_width_mm": width * draw(share),
        "tenon_length_mm": 1.5 * b * draw(share),
    }


def evaluated(substituted):
    text = substituted.split(" = ")[1]
    for shown, python in {"·": "*", "−": "-", "²": "**2", "^": "**", "√": "sqrt", "π": "pi"}.items():
        text = text.replace(shown, python)
    assert re.fullmatch(r"(sqrt|pi|min|[-+*/(),.\de ])+", text), text
    return eval(text, {"sqrt": math.sqrt, "pi": math.pi})


@settings(max_examples=150)
@given(joints(), st.floats(-50, 50), st.sampled_from([1, -1]))
def test_every_number_is_finite_and_every_formula_gives_its_resistance(joint, axial, sign):
    calculate, fields = joint
    result = calculate(**fields | {"axial_kN": axial, "shear_kN": sign * fields["shear_kN"]})
    assert len(checks(result)) == len(result.checks)
    assert 0 < (result.stiffness.slip_kN_per_mm or 1) < math.inf
    for check in result.checks:
        assert 0 <= check.resistance < math.inf and 0 <= check.demand < math.inf and 0 <= check.utilisation < math.inf
        scale = 1e6 if check.unit == "kNm" else 1e3
        assert evaluated(check.substituted) / scale == pytest.approx(check.resistance, rel=0.02, abs=0.05), check.id


@given(joints(("research",)))
def test_research_never_passes(joint):
    calculate, fields = joint
    light = {"shear_kN": 0.001, "host_shear_kN": 0, "host_moment_kNm": 0, "host_axial_kN": 0}
    assert calculate(**fields | light).status in ("fail", "not_checked")


def assert_no_better(before, after):
    assert after.status != "pass" or before.status == "pass"
    for name in checks(before).keys() & checks(after).keys():
        assert checks(after)[name].utilisation >= checks(before)[name].utilisation * (1 - 1e-9), name


WORSE = [
    lambda f: {"shear_kN": f["shear_kN"] * 1.5},
    lambda f: {"duration": "permanent"},
    lambda f: {"service_class": 3},
    lambda f: {"moisture_at_fabrication": "green"},
    lambda f: {"host_end_distance_mm": f["host_end_distance_mm"] / 2},
    lambda f: {"clear_spacing_mm": (f["clear_spacing_mm"] or 0) / 2},
    lambda f: {"host_moment_kNm": f["host_moment_kNm"] * 2},
]


@settings(max_examples=80)
@given(joints())
def test_a_worse_joint_never_does_better(joint):
    calculate, fields = joint
    before = calculate(**fields)
    for worsen in WORSE:
        assert_no_better(before, calculate(**fields | worsen(fields)))


@given(joints())
def test_a_second_side_never_helps_the_seat(joint):
    calculate, fields = joint
    # It may help the host's own section, by making it symmetrical again.
    fields |= {"host_moment_kNm": None, "host_axial_kN": None}
    assert_no_better(calculate(**fields | {"sides": 1}), calculate(**fields | {"sides": 2}))


@given(st.floats(50, 200), st.floats(5, 45), st.floats(1, 20))
def test_more_wood_below_and_behind_resists_more(seat, depth, step):
    base = checks(housing(bearing_depth_mm=seat, housing_depth_mm=depth))
    higher = checks(housing(bearing_depth_mm=seat + step, housing_depth_mm=depth))
    deeper = checks(housing(bearing_depth_mm=seat, housing_depth_mm=depth + step))
    assert higher["host_net_shear"].resistance > base["host_net_shear"].resistance
    assert higher["host_splitting"].resistance > base["host_splitting"].resistance > deeper["host_splitting"].resistance
    assert deeper["seat_bearing"].resistance > base["seat_bearing"].resistance
