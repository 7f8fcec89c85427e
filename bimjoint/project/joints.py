"""The `[detection]` and `[proposals]` tables. The defaults of `[proposals]` are in rules/proposals.toml."""

import tomllib
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from bimjoint.calc.rules_dir import RULES_DIR
from bimjoint.project.selection import JointSelection, Selection, SettingsTable

Ratio = Annotated[float, Field(gt=0, lt=1)]
Ratios = Annotated[list[Ratio], Field(min_length=1, max_length=8)]
Length = Annotated[float, Field(ge=0)]
Angle = Annotated[float, Field(ge=0, le=70)]


class DetectionSettings(SettingsTable):
    clearance_mm: float = Field(default=5.0, ge=0.1, le=15)
    """Faces this close are in contact."""


class SeatRule(SettingsTable):
    depth_ratios: Ratios
    """How far the end enters its host, as shares of the host's width. The first is the default."""
    min_depth_mm: float = Field(gt=0)
    max_depth_mm: float = Field(gt=0)
    wood_below_ratios: Ratios
    """The least wood below the seat, as shares of the depth of a host that is a beam."""
    max_notch_ratio: Ratio
    """The deepest notch in the underside, as a share of the supported member's depth."""
    max_skew_deg: Angle
    max_slope_deg: Angle


class HousingRule(SeatRule):
    drop_in: bool = False
    """Open every pocket in a beam to its top, so that the joist can be dropped in."""


class TenonRule(SeatRule):
    width_ratios: Ratios
    """The tenon's width, as shares of the beam's, or of the post's if that is less."""
    top_notch_ratio: Ratio
    """The shoulder above the tenon, as a share of the beam's depth."""
    corner_radius_mm: float = Field(default=0.0, ge=0, le=500)
    """Rounds the corners of tenon and mortise, up to half the tenon's width. 0 leaves them square."""


class ProposalChoice(Selection):
    """The joint for the ends of the selected members. The last matching choice wins."""

    joint: Literal["housing", "tenon", "step_joint", "none"] = Field(examples=["none"])


class ChosenCut(JointSelection):
    """Sizes for proposed housings and tenons, in place of the rule's. The last table that names a joint wins."""

    depth_mm: float | None = Field(None, gt=0, le=2000, examples=[30.0])
    """How far the end enters its host."""
    notch_bottom_mm: float | None = Field(None, ge=0, le=2000, examples=[40.0])
    """The notch under the end, which raises its seat."""
    notch_top_mm: float | None = Field(None, ge=0, le=2000, examples=[50.0])
    """The shoulder above a tenon."""
    width_mm: float | None = Field(None, gt=0, le=2000, examples=[60.0])
    """A tenon's width."""


@cache
def _defaults() -> dict[str, Any]:
    rules = tomllib.loads((RULES_DIR / "proposals.toml").read_text(encoding="utf-8"))
    return {key: value for key, value in rules.items() if key != "format"}


def _default(key: str) -> Any:
    return Field(default_factory=lambda: _defaults()[key])


class ProposalSettings(SettingsTable):
    enabled: bool = True
    """Propose joints where an end meets its host with no cut."""
    max_gap_mm: Annotated[float, Field(ge=0, le=200)] = _default("max_gap_mm")
    """How far an end may stop short of its host."""
    min_width_mm: Length = _default("min_width_mm")
    """A thinner member is a board, and gets no proposal."""
    min_depth_mm: Length = _default("min_depth_mm")
    """A shallower member is a batten, and gets no proposal."""
    min_post_mm: Length = _default("min_post_mm")
    """A thinner upright is a stud, and takes no tenon."""
    blocking_max_length_mm: Length = _default("blocking_max_length_mm")
    """A member this short, between two others, is blocking."""
    excluded_words: list[str] = _default("excluded_words")
    """A member with one of these in its name gets no proposal."""
    birdsmouth_max_notch_ratio: Ratio = _default("birdsmouth_max_notch_ratio")
    """The deepest birdsmouth, as a share of the rafter's depth. The rest of the overlap is cut from the plate."""
    housing: HousingRule = Field(default_factory=lambda: HousingRule(**_defaults()["housing"]))
    tenon: TenonRule = Field(default_factory=lambda: TenonRule(**_defaults()["tenon"]))
    choose: list[ProposalChoice] = Field(default_factory=list)
    cuts: list[ChosenCut] = Field(default_factory=list)

    @model_validator(mode="before")
    @classmethod
    def _over_the_rules(cls, given: Any) -> Any:
        if not isinstance(given, dict):
            return given
        merged = _defaults() | given
        for table in ("housing", "tenon"):
            if isinstance(merged[table], dict):
                merged[table] = _defaults()[table] | merged[table]
        return merged
