"""Members under NDS 2018."""

from typing import ClassVar

import numpy as np

from bimjoint.calc.codes.members import Along, Condition, Deflection, Lengths, MemberRules, Stresses
from bimjoint.calc.codes.nds import NdsTimber
from bimjoint.calc.result import Basis
from bimjoint.calc.terms import Term, num

_MOST_SLENDER = 50
_INCIDENTAL = 0.1
"""An axial force that uses less than this share of the resistance makes no column of a member."""
_LEAST_BRACKET = 0.01
"""A bracket that reaches zero means buckling, and a negative one must not make the sum small."""


def stability_factor(load_over_buckling: Along, c: float) -> Along:
    """C_P or C_L from F*/F_E, in a form that holds at zero length too."""
    half = (1 + load_over_buckling) / 2
    return 1 / (half + np.sqrt(half * half - c * load_over_buckling))


class NdsMember(MemberRules):
    sources: ClassVar[dict[str, tuple[str, Basis]]] = {
        "bending": ("NDS 2018 3.3, 3.6, 3.8 and 3.9", "confirmed"),
        "shear": ("NDS 2018 3.4.2", "confirmed"),
        "buckling": ("NDS 2018 3.7.1 and 3.9.2", "confirmed"),
        "lateral_buckling": ("NDS 2018 3.3.3 and 3.9.2", "confirmed"),
        "deflection": ("NDS 2018 3.5; limits after IBC Table 1604.3", "derived"),
    }
    stock = "american"
    torsion = None

    def __init__(self, timber: NdsTimber, length_mm: float) -> None:
        super().__init__(timber, length_mm)
        values, flat = timber.values, timber.flat
        sideways = self.width_mm < self.depth_mm or (flat and self.width_mm - self.depth_mm < 1)
        self._laminated = values.laminated
        self.tension, self.compression = values.tension(), values.compression()
        self.bending_y, self.bending_z = values.bending(flat, length_mm), values.bending(sideways, length_mm)
        self._shear = values.shear(flat)
        self.side_shear_ratio = values.shear(sideways).value / self._shear.value
        self._C_V = values.volume_factor(length_mm) if values.laminated and not flat else 1.0
        E_y, E_z = values.stability(flat), values.stability(sideways)
        self._E_min_y, self._E_min_z = E_y.value, E_z.value
        self._stiffness = values.stiffness_factors(flat)
        moduli = dict.fromkeys(f"{E.symbol} = {E.numbers} psi" for E in (E_y, E_z))
        self.stability_note = f"E_min′ = {', and sideways '.join(moduli)}."

    def shear(self, fullness: float) -> Term:
        return self._shear

    def section(self, stresses: Stresses, left: Along) -> list[Condition]:
        t, c, m_y, m_z = stresses
        symbols = stresses._asdict()
        return [
            Condition(np.maximum(t, c * c) + m_y + m_z, "max(t, c²) + m_y + m_z", symbols),
            Condition(c, "c", symbols),
        ]

    def _tipping(self, m_y: Along, length_mm: Along) -> tuple[Along, Along, Along]:
        """R_B; C_L, over C_V in glulam, which takes only the lesser of the two; and f_b1/F_bE."""
        R_B = np.sqrt(length_mm * self.depth_mm * (self.depth_mm > self.width_mm + 0.5)) / self.width_mm
        per_MPa = R_B**2 / (1.2 * self._E_min_z)
        C_L = stability_factor(self.bending_y.value / self._C_V * per_MPa, 0.95)
        return R_B, np.minimum(C_L / self._C_V, 1.0), m_y * self.bending_y.value * per_MPa

    @property
    def _C_L(self) -> str:
        return "C_L" if self._C_V == 1 else "(C_L/C_V)"

    def buckling(self, stresses: Stresses, lengths: Lengths) -> list[Condition]:
        _, c, m_y, m_z = stresses
        slender = lengths.buckling_y / self.depth_mm, lengths.buckling_z / self.width_mm
        over_y, over_z = (
            self.compression.value * ratio**2 / (0.822 * E_min)
            for ratio, E_min in zip(slender, (self._E_min_y, self._E_min_z), strict=True)
        )
        C_P = stability_factor(np.maximum(over_y, over_z), 0.9 if self._laminated else 0.8)
        _, C_L, tipped = self._tipping(m_y, lengths.lateral)
        e_y, e_z, most = c * over_y, c * over_z, np.maximum(*slender)
        left_y, left_z = (np.maximum(left, _LEAST_BRACKET) for left in (1 - e_y, 1 - e_z - tipped**2))
        symbols = {**stresses._asdict(), "C_P": C_P, self._C_L: C_L, "f_c/F_cE1": e_y, "f_c/F_cE2": e_z}
        symbols |= {"f_b1/F_bE": tipped, "l_e/d": most}
        return [
            Condition(c / C_P, "c/C_P", symbols),
            Condition(
                (c / C_P) ** 2 + m_y / C_L / left_y + m_z / left_z,
                f"(c/C_P)² + m_y/{self._C_L}/(1 − f_c/F_cE1) + m_z/(1 − f_c/F_cE2 − (f_b1/F_bE)²)",
                symbols,
            ),
            Condition((e_z + tipped**2) * (e_z + tipped**2 > 1), "f_c/F_cE2 + (f_b1/F_bE)²", symbols),
            Condition(most / _MOST_SLENDER * (most > _MOST_SLENDER) * (c / C_P > _INCIDENTAL), "(l_e/d)/50", symbols),
        ]

    def lateral_buckling(self, stresses: Stresses, lengths: Lengths) -> list[Condition]:
        """Tension may be absent when the moment is greatest, so it does not relieve the pressed edge."""
        _, _, m_y, m_z = stresses
        R_B, C_L, tipped = self._tipping(m_y, lengths.lateral)
        symbols = {**stresses._asdict(), self._C_L: C_L, "f_b1/F_bE": tipped, "R_B": R_B}
        return [
            Condition(
                m_y / C_L + m_z / np.maximum(1 - tipped**2, _LEAST_BRACKET),
                f"m_y/{self._C_L} + m_z/(1 − (f_b1/F_bE)²)",
                symbols,
            ),
            Condition(R_B / _MOST_SLENDER * (R_B > _MOST_SLENDER), "R_B/50", symbols),
        ]

    def lateral_length(self, clear_mm: Along, peaked: Along) -> Along:
        """Table 3.3.3: for a uniform load, or else for any loading."""
        d = self.depth_mm
        longer = np.where((clear_mm > 14.3 * d) & (peaked == 0), 1.84 * clear_mm, 1.63 * clear_mm + 3 * d)
        return np.where(clear_mm < 7 * d, 2.06 * clear_mm, longer)

    def deflections(self) -> list[Deflection]:
        climate, stiffness = self.timber.conditions, self._stiffness
        K_cr = 2.0 if climate.wet or climate.green else 1.5
        softer, adjusted = 1 / stiffness.value, f"/({stiffness.symbol}), with {stiffness.symbol} = {stiffness.numbers}"
        final = f"w = (K_cr·w_long + w_short){adjusted} and K_cr = {num(K_cr)}"
        return [
            Deflection("deflection_instant", "Instant deflection", softer, 0.0, 240, f"w = w_inst{adjusted}"),
            Deflection("deflection_final", "Final deflection", softer, (K_cr - 1) * softer, 180, final),
            Deflection("deflection_live", "Deflection under live load", softer, 0.0, 360, f"w = w_L{adjusted}", True),
        ]
