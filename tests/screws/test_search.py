"""The search against one that tries every screw at every millimetre, on boxes and with no solids."""

import itertools
from dataclasses import replace

import numpy as np
from hypothesis import event, given, settings
from hypothesis import strategies as st

from bimjoint.model.joint import Screw
from tests.assess.scenes import floor
from tests.screws.test_remedies import SINGLE, assert_rules, overloaded, remedies


def free_places(xs, ys, top, d, holes):
    """By x, a y at which a screw that ends at `top` is clear of the holes, by d/2 more than the search's steps need."""
    x, y = np.meshgrid(xs, ys, indexing="ij")
    free = np.ones(x.shape, bool)
    for (x0, y0, z0), (x1, y1, _) in holes:
        if z0 < top + d:
            free &= np.hypot(x - np.clip(x, x0, x1), y - np.clip(y, y0, y1)) >= 3 * d
        # A hole in the wood below the crack is an edge or an end to a screw in line with it.
        free &= ~((y0 - d < y) & (y < y1 + d) & (x0 - 4.5 * d < x) & (x < x1 + 4.5 * d))
        free &= ~((x0 - d < x) & (x < x1 + d) & (y0 - 10.5 * d < y) & (y < y1 + 10.5 * d))
    return [(xs[i], ys[row.argmax()]) for i, row in enumerate(free) if row.any()]


def fewest(scene, member, role, rows, underside, below, depth):
    """`rows(d, top)` gives the free places of each row, and the spacing in it."""
    joint = scene.named["a"]
    products = scene.assessor.pack.screws.products
    for count, (name, product) in itertools.product(range(1, 5), products.items()):
        d = product.diameter_mm
        for length in product.lengths_mm:
            if min(below, length - below) < 6 * d or length + d > depth:
                continue
            free, pitch = rows(d, underside + length)
            chosen = []
            for row in free:
                packed = []
                for place in row:
                    if not packed or place[2] - packed[-1][2] >= pitch:
                        packed.append(place)
                chosen += packed[:count]
            like = {"member": member, "role": role, "product": name, "diameter_mm": d, "length_mm": length}
            screws = [
                Screw(**like, core_diameter_mm=product.core_mm, entry_mm=(x, y, underside), direction=(0, 0, 1))
                for x, y, _ in chosen
            ]
            whole = len(screws) == count * len(free)
            if whole and scene.assessor.calculate(replace(joint, screws=screws)).status == "pass":
                return len(screws)
    return None


def assert_as_good(scene, best):
    found = remedies(scene)
    event(f"fewest: {best}")
    assert best is None or (found["a"].status == "pass" and len(found["a"].screws) <= best)
    assert_rules(scene, found)


@settings(max_examples=40)
@given(
    st.integers(100, 240),
    st.integers(220, 500),
    st.floats(0.21, 0.62),
    st.floats(0.35, 0.45),
    st.none() | st.tuples(st.floats(0, 0.8), st.integers(100, 135), st.floats(0.1, 0.9)),
    st.floats(1.01, 1.6),
)
def test_beside_a_pocket_it_finds_every_layout(b, depth, seat, t, hole, overload):
    seat, holes = round(seat * depth), []
    if hole:
        x, y, z = round(hole[0] * b), hole[1], round(hole[2] * depth)
        holes = [((x, y, z), (x + 15, y + 15, z + 15))]
    scene = overloaded(floor(SINGLE, b=b, d=depth, seat=seat, t=round(t * b), w=180, cuts=holes), SINGLE, overload)

    def rows(d, top):
        xs, ys = np.arange(4 * d, b - 4 * d + 0.1), 90 + np.arange(2.5 * d, 4 * d + 0.1)
        sides = [[(x, y, x) for x, y in free_places(xs, side * ys, top, d, holes)] for side in (-1, 1)]
        sides = [row if row and row[0][0] <= max(t * b + 4 * d, b / 2) - 1 else [] for row in sides]
        return sides, 5 * d + (d / 2 if holes else 0)

    assert_as_good(scene, fewest(scene, "girder", "host", rows, 0, seat, depth))


@settings(max_examples=25)
@given(st.integers(45, 160), st.integers(40, 150), st.integers(100, 200), st.floats(1.01, 1.8))
def test_at_a_notch_it_finds_every_layout(w, notch, above, overload):
    members = floor(SINGLE, b=240, d=500 + above, seat=500, notch=notch, t=80, w=w)
    scene = overloaded(members, SINGLE, overload)

    def rows(d, _):
        return [[(-3 * d, y, y) for y in np.arange(2.5 * d - w / 2, w / 2 - 2.5 * d + 0.1)]], 3 * d

    assert_as_good(scene, fewest(scene, "a", "notch", rows, 500 - notch, notch, notch + above))
