"""What joins the two members of a corner. The calculator, the project file and the property set share these keys."""

from typing import Annotated, Literal

from pydantic import BaseModel, ConfigDict, Field

CornerType = Literal["I", "II", "III"]
Cut = Literal["mitre", "beam_on_column", "beam_against_column"]
Steel = Literal["S235", "S275", "S355", "S460", "4.6", "4.8", "5.6", "5.8", "6.8", "8.8", "10.9"]
Size = Annotated[float, Field(ge=1, le=10_000)]
Offset = Annotated[float, Field(ge=-20_000, le=20_000)]
Count = Annotated[int, Field(ge=1, le=50)]
ScrewCount = Annotated[int, Field(ge=0, le=200)]
Positions = Annotated[list[tuple[Offset, Offset]], Field(min_length=1, max_length=1000)]


class Strict(BaseModel):
    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True)


class KnownValues(Strict):
    """Values from tests or from a product's assessment, in place of a component's formula."""

    resistance_kN: float | None = Field(None, gt=0, le=1e6)
    """Characteristic. The component's own partial factor is still applied."""
    stiffness_kN_per_mm: float | None = Field(None, ge=1e-3, le=1e9)
    """Mean, for serviceability."""
    source: str = "declared test data"
    """Where the values come from."""


class Connection(Strict):
    """Every key is optional here: `missing` names those that a type cannot do without."""

    type: CornerType | None = Field(None, examples=["I"])
    """I: slotted-in plate and dowels. II: bonded-in rods. III: screwed-on sleeves."""

    dowel_diameter_mm: Size | None = Field(None, examples=[12])
    """Type I: the dowels."""
    dowel_rows: Count | None = Field(None, examples=[2])
    """Type I: rows along the grain beside each edge of each member."""
    dowels_per_row: Count | None = Field(None, examples=[5])
    """Type I: dowels in each row."""
    dowel_spacing_mm: Size | None = Field(None, examples=[84])
    """Type I: between dowels, along the grain."""
    dowel_row_spacing_mm: Size | None = Field(None, examples=[40])
    """Type I: between rows."""
    dowel_edge_mm: Size | None = Field(None, examples=[50])
    """Type I: from the member's edge to the first row."""
    dowel_start_mm: Offset | None = Field(None, examples=[100])
    """Type I: to the first dowels, from the inner corner or from where the end cut stops, if that is farther."""
    column_dowels_mm: Positions | None = Field(None, examples=[[[400, 130], [400, -130]]])
    """Type I, in place of rows: [from where the centre lines meet, towards the outer edge] for each dowel."""
    beam_dowels_mm: Positions | None = Field(None, examples=[[[400, 130], [400, -130]]])
    """Type I: the same for the beam."""
    dowel_length_mm: Size | None = Field(None, examples=[160])
    """Type I: centred on the plate. Default: right through."""
    dowel_material: Steel | Literal["timber"] | None = Field(None, examples=["S355"])
    """Dowels and shear dowels. Default: S235. Timber dowels need test data."""
    plate_thickness_mm: Size | None = Field(None, examples=[12])
    """Type I: the slotted-in plate."""
    slot_width_mm: Size | None = Field(None, examples=[14])
    """Type I. Default: the plate and 2 mm."""
    slot_offset_mm: Offset | None = Field(None, examples=[0])
    """Type I: the slot's distance from the middle of the members' width. Default: 0."""
    plate_edge_mm: Size | None = Field(None, examples=[30])
    """Type I: from the outermost dowels to the plate's edge. Default: 1.2 holes, the least allowed."""
    plate_steel: Steel | None = Field(None, examples=["S355"])
    """Every plate. Default: S235."""

    rod_diameter_mm: Size | None = Field(None, examples=[16])
    """Types II and III: the threaded rods."""
    rod_rows_mm: list[Size] | None = Field(None, min_length=1, max_length=50, examples=[[50, 130]])
    """Types II and III: each row's distance from the outer edge of the member that the rods run along."""
    rods_per_row: Count | None = Field(None, examples=[2])
    """Type II. A row of type III is one rod on each face."""
    rod_spacing_mm: Size | None = Field(None, examples=[80])
    """Type II: between the rods of a row."""
    rods_mm: Positions | None = Field(None, examples=[[[50, -40], [50, 40]]])
    """In place of rows: [from the outer edge, from the middle of the width] for each rod."""
    rod_steel: Steel | None = Field(None, examples=["8.8"])
    """Default: 4.6."""
    rod_hole_mm: Size | None = Field(None, examples=[20])
    """Type II: the widest hole for a rod. Default: the rod and 4 mm."""
    bonded_length_mm: Size | None = Field(None, examples=[400])
    """Type II: the length that is glued in."""
    end_plate_thickness_mm: Size | None = Field(None, examples=[20])
    """Types II and III: the plate under the nuts."""
    end_plate_length_mm: Size | None = Field(None, examples=[180])
    """In the frame's plane, centred on the rods."""
    end_plate_width_mm: Size | None = Field(None, examples=[160])
    """Across the frame's plane."""
    inner_end_plates: bool | None = Field(None, examples=[False])
    """Whether the inner rods, which hold an opening moment, have such plates too. Default: true."""
    bearing_length_mm: Size | None = Field(None, examples=[200])
    """Types II and III: the compression zone, from the inner edge. Default: 0.3 of the depth."""
    bearing_plate_mm: Size | None = Field(None, examples=[20])
    """Thickness of the steel plate in the compression zone. Screws count there only under one."""
    bearing_width_mm: Size | None = Field(None, examples=[160])
    """Of the compression zone. Default: the narrower member."""
    shear_dowels_mm: Positions | None = Field(None, examples=[[[240, 0]]])
    """Types II and III: the dowels across the butt joint, placed like `rods_mm`."""
    shear_dowel_diameter_mm: Size | None = Field(None, examples=[24])
    """Types II and III."""
    shear_dowel_depth_mm: Size | None = Field(None, examples=[160])
    """How far a shear dowel enters each member."""

    sleeve_length_mm: Size | None = Field(None, examples=[500])
    """Type III: the shortest sleeve."""
    sleeve_gap_mm: float | None = Field(None, ge=0, le=200, examples=[20])
    """Type III: between the two sleeves of a rod, centred on the butt joint. Default: 0."""
    sleeve_width_mm: Size | None = Field(None, examples=[200])
    """Type III: in the frame's plane, centred on the rod."""
    sleeve_thickness_mm: Size | None = Field(None, examples=[80])
    """Type III: across the frame's plane."""
    sleeve_groove_mm: Size | None = Field(None, examples=[24])
    """Type III: width of the groove for the rod. Default: the rod and 4 mm."""
    sleeve_grade: str | None = Field(None, examples=["GL24h"])
    """Type III. Default: the column's grade."""

    screw: str | None = Field(None, examples=["ASSY plus VG 8"])
    """The product in the screw catalogue, for the three counts below."""
    screw_length_mm: Size | None = Field(None, examples=[200])
    """Their length. Default: the longest in the catalogue that fits."""
    bearing_screws: ScrewCount | None = Field(None, examples=[6])
    """Screws under the plate of the compression zone."""
    end_plate_screws: ScrewCount | None = Field(None, examples=[4])
    """Type II: screws under the end plate."""
    sleeve_screws: ScrewCount | None = Field(None, examples=[8])
    """Type III: 45° screws in each sleeve."""

    tests: dict[str, KnownValues] = Field(default_factory=dict)
    """Test data, by the id of the component's check."""

    def missing(self) -> list[str]:
        """The keys without which nothing can be calculated."""
        if self.type is None:
            return ["type"]
        keys = self._dowel_keys() if self.type == "I" else self._rod_keys()
        return [key for key in keys if getattr(self, key) is None]

    @property
    def has_pattern(self) -> bool:
        """Whether the dowels or the rods can be placed."""
        if self.type == "I":
            return set(self.missing()) <= {"dowel_diameter_mm", "plate_thickness_mm"}
        placing = {"type", "rod_rows_mm", "rods_per_row", "rod_spacing_mm"}
        return not set(self.missing()) & (placing if self.rods_mm else {*placing, "sleeve_thickness_mm"})

    def _dowel_keys(self) -> list[str]:
        keys = ["dowel_diameter_mm", "plate_thickness_mm"]
        if self.column_dowels_mm and self.beam_dowels_mm:
            return keys
        keys += ["dowel_rows", "dowels_per_row", "dowel_edge_mm", "dowel_start_mm"]
        keys += ["dowel_spacing_mm"] * (self.dowels_per_row != 1)
        return keys + ["dowel_row_spacing_mm"] * (self.dowel_rows != 1)

    def _rod_keys(self) -> list[str]:
        keys = ["rod_diameter_mm", "end_plate_thickness_mm", "end_plate_length_mm", "end_plate_width_mm"]
        if not self.rods_mm:
            keys.append("rod_rows_mm")
            if self.type == "II":
                keys += ["rods_per_row"] + ["rod_spacing_mm"] * (self.rods_per_row != 1)
        if self.shear_dowels_mm:
            keys += ["shear_dowel_diameter_mm", "shear_dowel_depth_mm"]
        if self.type == "II":
            return [*keys, "bonded_length_mm"]
        return [*keys, "sleeve_length_mm", "sleeve_width_mm", "sleeve_thickness_mm"]
