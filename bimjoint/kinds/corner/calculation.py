"""From a frame corner in a model to the corner calculator."""

import math

import numpy as np

from bimjoint.calc.corner.check import CornerInput, check_corner, uncalculated
from bimjoint.calc.corner.details import CornerCalculation
from bimjoint.calc.corner.screw_rules import CornerScrew
from bimjoint.calc.packs import RulePack
from bimjoint.calc.rule_files import validated
from bimjoint.geometry.space import Frame
from bimjoint.kinds.checking import refusal
from bimjoint.kinds.corner.geometry import CornerGeometry
from bimjoint.model.joint import Joint, JointLoad
from bimjoint.project.design import DesignSettings


def calculate_corner(joint: Joint, load: JointLoad | None, pack: RulePack, design: DesignSettings) -> CornerCalculation:
    """A corner that cannot be built as measured or declared is `not_checked`, with the reason."""
    try:
        corner = corner_input(joint, load, design)
    except ValueError as error:
        return CornerCalculation(not_checked=[refusal(error)])
    try:
        return check_corner(corner, pack)
    except ValueError as error:
        return uncalculated(corner, refusal(error))


def corner_input(joint: Joint, load: JointLoad | None, design: DesignSettings) -> CornerInput:
    geometry = corner_geometry(joint)
    given = geometry.connection | {"angle_deg": geometry.angle_deg, "cut": geometry.cut}
    for name, member in (("column", joint.host), ("beam", joint.supported)):
        sizes = {key: getattr(geometry, f"{name}_{key}") for key in ("width_mm", "depth_mm", "outline_mm")}
        given[name] = sizes | {"grade": member.grade}
    given["conditions"] = design.conditions(load.duration, load.permanent_ratio) if load else design.conditions()
    if load:
        given |= {"moment_kNm": load.moment_kNm, "axial_kN": load.axial_kN, "shear_kN": load.shear_kN}
    if joint.screws:
        frame = screw_frame(joint)
        given["screws"] = [
            CornerScrew(
                entry_mm=(frame.to_local(np.array(screw.entry_mm)).round(3) + 0.0).tolist(),
                direction=((frame.axes @ screw.direction).round(7) + 0.0).tolist(),
                length_mm=screw.length_mm,
                diameter_mm=screw.diameter_mm,
                product=screw.product,
            )
            for screw in joint.screws
        ]
    return validated(CornerInput, given, "The corner is outside what the calculator takes: ")


def corner_geometry(joint: Joint) -> CornerGeometry:
    if not isinstance(joint.geometry, CornerGeometry):
        raise ValueError(f"{joint.id} is not a frame corner.")
    return joint.geometry


def screw_frame(joint: Joint) -> Frame:
    """The calculator's coordinates for screws, in which z runs up the member that the rods run along."""
    geometry, frame = corner_geometry(joint), joint.frame
    if frame is None:
        raise ValueError(f"{joint.id} has no frame to place its screws in.")
    if geometry.cut != "beam_against_column":
        return frame
    cos, sin = math.cos(math.radians(geometry.angle_deg - 90)), math.sin(math.radians(geometry.angle_deg - 90))
    return Frame(frame.origin, np.array([[sin, 0, -cos], [0, -1, 0], [-cos, 0, -sin]]) @ frame.axes)
