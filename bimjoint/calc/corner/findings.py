"""What the three corner types have in common."""

from dataclasses import dataclass, field, replace
from typing import Protocol

from bimjoint.calc.corner.components.base import Component, Metal, Timber
from bimjoint.calc.corner.connection import Connection, KnownValues, Steel
from bimjoint.calc.corner.details import Sketch
from bimjoint.calc.corner.layout import Leg, LegForces
from bimjoint.calc.corner.springs import Model
from bimjoint.calc.packs import RulePack
from bimjoint.reasons import Cause, Reason

SLACK_MM = 0.5
"""A measured distance may fall this far short of a rule."""
NEGLIGIBLE_KN = 1e-3

DETAILING = Cause(
    "corner_detailing",
    "A distance or a size in the corner is under the least that its rule allows.",
    "Move the fasteners, or use larger members.",
)
DOWEL_DIAMETER = Cause(
    "dowel_diameter", "The dowel formulas hold for diameters of 6 to 30 mm.", "Use dowels within that range."
)


@dataclass(frozen=True)
class Stressed:
    component: Component
    demand_kN: float

    @property
    def utilisation(self) -> float:
        return self.demand_kN / max(self.component.resistance_kN, 1e-9)


@dataclass
class Findings:
    """A corner under one set of forces."""

    stressed: list[Stressed] = field(default_factory=list)
    failures: list[Reason] = field(default_factory=list)
    not_checked: list[Reason] = field(default_factory=list)

    @property
    def worst(self) -> Stressed:
        return max(self.stressed, key=lambda each: each.utilisation)

    def add(self, component: Component, demand_kN: float) -> None:
        self.stressed.append(Stressed(component, max(demand_kN, 0.0)))

    def add_worst(self, candidates: list[Stressed]) -> None:
        self.stressed.append(max(candidates, key=lambda each: (each.utilisation, -each.component.resistance_kN)))

    def require(self, what: str, found_mm: float, least_mm: float, rule: str) -> None:
        if found_mm < least_mm - SLACK_MM:
            self.failures.append(DETAILING(f"{what} is {found_mm:.0f} mm; {rule} needs {least_mm:.0f} mm."))


@dataclass
class Materials:
    """The materials of one corner. It remembers the defaults and the test data that were called for."""

    connection: Connection
    pack: RulePack
    timbers: dict[str, Timber]
    """By "column", "beam" and "sleeve"."""
    notes: dict[str, None] = field(default_factory=dict)
    tested: set[str] = field(default_factory=set)

    def of(self, leg: Leg) -> Timber:
        return self.timbers[leg.name]

    def note(self, text: str) -> None:
        self.notes[text] = None

    def size(self, key: str, default_mm: float) -> float:
        if (value := getattr(self.connection, key)) is not None:
            return value
        self.note(f"{key} is not given, and is taken as {default_mm:.4g} mm.")
        return default_mm

    def steel(self, key: str, default: Steel) -> Metal:
        if getattr(self.connection, key) is None:
            self.note(f"{key} is not given, and is taken as {default}.")
        return Metal.of(getattr(self.connection, key) or default, self.pack)

    def known(self, id: str, place: str = "") -> KnownValues | None:
        """Test data for a component at one place or, failing that, at every place."""
        keys = [key for key in (f"{id}_{place}", id) if key in self.connection.tests]
        self.tested.update(keys)
        return self.connection.tests[keys[0]] if keys else None

    def placed(self, component: Component, place: str = "") -> Component:
        """The component as it appears in the result: named after its place, and with its test data."""
        component = component.tested(self.known(component.id, place))
        if not place:
            return component
        return replace(component, id=f"{component.id}_{place}", title=f"{component.title}: {place.replace('_', ' ')}")


class CornerModel(Protocol):
    def springs(self) -> Model:
        """Under a closing moment."""

    @property
    def holds_opening(self) -> bool:
        """Whether anything takes tension on the inner side."""

    def examine(self, actions: LegForces) -> Findings:
        """`actions` are the beam's."""

    def sketch(self) -> Sketch:
        """The hardware."""
