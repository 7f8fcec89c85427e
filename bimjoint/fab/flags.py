"""What a shop must know before it cuts a part."""

from bimjoint.fab.btlx.operation import Operation
from bimjoint.fab.part import Flag, FlagCode
from bimjoint.model.building import Member
from bimjoint.model.results import JointResult

_STATUS_FLAGS: dict[str, tuple[FlagCode, str]] = {
    "fail": ("joint_fails", "fails"),
    "not_checked": ("joint_not_checked", "is not checked"),
    "no_load": ("joint_no_load", "has no load"),
}


def member_flags(member: Member, joints: list[JointResult]) -> list[Flag]:
    flags = []
    for joint in joints:
        title = f"Joint {joint.id} ({joint.kind.replace('_', ' ')})"
        if joint.status in _STATUS_FLAGS:
            code, verdict = _STATUS_FLAGS[joint.status]
            flags.append(Flag(code, " ".join([f"{title} {verdict}.", *joint.reasons[:1]]), joint.id))
        if joint.remedy and joint.remedy.screws and not joint.remedy.adopted:
            message = f"{title} needs screws that are offered but not adopted, and so not drilled."
            flags.append(Flag("remedy_not_adopted", message, joint.id))
        if overlap := joint.geometry.get("overlap_mm"):
            message = f"{title}: the members overlap by {overlap:.0f} mm in the model, and are made as modelled."
            flags.append(Flag("geometry", message, joint.id))
        if joint.origin == "proposed":
            flags.append(Flag("joint_proposed", f"{title} is proposed, not modelled.", joint.id))
    if not joints:
        flags.append(Flag("no_joints", f"No joint was found on {member.label}, so nothing on it is checked."))
    if member.grade_assumed:
        flags.append(Flag("grade_assumed", f"The model gives no grade; {member.grade} is assumed."))
    return flags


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
