"""What a design code must say. No factor has a default."""

from abc import ABC, abstractmethod
from typing import TYPE_CHECKING, Any, ClassVar, Literal

from bimjoint.calc.codes.timber import CodeTimber
from bimjoint.calc.conditions import Climate, Conditions
from bimjoint.calc.grades import Grade, Kind, Values
from bimjoint.calc.idle import IdleSetting
from bimjoint.calc.notation import System
from bimjoint.calc.rule_files import Table, merged
from bimjoint.reasons import Cause, Reason

if TYPE_CHECKING:
    from bimjoint.calc.packs import RulePack

NO_CORNER_RULES = Cause(
    "code_lacks_corners",
    "The design code has no formulas for frame corners: only the stiffness is given.",
    "Check the corners under en1995, or by other means.",
)


class DesignCode(ABC):
    """A code with the factors of one rule pack."""

    name: ClassVar[str]
    """The `code` of its packs."""
    title: ClassVar[str]
    packs: ClassVar[tuple[str, ...]]
    """Its files in rules/packs."""
    tables: ClassVar[dict[str, type[Table]]]
    """Its own tables in a pack, by their keys."""
    values: ClassVar[Values | None]
    """The strengths that its formulas take; None for any."""
    combinations: ClassVar[tuple[str, ...]]
    """The sets of rules/combinations.toml that its resistances go with."""
    grade_file: ClassVar[str] = ""
    """In rules/, with grades that only its own packs know."""
    weighs_permanent_load: ClassVar[bool] = True
    """Whether `duration_factor` reads `permanent_ratio`. If not, callers need ask only once for each duration."""
    duration_scales_all: ClassVar[bool] = True
    """Whether every strength of timber follows `duration_factor`. If not, it ranks only loads of one duration."""
    formulas_in: ClassVar[System] = "si"
    as_printed: ClassVar[bool] = False
    """Takes the papers' models without the corrections and further checks that design needs."""

    def __init__(self, pack: "RulePack") -> None:
        self.pack = pack

    @classmethod
    def extend(cls, base: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
        """A pack's data laid over that of the pack that it extends."""
        return merged(base, changes)

    @classmethod
    def idle(cls, base: dict[str, Any], changes: dict[str, Any]) -> list[IdleSetting]:
        """The changes that have no effect under this code."""
        return []

    @abstractmethod
    def timber(self, grade: Grade, conditions: Conditions, width_mm: float, depth_mm: float) -> CodeTimber: ...

    @abstractmethod
    def duration_factor(self, conditions: Conditions) -> float:
        """Takes a connection's resistance to the load's duration and the climate. It also ranks combinations."""

    @abstractmethod
    def partial_factor(self, part: Kind | Literal["connection"]) -> float:
        """What a resistance is divided by, after `duration_factor`."""

    @abstractmethod
    def crack_factor(self, grade: Grade) -> float:
        """The share of the width that carries shear."""

    @abstractmethod
    def service(self, climate: Climate) -> str:
        """The climate in the code's own terms, for a run's assumptions."""

    def fitting_combinations(self) -> tuple[str, ...]:
        return self.combinations

    @property
    def allowable_stress(self) -> bool:
        """Its resistances go with combinations of loads as they act, and not with factored ones."""
        return False

    def density(self, grade: Grade) -> float:
        """The density that strengths follow from, in kg/m³."""
        return grade.rho_k_kg_m3

    def doubts(self) -> list[Reason]:
        """Why no joint can pass."""
        return []

    def shares_for_length(self, grade: Grade, width_mm: float, depth_mm: float, length_mm: float) -> dict[str, float]:
        """The least share of a section's resistance in `bending` and `shear` that a member of this length keeps."""
        return {}

    def remarks(self, climate: Climate) -> list[str]:
        """Notes for every carpentry joint."""
        return []

    def corner_refusal(self) -> Reason | None:
        """Why frame corners get only their stiffness. A code that accepts the components' formulas returns None."""
        return NO_CORNER_RULES(
            f"The component formulas are Eurocode 5's, not those of {self.title}: only the stiffness is given."
        )
