"""The bimjoint tab of the 3D viewport's sidebar."""

import json
import math
import textwrap
from pathlib import Path
from typing import Any

import bpy

from . import bonsai_link, markers, session
from .properties import AREA_LOADS


class _Sidebar:
    bl_space_type = "VIEW_3D"
    bl_region_type = "UI"
    bl_category = "bimjoint"
    layout: bpy.types.UILayout

    def say(self, context: bpy.types.Context, text: str, icon: str = "NONE", alert: bool = False) -> None:
        """A label that wraps, which Blender's own do not."""
        pixels = context.region.width / context.preferences.system.ui_scale if context.region else 300
        column = self.layout.column(align=True)
        column.alert = alert
        for line in textwrap.wrap(text, max(20, int((pixels - 70) / 6.2)), break_on_hyphens=False):
            column.label(text=line, icon=icon, translate=False)
            icon = "NONE" if icon == "NONE" else "BLANK1"


class CheckPanel(_Sidebar, bpy.types.Panel):
    bl_idname = "BIMJOINT_PT_check"
    bl_label = "Check"

    def draw(self, context: bpy.types.Context) -> None:
        inputs, open_path = context.scene.bimjoint, bonsai_link.open_path()
        self.layout.prop(inputs, "model", placeholder=f"Bonsai: {Path(open_path).name}" if open_path else "")
        for name in ("project", "loads", "context_model", "rules", "materials", "use_area_loads"):
            self.layout.prop(inputs, name)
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
        legend = self.layout.column(align=True)
        for name, look in markers.LOOKS.items():
            legend.label(text=f"{look.label}: {summary['counts'].get(name, 0)} ({look.colour_name})", icon=look.icon)
        self.layout.operator("bimjoint.next_joint", icon="FORWARD")
        row = self.layout.row(align=True)
        row.operator("bimjoint.open_report", icon="URL")
        row.operator("bimjoint.clear", icon="TRASH")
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
        self.say(context, f"{look.label}{_percent(joint)}", look.icon, alert=joint["status"] == "fail")
        self.say(context, f"{joint['id']}: {joint['kind'].replace('_', ' ')}, {joint['origin']}")
        self.say(context, f"Supported: {joint['supported_name'] or joint['supported']}")
        self.say(context, f"Host: {joint['host_name'] or joint['host']}")
        if joint["loads"]:
            forces = "V {shear_kN:.2f} kN, N {axial_kN:.2f} kN, M {moment_kNm:.2f} kNm. {combination}"
            self.say(context, forces.format(**joint["loads"]))
        if joint["grade_assumed"]:
            self.say(context, "The timber grade is assumed.", "ERROR")
        self.layout.separator()
        for check in joint["checks"]:
            self.say(context, _check_line(check), "DOT", alert=(check["utilisation"] or 0) > 1)
        if joint["remedy"]:
            self.say(context, joint["remedy"]["summary"], "MODIFIER")
        for note in joint["notes"]:
            self.say(context, note, "ERROR" if note in joint["reasons"] else "INFO")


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
    demand = "resists" if check["demand"] is None else f"{check['demand']:.2f} of"
    return f"{check['title']}: {demand} {check['resistance']:.2f} {check['unit']}{_percent(check)}"


def _percent(result: dict[str, Any]) -> str:
    """Rounded up, so that an overloaded joint never reads 100%."""
    utilisation = result["utilisation"]
    return "" if utilisation is None else f", {math.ceil(round(utilisation * 100, 9))}%"
