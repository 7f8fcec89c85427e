"""From an open model to its timber members and what is around them."""

import gc
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

import numpy as np

from bimjoint.calc.packs import RulePack
from bimjoint.errors import InputError
from bimjoint.geometry.space import box_mesh
from bimjoint.ifc.file.attributes import is_any, text
from bimjoint.ifc.file.relations import Relations, storey_name
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.file.words import names_hardware
from bimjoint.ifc.geometry.bars import CROOKED, SLIVER, Piece
from bimjoint.ifc.geometry.blank import FittedBlank, fit_blank
from bimjoint.ifc.geometry.bodies import Bodies, body_of
from bimjoint.ifc.geometry.faults import MALFORMED, Unreadable
from bimjoint.ifc.reading.advice import Use, mapping_warnings, material_uses, material_warnings, skip_reason
from bimjoint.ifc.reading.connections import add_connectors
from bimjoint.ifc.reading.context import add_context
from bimjoint.ifc.reading.elements import STAIRS
from bimjoint.ifc.reading.placeholders import PLACEHOLDER, envelopes_among, is_placeholder
from bimjoint.ifc.reading.plausibility import check_lengths, check_unit
from bimjoint.ifc.reading.shapes import Shapes
from bimjoint.ifc.reading.surroundings import (
    CANDIDATES,
    CARRIERS,
    FASTENERS,
    FINISHES,
    NearbyReader,
    Neighbourhood,
    unread_warning,
)
from bimjoint.ifc.reading.timber import UNKNOWN, Recogniser, Recognition
from bimjoint.ifc.reading.twins import Copies
from bimjoint.model.building import Building, Member, Skipped, Substance
from bimjoint.model.run import Progress
from bimjoint.parallel import mapped
from bimjoint.text import one_line

MAX_MEMBERS = 200_000
LONGEST_KEY_MM = 1000.0
"""A timber accessory up to this length is a wedge, a key or a spline, which is hardware as a peg is."""

# The class, and what `Member.part_of` calls it.
_FITTINGS = {
    **{name: name for name in ("IfcRailing", "IfcWindow", "IfcDoor", "IfcStair", "IfcCurtainWall")},
    "IfcStairFlight": "IfcStair",
    "IfcFurnishingElement": "IfcFurniture",
}


def read_building(
    model: IfcModel,
    materials: Mapping[str, str],
    pack: RulePack,
    progress: Progress | None = None,
    careful: bool = False,
    context: Sequence[IfcModel] = (),
) -> Building:
    """Read the members. `materials` maps material names to grades; `progress` gets the share of the reading done.

    `careful` takes every member's shape from ifcopenshell's kernels, which is many times slower. `context` holds
    other models of the same building.
    """
    # Reading makes millions of short-lived objects with no cycles, so the collector would search them in vain.
    collecting = gc.isenabled()
    gc.disable()
    try:
        # A damaged shape makes numpy print warnings. It is refused by the checks on its result.
        with np.errstate(all="ignore"):
            return _Reading(model, materials, pack, careful).run(progress, context)
    finally:
        if collecting:
            gc.enable()


class _Reading:
    def __init__(self, model: IfcModel, mapping: Mapping[str, str], pack: RulePack, careful: bool) -> None:
        self.model, self.mapping, self.pack = model, mapping, pack
        self.relations = Relations(model)
        self.recogniser = Recogniser(self.relations, mapping, pack)
        self.bodies = Bodies(model, self.relations, careful)
        self.shapes = Shapes(model, self.bodies)
        self.building = Building([], schema=model.file.schema_identifier)
        self.others: list[tuple[Any, Substance]] = []
        self.uses: list[Use] = []
        model.bars, model.offcuts = {}, {}
        self.bars = model.bars
        self.unread_from: list[int] = []
        self.lost: list[Skipped] = []
        self.copies = Copies(self.building)
        self.sizes: list[tuple[float, float, float]] = []

    def run(self, progress: Progress | None, context: Sequence[IfcModel]) -> Building:
        parts = [part for part in self.model.elements(("IfcBuildingElementPart",)) if self._stands_for_its_whole(part)]
        candidates = self.model.elements(CANDIDATES) + parts
        self._limit(len(candidates), "beams, columns, members and proxies")
        verdicts = [self._verdict(element) for element in candidates]
        timber = [
            element.id() if verdict and verdict.substance == "timber" else None
            for element, verdict in zip(candidates, verdicts, strict=True)
        ]
        told = (lambda done: progress("Reading members", 0.9 * done)) if progress else None
        shapes = mapped(self.shapes.of_number, timber, 50, progress=told)
        envelopes = envelopes_among(candidates, shapes)
        for element, verdict, pieces in zip(candidates, verdicts, shapes, strict=True):
            readable = pieces if isinstance(pieces, list) else ()
            if verdict and (element.id() in envelopes or is_placeholder(element, self.relations, verdict, readable)):
                self._skip(element, PLACEHOLDER)
            else:
                self._candidate(element, verdict, pieces)
        for element in self.model.elements(CARRIERS + FASTENERS + FINISHES):
            if not self._stands_for_its_whole(element):
                self._other(element)
        building, model = self.building, self.model
        check_unit(building, model, self.sizes)
        self._name_members()
        check_lengths(building, model, self.bodies, self.relations)
        joining = add_connectors(self.bars, self.relations)
        self.copies.leave_out_members(model, self.pack)
        if building.members:
            self._add_surroundings(context, joining)
        self._add_project()
        self._add_warnings(context)
        self.model.stand_ins = {box.key: key for box, key in zip(building.unread, self.unread_from, strict=True)}
        return building

    def _stands_for_its_whole(self, element: Any) -> bool:
        """Whether it is a part of a beam or column that has no body of its own."""
        whole = self.relations.parents.get(element.id())
        if whole is None or not element.is_a("IfcBuildingElementPart"):
            return False
        return any(map(whole.is_a, CANDIDATES)) and body_of(whole) is None

    def _limit(self, count: int, what: str) -> None:
        if count > MAX_MEMBERS:
            raise InputError(f"{self.model.path.name} has {count:,} {what}; the limit is {MAX_MEMBERS:,}. Split it.")

    def _verdict(self, element: Any) -> Recognition | None:
        """None for a whole that is only its parts."""
        if element.id() in self.relations.wholes and body_of(element) is None:
            return None
        return self.recogniser.verdict(element, may_be_bar=True)

    def _candidate(self, element: Any, verdict: Recognition | None, pieces: list[Piece] | Unreadable | None) -> None:
        """`pieces` is None unless the verdict is timber."""
        if verdict is None:
            self._skip(element, "It has no body of its own; its parts are read instead.")
            return
        if isinstance(pieces, Unreadable):
            self._lose(element, verdict, pieces, self._extent(element))
        elif pieces is not None:
            verdict = self._timber(element, verdict, pieces)
        else:
            disputed = verdict.evidence == "material" and self.recogniser.says_timber(element)
            reason = skip_reason(self._material(element), verdict, disputed, self.pack)
            self._skip(element, reason, may_be_timber=disputed and verdict.substance != "other")
            if verdict.substance != "other" or element.id() in self.relations.parents:
                self.others.append((element, verdict.substance))
        self.uses.append(Use(self._material(element), verdict))

    def _timber(self, element: Any, verdict: Recognition, pieces: list[Piece]) -> Recognition:
        """Take a candidate that is said to be timber. Its shape may overturn a weak verdict."""
        largest = max(pieces, key=lambda piece: (not piece.flaw, piece.blank.size))
        self.sizes.append(largest.blank.size)
        doubt = _shape_doubt(largest, verdict, text(element.get_argument(2)))
        if doubt or largest.is_peg:
            reason = f"Its material is not recognised, and the body {doubt}." if doubt else "It is a peg or a rod."
            self._skip(element, reason, may_be_timber=bool(doubt) and verdict.evidence != "role")
            self.others.append((element, "unknown"))
            return UNKNOWN if doubt and verdict.evidence == "role" else Recognition("other", "none")
        self._add(element, verdict, pieces)
        return verdict

    def _extent(self, element: Any) -> FittedBlank | None:
        found = self.bodies.extent(element)
        try:
            blank = fit_blank(*found) if found else None
        except MALFORMED:
            return None  # the element is listed as skipped all the same
        return (
            blank if blank and np.isfinite([*blank.size, *blank.frame.origin, *blank.frame.axes.flat]).all() else None
        )

    def _lose(self, element: Any, verdict: Recognition, error: Unreadable, extent: FittedBlank | None) -> None:
        self._skip(element, f"The body {error}.", may_be_timber=True)
        if extent:
            self.sizes.append(extent.size)
            self._stand_in(element, verdict, extent, f"The body {error}.")

    def _add(self, element: Any, verdict: Recognition, pieces: list[Piece]) -> None:
        bars = [self._member(element, verdict, piece.blank, piece.notes) for piece in pieces if not piece.flaw]
        flawed = [piece for piece in pieces if piece.flaw]
        for piece in flawed:
            if piece.flaw != SLIVER:
                self._stand_in(element, verdict, piece.blank, f"The body {piece.flaw}.")
        if not bars:
            self._skip(element, f"The body {flawed[0].flaw}.", may_be_timber=True)
            self.others.append((element, "timber"))
            return
        if flawed:
            self.model.offcuts[element.id()] = [(piece.blank.frame, piece.blank.mesh) for piece in flawed]
            bars[0].notes.append(f"{len(flawed)} more solid(s) of this element are left out; one {flawed[0].flaw}.")
        self.bars[element.id()] = bars
        self.building.members += bars
        self._limit(len(self.building.members), "timber members")

    def _other(self, element: Any) -> None:
        """An element of another class is a member only if it is all timber and nearly all slender bars."""
        key = element.id()
        has_body = body_of(element) is not None
        if not (has_body or is_any(element, FASTENERS)) or self.relations.is_own_screw(key):
            return
        verdict = self.recogniser.verdict(element, may_be_bar=False)
        repeats_member = element.is_a("IfcBuildingElementPart") and not self.bars.keys().isdisjoint(
            self.relations.lineage(key)
        )
        if repeats_member and verdict.substance == "timber":
            return
        is_fastener = element.is_a("IfcMechanicalFastener") or element.is_a("IfcFastener") or not has_body
        solid_timber = verdict.substance == "timber" and len(self.relations.materials(key)) <= 1
        if solid_timber and not is_fastener and key not in self.relations.wholes and self._take_bars(element, verdict):
            self.uses.append(Use(self._material(element), verdict))
        elif not (element.is_a("IfcElementAssembly") and key in self.relations.wholes):
            self.others.append((element, verdict.substance))

    def _take_bars(self, element: Any, verdict: Recognition) -> bool:
        try:
            pieces = self.shapes.of(element)
        except Unreadable as error:
            extent = self._extent(element)
            if extent is None or Piece(extent).is_slender_bar:
                self._lose(element, verdict, error, extent)
            return False
        bars = [piece for piece in pieces if piece.is_slender_bar and not piece.is_peg]
        # A truss or a stud wall may hold a few blocks. A stair's treads are not a frame.
        finish = is_any(element, FINISHES + STAIRS)
        if _volume(bars) < (1.0 if finish else 0.8) * _volume(pieces):
            return False
        if element.is_a("IfcDiscreteAccessory") and max(piece.blank.size[0] for piece in pieces) <= LONGEST_KEY_MM:
            return False
        self._add(element, verdict, pieces)
        return True

    def _material(self, element: Any) -> str:
        materials = self.relations.materials(element.id())
        if len(materials) > 1:
            verdicts = self.recogniser.by_material(element.id())
            materials = (
                tuple(m for m, v in zip(materials, verdicts, strict=True) if v.substance == "timber") or materials
            )
        return materials[0].name if materials else ""

    def _member(self, element: Any, verdict: Recognition, blank: FittedBlank, notes: list[str]) -> Member:
        key, guid = element.id(), text(element.get_argument(0))
        kind = self.relations.types.get(key)
        return Member(
            guid,
            guid,
            text(element.get_argument(2)),
            blank.frame,
            *blank.size,
            blank.mesh,
            grade=verdict.grade_in_use(self.pack),
            grade_assumed=verdict.grade is None,
            grade_without_values=verdict.without_values,
            ifc_class=element.is_a(),
            type_name=text(kind and kind.get_argument(2)) or text(element.get_argument(4)),
            material=self._material(element),
            material_details=self.recogniser.details(element, self._material(element), verdict),
            storey=self.relations.storey(key),
            declared=self.relations.declared(key),
            notes=[*verdict.remarks(self.pack.default_grade), *notes],
            load_bearing=self.relations.flag(element, "LoadBearing"),
            predefined_type=self.relations.predefined_type(element),
            part_of=_fitting([element, *self.relations.wholes_of(element)]),
        )

    def _stand_in(self, element: Any, verdict: Recognition, blank: FittedBlank, reason: str) -> None:
        member = self._member(element, verdict, blank, [])
        member.width_mm, member.depth_mm = max(member.width_mm, 1.0), max(member.depth_mm, 1.0)
        if member.length_mm >= 1:
            member.mesh, member.unreadable = box_mesh(*member.blank), reason
            self.building.unread.append(member)
            self.unread_from.append(element.id())

    def _skip(self, element: Any, reason: str, may_be_timber: bool = False) -> None:
        guid, name = text(element.get_argument(0)), text(element.get_argument(2))
        self.building.skipped.append(Skipped(guid, name, element.is_a(), reason))
        if may_be_timber:
            self.lost.append(self.building.skipped[-1])

    def _name_members(self) -> None:
        """Number the members that share a GlobalId: the bars of one element, and elements copied with theirs."""
        members = self.building.members + self.building.unread
        shared, seen = Counter(member.guid for member in members), Counter[str]()
        for member in members:
            if shared[member.guid] > 1:
                seen[member.guid] += 1
                member.key = f"{member.guid}#{seen[member.guid]}"
        owners = Counter(bars[0].guid for bars in self.bars.values())
        if repeated := [guid for guid, count in owners.items() if count > 1]:
            self.building.warnings.append(
                f"{len(repeated)} GlobalId(s), such as '{repeated[0]}', are used by more than one element. "
                "Their joints' ids may change when the model does."
            )

    def _add_surroundings(self, context: Sequence[IfcModel], joining: set[Any]) -> None:
        building = self.building
        reader = NearbyReader(self.bodies, self.relations, self.recogniser, self.model.units.mm)
        found = reader.read(self.others, Neighbourhood(building.members + building.unread))
        building.hardware, building.structure = found.hardware, found.structure
        building.warnings += unread_warning(found.unread)
        if bare := [text(one.get_argument(2)) or one.is_a() for one in found.shapeless if one not in joining]:
            building.warnings.append(
                f"{len(bare)} fastener(s), such as '{min(bare)}', have no body, nor an axis with a nominal diameter, "
                "so they count as neither screws nor connectors."
            )
        for other in context:
            self.recogniser.used |= add_context(building, self.model, other, self.mapping, self.pack)
        self.copies.leave_out_elements()

    def _add_project(self) -> None:
        file, building = self.model.file, self.building
        building.project_guid = next((text(project.GlobalId) for project in file.by_type("IfcProject")), "")
        for storey in file.by_type("IfcBuildingStorey"):
            elevation = storey.Elevation * self.model.units.mm if isinstance(storey.Elevation, int | float) else 0.0
            try:
                placed = float(self.bodies.matrix(storey)[2, 3]) if storey.ObjectPlacement else elevation
            except Unreadable:
                placed = elevation
            # Some exporters leave every storey's placement at the origin.
            building.storeys.setdefault(storey_name(storey), placed or elevation)

    def _add_warnings(self, context: Sequence[IfcModel]) -> None:
        building = self.building
        building.materials = material_uses(self.uses, self.pack)
        names = [
            text(material.Name) for model in (self.model, *context) for material in model.file.by_type("IfcMaterial")
        ]
        building.idle_mappings = self.recogniser.idle()
        building.warnings += mapping_warnings(self.mapping, building.idle_mappings, names)
        building.warnings += material_warnings(self.uses, self.pack)
        building.warnings += self.relations.warnings()
        building.warnings += self.copies.warnings()
        if voids := [skipped.name or skipped.guid for skipped in building.skipped if skipped.reason == PLACEHOLDER]:
            building.warnings.append(
                f"{len(voids)} element(s) are taken for openings or envelopes and left out, such as '{min(voids)}'."
            )
        if complaints := self.model.complaints:
            building.warnings.append(
                f"The file breaks the IFC format in {len(complaints)} place(s), and what stands there is ignored. "
                f"The first: {one_line(complaints[0])[:150]}."
            )
        if self.model.units.of("IfcLengthMeasure") is None:
            building.warnings.append("The model states no length unit; metres are assumed.")
        if lost := self.lost:
            building.warnings.append(
                f"{len(lost)} element(s) that may be timber were skipped, such as "
                f"'{lost[0].name or lost[0].guid}'. {lost[0].reason}"
            )


def _shape_doubt(piece: Piece, verdict: Recognition, name: str) -> str:
    """Why a shape speaks against timber that only the wildcard or a name stands for."""
    if verdict.evidence in ("mapping", "material"):
        return ""
    length, *section = piece.blank.size
    if names_hardware(name) and length <= 600:
        return "is as small as the connector that its name suggests"
    if piece.flaw:
        return "" if verdict.evidence == "text" or piece.flaw == CROOKED else piece.flaw
    if min(section) < 12 or piece.fullness < 0.3:
        return "is as thin as steel"
    return f"is {piece.section} in section" if verdict.evidence == "role" and piece.section != "rectangular" else ""


def _volume(pieces: list[Piece]) -> float:
    return sum(piece.blank.mesh.volume_mm3 for piece in pieces)


def _fitting(lineage: list[Any]) -> str:
    if len(lineage) == 1 and is_any(lineage[0], CANDIDATES):
        return ""
    return next((name for element in lineage for kind, name in _FITTINGS.items() if element.is_a(kind)), "")
