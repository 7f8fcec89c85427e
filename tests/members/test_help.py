"""Members that stand without their plies, a crossing girder or their abutments, and are far better off with them."""

import math

import pytest
from pytest import approx

import bimjoint
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, box, placement

FIXING = "down_kN = 60\nup_kN = 60\npull_kN = 60\n"


def run(tmp_path, parts, project):
    (tmp_path / "p.toml").write_text(f"format = 1\n{project}")
    result = bimjoint.check(write_ifc(parts, tmp_path / "m.ifc"), options=bimjoint.Options(project=tmp_path / "p.toml"))
    return {member.name: member.span for member in result.members}, result.joints


def verdict(result):
    return result.status, sorted({reason.code for reason in result.reasons})


def moment(span):
    return next(check.demand for check in span.checks if check.id == "bending")


def table(title, **values):
    return f"[[{title}]]\n" + "".join(f"{key} = {value!r}\n" for key, value in values.items())


@pytest.mark.parametrize(
    ("kN", "fastened", "expected"),
    [(4, True, ("pass", [])), (4, False, ("not_checked", ["member_needs_neighbours"])), (9, True, ("fail", []))],
)
def test_plies_share_a_load_on_one_of_them_once_their_fasteners_are_declared(tmp_path, kN, fastened, expected):
    """60 × 200 resists 5.9 kNm, and 4 kN/m makes 1.5 · 4 · 3²/8 = 6.75."""
    plies = [Part(name, bar((0, y, 100), (3000, y, 100), 60, 200)) for name, y in (("A", 0), ("B", 60))]
    project = table("loads.supports", at="ends") + table("loads.line", name="A", case="live", kN_per_m=kN)
    spans, (joint,) = run(tmp_path, plies, project + f"[[connectors]]\n{FIXING}" * fastened)
    assert verdict(spans["A"]) == expected
    assert moment(spans["A"]) == approx((1.5 * kN / 2 + 1.35 * 0.05) * 9 / 8, rel=0.03)
    assert joint.minor != fastened
    if kN == 9:
        # Some 18 kN pass along 3 m, and would split a ply only at one fastener.
        assert verdict(joint) == ("not_checked", ["ply_fasteners_spread"])


def test_fastened_plies_do_not_pass_on_a_wall_that_may_carry_nothing(tmp_path):
    """Their joist of 6 m brings 1.5 · 20 · 3/4 = 22 kN without the wall, and next to nothing with it."""
    parts = [Part(name, bar((0, y, 2700), (3000, y, 2700), 60, 200)) for name, y in (("A", 0), ("B", 60))]
    parts.append(Part("J", bar((1500, -50, 3000), (1500, 6000, 3000), 200, 400)))
    parts.append(Part("W", box((0, 1450, 0), (3000, 1550, 2800)), ifc_class="IfcWall", material="Masonry"))
    project = table("loads.supports", name=["A", "B"], at="ends") + table("loads.supports", name="J", at="end")
    project += (
        table("loads.point", name="J", case="live", kN=20, at=1550) + f'[[connectors]]\nname = ["A", "B"]\n{FIXING}'
    )
    assert verdict(run(tmp_path, parts, project)[0]["A"]) == ("not_checked", ["member_needs_neighbours"])


def test_joists_that_are_drawn_through_a_girder_load_it_and_do_not_fail(tmp_path):
    parts = [Part(f"J{y}", bar((0, y, 2900), (7000, y, 2900), 60, 200)) for y in range(300, 3600, 600)]
    parts.append(Part("G", bar((3500, 0, 2800), (3500, 3600, 2800), 200, 400)))
    spans, _ = run(
        tmp_path, parts, table("loads.supports", at="ends") + table("loads.line", name="J*", case="live", kN_per_m=1.5)
    )
    assert verdict(spans["J1500"]) == ("not_checked", ["member_needs_neighbours"])
    each = 1.25 * (1.5 * 1.5 + 1.35 * 0.05) * 3.5
    assert moment(spans["G"]) == approx(each * (0.3 + 0.9 + 1.5) + 1.35 * 0.33 * 3.6**2 / 8, rel=0.04)


@pytest.mark.parametrize(
    ("base", "fixed", "expected"),
    [
        ("IfcSlab", True, ("pass", [])),
        ("IfcSlab", False, ("not_checked", ["roof_needs_abutments"])),
        ("IfcWall", True, ("not_checked", ["roof_needs_abutments"])),
    ],
)
def test_a_collar_roof_does_not_fail_for_feet_that_may_be_held(tmp_path, base, fixed, expected):
    """Each rafter has 1.35 · 1.5 · 5 = 10 kN. On sliding feet that makes some 17 kNm at the collar, of the 5.9 that it
    resists. On held feet it is a beam of two spans, with 2.5 · (2.4³ + 1.6³)/(8 · 4) = 1.4 kNm."""
    parts = [Part("Collar", bar((-1700, 80, 4900), (1700, 80, 4900), 80, 160))]
    for way in (1, -1):
        plate = Part("Plate", bar((way * 3940, -500, 2950), (way * 3940, 500, 2950), 120, 100))
        beyond = box((0, -100, 0), (-way * 900, 100, 9000))
        rafter = bar((way * 4200, 0, 2925), (-way * 200, 0, 6225), 80, 200)
        parts += [plate, Part(f"Rafter{way}", rafter, [plate.body, beyond])]
        parts.append(
            Part("Base", box((way * 3800, -600, 2000), (way * 4000, 600, 2900)), ifc_class=base, material="Concrete")
        )
    project = table("loads.line", name="Rafter*", case="dead", kN_per_m=1.5)
    project += table("members.set", buckling_length_mm=3000, side_buckling_length_mm=0, lateral_length_mm=0)
    spans, _ = run(tmp_path, parts, project + f'[[connectors]]\nname = "Rafter*"\nhost = "Plate"\n{FIXING}' * fixed)
    assert verdict(spans["Rafter1"]) == expected
    assert moment(spans["Rafter1"]) == approx(1.4, rel=0.25)


@pytest.mark.parametrize("turn", [0.0, 0.65, 2.0])
def test_a_ridge_needs_its_fixing_in_the_reading_with_the_least_thrust(tmp_path, turn):
    """Snow on one slope slides the mitre by some 0.5 kN. That is under 5% of the thrust only if the feet spread."""
    parts = [Part("Collar", bar((-1700, 80, 4900), (1700, 80, 4900), 80, 160))]
    for way in (1, -1):
        plate = Part("Plate", bar((way * 3940, -500, 2950), (way * 3940, 500, 2950), 120, 100))
        rafter = bar((way * 4200, 0, 2925), (-way * 200, 0, 6225), 80, 200)
        parts += [plate, Part(f"Rafter{way}", rafter, [plate.body, box((0, -100, 0), (-way * 900, 100, 9000))])]
    turned = placement(x=(math.cos(turn), math.sin(turn), 0))
    for part in parts:
        part.body, part.cuts = part.body.moved(turned), [cut.moved(turned) for cut in part.cuts]
    project = table("loads.line", name="Rafter*", case="dead", kN_per_m=1.5)
    project += table("loads.line", name="Rafter1", case="snow", kN_per_m=0.3)
    (ridge,) = (joint for joint in run(tmp_path, parts, project)[1] if joint.kind == "butt")
    assert verdict(ridge) == ("not_checked", ["butt_needs_fixing"])
