"""Laps and scarfs. Expected values are worked by hand, for C24 with k_mod/γ_M = 0.8/1.3."""

import math
import tomllib
from pathlib import Path

import pytest

from bimjoint.calc import load_pack
from bimjoint.calc.joints import lap as laps
from bimjoint.calc.joints import scarf as scarfs

K = 0.8 / 1.3 / 1000
SAMPLES = Path(__file__).parents[2] / "samples"
LAP, SCARF = (tomllib.loads((SAMPLES / name).read_text(encoding="utf-8")) for name in ("lap.toml", "scarf.toml"))
ENDING = LAP["host"] | {"end_distance_mm": 0}


def lap(rules="en1995", **changes):
    calculation = laps.check_lap(laps.LapInput(**LAP | changes), load_pack(rules))
    return calculation, {check.id: check for check in calculation.checks}


def scarf(rules="en1995", **changes):
    calculation = scarfs.check_scarf(scarfs.ScarfInput(**SCARF | changes), load_pack(rules))
    return calculation, {check.id: check for check in calculation.checks}


def resistances(checks, *ids):
    return [checks[name].resistance for name in ids]


def codes(calculation):
    return [reason.code for reason in calculation.not_checked]


def k_v(h, left, x):
    alpha = left / h
    return 5 / (h**0.5 * ((alpha * (1 - alpha)) ** 0.5 + 0.8 * x / h * (1 / alpha - alpha**2) ** 0.5))


def test_each_member_of_a_crossing_keeps_a_quarter_of_its_modulus():
    calculation, checks = lap(host_moment_kNm=1, host_shear_kN=1, supported_moment_kNm=-1)
    quarter = 24 * 120 * 160**2 / 6 / 4 * K / 1000
    assert resistances(checks, "host_bending", "supported_section") == pytest.approx([quarter] * 2)
    assert resistances(checks, "lap_wall", "lap_shear") == pytest.approx([2.5 * 9600 * K, 0.67 * 4 * 120 * 600 * K])
    assert (calculation.status, checks["lap_wall"].demand) == ("pass", 2)
    far = LAP["host"] | {"end_distance_mm": 2000}
    assert lap(host=far, supported=far)[1]["lap_shear"].resistance == pytest.approx(0.67 * 4 * 120 * 640 * K)


def test_a_sagging_moment_that_would_crack_the_upper_notch_withholds_the_pass():
    cracks = 2 / 3 * 0.67 * 4 * 120 * 80 * k_v(160, 80, 3200) * K * 3.2
    assert codes(lap(supported_moment_kNm=0.98 * cracks)[0]) == []
    assert codes(lap(supported_moment_kNm=1.02 * cracks)[0]) == ["lap_in_tension_face"]


def test_both_halves_of_a_corner_lap_are_notched_ends_and_hold_nothing_in_their_plane():
    calculation, checks = lap(host=ENDING, supported=ENDING, shear_kN=3)
    shear = 2 / 3 * 0.67 * 4 * 120 * 80 * K
    expected = [shear, 24 * 120 * 80**2 / 6 / 60 * K, *[shear * k_v(160, 80, 60)] * 2]
    ids = ("host_tongue_shear", "host_tongue_bending", "host_tongue_notch", "supported_notch")
    assert resistances(checks, *ids) == pytest.approx(expected)
    assert (codes(calculation), checks["host_tongue_notch"].demand) == (["axial_force_needs_fixing"], 3)
    assert lap(host=ENDING, host_shear_kN=-1)[1]["host_tongue_notch"].demand == 1


def test_a_tabled_scarf_in_tension():
    calculation, checks = scarf(shear_kN=0)
    expected = [21 * 140 * 30 * K, 0.67 * 4 * 140 * 200 * K, 14.5 * 140 * 85 / (4 + 90 / 85) * K, 21 * 23800 * K]
    assert resistances(checks, "table_bearing", "table_shear", "scarf_neck", "scarf_butts") == pytest.approx(expected)
    assert (calculation.status, checks["scarf_neck"].basis, checks["scarf_neck"].demand) == ("pass", "unconfirmed", 10)
    long = SCARF["table"] | {"length_mm": 500}
    assert scarf(table=long)[1]["table_shear"].resistance == pytest.approx(0.67 * 4 * 140 * 240 * K)


def test_shear_and_tension_stretch_the_same_neck():
    checks = scarf(shear_kN=2)[1]
    bent = max(check.utilisation for name, check in checks.items() if name.endswith("tongue_bending"))
    assert bent > 0.1
    assert checks["scarf_neck"].utilisation == pytest.approx(10 / (14.5 * 140 * 85 / (4 + 90 / 85) * K) + bent)


def test_a_scarf_in_shear():
    _, checks = scarf()
    expected = [2.5 * 56000 * K, 2 / 3 * 0.67 * 4 * 140 * 85 * k_v(200, 85, 200) * K]
    assert resistances(checks, "scarf_bearing", "supported_tongue_notch") == pytest.approx(expected)
    assert scarf(side_kN=-2, sides=[SCARF["down"]] * 2)[1]["host_tongue_notch_right"].demand == 2
    assert codes(scarf("en1995-de")[0]) == ["tongue_beyond_notch_rule"]


@pytest.mark.parametrize(
    ("changes", "unheld"),
    [
        ({"shear_kN": -2}, {"up": 2}),
        ({"down": None}, {"down": 1}),
        ({"side_kN": 2, "sides": [SCARF["down"]]}, {"side": 2}),
        ({"table": None}, {"pull": 10}),
        ({"butt_area_mm2": 0, "axial_kN": -3}, {"pull": 3}),
        ({"table": None, "axial_kN": 0, "down": SCARF["down"] | {"slope_deg": 30}}, {"pull": 1 / math.sqrt(3)}),
    ],
)
def test_a_scarf_holds_only_what_its_shape_allows(changes, unheld):
    calculation, _ = scarf(**changes)
    assert (codes(calculation), calculation.unheld) == (["scarf_needs_fixing"], pytest.approx(unheld))
