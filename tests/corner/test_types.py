import json
import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx

from bimjoint.calc import load_pack
from bimjoint.calc.corner import check_corner
from bimjoint.calc.corner.details import CornerDetails
from tests.corner.frames import NO_FORCES, by_id, described

TYPES = ("I", "II", "III")
DOWEL_KN_PER_MM = 4 * 420**1.5 * 12 / 23 / 1000
PATTERN = st.lists(st.tuples(st.integers(5, 14), st.integers(-4, 4)), min_size=2, max_size=20, unique=True).map(
    lambda cells: [(80 * along, 55 * across) for along, across in cells]
)


def sum_over_dowels(points):
    points = np.array(points, float)
    return DOWEL_KN_PER_MM * ((points - points.mean(axis=0)) ** 2).sum() / 1000


@given(PATTERN, PATTERN)
def test_type_I_stiffness_is_the_sum_over_every_dowel(column, beam):
    stiffness = check_corner(described("I", column_dowels_mm=column, beam_dowels_mm=beam)).stiffness
    assert stiffness.rotational_kNm_per_rad == approx(1 / (1 / sum_over_dowels(column) + 1 / sum_over_dowels(beam)))
    assert stiffness.rotational_ultimate_kNm_per_rad == approx(2 / 3 * stiffness.rotational_kNm_per_rad)


def test_only_research_adds_the_groups():
    member = {"width_mm": 160, "depth_mm": 800, "grade": "GL24h"}
    rows = {
        "dowel_rows": 4,
        "dowels_per_row": 8,
        "dowel_spacing_mm": 80,
        "dowel_row_spacing_mm": 50,
        "dowel_edge_mm": 50,
    }
    corner = described("I", column=member, beam=member, **rows)
    assert check_corner(corner).stiffness.rotational_kNm_per_rad == approx(64581.8, rel=1e-5)
    no_contact = corner.model_validate(
        corner.model_dump() | {"tests": {"timber_compression_0": {"stiffness_kN_per_mm": 1e9}}}
    )
    research = check_corner(no_contact, load_pack("research"))
    assert research.stiffness.rotational_kNm_per_rad == approx(127913, rel=1e-5)
    assert research.status == "not_checked"


@settings(max_examples=15)
@given(st.floats(1, 60), st.floats(-50, 50), st.floats(-50, 50), st.floats(75, 135))
def test_type_I_dowel_forces_by_statics_in_global_axes(moment, axial, shear, angle):
    dowels = [(s, t) for s in (500, 600, 700) for t in (-200, 200)]
    known = {"dowel_shear": {"resistance_kN": 10}}
    forces = {"moment_kNm": moment, "axial_kN": axial, "shear_kN": shear}
    checks = by_id(
        check_corner(
            described("I", column_dowels_mm=dowels, beam_dowels_mm=dowels, angle_deg=angle, tests=known, **forces)
        )
    )
    along = np.exp(1j * math.radians(angle - 90))
    force = axial * along - shear * 1j * along
    for name, places in (
        ("beam", [along * complex(s, t) for s, t in dowels]),
        ("column", [complex(-t, -s) for s, t in dowels]),
    ):
        centre = np.mean(places)
        arms = np.array(places) - centre
        turning = -1000 * moment + (np.conj(-centre) * force).imag
        expected = np.abs(force / 6 + turning * 1j * arms / (np.abs(arms) ** 2).sum()).max()
        assert checks[f"dowel_shear_{name}"].demand == approx(expected)


def test_type_II_by_hand():
    calculation = check_corner(described("II", bearing_screws=0, end_plate_screws=0))
    checks = by_id(calculation)
    # About the middle of the compression zone: 30 − 40 × 0.2 − 8 × 0.3 kNm, on rods 450 and 370 mm away.
    outer, inner = (19600 * arm / (2 * (450**2 + 370**2)) for arm in (450, 370))
    assert checks["bonded_rod"].demand == approx(outer)
    assert checks["timber_shear_panel"].demand == approx(2 * (outer + inner))
    assert checks["timber_compression_90_bearing"].demand == approx(2 * (outer + inner) + 40)
    assert checks["timber_compression_90_bearing"].resistance == approx(0.64 * 2.5 * 200 * 260 / 1000)
    assert checks["shear_dowels"].demand == approx(8)
    under_plate, contact = 600 * 200 / (140 * (1 / 180 + 1 / 320)), 600 * 200 / (140 * (1 / 200 + 1 / 480))
    plate = 210000 * 0.425 * 90 * (20 / 50) ** 3
    rod = 1 / (620 / (210000 * 157) + 1 / plate + 4 / under_plate + 1 / (5 * math.pi * 16 * 400))
    z = (450**2 + 370**2) / 820
    flexibility = z / (2 * rod * 820) + 1 / (650 * 200) + 1 / contact + 1 / (11500 * 200)
    assert calculation.stiffness.rotational_kNm_per_rad == approx(z**2 / flexibility / 1e6, rel=1e-3)
    assert calculation.status == "fail"


def test_type_III_by_hand():
    calculation = check_corner(described("III"))
    checks = by_id(calculation)
    assert checks["bolt_tension"].demand == approx((18 - 24 * 0.2 - 5 * 0.3) / 0.370 / 2)
    thread = 11 * 1.1**0.8 * 8 * 80 * 2**0.5 / 1.1
    assert checks["inclined_screws_column"].resistance == approx(0.8 / 1.3 * 8**0.9 * thread * 1.25 / 2**0.5 / 1000)
    axial = 234 * 3360**0.2 / ((80 * 2**0.5) ** -0.4 + (240 - 80 * 2**0.5) ** -0.4)
    screws = 8 * (0.375 * 420**1.5 * 8 / 23 + 0.625 * axial)
    plate = 11500 * math.sqrt((24 + 40 * math.sqrt(355 / 46.08)) * 80) / 4
    sleeve = 1 / (1240 / (210000 * 157) + 2 / plate + 2 / screws + 2 * 295 / (11500 * 176 * 80))
    contact = 600 * 200 / (140 * (1 / 200 + 1 / 480))
    couple = 370**2 / (1 / (2 * sleeve) + 1 / (650 * 200) + 1 / contact + 1 / (11500 * 200)) / 1e6
    assert calculation.details["spring_model"]["children"][0]["stiffness"] == approx(couple, rel=1e-3)


def test_a_sloping_joint_loads_the_shear_dowels():
    checks = by_id(check_corner(described("II", angle_deg=110, axial_kN=0, shear_kN=0)))
    assert checks["shear_dowels"].demand == approx(checks["timber_shear_panel"].demand * math.sin(math.radians(20)))


@pytest.mark.parametrize("kind", TYPES)
def test_the_moment_resistance_is_where_the_first_component_fails(kind):
    bare = check_corner(described(kind, **NO_FORCES))
    details = CornerDetails(**json.loads(json.dumps(bare.details, allow_nan=False)))
    assert (bare.status, bare.governing.resistance) == ("no_load", details.moment_resistance_kNm)
    assert details.curve[-1].moment_kNm == details.moment_resistance_kNm <= details.brittle_moment_kNm
    assert sum(each.share for each in details.flexibility) == approx(1)
    assert len({check.id for check in bare.checks}) == len(bare.checks) and "not yet validated" in bare.notes[0]
    for share, status in ((0.999, "pass"), (1.001, "fail")):
        loaded = check_corner(described(kind, **NO_FORCES | {"moment_kNm": share * details.moment_resistance_kNm}))
        assert (loaded.status, loaded.governing.id) == (status, details.governing_component)
        assert loaded.utilisation == approx(share)


@pytest.mark.parametrize("kind", TYPES)
def test_what_never_passes(kind):
    assert check_corner(described(kind)).status == "pass"
    canadian = check_corner(described(kind), load_pack("csa-o86"))
    assert (canadian.status, canadian.checks) == ("not_checked", []) and "CSA O86" in canadian.not_checked[0]
    assert canadian.stiffness.rotational_kNm_per_rad > 0
    for grade in ("D40", "D.Fir-L No.1"):
        assert check_corner(described(kind, beam={"width_mm": 200, "depth_mm": 600, "grade": grade})).not_checked
    for force in ("axial_kN", "shear_kN"):
        assert {check_corner(described(kind, **{force: value})).status for value in (-900, 900)} == {"fail"}


@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        ("I", {"dowel_spacing_mm": 50}, "spacing along the grain"),
        ("I", {"dowel_row_spacing_mm": 30}, "row spacing"),
        ("I", {"dowel_edge_mm": 30}, "edge distance"),
        (
            "I",
            {"beam_dowels_mm": [(-130, 200), (500, -200)], "column_dowels_mm": [(500, 200), (500, -200)]},
            "end distance",
        ),
        ("I", {"plate_edge_mm": 12}, "plate's edge"),
        ("II", {"rod_spacing_mm": 70}, "rods' spacing"),
        ("II", {"rod_rows_mm": [30, 130]}, "rods' edge"),
        ("II", {"bonded_length_mm": 150}, "bonded length"),
        ("II", {"bearing_screws": 60}, "fit at their least spacings"),
        ("III", {"shear_dowels_mm": [[300, 0], [340, 0]]}, "shear dowels' spacing"),
    ],
)
def test_detailing_fails_whatever_the_load(kind, changes, words):
    calculation = check_corner(described(kind, **NO_FORCES | changes))
    assert calculation.status == "fail" and any(words in failure for failure in calculation.failures)


@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        ("I", {"dowel_edge_mm": None}, "Declare dowel_edge_mm"),
        ("I", {"dowel_material": "timber"}, "tests.dowel_shear.resistance_kN"),
        ("I", {"slot_offset_mm": 30}, "off centre"),
        ("II", {"shear_dowels_mm": None}, "Nothing carries"),
        ("II", {"cut": "mitre"}, "mitred"),
        ("II", {"conditions": {"service_class": 3}}, "wet service"),
        ("II", {"shear_kN": -30}, "Uplift"),
        ("III", {"sleeve_screws": None}, "No sleeve screws"),
    ],
)
def test_what_is_not_checked_says_why(kind, changes, words):
    calculation = check_corner(described(kind, **{"moment_kNm": 3, "axial_kN": -1, "shear_kN": 3} | changes))
    assert calculation.status == "not_checked" and any(words in reason for reason in calculation.not_checked)


def test_test_data_stands_in_for_a_formula():
    known = {"bonded_rod": {"resistance_kN": 13, "stiffness_kN_per_mm": 177.6, "source": "report 7"}}
    plain, tested = check_corner(described("II")), check_corner(described("II", tests=known))
    assert (by_id(tested)["bonded_rod"].resistance, by_id(tested)["bonded_rod"].source) == (approx(8), "report 7")
    assert tested.stiffness.rotational_kNm_per_rad > plain.stiffness.rotational_kNm_per_rad
    with pytest.raises(ValueError, match="Did you mean bonded_rod"):
        check_corner(described("II", tests={"bonded_rods": {"resistance_kN": 13}}))


def test_screws_count_only_under_a_plate():
    with_plate, without = (by_id(check_corner(described("II", bearing_plate_mm=plate))) for plate in (20, None))
    assert without["timber_compression_90_bearing"].resistance == approx(83.2)
    assert with_plate["timber_compression_90_bearing"].resistance > 130


SIZES = [key for kind in TYPES for key, value in described(kind) if isinstance(value, float) and key.endswith("_mm")]


@settings(max_examples=120)
@given(
    st.sampled_from(TYPES),
    st.dictionaries(st.sampled_from(SIZES), st.sampled_from([1, 7, 45, 333, 9000]), max_size=3),
    st.floats(55, 170),
)
def test_any_sizes_give_finite_results_or_a_refusal(kind, sizes, angle):
    try:
        calculation = check_corner(described(kind, angle_deg=angle, **sizes))
    except ValueError as error:
        assert "domain" not in str(error) and "sequence" not in str(error) and "finite" not in str(error)
    else:
        json.dumps(calculation.model_dump(), allow_nan=False)
        assert calculation.status != "no_load"
