"""The steel components that the corners use. Lengths are in mm."""

import math

from bimjoint.calc.corner.components.base import E_STEEL_MPA, Component, Metal, Slip
from bimjoint.calc.corner.rules import corner_rules

_LEAST_THREAD_SHARE = 0.7
"""Stress area over shank area, below that of any metric thread from M6 up."""


def stress_area(diameter_mm: float) -> float:
    listed = (
        corner_rules().stress_areas.get(round(diameter_mm)) if abs(diameter_mm - round(diameter_mm)) < 0.3 else None
    )
    return listed or _LEAST_THREAD_SHARE * math.pi * diameter_mm**2 / 4


def bolt_tension(steel: Metal, *, diameter_mm: float, free_length_mm: float) -> Component:
    area = stress_area(diameter_mm)
    return Component(
        id="bolt_tension",
        title="Bolt or rod in tension",
        strength_N=0.9 * steel.f_u_MPa * area,
        factor=1 / steel.gamma_M2,
        ductile=steel.f_u_MPa <= 800,
        source="EN 1993-1-8 Table 3.4",
        basis="confirmed",
        formula="0.9·f_ub·A_s",
        numbers=f"0.9 × {steel.f_u_MPa:g} × {area:.1f}",
        slip=Slip(E_STEEL_MPA * area / free_length_mm, f"E·A_s/L_b over {free_length_mm:.0f} mm", "derived"),
    )


def end_plate_bending(steel: Metal, *, thickness_mm: float, width_mm: float, arm_mm: float) -> Component:
    """A T-stub without prying: `width_mm` is l_eff, and `arm_mm` is m."""
    plastic_moment = 0.25 * width_mm * thickness_mm**2 * steel.f_y_MPa
    stiffness = E_STEEL_MPA * 0.425 * width_mm * (thickness_mm / arm_mm) ** 3
    return Component(
        id="end_plate_bending",
        title="End plate in bending",
        strength_N=2 * plastic_moment / arm_mm,
        factor=1 / steel.gamma_M0,
        ductile=True,
        source="EN 1993-1-8 Table 6.2, without prying",
        basis="confirmed",
        formula="2·(0.25·l_eff·t²·f_y)/m",
        numbers=f"2 × 0.25 × {width_mm:.0f} × {thickness_mm:g}² × {steel.f_y_MPa:g} / {arm_mm:.0f}",
        slip=Slip(stiffness, "EN 1993-1-8 Table 6.11, without prying", "unconfirmed"),
    )


def plate_tension(steel: Metal, *, area_mm2: float) -> Component:
    """`area_mm2` is the net section, which is held to yield and to fracture."""
    fracture = 0.9 * steel.f_u_MPa * steel.gamma_M0 / steel.gamma_M2
    return Component(
        id="plate_tension",
        title="Plate in tension",
        strength_N=min(steel.f_y_MPa, fracture) * area_mm2,
        factor=1 / steel.gamma_M0,
        ductile=steel.f_y_MPa <= fracture,
        source="EN 1993-1-1 6.2.3",
        basis="unconfirmed",
        formula="min(f_y; 0.9·f_u·γ_M0/γ_M2)·A_net",
        numbers=f"min({steel.f_y_MPa:g}; {fracture:.0f}) × {area_mm2:.0f}",
    )


def plate_compression(steel: Metal, *, area_mm2: float, thickness_mm: float, free_length_mm: float = 0.0) -> Component:
    """`free_length_mm` is the buckling length; a plate in a close slot has none."""
    slenderness = free_length_mm * math.sqrt(12) / thickness_mm / (math.pi * math.sqrt(E_STEEL_MPA / steel.f_y_MPa))
    chi = buckling_factor(slenderness)
    return Component(
        id="plate_compression",
        title="Plate in compression",
        strength_N=chi * steel.f_y_MPa * area_mm2,
        factor=1 / steel.gamma_M0,
        ductile=chi >= 1,
        source="EN 1993-1-1 6.2.4 and 6.3.1, curve c",
        basis="unconfirmed",
        formula="χ·f_y·A",
        numbers=f"{chi:.3f} × {steel.f_y_MPa:g} × {area_mm2:.0f}",
    )


def buckling_factor(slenderness: float) -> float:
    """Curve c of EN 1993-1-1."""
    phi = 0.5 * (1 + 0.49 * (slenderness - 0.2) + slenderness**2)
    return min(1.0, 1 / (phi + math.sqrt(phi**2 - slenderness**2)))


def plate_bearing(
    steel: Metal, dowel: Metal, *, diameter_mm: float, thickness_mm: float, edge_mm: float, spacing_mm: float
) -> Component:
    """One hole, 1 mm wider than the dowel, under a force in any direction."""
    hole = diameter_mm + 1
    k_1 = max(0.0, min(2.8 * edge_mm / hole - 1.7, 1.4 * spacing_mm / hole - 1.7, 2.5))
    alpha = max(0.0, min(edge_mm / (3 * hole), spacing_mm / (3 * hole) - 0.25, dowel.f_u_MPa / steel.f_u_MPa, 1.0))
    return Component(
        id="plate_bearing",
        title="Plate in bearing at a dowel",
        strength_N=k_1 * alpha * steel.f_u_MPa * diameter_mm * thickness_mm,
        factor=1 / steel.gamma_M2,
        ductile=True,
        source="EN 1993-1-8 Table 3.4",
        basis="unconfirmed",
        formula="k_1·α_b·f_u·d·t",
        numbers=f"{k_1:.2f} × {alpha:.2f} × {steel.f_u_MPa:g} × {diameter_mm:g} × {thickness_mm:g}",
    )
