"""The smallest stock section with which a failing member would pass."""

import math
from functools import cache
from itertools import product

import numpy as np

from bimjoint.assess.members.sections import SpanBody
from bimjoint.assess.members.trial import Trial
from bimjoint.calc.grades import weight_kN
from bimjoint.calc.rule_files import read_rules
from bimjoint.calc.rules_dir import RULES_DIR

_HOPE = 0.75
"""Size factors and other grades of larger timber gain less than the reverse of this."""


@cache
def _stock(table: str, laminated: bool) -> list[tuple[float, float]]:
    """The smallest first."""
    sizes = read_rules(RULES_DIR / "stock.toml")[table]["glulam" if laminated else "sawn"]
    sections = [(width, depth) for width in sizes["widths_mm"] for depth in sizes["depths_mm"]]
    sections += product(sizes.get("timbers_mm", ()), repeat=2)
    return sorted(sections, key=lambda section: (math.prod(section), section))


def stock_remedy(trial: Trial, body: SpanBody, used: dict[str, float]) -> str:
    """`used` are the utilisations as it is. It only grows, so that its joints still fit."""
    member, rules = trial.member, trial.rules(body, trial.span.cases[0])
    b, h, grade = body.width_mm, body.depth_mm, rules.grade
    sag = max((value for name, value in used.items() if name.startswith("deflection")), default=0.0)
    # A brace carries nothing of its own, so its weight counts against its axial force.
    load_kN = max(trial.span.load_kN, 1e-3, *(abs(case.low[0]).max() / 1500 for case in trial.span.cases))
    for width, depth in _stock(rules.stock, grade.kind in ("glulam", "lvl")):
        wider, deeper = width / b, depth / h
        if width < member.width_mm - 1 or depth < member.depth_mm - 1 or depth > 8 * width:
            continue
        most, area = max(wider, deeper), wider * deeper
        if area * most < _HOPE * used["bending"] or area * most < _HOPE * used["shear"] or area * most**2 < _HOPE * sag:
            continue
        added_kN = weight_kN(grade, (width * depth - b * h) * member.length_mm)
        heavier, larger = 1 + max(added_kN, 0.0) / load_kN, body.resized(width, depth)
        # Larger sawn timber may be of another grade.
        modulus = grade.E_0_mean_MPa / trial.rules(larger, trial.span.cases[0]).grade.E_0_mean_MPa
        softer = np.array(body.softer) * heavier * modulus / (area * np.array([deeper, wider]) ** 2)
        sags = list(trial.deflections(larger, softer))
        # Shear deformation falls only with the area.
        worst = max((one.utilisation * (1 + 16 * (depth**2 - h**2) / one.span_mm**2) for one in sags), default=0.0)
        if (
            worst <= 1
            and (worst := max(worst, *(f.outcome.utilisation for f in trial.strength(larger, heavier).values()))) <= 1
        ):
            return (
                f"{width:g} × {depth:g} mm of {member.grade} is the smallest stock section that passes, at about "
                f"{worst:.2f}. Check again with it, since the forces shift with the stiffness."
            )
    return f"No stock section in {member.grade} passes: shorten the span, or take another product."
