"""The `[design]` table: service conditions."""

from bimjoint.project.selection import Section


class DesignSettings(Section):
    service_class: int = 1
