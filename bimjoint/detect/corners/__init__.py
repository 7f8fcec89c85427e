"""Frame corners: finding them, telling their type, and measuring their hardware."""

from bimjoint.detect.corners.finder import Corners, corner_groups, find_corners

__all__ = ["Corners", "corner_groups", "find_corners"]
