"""The sizes that a framer would cut or order, in mm."""

import math
from dataclasses import dataclass

from bimjoint.units.table import INCH_MM

_SLACK = 1e-4
_GLULAM_WIDTHS_IN = (3.125, 5.125, 6.75)
_LAMINATION_IN = 1.5


def _up(size: float, step: float, start: float = 0.0) -> float:
    return start + step * math.ceil((size - start) / step - _SLACK)


@dataclass(frozen=True)
class RoundSizes:
    """Imperial cuts go by quarter inches, sawn timber by 2 in, and glulam by its usual widths and laminations."""

    imperial: bool = False
    laminated: bool = False

    @property
    def step_mm(self) -> float:
        return INCH_MM / 4 if self.imperial else 5.0

    def cut(self, least_mm: float) -> float:
        return _up(least_mm, self.step_mm)

    def cuts(self, least_mm: float, most_mm: float, metric_step_mm: float = 5.0) -> list[float]:
        step = round(metric_step_mm / 6.25) * self.step_mm if self.imperial else metric_step_mm
        first, last = math.ceil(least_mm / step - _SLACK), math.floor(most_mm / step + _SLACK)
        return [step * count for count in range(first, last + 1)]

    def timber(self, least_mm: float, now_mm: float, *, depth: bool = False) -> float:
        """The side of a larger section. Sawn timber stays dressed or full-sawn, as it is now."""
        if not self.imperial:
            return self.cut(least_mm)
        least, now = least_mm / INCH_MM, round(4 * now_mm / INCH_MM) / 4
        if least_mm <= now_mm + _SLACK:
            return now_mm
        if self.laminated and depth:
            return INCH_MM * _up(least, _LAMINATION_IN)
        if self.laminated:
            usual = (width for width in _GLULAM_WIDTHS_IN if width >= least - _SLACK)
            return INCH_MM * next(usual, _up(least, 2, _GLULAM_WIDTHS_IN[-1]))
        return INCH_MM * _up(least, 2, now if abs(now * INCH_MM - now_mm) < 0.1 else 1.5)

    def wider(self, now_mm: float) -> list[float]:
        """Up to twice the width."""
        if not self.imperial:
            return list(range(20 * int(now_mm / 20 + 1.01), int(2 * now_mm) + 1, 20))
        return sorted({self.timber(now_mm * (1 + tenths / 10), now_mm) for tenths in range(1, 11)})

    def added(self, least_mm: float, *, depth: bool = False) -> float:
        """To a side of two members at once."""
        if not self.imperial:
            return _up(least_mm, 10.0)
        return _up(least_mm, INCH_MM * (_LAMINATION_IN if self.laminated and depth else 2))

    def text(self, size_mm: float) -> str:
        """Without its unit. An imperial size keeps its decimals, so that it is shown as the fraction that was tried."""
        return f"{size_mm:.3f}".rstrip("0").rstrip(".") if self.imperial else f"{size_mm:.0f}"
