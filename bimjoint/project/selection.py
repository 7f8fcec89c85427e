"""Choosing members in the project file."""

from fnmatch import fnmatchcase

from pydantic import BaseModel, ConfigDict, Field

from bimjoint.model.building import Member


class SettingsTable(BaseModel):
    """A table of the project file. An unknown key is an error, so that a misspelt setting is never ignored."""

    model_config = ConfigDict(extra="forbid", allow_inf_nan=False, use_attribute_docstrings=True, defer_build=True)


Patterns = str | list[str] | None


class Selection(SettingsTable):
    """Members that match every key given. Patterns take `*` and `?`, in any letter case; a GlobalId is exact."""

    storey: Patterns = Field(default=None, examples=["Level 1"])
    ifc_class: Patterns = Field(default=None, examples=["IfcBeam"])
    name: Patterns = Field(default=None, examples=["Joist*"])
    material: Patterns = Field(default=None, examples=["C24"])
    guid: Patterns = Field(default=None, examples=["2kYAgpRanSewxJLeCBcGZH"])

    def matches(self, member: Member) -> bool:
        return self._names(member) or any(map(self._names, member.twins))

    def _names(self, member: Member) -> bool:
        return (
            (self.guid is None or member.guid in _listed(self.guid))
            and like(self.storey, member.storey)
            and like(self.ifc_class, member.ifc_class)
            and like(self.material, member.material)
            and named(self.name, member)
        )


class JointSelection(SettingsTable):
    joints: str | list[str] = Field(examples=[["J-0123456789"]])
    """Joint ids."""

    def names(self, joint_id: str) -> bool:
        return like(self.joints, joint_id)


def named(patterns: Patterns, member: Member) -> bool:
    return like(patterns, member.name) or like(patterns, member.type_name)


def _listed(patterns: str | list[str]) -> list[str]:
    return [patterns] if isinstance(patterns, str) else patterns


def like(patterns: Patterns, text: str) -> bool:
    if patterns is None:
        return True
    # Brackets are common in names, so they are not wildcards.
    return any(fnmatchcase(text.casefold(), pattern.casefold().replace("[", "[[]")) for pattern in _listed(patterns))
