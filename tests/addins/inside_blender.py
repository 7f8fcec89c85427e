"""Runs in Blender's Python: installs the extension, uses it, and writes down what it saw.

Blender as a module has no event loop and no window, so this script calls the timer and draws the panels itself.
"""

import json
import math
import sys
import time
import types
from pathlib import Path

import bpy

MODULE = "bl_ext.user_default.bimjoint"


class Layout:
    """Records the text of a panel, and holds each call to the signature that this Blender gives it."""

    def __init__(self, lines):
        self.lines = lines

    def __getattr__(self, name):
        parameters = bpy.types.UILayout.bl_rna.functions[name].parameters

        def call(*args, **keywords):
            assert set(keywords) <= set(parameters.keys()), (name, keywords)
            assert "icon" not in keywords or keywords["icon"] in parameters["icon"].enum_items, keywords
            if name == "prop":
                assert args[1] in args[0].bl_rna.properties
            if name == "operator":
                keywords["text"] = getattr(bpy.ops.bimjoint, args[0].split(".")[1]).get_rna_type().name
            self.lines.append(keywords.get("text", ""))
            return Layout(self.lines)

        return call


def panel_text(name):
    panel = getattr(bpy.types, f"BIMJOINT_PT_{name}")
    if hasattr(panel, "poll") and not panel.poll(bpy.context):
        return None
    lines = []
    shown = type("Shown", (), {"layout": Layout(lines), "say": panel.say})()
    panel.draw(shown, bpy.context)
    return " ".join(filter(None, lines))


def press_check():
    try:
        bpy.ops.bimjoint.check()
    except RuntimeError as error:
        return str(error).strip()
    return None


def run_timer():
    session = sys.modules[f"{MODULE}.session"]
    assert bpy.app.timers.is_registered(session.tick)
    while (wait_s := session.tick()) is not None:
        time.sleep(wait_s)


def joints():
    return {
        item.name: {"location": list(item.location), "colour": list(item.color), "corners": len(item.data.vertices)}
        for item in bpy.context.scene.objects
        if "bimjoint_result" in item
    }


def data_names():
    return {*map(repr, [*bpy.data.objects, *bpy.data.meshes, *bpy.data.materials, *bpy.data.collections])}


def stand_in_for_bonsai(path):
    """The few names that the extension reads, for a model in mm that Bonsai has moved and turned by 90°."""
    tool = types.SimpleNamespace(Ifc=types.SimpleNamespace(get=object, get_path=lambda: path))
    sys.modules["bonsai.tool"] = tool
    sys.modules["ifcopenshell.util.unit"] = types.SimpleNamespace(calculate_unit_scale=lambda file: 0.001)
    bpy.types.Scene.BIMProperties = types.SimpleNamespace(is_dirty=True)
    bpy.types.Scene.BIMGeoreferenceProperties = types.SimpleNamespace(
        has_blender_offset=True,
        blender_offset_x="1000",
        blender_offset_y="2000",
        blender_offset_z="3000",
        blender_x_axis_abscissa=str(math.cos(math.pi / 2)),
        blender_x_axis_ordinate="1",
    )


def main(archive, url, dead_url, model, loads, folder):
    seen = {"blender": bpy.app.version}
    bpy.ops.extensions.package_install_files(filepath=archive, repo="user_default", enable_on_install=True)
    preferences = bpy.context.preferences.addons[MODULE].preferences
    inputs = bpy.context.scene.bimjoint
    at_start = data_names()
    seen["without a model"] = press_check()

    inputs.model, inputs.loads, preferences.url = model, loads, dead_url
    press_check()
    run_timer()
    seen["without a service"] = panel_text("check")

    preferences.url = url
    press_check()
    seen["straight after the click"] = {"panel": panel_text("check"), "joints": joints()}
    run_timer()
    seen["joints"] = joints()
    seen["frame corners"] = len(bpy.data.objects["bimjoint frame"].data.vertices)
    seen["nothing selected"] = panel_text("joint")
    bpy.ops.bimjoint.next_joint()
    seen["worst"] = {"name": bpy.context.active_object.name, "panel": panel_text("joint")}
    seen["summary"] = panel_text("summary")
    seen["assumptions"] = panel_text("assumptions")
    seen["joint panels"] = {}
    for name in joints():
        bpy.context.view_layer.objects.active = bpy.data.objects[name]
        seen["joint panels"][name] = panel_text("joint")

    bpy.ops.wm.save_as_mainfile(filepath=str(Path(folder, "saved.blend")))
    bpy.ops.wm.open_mainfile(filepath=str(Path(folder, "saved.blend")))
    seen["summary after reopening"] = panel_text("summary")

    bpy.context.scene.bimjoint.model = ""
    stand_in_for_bonsai(model)
    seen["unsaved in Bonsai"] = press_check()
    bpy.types.Scene.BIMProperties.is_dirty = False
    press_check()
    run_timer()
    seen["in Bonsai"] = {"joints": joints(), "has frame": "bimjoint frame" in bpy.data.objects}

    bpy.ops.bimjoint.clear()
    seen["left behind"] = sorted(data_names() - at_start)
    bpy.ops.preferences.addon_disable(module=MODULE)
    seen["registered after disabling"] = hasattr(bpy.types, "BIMJOINT_PT_check") or hasattr(bpy.types.Scene, "bimjoint")
    Path(folder, "seen.json").write_text(json.dumps(seen), encoding="utf-8")


if __name__ == "__main__":
    main(*sys.argv[1:])
