"""Load combinations, from rules/combinations.toml."""

import math
import tomllib
from collections.abc import Collection
from dataclasses import dataclass
from typing import Any, get_args

from pydantic import BaseModel, Field

from bimjoint.calc.result import Duration
from bimjoint.calc.rule_files import merged
from bimjoint.calc.rules_dir import RULES_DIR
from bimjoint.errors import InputError
from bimjoint.model.span import LIVE_ALONE
from bimjoint.project.loads import OUTWEIGHS_LIVE, Case, LoadSettings

LONGEST_FIRST: tuple[Duration, ...] = get_args(Duration)


@dataclass(frozen=True)
class Combination:
    name: str
    duration: Duration
    factors: dict[Case, float]
    relieving_dead: float

    def covers(self, other: "Combination") -> bool:
        """Whether this one is at least as severe at every joint, given that relieving loads are left off."""
        lighter = self._least_dead <= other._least_dead or set(other.factors) == {"dead"}
        heavier = all(self.factors.get(case, 0) >= factor for case, factor in other.factors.items())
        return self.duration == other.duration and lighter and heavier

    @property
    def _least_dead(self) -> float:
        return min(self.factors.get("dead", math.inf), self.relieving_dead)


class Variant(BaseModel):
    """How a category of use, or a site, changes its load."""

    companion: float = 1.0
    lasting: float
    duration: Duration | None = None


class CombinationRules(BaseModel):
    source: str
    relieving_dead: float
    symbols: dict[Case, str]
    durations: dict[Case, Duration]
    combinations: list[dict[Case, float]]
    service: list[dict[Case, float]]
    lasting: dict[Case, float]
    categories: dict[str, Variant] = Field(default_factory=dict)
    sites: dict[str, Variant] = Field(default_factory=dict)
    factored: bool = True
    lasts_as_principal: bool = False
    """A combination has the duration of its most heavily factored variable load, and not that of its shortest."""
    outweighs_live: dict[Case, float] = Field(default_factory=lambda: dict(OUTWEIGHS_LIVE))
    editions: dict[str, str] = Field(default_factory=dict)

    def vary(self, case: Case, variant: Variant | None) -> None:
        if variant is None:
            return
        self.lasting[case], self.durations[case] = variant.lasting, variant.duration or self.durations[case]
        for rows in (self.combinations, self.service):
            leading = max(row.get(case, 0.0) for row in rows)
            for row in (row for row in rows if case in row):
                row[case] = min(leading, round(row[case] * variant.companion, 3))

    def in_service(self, cases: Collection[Case], whole: float, lasting: float) -> list[Combination]:
        """So many times each characteristic combination that can govern, plus so many times the lasting load."""
        if lasting == LIVE_ALONE:
            return [Combination("live load", "permanent", {"live": 1.0, "storage": 1.0}, 0.0)]
        kept: list[Combination] = []
        for row in self.service:
            factors = {
                c: whole * row.get(c, 0.0) + lasting * self.lasting.get(c, 0.0) for c in self.symbols if c in cases
            }
            name = self._combination({case: round(factor, 3) for case, factor in factors.items()}).name
            new = Combination(name, "permanent", factors, factors.get("dead", 0.0))
            if not any(old.covers(new) for old in kept):
                kept = [old for old in kept if not new.covers(old)] + [new]
        return kept

    def combine(self, cases: Collection[Case]) -> list[Combination]:
        """The combinations of these cases that can govern, longest-acting first."""
        if unused := sorted(set(cases).difference(*self.combinations)):
            raise InputError(f"There is {unused[0]} load, and no load combination has a factor for it.")
        kept: list[Combination] = []
        for rank in range(len(LONGEST_FIRST)):
            lasting = [case for case in cases if self.durations[case] in LONGEST_FIRST[: rank + 1]]
            for row in self.combinations:
                if factors := {case: factor for case, factor in row.items() if case in lasting}:
                    new = self._combination(factors)
                    if not any(old.covers(new) for old in kept):
                        kept = [old for old in kept if not new.covers(old)] + [new]
        return sorted(kept, key=lambda combination: LONGEST_FIRST.index(combination.duration))

    def duration(self, cases: Collection[Case]) -> Duration:
        """Of a combination whose factors are not known."""
        if self.lasts_as_principal and (variable := set(cases) - {"dead"}):
            return min((self.durations[case] for case in variable), key=LONGEST_FIRST.index)
        return self._shortest(cases)

    def _shortest(self, cases: Collection[Case]) -> Duration:
        return max((self.durations[case] for case in cases), key=LONGEST_FIRST.index)

    def _combination(self, factors: dict[Case, float]) -> Combination:
        terms = (f"{factor:g} {self.symbols[case]}".removeprefix("1 ") for case, factor in factors.items() if factor)
        most = max((factor for case, factor in factors.items() if case != "dead"), default=0.0)
        principal = [case for case, factor in factors.items() if case == "dead" or factor == most]
        duration = self._shortest(principal if self.lasts_as_principal else factors)
        return Combination(" + ".join(terms), duration, factors, self.relieving_dead)


def combination_rules(name: str, settings: LoadSettings) -> CombinationRules:
    """The named set, with the project's own durations and factors."""
    sets = tomllib.loads((RULES_DIR / "combinations.toml").read_text(encoding="utf-8"))
    del sets["format"]
    if name not in sets:
        raise InputError(f'The rule pack asks for the load combinations "{name}"; there are {", ".join(sets)}.')

    def whole(key: str) -> dict[str, Any]:
        own = dict(sets[key])
        return merged(whole(own.pop("extends")), own) if "extends" in own else own

    rules = CombinationRules(**whole(whole(name).get("editions", {}).get(settings.asce7, name)))
    rules.vary("live", rules.categories.get(settings.category))
    rules.vary("snow", rules.sites.get(settings.snow_site))
    if rules.sites:
        site = "below 1000 m, outside" if settings.snow_site == "low" else "above 1000 m, or in"
        rules.source += f"; category {settings.category}; snow {site} the Nordic countries"
    given: dict[Case, Duration | None] = {"live": settings.live_duration, "snow": settings.snow_duration}
    known = set(rules.durations.values())
    for case, duration in given.items():
        # Where snow has no class of its own, two months are medium-term.
        duration = "medium" if duration == "two_months" and duration not in known else duration
        rules.durations[case] = duration or rules.durations[case]
    if settings.combinations:
        rules.source, rules.combinations = "those of the project file", settings.combinations
    return rules
