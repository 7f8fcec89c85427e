"""What is read from a model: timber members, and the things around them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Literal

import numpy as np

from bimjoint.geometry.space import Array, Frame, Mesh
from bimjoint.geometry.tolerances import UPRIGHT_RISE

End = Literal["start", "end"]
Substance = Literal["timber", "steel", "concrete", "masonry", "other", "unknown"]


@dataclass(eq=False)
class Member:
    """A timber bar.

    Its blank, the uncut box around it, fills x 0..length, y ±width/2 and z ±depth/2 of `frame`. x follows the grain.
    z is the section axis that points most nearly up; in a plumb member it is the longer side.
    """

    key: str
    """Unique: the GlobalId, followed by `#n` where one element holds several bars."""
    guid: str
    name: str
    frame: Frame
    length_mm: float
    width_mm: float
    depth_mm: float
    mesh: Mesh
    """The closed body with its cuts, in `frame` coordinates."""
    grade: str
    grade_assumed: bool = False
    grade_without_values: str = ""
    """A product that the model names and the pack has no values for. `grade` is then only a stand-in."""
    ifc_class: str = "IfcBeam"
    type_name: str = ""
    material: str = ""
    material_details: tuple[str, ...] = ()
    """The species, treatment or product that its properties and names add to `material`."""
    storey: str = ""
    declared: dict[str, dict[str, str | float | bool]] = field(default_factory=dict)
    """The user's `BimJoint_*` input property sets, by name. Typed measures are in mm, kN, MPa and degrees."""
    notes: list[str] = field(default_factory=list)
    unreadable: str = ""
    """Why the body cannot be trusted. If set, this is a stand-in from `Building.unread`."""
    load_bearing: bool | None = None
    """The `LoadBearing` property, its own or that of the whole that it is a part of."""
    predefined_type: str = ""
    part_of: str = ""
    """The IFC class of the railing, window, door, stair, curtain wall or furniture that it is, or is a part of."""
    connectors: dict[str, str] = field(default_factory=dict)
    """By another member's key, the name of the hardware that the model says joins the two."""
    twins: list["Member"] = field(default_factory=list)
    """Its copies at the same place, which are left out. It answers to their names too."""

    @property
    def axis(self) -> Array:
        return self.frame.axes[0]

    @cached_property
    def upright(self) -> bool:
        """Steeper than 70°: a post or a stud, not a beam or a rafter."""
        return abs(float(self.axis[2])) > UPRIGHT_RISE

    @cached_property
    def blank(self) -> tuple[Array, Array]:
        """The blank's lowest and highest corner in `frame` coordinates."""
        y, z = self.width_mm / 2, self.depth_mm / 2
        return np.array([0.0, -y, -z]), np.array([self.length_mm, y, z])

    def end_point(self, end: End) -> Array:
        return self.frame.origin + (self.length_mm if end == "end" else 0.0) * self.axis

    @property
    def label(self) -> str:
        return self.name or self.guid


@dataclass(eq=False)
class Element:
    """Something that is not a timber bar. Its mesh is in project coordinates, and may be open."""

    guid: str
    name: str
    ifc_class: str
    mesh: Mesh
    material: str = ""
    substance: Substance = "unknown"
    storey: str = ""
    predefined_type: str = ""
    type_name: str = ""
    nominal_diameter_mm: float | None = None
    nominal_length_mm: float | None = None
    load_bearing: bool | None = None
    """The `LoadBearing` property, where the model gives it."""
    external: bool | None = None
    """The `IsExternal` property, where the model gives it."""
    density_kg_m3: float | None = None
    """Its material's, or the mean of its layers', where the model states it or the material's name settles it."""
    context: str = ""
    """The file name of the context model that it comes from."""


@dataclass(frozen=True)
class Skipped:
    guid: str
    name: str
    ifc_class: str
    reason: str


@dataclass(frozen=True)
class MaterialUse:
    """How one material name of the candidate elements was understood. The name is empty for "no material"."""

    name: str
    count: int
    substance: Substance
    grade: str | None
    grade_assumed: bool


@dataclass(eq=False)
class Building:
    members: list[Member]
    skipped: list[Skipped] = field(default_factory=list)
    unread: list[Member] = field(default_factory=list)
    """Boxes that stand in for skipped timber, so that its neighbours' joints are still reported."""
    hardware: list[Element] = field(default_factory=list)
    """Plates, dowels, rods, screws, hangers and shoes."""
    structure: list[Element] = field(default_factory=list)
    """What may carry timber or rest on it: walls, slabs, roofs, stairs, footings, and bars that are not members."""
    storeys: dict[str, float] = field(default_factory=dict)
    """Elevations in project coordinates, by name."""
    materials: list[MaterialUse] = field(default_factory=list)
    idle_mappings: dict[str, str | None] = field(default_factory=dict)
    """The material mappings that matched nothing, each with its grade if it gives one."""
    warnings: list[str] = field(default_factory=list)
    schema: str = ""
    project_guid: str = ""
