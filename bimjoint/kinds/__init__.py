"""The kinds of joint. Every stage works from this registry, and names none of them."""

from manifold3d import Manifold

from bimjoint.kinds.base import JointKind
from bimjoint.kinds.bearing import Bearing
from bimjoint.kinds.corner import FrameCorner
from bimjoint.kinds.housing import Housing
from bimjoint.kinds.junction import Junction
from bimjoint.kinds.tenon import Tenon
from bimjoint.model.joint import Joint
from bimjoint.model.restraint import Restraint

KINDS: dict[str, JointKind] = {
    kind.name: kind
    # The first to recognise two members has them, so the more particular kind goes first.
    for kind in (
        Housing(),
        Tenon(),
        FrameCorner(),
        Bearing(),
        Junction(),
    )
}
CALCULATORS = {kind.name: kind.calculator for kind in KINDS.values() if kind.calculator}


def kind_of(joint: Joint) -> JointKind:
    return KINDS[joint.kind]


def restraint(joint: Joint) -> Restraint:
    return kind_of(joint).restraint(joint)


def cutter(joint: Joint) -> Manifold:
    return kind_of(joint).cutter(joint)
