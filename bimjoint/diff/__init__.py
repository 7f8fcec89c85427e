"""What changed between two runs."""

from bimjoint.diff.comparing import compare
from bimjoint.diff.record import Change, Changes, Diff, Difference

__all__ = ["Change", "Changes", "Diff", "Difference", "compare"]
