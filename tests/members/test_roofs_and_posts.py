"""What holds rafters, collars and posts, and long notches, against hand calculations."""

import re

import pytest
from pytest import approx

from bimjoint.geometry.solids import box_solid
from tests.loads.frames import Structure, weight
from tests.members.spans import F_C, F_M, beam, checked, codes, cut, held, k_c, line, of, point, single

PINNED = held("start") + held("end", holds="horizontal")


def lengths(result):
    return [float(found) for found in re.findall(r"l_ef,[yz] = (\d+)", of(result, "buckling").note)]


def collar_roof(meeting="butt", count=1, collar_width=60):
    """Rafters of 5 m that rise 3 in 4, with a collar of 3.2 m."""
    frame = Structure()
    for n in range(count):
        frame.add(f"C{n}", (800 * n, 2400, 1800), (800 * n, 5600, 1800), collar_width, 180)
        for name, foot, at in ((f"RS{n}", 0, 2400), (f"RN{n}", 8000, 5600)):
            frame.add(name, (800 * n, foot, 0), (800 * n, 4000, 3000), 60, 200)
            frame.join(*[name, f"C{n}"][:: 1 if meeting == "resting" else -1], (800 * n, at, 1800), meeting)
        frame.join(f"RS{n}", f"RN{n}", (800 * n, 4000, 3000), "end_to_end")
    return frame


@pytest.mark.parametrize("meeting", ["butt", "resting"])
@pytest.mark.parametrize("loaded_mm", [3500, 5000])
def test_a_rafter_buckles_from_foot_to_ridge_however_its_collar_meets_it(meeting, loaded_mm):
    loads = [line(2, "dead", "R*", to_mm=loaded_mm)]
    rafter = checked(collar_roof(meeting), supports=held("start", name="R*"), line=loads)["RS0"]
    assert lengths(rafter)[0] == approx(5000, abs=5)


def test_an_assumed_ceiling_does_not_hold_a_collar():
    """The collar props each rafter with some 5 kN, and takes 5/0.6 = 9 kN. Unheld, 45 × 180 resists 6 kN."""
    assert k_c(3200, 45) * 45 * 180 * F_C == approx(5.8e3, rel=0.03)
    loads = {"supports": held("start", name="R*"), "dead_kPa": 0.6, "snow_kPa": 1.5}
    boarded = {"set": [{"name": "C*", "side_buckling_length_mm": 0}]}
    thin, ceiled = (checked(collar_roof(count=3, collar_width=45), members=m, **loads)["C1"] for m in (None, boarded))
    stout = checked(collar_roof(count=3, collar_width=100), **loads)["C1"]
    assert (codes(thin), ceiled.status, stout.status) == (["tie_needs_ceiling"], "pass", "pass")
    assert lengths(stout) == approx([3200, 3200], abs=5)


@pytest.mark.parametrize(("kN_per_m", "status"), [(1, "pass"), (3.5, "not_checked"), (20, "fail")])
def test_a_principal_does_not_fail_for_want_of_its_strut(kN_per_m, status):
    """Under 3.5 kN/m, 1.5 · 3.5 · 0.857 · 4.66²/8 = 12.2 kNm exceeds its 9.6. Propped, it has a quarter of that."""
    frame = Structure()
    frame.add("T", (0, 0, 0), (8000, 0, 0), 120, 200)
    frame.add("K", (4000, 0, 0), (4000, 0, 2400), 120, 120)
    frame.join("K", "T", (4000, 0, 0), "crossing")
    for side, foot in (("L", 0), ("R", 8000)):
        frame.add(f"R{side}", (foot, 0, 0), (4000, 0, 2400), 120, 180)
        frame.add(f"S{side}", (4000, 0, 300), (middle := (2000 + foot / 2, 0, 1200)), 120, 100)
        frame.join(f"R{side}", "T", (foot, 0, 0), "butt")
        frame.join(f"R{side}", "K", (4000, 0, 2400), "butt")
        frame.join(f"S{side}", "K", (4000, 0, 300), "butt")
        frame.join(f"S{side}", f"R{side}", middle, "butt")
    loads = {"supports": held("ends", name="T"), "line": [line(kN_per_m, "snow", "R*")]}
    rafter = checked(frame, members={"braced": True}, **loads)["RL"]
    assert (rafter.status, codes(rafter)) == (status, ["rafter_needs_struts"] * (status == "not_checked"))


def test_a_post_buckles_below_its_last_hold_with_what_stands_above():
    loads = [point(20, case="dead"), point(2, 1500, "dead", direction="+y")]
    supports = held("start") + held(3000, holds="horizontal")
    post = checked(single((0, 0, 0), (0, 0, 4500), 140, 140), supports=supports, point=loads)["M"]
    c = 1.35 * (20e3 + weight(140, 140) * 3000) / 140**2 / (F_C * 0.75)
    m = 1.35 * 2e3 * 3000 / 4 / (140**3 / 6) / (F_M * 0.75 * (150 / 140) ** 0.2)
    assert of(post, "buckling").utilisation == approx(c / k_c(2 * 1500 + 0.7 * 3000, 140) + m, rel=0.02)


def seated(height, seats, side=200):
    """A post with beams (name, side, level) whose seats are 80 mm off its axis."""
    frame, supports = single((0, 0, 0), (0, 0, height), side, side), held("start")
    for name, way, level in seats:
        frame.add(name, (80 * way, 0, level + 100), (4000 * way, 0, level + 100))
        frame.join(name, "M", (80 * way, 0, level))
        supports += held("end" if way > 0 else "start", name=name) + held(level, holds="horizontal")
    return frame, supports


def test_the_shorter_storey_of_a_post_takes_more_of_a_seats_moment():
    """Pinned at both ends, storeys of 2 m and 4 m share it as 2 to 1; and the lower has the axial force as well."""
    frame, supports = seated(6000, [("B", 1, 2000)])
    post = checked(frame, supports=supports + held("end", holds="horizontal"), point=[point(40, "middle", name="B")])[
        "M"
    ]
    seat = 30e3 + 1.35 * weight(100, 200) * 1960
    c = (seat + 1.35 * weight(200, 200) * 4000) / 200**2 / F_C
    expected = c / k_c(2000, 200) + 2 / 3 * seat * 80 / (200**3 / 6) / F_M
    assert of(post, "buckling").utilisation == approx(expected, rel=0.01)


def test_the_side_of_a_post_that_carries_less_may_bend_it_more():
    """With the right side's live load alone, 1.35 · 10 + 1.5 · 9 = 27 kN is unbalanced; with the left's, 21 kN."""
    frame, supports = seated(3000, [("L", -1, 2800), ("R", 1, 2800)], side=160)
    loads = [point(40, "middle", name="L"), point(18, "middle", name="R"), point(20, "middle", "dead", "R")]
    post = checked(frame, supports=supports, point=loads)["M"]
    c = (27e3 + 1.35 * weight(100, 200) * 3920) / 160**2 / F_C
    assert of(post, "bending").utilisation == approx(27e3 * 80 / (160**3 / 6) / F_M + c * c, rel=0.02)


def test_a_posts_bare_end_has_no_deflection_limit():
    """An end moment bends a pinned length by M·l²/(9·√3·EI)."""
    frame, supports = seated(3600, [("B", 1, 2800)])
    post = checked(frame, supports=supports, point=[point(40, "middle", name="B")])["M"]
    bow = (20e3 + weight(100, 200) * 1960) * 80 * 2800**2 / (9 * 3**0.5 * 11000 * 200**4 / 12)
    assert of(post, "deflection_instant").utilisation == approx(bow / (2800 / 300), rel=0.03)


@pytest.mark.parametrize("direction", ["+x", "-x"])
def test_a_post_of_unbalanced_glulam_is_weak_either_way(direction):
    frame = Structure()
    frame.add("M", (0, 0, 0), (0, 0, 5000), 130, 228, grade="D.Fir-L glulam 24f-E")
    post = checked(frame, "csa-o86", supports=PINNED, line=[line(3, "wind", direction=direction)])["M"]
    resistance = 0.9 * 0.75 * 30.6 * 1.15 * 130 * 228**2 / 6
    assert of(post, "lateral_buckling").utilisation == approx(1.4 * 3 * 5000**2 / 8 / resistance, rel=0.01)


@pytest.mark.parametrize("length", [600, 830, 900])
def test_a_long_square_end_notch_is_a_notch_and_no_taper(length):
    loads = {"supports": held(50, 2950), "line": [line(1.5)]}
    beneath, above = (
        checked(cut(beam(3000), box_solid((-10, -60, low), (length, 60, high))), **loads)["M"]
        for low, high in ((-110, -20), (20, 110))
    )
    assert (codes(beneath), above.status) == (["notch_or_opening_in_span"], "pass")
