"""The timber components: 1 to 7 and 13 to 15 of the catalogue. Lengths are in mm."""

import math
from collections.abc import Sequence

from bimjoint.calc import formulas
from bimjoint.calc.checks import OWN_RULE
from bimjoint.calc.corner.components.base import Component, Metal, Slip, Timber

_MOST_LOADED_DEPTH = 0.95
"""The splitting formula diverges as the farthest fastener nears the unloaded edge."""


def _bar(modulus: float, area_mm2: float, length_mm: float, basis_is_derived: bool = True) -> Slip:
    source = f"E·A/l over {length_mm:.0f} mm"
    return Slip(modulus * area_mm2 / length_mm, source, "derived" if basis_is_derived else "unconfirmed")


def timber_tension_0(timber: Timber, *, area_mm2: float, length_mm: float | None = None) -> Component:
    """Component 1. Without a length it is rigid."""
    grade = timber.grade
    return Component(
        id="timber_tension_0",
        title="Timber in tension along the grain",
        strength_N=grade.f_t0_MPa * area_mm2,
        factor=timber.factor,
        ductile=False,
        source="EN 1995-1-1 6.1.2",
        basis="confirmed",
        formula="f_t,0·A",
        numbers=f"{grade.f_t0_MPa:g} × {area_mm2:.0f}",
        slip=_bar(grade.E_0_mean_MPa, area_mm2, length_mm) if length_mm else None,
    )


def _across(timber: Timber) -> float:
    if timber.grade.f_t90_MPa is None:
        raise ValueError(
            f"{timber.grade.name} has no tension strength across the grain: give f_t90_MPa in a rule pack."
        )
    return timber.grade.f_t90_MPa


def timber_tension_90(timber: Timber, *, area_mm2: float, length_mm: float) -> Component:
    """Component 2. The strength falls with the stressed volume above 0.01 m³."""
    k_vol = min(1.0, (1e7 / (area_mm2 * length_mm)) ** 0.2)
    return Component(
        id="timber_tension_90",
        title="Timber in tension across the grain",
        strength_N=k_vol * _across(timber) * area_mm2,
        factor=timber.factor,
        ductile=False,
        source="EN 1995-1-1 6.1.3, with k_vol of 6.4.3",
        basis="unconfirmed",
        formula="k_vol·f_t,90·A",
        numbers=f"{k_vol:.3f} × {_across(timber):g} × {area_mm2:.0f}",
        slip=_bar(timber.grade.E_90_mean_MPa, area_mm2, length_mm),
    )


def timber_compression_0(timber: Timber, *, area_mm2: float, length_mm: float) -> Component:
    """Component 3."""
    grade = timber.grade
    return Component(
        id="timber_compression_0",
        title="Timber in compression along the grain",
        strength_N=grade.f_c0_MPa * area_mm2,
        factor=timber.factor,
        ductile=True,
        source="EN 1995-1-1 6.1.4",
        basis="confirmed",
        formula="f_c,0·A",
        numbers=f"{grade.f_c0_MPa:g} × {area_mm2:.0f}",
        slip=_bar(grade.E_0_mean_MPa, area_mm2, length_mm),
    )


def timber_compression_90(
    timber: Timber, *, width_mm: float, length_mm: float, depth_mm: float, free_mm: Sequence[float]
) -> Component:
    """Component 4. `length_mm` is along the grain, and `free_mm` the timber beside the contact on each side.

    k_c,90 is 1, since a corner's forces are closer than twice the depth. `research` takes FprEN 1995-1-1.
    """
    grade, f_c90 = timber.grade, timber.grade.f_c90_MPa
    if timber.pack.design_code.as_printed:
        spread = length_mm + sum(min(formulas.spread_depth(depth_mm), side) for side in free_mm)
        k_c90, k_mat = min(4.0, math.sqrt(spread / length_mm)), 1.4
        strength, source, formula = (
            k_mat * k_c90 * f_c90 * width_mm * length_mm,
            "FprEN 1995-1-1 8.1.6.1",
            "k_mat·k_c,90·f_c,90·b·l",
        )
        numbers = f"{k_mat} × {k_c90:.3f} × {f_c90:g} × {width_mm:.0f} × {length_mm:.0f}"
    else:
        l_ef = formulas.effective_bearing_length(length_mm, *free_mm)
        strength, source, formula = f_c90 * width_mm * l_ef, "EN 1995-1-1 6.1.5", "k_c,90·f_c,90·b·l_ef"
        numbers = f"1.0 × {f_c90:g} × {width_mm:.0f} × {l_ef:.0f}"
    stiffness = formulas.cross_grain_spring(
        E_90=grade.E_90_mean_MPa, width=width_mm, length=length_mm, h=depth_mm, free=tuple(free_mm)
    )
    return Component(
        id="timber_compression_90",
        title="Timber in compression across the grain",
        strength_N=strength,
        factor=timber.factor,
        ductile=True,
        source=source,
        basis="confirmed",
        formula=formula,
        numbers=numbers,
        slip=Slip(stiffness, "FprEN 1995-1-1 eq. 9.31", "confirmed"),
    )


def timber_shear(timber: Timber, *, width_mm: float, depth_mm: float, length_mm: float | None = None) -> Component:
    """Component 5. With a length along the grain it is a shear panel; without, it is rigid."""
    grade, k_cr = timber.grade, timber.pack.k_cr(timber.grade)
    panel = length_mm and Slip(grade.G_mean_MPa * width_mm * depth_mm / length_mm, "G·b·h/l", "derived")
    return Component(
        id="timber_shear",
        title="Timber in shear",
        strength_N=formulas.shear_resistance(f_v=grade.f_v_MPa, area=width_mm * depth_mm, k_cr=k_cr),
        factor=timber.factor,
        ductile=False,
        source="EN 1995-1-1 6.1.7",
        basis="confirmed",
        formula="2/3·k_cr·f_v·b·h",
        numbers=f"2/3 × {k_cr:.2f} × {grade.f_v_MPa:g} × {width_mm:.0f} × {depth_mm:.0f}",
        slip=panel or None,
    )


def timber_tension_angle(timber: Timber, *, area_mm2: float, angle_deg: float) -> Component:
    """Component 6."""
    strength = formulas.strength_at_angle(f_0=timber.grade.f_t0_MPa, f_90=_across(timber), angle=angle_deg)
    return Component(
        id="timber_tension_angle",
        title="Timber in tension at an angle to the grain",
        strength_N=strength * area_mm2,
        factor=timber.factor,
        ductile=False,
        source="Hankinson's formula, for FprEN 1995-1-1 8.1.4",
        basis="unconfirmed",
        formula="f_t,α·A",
        numbers=f"{strength:.2f} × {area_mm2:.0f}",
    )


def timber_compression_angle(timber: Timber, *, area_mm2: float, length_mm: float, angle_deg: float) -> Component:
    """Component 7."""
    grade = timber.grade
    strength = formulas.strength_at_angle(f_0=grade.f_c0_MPa, f_90=grade.f_c90_MPa, angle=angle_deg)
    modulus = formulas.strength_at_angle(f_0=grade.E_0_mean_MPa, f_90=grade.E_90_mean_MPa, angle=angle_deg)
    return Component(
        id="timber_compression_angle",
        title="Timber in compression at an angle to the grain",
        strength_N=strength * area_mm2,
        factor=timber.factor,
        ductile=True,
        source="EN 1995-1-1 6.2.2",
        basis="confirmed",
        formula="f_c,α·A",
        numbers=f"{strength:.2f} × {area_mm2:.0f}",
        slip=_bar(modulus, area_mm2, length_mm, basis_is_derived=False),
    )


def block_shear(
    timber: Timber,
    *,
    tension_length_mm: float,
    shear_length_mm: float,
    thickness_mm: float,
    plug_depth_mm: float | None = None,
    sides: int = 1,
) -> Component:
    """Component 13. Lengths are net: between the rows, and along both outer rows.

    `plug_depth_mm` is t_ef, where the fasteners bend; a plug never counts for more than the whole thickness.
    """
    grade, shear_area = timber.grade, shear_length_mm * thickness_mm
    if plug_depth_mm is not None:
        shear_area = min(shear_area, shear_length_mm / 2 * (tension_length_mm + 2 * plug_depth_mm))
    tension_area = tension_length_mm * thickness_mm
    return Component(
        id="block_shear",
        title="Block or plug shear along the grain",
        strength_N=sides * max(1.5 * tension_area * grade.f_t0_MPa, 0.7 * shear_area * grade.f_v_MPa),
        factor=timber.connection_factor,
        ductile=False,
        source="EN 1995-1-1 Annex A",
        basis="confirmed",
        formula="sides·max(1.5·A_net,t·f_t,0; 0.7·A_net,v·f_v)",
        numbers=f"{sides} × max(1.5 × {tension_area:.0f} × {grade.f_t0_MPa:g}; "
        f"0.7 × {shear_area:.0f} × {grade.f_v_MPa:g})",
    )


def splitting(timber: Timber, *, width_mm: float, depth_mm: float, loaded_depth_mm: float) -> Component:
    """Component 14. `loaded_depth_mm` runs from the loaded edge to the farthest fastener."""
    h_e = max(0.0, min(loaded_depth_mm, _MOST_LOADED_DEPTH * depth_mm))
    return Component(
        id="splitting",
        title="Splitting under a force across the grain",
        strength_N=formulas.splitting_resistance(b=width_mm, h=depth_mm, h_e=h_e),
        factor=timber.connection_factor,
        ductile=False,
        source="EN 1995-1-1 8.1.4",
        basis="confirmed",
        formula="14·b·√(h_e/(1 − h_e/h))",
        numbers=f"14 × {width_mm:.0f} × √({h_e:.0f}/(1 − {h_e:.0f}/{depth_mm:.0f}))",
        note=f"{OWN_RULE}: h_e is limited to {_MOST_LOADED_DEPTH:g}·h." if h_e < loaded_depth_mm else "",
    )


def end_plate_on_timber(
    timber: Timber,
    plate: Metal,
    *,
    thickness_mm: float,
    length_mm: float,
    width_mm: float,
    nut_mm: float,
    groove_mm: float = 0.0,
) -> Component:
    """Component 15: a plate on end grain, which bears on a strip around the nut. A groove runs across its width."""
    grade = timber.grade
    strip = thickness_mm * math.sqrt(plate.f_y_MPa / (3 * timber.factor * grade.f_c0_MPa * plate.gamma_M0))
    length, width = min(length_mm, nut_mm + 2 * strip), min(width_mm, nut_mm + 2 * strip)
    area = max(length - groove_mm, 0.0) * width
    return Component(
        id="end_plate_on_timber",
        title="End plate in bending on timber in compression",
        strength_N=grade.f_c0_MPa * area,
        factor=timber.factor,
        ductile=True,
        source="EN 1993-1-8 6.2.5, with the timber's strength",
        basis="derived",
        formula="f_c,0·(l_eff − groove)·b_eff, within c = t·√(f_y/(3·f_c,0,d·γ_M0)) of the nut",
        numbers=f"{grade.f_c0_MPa:g} × ({length:.0f} − {groove_mm:g}) × {width:.0f}",
        slip=Slip(
            grade.E_0_mean_MPa * math.sqrt(length * width) / 4, "E_0·√(b_eff·l_eff)/4, after Tomasi", "unconfirmed"
        ),
    )
