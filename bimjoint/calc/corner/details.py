"""What a corner's result holds beyond its checks: `corner` in results.json.

Sketch coordinates are in mm, in the frame's plane. The origin is where the centre lines meet, the column runs down
from it and the beam to the right.
"""

from typing import Any, Literal

from pydantic import BaseModel, Field

from bimjoint.calc.corner.connection import CornerType
from bimjoint.calc.result import Calculation, Check

Point = tuple[float, float]
MOMENT_CHECK = "moment_resistance"
OPENING_CHECK = "opening_moment_resistance"


class SpringNode(BaseModel):
    """A spring, or springs put together."""

    kind: Literal["spring", "series", "parallel", "rows", "couple", "fastener_group"]
    """`rows` are in parallel at their lever arms; a `couple` is its children in series, at one lever arm."""
    label: str
    stiffness: float | None
    """None for a rigid one."""
    unit: Literal["kN/mm", "kNm/rad"]
    lever_arms_mm: list[float] = Field(default_factory=list)
    children: list["SpringNode"] = Field(default_factory=list)


class Share(BaseModel):
    """A component's part of the rotation. The shares add up to 1."""

    id: str
    title: str
    share: float


class CurvePoint(BaseModel):
    rotation_mrad: float
    moment_kNm: float


class Outline(BaseModel):
    role: Literal["column", "beam", "plate", "sleeve"]
    points_mm: list[Point]


class Fastener(BaseModel):
    """A dowel of type I is seen end on, and starts where it ends."""

    role: Literal["dowel", "rod", "shear_dowel", "screw"]
    diameter_mm: float
    start_mm: Point
    end_mm: Point


class Sketch(BaseModel):
    outlines: list[Outline] = Field(default_factory=list)
    fasteners: list[Fastener] = Field(default_factory=list)


class CornerDetails(BaseModel):
    """All but `type` and `sketch` is None or empty where the corner cannot be calculated. The moment closes."""

    type: CornerType | None = None
    sketch: Sketch = Field(default_factory=Sketch)
    moment_resistance_kNm: float | None = None
    governing_component: str | None = None
    """The id of the check that limits the moment."""
    ductile: bool | None = None
    brittle_moment_kNm: float | None = None
    """The moment at which the first brittle component would fail."""
    brittle_component: str | None = None
    opening_moment_resistance_kNm: float | None = None
    """None also where nothing holds the inner side."""
    lever_arm_mm: float | None = None
    spring_model: SpringNode | None = None
    flexibility: list[Share] = Field(default_factory=list)
    curve: list[CurvePoint] = Field(default_factory=list)


class CornerCalculation(Calculation):
    details: dict[str, Any] = Field(default_factory=dict)
    """A `CornerDetails`, as plain JSON."""

    @property
    def governing(self) -> Check | None:
        """The most utilised check or, without forces, the moment resistance."""
        if any(check.utilisation is not None for check in self.checks):
            # Under a moment alone the last check repeats a component's, which says more.
            return max(self.checks, key=lambda check: (check.utilisation or 0.0) * (1 - 1e-9 * (check.unit == "kNm")))
        return next((check for check in self.checks if check.id == MOMENT_CHECK), None)
