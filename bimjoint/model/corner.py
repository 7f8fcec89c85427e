"""The measurements of a frame corner."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True, kw_only=True)
class CornerGeometry:
    type: Literal["I", "II", "III"] | None = None
    fastener_count: int | None = None
    fastener_diameter_mm: float | None = None
