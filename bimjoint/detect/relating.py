"""Telling each joint with a pocket of the other cuts in its host."""

from bimjoint.kinds import kind_of
from bimjoint.measure.body import Body
from bimjoint.measure.cuts import cut_sections
from bimjoint.model.joint import Joint


def relate(host: Body, joints: list[Joint]) -> None:
    """`joints` are all those with a pocket in this host. It can be run again."""
    for joint, section in cut_sections(host, joints):
        joint.opposite = sorted(cut.joint.id for cut in section.sharing if cut.joint and cut.joint is not joint)
        kind_of(joint).relate(joint, host, section)
