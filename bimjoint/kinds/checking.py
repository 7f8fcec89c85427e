"""How a kind hands a joint over to be checked under each of its combinations."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple

from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.measure.neighbours import Neighbours
from bimjoint.measure.wood import Woods
from bimjoint.model.joint import Joint, JointLoad
from bimjoint.project.design import DesignSettings
from bimjoint.reasons import Cause, Reason

FORCES = ("shear_kN", "axial_kN", "moment_kNm", "host_shear_kN", "host_moment_kNm", "host_axial_kN")

OUTSIDE_CALCULATOR = Cause(
    "outside_calculator",
    "The joint is outside what the calculator takes.",
    "Correct the size that the joint's sheet names, or check it by other means.",
)

Calculate = Callable[[Joint], Calculation]
"""A joint, or a changed copy of one, under its own forces."""


class Case(NamedTuple):
    """One combination, with what acts at the same time on the seats beside this one."""

    load: JointLoad
    sharing_kN: float = 0.0
    close_kN: float = 0.0


@dataclass
class Checker:
    calculate: Callable[[Case | None], Calculation]
    """Without a case, it gives the resistances alone."""
    without_screws: Callable[[Case | None], Calculation] | None = None
    """Where `calculate` counts screws that the joint may not need."""
    governing: Callable[[list[Case]], list[Case]] = list
    """The cases that must be calculated: all of them, unless the kind knows which cannot matter."""
    sharing: list[Joint] = field(default_factory=list)
    """The joints whose forces add up to `Case.sharing_kN`."""
    close: list[Joint] = field(default_factory=list)
    """The same for `Case.close_kN`."""
    notes: list[str] = field(default_factory=list)


class Context:
    """What holds for all the joints of a run."""

    def __init__(self, joints: list[Joint], pack: RulePack, design: DesignSettings, woods: Woods) -> None:
        self.pack, self.design, self.woods = pack, design, woods
        self.neighbours = Neighbours(joints)
        self.climate = design.model_dump()
        self._weighs_permanent_load = pack.design_code.weighs_permanent_load
        self._k_mods: dict[tuple[str, float | None], float] = {}

    def k_mod(self, load: JointLoad) -> float:
        key = (load.duration, load.permanent_ratio if self._weighs_permanent_load else None)
        if key not in self._k_mods:
            self._k_mods[key] = self.pack.k_mod(self.design.conditions(load.duration, key[1]))
        return self._k_mods[key]


def refusal(error: ValueError) -> Reason:
    """A calculator's error as a reason, with its own cause if it has one."""
    said = error.args[0] if error.args else None
    return said if isinstance(said, Reason) else OUTSIDE_CALCULATOR(str(error))
