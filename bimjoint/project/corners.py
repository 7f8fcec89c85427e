"""The `[[corners]]` tables."""

from bimjoint.project.selection import Section


class CornerDeclaration(Section):
    type: str | None = None
