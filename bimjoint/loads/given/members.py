"""Members are checked under computed forces, so a greater force that is given puts them in doubt."""

from bimjoint.loads.solving.response import NOISE_KN
from bimjoint.model.joint import Forces, Joint, JointLoad
from bimjoint.reasons import Cause

GIVEN_EXCEEDS = Cause(
    "given_force_not_along_member",
    "A force that is given for a joint exceeds the computed one, which the members at it and beneath are checked for.",
    "Add what causes it to [loads], or check these members by other means.",
)
_FORCES = ("shear_kN", "axial_kN", "moment_kNm", "host_shear_kN", "host_axial_kN", "host_moment_kNm")
_NEGLIGIBLE = 1.02


def doubt_members(forces: Forces, computed: Forces, given: Forces, joints: list[Joint]) -> None:
    """`forces` are the given ones over the computed ones."""
    for joint in joints if given.loads else ():
        if joint.id in given.loads:
            exceeds = _exceeds(given.loads[joint.id], computed.loads.get(joint.id, []))
        else:
            exceeds = len(forces.doubts.get(joint.id, [])) > len(computed.doubts.get(joint.id, []))
        for member in (joint.host, joint.supported) if exceeds else ():
            if GIVEN_EXCEEDS.text not in (doubts := forces.spans.doubts.setdefault(member.key, [])):
                doubts.append(GIVEN_EXCEEDS())


def _exceeds(given: list[JointLoad], computed: list[JointLoad]) -> bool:
    def most(loads: list[JointLoad], name: str, sense: int) -> float:
        return max([0.0, *(sense * (getattr(load, name) or 0.0) for load in loads)])

    return any(
        most(given, name, sense) > _NEGLIGIBLE * most(computed, name, sense) + NOISE_KN
        for name in _FORCES
        for sense in (1, -1)
    )
