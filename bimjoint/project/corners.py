"""The `[[corners]]` tables."""

from pydantic import ConfigDict, Field

from bimjoint.calc.corner.connection import Connection
from bimjoint.model.building import Member
from bimjoint.project.selection import Patterns, Selection


class CornerDeclaration(Connection, Selection):
    """What the model does not show of the corners that match every key given. With no such key, of every corner."""

    model_config = ConfigDict(use_attribute_docstrings=True)

    group: Patterns = Field(None, examples=["180x400+180x400@135"])
    """Corner groups, as `bimjoint init` and results.json name them."""
    joints: Patterns = Field(None, examples=[["J-0123456789"]])
    """Joint ids."""
    force: bool = False
    """Make a frame corner wherever two members that both match end at each other."""

    def applies(self, joint_id: str, group: str, column: Member, beam: Member) -> bool:
        named = _among(joint_id, self.joints) and _among(group, self.group)
        return named and (self.matches(column) or self.matches(beam))

    def forces(self, joint_id: str, group: str, column: Member, beam: Member) -> bool:
        """Naming the joint, or both members by GlobalId, is as good as `force`."""
        if not self.applies(joint_id, group, column, beam):
            return False
        both = self.matches(column) and self.matches(beam)
        return self.joints is not None or (both and (self.force or self.guid is not None))


def _among(name: str, names: Patterns) -> bool:
    if names is None:
        return True
    return name.casefold() in [each.casefold() for each in ([names] if isinstance(names, str) else names)]
