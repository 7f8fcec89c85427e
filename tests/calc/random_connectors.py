"""Connectors of any size, under any forces."""

import random

from bimjoint.calc.joints.connector import ConnectorInput

GRADES = {"en1995": ["C16", "C24", "GL24h", "D30"], "en1995-de": ["C24", "GL24h"], "csa-o86": [None]}


def random_connectors(seed, count):
    rng = random.Random(seed)

    def perhaps(low, high, otherwise=None):
        return rng.uniform(low, high) if rng.random() < 0.6 else otherwise

    for _ in range(count):
        rules, depth = rng.choice(list(GRADES)), rng.uniform(120, 600)
        yield (
            rules,
            ConnectorInput(
                **{f"{way}_kN": perhaps(2, 40) for way in ("down", "up", "side", "pull", "steel")},
                **{f"{role}_grade": rng.choice(GRADES[rules]) for role in ("host", "supported")},
                **{f"{role}_width_mm": rng.uniform(40, 200) for role in ("host", "supported")},
                **{
                    name: perhaps(0, depth)
                    for name in ("top_fastener_mm", "bottom_fastener_mm", "host_end_distance_mm")
                },
                **{name: perhaps(-6, 9, 0) for name in ("shear_kN", "axial_kN", "side_force_kN", "neighbour_shear_kN")},
                **{
                    name: rng.random() < odds
                    for name, odds in (("host_is_post", 0.2), ("mutual", 0.2), ("at_end", 0.8))
                },
                host_depth_mm=depth,
                supported_depth_mm=rng.uniform(80, 400),
                interaction=rng.choice(["linear", "quadratic", "bracket"]),
                slope_deg=perhaps(-80, 80, 0),
                contact_area_mm2=perhaps(2e3, 2e4, 0),
                service_class=rng.choice([1, 2, 3]),
            ),
        )
