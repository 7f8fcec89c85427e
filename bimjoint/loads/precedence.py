"""Given forces in place of computed ones."""

from collections import defaultdict

from bimjoint.loads.combinations import LONGEST_FIRST
from bimjoint.loads.layout import counted, listed
from bimjoint.model.joint import Forces, Joint, JointLoad

_NEGLIGIBLE = 1.02


def overridden(base: Forces, given: Forces) -> Forces:
    """Each joint that `given` loads has those loads and doubts alone."""
    kept = {name: doubts for name, doubts in base.doubts.items() if name not in given.loads}
    for name, doubts in given.doubts.items():
        kept[name] = [*kept.get(name, []), *doubts]
    return Forces(base.loads | given.loads, kept, [*base.warnings, *given.warnings])


def over_computed(computed: Forces, given: Forces, joints: list[Joint]) -> Forces:
    """As `overridden`, with the hosts' section forces, which only the analysis knows, kept where it can be trusted.

    Where given shears exceed the computed ones, all the section forces of that host grow by the greatest such ratio.
    """
    forces = overridden(computed, given)
    growth: dict[str, float] = defaultdict(lambda: 1.0)
    heavier = []
    for joint in joints:
        if joint.id in given.loads and joint.id in computed.loads:
            ratio = max(_ratio(load, computed.loads[joint.id]) for load in given.loads[joint.id])
            if ratio > _NEGLIGIBLE:
                growth[joint.host.key] = max(growth[joint.host.key], ratio)
                heavier.append(joint.id)
    for joint in joints:
        known, factor = computed.loads.get(joint.id), growth[joint.host.key]
        replaced = joint.id in given.loads
        if known and (joint.id not in computed.doubts if replaced else factor > 1):
            forces.loads[joint.id] = [
                _with_host_forces(load, _counterpart(load, known) if replaced else load, factor)
                for load in forces.loads[joint.id]
            ]
    if heavier:
        forces.warnings.append(
            f"The given shear exceeds the computed one at {counted(len(heavier), 'joint')} ({listed(heavier)}). The "
            "excess is not passed on to the joints beneath: add it as a load, or give their forces too."
        )
    return forces


def _counterpart(load: JointLoad, computed: list[JointLoad]) -> JointLoad:
    """The heaviest computed combination that lasts at least as long as a given one."""
    lasting = [c for c in computed if LONGEST_FIRST.index(c.duration) <= LONGEST_FIRST.index(load.duration)]
    return max(lasting or computed, key=lambda c: (abs(c.host_moment_kNm or 0.0), c.host_shear_kN or 0.0))


def _ratio(load: JointLoad, computed: list[JointLoad]) -> float:
    lasting = [c for c in computed if LONGEST_FIRST.index(c.duration) <= LONGEST_FIRST.index(load.duration)]
    return load.shear_kN / max(0.1, *(c.shear_kN for c in lasting or computed))


def _with_host_forces(load: JointLoad, computed: JointLoad, factor: float) -> JointLoad:
    names = ("host_shear_kN", "host_moment_kNm", "host_axial_kN")
    grown = f" × {factor:.2f}, for the greater shears given on that host" if factor > 1 else ""
    source = f"{load.source}; the host's forces are those computed for {computed.combination}{grown}"
    return load.model_copy(update={name: getattr(computed, name) * factor for name in names} | {"source": source})
