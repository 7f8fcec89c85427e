"""Given forces in place of computed ones."""

import math
from collections import defaultdict
from dataclasses import replace
from itertools import pairwise

from bimjoint.loads.design.combinations import LONGEST_FIRST
from bimjoint.loads.structure.layout import counted, listed
from bimjoint.model.joint import Forces, Joint, JointLoad
from bimjoint.reasons import Cause, Reason

_NEGLIGIBLE = 1.02
_LEVEL = math.cos(math.radians(1.0))
EXCESS = Cause(
    "given_force_not_passed_down",
    "A shear that is given further up exceeds the computed one, and the excess does not reach these joints.",
    "Add it as a point load, or give these joints' forces too.",
)


def overridden(base: Forces, given: Forces) -> Forces:
    """Each joint that `given` loads has those loads and doubts alone."""
    kept = {name: doubts for name, doubts in base.doubts.items() if name not in given.loads}
    for name, doubts in given.doubts.items():
        kept[name] = [*kept.get(name, []), *doubts]
    traces = {name: trace for name, trace in base.traces.items() if name not in given.loads}
    return replace(
        base, loads=base.loads | given.loads, doubts=kept, warnings=[*base.warnings, *given.warnings], traces=traces
    )


def over_computed(computed: Forces, given: Forces, joints: list[Joint]) -> Forces:
    """As `overridden`, with the hosts' section forces, which only the analysis knows, kept where it can be trusted.

    Where given shears exceed the computed ones, all the section forces of that host grow by the greatest such ratio,
    but by no more than the excesses could add.
    """
    forces = overridden(computed, given)
    growth: dict[str, float] = defaultdict(lambda: 1.0)
    heavier: dict[str, float] = {}
    for joint in joints:
        if joint.id in given.loads and joint.id in computed.loads:
            ratio = max(_ratio(load, computed.loads[joint.id]) for load in given.loads[joint.id])
            if ratio > _NEGLIGIBLE:
                growth[joint.host.key] = max(growth[joint.host.key], ratio)
                heavier[joint.id] = max(load.shear_kN for load in given.loads[joint.id]) * (1 - 1 / ratio)
    added = _most_added([(joint, heavier[joint.id]) for joint in joints if joint.id in heavier], computed)
    for joint in joints:
        known, factor = computed.loads.get(joint.id), growth[joint.host.key]
        replaced = joint.id in given.loads
        if known and (joint.id not in computed.doubts if replaced else factor > 1):
            forces.loads[joint.id] = [
                _with_host_forces(load, _counterpart(load, known) if replaced else load, factor, added[joint.host.key])
                for load in forces.loads[joint.id]
            ]
    for name, doubt in _doubts_beneath(heavier, computed, joints).items():
        if name in forces.on_supports:
            forces.on_supports[name].doubts.append(doubt)
        elif name not in given.loads:
            forces.doubts[name] = [*forces.doubts.get(name, []), doubt]
    if heavier:
        forces.warnings.append(
            f"The given shear exceeds the computed one at {counted(len(heavier), 'joint')} ({listed(heavier)}). The "
            "excess is not passed on to the joints beneath, so they cannot pass: add it as a load, or give their "
            "forces too."
        )
    return forces


def _most_added(excesses_kN: list[tuple[Joint, float]], computed: Forces) -> dict[str, dict[str, float]]:
    """By host, the most that these forces can add to its shear and moment anywhere. Only level beams have a limit."""
    added: dict[str, dict[str, float]] = defaultdict(dict)
    for joint, kN in excesses_kN:
        host, span = joint.host, computed.spans.loaded.get(joint.host.key)
        if span is None or len(carriers := span.holds.carriers[0]) < 2 or host.frame.axes[2, 2] < _LEVEL:
            continue
        at = float((joint.point_mm - host.frame.origin) @ host.axis)
        first, last = carriers[0], carriers[-1]
        # However stiff the inner carriers are, no moment exceeds that of the beam on its outer two.
        arm = max(first - at, at - last, (at - first) * (last - at) / (last - first))
        # A short bay takes the moment of a long one, or of an overhang, as a couple.
        levered = 1.5 * arm / min(stop - start for start, stop in pairwise(carriers))
        for name, more in (("host_shear_kN", kN * max(1.0, levered)), ("host_moment_kNm", kN * arm / 1000)):
            added[host.key][name] = added[host.key].get(name, 0.0) + more
    return added


def _doubts_beneath(excess_kN: dict[str, float], computed: Forces, joints: list[Joint]) -> dict[str, Reason]:
    """For each joint and support on the way down from a given force, if the whole excess would matter to it."""
    holding = defaultdict(list)
    for joint in joints:
        holding[joint.supported.key].append(joint)
        if _either_way(joint):
            holding[joint.host.key].append(joint)
    standing = defaultdict(list)
    loads = dict(computed.loads)
    for name, support in computed.on_supports.items():
        standing[support.member.key].append(name)
        loads[name] = [load for stretch in support.stretches for load in stretch.loads]
    on_host: dict[str, list[str]] = defaultdict(list)
    for joint in joints:
        if joint.id in excess_kN:
            on_host[joint.host.key].append(joint.id)
    sources: dict[str, list[str]] = defaultdict(list)
    for host, names in on_host.items():
        waiting, seen = [host], set[str]()
        while waiting:
            member = waiting.pop()
            for name in set(standing[member]) - seen:
                seen.add(name)
                sources[name] += names
            for joint in holding[member]:
                if joint.id not in seen:
                    seen.add(joint.id)
                    sources[joint.id] += names
                    waiting += [joint.host.key, joint.supported.key] if _either_way(joint) else [joint.host.key]
    doubts: dict[str, Reason] = {}
    for name, names in sources.items():
        missing = sum(excess_kN[source] for source in names)
        own = max((abs(load.shear_kN) for load in loads.get(name, [])), default=0.0)
        if own + missing > _NEGLIGIBLE * own:
            doubts[name] = EXCESS(
                f"The shear given for {listed(names)} above it exceeds the computed one, so up to {missing:.1f} kN is "
                "missing here. Add it as a point load, or give this joint's forces too."
            )
    return doubts


def _either_way(joint: Joint) -> bool:
    """Either of its members may carry the other."""
    return joint.mutual or joint.meeting == "butt"


def _counterpart(load: JointLoad, computed: list[JointLoad]) -> JointLoad:
    """The heaviest computed combination that lasts at least as long as a given one."""
    lasting = [c for c in computed if LONGEST_FIRST.index(c.duration) <= LONGEST_FIRST.index(load.duration)]
    return max(lasting or computed, key=lambda c: (abs(c.host_moment_kNm or 0.0), c.host_shear_kN or 0.0))


def _ratio(load: JointLoad, computed: list[JointLoad]) -> float:
    lasting = [c for c in computed if LONGEST_FIRST.index(c.duration) <= LONGEST_FIRST.index(load.duration)]
    return load.shear_kN / max(0.1, *(c.shear_kN for c in lasting or computed))


def _with_host_forces(load: JointLoad, computed: JointLoad, factor: float, most_added: dict[str, float]) -> JointLoad:
    names = ["host_shear_kN", "host_moment_kNm", "host_axial_kN"]
    if load is not computed and not (names := [name for name in names if getattr(load, name) is None]):
        return load  # the table gives them all
    grown = f" × at most {factor:.2f}, for the greater shears given on that host" if factor > 1 else ""
    source = f"{load.source}; the host's forces are those computed for {computed.combination}{grown}"
    if computed.host_shear_kN is None:
        return load
    own = {name: getattr(computed, name) for name in names}
    sizes = {name: min(abs(force) * factor, abs(force) + most_added.get(name, math.inf)) for name, force in own.items()}
    return load.model_copy(update={name: math.copysign(sizes[name], own[name]) for name in names} | {"source": source})
