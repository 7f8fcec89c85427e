"""Which of a file's load sets are used, and how they make design combinations."""

from dataclasses import dataclass, replace

import numpy as np

from bimjoint.geometry.space import Array
from bimjoint.loads.design.combinations import Combination, CombinationRules
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.given.combining import DesignCase
from bimjoint.loads.loading.columns import Choice, Column
from bimjoint.loads.programs.causes import INCOMPLETE, NOT_DESIGN
from bimjoint.loads.programs.results import BarResults, LoadSet
from bimjoint.loads.structure.layout import listed
from bimjoint.project.loads import Case, LoadSettings
from bimjoint.reasons import Reason


@dataclass
class Chosen:
    sets: list[LoadSet]
    jobs: list[DesignCase]
    doubts: list[Reason]
    words: str

    @property
    def lasting(self) -> list[int]:
        """The sets that are known to be weight alone."""
        return [n for n, one in enumerate(self.sets) if one.action == "dead" or one.duration == "permanent"]


def choose_sets(results: BarResults, rules: CombinationRules, settings: LoadSettings, allowable_stress: bool) -> Chosen:
    """Load cases of known kind are combined, and design combinations taken as they are. The rest proves nothing."""
    solved = {label for bar in results.bars for label in bar.rows}
    every = [replace(one, kind="design") if one.allowable and allowable_stress else one for one in results.sets]
    every = [_as_declared(one, settings.cases) for one in every]
    cases = [one for one in every if one.kind == "case"]
    actions = {one.name: one.action for one in cases}
    combinations = [_with_duration(one, actions, rules) for one in every if one.kind in ("design", "unknown")]
    lacking = [name for name in settings.cases if not any(_is_named(one, name) for one in cases)]
    lacking += [one.name for one in cases if one.name not in solved]
    if results.linear and not lacking and None not in actions.values() and "dead" in actions.values():
        return _combined(cases, combinations, solved, rules)
    used = [one for one in combinations if one.name in solved]
    if any(one.kind == "design" for one in used):
        absent = [one.name for one in combinations if one.kind == "design" and one.name not in solved]
        doubts = [INCOMPLETE(f"{results.source} has no results for {listed(absent)}.")] if absent else []
    else:
        used = [one for one in every if one.name in solved]
        said = f"{results.source} has results for {listed(one.name for one in used)}, and for no design combination."
        doubts = [NOT_DESIGN(said + (f" It lacks the load cases {listed(lacking)}." if lacking else ""))]
    jobs = [_as_it_is(one, column) for one, column in zip(used, np.eye(len(used)), strict=True)]
    return Chosen(used, jobs, doubts, f"{listed((one.name for one in used), 8)}, with no further factor")


def _is_named(one: LoadSet, name: str) -> bool:
    """By its whole label or the first word, as "LC1 - Self-weight" is by "LC1"."""
    return name.casefold() in (one.name.casefold(), one.name.casefold().partition(" ")[0])


def _as_declared(one: LoadSet, declared: dict[str, Case]) -> LoadSet:
    action = next((action for name, action in declared.items() if _is_named(one, name)), None)
    if action is None or one.kind == "design":
        return one
    return replace(one, kind="case", action=action, duration=None)


def _with_duration(one: LoadSet, actions: dict[str, Case | None], rules: CombinationRules) -> LoadSet:
    acting = [actions.get(name) or "live" for name, factor in one.parts if factor]
    return replace(one, duration=rules.duration(acting)) if acting else one


def _combined(cases: list[LoadSet], combinations: list[LoadSet], solved: set[str], rules: CombinationRules) -> Chosen:
    """The file's own combinations count as well, since their factors or their analysis may be the more severe."""
    plain = [one for one in combinations if not (one.envelope and one.parts) and (one.parts or one.name in solved)]
    used = [*cases, *(one for one in plain if one.name in solved)]
    unit = dict(zip((one.name for one in used), np.eye(len(used)), strict=True))
    columns = {
        one.name: Column(one.action, choice=Choice(one.excludes, one.name) if one.excludes else None)
        for one in cases
        if one.action
    }
    raised = [part for one in combinations if one.by_code for part in one.parts]
    multipliers = [max([1.0, *(factor for name, factor in raised if name == one.name)]) for one in cases]
    envelope, mix = Envelope(list(columns.values())), np.eye(len(used))[:, : len(cases)] * multipliers
    ours = rules.combine(set(envelope.cases))
    jobs = [DesignCase(envelope, combination, mix, True) for combination in ours]
    for one in combinations:
        parts = [(one.name, 1.0)] if one in used else [part for part in one.parts if part[0] in columns]
        if one in plain and parts:
            jobs.append(_as_it_is(one, sum((unit[name] * factor for name, factor in parts), np.zeros(len(used)))))
        elif parts and not any(all(c.factors.get(columns[n].case, 0) >= f for n, f in parts) for c in ours):
            each = Combination(one.name, one.duration or "medium", dict.fromkeys(envelope.cases, 1.0), 1.0)
            factored = np.column_stack([unit[name] * factor for name, factor in parts])
            jobs.append(DesignCase(Envelope([columns[name] for name, _ in parts]), each, factored))
    words = f"the load cases {listed(columns, 8)}, combined by {rules.source}"
    if own := [job.combination.name for job in jobs if not job.of_cases]:
        words += f"; and {listed(own)}"
    return Chosen(used, jobs, [], words)


def _as_it_is(one: LoadSet, mix: Array) -> DesignCase:
    return DesignCase.as_it_is(one.name, one.duration or "medium", mix)
