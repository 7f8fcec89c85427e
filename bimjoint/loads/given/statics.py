"""The section forces that follow by statics from a load table's own forces. Lengths are in m."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cache, cached_property

import numpy as np

from bimjoint.calc.packs import RulePack
from bimjoint.geometry.space import Array
from bimjoint.loads.structure.bars import GRAVITY_M_PER_S2
from bimjoint.loads.structure.layout import LEVEL
from bimjoint.loads.structure.solids import Solid
from bimjoint.loads.structure.surroundings import GAP_M, Touch, touches_by_key
from bimjoint.model.building import Building, Member
from bimjoint.model.joint import Forces, Joint, JointLoad
from bimjoint.reasons import Cause, Reason

_WEIGHT_FACTOR = 1.35
_LONGEST_SEAT_M = 0.6  # a longer contact with a wall is a bed, whose reaction has no one place
_SAME_PLACE_M = 0.005
_IMBALANCE = 0.05  # of the load, for a table's rounding

_HOST_SHEAR = Cause(
    "table_host_shear",
    "The load table gives the host less shear than the joint's own force puts in it.",
    "Give the greater shear of the two sides of the joint, or leave the host's cells empty.",
)

Key = tuple[str, str]
"""A combination's name and duration."""


@dataclass(frozen=True)
class _Diagram:
    """A beam in equilibrium: upward point forces, and a downward line load that varies in a straight line."""

    places: Array
    forces: Array
    start_kN_per_m: float
    growth_kN_per_m2: float = 0.0

    def at(self, x: float) -> tuple[float, float]:
        """The greater shear of the two sides, and the sagging moment."""
        spread = self.start_kN_per_m * x + self.growth_kN_per_m2 * x**2 / 2
        shears = [self.forces[self.places < x + side * _SAME_PLACE_M].sum() - spread for side in (-1, 1)]
        moment = self.forces @ np.maximum(x - self.places, 0.0)
        moment -= self.start_kN_per_m * x**2 / 2 + self.growth_kN_per_m2 * x**3 / 6
        return float(max(map(abs, shears))), float(moment)


def with_section_forces(
    forces: Forces, table: Forces, building: Building, joints: list[Joint], pack: RulePack
) -> Forces:
    """Fill in what neither the table nor an analysis gives, for each member whose loads are all in the table."""
    met: dict[Member, list[Joint]] = defaultdict(list)
    for joint in joints if table.loads else []:
        met[joint.host].append(joint)
        met[joint.supported].append(joint)
    touches = cache(lambda: touches_by_key(building.members, building.structure))
    loads, doubts = dict(forces.loads), dict(forces.doubts)
    for member, own in met.items():
        density = pack.grade(member.grade, member.width_mm, member.depth_mm).rho_mean_kg_m3
        weight = _WEIGHT_FACTOR * density * GRAVITY_M_PER_S2 * member.width_mm * member.depth_mm / 1e9
        statics = _Statics(member, own, table, weight, touches)
        for joint in statics.carried:
            if doubt := statics.contradiction(joint):
                doubts[joint.id] = [*doubts.get(joint.id, []), doubt]
        for joint in own if statics.complete else []:
            if joint.id in table.loads:
                loads[joint.id] = [statics.completed(joint, load) for load in loads[joint.id]]
    return replace(forces, loads=loads, doubts=doubts)


class _Statics:
    def __init__(
        self,
        member: Member,
        joints: list[Joint],
        table: Forces,
        weight_kN_per_m: float,
        touches: Callable[[], dict[str, list[Touch]]],
    ) -> None:
        self.member, self.table, self.weight, self._touches = member, table, weight_kN_per_m, touches
        self.length = member.length_mm / 1000
        self.carried = [joint for joint in joints if joint.host is member]
        self.carriers = [joint for joint in joints if joint.supported is member]
        rows = [load for joint in joints for load in table.loads.get(joint.id, [])]
        self.complete = (
            (member.upright or abs(member.axis[2]) <= LEVEL)
            and all(joint.id in table.loads and joint.id not in table.doubts for joint in self.carried)
            and not any(joint.meeting == "corner" for joint in joints)
            and not any(load.moment_kNm for load in rows)
        )
        self._diagrams: dict[Key, _Diagram | None] = {}

    @cached_property
    def _burdens(self) -> list[Solid]:
        """What rests on it and has no row in the table."""
        return [touch.solid for touch in self._touches()[self.member.key] if touch.how == "carries"]

    @cached_property
    def _walls(self) -> list[float] | None:
        """Where it lies on something other than timber; None if that is a bed."""
        seats: list[float] = []
        for touch in self._touches()[self.member.key]:
            if touch.how == "carries" or touch.gap_m > GAP_M or touch.solid.holds_nothing:
                continue
            middle = (touch.first_m + touch.last_m) / 2
            if touch.last_m - touch.first_m > _LONGEST_SEAT_M:
                return None
            if all(abs(middle - seat) > _LONGEST_SEAT_M for seat in seats):
                seats.append(middle)
        return seats

    def contradiction(self, joint: Joint) -> Reason | None:
        """A beam's shear jumps by the load at a joint, so one side has at least half of that load."""
        if abs(self.member.axis[2]) > LEVEL or joint.meeting not in ("seated", "resting"):
            return None
        for load in self.table.loads.get(joint.id, []):
            if load.host_shear_kN is None:
                continue
            key, place = (load.combination, load.duration), self._place(joint)
            facing = (
                self._rows(other, key)[:1]
                for other in self.carried
                if other is not joint and abs(self._place(other) - place) < _SAME_PLACE_M
            )
            least = abs(load.shear_kN + sum(row.shear_kN for rows in facing for row in rows)) / 2
            if abs(load.host_shear_kN) < (1 - _IMBALANCE) * least and self._spans_at(joint):
                return _HOST_SHEAR(
                    f"{load.source} gives the host a shear of {load.host_shear_kN:g} kN, but the load at this joint "
                    f"alone puts {least:.1f} kN in it. {_HOST_SHEAR.fix}"
                )
        return None

    def _spans_at(self, joint: Joint) -> bool:
        """No support takes the joint's load at once. A member with no support in the model may be a sill."""
        if self._walls is None:
            return False
        supports = [*map(self._place, self.carriers), *self._walls]
        clear = all(abs(at - self._place(joint)) > self.member.depth_mm / 1000 for at in supports)
        return clear and (joint.meeting == "seated" or bool(supports))

    def completed(self, joint: Joint, load: JointLoad) -> JointLoad:
        key = load.combination, load.duration
        found: dict[str, float] = {}
        if joint.host is not self.member:
            # Without its reactions, nothing tells how much a joist carries.
            known = joint.meeting == "resting" and all(other.id in self.table.loads for other in self.carriers)
            # They hold a deck's load, which is spread, and do not tell where a wall or a column stands.
            known = known and all(solid.form == "slab" for solid in self._burdens)
            if known and not self.member.upright and load.supported_moment_kNm is None and (beam := self._beam(key)):
                return load.model_copy(update={"supported_moment_kNm": beam.at(self._place(joint))[1]})
        elif load.host_shear_kN is None or load.host_moment_kNm is None:
            if self.member.upright:
                found = self._post(joint, key)
            elif beam := self._beam(key):
                found = dict(zip(("host_shear_kN", "host_moment_kNm"), beam.at(self._place(joint)), strict=True))
        if not (found := {name: value for name, value in found.items() if getattr(load, name) is None}):
            return load
        source = f"{load.source}; the host's forces follow by statics from the table's forces on it and its own weight"
        omitted = self._burdens[0].label if self._burdens else ""
        return load.model_copy(update=found | {"source": source, "host_forces_omit": omitted})

    def _place(self, joint: Joint) -> float:
        return float((joint.point_mm - self.member.frame.origin) @ self.member.axis) / 1000

    def _rows(self, joint: Joint, key: Key) -> list[JointLoad]:
        return [load for load in self.table.loads.get(joint.id, []) if (load.combination, load.duration) == key]

    def _load(self, joint: Joint, key: Key) -> float:
        """A joint that lacks the combination brings its greatest force."""
        rows = self._rows(joint, key) or self.table.loads[joint.id]
        standing = joint.supported.upright
        return max(max(load.shear_kN, -load.axial_kN) if standing else load.shear_kN for load in rows)

    def _reactions(self, key: Key) -> list[float | None]:
        return [max((load.shear_kN for load in self._rows(joint, key)), default=None) for joint in self.carriers]

    def _post(self, joint: Joint, key: Key) -> dict[str, float]:
        """Held at its two ends. All its eccentric loads are taken to bend it at this joint."""
        pushed = (
            load.axial_kN
            for other in self.carried
            if not other.supported.upright
            for load in self.table.loads[other.id]
        )
        if any(pushed):
            return {}  # how it shares a sideways force is not known
        loads = np.array([self._load(other, key) for other in self.carried])
        points = np.array([other.point_mm for other in self.carried])
        above = points[:, 2] > joint.point_mm[2] - joint.supported.depth_mm
        turning = loads[:, None] * self.member.frame.to_local(points)[:, 1:] / 1000
        moment = float(np.maximum(turning.clip(min=0).sum(axis=0), -turning.clip(max=0).sum(axis=0)).sum())
        untold = max([0.0, *(reaction - loads.sum() for reaction in self._reactions(key) if reaction is not None)])
        axial = float(loads[above].sum() + max(untold, self.weight * self.length))
        return {"host_shear_kN": moment / self.length, "host_moment_kNm": moment, "host_axial_kN": -axial}

    def _beam(self, key: Key) -> _Diagram | None:
        if key not in self._diagrams:
            self._diagrams[key] = self._balanced(key)
        return self._diagrams[key]

    def _balanced(self, key: Key) -> _Diagram | None:
        if (walls := self._walls) is None:
            return None
        loads = np.array([self._load(joint, key) for joint in self.carried])
        places = np.array([self._place(joint) for joint in self.carried])
        supports, reactions = [*map(self._place, self.carriers), *walls], [*self._reactions(key), *[None] * len(walls)]
        every, length = np.array([*places, *supports]), self.length
        if len(supports) == 2 and abs(span := supports[1] - supports[0]) > length / 4:

            def shares(place: Array | float) -> Array:
                return np.array([supports[1] - place, place - supports[0]]) / span

            # What a given reaction has beyond the point loads is spread along the beam, as a deck's load is.
            from_loads, from_line = shares(places) @ loads, length * shares(length / 2)
            pairs = zip(reactions, from_loads.tolist(), from_line.tolist(), strict=True)
            line = max([self.weight, *((given - known) / unit for given, known, unit in pairs if given and unit > 0)])
            return _Diagram(every, np.array([*-loads, *(from_loads + line * from_line)]), line)
        if len(supports) < 3 or None in reactions:
            return None
        forces = np.array([*-loads, *reactions], dtype=float)
        rest, turning = forces.sum(), forces @ (every - length / 2)
        slack = _IMBALANCE * np.abs(forces).sum() / 2
        if abs(turning) > (rest + slack) * length / 6:
            return None  # no downward load along the beam gives these reactions
        growth = float(12 * turning / length**3)
        return _Diagram(every, forces, float(rest / length - growth * length / 2), growth)
