"""Other forces that a joint must pass under too, until the project file says what an analysis program's results are."""

from collections.abc import Collection
from typing import NamedTuple

from bimjoint.calc.result import Duration
from bimjoint.loads.design.combinations import CombinationRules
from bimjoint.model.joint import Forces, JointLoad, Rival
from bimjoint.reasons import Cause, Reason

_DECLARE = (
    'Name the ultimate ones, each with its duration, in [loads]: design_combinations = { CO1 = "permanent", '
    '"CO*" = "medium" }.'
)
LIMIT_STATE = Cause(
    "results_limit_state",
    "The analysis results do not say that their combinations are factored, and the pass depends on it.",
    _DECLARE,
)
DURATION = Cause(
    "results_duration",
    "No combination of the analysis results is known to be permanent load alone, which may govern here.",
    f"Export that combination too. {_DECLARE}",
)
_GOVERN = "If the analysis stands for the building and all its loads, set results_govern in [loads]."
BELOW_COMPUTED = Cause(
    "results_below_computed",
    "These joints pass under the analysis results, and not under the forces computed for the project's loads.",
    f"Compare the loads and the two models. {_GOVERN}",
)
ONE_READING = Cause(
    "results_of_export",
    "The results are those of the exported model, which is one reading of the frame and may lack loads.",
    f"Give the loads that it was exported with, so that the other readings count too. {_GOVERN}",
)
_SIZES = [name for name in JointLoad.model_fields if name.endswith(("_kN", "_kNm"))]


class Unstated(NamedTuple):
    """What the combinations of a file may be, where it does not say."""

    reason: Reason
    words: str
    factor: float
    duration: Duration | None = None


def unstated(rules: CombinationRules, factored: bool, has_permanent: bool) -> list[Unstated]:
    """Forces that may be characteristic take the greatest factor, and any of them may be permanent load alone."""
    most = max(factor for row in rules.combinations for factor in row.values())
    dead = max(row.get("dead", 1.0) for row in rules.combinations)
    if factored or most <= 1:
        return [] if has_permanent else [Unstated(DURATION(), "as permanent load", 1.0, "permanent")]
    found = [Unstated(LIMIT_STATE(), f"under {most:g} times these forces", most)]
    if not has_permanent:
        found.append(Unstated(LIMIT_STATE(), f"under {dead:g} times these forces as permanent load", dead, "permanent"))
    return found


def as_they_may_be(forces: Forces, given: Collection[str], ways: list[Unstated]) -> list[Rival]:
    return [
        Rival({name: [_changed(load, way) for load in forces.loads[name]] for name in given}, way.reason, way.words)
        for way in ways
    ]


def _changed(load: JointLoad, way: Unstated) -> JointLoad:
    sizes = {name: size * way.factor for name in _SIZES if (size := getattr(load, name)) is not None}
    return load.model_copy(update=sizes | {"duration": way.duration or load.duration})


def as_computed(computed: Forces, given: Collection[str]) -> Rival:
    loads = {name: computed.loads[name] for name in given if name in computed.loads}
    return Rival(loads, BELOW_COMPUTED(), "under the computed forces")


def doubt_exported(forces: Forces, given: Collection[str], computed: Forces | None) -> None:
    """Another solver's results for our own model settle nothing that our analysis leaves open."""
    for name in given:
        if doubts := computed.doubts.get(name, []) if computed else [ONE_READING()]:
            forces.doubts[name] = [*forces.doubts.get(name, []), *doubts]
