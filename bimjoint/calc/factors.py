"""The tables that every rule pack has. A code's own are in its module."""

from typing import Annotated, Literal, Self

from pydantic import Field, model_validator

from bimjoint.calc.conditions import Climate
from bimjoint.calc.result import Duration
from bimjoint.calc.rule_files import Table
from bimjoint.calc.threads import named_fully_threaded, names_other_fastener

PartialFactor = Annotated[float, Field(ge=1, le=5)]
Reduction = Annotated[float, Field(gt=0, le=1)]
Factor = Annotated[float, Field(gt=0, le=2)]
Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]
Angle = Annotated[float, Field(ge=0, lt=90)]

Action = Literal["shear", "bearing", "notch", "bending", "tension", "compression"]

CARBON_STEEL = (
    "The screws are not known to be stainless, and carbon steel corrodes in service class 3. Choose "
    "screws that are assessed for it, and give them stainless = true under [screws.products] in a rule pack."
)


class Limits(Table):
    min_bearing_depth_ratio: Reduction
    min_end_distance_ratio: NotNegative
    group_spacing_ratio: NotNegative
    max_skew_deg: Angle
    max_slope_deg: Angle
    max_tilt_deg: Angle
    hardwood_splitting: bool
    tested_splitting: bool = False
    """A seat may pass by the tested formula, where the code's rule for fasteners near a beam's end is exceeded."""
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
    W_lb_per_in: float | None = Field(None, gt=0, le=2000)
    """For the NDS: the reference withdrawal value per inch of thread, in timber of the specific gravity W_at_G."""
    W_at_G: float | None = Field(None, ge=0.3, le=0.8)
    lengths_mm: list[Positive] = Field(default_factory=list)
    stainless: bool = False
    """Or otherwise assessed for service class 3."""

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if (self.f_ax_k_MPa is None) != (self.rho_a_kg_m3 is None):
            raise ValueError("f_ax_k_MPa and rho_a_kg_m3 go together.")
        if (self.W_lb_per_in is None) != (self.W_at_G is None):
            raise ValueError("W_lb_per_in and W_at_G go together.")
        if self.core_mm >= self.diameter_mm:
            raise ValueError("core_diameter_mm must be less than diameter_mm.")
        return self

    def corrodes(self, climate: Climate) -> bool:
        return climate.wet and not self.stainless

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
        """The catalogue's screw of this diameter that a name stands for: the longest match, and of those the last."""
        sized = {key: found for key, found in self.products.items() if abs(found.diameter_mm - diameter_mm) < 0.26}
        if name in sized:
            return sized[name]
        if named_fully_threaded(name) is False:
            return None
        words = {_letters(found.series or key): found for key, found in sized.items()}
        matches = [series for series in words if series in _letters(name)]
        return words[max(matches, key=len)] if matches else None

    def fully_threaded(self, name: str, diameter_mm: float, declared: bool = False) -> bool:
        """Whether the catalogue, the name or the user says so. A name that denies it overrules the user."""
        named = False if names_other_fastener(name) else named_fully_threaded(name)
        return self.product(name, diameter_mm) is not None or (declared if named is None else named)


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
    two_months: Factor | None = None
    """Only the NDS sets snow apart from the other medium-term loads."""
    short: Factor
    instantaneous: Factor

    def of(self, duration: Duration) -> float:
        """Only the German annex sets wind apart from the other short-term loads, and it does so itself."""
        return getattr(self, "short" if duration == "short_instant" else duration) or self.medium
