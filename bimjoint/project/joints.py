"""The `[detection]` and `[proposals]` tables."""

from bimjoint.project.selection import Section


class DetectionSettings(Section):
    clearance_mm: float = 5.0


class ProposalSettings(Section):
    enabled: bool = True
    max_gap_mm: float = 25.0
