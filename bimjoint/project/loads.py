"""The `[loads]` table."""

from typing import Annotated, Literal, Self, get_args

from pydantic import Field, model_validator

from bimjoint.calc.result import Duration
from bimjoint.project.selection import Selection, SettingsTable

Case = Literal["dead", "live", "storage", "roof_live", "snow", "wind"]
AREA_KEYS: dict[Case, str] = {case: f"{case}_kPa" for case in get_args(Case) if case != "wind"}
OUTWEIGHS_LIVE: dict[Case, float] = {"snow": 1.0, "roof_live": 1.15}
"""How many times a floor's live load each must be to stand for it, on a deck that may be a floor or a roof."""
Direction = Literal["down", "up", "+x", "-x", "+y", "-y"]
Pressure = Annotated[float, Field(ge=0, le=1000)]
Distance = Annotated[float, Field(ge=0, le=1e6)]


class AreaLoad(Selection):
    """Area loads on the selected joists or rafters, in place of the general ones. A later table wins."""

    dead_kPa: Pressure | None = Field(None, examples=[1.5])
    """Permanent load, on the sloping area."""
    live_kPa: Pressure | None = Field(None, examples=[3.0])
    """Imposed load, on plan. It applies to the selected members whether they are floor or roof."""
    storage_kPa: Pressure | None = Field(None, examples=[5.0])
    """Long-term imposed load, on plan, on top of the live load."""
    roof_live_kPa: Pressure | None = Field(None, examples=[0.75])
    """Imposed load for upkeep, on plan. It never acts with snow."""
    snow_kPa: Pressure | None = Field(None, examples=[1.2])
    """Snow, on plan. It applies to the selected members whether they are floor or roof."""
    surface: Literal["floor", "roof", "none"] | None = Field(None, examples=["floor"])
    """What the members carry, where the geometry misleads; with "none" they carry no deck."""
    width_mm: Annotated[float, Field(gt=0, le=1e5)] | None = Field(None, examples=[600.0])
    """The tributary width on plan, in place of the measured one."""
    span_deg: Annotated[float, Field(ge=-360, le=360)] | None = Field(None, examples=[90.0])
    """Which way the deck spans in those bays of the members where it could span either way: 0 along x, 90 along y."""

    @model_validator(mode="after")
    def _says_something(self) -> Self:
        values = (*(getattr(self, key) for key in AREA_KEYS.values()), self.width_mm, self.span_deg)
        given = any(value is not None for value in values)
        if self.surface == "none" and given:
            raise ValueError('surface = "none" takes no load or width')
        if self.surface is None and not given:
            raise ValueError("give a load, a surface or a width, or a span_deg")
        return self


class MemberLoad(Selection):
    case: Case = Field(examples=["wind"])
    """The load case."""
    direction: Direction = "down"
    """In project axes."""
    arrangement: str | None = Field(None, examples=["from the west"])
    """Loads of a case with one arrangement act together, and never with those of another."""

    @model_validator(mode="after")
    def _dead_load_stays(self) -> Self:
        if self.arrangement and self.case == "dead":
            raise ValueError("dead load always acts, and takes no arrangement")
        return self


class LineLoad(MemberLoad):
    """A uniform load along each selected member."""

    kN_per_m: float = Field(gt=0, le=1e4, examples=[2.5])
    """Characteristic, along the member's own length."""
    from_mm: Distance = 0.0
    """Where it begins, from the member's lower end; in a level member, from the end with the lower x, then y."""
    to_mm: Distance | None = Field(None, examples=[2000.0])
    """Where it stops; by default at the other end."""


class PointLoad(MemberLoad):
    """A force on each selected member."""

    kN: float = Field(gt=0, le=1e5, examples=[10.0])
    """Characteristic."""
    at: Literal["start", "middle", "end"] | Distance = "middle"
    """Or a distance, with its unit, from the start: the lower end or, if level, that with the lower x, then y."""


class DeclaredSupport(Selection):
    """A support of each selected member that the model does not show."""

    at: Literal["start", "end", "ends", "along"] | Distance = Field(examples=["ends"])
    """Or a distance, with its unit, from the start, which is a post's foot; "along" is a continuous bed."""
    holds: Literal["pinned", "fixed", "vertical", "horizontal"] = "pinned"
    """A "horizontal" support stands for bracing, a shear wall or a diaphragm."""


class BarMap(Selection):
    """The bars that make up the one selected member, in an analysis program's results."""

    bars: list[int | str] = Field(min_length=1, examples=[[3, 4]])
    """Their numbers or names, in order."""
    starts_on: str | None = Field(None, examples=["Girder A"])
    """The member at which the first bar starts, where the results have no node numbers to show it."""


class LoadSettings(SettingsTable):
    dead_kPa: Pressure | None = Field(None, examples=[1.0])
    """Permanent load on floors and roofs, on top of the members' own weight."""
    live_kPa: Pressure | None = Field(None, examples=[2.0])
    """Imposed load on floors."""
    roof_live_kPa: Pressure | None = Field(None, examples=[0.75])
    """Imposed load on roofs, on plan."""
    snow_kPa: Pressure | None = Field(None, examples=[0.8])
    """Snow on roofs, on plan, with the shape factor already applied."""
    category: Literal["A", "B", "C", "D", "E"] = "A"
    """The floors' use, for the combination factors: A dwellings, B offices, C assembly, D shops, E storage."""
    snow_site: Literal["low", "high"] = "low"
    """Under EN 1990, "high" is above 1000 m or in a Nordic country."""
    asce7: Literal["7-16", "7-22"] = "7-16"
    """The edition of the NDS packs' combinations. 7-22 is only for snow from its own maps, at strength level."""
    live_duration: Duration | None = Field(None, examples=["medium"])
    """The live load's duration class, in place of the combination rules' own."""
    snow_duration: Duration | None = Field(None, examples=["short"])
    """The snow's duration class, in place of the combination rules' own."""
    combinations: list[dict[Case, Annotated[float, Field(gt=0, le=3)]]] | None = Field(None, min_length=1)
    """Factors by load case, in place of the rule pack's combinations."""
    light_wall_kPa: Pressure = 1.0
    """Weight, by the area of its face, of a wall that stands on timber and is neither concrete nor masonry."""
    edge_overhang_mm: Annotated[float, Field(ge=0, le=5000)] | None = Field(None, examples=[300.0])
    """How far decks reach past the outer face of their last joist or rafter; by default it is measured."""
    assume_supports: bool = True
    """Where the model has no foundations, support the lowest post feet and sills."""
    cases: dict[str, Case] = Field(default_factory=dict, examples=[{"LC1": "dead", "LC2": "live"}])
    """What each load case in an analysis program's results is, so that they can be combined."""
    design_combinations: dict[str, Duration] = Field(
        default_factory=dict, examples=[{"CO1": "permanent", "CO*": "medium"}]
    )
    """The design combinations in an analysis program's results, with their durations. The first match counts."""
    results_govern: bool = False
    """An analysis program's results may pass a joint that the computed forces would not."""
    bars: list[BarMap] = Field(default_factory=list)
    area: list[AreaLoad] = Field(default_factory=list)
    line: list[LineLoad] = Field(default_factory=list)
    point: list[PointLoad] = Field(default_factory=list)
    supports: list[DeclaredSupport] = Field(default_factory=list)

    @property
    def has_area_loads(self) -> bool:
        return any(getattr(table, key, None) is not None for table in (self, *self.area) for key in AREA_KEYS.values())

    @property
    def has_loads(self) -> bool:
        """Whether there is anything to analyse. `dead_kPa = 0` asks for self-weight alone."""
        return self.has_area_loads or bool(self.line or self.point)
