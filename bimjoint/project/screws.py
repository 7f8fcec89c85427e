"""The `[screws]` table."""

from bimjoint.project.selection import Section


class ScrewSettings(Section):
    adopt: bool = False
