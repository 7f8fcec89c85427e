"""The tables of a rule pack."""

import math
from bisect import bisect_left
from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bimjoint.calc.conditions import Climate, Conditions
from bimjoint.calc.rule_files import Table

PartialFactor = Annotated[float, Field(ge=1, le=5)]
Reduction = Annotated[float, Field(gt=0, le=1)]
Factor = Annotated[float, Field(gt=0, le=2)]
Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Angle = Annotated[float, Field(ge=0, lt=90)]

Action = Literal["shear", "bearing", "notch", "bending", "tension", "compression"]


class Limits(Table):
    min_bearing_depth_ratio: Reduction
    min_end_distance_ratio: NotNegative
    group_spacing_ratio: NotNegative
    max_skew_deg: Angle
    max_slope_deg: Angle
    max_tilt_deg: Angle
    hardwood_splitting: bool
    negligible_uplift_kN: NotNegative
    negligible_axial_kN: NotNegative
    negligible_axial_ratio: NotNegative
    negligible_moment_kNm: NotNegative


class Spacing(Table):
    """Least distances to a screw's axis, in diameters."""

    along: Positive
    across: Positive
    end: Positive
    edge: Positive
    from_cut: tuple[Positive, Positive]
    """The least and the greatest distance from the pocket or the notch."""


class ScrewProduct(Table):
    """A fully threaded self-tapping screw of one diameter."""

    series: str = ""
    """A modelled screw is this product if its name holds these words and its diameter is the same."""
    source: str = ""
    diameter_mm: float = Field(ge=3, le=22)
    core_diameter_mm: Positive | None = None
    f_ax_k_MPa: float | None = Field(None, gt=0, le=50)
    """The withdrawal parameter on d·l_ef, without π, at the density rho_a."""
    rho_a_kg_m3: float | None = Field(None, ge=200, le=1000)
    f_tens_k_kN: float | None = Field(None, gt=0, le=500)
    lengths_mm: list[Positive] = Field(default_factory=list)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.f_ax_k_MPa is None) != (self.rho_a_kg_m3 is None):
            raise ValueError("f_ax_k_MPa and rho_a_kg_m3 go together.")
        if self.core_mm >= self.diameter_mm:
            raise ValueError("core_diameter_mm must be less than diameter_mm.")
        return self

    @property
    def core_mm(self) -> float:
        """If not declared, the least that EN 1995-1-1 8.7.2 covers."""
        return self.core_diameter_mm or round(0.6 * self.diameter_mm, 2)


class ScrewRules(Table):
    min_anchorage: Positive
    min_angle_deg: Angle
    assumed_f_u_MPa: Positive
    host: Spacing
    notch: Spacing
    products: dict[str, ScrewProduct]

    def product(self, name: str, diameter_mm: float) -> ScrewProduct | None:
        """The catalogue's screw of this diameter that a name stands for."""
        sized = {key: found for key, found in self.products.items() if abs(found.diameter_mm - diameter_mm) < 0.26}
        if name in sized:
            return sized[name]
        return next((found for key, found in sized.items() if _letters(found.series or key) in _letters(name)), None)


def _letters(name: str) -> str:
    return "".join(filter(str.isalnum, name.casefold()))


class SteelFactors(Table):
    gamma_M0: PartialFactor
    gamma_M1: PartialFactor
    gamma_M2: PartialFactor


class ByDuration(Table):
    permanent: Factor
    long: Factor
    medium: Factor
    short: Factor
    instantaneous: Factor


class ByServiceClass(Table):
    service_class_1: ByDuration
    service_class_2: ByDuration
    service_class_3: ByDuration


class EurocodeProduct(Table):
    gamma_M: PartialFactor
    k_cr: Reduction
    cracked_shear_MPa: Positive | None = None
    """If given, k_cr is this over f_v,k."""
    k_n: float = Field(gt=0, le=20)
    k_c90_continuous: Factor
    k_c90_discrete: Factor


class Eurocode(Table):
    gamma_M_connection: PartialFactor
    german_annex: bool
    k_mod: ByServiceClass
    softwood: EurocodeProduct
    hardwood: EurocodeProduct
    glulam: EurocodeProduct
    lvl: EurocodeProduct


class ByAction(Table):
    shear: Reduction
    bearing: Reduction
    notch: Reduction
    bending: Reduction
    tension: Reduction
    compression: Reduction


class WetService(Table):
    lumber: ByAction
    timber: ByAction
    glulam: ByAction


class ByMoisture(Table):
    dry_dry: Reduction
    dry_wet: Reduction
    green_dry: Reduction
    green_wet: Reduction

    def of(self, climate: Climate) -> float:
        return getattr(self, f"{climate.moisture_at_fabrication}_{'wet' if climate.wet else 'dry'}")


class SizeFactors(Table):
    larger_mm: list[Positive]
    least_38: list[Factor]
    least_89: list[Factor]
    least_114: list[Factor]

    @model_validator(mode="after")
    def _rows_fit(self) -> Self:
        if any(len(row) != len(self.larger_mm) + 1 for row in (self.least_38, self.least_89, self.least_114)):
            raise ValueError("each row needs one value more than larger_mm.")
        return self

    def of(self, width_mm: float, depth_mm: float) -> float:
        """Between two rows or columns, the lower value."""
        least, larger = sorted((round(width_mm), round(depth_mm)))
        row = self.least_38 if least < 89 else self.least_89 if least <= 102 else self.least_114
        return row[bisect_left(self.larger_mm, larger)]


class Csa(Table):
    K_D: ByDuration
    K_T: Reduction
    phi: ByAction
    phi_connection: Reduction
    K_SF: ByMoisture
    standard_term: Reduction
    f_f_sawn_MPa: Positive
    f_f_glulam_MPa: Positive
    max_notch_ratio: Reduction
    K_S: WetService
    K_Z: SizeFactors

    def load_duration(self, conditions: Conditions) -> float:
        """K_D (5.3.2), lowered where the long-term load exceeds the standard-term one."""
        ratio = conditions.permanent_ratio
        if conditions.duration == "medium" and ratio is not None and ratio > 1:
            return max(self.K_D.long, self.K_D.medium - 0.5 * math.log10(ratio))
        return getattr(self.K_D, conditions.duration)
