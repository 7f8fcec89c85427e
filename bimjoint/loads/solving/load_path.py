"""The way that the loads take through a structure, and the parts of it that have none."""

from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from bimjoint.geometry.space import Array, Indices
from bimjoint.loads.loading.columns import DEAD, Column, Load, in_columns, patterned
from bimjoint.loads.loading.patterns import Patterns
from bimjoint.loads.solving.frame import GROUND, BarLoads, Mask
from bimjoint.loads.solving.outside import outside_senses
from bimjoint.loads.solving.response import NOISE_KN, LoadedFrame, Response
from bimjoint.loads.solving.takedown import Takedown
from bimjoint.loads.structure.linking import CROSSING
from bimjoint.loads.structure.model import Structure
from bimjoint.loads.structure.supports import stands

HARMLESS = 0.01
"""The share of a load that the stabilisers may carry, or that a joint may miss."""
_LEVER, _THRUST = 4.0, 12.0
"""How many times the load nearby a vertical force, and a force in a truss or on plan, can be in a sane structure."""
_MOST_ROUNDS = 6
_MOST_ENTRIES = 1_200_000
"""Links times load columns, which bounds the time and the memory."""


@dataclass(frozen=True, eq=False)
class Carried:
    """The loads on the frame, and the forces in the links of the timber outside it."""

    on_frame: BarLoads
    applied: BarLoads
    """The loads where they are put."""
    applied_columns: list[Column]
    columns: list[Column]
    senses: Indices
    forces: Array
    """(links, 3, columns)"""
    lost_kN: Array
    """(3, columns): load on members that pass it on to nothing."""


class LoadPath:
    """Members that lean on the stabilisers are taken out, and links that act as levers cut, until the rest is sound."""

    def __init__(self, structure: Structure, loads: list[Load], fed: set[int]) -> None:
        """`fed` are the members that more than self-weight reaches."""
        self._structure, layout, links = structure, structure.layout, structure.links
        self._patterns, self._loads = Patterns(layout, links), loads
        self._applied = in_columns(loads, [DEAD])
        self._bars = np.array([link.bars for link in links], dtype=np.int64).reshape(-1, 2)
        self.standing_by = np.array([link.vertical != "firm" for link in links], dtype=bool)
        self.fed = np.isin(np.arange(len(layout.members)), list(fed))
        self.adrift = np.zeros(len(layout.members), dtype=bool)
        """Whether each member has no load path."""
        self.levers = np.zeros(len(links), dtype=bool)
        """Whether each link would have had a force that the loads cannot explain."""
        self.unsettled = np.zeros(len(layout.members), dtype=bool)
        for rounds_left in range(_MOST_ROUNDS, -1, -1):
            loose, levers = self._solve()
            if not (loose.any() or levers.any()):
                break
            if not rounds_left:
                group = layout.groups(np.ones(len(loose), dtype=bool))
                self.unsettled = np.isin(group, group[[*np.flatnonzero(loose), *self._bars[levers, 0]]])
            self.adrift |= loose
            self.levers |= levers

    def _solve(self) -> tuple[Mask, Mask]:
        structure = self._structure
        outside = structure.roles.minor | self.adrift
        self.carried = carried = self._carry(outside)
        self.columns = columns = carried.columns
        acting = ~np.append(outside, False)[self._bars].any(axis=1) & ~self.levers
        self.frame = LoadedFrame(structure.bars, structure.links, carried.on_frame, acting)
        self.nominal = np.array([bool(column.name) for column in columns])
        """The columns that make up each case in full."""
        self._sideways = np.array([column.case == "wind" or column.direction[0] in "+-" for column in columns])
        self.full = (self.nominal & ~self._sideways).astype(float)
        """Factors for the full gravity load, under which contacts are open or closed."""
        sums = {(column.case, column.choice, column.direction) for column in columns}
        self._probes = np.array(
            [[(c.case, c.choice, c.direction) == one for one in sums] for c in columns], dtype=float
        )
        self.closed_stiffness = self.frame.stiffness("sliding", self._gravity_probes)
        self.sliding = self._respond(self.closed_stiffness, "sliding")
        self.stabilised_kN = self._stabilised(self.sliding)
        self._take_down()
        loose = self._to_blame(self._find_loose() & ~outside)
        levers = self.unexplained(self.sliding) & ~loose.any()
        # A second contact that completes a lever goes first: the seats may be sound without it.
        return loose, levers & self.standing_by if (levers & self.standing_by).any() else levers

    @property
    def _gravity_probes(self) -> Array:
        return np.column_stack([self.full, self._probes * ~self._sideways[:, None]])

    def _respond(self, closed: Array, reading: str) -> Response:
        frame = self.frame
        stiffness = frame.let_go(closed, self.full)
        opened = stiffness != closed
        if opened.any():
            stiffness = frame.call_on(stiffness, self._gravity_probes)
        if reading == "sliding":
            self.stiffness = stiffness
        forces = frame.tie_forces(stiffness, ~self._sideways | (reading == "held"))
        if reading == "sliding" and self._sideways.any():
            # Braces that only the wind needs must not relieve the joints of weight.
            self._braced = frame.stiffness("sliding", self._probes * self._sideways[:, None])
            forces += frame.tie_forces(self._braced, self._sideways)
        return frame.response(forces, opened)

    def stiffness_for(self, factors: Array) -> Array:
        """Of the sliding reading with every contact closed, for a sum of loads."""
        windy = factors[self._sideways].any()
        return np.maximum(self.closed_stiffness, self._braced) if windy else self.closed_stiffness

    def held(self) -> tuple[Response | None, Mask]:
        """The held reading, unless it could not differ; and the links that slide further than a seat can."""
        moves, sliding = self.frame.movement(self.stiffness, np.column_stack([self.full, self._probes]))
        if not (moves or self._sideways.any()):
            return None, sliding
        return self._respond(self.frame.stiffness("held", self._probes), "held"), sliding

    def _carry(self, outside: Mask) -> Carried:
        links = self._structure.links
        count = len(outside)
        senses, adrift = outside_senses(self._structure.layout, links, outside, self.adrift & self.fed)
        self.adrift |= adrift
        above = [load for load in self._loads if outside[load.member]]
        loads, first = in_columns(above, [DEAD])
        sizes, through = Takedown(links, senses, count).forces(loads)
        moving = {load.column for load in above if load.patterned}
        passed = [load for load in self._loads if not outside[load.member]]
        for number, column in zip(*(rows.tolist() for rows in np.nonzero(sizes)), strict=True):
            link, kN = links[number], float(sizes[number, column])
            side = int(senses[number] > 0)
            for member, at, share in link.landings or [(link.bars[side], link.stations_m[side], 1.0)]:
                if member != GROUND and not outside[member]:
                    passed.append(Load(first[column], member, at, at, kN * share, kN * share, first[column] in moving))
        on_frame, columns = in_columns(
            patterned(passed, self._patterns, max(40, _MOST_ENTRIES // max(len(links), 1))), first
        )
        direction = np.zeros((3, len(columns)))
        direction[:, loads.column] = loads.direction.T
        sizes, through = (np.pad(part, ((0, 0), (0, len(columns) - len(first)))) for part in (sizes, through))
        self._outside_kN = abs(through).sum(axis=1)
        forces = -(senses[:, None] * sizes)[:, None] * direction
        lost = through[self.adrift & self.fed | adrift].sum(axis=0) * direction
        return Carried(on_frame, *self._applied, columns, senses, forces, lost)

    def _stabilised(self, response: Response) -> Array:
        """The stabilisers' force on each member in each column, a moment counting as a force at the member's end."""
        length = self._structure.layout.length_m
        parts = np.linalg.norm(response.unbalanced.reshape(len(length), 2, 3, -1), axis=2)
        return parts[:, 0] + parts[:, 1] / length[:, None] * 2

    def _find_loose(self) -> Mask:
        """Members that lean on the stabilisers alone, or as one of many that sway together."""
        loads, layout = self.carried.on_frame, self._structure.layout
        applied = np.zeros(self.stabilised_kN.shape)
        np.add.at(applied, (loads.bar, loads.column), loads.sizes)
        passing = np.zeros(len(applied) + 1)
        np.add.at(passing, self._bars, np.linalg.norm(self.sliding.forces, axis=1).sum(axis=1)[:, None])
        applied = abs(applied)
        loose = self.stabilised_kN.sum(axis=1) > np.maximum(HARMLESS * (applied.sum(axis=1) + passing[:-1]) / 2, 2e-4)
        for sideways in set(self._sideways.tolist()):
            columns = self._sideways == sideways
            left = self.stabilised_kN[:, columns].sum(axis=1)
            moving = (left > 1e-4) & ~loose
            group = layout.groups(moving)
            # A little sway from gravity is less than any bracing takes from imperfections. Wind is all meant to arrive.
            total, load = (np.bincount(group, part * moving) for part in (left, applied[:, columns].sum(axis=1)))
            loose |= moving & (total > np.maximum(HARMLESS * load, 2e-3))[group]
        return loose

    def _to_blame(self, loose: Mask) -> Mask:
        """Without those that stand on sound members and are only dragged along, if that leaves any."""
        holds = defaultdict(list)
        for link in self._structure.links if loose.any() else ():
            (member, carrier), (at, _) = link.bars[:: link.sense or 1], link.stations_m[:: link.sense or 1]
            sound = carrier == GROUND or not (loose[carrier] or self.adrift[carrier])
            if link.sense and link.vertical == "firm" and sound and not self._structure.layout.upright[member]:
                holds[member].append(at)
        blamed = loose.copy()
        blamed[[member for member, stations in holds.items() if stands(self._structure.layout, member, stations)]] = (
            False
        )
        return blamed if blamed.any() else loose

    def _take_down(self) -> None:
        """The second opinion. It borrows only the direction of those links that may carry either member."""
        links, carried = self._structure.links, self.carried
        weight = self.sliding.forces[:, 2] @ self.full
        senses = np.array([link.sense * (link.vertical == "firm") for link in links], dtype=np.int64)
        seated = np.array([link.pushes_only or link.in_bed or bool(link.springs) for link in links], dtype=bool)
        either = ~(seated & (senses != 0)) & (self._bars[:, 1] != GROUND)
        # Rafters lean on each other, and a link that passes next to nothing is no carrier.
        passing = np.bincount(self._bars.ravel() % (len(self.fed) + 1), np.repeat(abs(weight), 2), len(self.fed) + 1)
        telling = abs(weight) > np.maximum(NOISE_KN / 5, 0.02 * passing[np.where(weight > 0, *self._bars.T)])
        ridge = np.array([link.in_truss for link in links], dtype=bool) & self._structure.layout.inclined[
            self._bars
        ].all(axis=1)
        senses = np.where(either | (senses == 0), np.sign(weight) * (telling & ~ridge), senses).astype(np.int64)
        # A post's load goes to its foot, whatever else is fixed to it.
        upright, held = self._structure.layout.upright, self._bars[np.arange(len(links)), (senses < 0).astype(int)]
        senses[either & upright[held] & np.isin(held, held[~either & (senses != 0)])] = 0
        outside = np.logical_or(*np.append(self._structure.roles.minor | self.adrift, False)[self._bars.T])
        self.senses = senses = np.where(outside, carried.senses, senses * ~self.levers)
        takedown = Takedown(links, senses, len(upright))
        sizes, through = takedown.forces(carried.on_frame)
        self.takedown_kN = np.where(outside[:, None], np.linalg.norm(carried.forces, axis=1), sizes)
        """(links, columns)"""
        self.takedown_holds = ~takedown.in_cycle & (senses != 0)
        self._through_kN = abs(through).sum(axis=1)
        self.load_kN = np.maximum(self._through_kN, self._outside_kN)
        """All that each member carries."""

    def unexplained(self, response: Response, held: bool = False) -> Mask:
        """Links whose force is out of all proportion to the load on their members and on those next to them."""
        layout, links, loads = self._structure.layout, self._structure.links, self.carried.on_frame
        through = np.append(self._through_kN, 0.0)
        nearby, above = through.copy(), through.copy()
        for side in (0, 1):
            np.maximum.at(nearby, self._bars[:, side], through[self._bars[:, 1 - side]])
        if held:
            # A girder takes a share of all the joists that are fixed across it.
            crossed = self._bars[[link.rank == CROSSING and link.vertical == "loose" for link in links]]
            np.add.at(above, crossed, through[crossed[:, ::-1]])
        carrying = (self.senses != 0) & ~self.standing_by
        upper, lower = np.where((self.senses < 0)[:, None], self._bars[:, ::-1], self._bars)[carrying].T
        for _ in range(2):
            np.maximum.at(above, lower, above[upper])
        if held:
            # Fixed together, neighbours share their loads.
            above = np.maximum(above, nearby)
        nearby[GROUND], above[GROUND] = 0.0, np.inf
        group = layout.groups(np.ones(len(layout.members), dtype=bool))
        sizes = abs(loads.sizes)
        total, wind = (
            np.bincount(group[loads.bar], part, len(group))[group[self._bars[:, 0]]]
            for part in (sizes, sizes * self._sideways[loads.column])
        )
        total = np.maximum(total, through[self._bars[:, 0]])
        weight = response.forces[:, 2].sum(axis=1)
        carried = np.where(weight > 0, self._bars[:, 0], self._bars[:, 1])
        carried = np.where(carried == GROUND, self._bars[:, 0], carried)
        trussed = np.array([link.in_truss or link.on_brace or bool(link.springs) for link in links], dtype=bool)
        thrust = np.maximum(_THRUST * nearby[self._bars].max(axis=1), _LEVER * total * trussed)
        # A rafter's thrust follows from its own load and its pitch.
        rafter = layout.inclined[carried] & ~trussed
        pitch = np.maximum(abs(layout.axis[carried, 2]) / layout.run[carried], 2 / _THRUST)
        thrust = np.where(rafter, (1 + 2 / pitch) * above[carried], thrust)
        lever = np.where(trussed, thrust, np.minimum(_LEVER * above[self._bars].min(axis=1), (_LEVER - 1) * total))
        slack = _THRUST * wind + 4 * NOISE_KN
        vertical, on_plan = abs(weight), np.hypot(*response.forces[:, :2].sum(axis=2).T)
        return (vertical > lever + slack) | (on_plan > thrust + slack)
