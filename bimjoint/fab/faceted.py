"""Meshes as cadquery shapes with one face for each flat region."""

from collections import defaultdict

import cadquery as cq
import numpy as np
from OCP.BRepBuilderAPI import (
    BRepBuilderAPI_MakeFace,
    BRepBuilderAPI_MakePolygon,
    BRepBuilderAPI_MakeSolid,
    BRepBuilderAPI_Sewing,
)
from OCP.gp import gp_Dir, gp_Pln, gp_Pnt
from OCP.TopoDS import TopoDS, TopoDS_Face, TopoDS_Wire

from bimjoint.fab.facets import Facets
from bimjoint.geometry.space import Array, Indices, Mesh

_FLAT_MM = 1e-5


def faceted_shape(mesh: Mesh, merge: bool = True) -> cq.Shape:
    """A solid where the mesh is closed, and a shell where it is not. Without `merge`, each triangle is a face."""
    facets = Facets(mesh, _FLAT_MM)
    sewing = BRepBuilderAPI_Sewing(10 * _FLAT_MM)
    level = facets.plane_of[facets.edges[:, 2]] == facets.plane_of[facets.edges[:, 3]]
    for patch in facets.patches(level & merge):
        if facets.slivers[patch].all():
            continue
        normal = facets.normals[patch[0]]
        loops = _outline(mesh.triangles[patch])
        for outline in [loops] if loops else [[triangle] for triangle in mesh.triangles[patch].tolist()]:
            sewing.Add(_face([mesh.vertices[loop] for loop in outline], normal))
    sewing.Perform()
    sewn = cq.Shape.cast(sewing.SewedShape())
    if sewing.NbFreeEdges() or not sewn.Shells():
        return sewn
    solids = [_enclosed(shell) for shell in sewn.Shells()]
    return solids[0] if len(solids) == 1 else cq.Compound.makeCompound(solids)


def _enclosed(shell: cq.Shell) -> cq.Solid:
    solid = cq.Solid(BRepBuilderAPI_MakeSolid(TopoDS.Shell(shell.wrapped)).Solid())
    if solid.Volume() < 0:
        solid = cq.Solid(BRepBuilderAPI_MakeSolid(TopoDS.Shell(shell.wrapped.Reversed())).Solid())
    return solid


def _outline(triangles: Indices) -> list[list[int]]:
    """The loops around a patch; none if it touches itself at a point."""
    edges = {edge for a, b, c in triangles.tolist() for edge in ((a, b), (b, c), (c, a))}
    following = defaultdict(list)
    for tail, head in sorted(edges):
        if (head, tail) not in edges:
            following[tail].append(head)
    if any(len(heads) != 1 or heads[0] not in following for heads in following.values()):
        return []
    loops = []
    while following:
        loop = [next(iter(following))]
        while (head := following.pop(loop[-1])[0]) in following:
            loop.append(head)
        loops.append(loop)
    return loops


def _face(loops: list[Array], normal: Array) -> TopoDS_Face:
    if len(loops) > 1:
        loops.sort(key=lambda loop: -float(np.cross(loop, np.roll(loop, -1, axis=0)).sum(axis=0) @ normal))
    face = BRepBuilderAPI_MakeFace(gp_Pln(gp_Pnt(*loops[0][0]), gp_Dir(*normal)), _wire(loops[0]), False)
    for loop in loops[1:]:
        face.Add(_wire(loop))
    return face.Face()


def _wire(points: Array) -> TopoDS_Wire:
    polygon = BRepBuilderAPI_MakePolygon()
    for point in points.tolist():
        polygon.Add(gp_Pnt(*point))
    polygon.Close()
    return polygon.Wire()
