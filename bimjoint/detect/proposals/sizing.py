"""Search a rule's sizes for a proposal that carries its forces."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import partial
from itertools import chain

from bimjoint.calc.result import Calculation
from bimjoint.detect.relating import relate
from bimjoint.geometry.tolerances import NOISE_MM
from bimjoint.kinds.base import Site
from bimjoint.kinds.checking import Calculate
from bimjoint.measure.cuts import CutBox, host_cut, pocket_of, pockets_by_host
from bimjoint.model.joint import Joint
from bimjoint.parallel import mapped
from bimjoint.project.joints import ChosenCut
from bimjoint.reasons import Cause

CUT_REFUSED = Cause(
    "chosen_cut_refused",
    "The sizes that were chosen for this proposal cannot be cut.",
    "Correct or remove them in [[proposals.cuts]].",
)
_HOSTS_FOR_A_PROCESS = 2


def size_proposals(
    joints: list[Joint],
    sites: dict[str, Site],
    calculate: Calculate,
    cuts: Sequence[ChosenCut] = (),
    finish: Callable[[], Calculate] | None = None,
    calculate_ahead: Callable[[list[Joint]], None] = lambda joints: None,
) -> list[str]:
    """Resize, in place, each proposal that `cuts` name or that fails at its default size. Returns warnings.

    `finish` gives the checks of the timber as the shop would make it at the present sizes. Its last call sees the
    final ones.
    """
    chosen = {name: cut for cut in cuts for name in sites if cut.names(name)}
    pockets = pockets_by_host(joints)
    for seats in pockets.values():
        _cut_as_chosen(seats, sites, chosen)
    free = sites.keys() - chosen.keys()

    def search(calculate: Calculate) -> Iterator[Joint]:
        """Resizes the free proposals that fail, and gives them."""
        for hosts in _carried_first({key: own for key, own in pockets.items() if any(j.id in free for j in own)}):
            calculate_ahead([joint for seats in hosts for joint in seats if joint.id in free])
            wanting = [(seats, failing) for seats in hosts if (failing := _failing(seats, free, calculate))]
            seats = [joint for own, _ in wanting for joint in own]
            known = [part for joint in seats for part in (joint.host, joint.supported, joint.frame)]
            sized = mapped(partial(_resized, sites=sites, calculate=calculate), wanting, _HOSTS_FOR_A_PROCESS, known)
            for joint, other in zip(seats, chain.from_iterable(sized), strict=True):
                vars(joint).update(vars(other))
            yield from (joint for _, failing in wanting for joint in failing)

    searched = [*search(calculate)]
    if finish:
        free -= {joint.id for joint in searched if calculate(joint).status == "fail"}
        calculate, sizes = finish(), [joint.geometry for joint in joints]
        searched += search(calculate)
        if sizes != [joint.geometry for joint in joints]:
            calculate = finish()
    for joint in dict.fromkeys(searched):
        if calculate(joint).status == "fail":
            joint.notes.append(f"No {joint.kind} within the rule's limits passes; this is the least utilised size.")
        else:
            joint.notes.append("The rule's default size fails here, so the sizes in this section were searched.")
    for joint in joints:
        if joint.id in sites:
            joint.notes += _length_notes(joint, sites[joint.id])
    return [
        f"[[proposals.cuts]] number {number} names no proposed housing or tenon."
        for number, cut in enumerate(cuts, 1)
        if not any(map(cut.names, sites))
    ]


def _carried_first(pockets: dict[str, list[Joint]]) -> Iterator[list[list[Joint]]]:
    """The seats of each host, in turns. An end is weakened by the pockets near it, so those are sized before it."""
    while pockets:
        ready = [key for key, seats in pockets.items() if not any(j.supported.key in pockets for j in seats)]
        # Hosts that carry each other in a ring go one by one.
        yield [pockets.pop(key) for key in ready or [next(iter(pockets))]]


def _failing(seats: list[Joint], free: set[str], calculate: Calculate) -> list[Joint]:
    return [joint for joint in seats if joint.id in free and calculate(joint).status == "fail"]


def _resized(host: tuple[list[Joint], list[Joint]], sites: dict[str, Site], calculate: Calculate) -> list[Joint]:
    """Of a host's seats, resize those that fail, in place. All are returned, since this may be another process."""
    seats, failing = host
    # A pocket that shares its section gets a second turn, once its partner has its new size.
    for joint in [*failing, *(joint for joint in failing if joint.opposite)]:
        if calculate(joint).status == "fail":
            twins = [other for other in failing if other.id in joint.opposite and _alike(joint, other, calculate)]
            _resize([joint, *twins], seats, sites, calculate)
    return seats


def _cut_as_chosen(seats: list[Joint], sites: dict[str, Site], chosen: dict[str, ChosenCut]) -> None:
    """Sizes that cannot be cut leave the joint at its default size, with no pass."""
    own = [joint for joint in seats if joint.id in chosen]
    found = {joint: sites[joint.id].cut_as(joint, chosen[joint.id]) for joint in own}

    def cut_of(joint: Joint) -> CutBox:
        return host_cut(sized if isinstance(sized := found.get(joint), Joint) else joint)

    # One that is refused keeps its default size, which another may then run into.
    while crowded := [
        joint
        for joint in own
        if isinstance(found[joint], Joint) and any(cut_of(joint).collides(cut_of(j)) for j in seats if j is not joint)
    ]:
        found |= dict.fromkeys(crowded, "it would run into the cut of another member")
    for joint, sized in found.items():
        if isinstance(sized, Joint):
            _take_sizes([joint], [sites[joint.id].in_place_of(joint, sized)])
            joint.notes.append("Its sizes are chosen in [[proposals.cuts]].")
        else:
            joint.not_checked.append(CUT_REFUSED(f"The chosen sizes cannot be cut: {sized}. The default is shown."))
    if own:
        relate(sites[own[0].id].way.host, seats)


def _length_notes(joint: Joint, site: Site) -> list[str]:
    more, gap = site.lengthening_mm(joint), -site.way.reach_mm
    if abs(more) < 0.5:
        return []
    why = f", since it stops {gap:.0f} mm short of its host" if gap >= 1 else ""
    change = f"{abs(more):.0f} mm {'longer' if more > 0 else 'shorter'}"
    return [f"At this end the member must be cut {change} than it is modelled{why}."]


def _alike(joint: Joint, other: Joint, calculate: Calculate) -> bool:
    """The same cut under the same force, as on the two sides of a girder in a symmetric floor."""
    one, two = ((*pocket_of(each), 100 * _score(calculate(each))) for each in (joint, other))
    return joint.kind == other.kind and all(abs(a - b) < NOISE_MM or a == b for a, b in zip(one, two, strict=True))


def _resize(twins: list[Joint], seats: list[Joint], sites: dict[str, Site], calculate: Calculate) -> None:
    """The first size that passes, or else the least utilised. Twins take each size together, and so stay alike."""
    others = [other for other in seats if other not in twins]
    cuts = [host_cut(other) for other in others]
    opposite = {name for joint in twins for name in joint.opposite}
    partners = [other for other in others if other.id in opposite and calculate(other).status != "fail"]
    site = sites[twins[0].id]
    present = best = [replace(joint) for joint in twins]
    lowest = max(_score(calculate(joint)) for joint in twins)
    for candidates in zip(*(sites[joint.id].joints() for joint in twins), strict=False):
        own = list(map(host_cut, candidates))
        if any(cut.collides(other) for index, cut in enumerate(own) for other in cuts + own[:index]):
            continue
        trials = list(map(site.in_place_of, present, candidates))
        if len(twins) > 1:
            trials = [site.facing(trial, trial) for trial in trials]
            _take_sizes(twins, trials)  # each is checked with the others' cuts as they stand
        score = max(_score(calculate(trial)) for trial in trials)
        if score < lowest - 1e-9 and all(
            calculate(site.facing(other, trials[0])).status != "fail" for other in partners
        ):
            best, lowest = trials, score
            if score <= 1.0:
                break
    _take_sizes(twins, best)
    if best is not present:
        relate(site.way.host, seats)


def _take_sizes(joints: list[Joint], sized: list[Joint]) -> None:
    for joint, other in zip(joints, sized, strict=True):
        joint.geometry, joint.frame, joint.point_mm = other.geometry, other.frame, other.point_mm


def _score(calculation: Calculation) -> float:
    return math.inf if calculation.failures else calculation.utilisation or 0.0
