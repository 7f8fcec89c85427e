"""From a joint and its forces to its checks."""

from bimjoint.assess.assessor import Assessment, Assessor
from bimjoint.assess.assumptions import design_assumptions

__all__ = ["Assessment", "Assessor", "design_assumptions"]
