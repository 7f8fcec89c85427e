"""Hardware that the model says joins two members, whether or not it has a body."""

from itertools import permutations
from typing import Any

from bimjoint.ifc.file.attributes import is_any, text
from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.reading.surroundings import FASTENERS
from bimjoint.model.building import Member

_PLATES = ("IfcPlate", "IfcBuildingElementProxy", "IfcBuildingElementPart", "IfcElementAssembly", "IfcMember")


def add_connectors(bars: dict[int, list[Member]], relations: Relations) -> set[Any]:
    """Fill in `Member.connectors`. Returns the hardware that joins members."""
    joining = set()
    for elements, hardware in relations.connections(
        lambda one: one.id() not in bars and is_any(one, FASTENERS + _PLATES)
    ):
        joined = [bars[key] for key in dict.fromkeys(element.id() for element in elements) if key in bars]
        name = min(text(one.get_argument(2)) or one.is_a() for one in hardware)
        for ours, theirs in permutations(joined, 2):
            joining.update(hardware)
            for member in ours:
                member.connectors |= {other.key: name for other in theirs}
    return joining
