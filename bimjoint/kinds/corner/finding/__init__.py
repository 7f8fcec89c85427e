"""Frame corners: finding them, telling their type, and measuring their hardware."""

from bimjoint.kinds.corner.finding.finder import Corners, corner_groups, find_corners

__all__ = ["Corners", "corner_groups", "find_corners"]
