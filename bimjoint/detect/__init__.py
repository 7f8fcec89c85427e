"""From members' shapes to joints and their measurements."""

from bimjoint.detect.finder import Detection, detect, find_joints

__all__ = ["Detection", "detect", "find_joints"]
