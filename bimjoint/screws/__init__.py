"""Self-tapping screws that reinforce housings, mortises and notches."""

from bimjoint.screws.modelled import attach_modelled
from bimjoint.screws.remedies import find_remedies

__all__ = ["attach_modelled", "find_remedies"]
