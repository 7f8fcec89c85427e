"""Members are checked under computed forces. A program's forces along them are added, or else put them in doubt."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field, replace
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

    def as_it_may_be(self, way: Unstated) -> "GivenSpan":
        def changed(found: Iterator[tuple[Duration, Array, Array]]) -> Iterator[tuple[Duration, Array, Array]]:
            return ((way.duration or duration, way.factor * low, way.factor * high) for duration, low, high in found)

        return self._replace(
            extremes=lambda x: changed(self.extremes(x)),
            reactions=lambda first, last: changed(self.reactions(first, last)),
        )


@dataclass
class ProgramForces(Forces):
    along: dict[str, GivenSpan] = field(default_factory=dict)
    """By member key."""
    member_doubts: dict[str, list[Reason]] = field(default_factory=dict)
    """Why a member's forces in the file are not proved. Neither it nor its supports can pass."""
    notes: list[str] = field(default_factory=list)
    unstated: list[Unstated] = field(default_factory=list)
    of_export: bool = False
    """The program analysed the model that we sent out."""


def add_along_members(forces: Forces, program: ProgramForces) -> set[str]:
    """Returns the members that are now checked under the given forces too."""
    served, along, doubts = set(), program.along, program.member_doubts
    for key, own in doubts.items():
        if key in forces.spans.loaded:
            forces.spans.doubts.setdefault(key, []).extend(dict.fromkeys(own))
    for key in along.keys() & forces.spans.loaded.keys():
        span, given = forces.spans.loaded[key], along[key]
        span.rivals = [(way.reason, _rival_span(span, given, way)) for way in program.unstated]
        if given.whole:
            _add_cases(span, given)
            served.add(key)
        elif key not in doubts and _excess_along(span, given) > _NEGLIGIBLE:
            forces.spans.doubts.setdefault(key, []).append(PROGRAM_EXCEEDS())
    for support in forces.on_supports.values():
        if (key := support.member.key) in doubts:
            support.doubts = [*support.doubts, *dict.fromkeys(doubts[key])]
        elif key in along:
            _raise_reaction(support, along[key], program.unstated)
    return served


def _rival_span(span: LoadedSpan, given: GivenSpan, way: Unstated) -> LoadedSpan:
    """Where the sections are too few, our own diagrams are scaled to meet them."""
    rival = replace(span, rivals=[])
    if given.whole:
        _add_cases(rival, given.as_it_may_be(way))
        return rival
    scale = way.factor * min(_excess_along(span, given, by_duration=False), _NEGLIGIBLE)
    rival.cases = [
        case._replace(duration=way.duration or case.duration, low=scale * case.low, high=scale * case.high)
        for case in span.cases
    ]
    rival.sags = {share: Sag(sag.low * max(scale, 1), sag.high * max(scale, 1)) for share, sag in span.sags.items()}
    return rival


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


def _excess_along(span: LoadedSpan, given: GivenSpan, by_duration: bool = True) -> float:
    """The greatest ratio of a given force to ours."""
    most = 0.0
    for case in _by_duration(given, given.stations_m):
        theirs, ours = _peaks([case]), _peaks(span.cases, case.duration if by_duration else LONGEST_FIRST[-1])
        # Only the sign of the axial force and of the upright moment has a meaning of its own.
        ours[:, [1, 2, 3, 5]] = ours[:, [1, 2, 3, 5]].max(axis=0)
        most = max(most, (theirs / (ours + NOISE_KN * _TO_NEWTONS.T / _NEGLIGIBLE)).max())
    return float(most)


class _Raised(NamedTuple):
    support: LoadedSupport
    """Under the greater of the two reactions."""
    growth: float
    otherwise: bool
    """The given reaction also lifts it or pushes it sideways, more than ours does."""


def _raise_reaction(support: LoadedSupport, given: GivenSpan, ways: list[Unstated]) -> None:
    """A support is checked for the greater of the two reactions, if the given one is that of this support alone."""
    first, last = support.first_mm / 1000 - ONE_PLACE_M, support.last_mm / 1000 + ONE_PLACE_M
    if not any(stretch.loads for stretch in support.stretches) or not (reactions := list(given.reactions(first, last))):
        return
    alone = not support.bed and not any(first < at < last for at in given.joints_m)
    raised, growth, otherwise = _raised(support, reactions, given.source)
    rivals = [_raised(support, list(given.as_it_may_be(way).reactions(first, last)), given.source) for way in ways]
    if alone and given.whole and not otherwise and max(high[2] for _, _, high in reactions) > NOISE_KN:
        support.doubts = [doubt for doubt in support.doubts if doubt.cause is not EXCESS]
        support.stretches, support.reactions = raised.stretches, raised.reactions
    elif (alone and otherwise) or growth > _NEGLIGIBLE:
        said = "The analysis results have a greater reaction than the computed one, which is what is checked."
        support.doubts.append(GIVEN_EXCEEDS(said))
        return
    for way, rival in zip(ways, rivals, strict=True):
        if alone and rival.otherwise:
            support.doubts.append(way.reason)
        support.rivals.append((way.reason, rival.support.stretches, rival.support.reactions))


def _raised(support: LoadedSupport, reactions: list[tuple[Duration, Array, Array]], source: str) -> _Raised:
    loads = [load for stretch in support.stretches for load in stretch.loads]
    every, otherwise = [*loads, *support.reactions], False
    uplift, level = max(0.0, *(-load.shear_kN for load in every)), max(abs(load.axial_kN) for load in every)
    level = math.hypot(level, max(abs(load.side_kN or 0.0) for load in every))
    growth = dict.fromkeys(LONGEST_FIRST, 1.0)
    for duration, low, high in reactions:
        # A given combination raises those of ours that last at least as long.
        lasting = LONGEST_FIRST[: LONGEST_FIRST.index(duration) + 1]
        lasting = lasting if any(load.duration in lasting for load in loads) else LONGEST_FIRST
        ratio = high[2] / max(NOISE_KN, *(load.shear_kN for load in loads if load.duration in lasting))
        growth |= {one: max(growth[one], ratio) for one in lasting}
        beyond = max(-low[2] - _NEGLIGIBLE * uplift, np.hypot(*np.maximum(high, -low)[:2]) - _NEGLIGIBLE * level)
        otherwise |= beyond > NOISE_KN + 0.01 * abs(high[2])

    def grown(own: list[JointLoad]) -> list[JointLoad]:
        return [_grown(load, growth[load.duration], source) if growth[load.duration] > 1 else load for load in own]

    stretches = [replace(stretch, loads=grown(stretch.loads)) for stretch in support.stretches]
    raised = replace(support, stretches=stretches, reactions=grown(support.reactions))
    return _Raised(raised, max(growth.values()), bool(otherwise))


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
