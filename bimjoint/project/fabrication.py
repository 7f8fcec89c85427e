"""The `[fabrication]` table."""

from bimjoint.project.selection import Section


class FabricationSettings(Section):
    cut_ifc: bool = False
