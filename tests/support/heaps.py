"""Members thrown together and cut at random, at round sizes so that they often tie."""

import numpy as np

from samples.shapes import Part, bar, box


def heap(rng):
    parts = []
    for number in range(14):
        start = rng.integers(0, 4, 3) * 400.0 + rng.choice([0, 0, 20, 50, 70], 3)
        direction = np.eye(3)[rng.choice([0, 0, 1, 1, 2])] * rng.choice([-1, 1])
        if rng.random() < 0.3:
            direction = direction + rng.normal(0, 0.4, 3) * rng.integers(0, 2, 3)
            direction /= np.linalg.norm(direction)
        end = start + direction * rng.choice([400, 800, 1200, 1230])
        part = Part(
            f"P{number}", bar(start, end, rng.choice([45, 80, 100, 140, 200]), rng.choice([60, 100, 200, 300, 400]))
        )
        for other in parts:
            chance = rng.random()
            if chance < 0.25:
                other.cuts.append(part.body)
            elif chance < 0.35:
                part.cuts.append(other.body)
        if rng.random() < 0.4:
            corner = start + rng.integers(-60, 60, 3)
            part.cuts.append(box(corner, corner + rng.integers(20, 200, 3) * rng.choice([-1, 1], 3)))
        parts.append(part)
    return parts
