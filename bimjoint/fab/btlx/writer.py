"""The BTLx 2.3.1 file."""

import re
import uuid
from pathlib import Path

from lxml import etree

from bimjoint.fab.btlx.operation import Operation
from bimjoint.fab.labels import TimberLabel, labels_of
from bimjoint.fab.part import Part, Placement
from bimjoint.geometry.space import Array
from bimjoint.text import one_line, xml_text

NAMESPACE = "https://www.design2machine.com"
_IFC_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz_$"
_FACES = ("Start", "End", "Front", "Back", "Top", "Bottom")
_FIRST_LABEL = 1000  # labels are numbered apart from the cuts, and from the processings nested in them

Value = str | float | bool


def write_btlx(
    parts: list[Part], project_name: str, version: str, path: Path, stamp: str = "", labelled: bool = True
) -> None:
    """`stamp` names the run. With `labelled`, the machine writes each part's number and TOP on it."""
    root = etree.Element(f"{{{NAMESPACE}}}BTLx", nsmap={None: NAMESPACE}, Version="2.3.1", Language="en")
    history = _child(root, "FileHistory")
    _child(history, "InitialExportProgram", ProgramName="bimjoint", ProgramVersion=version)
    project = _child(root, "Project", Name=project_name, Comment=stamp)
    if parts:
        listed = _child(project, "Parts")
        for part in parts:
            _add_part(listed, part, labels_of(part) if labelled else [])
    path.write_bytes(etree.tostring(root, xml_declaration=True, encoding="UTF-8", pretty_print=True))


def _add_part(parent: etree._Element, part: Part, labels: list[TimberLabel]) -> None:
    first = part.placements[0].member
    element = _child(
        parent,
        "Part",
        SingleMemberNumber=part.number,
        Count=len(part.placements),
        # Some readers take a part for a plate unless its designation says otherwise.
        Designation=f"Beam {part.id}",
        Annotation=first.label,
        Material=part.timber.material,
        TimberGrade=part.timber.grade,
        Storey=", ".join(dict.fromkeys(filter(None, (each.member.storey for each in part.placements)))),
        Length=part.blank.length_mm,
        Height=part.blank.height_mm,
        Width=part.blank.width_mm,
        Comment=" ".join(part.flag_summary + [f"Screws: {part.screw_summary}."] * bool(part.screw_summary)),
    )
    transformations = _child(element, "Transformations")
    for placement in part.placements:
        position = _child(_child(transformations, "Transformation", GUID=_guid(placement)), "Position")
        frame = placement.frame
        for name, (x, y, z) in {
            "ReferencePoint": frame.origin,
            "XVector": frame.axes[0],
            "YVector": frame.axes[1],
        }.items():
            digits = 4 if name == "ReferencePoint" else 9
            _child(position, name, X=_text(x, digits), Y=_text(y, digits), Z=_text(z, digits))
    described = [(number, each) for number, each in enumerate(part.operations, 1) if each.processing]
    if described or labels:
        processings = _child(element, "Processings")
        within = processings
        for number, operation in described:
            written = _add_processing(within, number, operation)
            within = written if operation.nested else processings
            remarks = [f"JOINT {joint} FAILS." for joint in part.failing.get(number, [])]
            remarks += [f"For screw {operation.hole.screw}."] if operation.hole and operation.hole.screw else []
            if remarks:
                written.set("Comment", _text(" ".join(remarks)))
        for number, label in enumerate(labels, _FIRST_LABEL + len(part.operations) // _FIRST_LABEL * _FIRST_LABEL):
            _add_label(processings, number + 1, label)


def _add_label(parent: etree._Element, number: int, label: TimberLabel) -> None:
    element = _child(parent, "Text", Name="Label", ProcessID=number, ReferencePlaneID=label.side.number)
    place: dict[str, Value] = {"StartX": label.centre[0], "StartY": label.centre[1], "Angle": 0.0}
    place |= dict.fromkeys(("AlignmentVertical", "AlignmentHorizontal", "AlignmentMultiline"), "center")
    place |= {"StackedMarking": False, "TextHeightAuto": False, "TextHeight": label.height_mm, "Text": label.text}
    for name, value in place.items():
        _child(element, name).text = _text(value)


def _add_processing(parent: etree._Element, number: int, operation: Operation) -> etree._Element:
    tag = str(operation.processing)
    element = _child(parent, tag, Name=operation.name, ProcessID=number, ReferencePlaneID=operation.side.number)
    if operation.contour is not None:
        _add_contour(element, operation.contour, float(operation.parameters["Depth"]))
        return element
    if tag == "LongitudinalCut":
        # The blade runs in the offcut, seen along the grain from the reference side.
        element.set("ToolPosition", "right" if float(operation.parameters["Inclination"]) > 0 else "left")
    for name, value in operation.parameters.items():
        _child(element, name).text = _text(value, 6 if re.search("Angle|Inclination|Slope|Tilt", name) else 4)
    if operation.open_faces is not None:
        _child(
            element, "MachiningLimits", **{f"FaceLimited{face}": face not in operation.open_faces for face in _FACES}
        )
    return element


def _add_contour(element: etree._Element, corners: Array, depth_mm: float) -> None:
    element.attrib.update({"CounterSink": "yes", "ToolPosition": "left"})
    contour = _child(element, "Contour", DepthBounded=True, Depth=depth_mm, Inclination=0.0)
    _child(contour, "StartPoint", X=corners[-1, 0], Y=corners[-1, 1], Z=0.0)
    for x, y in corners.tolist():
        _child(_child(contour, "Line"), "EndPoint", X=x, Y=y, Z=0.0)


def _child(parent: etree._Element, tag: str, **attributes: Value) -> etree._Element:
    return etree.SubElement(parent, f"{{{NAMESPACE}}}{tag}", {name: _text(value) for name, value in attributes.items()})


def _text(value: Value, digits: int = 4) -> str:
    if isinstance(value, str):
        return xml_text(one_line(value))
    if isinstance(value, bool):
        return "yes" if value else "no"
    return f"{round(value, digits) + 0.0:.{digits}f}".rstrip("0").rstrip(".")


def _guid(placement: Placement) -> str:
    """The GlobalId written out, or a UUID made from the key where one element holds several bars."""
    key = placement.member.key
    if not re.fullmatch(r"[0-3][0-9A-Za-z_$]{21}", key):
        return f"{{{uuid.uuid5(uuid.NAMESPACE_OID, xml_text(key))}}}".upper()
    number = sum(_IFC_DIGITS.index(digit) << 6 * place for place, digit in enumerate(reversed(key)))
    return f"{{{uuid.UUID(int=number)}}}".upper()
