"""The characteristic loads on the members, and what is assumed about them."""

from collections import defaultdict
from dataclasses import dataclass, field

from bimjoint.loads.loading.columns import DEAD, Column, Load
from bimjoint.loads.loading.edges import OpenBay
from bimjoint.loads.loading.strips import Pieces, Surface
from bimjoint.loads.structure.arrivals import Arrivals
from bimjoint.loads.structure.solids import Solid


@dataclass
class Actions:
    loads: list[Load] = field(default_factory=list)
    """All but the members' own weight."""
    declared: list[Load] = field(default_factory=list)
    """Those of them that the project file puts on members."""
    pieces: list[tuple[Solid | None, Pieces]] = field(default_factory=list)
    deck_m2: dict[int, float] = field(default_factory=lambda: defaultdict(float))
    under_deck: set[tuple[int, float, float]] = field(default_factory=set)
    """Each member and stretch that a deck lies directly on."""
    under_ceiling: set[int] = field(default_factory=set)
    """Members whose deck is a ceiling, which no model shows and many roofs lack."""
    bare: set[int] = field(default_factory=set)
    """Beams that no deck reaches, though area loads were asked for."""
    expecting: set[int] = field(default_factory=set)
    """Members that area loads were meant to reach, directly or from above: all but those said to carry none."""
    decked: set[int] = field(default_factory=set)
    """Members that carry a deck, or a load of the project file."""
    walled: set[int] = field(default_factory=set)
    """Members that carry a wall or a stair, other than a lining."""
    surfaces: dict[int, Surface] = field(default_factory=dict)
    """Those that the project file gives."""
    either_way: set[int] = field(default_factory=set)
    """Members whose load depends on a span direction that is not known."""
    unknown: dict[int, str] = field(default_factory=dict)
    """Members that carry something whose load is not known, and what that is."""
    open_bays: list[OpenBay] = field(default_factory=list)
    drifts: bool = False
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)

    def add_weight(self, arrivals: Arrivals, column: Column = DEAD, kPa: float = 1.0) -> None:
        rows = zip(arrivals.member.tolist(), arrivals.station_m.tolist(), (kPa * arrivals.share).tolist(), strict=True)
        self.loads += [Load(column, member, at, at, kN, kN) for member, at, kN in rows]
