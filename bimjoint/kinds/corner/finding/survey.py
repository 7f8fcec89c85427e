"""What the model shows of a corner's connection."""

import re
from dataclasses import dataclass, field
from typing import Any

import shapely

from bimjoint.calc.corner.rules import corner_rules
from bimjoint.kinds.corner.finding.bodies import CornerPiece
from bimjoint.model.building import Member
from bimjoint.model.joint import Screw
from bimjoint.reasons import Reason


@dataclass
class Survey:
    evidence: str = ""
    """Why it is a frame corner; empty if nothing says so."""
    measured: dict[str, Any] = field(default_factory=dict)
    """Keys of a declaration. The model's values stand against declared ones."""
    inferred: dict[str, tuple[Any, str]] = field(default_factory=dict)
    """Values that a declaration may correct, each with how it was arrived at."""
    doubts: list[Reason] = field(default_factory=list)
    """Why the corner cannot pass."""
    notes: list[str] = field(default_factory=list)
    sheet: shapely.Geometry | None = None
    """The plate or the slot of type I."""
    slots: list[tuple[float, float]] = field(default_factory=list)
    """The middle and the width of the room that each takes across the members."""
    plate: shapely.Geometry | None = None
    """A modelled plate, with its cut-outs."""
    screws: list[Screw] = field(default_factory=list)
    pieces: list[CornerPiece] = field(default_factory=list)
    """The hardware and the sleeves that belong to it."""

    @property
    def sleeves(self) -> list[Member]:
        return [piece.source for piece in self.pieces if isinstance(piece.source, Member)]

    def read_steel(self, key: str, pieces: list[CornerPiece]) -> None:
        """Take the weakest steel that the pieces' materials or names state, if all of them state one."""
        steels = corner_rules().steels
        stated = [_steel(piece.source.material) or _steel(_size_in_name(piece.source.name)) for piece in pieces]
        if stated and all(stated):
            known = [steel for steel in steels if steel in stated]
            weakest = min(known, key=lambda steel: steels[steel][1])
            self.inferred[key] = weakest, "as the model's materials name it"


def _size_in_name(name: str) -> str:
    """In a name, 8.8 is a bolt's class only beside its size. Elsewhere it may be a part's number."""
    return name if re.search(r"\bM ?\d", name) else re.sub(r"\d+\.\d+", "", name)


def _steel(text: str) -> str | None:
    for steel in corner_rules().steels:
        if re.search(rf"(?<![\d.]){re.escape(steel)}(?![\d.])", re.sub(r"(?i)\bS ?(?=\d)", "S", text)):
            return steel
    return None


def rounded(points: list[tuple[float, float]]) -> list[tuple[float, float]]:
    return sorted((round(float(a), 1) + 0.0, round(float(b), 1) + 0.0) for a, b in points)
