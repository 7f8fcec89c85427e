"""A two-storey post-and-beam frame: with no two girders alike, so that caching shapes cannot make a figure, or with
all of them alike."""

from itertools import pairwise

import numpy as np

from samples.joinery import cut_housing, cut_tenon, site_at
from samples.shapes import Part, bar

POST, STOREY, JOISTS = 260.0, 3200.0, 6


class _Middling:
    """In place of a random generator, it always picks the middle."""

    def uniform(self, low, high, count):
        return np.full(count, (low + high) / 2)

    def integers(self, low, high):
        return (low + high) // 2

    def choice(self, options):
        return options[len(options) // 2]


def frame(bays_x, bays_y, seed=0, repetitive=False):
    rng = _Middling() if repetitive else np.random.default_rng(seed)
    xs, ys = (np.cumsum(rng.uniform(2800, 3800, count + 1)).round() for count in (bays_x, bays_y))
    posts = {
        (x, y): Part(
            f"Post {x:.0f} {y:.0f}", bar((x, y, 0), (x, y, 2 * STOREY + 400), POST, POST), [], "IfcColumn", "GL24h"
        )
        for x in xs
        for y in ys
    }
    parts = list(posts.values())
    for level in (1, 2):
        for x0, x1 in pairwise(xs):
            girders = [_girder(rng, posts, x0, x1, y, level) for y in ys]
            parts += [girder for girder, _, _ in girders]
            for near, far in pairwise(girders):
                parts += [_joist(rng, near, far, x0 + (n + 0.5) * (x1 - x0) / JOISTS, level) for n in range(JOISTS)]
    return parts


def _girder(rng, posts, x0, x1, y, level):
    width, depth, length = (float(rng.integers(*limits)) for limits in ((150, 200), (380, 480), (90, 125)))
    top, inset = level * STOREY, POST / 2
    body = bar((x0 + inset - length, y, top - depth / 2), (x1 - inset + length, y, top - depth / 2), width, depth)
    girder = Part(f"Girder {level} {x0:.0f} {y:.0f}", body, material="GL24h", storey=f"Level {level}")
    for x, into in ((x0, -1), (x1, 1)):
        sizes = {"width": rng.integers(100, 130), "top": rng.integers(30, 70), "bottom": rng.integers(10, 50)}
        site = site_at(x - into * inset, y, top - depth, (into, 0))
        cut_tenon(posts[x, y], girder, site, section=(width, depth), length=length, **sizes)
    return girder, y, width


def _joist(rng, near, far, x, level):
    width, depth = float(rng.integers(70, 110)), float(rng.integers(180, 270))
    top, ends = level * STOREY, []
    for (girder, y, girder_width), into in ((near, -1), (far, 1)):
        ends.append((girder, y - into * girder_width / 2, into, float(rng.integers(28, 46))))
    start, end = ((x, face + into * housed, top - depth / 2) for _, face, into, housed in ends)
    joist = Part(f"Joist {level} {x:.0f} {near[1]:.0f}", bar(start, end, width, depth), storey=f"Level {level}")
    for girder, face, into, housed in ends:
        site, notch = site_at(x, face, top - depth, (0, into)), rng.choice([0, 0, rng.integers(10, 40)])
        cut_housing(girder, joist, site, width=width, top=depth + 10, depth=housed, notch=notch)
    return joist
