"""The formulas of the codes and the papers. Units are N, mm, MPa, kg/m³ and degrees.

Each takes the strengths that it is given, characteristic or design, and applies no safety factor of its own.
"""

import math

NO_SPLITTING_RATIO = 0.7
"""The German annex asks for no check of a load that is brought in above this share of the depth."""


def shear_resistance(*, f_v: float, area: float, k_cr: float = 1.0) -> float:
    """A rectangular section (EN 1995-1-1 6.1.7; CSA O86 6.5.4; eq. 8 of the notched-tenon paper)."""
    return 2 / 3 * k_cr * f_v * area


def effective_bearing_length(length: float, *free: float) -> float:
    """l_ef (EN 1995-1-1 6.1.5). `free` is the timber beside the contact on each side: to the end, or half a gap."""
    return length + sum(min(30.0, length, side) for side in free)


def strength_at_angle(*, f_0: float, f_90: float, angle: float) -> float:
    """Compression at an angle to the grain (EN 1995-1-1 6.2.2); `f_90` includes k_c,90."""
    across = math.sin(math.radians(angle)) ** 2
    return f_0 / (f_0 / f_90 * across + 1 - across)


def notch_factor(*, k_n: float, h: float, h_ef: float, x: float, taper: float = 0.0) -> float:
    """k_v of a beam notched on its supported side (EN 1995-1-1 6.5.2). `taper` is run over rise."""
    alpha = h_ef / h
    if alpha >= 1:
        return 1.0
    crack = math.sqrt(alpha * (1 - alpha)) + 0.8 * x / h * math.sqrt(1 / alpha - alpha**2)
    return min(1.0, k_n * (1 + 1.1 * taper**1.5 / math.sqrt(h)) / (math.sqrt(h) * crack))


def csa_notch_factor(*, d: float, notch: float, e: float) -> float:
    """K_N of a notch on the tension side at a support (CSA O86 6.5.4)."""
    alpha = 1 - notch / d
    return (0.006 * d * (1.6 * (1 / alpha - 1) + (e / d) ** 2 * (1 / alpha**3 - 1))) ** -0.5


def splitting_resistance(*, b: float, h: float, h_e: float) -> float:
    """Softwood under a force across the grain, h_e from the loaded edge (EN 1995-1-1 8.1.4; CSA O86 12.4.4.7)."""
    return 14 * b * math.sqrt(h_e / (1 - h_e / h))


def transverse_resistance(*, f_t90: float, h: float, h_e: float, t_ef: float, a_r: float, k_r: float = 1.0) -> float:
    """A connection across the grain that is a_r long (DIN EN 1995-1-1/NA, NCI to 8.1.4)."""
    k_s = max(1.0, 0.7 + 1.4 * a_r / h)
    return k_s * k_r * (6.5 + 18 * (h_e / h) ** 2) * (t_ef * h) ** 0.8 * f_t90


def tenon_factor(*, h: float, h_e: float, h_z: float) -> float:
    """k_z of a tenon h_z high whose underside is h_e below the top (DIN EN 1995-1-1/NA, tenon joints)."""
    beta = h_z / h_e
    return beta * (1 + 2 * (1 - beta) ** 2) * (2 - h_e / h)


def fracture_energy(density: float) -> float:
    """G_c in N/mm (eq. 7 of the notched-tenon paper, which prints it in N·m/m²)."""
    return (1.07 * density - 162) / 1000


def notch_fracture_load(
    *, B: float, D: float, alpha: float, distance: float, G_c: float, E_x: float, M_over_P: float = 0.0
) -> float:
    """Eq. 5 of the notched-tenon paper, with G_xy = E_x/15. `distance` is β·D, a crack's length included."""
    beta, bending = distance / D, (1 / alpha - alpha**2) / E_x
    compliance = 0.6 * (alpha - alpha**2) * 15 / E_x + 6 * beta**2 * bending - 9 * beta * bending * M_over_P / D
    if compliance <= 0:
        raise ValueError(f"Eq. 5 has no solution at M/P = {M_over_P:g} mm: the term under its root is not positive.")
    return B * D * alpha * math.sqrt(G_c / D / compliance)


def fading(distance: float, reach: float) -> float:
    """How much of something counts: all of it up to half the reach, and none from the whole."""
    return min(1.0, max(0.0, 2 - 2 * distance / reach)) if reach > 0 else 0.0


def notch_tension_share(alpha: float) -> float:
    """The share of the shear force that flows below a notch's corner, with α = h_ef/h."""
    return 3 * (1 - alpha) ** 2 - 2 * (1 - alpha) ** 3


def withdrawal_strength(*, d: float, l_ef: float, rho_k: float) -> float:
    """f_ax,k·k_d of a screw with no declared value (EN 1995-1-1 8.7.2), for 6 ≤ d ≤ 12."""
    return 0.52 * d**-0.5 * l_ef**-0.1 * rho_k**0.8 * min(d / 8, 1.0)


def withdrawal_resistance(*, f_ax: float, d: float, l_ef: float, angle: float = 90.0) -> float:
    """One screw at an angle to the grain (EN 1995-1-1 8.7.2). f_ax is on d·l_ef, without π."""
    along = math.cos(math.radians(angle)) ** 2
    return f_ax * d * l_ef / (1.2 * along + 1 - along)


def effective_screws(count: float) -> float:
    """n_ef of screws in withdrawal or tension (EN 1995-1-1 8.7.2)."""
    return count**0.9


def spread_depth(h: float) -> float:
    """h_ef: how deep a bearing stress spreads at 45° (FprEN 1995-1-1 8.1.6.1)."""
    return min(0.4 * h, 140.0)


def cross_grain_spring(*, E_90: float, width: float, length: float, h: float, free: tuple[float, ...]) -> float:
    """c,90 in N/mm (FprEN 1995-1-1 eq. 9.31). `length` is along the grain; `free` is the timber beside the contact."""
    h_ef = spread_depth(h)
    spread_length = length + sum(min(h_ef, side) for side in free)
    return 2 * E_90 * width / (h_ef * (1 / length + 1 / spread_length))


def in_series(*springs: float) -> float:
    return 1 / sum(1 / spring for spring in springs)
