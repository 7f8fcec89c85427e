"""Members under CSA O86:19."""

import math
from bisect import bisect_left
from typing import ClassVar

import numpy as np

from bimjoint.calc.codes.csa import CsaTimber, glulam_size_factor, glulam_volume_factor
from bimjoint.calc.codes.members import Along, Condition, Deflection, Lengths, MemberRules, Stresses
from bimjoint.calc.result import Basis
from bimjoint.calc.terms import Term, product, term

_LARGER_MM = (89, 114, 140, 191, 241, 292, 343)
_K_ZT = (1.5, 1.4, 1.3, 1.2, 1.1, 1.0, 0.9, 0.8)
_MOST_SLENDER = 50
_INCIDENTAL = 0.1
"""An axial force that uses less than this share of the resistance makes no column or tie of a member."""
_LAMINATIONS_MPA = 11.0
"""Glulam that bends sideways is a built-up beam of No. 2 lumber: 10 MPa, times 1.1 for sharing."""


class CsaMember(MemberRules):
    sources: ClassVar[dict[str, tuple[str, Basis]]] = {
        "bending": ("CSA O86:19, bending with axial load", "unconfirmed"),
        "shear": ("CSA O86:19 6.5.4 and 7.5.7", "unconfirmed"),
        "buckling": ("CSA O86:19, compression with bending", "confirmed"),
        "lateral_buckling": ("CSA O86:19, lateral stability", "confirmed"),
        "deflection": ("CSA O86:19, serviceability", "confirmed"),
    }
    stock = "canadian"
    torsion = None

    def __init__(self, timber: CsaTimber, length_mm: float) -> None:
        super().__init__(timber, length_mm)
        b, d, self._csa = self.width_mm, self.depth_mm, timber.code.factors
        self._sawn, self._volume_m3 = self.grade.kind in ("softwood", "hardwood"), b * d * length_mm / 1e9
        self._K_SE = 1.0 if not timber.conditions.wet else 0.9 if not self._sawn else 0.94 if timber.thin else 1.0
        self.tension, bending = timber.strength("tension"), timber.strength("bending")
        if self._sawn:
            self._K_Zb = self._csa.K_Z.of(b, d)
            self._K_Zc = [min(1.3, 6.3 * (side * length_mm) ** -0.13) for side in (d, b)]
            self.tension = product(self.tension, term("K_Zt", _K_ZT[bisect_left(_LARGER_MM, round(max(b, d)))]))
            self.bending_y = self.bending_z = product(bending, term("K_Zb", self._K_Zb))
        else:
            # The whole length stands for that between points of zero moment.
            self._K_Zb = glulam_size_factor(b, d, length_mm)
            self._K_Zc = [min(1.0, 0.68 * self._volume_m3**-0.13)] * 2
            self.bending_y = product(bending, term("K_Zbg", self._K_Zb))
            self.bending_z = product(bending, term("k_flat", min(1.0, _LAMINATIONS_MPA / self.grade.f_m_MPa)))
        self.compression = product(timber.strength("compression"), term("K_Zc", min(self._K_Zc)))
        self._F_c = timber.strength("compression").value / self._csa.phi.compression
        self._F_b = bending.value / self._csa.phi.bending

    def shear(self, fullness: float) -> Term:
        strength = self.timber.strength("shear")
        if self._sawn:
            return product(strength, term("K_Zv", self._csa.K_Z.of(self.width_mm, self.depth_mm)))
        factor = glulam_volume_factor(self._volume_m3, fullness)
        return product(strength, term("W_r/(2·V_r)", factor)) if factor < 1 else strength

    def section(self, stresses: Stresses, left: Along) -> list[Condition]:
        t, c, m_y, m_z = stresses
        symbols = {**stresses._asdict(), "A_n/A": left}
        tie = t > np.maximum(m_y + m_z, _INCIDENTAL)
        return [
            Condition(np.maximum(t, c * c) + m_y + m_z, "max(t, c²) + m_y + m_z", symbols),
            Condition(c, "c", symbols),
            Condition(np.where(tie & (left < 0.75), 0.75 / left, 0.0), "0.75/(A_n/A)", symbols),
        ]

    def buckling(self, stresses: Stresses, lengths: Lengths) -> list[Condition]:
        _, c, m_y, m_z = stresses
        E_05 = self.grade.E_0_05_MPa * self._K_SE * self._csa.K_T
        slender = (lengths.buckling_y / self.depth_mm, lengths.buckling_z / self.width_mm)
        K_C = np.minimum(
            *(
                K_Zc / min(self._K_Zc) / (1 + self._F_c * K_Zc * C_c**3 / (35 * E_05))
                for K_Zc, C_c in zip(self._K_Zc, slender, strict=True)
            )
        )
        e_y, e_z = (np.minimum(c * self.compression.value * 12 * C**2 / (math.pi**2 * E_05), 0.99) for C in slender)
        K_L, C_c = np.minimum(self._stability(lengths.lateral), 1.0), np.maximum(*slender)
        symbols = {**stresses._asdict(), "K_C": K_C, "K_L": K_L, "P/P_E,y": e_y, "P/P_E,z": e_z, "C_c": C_c}
        return [
            Condition(c / K_C, "c/K_C", symbols),
            Condition(
                (c / K_C) ** 2 + m_y / K_L / (1 - e_y) + m_z / (1 - e_z),
                "(c/K_C)² + m_y/K_L/(1 − P/P_E,y) + m_z/(1 − P/P_E,z)",
                symbols,
            ),
            Condition(C_c / _MOST_SLENDER * ((C_c > _MOST_SLENDER) & (c / K_C > _INCIDENTAL)), "C_c/50", symbols),
        ]

    def _slenderness(self, length_mm: Along) -> Along:
        """C_B. A sawn beam with its ends held needs no more up to four times its width."""
        stocky = self.depth_mm <= (4 if self._sawn else 2.5) * self.width_mm
        return np.sqrt(length_mm * (0.0 if stocky else self.depth_mm)) / self.width_mm

    def _stability(self, length_mm: Along) -> Along:
        """K_L, over K_Zbg in glulam, which takes only the lesser of the two."""
        C_B, stiffness = self._slenderness(length_mm), self.grade.E_0_mean_MPa * self._K_SE * self._csa.K_T / self._F_b
        C_K = math.sqrt(0.97 * stiffness)
        K_L = np.where(C_B <= C_K, 1 - (C_B / C_K) ** 4 / 3, 0.65 * stiffness / np.maximum(C_B, 1.0) ** 2)
        return np.where(C_B <= 10, 1.0, K_L) / (1.0 if self._sawn else self._K_Zb)

    def lateral_buckling(self, stresses: Stresses, lengths: Lengths) -> list[Condition]:
        K_L, C_B = self._stability(lengths.lateral), self._slenderness(lengths.lateral)
        symbols = {**stresses._asdict(), "K_L": K_L, "C_B": C_B}
        return [
            Condition(stresses.t + stresses.m_y / K_L + stresses.m_z, "t + m_y/K_L + m_z", symbols),
            Condition(C_B / _MOST_SLENDER * (C_B > _MOST_SLENDER), "C_B/50", symbols),
        ]

    def lateral_length(self, clear_mm: Along, peaked: Along) -> Along:
        return 1.92 * clear_mm

    def deflections(self) -> list[Deflection]:
        """Long-term load that is less than half of the whole meets its limit whenever the whole does."""
        softer = 1 / (self._K_SE * self._csa.K_T)
        return [
            Deflection("deflection_instant", "Elastic deflection", softer, 0.0, 180, "w = w_inst/(K_SE·K_T)"),
            Deflection("deflection_final", "Long-term deflection", 0.0, softer, 360, "w = w_qp/(K_SE·K_T)"),
        ]
