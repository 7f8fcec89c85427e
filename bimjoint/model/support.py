"""Supports as the analysis hands them over to be checked."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from bimjoint.calc.joints.connector import ConnectorValues
from bimjoint.model.building import Element, Member
from bimjoint.reasons import Cause, Reason

if TYPE_CHECKING:
    from bimjoint.model.joint import Fitting, JointLoad

HELD_DOWN = Cause(
    "support_holds_down",
    "Members stand only if a support holds them down, which is not checked.",
    "Anchor them, and declare the anchor's up_kN in [[connectors]], with the support as its host.",
)


@dataclass(frozen=True, eq=False)
class PressedStretch:
    """A part of a member's length, from one station to another, within which a force presses it on its support."""

    first_mm: float
    last_mm: float
    loads: list["JointLoad"]
    others_mm: list[tuple[float, float]]
    """From and to which stations the member's other concentrated loads come in."""

    def clear_mm(self, middle_mm: float, length_mm: float) -> float | None:
        """From a contact to the nearest of those. It is rounded, so that noise does not decide at a limit."""
        apart = [max(first - middle_mm, middle_mm - last) for first, last in self.others_mm]
        return round(max(min(apart) - length_mm / 2, 0.0), 2) if apart else None


@dataclass(eq=False)
class LoadedSupport:
    member: Member
    on: list[Element]
    """Empty where the support is assumed or declared."""
    first_mm: float
    last_mm: float
    """The contact lies between these stations."""
    bed: bool
    stretches: list[PressedStretch]
    """One at a point, and many in a bed. Empty where the forces are not known."""
    doubts: list[Reason] = field(default_factory=list)
    """Why it cannot pass, whatever its bearing."""
    clamps: bool = False
    """The analysis lets this bed pull, so it overstates the pressure at the bed's edge."""
    reactions: list["JointLoad"] = field(default_factory=list)
    """The design forces, as on a connector that carried it; in a bed, on the 1.2 m that has the most."""
    drawn: list["JointLoad"] = field(default_factory=list)
    """Those with an uplift that acts only if the timber is anchored, and cannot lift off."""
    rivals: list[tuple[Reason, list[PressedStretch], list["JointLoad"]]] = field(default_factory=list)
    """Other stretches and reactions that the given ones may stand for. It passes only if it does under these too."""
    fittings: list["Fitting"] = field(default_factory=list)
    connectors: list[ConnectorValues] = field(default_factory=list)
    """The project's declarations that apply to it."""
