"""Whole models under the NDS packs."""

import pytest

import bimjoint
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, box
from tests.calc.nds import FIR, IN, LB

PSF = 0.0478803


def floor():
    """Three 4 × 8 joists of 12 ft at 2 ft, housed 1 in into two 8 × 12 girders on posts."""

    def timber(name, start, stop, b, d, ifc_class="IfcBeam"):
        body = bar([IN * x for x in start], [IN * x for x in stop], b * IN, d * IN)
        return Part(name, body, ifc_class=ifc_class, material="DF #1")

    parts, places = [], (72, 96, 120)
    for side, x in enumerate((-2.75, 146.75)):
        girder = timber(f"Girder {side}", (x, 0, 101.75), (x, 192, 101.75), 7.5, 11.5)
        for y in places:
            corners = (143 * side, y - 1.75, 100.25), (143 * side + 1, y + 1.75, 108)
            girder.cuts.append(box(*([IN * value for value in corner] for corner in corners)))
        posts = [timber(f"Post {side}.{y}", (x, y, 0), (x, y, 96), 7.5, 7.5, "IfcColumn") for y in (3.75, 188.25)]
        parts += [girder, *posts]
    return parts + [timber(f"Joist {y}", (0, y, 103.875), (144, y, 103.875), 3.5, 7.25) for y in places]


@pytest.fixture(scope="module")
def models(tmp_path_factory):
    folder = tmp_path_factory.mktemp("nds")
    return {unit: write_ifc(floor(), folder / f"{unit}.ifc", unit=unit) for unit in ("ft", "mm")}


def run(model, rules="nds", **options):
    return bimjoint.check(model, options=bimjoint.Options(rules=rules, **options))


def utilisations(results):
    items = [(joint.id, joint) for joint in results.joints] + [(one.name, one.span) for one in results.members]
    return {(name, check.id): check.utilisation for name, item in items for check in item.checks}


def joist(results):
    [member] = [member for member in results.members if member.name == "Joist 96"]
    seat = next(joint for joint in results.joints if joint.supported == member.guid)
    return member, {check.id: check for check in (*member.span.checks, *seat.checks)}


@pytest.mark.parametrize(
    ("rules", "dead", "live", "bending", "bearing"), [("nds", 1, 1, 1, 1), ("nds-lrfd", 1.2, 1.6, 2.159 * 0.8, 1.503)]
)
def test_a_floor_in_feet_agrees_with_its_twin_and_with_a_hand_calculation(models, rules, dead, live, bending, bearing):
    feet, metric = (run(model, rules, dead_kPa=10 * PSF, live_kPa=40 * PSF) for model in models.values())
    assert utilisations(feet) == pytest.approx(utilisations(metric), rel=1e-4, abs=1e-6)
    member, checks = joist(feet)
    plf = dead * (20 + 35 * 3.5 * 7.25 / 144) + live * 80
    span = 143 / 12
    assert member.grade == FIR
    assert checks["bending"].utilisation == pytest.approx(1.5 * plf * span**2 / 30.66 / (1300 * bending), rel=0.02)
    assert checks["supported_bearing"].utilisation == pytest.approx(6 * plf / (3.5 * 625 * bearing), rel=0.02)
    sag = 5 * 80 / 12 * 143**4 / (384 * 1.7e6 * 111.1) + 1.2 * 80 / 12 * 143**2 / (8 * 1.7e6 / 16 * 25.375)
    assert checks["deflection_live"].demand / IN == pytest.approx(sag, rel=0.02)


def test_a_deck_that_may_be_a_floor_keeps_its_live_load_under_snow_that_counts_for_less(models, tmp_path):
    (tmp_path / "project.toml").write_text('[loads]\nasce7 = "7-22"', encoding="utf-8")
    loads = {"dead_kPa": 10 * PSF, "live_kPa": 40 * PSF, "project": tmp_path / "project.toml"}
    bare, snowy = (joist(run(models["ft"], **loads, snow_kPa=psf * PSF))[1]["bending"] for psf in (0, 45))
    assert snowy.utilisation >= bare.utilisation


@pytest.mark.parametrize(
    ("start", "length", "depth", "limit"),
    [(30, 2, 1, None), (30, 2, 1.5, "a sixth"), (30, 3, 1, "longer than"), (47, 2, 1, "middle third")],
)
def test_a_notch_in_the_top_of_a_joist(tmp_path, start, length, depth, limit):
    parts = floor()
    parts[-2].cuts.append(box((start * IN, 90 * IN, (107.5 - depth) * IN), ((start + length) * IN, 102 * IN, 108 * IN)))
    span = joist(run(write_ifc(parts, tmp_path / "notched.ifc"), dead_kPa=10 * PSF, live_kPa=20 * PSF))[0].span
    assert [limit in reason for reason in span.reasons] == [True] * bool(limit)


def table(model, folder, rules, *rows):
    lines = ["supported,host,combination,duration,shear_kN"]
    lines += [f"Joist 96,Girder 0,{label},{duration},{lb * LB}" for label, duration, lb in rows]
    (folder / "loads.csv").write_text("\n".join(lines), encoding="utf-8")
    results = run(model, rules, loads=folder / "loads.csv")
    return next(joint for joint in results.joints if joint.loads), results.warnings


@pytest.mark.parametrize(
    ("rules", "label", "status"),
    [
        ("nds", "D+L", "pass"),
        ("nds", "ASD 2", "pass"),
        ("nds", "L", "not_checked"),
        ("nds", "SLS", "not_checked"),
        ("nds-lrfd", "D+L", "not_checked"),
        ("nds-lrfd", "ASD 2", "not_checked"),
        ("nds-lrfd", "1.2D+1.6L", "pass"),
    ],
)
def test_a_tables_labels_must_suit_the_format(models, tmp_path, rules, label, status):
    assert table(models["ft"], tmp_path, rules, (label, "", 500))[0].status == status


def test_factored_forces_under_allowable_stress_are_pointed_out(models, tmp_path):
    assert any("too high" in warning for warning in table(models["ft"], tmp_path, "nds", ("1.2D+1.6L", "", 500))[1])


def test_a_short_load_can_govern_bearing_which_takes_no_duration_factor(models, tmp_path):
    joint, _ = table(models["ft"], tmp_path, "nds", ("D+L", "medium", 1700), ("D+0.6W", "instantaneous", 2300))
    [bearing] = [check for check in joint.checks if check.id == "supported_bearing"]
    assert (joint.status, bearing.utilisation) == ("fail", pytest.approx(2300 / (625 * 3.5), rel=1e-3))


def test_a_narrow_face_does_not_make_lumber_of_a_timber(tmp_path):
    parts = [
        Part(name, bar((0, y, 0), (x, y, 0), 7.5 * IN, 7.5 * IN), material="DF #1")
        for name, x, y in (("Left", -2000, 0), ("Right", 2000, 4 * IN))
    ]
    [joint] = run(write_ifc(parts, tmp_path / "butt.ifc")).joints
    [bearing] = [check for check in joint.checks if check.id == "host_bearing"]
    assert bearing.resistance / LB == pytest.approx(0.75 * 1000 * 3.5 * 7.5, rel=1e-3)
