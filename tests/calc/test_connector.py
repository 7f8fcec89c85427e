"""Declared connectors. Expected values are by hand: C24, service class 1, medium term, so k_mod/γ_M = 0.8/1.3."""

import json
import math

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bimjoint.calc import load_pack
from bimjoint.calc.inputs import BearingInput, BearingSide
from bimjoint.calc.joints.bearing import check_bearing
from bimjoint.calc.joints.connector import ConnectorInput, check_connector, check_fixing
from bimjoint.calc.result import Calculation
from bimjoint.calc.scope import MOMENT_ON_PIN, UPLIFT
from tests.calc.joints import checks
from tests.support.command import bimjoint
from tests.support.shared import shared_file

K = 0.8 / 1.3
SIZES = {"host_width_mm": 120, "host_depth_mm": 400, "supported_width_mm": 80, "supported_depth_mm": 200}
HANGER = {"down_kN": 28.7, "up_kN": 12.5, "side_kN": 11.0, "pull_kN": 11.7}


def hung(rules="en1995", **more):
    pack = load_pack(rules)
    return check_connector(ConnectorInput(**SIZES | HANGER | {"host_grade": pack.default_grade} | more), pack)


def resistance(name, **more):
    return checks(hung(**more))[name].resistance


def splitting_kN(b, h, h_e):
    return K * 14 * b * math.sqrt(h_e / (1 - h_e / h)) / 1000


def test_the_worked_example():
    source = shared_file("engineering/examples-carpentry.json")
    examples = json.loads(source.read_text(encoding="utf-8"))
    examples = examples["examples"] if isinstance(examples, dict) else examples
    (example,) = (each for each in examples if each["rule"] == "E7")
    said = {name: entry["value"] for name, entry in (example["inputs"] | example["expected"]).items()}
    values = {"down_kN": said["R_down_k"], "side_kN": said["R_lat_k"], "pull_kN": said["R_axial_k"]}
    forces = {"shear_kN": said["F_down"], "side_force_kN": said["F_lat"], "axial_kN": said["F_axial"]}
    found = checks(hung(**values, **forces, interaction="quadratic"))
    assert found["connector_down"].resistance == pytest.approx(said["R_down_d"], rel=1e-3)
    assert found["connector_interaction"].utilisation == pytest.approx(said["utilisation"], rel=1e-3)


@pytest.mark.parametrize(
    ("rule", "expected"),
    [("linear", 0.5 + 0.3 + 0.1), ("quadratic", math.sqrt(0.35)), ("bracket", math.sqrt(0.8**2 + 0.1**2))],
)
@pytest.mark.parametrize("shear_kN", [0.5 * K * 28.7, -0.5 * K * 12.5])
def test_directions_interact(rule, expected, shear_kN):
    found = hung(shear_kN=shear_kN, side_force_kN=-0.3 * K * 11, axial_kN=0.1 * K * 11.7, interaction=rule)
    assert checks(found)["connector_interaction"].utilisation == pytest.approx(expected)


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({}, K * 28.7),
        ({"duration": "permanent"}, 0.6 / 1.3 * 28.7),
        ({"k_mod_included": 0.9}, K * 28.7 / 0.9),
        ({"steel_kN": 15}, 15 / 1.3),
        ({"steel_kN": 25}, K * 28.7),
        ({"host_grade": "GL24h"}, K * 28.7),
        ({"supported_grade": "C16"}, K * 28.7 * 310 / 350),
        ({"host_grade": "C16", "supported_grade": "C24", "density_exponent": 2}, K * 28.7 * (310 / 350) ** 2),
        ({"others": [{"down_kN": 40}, {"down_kN": 5}]}, K * 40),
        ({"rules": "csa-o86", "density_kg_m3": 200}, 0.7 * 0.8 * 28.7),
    ],
)
def test_the_design_value(more, expected):
    assert resistance("connector_down", **more) == pytest.approx(expected)


@pytest.mark.parametrize(
    ("more", "expected"),
    [
        ({}, splitting_kN(120, 400, 300)),
        ({"supported_depth_mm": 600, "shear_kN": -1}, splitting_kN(120, 400, 200)),
        ({"top_fastener_mm": 150}, splitting_kN(120, 400, 150)),
        ({"top_fastener_mm": 400}, splitting_kN(120, 400, 360)),
        ({"top_fastener_mm": 0}, splitting_kN(120, 400, 35)),
        ({"shear_kN": -1}, splitting_kN(120, 400, 100)),
        ({"shear_kN": -1, "bottom_fastener_mm": 220}, splitting_kN(120, 400, 180)),
        ({"host_end_distance_mm": 100}, splitting_kN(120, 400, 300) * 0.625),
        ({"host_is_post": True, "shear_kN": 5, "side_force_kN": 1}, splitting_kN(120, 400, 200)),
    ],
)
def test_the_host_splits_at_the_furthest_fastener(more, expected):
    assert resistance("connector_host_splitting", **more) == pytest.approx(expected)


def test_the_german_annex_adds_its_rule():
    f_t90 = load_pack("en1995-de").grade("C24").f_t90_MPa
    found = resistance("connector_host_transverse", rules="en1995-de", top_fastener_mm=200, penetration_mm=50)
    assert found == pytest.approx(K * f_t90 * (6.5 + 18 * 0.25) * (50 * 400) ** 0.8 / 1000)


@pytest.mark.parametrize(("own", "others", "demand"), [(5, 3, 8), (5, -3, 5), (-2, -1, 3), (-2, 4, 2)])
def test_neighbours_add_where_they_act_the_same_way(own, others, demand):
    assert checks(hung(shear_kN=own, neighbour_shear_kN=others))["connector_host_splitting"].demand == demand


def test_the_supported_end_is_checked_too():
    found = checks(hung(shear_kN=-4, axial_kN=2, slope_deg=30))
    assert found["supported_shear"].resistance == pytest.approx(2 / 3 * K * 4 * 0.67 * 80 * 200 / 1000)
    assert found["supported_shear"].demand == pytest.approx(4 * math.sqrt(3) / 2 + 1)
    assert found["connector_supported_splitting"].resistance == pytest.approx(splitting_kN(80, 200, 100))
    assert found["connector_supported_splitting"].demand == pytest.approx(4 * math.sqrt(3) / 2)


def test_thrust_passes_by_contact_where_there_is_any():
    touching, clear = (checks(hung(shear_kN=1, axial_kN=-5, contact_area_mm2=area)) for area in (16000, 0))
    assert (touching["connector_pull"].demand, clear["connector_pull"].demand) == (0, 5)
    assert touching["end_bearing"].utilisation == pytest.approx(5 / (K * 2.5 * 16))


@pytest.mark.parametrize(
    ("more", "status", "code"),
    [
        ({"up_kN": None, "shear_kN": -1}, "fail", "connector_direction"),
        ({"down_kN": 0}, "fail", "connector_direction"),
        ({"pull_kN": None, "axial_kN": 0.3}, "fail", "connector_direction"),
        ({"pull_kN": None, "axial_kN": 0.2}, "pass", None),
        ({"service_class": 3}, "not_checked", "connector_outside_declaration"),
        ({"service_class": 3, "highest_service_class": 3}, "pass", None),
        ({"depths_mm": (220, 300)}, "not_checked", "connector_outside_declaration"),
        ({"widths_mm": (60, 79)}, "not_checked", "connector_outside_declaration"),
        ({"widths_mm": (80, 80), "depths_mm": (163, 225)}, "pass", None),
        ({"host_grade": "D30", "top_fastener_mm": 200}, "not_checked", "connector_in_hardwood"),
        ({"host_grade": "D30"}, "pass", None),
        ({"moment_kNm": 1}, "not_checked", "moment_on_pin"),
        (dict.fromkeys(HANGER), "not_checked", "connector_not_declared"),
    ],
)
def test_what_the_values_do_not_cover(more, status, code):
    found = hung(**{"shear_kN": 5} | more)
    assert (found.status, [reason.code for reason in found.failures + found.not_checked]) == (
        status,
        [code][: bool(code)],
    )


@given(st.floats(-20, 20), st.floats(0, 9), st.floats(-9, 9))
def test_the_plain_sum_is_on_the_safe_side(shear, side, axial):
    linear, bracket, quadratic = (
        hung(shear_kN=shear, side_force_kN=side, axial_kN=axial, interaction=rule).utilisation
        for rule in ("linear", "bracket", "quadratic")
    )
    assert linear >= bracket - 1e-9 and bracket >= quadratic - 1e-9


@pytest.mark.parametrize(
    ("more", "name", "demand"),
    [
        ({"axial_kN": 3, "contact_area_mm2": 9000}, "connector_pull", 3),
        ({"axial_kN": -0.5, "contact_area_mm2": 9000}, "end_bearing", 0.5),
        ({"axial_kN": 0.05}, "connector_pull", 0.05),
        ({"axial_kN": 0.05}, "connector_up", 0),
        ({"shear_kN": 0}, "supported_shear", 0),
        ({"shear_kN": 0.005}, "connector_up", 0),
        ({"axial_kN": K * 11.7 / 4}, "connector_interaction", 5 / 28.7 / K + 0.25),
        ({"side_force_kN": K * 11 / 4}, "connector_interaction", 5 / 28.7 / K + 0.25),
        ({"axial_kN": K * 11.7 / 4, "interaction": "bracket"}, "connector_interaction", 5 / 28.7 / K + 0.25),
        ({"host_is_post": True, "axial_kN": 4, "side_force_kN": 3}, "connector_host_splitting", 3),
        ({"host_is_post": True, "axial_kN": 4, "side_force_kN": 3, "mutual": True}, "connector_host_splitting", 5),
        ({"host_is_post": True, "axial_kN": 4, "at_end": False}, "connector_host_splitting", 4),
        ({"slope_deg": 60}, "supported_shear", 2.5),
        ({"mutual": True}, "connector_supported_splitting", 5),
    ],
)
def test_each_check_gets_its_own_demand(more, name, demand):
    assert checks(hung(**{"shear_kN": 5} | more))[name].demand == pytest.approx(demand)


def test_without_forces_it_gives_resistances_and_keeps_its_limits():
    assert {check.demand for check in hung().checks} == {None}
    assert [hung(**more).status for more in ({}, {"moisture_in_service": "wet"})] == ["no_load", "not_checked"]


def test_undeclared_it_says_what_must_be_resisted():
    assert hung(**dict.fromkeys(HANGER), shear_kN=-2, axial_kN=-1).unheld == {"up": 2, "pull": 1}


def test_the_slip_is_as_declared_or_that_of_enough_nails():
    nail_kN = 2.3 * math.sqrt(0.3 * 600 * 4**2.6 * 0.082 * 350 * 4**-0.3 * 4) / 1000
    each = 2 * 420**1.5 * 4**0.8 / 30 / 1000
    assert hung().stiffness.slip_kN_per_mm == pytest.approx(28.7 / nail_kN * each / 2, rel=2e-3)
    assert hung(slip_kN_per_mm=5).stiffness.slip_kN_per_mm == 5


def fixed(forces, **more):
    calculation = Calculation(not_checked=[MOMENT_ON_PIN()])
    calculation.leave_to_fixing(UPLIFT(), forces)
    check_fixing(ConnectorInput(**SIZES | {"host_grade": "C24"} | more), load_pack(), calculation)
    return calculation


def test_a_fixing_lifts_only_the_reasons_that_it_can_and_only_if_it_holds_every_force():
    held, lacking = fixed({"up": 2}, up_kN=5), fixed({"up": 2, "pull": 1}, up_kN=5)
    assert ([reason.code for reason in held.not_checked], held.unheld) == (["moment_on_pin"], {})
    assert checks(held)["connector_up"].utilisation == pytest.approx(2 / 5 / K)
    assert [reason.code for reason in lacking.not_checked][1:] == ["uplift_needs_fixing", "connector_direction"]


@pytest.mark.parametrize(
    ("side", "tilt", "axial", "standing", "expected"),
    [
        (3, 0, 5, False, {"side": 3, "pull": 4}),
        (None, 0, -5, False, {"pull": 5}),
        (None, 0, 5, True, {"up": 5, "pull": 5}),
        (None, 0, -5, True, {}),
        (None, 45, 1, False, {"side": 10, "pull": 11}),
        (2, 45, 2, False, {"side": 2}),
    ],
)
def test_what_a_bearing_leaves_to_its_fixing(side, tilt, axial, standing, expected):
    lying = BearingSide(width_mm=100, depth_mm=200, length_mm=100)
    upper = lying.model_copy(update={"angle_deg": 0}) if standing else lying
    forces = {"shear_kN": 10, "axial_kN": axial, "side_force_kN": side}
    given = BearingInput(contact_area_mm2=1e4, host=lying, supported=upper, tilt_deg=tilt, **forces)
    assert check_bearing(given, load_pack()).unheld == pytest.approx(expected)


def test_the_command():
    sizes = [word for name, size in SIZES.items() for word in (f"--{name.replace('_', '-')}", str(size))]
    done = bimjoint(
        "calc", "connector", *sizes, "--down-kN", "20", "--shear-kN", "13", "--slip-kN-per-mm", "7", "--json"
    )
    answer = json.loads(done.stdout)
    assert (answer["status"], answer["stiffness"]["slip_kN_per_mm"]) == ("fail", 7)
    assert answer["utilisation"] == pytest.approx(13 / (K * 20))
