"""From members' shapes to joints and their measurements."""

from bimjoint.detect.finder import Detection, detect

__all__ = ["Detection", "detect"]
