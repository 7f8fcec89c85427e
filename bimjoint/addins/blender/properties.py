# Blender declares its properties as annotations that are calls.
# mypy: disable-error-code="valid-type"
"""What the user sets."""

from pathlib import Path
from typing import Any

import bpy
from bpy.props import BoolProperty, EnumProperty, FloatProperty, StringProperty

from .client import DEFAULT_URL
from .rule_packs import RULE_PACKS

_FROM_PROJECT = "default"
_PACKS = [
    (_FROM_PROJECT, "Project file's, or EN 1995", "The pack that the project file names; en1995 if it names none"),
    *RULE_PACKS,
]
AREA_LOADS = ("dead_kPa", "live_kPa", "roof_live_kPa", "snow_kPa")


class Preferences(bpy.types.AddonPreferences):
    bl_idname = __package__

    url: StringProperty(name="Service", description="Where `bimjoint serve` listens", default=DEFAULT_URL)
    token: StringProperty(name="Token", description="Only if the service has one", subtype="PASSWORD")

    def draw(self, context: bpy.types.Context) -> None:
        self.layout.prop(self, "url")
        self.layout.prop(self, "token")


class Inputs(bpy.types.PropertyGroup):
    model: StringProperty(name="IFC", description="Leave empty to check Bonsai's open model", subtype="FILE_PATH")
    project: StringProperty(name="Project File", subtype="FILE_PATH")
    loads: StringProperty(name="Load Table", description="Design forces, as CSV or XLSX", subtype="FILE_PATH")
    context_model: StringProperty(name="Context", description="Another model of the building", subtype="FILE_PATH")
    rules: EnumProperty(name="Rules", items=_PACKS)
    materials: StringProperty(name="Materials", description="NAME=GRADE; NAME=GRADE. * is any unrecognised material")
    use_area_loads: BoolProperty(name="Area Loads", description="Characteristic kN/m², on top of self-weight")
    dead_kPa: FloatProperty(name="Dead kN/m²", min=0)
    live_kPa: FloatProperty(name="Live kN/m²", min=0)
    roof_live_kPa: FloatProperty(name="Roof Live kN/m²", min=0)
    snow_kPa: FloatProperty(name="Snow kN/m²", min=0)


def submit_options(inputs: Inputs) -> dict[str, Any]:
    """The keyword arguments of `Client.submit`."""
    options: dict[str, Any] = {
        "project": existing_file(inputs.project) if inputs.project else None,
        "loads": existing_file(inputs.loads) if inputs.loads else None,
        "context": [existing_file(inputs.context_model)] if inputs.context_model else [],
        "rules": None if inputs.rules == _FROM_PROJECT else inputs.rules,
        "materials": {},
    }
    for mapping in filter(str.strip, inputs.materials.split(";")):
        name, _, grade = (part.strip() for part in mapping.rpartition("="))
        if not (name and grade):
            raise ValueError(f"Write each material as NAME=GRADE, not {mapping.strip()!r}")
        options["materials"][name] = grade
    if inputs.use_area_loads:
        # Blender keeps single precision, in which 0.7 is 0.699999988.
        options |= {name: round(getattr(inputs, name), 4) for name in AREA_LOADS}
    return options


def existing_file(written: str) -> Path:
    path = Path(bpy.path.abspath(written))
    if not path.is_file():
        raise ValueError(f"There is no file {path}")
    return path
