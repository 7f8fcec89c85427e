"""What the kinds of this package have in common."""

from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from bimjoint.calc.result import cure_of
from bimjoint.geometry.space import Array
from bimjoint.kinds.checking import Calculate
from bimjoint.measure.body import Body
from bimjoint.model.building import End
from bimjoint.model.joint import Joint

COMMON_FLAGS = """
    host_grade supported_grade shear_kN axial_kN side_force_kN duration service_class moisture_at_fabrication
    moisture_in_service
"""
HOST_FLAGS = "host_shear_kN host_moment_kNm host_axial_kN"


def nearer_end(body: Body, point: Array) -> tuple[End, Array, float]:
    """Of the real body: that end, the direction out of it, and how far away it is."""
    member = body.member
    along, here = member.mesh.vertices[:, 0], float((point - member.frame.origin) @ member.axis)
    before, after = here - float(along.min()), float(along.max()) - here
    # Halfway, the lower end counts, wherever the member starts.
    if before < after + (0.1 if member.axis[2] >= 0 else -0.1):
        return "start", -member.axis, max(before, 0.0)
    return "end", member.axis, max(after, 0.0)


def first_working(joint: Joint, calculate: Calculate, trials: Iterable[tuple[str, dict[str, Any]]]) -> list[str]:
    """The words of the first change of measurements with which the joint passes or, failing that, does not fail."""
    doubtful: list[str] = []
    for words, changes in trials:
        found = calculate(replace(joint, geometry=replace(joint.geometry, **changes)))
        if found.checks and found.status != "fail":
            if not any(map(cure_of, found.not_checked)):
                return [words]
            doubtful = doubtful or [words]
    return doubtful
