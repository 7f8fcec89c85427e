"""The step joints of a member, without which its notches would be birdsmouths."""

from bimjoint.fab.features import Strut
from bimjoint.geometry.space import Frame
from bimjoint.kinds.roof.step import StepGeometry
from bimjoint.model.joint import Joint


def struts_of(joints: list[Joint], placement: Frame) -> list[Strut]:
    return [
        Strut(placement.to_local(joint.point_mm), -placement.axes @ joint.frame.axes[0], joint.geometry.strut_depth_mm)
        for joint in joints
        if isinstance(joint.geometry, StepGeometry) and joint.frame is not None
    ]
