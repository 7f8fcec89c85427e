"""From a checked model to what a joinery shop runs. Importing this loads cadquery, which takes seconds."""

from bimjoint.fab.assembly import build_assembly
from bimjoint.fab.building import build_parts
from bimjoint.fab.output import write_fabrication
from bimjoint.fab.part import Fabrication, Flag, NotMade, Part, Placement

__all__ = ["Fabrication", "Flag", "NotMade", "Part", "Placement", "build_assembly", "build_parts", "write_fabrication"]
