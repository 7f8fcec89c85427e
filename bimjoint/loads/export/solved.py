"""What an export needs of a finished analysis."""

from dataclasses import dataclass

import numpy as np

from bimjoint.calc.packs import RulePack
from bimjoint.geometry.space import Array
from bimjoint.loads.design.combinations import CombinationRules
from bimjoint.loads.loading.columns import Column
from bimjoint.loads.solving.frame import BarLoads, Mask
from bimjoint.loads.solving.load_path import LoadPath
from bimjoint.loads.structure.model import Structure

Row = dict[str, str | float]
Sheets = dict[str, list[Row]]


@dataclass(frozen=True, eq=False)
class SolvedFrame:
    """The sliding reading, without the solver's matrices."""

    structure: Structure
    pack: RulePack
    rules: CombinationRules
    adrift: Mask
    stiffness: Array
    """(links, 3) in kN/m, along x, y and z; zero for a link outside the frame."""
    loads: BarLoads
    columns: list[Column]
    lift_kN: Array
    """(links, columns): the upward force on each supported member."""

    @classmethod
    def of(cls, structure: Structure, path: LoadPath, pack: RulePack, rules: CombinationRules) -> "SolvedFrame":
        acting = np.unique(path.frame.tie_links)
        of_ties = np.maximum(path.stiffness, path.stiffness_for(np.ones(len(path.columns))))
        stiffness = np.zeros((len(structure.links), 3))
        stiffness[acting] = of_ties[: 3 * len(acting)].reshape(-1, 3)
        stiffness[path.sliding.opened, 2] = 0.0
        loads, lift = path.carried.on_frame, path.sliding.forces[:, 2]
        return cls(structure, pack, rules, path.adrift, stiffness, loads, path.columns, lift)

    @property
    def members(self) -> list[int]:
        return np.flatnonzero(~(self.structure.roles.minor | self.adrift)).tolist()
