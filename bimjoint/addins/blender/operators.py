"""The buttons."""

import ipaddress
from pathlib import Path
from urllib.parse import urlsplit

import bpy

from . import bonsai_link, markers, session
from .client import Client, ServiceError
from .properties import existing_file, submit_options


class CheckModel(bpy.types.Operator):
    """Send the IFC file to the bimjoint service and show its joints"""

    bl_idname = "bimjoint.check"
    bl_label = "Check Joints"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return not session.is_running()

    def execute(self, context: bpy.types.Context) -> set[str]:
        try:
            model, placement = _chosen_model(context.scene)
            client, options = _client(context), submit_options(context.scene.bimjoint)
        except (ValueError, ServiceError) as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        # Old markers would pass for the new result if this check failed.
        markers.clear(context.scene)
        session.start(session.Session(client, model, options, placement))
        return {"FINISHED"}


def _chosen_model(scene: bpy.types.Scene) -> tuple[Path, bonsai_link.SceneOrigin | None]:
    """The file to check and, if it is the one that Bonsai shows, where Bonsai has put it."""
    open_path = bonsai_link.open_path()
    chosen = scene.bimjoint.model or open_path
    if not chosen:
        raise ValueError("Choose an IFC file" if open_path is None else "Save the IFC project first")
    model = existing_file(chosen)
    if not open_path or model.resolve() != Path(bpy.path.abspath(open_path)).resolve():
        return model, None
    if bonsai_link.has_unsaved_changes(scene):
        raise ValueError("Save the IFC project first: the check reads the saved file")
    return model, bonsai_link.placement(scene)


def _client(context: bpy.types.Context) -> Client:
    preferences = context.preferences.addons[__package__].preferences
    client = Client(preferences.url, preferences.token)
    if not (bpy.app.online_access or _is_this_machine(urlsplit(client.url).hostname or "")):
        raise ValueError("The service is on another machine: turn on Allow Online Access in Preferences > System")
    return client


def _is_this_machine(host: str) -> bool:
    return host == "localhost" or (host.strip("0123456789.:") == "" and ipaddress.ip_address(host).is_loopback)


class Cancel(bpy.types.Operator):
    """Stop the check"""

    bl_idname = "bimjoint.cancel"
    bl_label = "Cancel"

    def execute(self, context: bpy.types.Context) -> set[str]:
        session.forget()
        return {"FINISHED"}


class _OnResults:
    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return context.mode == "OBJECT" and markers.find(context.scene) is not None


class NextJoint(_OnResults, bpy.types.Operator):
    """Select the worst joint, or the next worst after the selected one"""

    bl_idname = "bimjoint.next_joint"
    bl_label = "Next Worst Joint"

    def execute(self, context: bpy.types.Context) -> set[str]:
        joints = markers.visible_joints(context.scene)
        if not joints:
            self.report({"WARNING"}, "No joint is visible")
            return {"CANCELLED"}
        active = context.view_layer.objects.active
        joint = joints[(joints.index(active) + 1) % len(joints) if active in joints else 0]
        for item in context.selected_objects:
            item.select_set(False)
        joint.select_set(True)
        context.view_layer.objects.active = joint
        if context.region_data:
            context.region_data.view_location = joint.location
        return {"FINISHED"}


class OpenReport(_OnResults, bpy.types.Operator):
    """Open the report and the downloads in the web browser"""

    bl_idname = "bimjoint.open_report"
    bl_label = "Open Report"

    def execute(self, context: bpy.types.Context) -> set[str]:
        # The address comes from the preferences: one stored in a .blend file could lead anywhere.
        url = context.preferences.addons[__package__].preferences.url.strip().rstrip("/")
        job_id = markers.summary(context.scene)["job_id"]
        return bpy.ops.wm.url_open(url=f"{url}/#{job_id}")


class Clear(_OnResults, bpy.types.Operator):
    """Remove the joint markers"""

    bl_idname = "bimjoint.clear"
    bl_label = "Clear"
    bl_options = {"UNDO"}  # noqa: RUF012 - Blender wants a set

    def execute(self, context: bpy.types.Context) -> set[str]:
        markers.clear(context.scene)
        return {"FINISHED"}
