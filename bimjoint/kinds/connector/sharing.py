"""One piece of hardware that holds several ends, as a hanger round a doubled joist."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from bimjoint.calc.joints.connector import ConnectorValues
from bimjoint.geometry.space import Array
from bimjoint.model.building import Member
from bimjoint.model.joint import Fitting
from bimjoint.project.connectors import ConnectorDeclaration

REACH_WIDTHS = 3.2  # four plies; further off, one element is a row of hangers that an exporter has merged


class HeldEnd(NamedTuple):
    member: Member
    point_mm: Array
    fittings: Sequence[Fitting]

    @property
    def towards_span(self) -> Array:
        member = self.member
        return member.frame.origin + member.length_mm / 2 * member.axis - self.point_mm


def ends_per_piece(end: HeldEnd, others: Iterable[HeldEnd], tables: Sequence[ConnectorValues]) -> float:
    """Of the declared hardware at an end, counting the ends beside it on the same side of their host."""
    steel = [one for one in end.fittings if one.guid and not one.wooden]
    named = [one for one in steel if any(isinstance(t, ConnectorDeclaration) and t.describes(one) for t in tables)]
    own = {one.guid: one.type_name for one in named or steel}
    if not own:
        return 1.0
    group = [end] + [
        other
        for other in others
        if other.member is not end.member
        and any(one.guid in own for one in other.fittings)
        and math.dist(other.point_mm, end.point_mm) < REACH_WIDTHS * end.member.width_mm
        and other.towards_span @ end.towards_span > 0
    ]
    pieces = Counter({one.guid: one.type_name for held in group for one in held.fittings}.values())
    return max(1.0, *(len(group) / pieces[name] for name in own.values()))
