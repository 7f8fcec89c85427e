"""Frame corners: finding them, telling their type, and measuring their hardware."""

from bimjoint.kinds.corner.finding.finder import corner_groups, find_corners

__all__ = ["corner_groups", "find_corners"]
