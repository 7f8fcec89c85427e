"""Members under EN 1995-1-1:2004+A2."""

import math
from typing import TYPE_CHECKING, ClassVar

import numpy as np

from bimjoint.calc.codes.members import Along, Condition, Deflection, Lengths, MemberRules, Stresses
from bimjoint.calc.result import Basis
from bimjoint.calc.terms import Term, num, product, term

if TYPE_CHECKING:
    from bimjoint.calc.codes.timber import CodeTimber

_K_DEF = {1: 0.6, 2: 0.8, 3: 2.0}
_DENSEST_KG_M3 = 700


class EurocodeMember(MemberRules):
    sources: ClassVar[dict[str, tuple[str, Basis]]] = {
        "bending": ("EN 1995-1-1 6.1.6, 6.2.3 and 6.2.4", "confirmed"),
        "shear": ("EN 1995-1-1 6.1.7 and 6.1.8", "confirmed"),
        "buckling": ("EN 1995-1-1 6.3.2", "confirmed"),
        "lateral_buckling": ("EN 1995-1-1 6.3.3", "confirmed"),
        "deflection": ("EN 1995-1-1 2.2.3 and 7.2", "confirmed"),
    }
    stock = "metric"
    by_critical_moment = True

    def __init__(self, timber: "CodeTimber", length_mm: float) -> None:
        super().__init__(timber, length_mm)
        thin, wide = sorted((self.width_mm, self.depth_mm))
        self.tension = product(term("k_h", self.size_factor(wide)), timber.strength("tension"))
        if self.grade.kind == "lvl":
            self.tension = product(term("k_l", min(1.0, (3000 / length_mm) ** 0.075)), timber.strength("tension"))
        self.compression = timber.strength("compression")
        self.bending_y = product(term("k_h", self.size_factor(self.depth_mm)), timber.strength("bending"))
        self.bending_z = product(term("k_h", self.size_factor(self.width_mm)), timber.strength("bending"))
        self.torsion = product(term("k_shape", min(1 + 0.05 * wide / thin, 1.3)), timber.strength("shear"))
        self._shear = product(term("k_cr", timber.code.crack_factor(self.grade)), timber.strength("shear"))

    def size_factor(self, side_mm: float) -> float:
        """k_h (3.2 to 3.4). LVL's exponent is its maker's, so it takes a high one, and no gain."""
        if self.grade.kind == "lvl":
            return min(1.0, (300 / side_mm) ** 0.15)
        if self.grade.kind == "glulam":
            return min(max(1.0, (600 / side_mm) ** 0.1), 1.1)
        return min(max(1.0, (150 / side_mm) ** 0.2), 1.3) if self.grade.rho_k_kg_m3 <= _DENSEST_KG_M3 else 1.0

    def shear(self, fullness: float) -> Term:
        return self._shear

    def section(self, stresses: Stresses, left: Along) -> list[Condition]:
        t, c, m_y, m_z = stresses
        k_m, axial = np.where(left > 0.99, 0.7, 1.0), np.maximum(t, c * c)
        symbols = {**stresses._asdict(), "k_m": k_m}
        return [
            Condition(axial + m_y + k_m * m_z, "max(t, c²) + m_y + k_m·m_z", symbols),
            Condition(axial + k_m * m_y + m_z, "max(t, c²) + k_m·m_y + m_z", symbols),
            Condition(c, "c", symbols),
        ]

    def buckling_factor(self, length_mm: Along, side_mm: float) -> Along:
        """k_c (6.3.2)."""
        grade = self.grade
        slenderness = length_mm * (math.sqrt(12 * grade.f_c0_MPa / grade.E_0_05_MPa) / math.pi / side_mm)
        crookedness = 0.1 if grade.kind in ("glulam", "lvl") else 0.2
        k = 0.5 * (1 + crookedness * np.maximum(slenderness - 0.3, 0.0) + slenderness**2)
        return np.minimum(1.0, 1 / (k + np.sqrt(k * k - slenderness**2)))

    def buckling(self, stresses: Stresses, lengths: Lengths) -> list[Condition]:
        _, c, m_y, m_z = stresses
        k_y = self.buckling_factor(lengths.buckling_y, self.depth_mm)
        k_z = self.buckling_factor(lengths.buckling_z, self.width_mm)
        symbols = {**stresses._asdict(), "k_c,y": k_y, "k_c,z": k_z}
        return [
            Condition(c / k_y + m_y + 0.7 * m_z, "c/k_c,y + m_y + 0.7·m_z", symbols),
            Condition(c / k_z + 0.7 * m_y + m_z, "c/k_c,z + 0.7·m_y + m_z", symbols),
        ]

    def _critical_MPa_mm(self) -> float:
        """σ_m,crit·l_ef. Eq. 6.32 has G = E/16, which hardwood and LVL may not reach."""
        grade = self.grade
        softwood = grade.kind in ("softwood", "glulam")
        twisting = 1.0 if softwood else min(1.0, math.sqrt(16 * grade.G_mean_MPa / grade.E_0_mean_MPa))
        return 0.78 * twisting * self.width_mm**2 * grade.E_0_05_MPa / self.depth_mm

    def lateral_factor(self, length_mm: Along) -> Along:
        """k_crit (6.3.3)."""
        squared = length_mm * (self.grade.f_m_MPa / self._critical_MPa_mm())
        stocky = np.where(squared <= 0.75**2, 1.0, 1.56 - 0.75 * np.sqrt(squared))
        return np.where(squared <= 1.4**2, stocky, 1 / np.maximum(squared, 1.0))

    def lateral_buckling(self, stresses: Stresses, lengths: Lengths) -> list[Condition]:
        _, c, m_y, m_z = stresses
        k_crit, k_z = self.lateral_factor(lengths.lateral), self.buckling_factor(lengths.buckling_z, self.width_mm)
        # The code leaves out the second moment. It enters as in the German annex, where the beam can tip at all.
        m_z = m_z * (k_crit < 1)
        symbols = {"c": c, "m_y": m_y, "m_z": m_z, "k_crit": k_crit, "k_c,z": k_z}
        return [
            Condition(m_y / k_crit + m_z**2, "m_y/k_crit + m_z²", symbols),
            Condition(
                ((m_y / k_crit) ** 2 + c / k_z + m_z) * (c + m_z > 1e-4), "(m_y/k_crit)² + c/k_c,z + m_z", symbols
            ),
        ]

    def lateral_length(self, clear_mm: Along, peaked: Along) -> Along:
        return (1 - 0.1 * peaked) * clear_mm + 2 * self.depth_mm * (clear_mm > 0)

    @property
    def creep(self) -> float:
        """k_def (Table 3.2), which is 1 higher for timber that dries under load."""
        climate = self.timber.conditions
        return _K_DEF[3] if climate.wet else _K_DEF[climate.service_class] + climate.green

    def deflections(self) -> list[Deflection]:
        """The lenient end of Table 7.2. No camber is known, so the final deflection is also the net one."""
        final = f"w = w_inst + k_def·w_qp, with k_def = {num(self.creep)}"
        return [
            Deflection("deflection_instant", "Instant deflection", 1.0, 0.0, 300, "w = w_inst"),
            Deflection("deflection_final", "Final deflection", 1.0, self.creep, 250, final),
        ]


class GermanMember(EurocodeMember):
    def _critical_MPa_mm(self) -> float:
        grade, b, h = self.grade, self.width_mm, self.depth_mm
        if grade.kind != "glulam" or b >= h:
            return super()._critical_MPa_mm()
        moduli = 1.4 * grade.E_0_05_MPa**2 * grade.G_mean_MPa / grade.E_0_mean_MPa
        return math.pi * math.sqrt(moduli * (1 - 0.63 * b / h)) * b * b / h

    def lateral_buckling(self, stresses: Stresses, lengths: Lengths) -> list[Condition]:
        first, second = super().lateral_buckling(stresses, lengths)
        k_y = self.buckling_factor(lengths.buckling_y, self.depth_mm)
        symbols = {**first.symbols, "k_c,y": k_y}
        return [Condition(stresses.c / k_y + first.value, f"c/k_c,y + {first.formula}", symbols), second]

    def deflections(self) -> list[Deflection]:
        instant, final = super().deflections()
        net = f"w = (1 + k_def)·w_qp, with k_def = {num(self.creep)}"
        return [
            instant,
            final._replace(span_over=200),
            Deflection("deflection_net", "Net final deflection", 0.0, 1 + self.creep, 300, net),
        ]


class UnfactoredMember(EurocodeMember):
    """The same formulas on the strengths as they are given."""

    def size_factor(self, side_mm: float) -> float:
        return 1.0
