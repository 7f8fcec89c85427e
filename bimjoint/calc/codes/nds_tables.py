"""The `[nds]` table of a rule pack, and the size factors of the NDS Supplement."""

from bisect import bisect_left
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bimjoint.calc.factors import Action, ByDuration, NotNegative, Positive, Reduction
from bimjoint.calc.notation import INCH_MM
from bimjoint.calc.result import Basis
from bimjoint.calc.rule_files import Table

Conversion = Annotated[float, Field(ge=1, le=5)]
Shrinkage = Annotated[float, Field(ge=0, le=0.2)]

# Dimension lumber by its nominal width. The last value of a row is for 14 in and more.
_WIDTHS_IN = (4, 5, 6, 8, 10, 12)
_C_F_THIN = (1.5, 1.4, 1.3, 1.2, 1.1, 1.0, 0.9)
_C_F_THICK = (1.5, 1.4, 1.3, 1.3, 1.2, 1.1, 1.0)
_C_F_COMPRESSION = (1.15, 1.1, 1.1, 1.05, 1.0, 1.0, 0.9)
_C_FU_THIN = (1.1, 1.1, 1.15, 1.15, 1.2, 1.2, 1.2)
_C_FU_THICK = (1.0, 1.05, 1.05, 1.05, 1.1, 1.1, 1.1)


class ByValue(Table):
    bending: Reduction
    tension: Reduction
    shear: Reduction
    compression: Reduction
    bearing: Reduction
    stability: Reduction
    """E_min, and for C_M also E."""


class ResistanceFactors(ByValue):
    connection: Reduction


class FormatFactors(Table):
    bending: Conversion
    tension: Conversion
    shear: Conversion
    compression: Conversion
    bearing: Conversion
    stability: Conversion
    connection: Conversion


class WetServiceFactors(Table):
    lumber: ByValue
    timber: ByValue
    glulam: ByValue
    wet_connection: Reduction
    green_connection: Reduction


class ByKind(Table):
    softwood: Shrinkage
    hardwood: Shrinkage


class PegStrength(Table):
    psi: Positive
    peg: NotNegative
    timber: NotNegative

    def of(self, G_p: float, G_t: float) -> float:
        return self.psi * G_p**self.peg * G_t**self.timber


class PegDistances(Table):
    end: Positive
    edge: Positive
    spacing: Positive


class PegRules(Table):
    source: str
    basis: Basis
    G: float = Field(ge=0.57, le=0.73)
    diameters_in: tuple[Positive, Positive]
    F_e_parallel: PegStrength
    F_e_perpendicular: PegStrength
    F_yb: PegStrength
    F_yv: PegStrength
    R_d_shear: Positive
    distances: dict[str, PegDistances]

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if "other" not in self.distances:
            raise ValueError("distances needs a row named other.")
        return self

    def distances_in(self, grade: str) -> PegDistances:
        """The longest words that the grade's name holds."""
        named = [words for words in self.distances if words.casefold() in grade.casefold()]
        return self.distances[max(named, key=len, default="other")]


class NdsFactors(Table):
    method: Literal["asd", "lrfd"]
    C_D: ByDuration
    time_effect: ByDuration
    """λ."""
    K_F: FormatFactors
    phi: ResistanceFactors
    C_t: Reduction
    C_r: float = Field(ge=1, le=1.5)
    C_vr: Reduction
    shrinkage: ByKind
    C_M: WetServiceFactors
    pegs: PegRules


def lumber_size_factor(action: Action, thick_in: int, wide_in: int, size_included: bool) -> float:
    """C_F, by nominal sizes. The values of southern pine include most of it."""
    thick = action == "bending" and thick_in >= 4
    if size_included:
        return (0.9 if wide_in > 12 else 1.0) * (1.1 if thick and wide_in >= 8 else 1.0)
    row = _C_F_COMPRESSION if action == "compression" else _C_F_THICK if thick else _C_F_THIN
    return row[bisect_left(_WIDTHS_IN, wide_in)]


def lumber_flat_factor(thick_in: int, wide_in: int) -> float:
    """C_fu."""
    return 1.0 if wide_in < 4 else (_C_FU_THICK if thick_in >= 4 else _C_FU_THIN)[bisect_left(_WIDTHS_IN, wide_in)]


def timber_size_factor(depth_mm: float) -> float:
    return min(1.0, (12 * INCH_MM / depth_mm) ** (1 / 9))


def volume_factor(width_mm: float, depth_mm: float, length_mm: float | None, exponent: float | None) -> float:
    """C_V of glulam. Without a length it is that of 21 ft."""
    length = 21 * 12 * INCH_MM / length_mm if length_mm else 1.0
    section = 12 * INCH_MM / depth_mm * 5.125 / min(width_mm / INCH_MM, 10.75)
    return min(1.0, (length * section) ** (1 / (exponent or 10)))
