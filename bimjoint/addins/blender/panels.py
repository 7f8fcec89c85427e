"""The bimjoint tab of the 3D viewport's sidebar."""

import json
from pathlib import Path
from typing import Any

import blf
import bpy

from . import bonsai_link, markers, session
from .properties import AREA_LOADS
from .wording import ratio, wrapped

# What the tabs, the panel's margins and an icon take of the sidebar's width, before the interface is scaled.
_MARGINS_PX, _ICON_PX = 56, 24


class _Sidebar:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "bimjoint"
    layout: bpy.types.UILayout

    def say(self, context: bpy.types.Context, text: str, icon: str = "NONE", alert: bool = False) -> None:
        """A label that wraps. Blender's own lose their middle where they are too long."""
        # Without a window there is no region, and no scale.
        scale = context.preferences.system.ui_scale or 1.0
        width = context.region.width if context.region else 280
        room = width - scale * (_MARGINS_PX + _ICON_PX * (icon != "NONE"))
        blf.size(0, scale * context.preferences.ui_styles[0].widget.points)
        column = self.layout.column(align=True)
        column.alert = alert
        for line in wrapped(text, lambda line: blf.dimensions(0, line)[0] <= room):
            column.label(text=line, icon=icon, translate=False)
            icon = "NONE" if icon == "NONE" else "BLANK1"


class CheckPanel(_Sidebar, bpy.types.Panel):
    bl_idname = "BIMJOINT_PT_check"
    bl_label = "Check"

    def draw(self, context: bpy.types.Context) -> None:
        inputs, open_path = context.scene.bimjoint, bonsai_link.open_path()
        placeholders = {"model": f"Bonsai: {Path(open_path).name}" if open_path else ""}
        for name in ("model", "project", "loads", "context_model", "rules", "materials"):
            # Beside its field, a label gets a quarter of the width.
            column = self.layout.column(align=True)
            column.label(text=inputs.bl_rna.properties[name].name)
            column.prop(inputs, name, text="", placeholder=placeholders.get(name, ""))
        self.layout.prop(inputs, "use_area_loads")
        if inputs.use_area_loads:
            column = self.layout.column(align=True)
            for name in AREA_LOADS:
                column.prop(inputs, name)
        current = session.current
        if current and current.running:
            self.layout.progress(factor=current.progress, text=current.stage.capitalize())
            self.layout.operator("bimjoint.cancel", icon="X")
            return
        self.layout.operator("bimjoint.check", icon="PLAY")
        if current and current.error:
            self.say(context, current.error, "ERROR", alert=True)


class SummaryPanel(_Sidebar, bpy.types.Panel):
    bl_idname = "BIMJOINT_PT_summary"
    bl_label = "Results"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return markers.find(context.scene) is not None

    def draw(self, context: bpy.types.Context) -> None:
        summary = markers.summary(context.scene)
        self.say(context, f"{summary['model']}, to {summary['rules']}")
        if not summary["counts"]:
            self.say(context, "No joints were found, so nothing was checked.", "ERROR", alert=True)
        for name, look in markers.LOOKS.items():
            self.say(context, f"{look.label}: {summary['counts'].get(name, 0)} ({look.colour_name})", look.icon)
        self.layout.operator("bimjoint.next_joint", icon="FORWARD")
        self.layout.operator("bimjoint.open_report", icon="URL")
        self.layout.operator("bimjoint.clear", icon="TRASH")
        if summary["proposed"]:
            self.say(context, f"{summary['proposed']} joints are proposals: the model does not cut them.", "ERROR")
        if summary["skipped"]:
            self.say(context, f"{summary['skipped']} elements were skipped; the report says why.", "INFO")
        if any(summary["origin_m"]):
            self.say(context, "Blender's origin is at {:.1f}, {:.1f}, {:.1f} m.".format(*summary["origin_m"]), "INFO")


class JointPanel(_Sidebar, bpy.types.Panel):
    bl_idname = "BIMJOINT_PT_joint"
    bl_label = "Selected Joint"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return context.active_object is not None and markers.RESULT in context.active_object

    def draw(self, context: bpy.types.Context) -> None:
        joint = json.loads(context.active_object[markers.RESULT])
        look = markers.LOOKS[joint["status"]]
        self.say(context, f"{look.label} {ratio(joint['utilisation'])}", look.icon, alert=joint["status"] == "fail")
        if remedy := joint["remedy"]:
            self.say(context, f"{'Adopted remedy' if remedy['adopted'] else 'Remedy'}: {remedy['summary']}", "MODIFIER")
        for reason in joint["reasons"]:
            self.say(context, reason, "ERROR")
        self.layout.separator()
        self.say(context, f"{joint['id']}: {joint['kind'].replace('_', ' ')}, {joint['origin']}")
        self.say(context, f"Supported: {joint['supported_name'] or joint['supported']}")
        self.say(context, f"Host: {joint['host_name'] or joint['host']}")
        if joint["loads"]:
            forces = "V {shear_kN:.2f} kN, N {axial_kN:.2f} kN, M {moment_kNm:.2f} kNm. {combination}"
            self.say(context, forces.format(**joint["loads"]))
        if joint["grade_assumed"]:
            self.say(context, "The timber grade is assumed.", "ERROR")
        self.layout.separator()
        for check in sorted(joint["checks"], key=lambda check: -(check["utilisation"] or 0)):
            self.say(context, _check_line(check), "DOT", alert=(check["utilisation"] or 0) > 1)
        for note in joint["notes"]:
            if note not in joint["reasons"]:
                self.say(context, note, "INFO")


class AssumptionsPanel(_Sidebar, bpy.types.Panel):
    bl_idname = "BIMJOINT_PT_assumptions"
    bl_label = "Warnings and Assumptions"

    @classmethod
    def poll(cls, context: bpy.types.Context) -> bool:
        return SummaryPanel.poll(context)

    def draw(self, context: bpy.types.Context) -> None:
        summary = markers.summary(context.scene)
        for warning in summary["warnings"]:
            self.say(context, warning, "ERROR")
        for assumption in summary["assumptions"]:
            self.say(context, assumption, "INFO")


def _check_line(check: dict[str, Any]) -> str:
    resistance = f"{check['resistance']:.2f} {check['unit']}"
    if check["demand"] is None:
        return f"{check['title']}: resists {resistance}"
    return f"{check['title']}: {check['demand']:.2f} / {resistance} = {ratio(check['utilisation'])}"
