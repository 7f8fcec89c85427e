"""The adjusted design values of the NDS for one member, with every factor shown."""

from typing import Literal

from bimjoint.calc.codes.nds_tables import (
    NdsFactors,
    lumber_flat_factor,
    lumber_size_factor,
    timber_size_factor,
    volume_factor,
)
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.factors import Action
from bimjoint.calc.grades import Grade, nominal_in, size_categories
from bimjoint.calc.notation import NOTATIONS, PSI_MPA
from bimjoint.calc.terms import Term, product, term

Value = Literal["bending", "tension", "shear", "compression", "bearing", "stability"]

_PSI = NOTATIONS["imperial"].MPa
_UNHARMED_WHEN_WET_PSI = {"bending": 1150, "compression": 750}
_LONGEST_CONNECTION_C_D = 1.6
# For a grade of the user's that does not give them: the lowest of the Supplement.
_FLAT_RATIO = 0.74
_FLAT_E_RATIO = 0.9
_SIDE_BENDING_PSI = 800
_SIDE_E_RATIO = 0.75


def time_factor(nds: NdsFactors, conditions: Conditions) -> Term:
    if nds.method == "asd":
        return term("C_D", nds.C_D.of(conditions.duration))
    return term("λ", nds.time_effect.of(conditions.duration))


def connection_factors(nds: NdsFactors, conditions: Conditions, *, restrains: bool = True) -> tuple[Term, ...]:
    """They adjust a reference value Z or W. `restrains` says that the fasteners hinder the timber's shrinkage."""
    C_M = 1.0
    if conditions.wet:
        C_M = nds.C_M.wet_connection
    elif conditions.green and restrains:
        C_M = nds.C_M.green_connection
    time, climate = time_factor(nds, conditions), (term("C_M", C_M), term("C_t", nds.C_t))
    if nds.method == "asd":
        return term("C_D", min(time.value, _LONGEST_CONNECTION_C_D)), *climate
    return *climate, term("K_F", nds.K_F.connection), term("φ", nds.phi.connection), time


class AdjustedValues:
    """`flat` is for load on the wider face, which in glulam is the side of the laminations."""

    def __init__(self, nds: NdsFactors, grade: Grade, conditions: Conditions, width_mm: float, depth_mm: float) -> None:
        self._nds, self._grade, self._conditions = nds, grade, conditions
        self._thin_mm, self._wide_mm = sorted((width_mm, depth_mm))
        self._nominal_in = nominal_in(self._thin_mm), nominal_in(self._wide_mm)
        self.laminated = grade.kind in ("glulam", "lvl")
        categories = () if self.laminated else size_categories(width_mm, depth_mm)
        self._lumber = "dimension lumber" in (*categories, grade.category)
        self._surely_lumber = categories == ("dimension lumber",) and grade.category in (None, "dimension lumber")
        self._stringer = "beam and stringer" in ((grade.category,) if grade.category else categories)

    def tension(self) -> Term:
        return self._adjusted("tension", "F_t", self._grade.f_t0_MPa, *self._size("tension"))

    def compression(self) -> Term:
        """F_c*, which has no C_P."""
        return self._adjusted("compression", "F_c", self._grade.f_c0_MPa, *self._size("compression"))

    def shear(self, flat: bool) -> Term:
        return self._adjusted("shear", "F_v", self._lesser(self._grade.f_v_MPa, self._grade.f_v_side_MPa, flat))

    def bearing(self, flat: bool) -> Term:
        return self._adjusted("bearing", "F_c⊥", self._lesser(self._grade.f_c90_MPa, self._grade.f_c90_side_MPa, flat))

    def bending(self, flat: bool, length_mm: float | None = None) -> Term:
        """Without C_L."""
        grade = self._grade
        if self.laminated and flat:
            return self._adjusted(
                "bending", "F_by", min(grade.f_m_MPa, grade.f_m_side_MPa or _SIDE_BENDING_PSI * PSI_MPA)
            )
        if self.laminated:
            return self._adjusted("bending", "F_b", grade.f_m_MPa, term("C_V", self.volume_factor(length_mm)))
        factors = [*self._size("bending")]
        if not self._lumber:
            factors = [term("C_F", timber_size_factor(self._thin_mm if flat else self._wide_mm))]
        if flat and self._surely_lumber:
            factors.append(term("C_fu", lumber_flat_factor(*self._nominal_in)))
        elif flat and self._stringer:
            factors.append(term("C_fu", grade.flat_ratio or _FLAT_RATIO))
        if self._surely_lumber:
            factors.append(term("C_r", self._nds.C_r))
        return self._adjusted("bending", "F_b", grade.f_m_MPa, *factors)

    def volume_factor(self, length_mm: float | None) -> float:
        return volume_factor(self._thin_mm, self._wide_mm, length_mm, self._grade.volume_exponent)

    def stability(self, flat: bool) -> Term:
        """E_min′."""
        grade = self._grade
        if flat and self.laminated:
            return self._adjusted("stability", "E_y,min", grade.E_min_side_MPa or _SIDE_E_RATIO * grade.E_0_05_MPa)
        C_fu = [term("C_fu", grade.flat_E_ratio or _FLAT_E_RATIO)] * (flat and self._stringer)
        return self._adjusted("stability", "E_min", grade.E_0_05_MPa, *C_fu)

    def stiffness_factors(self, flat: bool) -> Term:
        """E′ over the grade's E."""
        grade, factors = self._grade, [self._wet("stability", 0.0), term("C_t", self._nds.C_t)]
        if flat and self.laminated:
            factors.append(
                term("(E_y/E)", grade.E_side_MPa / grade.E_0_mean_MPa if grade.E_side_MPa else _SIDE_E_RATIO)
            )
        elif flat and self._stringer:
            factors.append(term("C_fu", grade.flat_E_ratio or _FLAT_E_RATIO))
        return product(*factors)

    @staticmethod
    def _lesser(own_MPa: float, side_MPa: float | None, flat: bool) -> float:
        return min(own_MPa, side_MPa) if flat and side_MPa else own_MPa

    def _size(self, action: Action) -> tuple[Term, ...]:
        if not self._lumber:
            return ()
        C_F = lumber_size_factor(action, *self._nominal_in, size_included=self._grade.widths_in is not None)
        return (term("C_F", C_F if self._surely_lumber else min(C_F, 1.0)),)

    def _wet(self, value: Value, sized_MPa: float) -> Term:
        table = self._nds.C_M
        if not self._conditions.wet or (self._grade.tabulated_wet and not self._lumber):
            return term("C_M", 1.0)
        if self._surely_lumber and 0 < round(sized_MPa / PSI_MPA) <= _UNHARMED_WHEN_WET_PSI.get(value, 0):
            return term("C_M", 1.0)
        row = table.glulam if self.laminated else table.lumber if self._lumber else table.timber
        return term("C_M", getattr(row, value))

    def _adjusted(self, value: Value, symbol: str, reference_MPa: float, *own: Term) -> Term:
        nds = self._nds
        C_F = next((factor.value for factor in own if factor.symbol == "C_F"), 1.0)
        reference, climate = (
            term(symbol, reference_MPa, _PSI),
            (self._wet(value, reference_MPa * C_F), term("C_t", nds.C_t)),
        )
        time = () if value in ("bearing", "stability") else (time_factor(nds, self._conditions),)
        if nds.method == "asd":
            return product(reference, *time, *climate, *own)
        conversion = term("K_F", getattr(nds.K_F, value)), term("φ", getattr(nds.phi, value))
        return product(reference, *climate, *own, *conversion, *time)
