"""Members are checked under computed forces. A program's forces along them are added, or else put them in doubt."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from bimjoint.calc.result import Duration
from bimjoint.geometry.space import Array
from bimjoint.loads.design.combinations import LONGEST_FIRST
from bimjoint.loads.given.precedence import EXCESS
from bimjoint.loads.given.rivals import Unstated
from bimjoint.loads.solving.response import NOISE_KN
from bimjoint.loads.structure.layout import ONE_PLACE_M
from bimjoint.model.joint import Forces, Joint, JointLoad
from bimjoint.model.span import DesignForces, LoadedSpan, Sag
from bimjoint.model.support import LoadedSupport
from bimjoint.reasons import Cause, Reason

GIVEN_EXCEEDS = Cause(
    "given_force_not_along_member",
    "A force that is given for a joint exceeds the computed one, which the members at it and beneath are checked for.",
    "Add what causes it to [loads], or check these members by other means.",
)
PROGRAM_EXCEEDS = Cause(
    "program_force_exceeds",
    "The analysis results have a greater force here than the computed one, and too little to check it with.",
    "Export the forces at five or more sections of each bar, or add what causes it to [loads].",
)
_TO_NEWTONS = np.array([1e3, 1e3, 1e3, 1e6, 1e6, 1e6])[:, None]
_FORCES = ("shear_kN", "axial_kN", "moment_kNm", "host_shear_kN", "host_axial_kN", "host_moment_kNm")
_NEGLIGIBLE = 1.02


class GivenSpan(NamedTuple):
    """A program's design forces along a member, in kN and m and in the member's axes."""

    source: str
    stations_m: Array
    joints_m: list[float]
    extremes: Callable[[Array], Iterator[tuple[Duration, Array, Array]]]
    """In each combination, the least and the greatest section forces (stations, 6) at any stations."""
    reactions: Callable[[float, float], Iterator[tuple[Duration, Array, Array]]]
    """Likewise the forces (3,) in project axes that come in between two stations."""
    whole: bool
    """They are sound, and close enough together to check the member with."""


@dataclass
class ProgramForces(Forces):
    along: dict[str, GivenSpan] = field(default_factory=dict)
    """By member key."""
    notes: list[str] = field(default_factory=list)
    unstated: list[Unstated] = field(default_factory=list)
    of_export: bool = False
    """The program analysed the model that we sent out."""


def add_along_members(forces: Forces, program: ProgramForces) -> set[str]:
    """Returns the members that are now checked under the given forces too."""
    served, along, unsure = set(), program.along, [way.reason for way in program.unstated[:1]]
    for key in along.keys() & forces.spans.loaded.keys():
        span, given = forces.spans.loaded[key], along[key]
        if given.whole:
            if unsure and _exceeds_along(span, given):
                forces.spans.doubts.setdefault(key, []).extend(unsure)
            _add_cases(span, given)
            served.add(key)
        elif _exceeds_along(span, given):
            forces.spans.doubts.setdefault(key, []).append(PROGRAM_EXCEEDS())
    for support in forces.on_supports.values():
        if support.member.key in along:
            _raise_reaction(support, along[support.member.key], unsure)
    return served


def _by_duration(given: GivenSpan, stations_m: Array) -> Iterator[DesignForces]:
    found: dict[Duration, tuple[Array, Array]] = {}
    for duration, low, high in given.extremes(stations_m):
        least, most = found.get(duration, (low, high))
        found[duration] = np.minimum(least, low), np.maximum(most, high)
    for duration, (low, high) in found.items():
        yield DesignForces(f"The results in {given.source}", duration, None, low.T * _TO_NEWTONS, high.T * _TO_NEWTONS)


def _peaks(cases: list[DesignForces], duration: Duration = LONGEST_FIRST[-1]) -> Array:
    """The sizes (2, 6) of each force in its two senses, in what lasts at least as long."""
    lasting = [case for case in cases if LONGEST_FIRST.index(case.duration) <= LONGEST_FIRST.index(duration)] or cases
    return np.max([[(-case.low).max(axis=1), case.high.max(axis=1)] for case in lasting], axis=0).clip(min=0)


def _add_cases(span: LoadedSpan, given: GivenSpan) -> None:
    """The results have no deflections, so ours grow as the greatest moment about each axis does."""
    cases, noise = list(_by_duration(given, span.stations_mm / 1000)), 1e6 * NOISE_KN
    # The bars run on to the axes of their hosts. The wood past the outermost seat has no part in that.
    at, carriers = span.stations_mm, span.holds.carriers[0] or [0.0, np.inf]
    for past, stub in ((at < carriers[0], carriers[0] - at[0]), (at > carriers[-1], at[-1] - carriers[-1])):
        for case in cases if stub < 1000 * ONE_PLACE_M else ():
            case.low[:, past] = case.high[:, past] = 0.0
    growth = (_peaks(cases).max(axis=0)[4:] / np.maximum(_peaks(span.cases).max(axis=0)[4:], noise)).clip(min=1)[
        :, None
    ]
    span.sags = {share: Sag(sag.low * growth, sag.high * growth) for share, sag in span.sags.items()}
    span.cases = [*span.cases, *cases]


def _exceeds_along(span: LoadedSpan, given: GivenSpan) -> bool:
    for case in _by_duration(given, given.stations_m):
        theirs, ours = _peaks([case]), _peaks(span.cases, case.duration)
        # Only the sign of the axial force and of the upright moment has a meaning of its own.
        ours[:, [1, 2, 3, 5]] = ours[:, [1, 2, 3, 5]].max(axis=0)
        if (theirs > _NEGLIGIBLE * ours + NOISE_KN * _TO_NEWTONS.T).any():
            return True
    return False


def _raise_reaction(support: LoadedSupport, given: GivenSpan, unsure: list[Reason]) -> None:
    """A support is checked for the greater of the two reactions, if the given one is that of this support alone."""
    loads = [load for stretch in support.stretches for load in stretch.loads]
    first, last = support.first_mm / 1000 - ONE_PLACE_M, support.last_mm / 1000 + ONE_PLACE_M
    if not loads or not (reactions := list(given.reactions(first, last))):
        return
    every, growth, otherwise = [*loads, *support.reactions], 1.0, False
    uplift, level = max(0.0, *(-load.shear_kN for load in every)), max(abs(load.axial_kN) for load in every)
    level = math.hypot(level, max(abs(load.side_kN or 0.0) for load in every))
    alone = not support.bed and not any(first < at < last for at in given.joints_m)
    for duration, low, high in reactions:
        lasting = [load for load in loads if LONGEST_FIRST.index(load.duration) <= LONGEST_FIRST.index(duration)]
        growth = max(growth, high[2] / max(NOISE_KN, *(load.shear_kN for load in lasting or loads)))
        slack = NOISE_KN + 0.01 * abs(high[2])
        beyond = max(-low[2] - _NEGLIGIBLE * uplift, np.hypot(*np.maximum(high, -low)[:2]) - _NEGLIGIBLE * level)
        otherwise |= alone and beyond > slack
    if alone and given.whole and not otherwise and max(high[2] for _, _, high in reactions) > NOISE_KN:
        support.doubts = [doubt for doubt in support.doubts if doubt.cause is not EXCESS]
        support.doubts += unsure if growth > _NEGLIGIBLE else []
        for own in (*(stretch.loads for stretch in support.stretches), support.reactions) if growth > 1 else ():
            own[:] = [_grown(load, growth, given.source) for load in own]
    elif otherwise or growth > _NEGLIGIBLE:
        said = "The analysis results have a greater reaction than the computed one, which is what is checked."
        support.doubts.append(GIVEN_EXCEEDS(said))


def _grown(load: JointLoad, growth: float, source: str) -> JointLoad:
    names = ("shear_kN", "supported_shear_kN", "supported_moment_kNm")
    grown = {name: value * float(growth) for name in names if (value := getattr(load, name)) is not None}
    said = f"{load.source} × {growth:.2f}, for the greater reaction in {source}"
    return load.model_copy(update=grown | {"source": said, "cases": {}, "factors": {}})


def doubt_members(forces: Forces, computed: Forces, given: Forces, joints: list[Joint], served: set[str]) -> None:
    """`forces` are the given ones over the computed ones. The `served` members have the given forces themselves."""
    for joint in joints if given.loads else ():
        if joint.id in given.loads:
            exceeds = _exceeds(given.loads[joint.id], computed.loads.get(joint.id, []))
        else:
            exceeds = len(forces.doubts.get(joint.id, [])) > len(computed.doubts.get(joint.id, []))
        for member in (joint.host, joint.supported) if exceeds else ():
            if member.key not in served and GIVEN_EXCEEDS.text not in forces.spans.doubts.get(member.key, []):
                forces.spans.doubts.setdefault(member.key, []).append(GIVEN_EXCEEDS())


def _exceeds(given: list[JointLoad], computed: list[JointLoad]) -> bool:
    def most(loads: list[JointLoad], name: str, sense: int) -> float:
        return max([0.0, *(sense * (getattr(load, name) or 0.0) for load in loads)])

    return any(
        most(given, name, sense) > _NEGLIGIBLE * most(computed, name, sense) + NOISE_KN
        for name in _FORCES
        for sense in (1, -1)
    )
