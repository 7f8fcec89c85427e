"""Self-tapping screws: components 9 to 11, and component 4 with reinforcement. Lengths are in mm."""

import math
from collections.abc import Sequence

from bimjoint.calc import formulas
from bimjoint.calc.corner.components.base import E_STEEL_MPA, Component, Slip, Timber, declared
from bimjoint.calc.corner.components.dowels import slip_modulus
from bimjoint.calc.corner.components.steel import buckling_factor
from bimjoint.calc.corner.connection import KnownValues
from bimjoint.calc.corner.rules import corner_rules
from bimjoint.calc.factors import CARBON_STEEL, ScrewProduct

_DENSEST_SOFTWOOD = 440.0
_MOST_YIELD_MPA = 900.0
_YIELD_SHARE = 0.85
_SLIP_SOURCE = "Bejtka and Blaß; other sources give up to four times as much"


def _core_area(screw: ScrewProduct) -> float:
    return math.pi * screw.core_mm**2 / 4


def _tensile_N(timber: Timber, screw: ScrewProduct) -> float:
    return 1000 * screw.f_tens_k_kN if screw.f_tens_k_kN else timber.pack.screws.assumed_f_u_MPa * _core_area(screw)


def _withdrawal_N(timber: Timber, screw: ScrewProduct, length_mm: float, angle_deg: float) -> float:
    density = min(timber.density, _DENSEST_SOFTWOOD)
    if screw.f_ax_k_MPa and screw.rho_a_kg_m3:
        f_ax = screw.f_ax_k_MPa * (density / screw.rho_a_kg_m3) ** 0.8
    else:
        f_ax = formulas.withdrawal_strength(d=screw.diameter_mm, l_ef=length_mm, rho_k=density)
    return formulas.withdrawal_resistance(f_ax=f_ax, d=screw.diameter_mm, l_ef=length_mm, angle=angle_deg)


def _corrosion(timber: Timber, screw: ScrewProduct) -> str:
    return f" {CARBON_STEEL}" if screw.corrodes(timber.conditions) else ""


def axial_slip(density: float, diameter_mm: float, length_mm: float) -> float:
    """N/mm for one threaded length."""
    return 234 * (density * diameter_mm) ** 0.2 * length_mm**0.4


def axial_screw(
    timber: Timber, screw: ScrewProduct, *, length_mm: float, angle_deg: float = 90.0, known: KnownValues | None = None
) -> Component:
    """Component 9. Nearer the grain than the pack's least angle it is component 10, and takes declared values."""
    if angle_deg < timber.pack.screws.min_angle_deg:
        return declared("axial_screw", "Screw along the grain", known, timber.connection_factor)
    withdrawal = _withdrawal_N(timber, screw, length_mm, angle_deg)
    steel = _tensile_N(timber, screw) / timber.pack.steel.gamma_M2 / timber.connection_factor
    component = Component(
        id="axial_screw",
        title="Screw under an axial force",
        strength_N=min(withdrawal, steel),
        factor=timber.connection_factor,
        ductile=False,
        source="EN 1995-1-1 8.7.2",
        basis="confirmed" if screw.f_tens_k_kN else "unconfirmed",
        formula="min(f_ax·d·l_ef/(1.2·cos²α + sin²α); f_tens/(γ_M2·k))",
        numbers=f"min({withdrawal:.0f}; {steel:.0f})",
        slip=Slip(axial_slip(timber.grade.rho_mean_kg_m3, screw.diameter_mm, length_mm), _SLIP_SOURCE, "unconfirmed"),
    )
    return component.tested(known)


def inclined_screws(
    head: Timber,
    tip: Timber,
    screw: ScrewProduct,
    *,
    count: int,
    head_length_mm: float,
    tip_length_mm: float,
    tip_angle_deg: float = 45.0,
) -> Component:
    """Component 11: screws in tension at 45° to a shear plane. `tip_angle_deg` is to the grain that holds the tips."""
    parts = (
        axial_screw(head, screw, length_mm=head_length_mm, angle_deg=45),
        axial_screw(tip, screw, length_mm=tip_length_mm, angle_deg=tip_angle_deg),
    )
    friction, axial = corner_rules().defaults.friction, min(part.strength_N for part in parts)
    k_axial = formulas.in_series(*(part.slip.N_per_mm for part in parts if part.slip))
    k_lateral = lateral_slip(head, tip, screw)
    stiffness = count * (k_lateral * (1 - friction) + k_axial * (1 + friction)) / 2
    return Component(
        id="inclined_screws",
        title="Screws at 45°",
        strength_N=formulas.effective_screws(count) * axial * (1 + friction) * math.sqrt(0.5),
        factor=tip.connection_factor,
        ductile=False,
        source="EN 1995-1-1 8.7.2, resolved along the shear plane",
        basis="unconfirmed",
        formula="n^0.9·F_ax·(cos 45° + μ·sin 45°)",
        numbers=f"{count}^0.9 × {axial:.0f} × 0.707 × (1 + {friction:g})",
        slip=Slip(stiffness, f"FprEN 1995-1-1 eq. 11.29, with the axial slip of {_SLIP_SOURCE}", "unconfirmed"),
        note=f"Threads of {head_length_mm:.0f} and {tip_length_mm:.0f} mm.{_corrosion(tip, screw)}",
    )


def lateral_slip(head: Timber, tip: Timber, screw: ScrewProduct) -> float:
    return slip_modulus(math.sqrt(head.grade.rho_mean_kg_m3 * tip.grade.rho_mean_kg_m3), screw.diameter_mm)


def pushing_in(diameter_mm: float, length_mm: float, density: float) -> float:
    """F_w in N of a screw in softwood, at 30° or more to the grain (FprEN 1995-1-1 11.2.2)."""
    return math.pi * diameter_mm * length_mm * 8.2 * diameter_mm**-0.33 * (density / 350) ** 1.1


def screw_buckling(diameter_mm: float, core_mm: float, density: float, f_y: float, angle_deg: float = 90.0) -> float:
    """F_c in N of a screw that the timber beds."""
    bedding = (0.19 + 0.012 * diameter_mm) * density * (90 + angle_deg) / 180
    critical = math.sqrt(bedding * E_STEEL_MPA * math.pi * core_mm**4 / 64)
    plastic = f_y * math.pi * core_mm**2 / 4
    return buckling_factor(math.sqrt(plastic / critical)) * plastic


def reinforced_bearing(
    *, f_c90: float, k_mat: float, width_mm: float, contact_mm: float, tip_mm: float, screws_N: float
) -> tuple[float, float]:
    """The resistances in N under the plate and in the plane of the tips (FprEN 1995-1-1 8.1.6.2)."""
    return k_mat * width_mm * contact_mm * f_c90 + screws_N, width_mm * tip_mm * f_c90


def reinforced_spring(
    timber: Timber, screw: ScrewProduct, *, count: int, screw_mm: float, width_mm: float, length_mm: float, sides: int
) -> float:
    """c,90 in N/mm under a rigid plate, with the load spreading to 0, 1 or 2 sides (Bejtka 2005)."""
    wood, steel = timber.grade.E_90_mean_MPa * width_mm * length_mm, E_STEEL_MPA * _core_area(screw)
    bedding = axial_slip(timber.grade.rho_mean_kg_m3, screw.diameter_mm, screw_mm) / screw_mm
    phi, omega = wood / steel, math.sqrt(bedding * (1 / steel + count / wood))
    spread = 1 + sides * screw_mm / length_mm
    cosh, sinh = math.cosh(omega * screw_mm), math.sinh(omega * screw_mm)
    psi = spread * (count + phi * cosh) / (cosh - 1)
    below = phi - psi + (psi + count) * cosh + 0.7 * spread * screw_mm * phi * omega * sinh
    return wood * spread * (psi + count) * omega * sinh / below


def reinforced_compression_90(
    timber: Timber,
    screw: ScrewProduct,
    *,
    count: int,
    screw_mm: float,
    span_mm: float,
    width_mm: float,
    length_mm: float,
    free_mm: Sequence[float],
    angle_deg: float = 90.0,
) -> Component:
    """Component 4 with screws under a steel plate. `span_mm` runs along the grain from the first screw to the last."""
    d, factor, f_c90 = screw.diameter_mm, timber.connection_factor, timber.grade.f_c90_MPa
    density = min(timber.density, _DENSEST_SOFTWOOD)
    f_y = min(_MOST_YIELD_MPA, _YIELD_SHARE * _tensile_N(timber, screw) / _core_area(screw))
    buckling = screw_buckling(d, screw.core_mm, density, f_y, angle_deg) / timber.pack.steel.gamma_M1 / factor
    each = min(pushing_in(d, screw_mm, density), buckling)
    k_mat = 1.75 if timber.pack.design_code.as_printed else 1.0
    contact = formulas.effective_bearing_length(length_mm, *free_mm)
    tips = span_mm + sum(min(screw_mm, side) for side in free_mm)
    strengths = reinforced_bearing(
        f_c90=f_c90, k_mat=k_mat, width_mm=width_mm, contact_mm=contact, tip_mm=tips, screws_N=count * each
    )
    sides = sum(side >= screw_mm for side in free_mm)
    stiffness = reinforced_spring(
        timber, screw, count=count, screw_mm=screw_mm, width_mm=width_mm, length_mm=length_mm, sides=sides
    )
    return Component(
        id="timber_compression_90",
        title="Timber in compression across the grain",
        strength_N=min(strengths),
        factor=factor,
        ductile=True,
        source="FprEN 1995-1-1 8.1.6.2",
        basis="unconfirmed",
        formula="min(k_mat·b·l_1,ef·f_c,90 + n·min(F_w; F_c/(γ_M1·k)); b·l_2,ef·f_c,90)",
        numbers=f"min({k_mat:g} × {width_mm:.0f} × {contact:.0f} × {f_c90:g} + {count} × {each:.0f}; "
        f"{width_mm:.0f} × {tips:.0f} × {f_c90:g})",
        slip=Slip(stiffness, "Bejtka (2005)", "confirmed"),
        note=f"With {count} screws {d:g} × {screw_mm:.0f} mm, whose yield strength is taken as {f_y:.0f} MPa."
        f"{_corrosion(timber, screw)}",
    )
