"""How a kind hands a joint over to be checked under each of its combinations."""

from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bimjoint.calc.joints.host import neighbour_share
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.geometry.space import Array, Vector
from bimjoint.measure.neighbours import Neighbours
from bimjoint.measure.wood import Woods
from bimjoint.model.analysis import SupportResult
from bimjoint.model.building import Member
from bimjoint.model.joint import Joint, JointLoad
from bimjoint.project.design import DesignSettings
from bimjoint.reasons import Cause, Reason
from bimjoint.units.round_sizes import RoundSizes

FORCES = ("shear_kN", "axial_kN", "moment_kNm", "host_shear_kN", "host_moment_kNm", "host_axial_kN")
SUPPORTED_FORCES = ("supported_shear_kN", "supported_moment_kNm")

_BED_SLACK_MM = 160.0  # beds are found by sampling, and may be seen to stop this short of an end
_LEAST_SEAT_MM = 20.0  # a support that is nearer to an end may be a hanger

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
    sharing: dict[Joint, float] = field(default_factory=dict)
    """The joints whose forces add up to `Case.sharing_kN`, with the share of each. An uplift counts whole."""
    close: dict[Joint, float] = field(default_factory=dict)
    """The same for `Case.close_kN`, with the share of each that counts."""
    notes: list[str] = field(default_factory=list)
    not_checked: list[Reason] = field(default_factory=list)
    if_idle: Reason | None = None
    """Why it has no verdict if no combination puts a force on it."""


class Context:
    """What holds for all the joints of a run."""

    def __init__(
        self, joints: list[Joint], pack: RulePack, design: DesignSettings, woods: Woods, supports: list[SupportResult]
    ) -> None:
        self.pack, self.design, self.woods = pack, design, woods
        self.neighbours = Neighbours(joints)
        self._beds: dict[str, list[tuple[Vector, Vector]]] = defaultdict(list)
        self._seats: dict[str, list[Vector]] = defaultdict(list)
        for support in supports:
            if support.line_mm:
                self._beds[support.member_key].append(support.line_mm)
            elif support.on and not support.minor:
                self._seats[support.member_key].append(support.point_mm)
        self.climate = design.model_dump()
        self._weighs_permanent_load = pack.design_code.weighs_permanent_load
        self._k_mods: dict[tuple[str, float | None], float] = {}

    def on_bed(self, member: Member, point: Array) -> bool:
        """Whether a continuous bed carries the member at a point."""
        here = float((point - member.frame.origin) @ member.axis)
        here = min(max(here, _BED_SLACK_MM), member.length_mm - _BED_SLACK_MM)
        beds = (sorted((np.array(line) - member.frame.origin) @ member.axis) for line in self._beds[member.key])
        return any(start <= here <= stop for start, stop in beds)

    def seats_near(self, member: Member, here_mm: float) -> list[float]:
        """The stations within one depth of this one at which the member lies on timber, a wall or steel."""
        found = [float((point - member.frame.origin) @ member.axis) for point in self._seats[member.key]]
        found = [at for at in found if _LEAST_SEAT_MM <= at <= member.length_mm - _LEAST_SEAT_MM]
        found += self.neighbours.bearings_under(member, here_mm, member.depth_mm)
        return [at for at in found if abs(at - here_mm) <= member.depth_mm]

    def loading_beside(self, joint: Joint, *, seats: bool) -> dict[Joint, float]:
        """The hung ends, and the seated ones if asked, that split a beam together with this one, by their shares."""
        if joint.host.upright:
            return {}
        depth, limits = joint.host.depth_mm, self.pack.limits
        return {
            other: share
            for other, clear in self.neighbours.ends_near(joint, 2 * limits.group_spacing_ratio * depth).items()
            if (seats if other.meeting == "seated" else other.fittings or other.connectors)
            and (share := neighbour_share(clear, depth, limits) if clear else 1.0)
        }

    def comparable(self, loads: Sequence[JointLoad]) -> list[list[int]]:
        """The groups of loads, by their places, within which `k_mod` tells the worst."""
        if self.pack.design_code.duration_scales_all:
            return [list(range(len(loads)))]
        durations = dict.fromkeys(load.duration for load in loads)
        return [[place for place, load in enumerate(loads) if load.duration == one] for one in durations]

    def k_mod(self, load: JointLoad) -> float:
        key = (load.duration, load.permanent_ratio if self._weighs_permanent_load else None)
        if key not in self._k_mods:
            self._k_mods[key] = self.pack.k_mod(self.design.conditions(load.duration, key[1]))
        return self._k_mods[key]


def round_sizes(pack: RulePack, member: Member) -> RoundSizes:
    """Those of a remedy for this member."""
    laminated = pack.grade(member.grade, member.width_mm, member.depth_mm).kind in ("glulam", "lvl")
    return RoundSizes(pack.units == "imperial", laminated)


def refusal(error: ValueError) -> Reason:
    """A calculator's error as a reason, with its own cause if it has one."""
    said = error.args[0] if error.args else None
    return said if isinstance(said, Reason) else OUTSIDE_CALCULATOR(str(error))
