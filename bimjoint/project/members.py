"""The `[members]` table."""

from typing import Annotated

from pydantic import Field

from bimjoint.calc.inputs import EffectiveLength
from bimjoint.model.building import Member
from bimjoint.project.selection import Selection, SettingsTable

SpanOver = Annotated[float, Field(ge=50, le=5000)]


class DeflectionLimits(SettingsTable):
    braced: bool | None = Field(None, examples=[True])
    """Walls or bracing that the model does not show hold every floor, roof and rail in place."""
    deflection_instant: SpanOver | None = Field(None, examples=[400.0])
    """The limit is the span over this, in place of the design code's."""
    deflection_final: SpanOver | None = Field(None, examples=[300.0])
    deflection_live: SpanOver | None = Field(None, examples=[480.0])
    """Under the floors' live load alone, which only the NDS packs limit."""


class MemberValues(DeflectionLimits):
    buckling_length_mm: EffectiveLength | None = Field(None, examples=[3000.0])
    """In the plane of the depth, which in a post is the longer side."""
    side_buckling_length_mm: EffectiveLength | None = Field(None, examples=[1500.0])
    """In the plane of the width; 0 if it is held all along."""
    lateral_length_mm: EffectiveLength | None = Field(None, examples=[1500.0])
    """The effective length against lateral buckling; 0 if both edges are held all along."""


class MemberTable(Selection, MemberValues):
    """Effective lengths and limits for the selected members. A later table wins."""


class MemberSettings(DeflectionLimits):
    check: bool = True
    """With false, only the joints and supports are checked."""
    set: list[MemberTable] = Field(default_factory=list)

    def of(self, member: Member) -> MemberValues:
        tables = (self, *(table for table in self.set if table.matches(member)))
        given = {
            k: v for table in tables for k in MemberValues.model_fields if (v := getattr(table, k, None)) is not None
        }
        return MemberValues(**given)
