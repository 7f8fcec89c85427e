"""The `[[connectors]]` tables."""

from typing import Self

from pydantic import ConfigDict, Field, model_validator

from bimjoint.calc.joints.connector import DIRECTIONS, ConnectorValues
from bimjoint.model.joint import Fitting, Joint
from bimjoint.model.support import LoadedSupport
from bimjoint.project.selection import Patterns, Selection, like, named

GROUND = "ground"
"""What an assumed or a declared support is called as a host."""


class ConnectorDeclaration(ConnectorValues, Selection):
    """The characteristic resistances of the connector at each joint or support that matches every key given."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    hardware: Patterns = Field(None, examples=["Hanger*"])
    """The name or type of the modelled hardware."""
    host: Patterns = Field(None, examples=["Girder*"])
    """The host's name. At a support: the name, type, class or GlobalId of the wall, footing or steel, or "ground"."""
    joints: Patterns = Field(None, examples=[["J-0123456789"]])
    """Joint ids."""
    top_fastener_mm: float | None = Field(None, ge=0, le=5000)
    """Of the topmost fastener in the host, above the underside of the supported member."""
    bottom_fastener_mm: float | None = Field(None, ge=0, le=5000)
    """The same of the lowest."""

    @model_validator(mode="after")
    def _resists(self) -> Self:
        if not any(map(self.of, DIRECTIONS)):
            raise ValueError("give at least one of down_kN, up_kN, side_kN and pull_kN.")
        return self

    def selects(self, joint: Joint) -> bool:
        """By all but its hardware. Where neither member is the host, each may stand for the other."""
        roles = [(joint.supported, joint.host), (joint.host, joint.supported)][: 1 + joint.mutual]
        return like(self.joints, joint.id) and any(
            self.matches(one) and named(self.host, other) for one, other in roles
        )

    def selects_support(self, support: LoadedSupport) -> bool:
        """By all but its hardware."""
        names = [name for on in support.on for name in (on.name, on.type_name, on.ifc_class, on.guid) if name]
        names = names or [GROUND]
        return self.joints is None and self.matches(support.member) and any(like(self.host, name) for name in names)

    def describes(self, fitting: Fitting) -> bool:
        return self.hardware is not None and (
            like(self.hardware, fitting.name) or like(self.hardware, fitting.type_name)
        )
