"""Write parts as an IFC file, in any of the schemas, units and encodings that exporters use."""

import hashlib
from collections import defaultdict
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path

import ifcopenshell
import ifcopenshell.guid
import numpy as np
from numpy.typing import NDArray

from samples.shapes import Part, Prism

ENCODINGS = ("openings", "csg", "brep", "tessellated", "mapped")
SCHEMAS = ("IFC2X3", "IFC4", "IFC4X3_ADD2")
MM_PER_UNIT = {"mm": 1.0, "m": 1000.0, "ft": 304.8, "in": 25.4}


def guid_of(name: str) -> str:
    """The GlobalId that the part with this name gets."""
    return ifcopenshell.guid.compress(hashlib.sha256(name.encode()).hexdigest()[:32])


def write_ifc(
    parts: Sequence[Part],
    path: Path,
    encoding: str = "openings",
    schema: str = "IFC4",
    unit: str = "mm",
    site: NDArray[np.float64] | None = None,
) -> Path:
    """`site` is a 4 × 4 placement, in mm, of the whole building."""
    if encoding == "tessellated" and schema == "IFC2X3":
        raise ValueError("IFC2X3 has no face sets")
    writer = _Writer(schema, unit, encoding)
    writer.building(parts, np.eye(4) if site is None else site)
    header = (
        "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('ViewDefinition [CoordinationView]'),'2;1');\n"
        f"FILE_NAME('','2026-01-01T00:00:00',(''),(''),'bimjoint samples','bimjoint samples','');\n"
        f"FILE_SCHEMA(('{schema}'));\nENDSEC;\nDATA;\n"
    )
    path.write_bytes((header + "".join(writer.lines) + "ENDSEC;\nEND-ISO-10303-21;\n").encode("ascii"))
    return path


def _text(value: str) -> str:
    escaped = value.replace("\\", "\\\\").replace("'", "''")
    letters = (c if " " <= c <= "~" else f"\\X2\\{c.encode('utf-16-be').hex().upper()}\\X0\\" for c in escaped)
    return f"'{''.join(letters)}'"


def _real(value: float) -> str:
    return f"{round(value, 12) + 0.0:.12f}".rstrip("0")


def _list(items: Iterable[str]) -> str:
    return f"({','.join(items)})"


@cache
def _attribute_count(schema: str, entity: str) -> int:
    return ifcopenshell.schema_by_name(schema).declaration_by_name(entity).attribute_count()


class _Writer:
    """Writes STEP lines as text, which is many times quicker than building entities for a benchmark model."""

    def __init__(self, schema: str, unit: str, encoding: str) -> None:
        self.schema, self.unit, self.encoding = schema, unit, encoding
        self.lines: list[str] = []
        self.owner = self._owner() if schema == "IFC2X3" else "$"
        self.identity = self._axes(np.eye(4))
        self.context = self.add("IfcGeometricRepresentationContext", "$", "'Model'", "3", "1.E-05", self.identity)

    def add(self, entity: str, *attributes: str) -> str:
        padding = ",$" * (_attribute_count(self.schema, entity) - len(attributes))
        reference = f"#{len(self.lines) + 1}"
        self.lines.append(f"{reference}={entity.upper()}({','.join(attributes)}{padding});\n")
        return reference

    def rooted(self, entity: str, name: str, *attributes: str, seed: str | None = None) -> str:
        guid = guid_of(seed or f"{entity}/{name}")
        return self.add(entity, f"'{guid}'", self.owner, _text(name), "$", *attributes)

    def building(self, parts: Sequence[Part], site: NDArray[np.float64]) -> None:
        project = self.rooted("IfcProject", "Sample", "$", "$", "$", _list([self.context]), self._units())
        ground = self.add("IfcLocalPlacement", "$", self._axes(site))
        spatial = ("$", "$", ".ELEMENT.")
        plot = self.rooted("IfcSite", "Site", "$", ground, *spatial)
        building = self.rooted("IfcBuilding", "Building", "$", self._inside(ground), *spatial)
        by_storey, by_material, elevations = defaultdict(list), defaultdict(list), {}
        for part in parts:
            element = self._element(part, ground)
            by_storey[part.storey].append(element)
            by_material[part.material].append(element)
            elevations.setdefault(part.storey, part.body.placement[2, 3])
        storeys = []
        for name, elements in by_storey.items():
            level = np.eye(4)
            level[2, 3] = elevations[name]
            where = self.add("IfcLocalPlacement", ground, self._axes(level))
            storeys.append(self.rooted("IfcBuildingStorey", name, "$", where, *spatial, self._length(level[2, 3])))
            self.rooted("IfcRelContainedInSpatialStructure", name, _list(elements), storeys[-1])
        for name, whole, pieces in (
            ("site", project, [plot]),
            ("building", plot, [building]),
            ("storeys", building, storeys),
        ):
            self.rooted("IfcRelAggregates", name, whole, _list(pieces))
        for material, elements in by_material.items():
            if material is not None:
                named = self.add("IfcMaterial", _text(material))
                self.rooted("IfcRelAssociatesMaterial", material, _list(elements), named)

    def _element(self, part: Part, ground: str) -> str:
        where = self.add("IfcLocalPlacement", ground, self._axes(part.body.placement))
        to_local = np.linalg.inv(part.body.placement)
        local = Part(part.name, part.body.moved(to_local), [cut.moved(to_local) for cut in part.cuts])
        element = self.rooted(part.ifc_class, part.name, "$", where, self._product(self._body(local)), seed=part.name)
        for number, cut in enumerate(local.cuts if self.encoding == "openings" else []):
            name, shape = f"{part.name}/{number}", self._product(self._shape("SweptSolid", self._extrusion(cut)))
            opening = self.rooted("IfcOpeningElement", name, "$", self._inside(where), shape)
            self.rooted("IfcRelVoidsElement", name, element, opening)
        for name, values in part.properties.items():
            listed = _list(self._property(key, value) for key, value in values.items())
            properties = self.rooted("IfcPropertySet", name, listed, seed=f"set/{part.name}/{name}")
            self.rooted("IfcRelDefinesByProperties", f"{part.name}/{name}", _list([element]), properties)
        return element

    def _property(self, name: str, value: str | float | bool) -> str:
        if isinstance(value, bool):
            typed = f"IFCBOOLEAN(.{'T' if value else 'F'}.)"
        else:
            typed = f"IFCLABEL({_text(value)})" if isinstance(value, str) else f"IFCREAL({_real(value)})"
        return self.add("IfcPropertySingleValue", _text(name), "$", typed)

    def _body(self, part: Part) -> str:
        if self.encoding in ("openings", "csg"):
            item = self._extrusion(part.body)
            cuts = part.cuts if self.encoding == "csg" else []
            for cut in cuts:
                item = self.add("IfcBooleanResult", ".DIFFERENCE.", item, self._extrusion(cut))
            return self._shape("CSG" if cuts else "SweptSolid", item)
        mesh = part.solid().simplify(1e-6).to_mesh64()
        points, triangles = mesh.vert_properties[:, :3].tolist(), mesh.tri_verts.tolist()
        if self.encoding == "tessellated":
            return self._shape("Tessellation", self._face_set(points, triangles))
        brep = self._shape("Brep", self._brep(points, triangles))
        if self.encoding == "brep":
            return brep
        source = self.add("IfcRepresentationMap", self.identity, brep)
        target = self.add("IfcCartesianTransformationOperator3D", "$", "$", self._point((0, 0, 0)))
        return self._shape("MappedRepresentation", self.add("IfcMappedItem", source, target))

    def _face_set(self, points: list[list[float]], triangles: list[list[int]]) -> str:
        coordinates = self.add("IfcCartesianPointList3D", _list(_list(map(self._length, point)) for point in points))
        indices = _list(_list(str(index + 1) for index in triangle) for triangle in triangles)
        return self.add("IfcTriangulatedFaceSet", coordinates, "$", ".T.", indices)

    def _brep(self, points: list[list[float]], triangles: list[list[int]]) -> str:
        corners = [self._point(point) for point in points]
        loops = (self.add("IfcPolyLoop", _list(corners[index] for index in triangle)) for triangle in triangles)
        faces = [self.add("IfcFace", _list([self.add("IfcFaceOuterBound", loop, ".T.")])) for loop in loops]
        return self.add("IfcFacetedBrep", self.add("IfcClosedShell", _list(faces)))

    def _extrusion(self, prism: Prism) -> str:
        if prism.radius is None:
            corners = [self._point(point) for point in prism.outline]
            curve = self.add("IfcPolyline", _list([*corners, corners[0]]))
            profile = self.add("IfcArbitraryClosedProfileDef", ".AREA.", "$", curve)
        else:
            centre = self.add("IfcAxis2Placement2D", self._point((0, 0)))
            profile = self.add("IfcCircleProfileDef", ".AREA.", "$", centre, self._length(prism.radius))
        where, up = self._axes(prism.placement), self._direction((0, 0, 1))
        return self.add("IfcExtrudedAreaSolid", profile, where, up, self._length(prism.height))

    def _shape(self, kind: str, item: str) -> str:
        return self.add("IfcShapeRepresentation", self.context, "'Body'", f"'{kind}'", _list([item]))

    def _product(self, shape: str) -> str:
        return self.add("IfcProductDefinitionShape", "$", "$", _list([shape]))

    def _inside(self, parent: str) -> str:
        return self.add("IfcLocalPlacement", parent, self.identity)

    def _axes(self, matrix: NDArray[np.float64]) -> str:
        x, _, z, origin = matrix[:3].T.tolist()
        return self.add("IfcAxis2Placement3D", self._point(origin), self._direction(z), self._direction(x))

    def _length(self, value_mm: float) -> str:
        return _real(value_mm / MM_PER_UNIT[self.unit])

    def _point(self, point_mm: Iterable[float]) -> str:
        return self.add("IfcCartesianPoint", _list(map(self._length, point_mm)))

    def _direction(self, vector: Iterable[float]) -> str:
        return self.add("IfcDirection", _list(map(_real, vector)))

    def _units(self) -> str:
        length = self.add("IfcSIUnit", "*", ".LENGTHUNIT.", ".MILLI." if self.unit == "mm" else "$", ".METRE.")
        if self.unit in ("ft", "in"):
            metres = self.add("IfcMeasureWithUnit", f"IFCLENGTHMEASURE({_real(MM_PER_UNIT[self.unit] / 1000)})", length)
            exponents = self.add("IfcDimensionalExponents", "1", *["0"] * 6)
            name = "'FOOT'" if self.unit == "ft" else "'INCH'"
            length = self.add("IfcConversionBasedUnit", exponents, ".LENGTHUNIT.", name, metres)
        angle = self.add("IfcSIUnit", "*", ".PLANEANGLEUNIT.", "$", ".RADIAN.")
        return self.add("IfcUnitAssignment", _list([length, angle]))

    def _owner(self) -> str:
        maker = self.add("IfcOrganization", "$", "'bimjoint'")
        user = self.add("IfcPersonAndOrganization", self.add("IfcPerson", "$", "'bimjoint'"), maker)
        application = self.add("IfcApplication", maker, "'1'", "'bimjoint samples'", "'bimjoint samples'")
        return self.add("IfcOwnerHistory", user, application, "$", ".NOCHANGE.", "$", "$", "$", "0")
