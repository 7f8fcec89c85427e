"""The kinds of joint. Every stage works from this registry, and names none of them."""

from manifold3d import Manifold

from bimjoint.calc.joints.support import SUPPORT_FLAGS, SupportInput, check_support
from bimjoint.kinds.base import Calculator, JointKind
from bimjoint.kinds.bearing import Bearing
from bimjoint.kinds.checking import Checker, Context
from bimjoint.kinds.connector import Connector
from bimjoint.kinds.connector.fixing import fixed_restraint, with_fixing
from bimjoint.kinds.corner import FrameCorner
from bimjoint.kinds.housing import Housing
from bimjoint.kinds.junction import Junction
from bimjoint.kinds.lap import Lap
from bimjoint.kinds.roof.birdsmouth import Birdsmouth
from bimjoint.kinds.roof.butt import ButtJoint
from bimjoint.kinds.roof.step import StepJoint
from bimjoint.kinds.scarf import Scarf
from bimjoint.kinds.shouldered import ShoulderedTenon
from bimjoint.kinds.tenon import Tenon
from bimjoint.model.joint import Joint
from bimjoint.model.restraint import Restraint

VARIETIES: dict[str, JointKind] = {
    kind.variety or kind.name: kind
    # The first to recognise two members has them, so the more particular kind goes first.
    for kind in (
        ButtJoint(),
        Birdsmouth(),
        StepJoint(),
        Lap(),
        Housing(),
        ShoulderedTenon(),
        Tenon(),
        FrameCorner(),
        Scarf(),
        Bearing(),
        Connector(),
        Junction(),
    )
}
"""Every kind, and every variety of one that is measured and checked in its own way."""
KINDS = {name: kind for name, kind in VARIETIES.items() if not kind.variety}
CALCULATORS = {name: kind.calculator for name, kind in VARIETIES.items() if kind.calculator}
CALCULATORS["support"] = Calculator("support", SupportInput, check_support, SUPPORT_FLAGS, screwed=False)
CALCULATOR_TITLES = {name: kind.title for name, kind in VARIETIES.items()} | {"support": "Support"}
_BY_GEOMETRY = {kind.geometry: kind for kind in VARIETIES.values() if kind.variety}


def kind_of(joint: Joint) -> JointKind:
    return _BY_GEOMETRY.get(type(joint.geometry)) or KINDS[joint.kind]


def restraint(joint: Joint) -> Restraint:
    held = kind_of(joint).restraint(joint)
    return fixed_restraint(joint, held) if _has_fixing(joint) else held


def checker_of(joint: Joint, context: Context) -> Checker | None:
    """Its kind's checks, and those of a connector that is declared to hold it in place."""
    checker = kind_of(joint).checker(joint, context)
    return with_fixing(joint, checker, context) if checker and _has_fixing(joint) else checker


def _has_fixing(joint: Joint) -> bool:
    return bool(joint.connectors) and kind_of(joint).takes_fixing


def cutter(joint: Joint) -> Manifold:
    return kind_of(joint).cutter(joint)
