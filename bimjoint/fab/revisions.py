"""Part numbers that outlast a revision, and what has changed since the earlier run."""

import base64
import zlib
from pathlib import Path

import cadquery as cq
import numpy as np
from lxml import etree
from pydantic import BaseModel, Field

from bimjoint.fab.blank import Blank
from bimjoint.fab.btlx.planning import plan_operations
from bimjoint.fab.part import Part, PartChanges
from bimjoint.fab.sameness import Fingerprint
from bimjoint.geometry.space import Array, Vector, box_mesh
from bimjoint.model.run import Issue, Run
from bimjoint.text import one_line, xml_text

_SAME_MM = 0.05


class _StoredOperation(BaseModel):
    min_mm: Vector
    max_mm: Vector


class _StoredPart(BaseModel):
    id: str = Field(pattern=r"^P\d{3,9}$")
    members: list[str]
    grade: str
    length_mm: float
    height_mm: float
    width_mm: float
    volume_mm3: float = Field(gt=0)
    operations: list[_StoredOperation]
    kind: list[str] = []
    fingerprint: str = ""
    """It and `kind` are absent from the first release's files."""

    @property
    def blank(self) -> Blank:
        return Blank(self.length_mm, self.height_mm, self.width_mm)


class _StoredScrew(BaseModel):
    part: str
    member: str
    diameter_mm: float
    length_mm: float


class Earlier(BaseModel):
    """What numbering needs of a stored fabrication.json."""

    parts: list[_StoredPart]
    screws: list[_StoredScrew] = []
    btlx: str | None = None
    issue: int = 1
    last_number: int = 0
    folder: Path = Path()

    @property
    def highest(self) -> int:
        return max([self.last_number, *(int(part.id[1:]) for part in self.parts)])


def stamp_of(issue: Issue, number: int) -> str:
    """What tells a sheet from its successor. `number` counts the runs in which a part changed."""
    revision = f"Revision {issue.revision}, issue {number}" if issue.revision else f"Revision {number}"
    return "  |  ".join([revision, issue.date, *(f"Model hash {file.sha256[:12]}" for file in issue.files[:1])])


def earlier_run(record: Path | None, stem: str, run: Run) -> Earlier | None:
    """From a stored fabrication.json, unless that is of a model with another name and no member in common."""
    earlier = _read(record, run.results.warnings) if record else None
    if earlier and earlier.parts and Path(earlier.btlx or "").stem != stem:
        known = {member.guid for member in run.building.members}
        return earlier if any(known.intersection(part.members) for part in earlier.parts) else None
    return earlier


def _read(record: Path, warnings: list[str]) -> Earlier:
    try:
        earlier = Earlier.model_validate_json(record.read_bytes())
        for part in earlier.parts:
            _unpacked(part.fingerprint)
    except (ValueError, zlib.error):
        highest = max((int(p.stem[1:]) for p in record.parent.glob("parts/P*") if p.stem[1:].isdecimal()), default=0)
        warnings.append(f"The earlier {record.name} cannot be read, so no part keeps its number.")
        return Earlier(parts=[], last_number=highest)
    return earlier.model_copy(update={"folder": record.parent})


def number_parts(parts: list[Part], earlier: Earlier | None) -> PartChanges:
    """An unchanged part keeps its number. Any other gets one that no run before has used."""
    old = {} if earlier is None else {part.id: part for part in earlier.parts}
    last, added, recounted, left = 0 if earlier is None else earlier.highest, [], [], dict(old)
    for part in parts:
        same = next((one for one in left.values() if earlier and _is_same(part, one, earlier)), None)
        if same:
            part.number = int(left.pop(same.id).id[1:])
            recounted += [part.id] * (len(same.members) != len(part.placements))
        else:
            part.number = last = last + 1
            added.append(part)
    if earlier is None:
        return PartChanges(1, last)
    replaces = {
        part.id: [one.id for one in old.values() if not _members(part).isdisjoint(one.members)] for part in added
    }
    changed = bool(added or left or recounted)
    return PartChanges(earlier.issue + changed, last, replaces, list(left), sorted(recounted))


def packed(part: Part) -> str:
    """Its corners, holes and screws in µm, as one short text."""
    microns = (_outline(part).points * 1000).round().astype("<i4")
    return base64.b64encode(zlib.compress(microns.tobytes())).decode()


def _unpacked(text: str) -> Array:
    return np.frombuffer(zlib.decompress(base64.b64decode(text)) if text else b"", "<i4").reshape(-1, 4) / 1000


def _outline(part: Part) -> Fingerprint:
    """From the finished shape, so that it does not depend on how the cuts were told apart."""
    first = part.placements[0]
    return Fingerprint.of_corners(part.machining, part.corners, first.screw_points, first.keeps_top)


def _members(part: Part) -> set[str]:
    return {placement.member.guid for placement in part.placements}


def _is_same(part: Part, old: _StoredPart, earlier: Earlier) -> bool:
    if abs(part.blank.length_mm - old.length_mm) > _SAME_MM or abs(part.volume_mm3 / old.volume_mm3 - 1) > 1e-4:
        return False
    if old.fingerprint:
        stored = Fingerprint(old.blank, _unpacked(old.fingerprint))
        return old.kind == part.placements[0].kind and _outline(part).turn_onto(stored, _SAME_MM) is not None
    return _same_stock(part, old, earlier) and _same_cuts(part, old, earlier.folder)


def _same_stock(part: Part, old: _StoredPart, earlier: Earlier) -> bool:
    """Without a fingerprint, the part must still have one of its members. Only the BTLx file names its material."""
    first = part.placements[0]
    screws = [(s.diameter_mm, s.length_mm) for s in earlier.screws if [s.part, s.member] == [old.id, *old.members[:1]]]
    if old.grade != first.member.grade or sorted(screws) != sorted(
        (s.diameter_mm, s.length_mm) for _, s in first.screws
    ):
        return False
    try:
        root = etree.fromstring((earlier.folder / Path(earlier.btlx or "").name).read_bytes())
    except (OSError, etree.XMLSyntaxError):
        return not _members(part).isdisjoint(old.members[:1])  # it was made of its first member's material
    listed = root.find(f".//{{*}}Part[@SingleMemberNumber='{int(old.id[1:])}']")
    same = listed is not None and listed.get("Material") == xml_text(one_line(first.member.material))
    return same and not _members(part).isdisjoint(old.members)


def _same_cuts(part: Part, old: _StoredPart, folder: Path) -> bool:
    """By the boxes around its operations. A cut and its mirror image may have one box, and the STEP file tells."""

    def boxes(blank: Blank, bounds: list[tuple[Array, Array]]) -> Fingerprint:
        points = np.concatenate([blank.size[None] / 2, *(box_mesh(low, high).vertices for low, high in bounds)])
        return Fingerprint(blank, np.column_stack([points, np.zeros(len(points))]))

    generic = plan_operations(part.machining, False)  # the first release had no joinery processings
    now = boxes(part.blank, [(each.points.min(axis=0), each.points.max(axis=0)) for each in generic])
    then = boxes(old.blank, [(np.array(each.min_mm), np.array(each.max_mm)) for each in old.operations])
    turns, step = list(now.turns_onto(then, _SAME_MM)), folder / "parts" / f"{old.id}.step"
    if not turns or not step.is_file():
        return bool(turns)
    try:
        centre = cq.Shape.centerOfMass(cq.Compound.makeCompound(cq.importers.importStep(str(step)).solids()))
    except ValueError:
        return False  # what was sent to the shop is not known, so the part gets a new number
    own = np.array(cq.Shape.centerOfMass(part.solid).toTuple())
    return any(np.abs(turn.to_local(own) - centre.toTuple()).max() < _SAME_MM / 5 for turn in turns)
