"""What a shop must know before it cuts a part."""

from collections import Counter

import numpy as np

from bimjoint.fab.btlx.operation import Operation, sizes
from bimjoint.fab.part import Flag, FlagCode
from bimjoint.fab.timber import screw_type
from bimjoint.measure.wood import Wood
from bimjoint.model.building import Member
from bimjoint.model.joint import Screw
from bimjoint.model.results import JointResult
from bimjoint.model.span import SpanResult

_STATUS_FLAGS: dict[str, tuple[FlagCode, str]] = {
    "fail": ("joint_fails", "fails"),
    "not_checked": ("joint_not_checked", "is not checked"),
    "no_load": ("joint_no_load", "has no load"),
}


def member_flags(member: Member, joints: list[JointResult], span: SpanResult | None) -> list[Flag]:
    flags = []
    for joint in joints:
        title = f"Joint {joint.id} ({joint.kind.replace('_', ' ')})"
        if joint.status in _STATUS_FLAGS:
            code, verdict = _STATUS_FLAGS[joint.status]
            flags.append(Flag(code, " ".join([f"{title} {verdict}.", *joint.reasons[:1]]), joint.id))
        if joint.remedy and joint.remedy.screws and not joint.remedy.adopted:
            message = f"{title} needs screws that are offered but not adopted, and so not drilled."
            flags.append(Flag("remedy_not_adopted", message, joint.id))
        if joint.origin == "proposed":
            flags.append(Flag("joint_proposed", f"{title} is proposed, not modelled.", joint.id))
    if not joints:
        flags.append(Flag("no_joints", f"No joint was found on {member.label}, so nothing on it is checked."))
    if span and span.status == "fail":
        flags.append(Flag("member_fails", f'"{member.label}" fails between its joints.'))
    if member.grade_assumed:
        lacking = "The rule pack has no values for it" if member.grade_without_values else "The model gives no grade"
        flags.append(Flag("grade_assumed", f"{lacking}; the checks assume {member.grade}, which is not what to order."))
    return flags


def screw_flags(screws: list[Screw]) -> list[Flag]:
    counts = Counter(map(screw_type, screws))
    return [Flag("needs_screws", f"Needs {n} screw{'s' * (n > 1)} {name}.") for name, n in sorted(counts.items())]


def grown_blank(member: Member) -> list[Flag]:
    """Most of the member has one section, and a lesser part of it lies outside that."""
    wood = Wood(member)
    if wood.plain:
        return []
    (first, last), vertices = wood.ends, member.mesh.vertices
    full = wood.fullest
    stations = np.linspace(first, last, 11)[1:-1].tolist()
    bounds = np.array([wood.section(x).bounds for x in stations])
    usual = np.median(bounds, axis=0)
    low, high = usual[:2], usual[2:]
    outside = max(*(low - vertices[:, 1:].min(axis=0)), *(vertices[:, 1:].max(axis=0) - high))
    # A jowl or a haunch has a larger section of its own, and is meant.
    if (np.abs(bounds - usual).max(axis=1) < 0.1).mean() < 0.5 or full.area_mm2 > 1.01 * np.prod(high - low):
        return []
    section, blank = sizes(*(high - low)), sizes(*np.ptp(vertices[:, 1:], axis=0))
    message = (
        f'A part of "{member.label}", such as a tenon, lies {outside:.0f} mm outside its {section} mm section, '
        f"so the blank has grown to {blank} mm."
    )
    return [Flag("geometry", message)] if outside > 1 else []


def thin_walls(walls_mm: dict[str, float], least_mm: float) -> list[Flag]:
    """`walls_mm` is what the fit leaves at each joint."""
    return [
        Flag("thin_wall", f"At joint {joint}, clearance or corner relief {_leaving(left)}.", joint)
        for joint, left in walls_mm.items()
        if left < least_mm
    ]


def _leaving(wall_mm: float) -> str:
    return f"leaves a wall of {wall_mm:.1f} mm" if wall_mm else "breaks through a wall"


def tight_corners(operations: list[Operation], cutter_radius_mm: float) -> list[Flag]:
    """A round corner gets no relief, so the cutter must fit into it."""
    return [
        Flag(
            "geometry",
            f"Operation {number} has corners of {radius:.1f} mm radius, which a cutter of {cutter_radius_mm:g} mm "
            "radius cannot make. The end will not go in.",
        )
        for number, operation in enumerate(operations, 1)
        if operation.processing == "Mortise"
        and 0 < (radius := float(operation.parameters["ShapeRadius"])) < cutter_radius_mm - 0.2
    ]


def operation_flags(operations: list[Operation]) -> list[Flag]:
    flags = []
    for number, operation in enumerate(operations, 1):
        title = f"Operation {number}, {operation.name.lower()} ({operation.detail}),"
        if operation.processing is None:
            flags.append(Flag("missing_from_btlx", f"{title} is in the STEP solid but not in the BTLx file."))
        elif operation.unconfirmed:
            used = f"{', '.join(operation.unconfirmed)} of {operation.processing}"
            flags.append(Flag("btlx_unconfirmed", f"{title} uses {used}, which readers may take differently."))
    return flags
