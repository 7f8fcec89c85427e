"""rules/corners.toml."""

from functools import cache
from typing import Literal

from bimjoint.calc.corner.connection import Steel, Strict
from bimjoint.calc.rule_files import read_rules, validated
from bimjoint.calc.rules_dir import RULES_DIR


class LeastSection(Strict):
    width_mm: float
    depth_mm: float
    proportion: float


class Defaults(Strict):
    rod_slip_N_per_mm3: float
    end_grain_embedment_ratio: float
    compression_zone_ratio: float
    friction: float


class CornerRules(Strict):
    evidence: dict[Literal["mitre", "pitched", "on_column", "against_column"], LeastSection]
    defaults: Defaults
    steels: dict[Steel, tuple[float, float]]
    stress_areas: dict[int, float]


@cache
def corner_rules() -> CornerRules:
    return validated(CornerRules, read_rules(RULES_DIR / "corners.toml"), "corners.toml: ")
