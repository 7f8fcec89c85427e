"""A copy of the model in which members have new bodies."""

from collections.abc import Iterable
from pathlib import Path
from typing import Any

from bimjoint.geometry.space import Mesh
from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.file.source import IfcModel
from bimjoint.ifc.file.syntax import listed
from bimjoint.ifc.geometry.bodies import Bodies, body_of
from bimjoint.ifc.writing.removal import copy_without, earlier_results
from bimjoint.ifc.writing.step import StepCopy, reference
from bimjoint.model.building import Member


def write_cut(model: IfcModel, members: Iterable[Member], path: Path) -> None:
    """Write the model with these members in place of those with the same keys that `read_building` found.

    Their openings go, since the meshes hold every cut. So do earlier results, which were about other shapes.
    """
    new = {member.key: member for member in members}
    changed = {key: bars for key, bars in model.bars.items() if any(bar.key in new for bar in bars)}
    elements = [model.file.by_id(key) for key in changed]
    copy = copy_without(model, [*earlier_results(model.file), *_old_shapes(elements)])
    bodies = Bodies(model, Relations(model))
    for element, bars in zip(elements, changed.values(), strict=True):
        matrix = bodies.matrix(element)
        shapes = [(bar.frame, bar.mesh) for bar in (new.get(old.key, old) for old in bars)]
        items = []
        for frame, mesh in shapes + model.offcuts.get(element.id(), []):
            points = (frame.to_project(mesh.vertices) - matrix[:3, 3]) @ matrix[:3, :3]
            items.append(_item(copy, Mesh(points, mesh.triangles)))
        context, kind = body_of(element).ContextOfItems, "Brep" if model.file.schema == "IFC2X3" else "Tessellation"
        shape = copy.add("IfcShapeRepresentation", f"{reference(context)},'Body','{kind}',{listed(items)}")
        copy.swap(element, element.Representation, copy.add("IfcProductDefinitionShape", f"$,$,({shape})"))
    copy.write(Path(path))


def _old_shapes(elements: list[Any]) -> list[Any]:
    """The elements' openings and projections, and those of their shapes that no other element shares."""
    features = [relation for element in elements for relation in (*element.HasOpenings, *element.HasProjections)]
    features += [relation.get_argument(5) for relation in features if relation.get_argument(5)]
    owners = {*elements, *features}
    shapes = [owner.Representation for owner in owners if owner.is_a("IfcProduct") and owner.Representation]
    shapes = [shape for shape in shapes if all(user in owners for user in shape.ShapeOfProduct)]
    return [*features, *shapes, *(one for shape in shapes for one in shape.Representations)]


def _item(copy: StepCopy, mesh: Mesh) -> str:
    points, triangles = mesh.vertices.tolist(), mesh.triangles.tolist()
    if copy.model.file.schema != "IFC2X3":
        coordinates = copy.named(
            "IfcCartesianPointList3D", CoordList=listed(listed(map(copy.length, p)) for p in points)
        )
        corners = listed(f"({a + 1},{b + 1},{c + 1})" for a, b, c in triangles)
        return copy.named("IfcTriangulatedFaceSet", Coordinates=coordinates, CoordIndex=corners)
    written = [copy.point(point) for point in points]
    loops = (copy.add("IfcPolyLoop", listed(written[corner] for corner in triangle)) for triangle in triangles)
    faces = [copy.add("IfcFace", f"({copy.add('IfcFaceOuterBound', f'{loop},.T.')})") for loop in loops]
    return copy.add("IfcFacetedBrep", copy.add("IfcClosedShell", listed(faces)))
