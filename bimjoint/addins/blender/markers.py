"""Joints as objects in the scene. Each carries its result, so a saved .blend file keeps them."""

import json
import math
from collections import Counter
from collections.abc import Generator, Iterable
from typing import Any, NamedTuple

import bmesh
import bpy

from .bonsai_link import SceneOrigin

RESULT = "bimjoint_result"
_SUMMARY = "bimjoint_summary"
_RANK = "bimjoint_rank"
_OURS = "bimjoint"
_QUICKLY_FREED = 3000
_FAR_M = 1000
_NEAR_LIMIT = 0.8


class Look(NamedTuple):
    label: str
    colour: str
    colour_name: str
    shape: str
    icon: str


# Worst first, as in the report: no red against green, and a shape for each status so that colour is not the only sign.
LOOKS = {
    "fail": Look("Fail", "D94300", "red", "diamond", "KEYFRAME_HLT"),
    "not_checked": Look("Not checked", "F0B400", "yellow", "cone", "MESH_CONE"),
    "no_load": Look("No load", "98A2AB", "grey", "cube", "MESH_CUBE"),
    "near_limit": Look(f"Pass, from {_NEAR_LIMIT:.2f}", "1B4FA8", "dark blue", "sphere", "MESH_UVSPHERE"),
    "pass": Look("Pass", "7CC0EE", "light blue", "sphere", "MESH_UVSPHERE"),
}


class FrameMesh(NamedTuple):
    vertices_m: list[tuple[float, ...]]
    faces: list[tuple[int, ...]]
    placement: SceneOrigin


def read_frame(obj_file: bytes) -> FrameMesh:
    """Reads frame.obj. Blender's single precision cannot hold map coordinates, so a far model is brought home."""
    lines = obj_file.splitlines()
    points = [tuple(map(float, line.split()[1:])) for line in lines if line.startswith(b"v ")]
    faces = [tuple(int(index) - 1 for index in line.split()[1:]) for line in lines if line.startswith(b"f ")]
    if not points or math.hypot(*points[0]) < _FAR_M:
        return FrameMesh(points, faces, SceneOrigin())
    x0, y0, z0 = origin = tuple(float(round(value)) for value in points[0])
    return FrameMesh([(x - x0, y - y0, z - z0) for x, y, z in points], faces, SceneOrigin(origin))


def find(scene: bpy.types.Scene) -> bpy.types.Collection | None:
    return next((child for child in scene.collection.children if _SUMMARY in child), None)


def summary(scene: bpy.types.Scene) -> dict[str, Any]:
    collection = find(scene)
    return json.loads(collection[_SUMMARY]) if collection else {}


def visible_joints(scene: bpy.types.Scene) -> list[bpy.types.Object]:
    """Worst first."""
    collection = find(scene)
    joints = [item for item in collection.objects if RESULT in item and item.visible_get()] if collection else []
    return sorted(joints, key=lambda item: item[_RANK])


def clear(scene: bpy.types.Scene) -> None:
    if collection := find(scene):
        _remove(collection)


def _remove(collection: bpy.types.Collection) -> None:
    """The user's own objects in the collection stay."""
    ours = [item for item in collection.objects if _OURS in item]
    if len(ours) == len(collection.objects) and not collection.children:
        bpy.data.collections.remove(collection)
    else:
        collection.pop(_SUMMARY, None)
        for item in ours:
            collection.objects.unlink(item)
    for blocks in (bpy.data.objects, bpy.data.meshes, bpy.data.materials):
        unused = _unused(blocks)
        # Blender frees objects in quadratic time. Many are left for the next check to reuse; they are never saved.
        if len(unused) <= _QUICKLY_FREED:
            bpy.data.batch_remove(unused)


def _unused(blocks: Iterable[bpy.types.ID]) -> list[bpy.types.ID]:
    return [block for block in blocks if _OURS in block and not block.users]


def draw(
    scene: bpy.types.Scene, results: dict[str, Any], frame: FrameMesh | None, placement: SceneOrigin | None, job_id: str
) -> Generator[float, None, None]:
    """Yields the share that is done. The scene gets the markers all at once at the end, or none of them."""
    spare = {item.name: item for item in _unused(bpy.data.objects)}
    collection = bpy.data.collections.new("bimjoint")
    ranks = {joint["id"]: rank for rank, joint in enumerate(sorted(results["joints"], key=_severity))}
    # Blender keeps its objects sorted by name, and is slow to add them in any other order.
    joints = sorted(results["joints"], key=lambda joint: joint["id"])
    placement = frame.placement if frame else placement or SceneOrigin()
    meshes: dict[str, bpy.types.Mesh] = {}
    try:
        for number, joint in enumerate(joints):
            look = _look(joint)
            if look not in meshes:
                meshes[look] = _marker_mesh(LOOKS[look])
            marker = _add_object(collection, joint["id"], meshes[look], spare)
            marker.location = _location(joint["point_mm"], placement)
            marker.show_in_front = True
            marker[_RANK] = ranks[joint["id"]]
            marker[RESULT] = json.dumps(joint | {"corner": None})
            yield number / len(joints)
        if frame and frame.faces:
            _add_object(collection, "bimjoint frame", _frame_mesh(frame), spare).hide_select = True
    except BaseException:
        _remove(collection)
        raise
    collection[_SUMMARY] = json.dumps(_summarise(results, placement, job_id))
    scene.collection.children.link(collection)


def _summarise(results: dict[str, Any], placement: SceneOrigin, job_id: str) -> dict[str, Any]:
    analysis = results["analysis"] or {"assumptions": [], "not_applied": []}
    return {
        "model": results["model"],
        "rules": results["rules"],
        "warnings": results["warnings"] + [f"Not applied: {text}" for text in analysis["not_applied"]],
        "assumptions": list(dict.fromkeys(results["assumptions"] + analysis["assumptions"])),
        "counts": Counter(map(_look, results["joints"])),
        "proposed": sum(joint["origin"] == "proposed" for joint in results["joints"]),
        "skipped": len(results["skipped"]),
        "origin_m": placement.origin_m,
        "job_id": job_id,
    }


def _look(joint: dict[str, Any]) -> str:
    return "near_limit" if joint["status"] == "pass" and joint["utilisation"] >= _NEAR_LIMIT else joint["status"]


def _severity(joint: dict[str, Any]) -> tuple[int, float]:
    return list(LOOKS).index(_look(joint)), -(joint["utilisation"] or 0.0)


def _location(point_mm: list[float], placement: SceneOrigin) -> tuple[float, float, float]:
    x, y, z = (value / 1000 - origin for value, origin in zip(point_mm, placement.origin_m, strict=True))
    cos, sin = math.cos(placement.angle), math.sin(placement.angle)
    return x * cos + y * sin, y * cos - x * sin, z


def _add_object(
    collection: bpy.types.Collection, name: str, mesh: bpy.types.Mesh, spare: dict[str, bpy.types.Object]
) -> bpy.types.Object:
    item = spare.get(name) or bpy.data.objects.new(name, mesh)
    item.data = mesh
    item.hide_viewport = False
    item[_OURS] = True
    item.color = mesh.materials[0].diffuse_color
    collection.objects.link(item)
    return item


def _marker_mesh(look: Look) -> bpy.types.Mesh:
    shape = bmesh.new()
    if look.shape == "diamond":
        bmesh.ops.create_uvsphere(shape, u_segments=4, v_segments=2, radius=0.16)
    elif look.shape == "cube":
        bmesh.ops.create_cube(shape, size=0.11)
    elif look.shape == "cone":
        bmesh.ops.create_cone(shape, cap_ends=True, segments=12, radius1=0.07, radius2=0, depth=0.14)
    else:
        bmesh.ops.create_icosphere(shape, subdivisions=2, radius=0.07)
    mesh = _coloured_mesh(look.label, look.colour)
    shape.to_mesh(mesh)
    shape.free()
    return mesh


def _frame_mesh(frame: FrameMesh) -> bpy.types.Mesh:
    mesh = _coloured_mesh("frame", "D9CDB8")
    mesh.from_pydata(frame.vertices_m, [], frame.faces)
    return mesh


def _coloured_mesh(name: str, srgb: str) -> bpy.types.Mesh:
    material = bpy.data.materials.new(f"bimjoint {name}")
    material[_OURS] = True
    material.diffuse_color = (*(((byte / 255 + 0.055) / 1.055) ** 2.4 for byte in bytes.fromhex(srgb)), 1.0)
    mesh = bpy.data.meshes.new(f"bimjoint {name}")
    mesh[_OURS] = True
    mesh.materials.append(material)
    return mesh
