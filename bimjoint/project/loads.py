"""The `[loads]` table."""

from bimjoint.project.selection import Section


class LoadSettings(Section):
    dead_kPa: float | None = None
    live_kPa: float | None = None
    snow_kPa: float | None = None
