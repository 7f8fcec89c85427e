"""What a design code says of a whole member. Every figure is an array, with an entry for each place along it."""

from abc import ABC, abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, ClassVar, NamedTuple

import numpy as np
from numpy.typing import NDArray

from bimjoint.calc.result import Basis
from bimjoint.calc.terms import Term

if TYPE_CHECKING:
    from bimjoint.calc.codes.timber import CodeTimber

Along = NDArray[np.float64]


class Stresses(NamedTuple):
    """Each over its design strength. y is the axis along the width."""

    t: Along
    c: Along
    m_y: Along
    m_z: Along


class Lengths(NamedTuple):
    """Effective lengths in mm. Zero stands for a member that is held all along."""

    buckling_y: Along
    """In the plane of the depth."""
    buckling_z: Along
    lateral: Along


class Condition(NamedTuple):
    """A sum that must not exceed 1, with the values of its symbols."""

    value: Along
    formula: str
    symbols: Mapping[str, Along | float]


class Deflection(NamedTuple):
    """A limit on `whole` times the deflection under the characteristic load, plus `lasting` times that under its
    quasi-permanent part."""

    id: str
    title: str
    whole: float
    lasting: float
    span_over: float
    formula: str
    live_alone: bool = False
    """`whole` multiplies only the floors' live load."""


class MemberRules(ABC):
    """For one grade, section, length and load duration. Strengths are design values in MPa, with size factors."""

    sources: ClassVar[dict[str, tuple[str, Basis]]]
    """By check id; all deflections go by `deflection`."""
    stock: ClassVar[str]
    """The table of rules/stock.toml that remedies choose from."""

    tension: Term
    compression: Term
    bending_y: Term
    bending_z: Term
    torsion: Term | None
    """None where the code has no rule."""
    side_shear_ratio: float = 1.0
    """What is left of `shear` along the width."""
    stability_note: str = ""
    """What the buckling factors rest on."""
    by_critical_moment: ClassVar[bool] = False
    """The code takes the critical moment of classical theory, so a moment that falls off shortens the length."""

    def __init__(self, timber: "CodeTimber", length_mm: float) -> None:
        self.timber, self.grade = timber, timber.grade
        self.width_mm, self.depth_mm, self.length_mm = timber.width_mm, timber.depth_mm, length_mm

    @abstractmethod
    def shear(self, fullness: float) -> Term:
        """The strength for 1.5·V/A. `fullness` is the mean of (V/V_max)⁵ along the member."""

    @abstractmethod
    def section(self, stresses: Stresses, left: Along) -> list[Condition]:
        """`left` is the share of the area that the cuts leave."""

    @abstractmethod
    def buckling(self, stresses: Stresses, lengths: Lengths) -> list[Condition]: ...

    @abstractmethod
    def lateral_buckling(self, stresses: Stresses, lengths: Lengths) -> list[Condition]: ...

    @abstractmethod
    def lateral_length(self, clear_mm: Along, peaked: Along) -> Along:
        """The effective length under load on the compression edge. `peaked` is 1 where the moment between two holds
        is no fuller than a parabola, and else 0."""

    @abstractmethod
    def deflections(self) -> list[Deflection]: ...
