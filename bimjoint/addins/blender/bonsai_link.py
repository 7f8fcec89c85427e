"""All that the extension asks of Bonsai."""

import math
import sys
from typing import Any, NamedTuple

import bpy


class SceneOrigin(NamedTuple):
    """Where Blender's origin and x axis lie in the model's project coordinates."""

    origin_m: tuple[float, ...] = (0.0, 0.0, 0.0)
    angle: float = 0.0


def _ifc_tool() -> Any:
    """Bonsai's handle on the model, if Bonsai is enabled and has one open."""
    tool = sys.modules.get("bonsai.tool")
    return tool.Ifc if tool and hasattr(bpy.types.Scene, "BIMProperties") and tool.Ifc.get() else None


def open_path() -> str | None:
    """The open model's path: None if there is no model, and empty if it has never been saved."""
    tool = _ifc_tool()
    return (tool.get_path() or "") if tool else None


def has_unsaved_changes(scene: bpy.types.Scene) -> bool:
    return scene.BIMProperties.is_dirty


def placement(scene: bpy.types.Scene) -> SceneOrigin:
    """Bonsai moves a model that lies far from the origin, and the joints must move with it."""
    shift = scene.BIMGeoreferenceProperties
    if not shift.has_blender_offset:
        return SceneOrigin()
    from ifcopenshell.util.unit import calculate_unit_scale  # comes with Bonsai

    metres = calculate_unit_scale(_ifc_tool().get())
    origin = (shift.blender_offset_x, shift.blender_offset_y, shift.blender_offset_z)
    angle = math.atan2(float(shift.blender_x_axis_ordinate), float(shift.blender_x_axis_abscissa))
    return SceneOrigin(tuple(float(value) * metres for value in origin), angle)
