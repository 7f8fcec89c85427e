"""What holds the timber up: elements of the model, declared supports and, failing those, assumed ones."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from bimjoint.loads.solving.frame import Mask
from bimjoint.loads.structure.descent import Descent
from bimjoint.loads.structure.layout import ONE_PLACE_M, Layout, counted, listed
from bimjoint.loads.structure.solids import Solid
from bimjoint.loads.structure.surroundings import GAP_M, SHOE_M, Environs, Touch
from bimjoint.model.joint import Joint
from bimjoint.project.loads import LoadSettings

_BED_M = 0.6003
"""A contact that is longer than this supports the member all along it."""
_ONE_LEVEL_M = 0.3003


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
    places = _timber_holds(layout, minor)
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
    found = Supports(_declared(layout, settings) + _on_unread(layout, joints) + _modelled(layout, able, places))
    _add_on_decks(found, layout, places, descent, minor)
    if settings.assume_supports:
        _assume(found, layout, places, minor)
    if idle := {t.solid.label for t in touches if t.solid.holds_nothing and t.how == "bears on" and t.gap_m <= GAP_M}:
        found.assumptions.append(
            f"{counted(len(idle), 'lining, partition or other element')} cannot be relied on and "
            f"{'holds' if len(idle) == 1 else 'hold'} nothing up, such as the {min(idle)}."
        )
    return found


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


def _timber_holds(layout: Layout, minor: Mask) -> list[list[tuple[float, int]]]:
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


def _add_on_decks(
    found: Supports, layout: Layout, places: list[list[tuple[float, int]]], descent: Descent, minor: Mask
) -> None:
    """Sole plates and posts that stand just clear of a floor's joists."""
    held = {support.member for support in found.all}
    free = [i for i in np.flatnonzero(~minor & ~layout.inclined).tolist() if i not in held and layout.carried[i]]
    free = [i for i in free if layout.upright[i] or layout.upright[list(layout.carried[i])].any()]
    for member in (i for i in free if not stands(layout, i, [at for at, _ in places[i]])):
        foot, length = layout.from_start(member, "start", ""), float(layout.length_m[member])
        stations = np.array([foot]) if layout.upright[member] else np.linspace(0, length, int(length / 0.1003) + 2)
        points = layout.at(member, stations) - [0, 0, layout.half_height_m[member]]
        arrivals = descent.on_deck(points, member)
        over = stations[np.unique(arrivals.point)]
        if (
            len(over)
            and layout.carriers[member].isdisjoint(arrivals.member.tolist())
            and (layout.upright[member] or np.ptp(over) > length / 2)
        ):
            found.all.append(Support(member, float(over[0]), float(over[-1]), "assumed", on_deck=True))
    if members := [support.member for support in found.all if support.on_deck]:
        found.assumptions.append(
            f"{counted(len(members), 'member')} just above other timber ({layout.named(members)}) "
            f"{'is' if len(members) == 1 else 'are'} taken to stand on a deck that is not modelled."
        )


def _assume(found: Supports, layout: Layout, places: list[list[tuple[float, int]]], minor: Mask) -> None:
    """From the lowest level up, stand on the ground whatever has nothing beneath it and does not stand yet."""
    minor = minor & ~minor.all()
    group = layout.groups(~minor)
    held: dict[int, list[float]] = defaultdict(list)
    founded: dict[int, list[float]] = defaultdict(list)
    for support in (support for support in found.all if support.holds != "horizontal"):
        held[support.member] += [support.first_m, support.last_m]
        solid = support.solid
        if not support.optional and (support.origin == "declared" or (solid and solid.form in ("footing", "slab"))):
            founded[group[support.member]].append(layout.bottom_m[support.member])
    standing: set[int] = set()
    _settle(layout, places, held, standing, list(held))
    free = [
        i
        for i in _with_nothing_beneath(layout, minor)
        if all(abs(level - layout.bottom_m[i]) > _ONE_LEVEL_M for level in founded[group[i]])
    ]
    # Boards and binders that are fixed under rafters or joists are the lowest timber, and stand on nothing.
    hanging = [i for i in free if _hangs(layout, i, places, held)]
    free = sorted(set(free) - set(hanging))
    lowest, lying = np.full(len(group), np.inf), np.delete(np.arange(len(group)), hanging)
    np.minimum.at(lowest, group[lying], layout.bottom_m[lying])
    bases = [i for i in free if not layout.inclined[i]]
    assumed: dict[str, list[int]] = defaultdict(list)
    while bases:
        level = layout.bottom_m[bases].min() + 2 * GAP_M
        now, bases = [i for i in bases if layout.bottom_m[i] < level], [i for i in bases if layout.bottom_m[i] >= level]
        at_ground = {i for i in now if layout.bottom_m[i] < lowest[group[i]] + _ONE_LEVEL_M}
        for member in (i for i in now if i not in standing):
            where, stretches = _footing_for(layout, member, places[member], held[member], member in at_ground, standing)
            found.all += [Support(member, first, last, "assumed") for first, last in stretches]
            assumed[where] += [member] * bool(stretches)
            held[member] += [at for stretch in stretches for at in stretch]
        _settle(layout, places, held, standing, now)
    # A dome or a pair of rafters has neither sills nor posts.
    bare = set(group[~minor].tolist()) - {group[support.member] for support in found.all if not support.optional}
    for member in (i for i in free if group[i] in bare and layout.bottom_m[i] < lowest[group[i]] + 2 * GAP_M):
        ends = [layout.from_start(member, end, "") for end in ("start", "end")[: 2 - int(layout.inclined[member])]]
        if layout.neighbours[member] and not layout.upright[member] and not held[member]:
            found.all += [Support(member, at, at, "assumed") for at in ends]
            assumed["the lowest ends of {}"].append(member)
    for where, members in sorted(assumed.items()):
        if members:
            found.assumptions.append(
                f"The model has no foundations there, so supports are assumed under "
                f"{where.format(counted(len(members), 'member'))} at the bottom of the frame "
                f"({listed(sorted(layout.members[i].label for i in members))})."
            )


def _hangs(layout: Layout, member: int, places: list[list[tuple[float, int]]], held: dict[int, list[float]]) -> bool:
    """All that lies on it has other carriers on either side, and it is far slighter than those."""
    above = layout.carried[member]
    if not above or layout.upright[member]:
        return False
    others = {carrier for other in above for carrier in layout.carriers[other] if carrier != member}
    section = layout.width_m * layout.depth_m

    def stands_without(other: int) -> bool:
        here = [at for at, o in places[other] if o == member]
        apart = [
            at
            for at, o in places[other]
            if o in layout.carriers[other] - {member} or all(abs(at - x) > 0.5 for x in here)
        ]
        return not layout.upright[other] and stands(layout, other, held[other] + apart)

    spare = all(map(stands_without, above))
    higher = any(layout.bottom_m[other] > layout.bottom_m[member] + GAP_M for other in others)
    return spare and (higher or not others or bool(section[member] < 0.5 * section[list(others)].min()))


def _with_nothing_beneath(layout: Layout, minor: Mask) -> list[int]:
    """Members with no timber under them or close by, other than posts that go further down on a stepped site."""
    own, other = layout.over(np.flatnonzero(~minor), 0.6)
    lower = ~minor[other] & ~layout.upright[other] & (layout.top_m[other] < layout.bottom_m[own] + GAP_M)
    # At a step, the lower part's sill or floor comes close to the upper part's end, but does not lie under it.
    middles = (layout.start_m[own] + layout.end_m[own]) / 2
    beside = layout.at(other, np.clip(layout.station(other, middles), 0, layout.length_m[other]))
    far_down = layout.bottom_m[own] - layout.top_m[other] > 1.5
    under = np.hypot(*(beside - middles)[:, :2].T) < np.where(far_down, 0.6, 0.05 + layout.width_m[other] / 2)
    return np.setdiff1d(np.flatnonzero(~minor), own[lower & under]).tolist()


def _footing_for(
    layout: Layout, member: int, places: list[tuple[float, int]], held: list[float], at_ground: bool, standing: set[int]
) -> tuple[str, list[tuple[float, float]]]:
    """How a member at the bottom of the frame is taken to be supported, if at all."""
    length, above = float(layout.length_m[member]), layout.carried[member]
    if layout.upright[member]:
        foot = layout.from_start(member, "start", "")
        beams = [other for other in layout.neighbours[member] if not layout.upright[other]]
        # A king post or a pendant hangs among the members that it meets; a leg reaches down from them.
        clear = layout.bottom_m[beams].min(initial=np.inf) - layout.bottom_m[member]
        leg = at_ground or clear > _ONE_LEVEL_M or (clear > layout.length_m[member] - GAP_M and bool(above))
        return "the foot of {}", [(foot, foot)] if leg and not places else []
    places = [
        (at, o)
        for at, o in places
        if o in layout.carriers[member] or layout.bottom_m[o] < layout.bottom_m[member] - GAP_M
    ]
    on_posts = any(
        layout.upright[other] and layout.bottom_m[other] < layout.bottom_m[member] - GAP_M for _, other in places
    )
    on_beams = any(layout.bottom_m[other] < layout.bottom_m[member] - 2 * GAP_M for _, other in places)
    walled = any(layout.upright[other] for other in above)
    on_top = all(layout.bottom_m[other] > layout.top_m[member] - SHOE_M / 2 for other in above)
    flat = layout.half_height_m[member] < 0.3 * layout.width_m[member]
    # Above the lowest level only a sill is taken to lie on the ground: a beam there has lost its posts, or hangs.
    sill = walled and 2 * layout.half_height_m[member] < 1.3 * layout.width_m[member]
    bearer = on_top and not walled and all(standing.isdisjoint(layout.carriers[other]) for other in above)
    if not above or held or ((on_posts or on_beams) and not (walled and flat)) or not (at_ground or sill or bearer):
        return "", []
    if walled or (on_top and not places):
        return "the whole length of {}", [(0.0, length)]
    return "both ends of {}", [] if places else [(0.0, 0.0), (length, length)]


def _settle(
    layout: Layout,
    places: list[list[tuple[float, int]]],
    held: dict[int, list[float]],
    standing: set[int],
    waiting: list[int],
) -> None:
    """Add the members that stand on supports, or on members that do."""
    waiting = list(waiting)
    while waiting:
        member = waiting.pop()
        stations = held.get(member, []) + [at for at, other in places[member] if other in standing]
        if member not in standing and stands(layout, member, stations):
            standing.add(member)
            waiting += layout.neighbours[member]


def stands(layout: Layout, member: int, stations: list[float]) -> bool:
    """Whether holds at these stations keep a member up: one for a post; for a beam, one on each side of its middle."""
    if not stations or layout.upright[member]:
        return bool(stations)
    first, last, length = min(stations), max(stations), float(layout.length_m[member])
    return last - first > min(ONE_PLACE_M, length / 2) and first + 0.001 < length / 2 < last - 0.001
