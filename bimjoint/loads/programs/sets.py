"""Which of a file's load sets are used, and how they make design combinations."""

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from fnmatch import fnmatchcase

import numpy as np

from bimjoint.geometry.space import Array
from bimjoint.loads.design.combinations import LONGEST_FIRST, Combination, CombinationRules
from bimjoint.loads.design.envelope import Envelope
from bimjoint.loads.given.combining import DesignCase
from bimjoint.loads.given.rivals import Unstated, unstated
from bimjoint.loads.loading.columns import Choice, Column
from bimjoint.loads.programs.causes import INCOMPLETE, NOT_DESIGN
from bimjoint.loads.programs.results import Bar, BarResults, LoadSet, is_stacked, lies_within
from bimjoint.loads.structure.layout import listed
from bimjoint.project.loads import Case, LoadSettings
from bimjoint.reasons import Reason


@dataclass
class Chosen:
    sets: list[LoadSet]
    jobs: list[DesignCase]
    doubts: list[Reason]
    words: str
    unstated: list[Unstated] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    @property
    def lasting(self) -> list[int]:
        """The sets that are known to be weight alone."""
        return [n for n, one in enumerate(self.sets) if one.action == "dead" or one.duration == "permanent"]


def choose_sets(results: BarResults, rules: CombinationRules, settings: LoadSettings, allowable_stress: bool) -> Chosen:
    """Load cases of known kind are combined, and design combinations taken as they are. The rest proves nothing."""
    solved = {label for bar in results.bars for label in bar.rows}
    every = as_declared(results.sets, rules, settings, allowable_stress)
    every = _without_summaries(every, results.bars, solved)
    cases = [one for one in every if one.kind == "case"]
    actions = {one.name: one.action for one in cases}
    combinations = [one for one in every if one.kind in ("design", "unknown")]
    lacking = [name for name in settings.cases if not any(_is_named(one, name) for one in cases)]
    lacking += [one.name for one in cases if one.name not in solved]
    if results.linear and not lacking and None not in actions.values() and "dead" in actions.values():
        return _combined(cases, combinations, solved, rules)
    used = [one for one in combinations if one.name in solved]
    if has_design(every, solved):
        absent = [one.name for one in combinations if one.kind == "design" and one.name not in solved]
        there = [one for one in results.sets if one.name in solved and one.kind in ("design", "unknown")]
        absent += [name for name in settings.design_combinations if not any(_is_named(one, name) for one in there)]
        doubts = [INCOMPLETE(f"{results.source} has no results for {listed(absent)}.")] if absent else []
    else:
        used = [one for one in every if one.name in solved]
        none = "no design combination" + " of a variable load" * any(one.kind == "design" for one in used)
        said = f"{results.source} has results for {listed(one.name for one in used)}, and for {none}."
        doubts = [NOT_DESIGN(said + (f" It lacks the load cases {listed(lacking)}." if lacking else ""))]
    jobs = [_as_it_is(one, column) for one, column in zip(used, np.eye(len(used)), strict=True)]
    words, ways = f"{listed((one.name for one in used), 8)}, with no further factor", left_open(used, rules, settings)
    return Chosen(used, jobs, doubts, words, ways, too_high(results.sets, allowable_stress))


def _without_summaries(sets: list[LoadSet], bars: list[Bar], solved: set[str]) -> list[LoadSet]:
    """An envelope that stays within the file's own design combinations, in every bar, adds nothing to them."""
    given = [one for one in sets if one.kind in ("design", "unknown") and one.name in solved]
    envelopes = [one for one in given if one.envelope or any(is_stacked(bar, one) for bar in bars)]
    plain = [one for one in given if one.kind == "design" and one not in envelopes]
    summaries = [one for one in envelopes if plain and all(lies_within(bar, one, plain) for bar in bars)]
    return [one for one in sets if one not in summaries]


def as_declared(
    sets: list[LoadSet], rules: CombinationRules, settings: LoadSettings, allowable_stress: bool
) -> list[LoadSet]:
    """With what the project file says of them, and each combination with its duration."""
    sets = [_as_case(one, settings.cases) for one in sets]
    if allowable_stress and any(one.allowable and one.duration != "permanent" for one in sets):
        # Beside the sums, dead load alone is a combination too.
        alone = [one for one in sets if one.duration == "permanent" and not one.action]
        sets = [replace(one, kind="design") if one.allowable or one in alone else one for one in sets]
    actions = {one.name: one.action for one in sets}
    return [_with_duration(one, actions, rules, settings) for one in sets]


def has_design(sets: list[LoadSet], solved: set[str]) -> bool:
    """That of permanent load is not enough, where the file shows that there are other loads."""
    variable = [one for one in sets if one.duration != "permanent" and one.action != "dead"]
    return any(one.kind == "design" and one.name in solved for one in variable or sets)


def left_open(sets: list[LoadSet], rules: CombinationRules, settings: LoadSettings) -> list[Unstated]:
    design = [one for one in sets if one.kind == "design"]
    variable = [one for one in design if one.duration != "permanent"]
    declared = any(_is_named(one, name) for one in variable for name in settings.design_combinations)
    factored = any(one.stated for one in variable or design)
    return unstated(rules, factored, declared or len(variable) < len(design))


def too_high(sets: Iterable[LoadSet], allowable_stress: bool) -> list[str]:
    factored = [one.name for one in sets if one.kind == "design" and one.stated and not one.allowable]
    said = (
        f"The results of {listed(factored)} are factored, and so about 1.5 times too high for allowable stress design. "
        "Export ASD combinations, or choose a rule pack for strength design."
    )
    return [said] if factored and allowable_stress else []


def _is_named(one: LoadSet, name: str) -> bool:
    """By its whole label or the first word, as "LC1 - Self-weight" is by "LC1". A star stands for anything."""
    label, pattern = one.name.casefold(), name.casefold().replace("[", "[[]")
    return any(fnmatchcase(part, pattern) for part in (label, label.partition(" ")[0]))


def _as_case(one: LoadSet, declared: dict[str, Case]) -> LoadSet:
    action = next((action for name, action in declared.items() if _is_named(one, name)), None)
    if action is None or (one.kind == "design" and one.stated):
        return one
    return replace(one, kind="case", action=action, duration=None, allowable=False)


def _with_duration(
    one: LoadSet, actions: dict[str, Case | None], rules: CombinationRules, settings: LoadSettings
) -> LoadSet:
    declared = (duration for name, duration in settings.design_combinations.items() if _is_named(one, name))
    if one.kind in ("design", "unknown") and (duration := next(declared, None)):
        return replace(one, kind="design", duration=duration, stated=True)
    if acting := [actions.get(name) or "live" for name, factor in one.parts if factor]:
        return replace(one, duration=rules.duration(acting))
    longest = min(one.duration or "medium", rules.durations["live"], rules.durations["snow"], key=LONGEST_FIRST.index)
    return replace(one, duration=longest)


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
