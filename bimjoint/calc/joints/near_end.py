"""Splitting by a fastening near a member's end, where the crack has only one side to open."""

from bimjoint.calc.checks import Resistance
from bimjoint.calc.codes import CodeTimber
from bimjoint.calc.terms import num


def near_end(splitting: Resistance, member: CodeTimber, distance_mm: float | None, depth_mm: float) -> Resistance:
    if distance_mm is None or distance_mm >= depth_mm or member.code.as_printed or member.splits_in_shear:
        return splitting
    return with_end_factor(splitting, distance_mm, depth_mm, "at")


def with_end_factor(splitting: Resistance, distance_mm: float, depth_mm: float, where: str) -> Resistance:
    """`where` leads up to the distance in the note."""
    factor = 0.5 + 0.5 * distance_mm / depth_mm
    return splitting._replace(
        value=splitting.value * factor,
        basis="unconfirmed",
        formula=f"{splitting.formula}·k_end",
        numbers=f"{splitting.numbers}·{num(factor)}",
    ).own_rule(f"k_end = 0.5 + 0.5·a/d, {where} a = {distance_mm:.0f} mm from the host's end.")
