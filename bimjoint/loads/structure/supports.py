"""What holds the timber up: elements of the model, and declared supports."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import ONE_PLACE_M, Layout, counted
from bimjoint.loads.structure.solids import Solid
from bimjoint.loads.structure.surroundings import GAP_M, Environs, Touch
from bimjoint.model.joint import Joint
from bimjoint.project.loads import LoadSettings

_BED_M = 0.6003
"""A contact that is longer than this supports the member all along it."""


@dataclass(eq=False)
class Support:
    """A point, or a bed from `first_m` to `last_m`, at which a member is held."""

    member: int
    first_m: float
    last_m: float
    origin: Literal["modelled", "declared", "assumed", "unread"]
    holds: Literal["bearing", "pinned", "fixed", "vertical", "horizontal"] = "bearing"
    """A bearing can lift off, and holds sideways only where nothing else does."""
    solid: Solid | None = None
    optional: bool = False
    """The model does not say that it is meant to carry load, so it is relied on only where it is needed."""
    contact_m: float = 0.1
    """The length that bears, at a point."""
    gap_m: float = 0.0
    on_deck: bool = False
    """It stands on boards that are not modelled, and those on other timber."""
    beside: list[Solid] = field(default_factory=list)
    """Other solids that the member bears on at this place."""

    @property
    def is_bed(self) -> bool:
        return self.last_m > self.first_m


@dataclass
class Supports:
    all: list[Support] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def find_supports(
    layout: Layout, joints: list[Joint], environs: Environs, descent: Descent, minor: Mask, settings: LoadSettings
) -> Supports:
    places = timber_holds(layout, minor)
    touches = [touch for touch in environs.touches if touch.how != "carries"]
    borne = {touch.member for touch in touches if touch.how == "bears on"}
    for member in np.flatnonzero(~(minor | layout.upright | layout.inclined)).tolist():
        if (
            layout.carried[member]
            and member not in borne
            and not stands(layout, member, [at for at, _ in places[member]])
        ):
            touches += environs.along_walls(member)
    able = [t for t in touches if not t.solid.holds_nothing and descent.can_hold(t)]
    given = _declared(layout, settings) + _on_unread(layout, joints)
    unsure = [
        t for t in touches if t.solid.may_hold and t.how == "bears on" and t.gap_m <= GAP_M and not minor[t.member]
    ]
    able += filter(descent.can_hold, _last_resorts(layout, unsure, [*able, *given], minor))
    found = Supports(given + _modelled(layout, able, places))
    used = {touch.solid for touch in able}
    resting = {t.solid for t in touches if t.how == "bears on" and t.gap_m <= GAP_M}
    if idle := {solid.label for solid in resting - used if solid.holds_nothing}:
        found.assumptions.append(
            f"{counted(len(idle), 'lining, partition or other element')} cannot be relied on and "
            f"{'holds' if len(idle) == 1 else 'hold'} nothing up, such as the {min(idle)}."
        )
    return found


def _last_resorts(layout: Layout, unsure: list[Touch], held: list[Touch | Support], minor: Mask) -> Iterator[Touch]:
    """The walls in doubt without which a member would fall: under a plate, or outermost where it has no other hold."""
    by_member, holds = defaultdict[int, list[Touch]](list), defaultdict[int, list[float]](list)
    for touch in unsure:
        by_member[touch.member].append(touch)
    for hold in held:
        holds[hold.member] += [hold.first_m, hold.last_m]
    grounded = set(holds)
    for joint, pair, sense, point in zip(layout.joints, layout.pairs, layout.senses, layout.points_m, strict=True):
        for (member, other), carries in ((pair, sense < 0), (pair[::-1], sense > 0)):
            if member in by_member and not minor[other]:
                if joint.meeting == "corner":
                    holds[member] += [0.0, float(layout.length_m[member])]
                elif not carries or (joint.meeting == "butt" and layout.inclined[member]):
                    holds[member].append(float(layout.station(member, point)))
    for member, own in by_member.items():
        middle, stations = layout.length_m[member] / 2, holds[member]
        on_top = [touch for touch in own if touch.gap_m > -GAP_M]
        beds = [touch for touch in on_top if touch.last_m - touch.first_m > _BED_M]
        on_timber = (layout.bottom_m[list(layout.neighbours[member])] < layout.bottom_m[member] - GAP_M).any()
        if layout.upright[member] or sum(touch.last_m - touch.first_m for touch in beds) > middle:
            yield from () if on_timber or member in grounded else on_top
        elif np.ptp(stations or [0.0]) < ONE_PLACE_M:
            points = [t for t in own if t.last_m - t.first_m <= _BED_M and (t.at_end or t in on_top)]
            for way in (-1, 1):
                beyond = [touch for touch in points if way * (touch.first_m - middle) > 0]
                if beyond and not any(way * (at - middle) > 0 for at in stations):
                    yield max(beyond, key=lambda touch: abs(touch.first_m - middle))


def describe_modelled(layout: Layout, supports: list[Support]) -> list[str]:
    """The assumptions on the model's own supports, once it is settled which of them are needed."""
    modelled = [(support, support.solid) for support in supports if support.solid]
    sentences = []
    if modelled:
        forms = sorted(Counter(solid.form for _, solid in modelled).items())
        kinds = ", ".join(f"{n} on {'beams or columns' if form == 'bar' else form + 's'}" for form, n in forms)
        sentences.append(f"Supports found in the model do not settle, and only the timber on them is checked: {kinds}.")
    if packed := [s for s, _ in modelled if s.gap_m > GAP_M and not s.optional and not layout.upright[s.member]]:
        widest = max(packed, key=lambda support: support.gap_m)
        assert widest.solid
        sentences.append(
            f"{counted(len({s.member for s in packed}), 'sill')} ({layout.named(s.member for s in packed)}) "
            f"lie up to {1000 * widest.gap_m:.0f} mm above a {widest.solid.form}, and are taken to bear on it through "
            "packers that are not modelled."
        )
    if optional := [support.member for support, _ in modelled if support.optional]:
        sentences.append(
            f"{counted(len(set(optional)), 'member')} ({layout.named(optional)}) may also bear on walls or steel that "
            "they can stand without. Joints take the worse of the two."
        )
    return sentences


def timber_holds(layout: Layout, minor: Mask) -> list[list[tuple[float, int]]]:
    """For each member, the stations at which members of the frame may hold it up, and which they are."""
    places: list[list[tuple[float, int]]] = [[] for _ in layout.members]
    pairs = np.array(layout.pairs, dtype=np.int64).reshape(-1, 2)
    stations = layout.station(pairs, layout.points_m[:, None]).tolist()
    for joint, pair, sense, at in zip(layout.joints, layout.pairs, layout.senses, stations, strict=True):
        for side in (0, 1):
            member, other = pair[side], pair[1 - side]
            hung = joint.meeting == "crossing" and layout.upright[other] and not layout.upright[member]
            if (sense == (1, -1)[side] or hung or joint.meeting == "end_to_end") and not minor[other]:
                along = layout.shared_length_m(member, other) if joint.meeting == "resting" else None
                places[member] += [(station, other) for station in along or (at[side],)]
    for post in np.flatnonzero(layout.upright).tolist():
        foot, reach = layout.from_start(post, "start", ""), min(ONE_PLACE_M, layout.length_m[post] / 2)
        places[post] = [(at, other) for at, other in places[post] if abs(at - foot) < reach]
    return places


def _declared(layout: Layout, settings: LoadSettings) -> list[Support]:
    supports = []
    for number, declared in enumerate(settings.supports, 1):
        table = f"[[loads.supports]] number {number}"
        for member in layout.select(declared, table):
            if declared.at == "along":
                stretches = [(0.0, float(layout.length_m[member]))]
            else:
                wheres: list[str | float] = ["start", "end"] if declared.at == "ends" else [declared.at]
                stretches = [(at, at) for at in (layout.from_start(member, where, table) for where in wheres)]
            supports += [Support(member, first, last, "declared", declared.holds) for first, last in stretches]
    return supports


def _on_unread(layout: Layout, joints: list[Joint]) -> list[Support]:
    """Timber that could not be read is taken to hold what sits on it, so that the rest can be analysed."""
    supports = []
    for joint in joints:
        member = layout.index.get(joint.supported.key)
        if member is not None and joint.host.key not in layout.index and joint.meeting != "alongside":
            at = float(layout.station(member, layout.metres(joint.point_mm)))
            supports.append(Support(member, at, at, "unread"))
    return supports


def _modelled(layout: Layout, touches: list[Touch], places: list[list[tuple[float, int]]]) -> list[Support]:
    sills = {t.member for t in touches if _is_sill(layout, t, places)}
    sill_levels = layout.bottom_m[sorted(sills)]
    by_member: dict[int, list[Touch]] = defaultdict(list)
    for touch in touches:
        by_member[touch.member].append(touch)
    supports = []
    for member, own in by_member.items():
        for touch in (touch for touch in own if not any(_hides(other, touch, own) for other in own)):
            solid, length = touch.solid, touch.last_m - touch.first_m
            bed = length > _BED_M
            first = last = (touch.first_m + touch.last_m) / 2
            if bed:
                under = [touch, *(other for other in own if other.how == "bears on" and _hides(touch, other, own))]
                first, last = min(other.first_m for other in under), max(other.last_m for other in under)
            on_timber = not bed and any(abs(at - first) < ONE_PLACE_M for at, _ in places[member])
            shoe = touch.gap_m > (0.005 if on_timber else np.inf if layout.plumb[member] else GAP_M)
            if (layout.upright[member] and shoe) or (
                on_timber and touch.how == "meets" and _is_seated(layout, member, first)
            ):
                continue
            meant = solid.form == "footing" or (solid.form == "bar" and solid.massive) or (bed and member in sills)
            meant |= not bed and (touch.at_end or solid.element.load_bearing is True)
            if touch.gap_m > GAP_M and not layout.upright[member]:
                meant &= bool((abs(sill_levels - layout.bottom_m[member]) < GAP_M).any())
                if not meant and (on_timber or (solid.form == "slab" and len(places[member]) > 1)):
                    continue  # a suspended floor
            contact = max(length, 0.05) if length else 0.1
            supports.append(Support(member, first, last, "modelled", "bearing", solid, not meant, contact, touch.gap_m))
            hidden = (other.solid for other in own if other.how == "bears on" and _hides(touch, other, own))
            supports[-1].beside = [other for other in hidden if other.form == solid.form or other.massive]
    return supports


def _is_seated(layout: Layout, member: int, station_m: float) -> bool:
    """Whether timber lies under the member there, so that touching a wall as well means nothing."""
    near = np.flatnonzero(np.linalg.norm(layout.points_m - layout.at(member, station_m), axis=1) < ONE_PLACE_M)
    return any(layout.pairs[n][0] == member and layout.joints[n].meeting in ("seated", "resting") for n in near)


def _is_sill(layout: Layout, touch: Touch, places: list[list[tuple[float, int]]]) -> bool:
    """It runs along a foundation, or lies on a slab or a wall with no post under it and more of the frame on it."""
    member = touch.member
    if touch.last_m - touch.first_m <= _BED_M or layout.inclined[member]:
        return False
    if touch.solid.form == "footing":
        return True
    on_posts = any(layout.upright[other] for _, other in places[member])
    walled = any(layout.upright[other] for other in layout.carried[member])
    return not on_posts and (walled or (not places[member] and bool(layout.carried[member])))


def _hides(better: Touch, touch: Touch, own: list[Touch]) -> bool:
    """Of two solids at one place, the member is held by the one that it lies on, the heavier or the nearer."""

    def rank(one: Touch) -> tuple[bool, int, bool, int, int]:
        length = round((one.last_m - one.first_m) / 0.01)
        return (
            one.how != "bears on",
            round(max(one.gap_m, GAP_M) / 0.01),
            not one.solid.massive,
            -length,
            own.index(one),
        )

    within = better.first_m - ONE_PLACE_M < touch.first_m and touch.last_m < better.last_m + ONE_PLACE_M
    return within and rank(better) < rank(touch)


def stands(layout: Layout, member: int, stations: list[float]) -> bool:
    """Whether holds at these stations keep a member up: one for a post; for a beam, one on each side of its middle."""
    if not stations or layout.upright[member]:
        return bool(stations)
    first, last, length = min(stations), max(stations), float(layout.length_m[member])
    return last - first > min(ONE_PLACE_M, length / 2) and first + 0.001 < length / 2 < last - 0.001
