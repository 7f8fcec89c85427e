"""What holds the timber up: elements of the model, declared supports and, failing those, assumed ones."""

from collections import Counter, defaultdict
from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from bimjoint.loads.structure.layout import Layout, counted
from bimjoint.loads.structure.surroundings import GAP, SHOE, Contact, Solid, Surroundings
from bimjoint.model.building import Building
from bimjoint.model.joint import Joint
from bimjoint.project.loads import LoadSettings

_BED = 0.6
"""A contact that is longer than this, in m, supports the member all along it."""
_SAME_PLACE = 0.3
_GROUND_LEVEL = 0.3


@dataclass(eq=False)
class Support:
    """A point, or a bed from `first` to `last`, at which a member is held."""

    member: int
    first: float
    last: float
    origin: Literal["modelled", "declared", "assumed", "unread"]
    holds: Literal["bearing", "pinned", "fixed", "vertical", "horizontal"] = "bearing"
    """A bearing can lift off, and holds sideways only where nothing else does."""
    solid: Solid | None = None
    optional: bool = False
    """The member stands without it, and the model does not say that it is meant to carry load."""


@dataclass
class Supports:
    all: list[Support] = field(default_factory=list)
    assumptions: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)


def foreign_contacts(building: Building) -> dict[str, list[str]]:
    """By member key, sentences that name the elements, other than timber members, at which the member ends."""
    if not building.members or not building.structure:
        return {}
    found: dict[str, dict[str, None]] = defaultdict(dict)
    layout = Layout(building.members)
    contacts = [c for c in Surroundings(layout, building.structure).contacts if c.at_end and c.gap <= GAP]
    bearing = {(c.member, c.solid) for c in contacts if c.how == "bears on"}
    for contact in contacts:
        if contact.how == "carries" and not layout.upright[contact.member]:
            continue
        how = "bears on" if (contact.member, contact.solid) in bearing else contact.how
        sentence = f"It {how} the {contact.solid.label} ({contact.solid.element.guid}); that connection is not checked."
        found[building.members[contact.member].key][sentence] = None
    return {key: list(sentences) for key, sentences in found.items()}


def find_supports(layout: Layout, joints: list[Joint], surroundings: Surroundings, settings: LoadSettings) -> Supports:
    places = _timber_supports(layout)
    given = _declared(layout, settings) + _on_unread(layout, joints)
    found = Supports(given + _modelled(layout, surroundings.contacts, places, given))
    modelled = [support for support in found.all if support.solid]
    if modelled:
        forms = Counter(support.solid.form for support in modelled if support.solid)
        kinds = ", ".join(f"{n} on {'beams or columns' if form == 'bar' else form + 's'}" for form, n in forms.items())
        found.assumptions.append(f"Supports found in the model are taken as rigid, and are not checked: {kinds}.")
    if optional := [support.member for support in modelled if support.optional]:
        found.assumptions.append(
            f"{counted(len(set(optional)), 'member')} ({layout.named(optional)}) may also bear on walls or steel that "
            "they can stand without. Joints take the worse of the two."
        )
    if weak := [support.solid.label for support in modelled if support.solid and _is_partition(support.solid)]:
        found.warnings.append(
            f"The timber needs the support of {counted(len(set(weak)), 'element')} that may not be "
            f"load-bearing, such as the {weak[0]}."
        )
    if settings.assume_supports:
        _assume(found, layout, places)
    return found


def _timber_supports(layout: Layout) -> list[list[tuple[float, int]]]:
    """For each member, the stations at which other members may hold it up, and which they are."""
    places: list[list[tuple[float, int]]] = [[] for _ in layout.members]
    pairs = np.array(layout.pairs, dtype=np.int64).reshape(-1, 2)
    stations = layout.station(pairs, layout.points_m[:, None]).tolist()
    for joint, (supported, host), (at, host_at) in zip(layout.joints, layout.pairs, stations, strict=True):
        if joint.meeting not in ("crossing", "alongside"):
            places[supported].append((at, host))
        if joint.meeting == "end_to_end" or (joint.meeting == "crossing" and layout.upright[supported]):
            places[host].append((host_at, supported))
        elif joint.meeting == "crossing" and layout.upright[host]:
            places[supported].append((at, host))
    for post in np.flatnonzero(layout.upright).tolist():
        foot = layout.from_start(post, "start", "")
        places[post] = [
            (at, other) for at, other in places[post] if abs(at - foot) < min(_SAME_PLACE, layout.length_m[post] / 2)
        ]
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


def _is_partition(solid: Solid) -> bool:
    element = solid.element
    return not solid.massive and (
        element.load_bearing is False or (element.substance == "other" and not element.load_bearing)
    )


def _modelled(
    layout: Layout, contacts: list[Contact], places: list[list[tuple[float, int]]], given: list[Support]
) -> list[Support]:
    supports: list[Support] = []
    seen: dict[int, list[Support]] = defaultdict(list)
    bearing_first = sorted(contacts, key=lambda c: (c.how != "bears on", not c.solid.massive, c.gap))
    for contact in (c for c in bearing_first if c.how != "carries"):
        member, solid = contact.member, contact.solid
        bed = contact.last - contact.first > _BED
        first, last = (contact.first, contact.last) if bed else [(contact.first + contact.last) / 2] * 2
        if any(old.first - _SAME_PLACE < first and last < old.last + _SAME_PLACE for old in seen[member]):
            continue
        shared = not bed and any(abs(at - first) < _SAME_PLACE for at, _ in places[member])
        if shared and contact.gap > GAP:
            continue
        meant = solid.form == "footing" or (solid.form == "bar" and solid.massive)
        meant |= not bed and (contact.at_end or solid.element.load_bearing is True)
        supports.append(Support(member, first, last, "modelled", "bearing", solid, shared or not meant))
        seen[member].append(supports[-1])
    _promote_needed(layout, supports + given, places)
    return [s for s in supports if not (s.optional and s.solid and _is_partition(s.solid))]


def _promote_needed(layout: Layout, supports: list[Support], places: list[list[tuple[float, int]]]) -> None:
    """From the ground up, rely on an optional support only where its member does not stand without it."""
    firm: dict[int, list[float]] = defaultdict(list)
    optional: dict[int, list[Support]] = defaultdict(list)
    for support in supports:
        if support.optional:
            optional[support.member].append(support)
        elif support.holds != "horizontal":
            firm[support.member] += [support.first, support.last]
    standing: set[int] = set()

    def settle(waiting: list[int]) -> None:
        while waiting:
            member = waiting.pop()
            held = firm[member] + [at for at, other in places[member] if other in standing]
            if member not in standing and held and (layout.upright[member] or max(held) - min(held) > _SAME_PLACE):
                standing.add(member)
                waiting += layout.neighbours[member]

    settle(list(firm) if optional else [])
    levels: dict[int, list[int]] = defaultdict(list)
    for member in optional:
        levels[round(layout.bottom_m[member] / 0.05)].append(member)
    for level in sorted(levels):
        for partitions in (False, True):
            needy = [member for member in levels[level] if member not in standing]
            for support in (support for member in needy for support in optional[member]):
                if support.solid and _is_partition(support.solid) == partitions:
                    support.optional = False
                    firm[support.member] += [support.first, support.last]
            settle(needy)


def _assume(found: Supports, layout: Layout, places: list[list[tuple[float, int]]]) -> None:
    """Stand the lowest timber on the ground, unless the model or the project file supports anything at that level."""
    ground = layout.bottom_m.min() + _GROUND_LEVEL
    for support in found.all:
        at_ground = layout.at(support.member, support.first)[2] - layout.half_height_m[support.member] < ground
        if at_ground and support.holds != "horizontal" and support.origin != "unread" and not support.optional:
            return
    held = {support.member for support in found.all if support.origin == "unread"}
    feet, sills, girders = [], [], []
    for member in np.flatnonzero(layout.bottom_m < ground).tolist():
        above = layout.carried[member]
        lowest = layout.bottom_m[member] < layout.bottom_m.min() + 2 * GAP
        if member in held:
            continue
        if layout.upright[member]:
            feet += [member] if not places[member] else []
        elif lowest and not layout.inclined[member] and above:
            on_top = [other for other in above if layout.bottom_m[other] > layout.top_m[member] - SHOE / 2]
            if any(layout.upright[other] for other in above) or (len(on_top) == len(above) and not places[member]):
                sills.append(member)
            elif not places[member]:
                girders.append(member)
    feet += _feet_on_other_levels(layout, {*feet, *sills, *girders, *(s.member for s in found.all)}, places)
    for member in feet:
        foot = layout.from_start(member, "start", "")
        found.all.append(Support(member, foot, foot, "assumed"))
    found.all += [Support(member, 0.0, float(layout.length_m[member]), "assumed") for member in sills]
    found.all += [Support(member, at, at, "assumed") for member in girders for at in (0.0, layout.length_m[member])]
    for members, what in ((feet, "the foot of {}"), (sills, "the whole length of {}"), (girders, "both ends of {}")):
        if members:
            where = what.format(counted(len(members), "member"))
            found.assumptions.append(
                f"The model has no foundations, so supports are assumed under {where} at the bottom of the frame "
                f"({layout.named(members)})."
            )


def _feet_on_other_levels(layout: Layout, supported: set[int], places: list[list[tuple[float, int]]]) -> list[int]:
    """The lowest post feet of separate, unsupported frames with no timber beneath them, as on a stepped site."""
    group = layout.groups(np.ones(len(places), dtype=bool))
    ground = np.full(len(places), np.inf)
    np.minimum.at(ground, group, layout.bottom_m)
    free = layout.upright & ~np.isin(group, group[list(supported)]) & (layout.bottom_m < ground[group] + _GROUND_LEVEL)
    feet = []
    for post in np.flatnonzero(free).tolist():
        around = layout.plan_index.query(layout.plan_lines[post], predicate="dwithin", distance=2.0)
        if not places[post] and layout.bottom_m[around].min() > layout.bottom_m[post] - _GROUND_LEVEL:
            feet.append(post)
    return feet
