import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from bimjoint.calc.corner import Couple, FastenerGroup, Parallel, Rows, Series, Spring

STIFFNESS = st.floats(1, 1000)


def test_tension_chain_of_type_II():
    rod = Series(Spring("rod", 40.95), Spring("bond", 177.64615), Spring("bearing", 111.339 / 4))
    assert Series(Parallel(rod, rod, rod, rod), Spring("panel", 116)).stiffness == approx(39.8175, rel=1e-4)


def test_type_III():
    sleeve = Spring("sleeve", 19.357)
    tension = Series(Parallel(sleeve, sleeve), Spring("panel", 131.13))
    assert tension.stiffness == approx(29.889, rel=1e-4)
    assert Couple(tension, Spring("contact", 82.87), 635.7).stiffness == approx(8878, rel=1e-3)


def test_type_I_as_printed_and_in_series():
    group = FastenerGroup(Spring("dowel", 17.9634), [(80 * i, 50 * j) for i in range(8) for j in range(4)])
    couple = Couple(Spring("tension", 279.52), Spring("rigid"), 550)
    assert (group.polar_moment_mm2, group.stiffness, couple.stiffness) == approx((1175200, 21110.5, 84554.8), rel=1e-5)
    assert Parallel(couple, group, group, group, group).stiffness == approx(168996.9, rel=1e-5)
    member = Parallel(group, group)
    assert Parallel(couple, Series(member, member)).stiffness == approx(105665, rel=1e-5)


@given(st.lists(st.tuples(STIFFNESS, st.floats(10, 1000)), min_size=1, max_size=5), STIFFNESS)
def test_rows_turn_like_their_springs_one_by_one(rows, contact):
    model = Rows(*((Spring(str(i), stiffness), arm) for i, (stiffness, arm) in enumerate(rows)))
    assert Couple(model, Spring("rigid"), model.lever_arm_mm).stiffness == approx(sum(c * h**2 for c, h in rows) / 1000)
    shares = Couple(model, Spring("contact", contact), model.lever_arm_mm).flexibility()
    assert sum(each.share for each in shares) == approx(1)


def test_shares_resistance_and_curve():
    def corner(bond_kN):
        tension = Series(Spring("rod", 100, 50, ductile=True), Spring("bond", 300, bond_kN))
        return Couple(tension, Spring("contact", 150, 200, ductile=True), 500)

    yielding, snapping = corner(80), corner(40)
    assert [(each.id, each.share) for each in yielding.flexibility()] == [
        ("rod", approx(1 / 2)),
        ("contact", approx(1 / 3)),
        ("bond", approx(1 / 6)),
    ]
    assert (yielding.stiffness, yielding.resistance, yielding.governing.label) == (approx(12500), 25, "rod")
    assert [value for p in yielding.curve() for value in (p.rotation_mrad, p.moment_kNm)] == approx(
        [0, 0, 0.8, 10, 3, 25, 6, 25]
    )
    assert (snapping.curve()[-1].rotation_mrad, snapping.curve()[-1].moment_kNm) == approx((2.4, 20))


def test_the_stiffer_of_two_parallel_springs_fails_first():
    assert Parallel(Spring("stiff", 300, 30), Spring("soft", 100, 30)).resistance == approx(40)


@pytest.mark.parametrize(
    "build",
    [
        lambda: Series(),
        lambda: Spring("negative", -1),
        lambda: Parallel(Spring("rigid"), Spring("soft", 1)),
        lambda: Series(Spring("slip", 1), FastenerGroup(Spring("dowel", 1), [(0, 0), (9, 0)])),
        lambda: FastenerGroup(Spring("dowel", 1), [(0, 0)]),
        lambda: Rows((Spring("row", 1), 0)),
        lambda: Spring("slip", 1, 1).curve(),
    ],
)
def test_models_that_make_no_sense_are_refused(build):
    with pytest.raises(ValueError):
        build()


def test_the_farthest_row_or_fastener_limits_the_resistance():
    assert Rows((Spring("far", 10, 30), 400), (Spring("near", 10, 100), 100)).resistance == approx(30 / 0.8)
    # I_p = 86,667 mm², and the last one is 233.3 mm from the centroid.
    assert FastenerGroup(Spring("dowel", 10, 10), [(0, 0), (100, 0), (400, 0)]).resistance == approx(26 / 7)
