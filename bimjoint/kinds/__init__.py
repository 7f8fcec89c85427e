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

VARIETIES: dict[str, JointKind] = {
    kind.variety or kind.name: kind
    # The first to recognise two members has them, so the more particular kind goes first.
    for kind in (
        Housing(),
        Tenon(),
        FrameCorner(),
        Bearing(),
        Junction(),
    )
}
"""Every kind, and every variety of one that is measured and checked in its own way."""
KINDS = {name: kind for name, kind in VARIETIES.items() if not kind.variety}
CALCULATORS = {name: kind.calculator for name, kind in VARIETIES.items() if kind.calculator}
_BY_GEOMETRY = {kind.geometry: kind for kind in VARIETIES.values() if kind.variety}


def kind_of(joint: Joint) -> JointKind:
    return _BY_GEOMETRY.get(type(joint.geometry)) or KINDS[joint.kind]


def restraint(joint: Joint) -> Restraint:
    return kind_of(joint).restraint(joint)


def cutter(joint: Joint) -> Manifold:
    return kind_of(joint).cutter(joint)
