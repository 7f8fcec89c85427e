"""What every calculator returns."""

import math
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Literal, get_args

from pydantic import BaseModel, Field
from pydantic.json_schema import SkipJsonSchema

from bimjoint.reasons import Cause, Reason, cause_of

Basis = Literal["confirmed", "derived", "unconfirmed"]
Status = Literal["pass", "fail", "no_load", "not_checked"]
Duration = Literal["permanent", "long", "medium", "two_months", "short", "short_instant", "instantaneous"]
Role = Literal["host", "supported"]
Place = Literal["host", "notch"]
"""A crack plane that screws can cross: the host's at the seat, or the supported member's at its notch."""
Direction = Literal["down", "up", "side", "pull"]


class Fixable(Cause):
    """A cause that a declared connector removes, by holding `Calculation.unheld`."""


@dataclass(frozen=True)
class Curable(Cause):
    """A cause that screws remove."""

    cured_by: Place


def cure_of(reason: str) -> Place | None:
    """Where screws would lift a reason."""
    cause = cause_of(reason)
    return cause.cured_by if isinstance(cause, Curable) else None


def greatest_forces(all_kN: Iterable[Mapping[Direction, float]]) -> dict[Direction, float]:
    """In each direction in which any acts."""
    given = list(all_kN)
    most = {way: max((forces.get(way, 0.0) for forces in given), default=0.0) for way in get_args(Direction)}
    return {way: kN for way, kN in most.items() if kN > 0}


class Check(BaseModel):
    """One demand against one resistance. `demand` and `utilisation` are None where forces are not known."""

    id: str
    title: str
    demand: float | None
    resistance: float
    unit: str
    utilisation: float | None
    source: str
    basis: Basis
    formula: str
    substituted: str
    """The formula with the numbers put in."""
    note: str = ""
    place: SkipJsonSchema[Place | None] = Field(None, exclude=True, repr=False)
    """The crack plane whose wood or screws are checked. Like `cured_by`, it is not stored."""
    cured_by: SkipJsonSchema[Place | None] = Field(None, exclude=True, repr=False)
    """Where screws, or better ones, would cure it. None under uplift, for which no screws are designed."""

    def __eq__(self, other: object) -> bool:
        """By what is stored, so that a check equals itself when it is read back."""
        return isinstance(other, Check) and self.model_dump() == other.model_dump()


class Stiffness(BaseModel):
    """Serviceability values, and the ultimate one that a frame analysis uses for strength."""

    slip_kN_per_mm: float | None = None
    rotational_kNm_per_rad: float | None = None
    rotational_ultimate_kNm_per_rad: float | None = None


class Calculation(BaseModel):
    """The checks of one joint under one set of forces."""

    checks: list[Check] = Field(default_factory=list)
    stiffness: Stiffness = Field(default_factory=Stiffness)
    failures: list[Reason] = Field(default_factory=list)
    """Broken detailing rules: the joint fails whatever its load."""
    not_checked: list[Reason] = Field(default_factory=list)
    """What the checks do not cover: the joint cannot pass."""
    notes: list[str] = Field(default_factory=list)
    """Assumptions and remarks that leave the status alone."""
    unchecked_sections: SkipJsonSchema[list[Role]] = Field(default_factory=list, exclude=True, repr=False)
    """The members that the joint weakens and whose own forces are not known. Like `Check.place`, it is not stored."""
    replaced: SkipJsonSchema[set[str]] = Field(default_factory=set, exclude=True, repr=False)
    """The ids of overloaded checks whose place others have taken. Lighter combinations need not show them."""
    notch_needs_place: SkipJsonSchema[bool] = Field(False, exclude=True, repr=False)
    """The host is notched in a way that the code allows only in some places, which its own check must find."""
    unheld: SkipJsonSchema[dict[Direction, float]] = Field(default_factory=dict, exclude=True, repr=False)
    """The design forces, in kN, that are left to a connector."""

    def leave_to_fixing(self, reason: Reason, forces_kN: Mapping[Direction, float]) -> None:
        """Withhold the pass for a `Fixable` reason, unless a declared connector holds these forces."""
        self.not_checked.append(reason)
        self.unheld = greatest_forces([self.unheld, forces_kN])

    def set_aside(self, ids: Collection[str], up_to: float = math.inf) -> bool:
        """Drop these checks where they are overloaded, and say whether any was. The caller withholds the pass."""
        kept = [one for one in self.checks if not (one.id in ids and 1 < (one.utilisation or 0.0) <= up_to)]
        dropped, self.checks = len(kept) < len(self.checks), kept
        return dropped

    @property
    def governing(self) -> Check | None:
        """The most utilised check or, without forces, the lowest force resistance."""
        loaded = [check for check in self.checks if check.utilisation is not None]
        if loaded:
            return max(loaded, key=lambda check: check.utilisation or 0.0)
        forces = [check for check in self.checks if check.unit == "kN"]
        return min(forces, key=lambda check: check.resistance, default=None)

    @property
    def utilisation(self) -> float | None:
        governing = self.governing
        return governing.utilisation if governing else None

    @property
    def status(self) -> Status:
        utilisation = self.utilisation
        # Written so that a NaN fails.
        if self.failures or any(not c.utilisation <= 1.0 for c in self.checks if c.utilisation is not None):
            return "fail"
        if self.not_checked or not self.checks:
            return "not_checked"
        if utilisation is None:
            return "no_load"
        return "pass" if all(check.utilisation is not None for check in self.checks) else "not_checked"
