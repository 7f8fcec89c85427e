"""A representation item for each choice that the schemas give. Lengths are in mm."""

import numpy as np

from bimjoint.geometry.solids import box_solid, to_mesh
from tests.ifc.models import axes, block, extrusion, face_set, floats, polyline

LOW, HIGH = (0, 0, 0), (2000, 100, 200)
BOX = to_mesh(box_solid(LOW, HIGH))
QUADS = [(1, 4, 3, 2), (5, 6, 7, 8), (1, 2, 6, 5), (2, 3, 7, 6), (3, 4, 8, 7), (4, 1, 5, 8)]
CORNERS = [(x, y, z) for z in (0, 200) for x, y in ((0, 0), (2000, 0), (2000, 100), (0, 100))]


def point(file, *values):
    return file.createIfcCartesianPoint(floats(values))


def direction(file, values):
    return values and file.createIfcDirection(floats(values))


def plane_axes(file, origin=(0, 0), x=None):
    return file.createIfcAxis2Placement2D(point(file, *origin), direction(file, x))


def tilted(file):
    return axes(file, (10, 20, 30), (1, 2, 2), (2, 1, 0))


def rectangle(file, x=100.0, y=200.0, origin=(0, 0), along=None):
    return file.createIfcRectangleProfileDef("AREA", None, plane_axes(file, origin, along), x, y)


def wedge(file):
    """No mirror image of it is a turned copy."""
    profile = file.createIfcArbitraryClosedProfileDef("AREA", None, polyline(file, [(0, 0), (100, 0), (0, 200)]))
    return extrusion(file, profile, 2000, direction=(0.1, 0, 1))


def mapped(file, kind="3D", item=wedge, origin=None, **target):
    context = file.by_type("IfcRepresentationContext")[0]
    shape = file.createIfcShapeRepresentation(context, "Body", "SweptSolid", [item(file)])
    values = {name: direction(file, value) if name.startswith("Axis") else value for name, value in target.items()}
    operator = file.create_entity(
        f"IfcCartesianTransformationOperator{kind}", LocalOrigin=point(file, 1, 2, 3), **values
    )
    return file.createIfcMappedItem(file.createIfcRepresentationMap(origin or axes(file), shape), operator)


def derived(file, parent=None, **target):
    kind = "IfcCartesianTransformationOperator2D" + ("nonUniform" if "Scale2" in target else "")
    values = {name: direction(file, value) if name.startswith("Axis") else value for name, value in target.items()}
    operator = file.create_entity(kind, LocalOrigin=point(file, 5, 7), **values)
    return file.createIfcDerivedProfileDef("AREA", None, parent or wedge(file).SweptArea, operator)


def half_space(file, agreement, kind="plain"):
    plane = file.createIfcPlane(axes(file, (1500, 0, 100), (1, 0, 1), (0, 1, 0)))
    if kind == "boxed":
        return file.createIfcBoxedHalfSpace(
            plane, agreement, file.createIfcBoundingBox(point(file, -9, -9, -9), *[3e3] * 3)
        )
    if kind == "bounded":
        boundary = polyline(file, [(-500, -50), (-500, 40), (3000, 40), (3000, -50)])
        return file.createIfcPolygonalBoundedHalfSpace(plane, agreement, axes(file, (0, 0, 50)), boundary)
    return file.createIfcHalfSpaceSolid(plane, agreement)


def boolean(file, operator, second):
    return file.createIfcBooleanResult(operator, block(file, LOW, HIGH), second)


def shell(file, kind="IfcClosedShell", shrink=0, flip=False):
    inner = np.array(CORNERS) + shrink * np.sign(np.array(HIGH) / 2 - CORNERS)
    points = [point(file, *corner) for corner in inner]
    loops = [file.createIfcPolyLoop([points[at - 1] for at in quad[:: -1 if flip else 1]]) for quad in QUADS]
    return file.create_entity(
        kind, [file.createIfcFace([file.createIfcFaceOuterBound(one, not flip)]) for one in loops]
    )


def rounded(file, trim):
    corners = [point(file, *corner) for corner in [(0, 150), (0, 0), (100, 0), (100, 150)]]
    circle = file.createIfcCircle(plane_axes(file, (50, 150), (0, 1)), 50.0)
    angles = [[file.createIfcParameterValue(angle)] for angle in (1.5 * np.pi, 0.5 * np.pi)]
    trims = [[corners[3]], [corners[0]]] if trim == "CARTESIAN" else angles
    parts = [file.createIfcPolyline(corners), file.createIfcTrimmedCurve(circle, *trims, True, trim)]
    curve = file.createIfcCompositeCurve(
        [file.createIfcCompositeCurveSegment("CONTINUOUS", True, p) for p in parts], False
    )
    return extrusion(file, file.createIfcArbitraryClosedProfileDef("AREA", None, curve), 2000)


def with_void(file):
    rings = [polyline(file, [(a, a), (a, 200 - a), (100 - a, 200 - a), (100 - a, a)]) for a in (0, 20)]
    return extrusion(file, file.createIfcArbitraryProfileDefWithVoids("AREA", None, rings[0], rings[1:]), 2000)


def tapered(file, end, along=(0, 0, 1)):
    return file.createIfcExtrudedAreaSolidTapered(rectangle(file), tilted(file), direction(file, along), 2000.0, end)


def looked_up(file, polygons):
    order = [7, 2, 5, 0, 3, 6, 1, 4]
    lookup = [order.index(at) + 1 for at in range(8)]
    if polygons:
        points = file.createIfcCartesianPointList3D(floats(np.array(CORNERS)[order]))
        faces = [file.createIfcIndexedPolygonalFace(quad) for quad in QUADS]
        return file.createIfcPolygonalFaceSet(Coordinates=points, Faces=faces, PnIndex=lookup)
    item = face_set(file, BOX.vertices[order], BOX.triangles)
    item.PnIndex = lookup
    return item


def bare_axes(file, z):
    return file.createIfcAxis2Placement3D(point(file, 1, 2, 3), direction(file, z))


ITEMS = {
    **{
        f"axis {z} alone": lambda f, z=z: extrusion(f, wedge(f).SweptArea, 2000, bare_axes(f, z))
        for z in (None, (1, 0, 0), (0, 1, 0), (0, 0, -1), (3, 1, 1))
    },
    "reference direction askew": lambda f: extrusion(f, rectangle(f), 2000, axes(f, z=(0, 0, 2), x=(3, 1, 5))),
    "turned profile": lambda f: extrusion(f, rectangle(f, origin=(30, 5), along=(1, 2)), 2000, tilted(f)),
    "downwards": lambda f: extrusion(f, wedge(f).SweptArea, 2000, direction=(1, 1, -5)),
    "circle": lambda f: extrusion(f, f.createIfcCircleProfileDef("AREA", None, plane_axes(f, (9, 9)), 60.0), 2000),
    "tube": lambda f: extrusion(f, f.createIfcCircleHollowProfileDef("AREA", None, plane_axes(f), 60.0, 30.0), 2000),
    "profile with a void": with_void,
    "arc by points": lambda f: rounded(f, "CARTESIAN"),
    "arc by angles": lambda f: rounded(f, "PARAMETER"),
    **{
        f"derived {target}": lambda f, target=target: extrusion(f, derived(f, **target), 2000)
        for target in (
            {},
            {"Axis1": (1, 2)},
            {"Axis2": (1, 2)},
            {"Axis1": (-1, 0)},
            {"Scale": 2.0},
            {"Axis1": (-1, 0), "Axis2": (0, 1)},
            {"Scale": 2.0, "Scale2": 0.5},
        )
    },
    **{
        f"mapped {target}": lambda f, target=target: mapped(f, **target)
        for target in (
            {},
            {"Axis1": (-1, 0, 0)},
            {"Axis1": (1, 1, 0)},
            {"Axis1": (-1, 1, 0)},
            {"Axis2": (0, -1, 0)},
            {"Axis3": (0, 0, -1)},
            {"Axis3": (1, 1, 1)},
            {"Scale": 0.5},
            {"Axis1": (0, 1, 0), "Axis2": (1, 0, 0)},
            {"Axis1": (0, 1, 0), "Axis2": (-1, 0, 0)},
        )
    },
    "mapped with an origin": lambda f: mapped(f, origin=tilted(f), Axis1=(1, 1, 0)),
    "mapped twice": lambda f: mapped(f, item=lambda f: mapped(f, Axis2=(0, -1, 0)), Axis3=(0, 0, -1)),
    "stretched": lambda f: mapped(f, "3DnonUniform", Scale=2.0, Scale3=0.5),
    "block": lambda f: f.createIfcCsgSolid(f.createIfcBlock(tilted(f), 2000.0, 100.0, 200.0)),
    "cylinder": lambda f: f.createIfcCsgSolid(f.createIfcRightCircularCylinder(tilted(f), 2000.0, 60.0)),
    "cone": lambda f: f.createIfcCsgSolid(f.createIfcRightCircularCone(tilted(f), 2000.0, 60.0)),
    "pyramid": lambda f: f.createIfcCsgSolid(f.createIfcRectangularPyramid(tilted(f), 100.0, 200.0, 2000.0)),
    "less a sphere": lambda f: boolean(f, "DIFFERENCE", f.createIfcSphere(axes(f, (500, 0, 100)), 60.0)),
    "less a boolean": lambda f: boolean(
        f, "DIFFERENCE", boolean(f, "INTERSECTION", block(f, (9, -9, 90), (99, 50, 300)))
    ),
    "union": lambda f: boolean(f, "UNION", block(f, (1900, 30, 50), (2100, 70, 150))),
    **{
        f"{operator} {kind} half-space {agreement}": lambda f, a=(agreement, kind), o=operator: boolean(
            f, o, half_space(f, *a)
        )
        for operator in ("DIFFERENCE", "INTERSECTION")
        for kind in ("plain", "boxed", "bounded")
        for agreement in (True, False)
    },
    "brep": lambda f: f.createIfcFacetedBrep(shell(f)),
    "brep with reversed bounds": lambda f: f.createIfcFacetedBrep(shell(f, flip=True)),
    "brep with a void": lambda f: f.createIfcFacetedBrepWithVoids(shell(f), [shell(f, shrink=30)]),
    "shell model": lambda f: f.createIfcShellBasedSurfaceModel([shell(f, "IfcOpenShell")]),
    "face model": lambda f: f.createIfcFaceBasedSurfaceModel([shell(f, "IfcConnectedFaceSet")]),
}
SINCE_IFC4 = {
    "no position": lambda f: f.createIfcExtrudedAreaSolid(
        f.createIfcRectangleProfileDef("AREA", None, None, 100.0, 200.0), None, direction(f, (0, 0, 1)), 2000.0
    ),
    "mirrored profile": lambda f: extrusion(f, f.createIfcMirroredProfileDef("AREA", None, wedge(f).SweptArea), 2000),
    "taper": lambda f: tapered(f, rectangle(f, 100.0, 300.0, (0, 50))),
    "taper downwards": lambda f: tapered(f, rectangle(f, 50.0, 100.0), (0, 0, -1)),
    "taper to a derived profile": lambda f: tapered(f, derived(f, rectangle(f), Scale=0.5), (0, 1, 5)),
    "triangles looked up": lambda f: looked_up(f, False),
    "polygons looked up": lambda f: looked_up(f, True),
}
