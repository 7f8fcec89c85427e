"""Dowels, bonded-in rods and flat fasteners: components 8 to 10, 12 and 16. Lengths are in mm."""

import math
from dataclasses import replace

from bimjoint.calc.checks import OWN_RULE
from bimjoint.calc.corner.components.base import Component, Metal, Slip, Timber, declared
from bimjoint.calc.corner.connection import KnownValues
from bimjoint.calc.corner.rules import corner_rules

_K_90 = {"softwood": 1.35, "glulam": 1.35, "lvl": 1.30, "hardwood": 0.90}
LONGEST_BOND_MM = 1000.0


def embedment_strength(timber: Timber, diameter_mm: float, angle_deg: float = 0.0) -> float:
    """f_h,α in MPa (EN 1995-1-1 8.5.1.1)."""
    across = math.sin(math.radians(angle_deg)) ** 2
    k_90 = _K_90[timber.grade.kind] + 0.015 * diameter_mm
    return 0.082 * (1 - 0.01 * diameter_mm) * timber.density / (k_90 * across + 1 - across)


def yield_moment(steel: Metal, diameter_mm: float) -> float:
    """M_y in Nmm."""
    return 0.3 * steel.f_u_MPa * diameter_mm**2.6


def central_plate_modes(f_h: float, m_y: float, diameter_mm: float, side_mm: float) -> tuple[float, float, float]:
    """Modes f, g and h of EN 1995-1-1 eq. 8.11, in N for one shear plane."""
    crushing = f_h * side_mm * diameter_mm
    one_hinge = crushing * (math.sqrt(2 + 4 * m_y / (crushing * side_mm)) - 1)
    return crushing, one_hinge, 2.3 * math.sqrt(m_y * f_h * diameter_mm)


def plug_depth(timber: Timber, steel: Metal, diameter_mm: float, side_mm: float) -> float | None:
    """t_ef of EN 1995-1-1 Annex A; None where the dowel stays straight."""
    f_h, m_y = embedment_strength(timber, diameter_mm), yield_moment(steel, diameter_mm)
    modes = central_plate_modes(f_h, m_y, diameter_mm, side_mm)
    ratio = m_y / (f_h * diameter_mm)
    return (None, side_mm * (math.sqrt(2 + ratio / side_mm**2) - 1), 2 * math.sqrt(ratio))[modes.index(min(modes))]


def slip_modulus(density: float, diameter_mm: float) -> float:
    """K_ser in N/mm for one shear plane between timbers (EN 1995-1-1 Table 7.1)."""
    return density**1.5 * diameter_mm / 23


def dowel_shear(
    timber: Timber, steel: Metal, *, diameter_mm: float, side_mm: float, angle_deg: float = 0.0
) -> Component:
    """Component 8: one steel dowel through a central plate, with `side_mm` of timber on each side."""
    f_h, m_y = embedment_strength(timber, diameter_mm, angle_deg), yield_moment(steel, diameter_mm)
    modes = central_plate_modes(f_h, m_y, diameter_mm, side_mm)
    mode = "fgh"[modes.index(min(modes))]
    return Component(
        id="dowel_shear",
        title="Dowel in shear",
        strength_N=2 * min(modes),
        factor=timber.connection_factor,
        ductile=mode != "f",
        source="EN 1995-1-1 8.2.3, eq. 8.11",
        basis="confirmed",
        formula="2·min(f_h·t·d; f_h·t·d·(√(2 + 4·M_y/(f_h·d·t²)) − 1); 2.3·√(M_y·f_h·d))",
        numbers="2 × min({:.0f}; {:.0f}; {:.0f})".format(*modes),
        slip=Slip(4 * slip_modulus(timber.grade.rho_mean_kg_m3, diameter_mm), "EN 1995-1-1 Table 7.1", "confirmed"),
        note=f"Mode {mode} at {angle_deg:.0f}°: f_h = {f_h:.1f} MPa, M_y = {m_y:.0f} Nmm, t = {side_mm:g} mm.",
    )


def end_grain_dowel(
    end: Timber, side: Timber, steel: Metal, *, diameter_mm: float, depth_mm: float, angle_deg: float = 0.0
) -> Component:
    """Component 8: one steel dowel across a butt joint, `depth_mm` into one member's end and the other's side."""
    ratio = corner_rules().defaults.end_grain_embedment_ratio
    f_1, f_2 = ratio * embedment_strength(end, diameter_mm), embedment_strength(side, diameter_mm, angle_deg)
    beta, m_y, crushing = f_2 / f_1, yield_moment(steel, diameter_mm), f_1 * depth_mm * diameter_mm
    bending = m_y / (crushing * depth_mm)
    modes = (
        crushing,
        beta * crushing,
        crushing / (1 + beta) * (math.sqrt(beta + 6 * beta**2 + beta**3) - 2 * beta),
        1.05 * crushing / (2 + beta) * (math.sqrt(2 * beta * (1 + beta) + 4 * beta * (2 + beta) * bending) - beta),
        1.05
        * crushing
        / (1 + 2 * beta)
        * (math.sqrt(2 * beta**2 * (1 + beta) + 4 * beta * (1 + 2 * beta) * bending) - beta),
        1.15 * math.sqrt(2 * beta / (1 + beta)) * math.sqrt(2 * m_y * f_1 * diameter_mm),
    )
    return Component(
        id="shear_dowel",
        title="Dowel in shear, in end grain",
        strength_N=min(modes),
        factor=end.connection_factor,
        ductile=True,
        source="EN 1995-1-1 8.2.2, eq. 8.6",
        basis="unconfirmed",
        formula="the least of modes a to f",
        numbers=f"min({'; '.join(f'{mode:.0f}' for mode in modes)})",
        note=f"{OWN_RULE}: the embedment strength in end grain, {f_1:.2f} MPa, is taken as {ratio:g} "
        "of that along the grain.",
    )


def timber_dowel(timber: Timber, known: KnownValues | None, id: str = "dowel_shear", slips: bool = True) -> Component:
    """Components 8 to 11 for a timber fastener, from declared values."""
    return declared(id, "Timber dowel", known, timber.connection_factor, slips=slips)


def flat_fastener(timber: Timber, known: KnownValues | None) -> Component:
    """Component 16: a perforated plate or a nail plate, from declared values."""
    return declared("flat_fastener", "Flat fastener in its plane", known, timber.connection_factor)


def effective_count(count: int, spacing_mm: float, diameter_mm: float) -> float:
    """n_ef of a row along the grain (EN 1995-1-1 8.5.1.1)."""
    return min(count, count**0.9 * (spacing_mm / (13 * diameter_mm)) ** 0.25) if count > 1 else count


def group_effect(fastener: Component, *, count: int, spacing_mm: float, diameter_mm: float) -> Component:
    """Component 12: a row of like fasteners along the grain. Its stiffness is not reduced."""
    n_ef = effective_count(count, spacing_mm, diameter_mm)
    return replace(
        fastener,
        id="group_effect",
        title="Row of fasteners along the grain",
        strength_N=n_ef * fastener.strength_N,
        ductile=fastener.ductile and n_ef == count,
        source="EN 1995-1-1 8.1.2 and 8.5.1.1",
        formula="min(n; n^0.9·(a_1/(13·d))^0.25)·F_v",
        numbers=f"{n_ef:.2f} × {fastener.strength_N:.0f}",
        slip=fastener.slip and replace(fastener.slip, N_per_mm=count * fastener.slip.N_per_mm),
        note=f"n = {count}, a_1 = {spacing_mm:.0f} mm." if count > 1 else "",
    )


def bond_strength(length_mm: float) -> float:
    """f_k in MPa of a bonded-in rod."""
    return min(4.0, 5.25 - 0.005 * length_mm) if length_mm <= 500 else 3.5 - 0.0015 * length_mm


def bonded_rod(
    timber: Timber,
    *,
    diameter_mm: float,
    length_mm: float,
    across_grain: bool = False,
    resorcinol_hole_mm: float | None = None,
) -> Component:
    """Component 10, or 9 across the grain. With `resorcinol_hole_mm`, Aicher's strength for that adhesive."""
    length = min(length_mm, LONGEST_BOND_MM)
    diameter, strength, source = diameter_mm, bond_strength(length), "DIN 1052 (draft of 1999), after Lippert"
    if resorcinol_hole_mm:
        diameter, source = resorcinol_hole_mm, "Aicher (2001), after Lippert"
        strength = min(5.42, 12 * diameter**-0.25 * (length / diameter) ** -0.12)
    slip = corner_rules().defaults.rod_slip_N_per_mm3
    return Component(
        id="bonded_rod",
        title=f"Bonded-in rod {'across' if across_grain else 'along'} the grain",
        strength_N=math.pi * diameter * length * strength,
        factor=timber.connection_factor,
        ductile=False,
        source=source,
        basis="unconfirmed",
        formula="π·d·l·f_k",
        numbers=f"π × {diameter:g} × {length:.0f} × {strength:.2f}",
        slip=Slip(slip * math.pi * diameter_mm * length, f"a default of {slip:g} N/mm³ of bond", "unconfirmed"),
        note="The adhesive's assessment governs.",
    )
