"""What the other cuts in its host mean for a seat."""

from dataclasses import replace
from typing import NamedTuple

from bimjoint.calc.factors import Limits
from bimjoint.calc.formulas import fading
from bimjoint.calc.inputs import Rectangle
from bimjoint.calc.joints.host import neighbour_share
from bimjoint.calc.section import net_section
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.kinds.seats.geometry import SeatGeometry, is_seated, seat_of
from bimjoint.measure.body import Body
from bimjoint.measure.cuts import CutSection, pocket_box
from bimjoint.measure.neighbours import Neighbours
from bimjoint.measure.wood import Wood
from bimjoint.model.joint import Joint
from bimjoint.reasons import Cause

HOST_NOT_RECTANGULAR = Cause(
    "host_not_rectangular",
    "The host is round, hollow or profiled, and the splitting formula is for a solid rectangle.",
    "Check it by other means.",
)
CORNER_LAP = Cause(
    "corner_lap",
    "The cut opens into its host's own shaped end, as in a corner lap or a mitre, which is not calculated as a seat.",
    "Check it by other means.",
)

_HIGHER_RATIO = 0.25
_LEAST_FILL = 0.85  # a bevel or chamfers leave more, and a log less


class SeatNeighbours(NamedTuple):
    sharing: dict[Joint, float]
    """The other seated joints in this section of the host, and the share of each one's downward force that counts."""
    close: dict[Joint, float]
    """Those near enough to split the host together with it, and the share of the force of each that counts."""


def relate_seat(joint: Joint, host: Body, section: CutSection) -> None:
    own, sharing, spacing_mm = section
    # Walls of a through mortise or of a dovetail's own flanks can look out of the far face; they are this cut.
    opposite = [cut for cut in sharing if cut.side != own.side and (cut.joint or not cut.collides(own))]
    joint.geometry = replace(
        seat_of(joint),
        sides=2 if opposite else 1,
        opposite_depth_mm=max((cut.depth_mm for cut in opposite), default=0.0),
        clear_spacing_mm=spacing_mm,
    )


def is_profiled(wood: Wood) -> bool:
    stock = wood.fullest
    return not wood.plain and stock.area_mm2 < _LEAST_FILL * stock.width_mm * stock.depth_mm


def is_corner_lap(geometry: SeatGeometry, other_cuts: list[Rectangle]) -> bool:
    b, d = geometry.host_width_mm, geometry.host_depth_mm
    at_end = geometry.host_end_distance_mm < FLUSH_MM and not geometry.host_is_post
    return at_end and net_section(b, d, other_cuts).area < b * d / 2


def nearby(joint: Joint, neighbours: Neighbours, limits: Limits) -> list[Joint]:
    """The other pockets in its host that may be near enough to matter."""
    geometry = seat_of(joint)
    depth, width, height = geometry.pocket
    if geometry.host_is_post:
        return neighbours.pockets_near(joint, height + 8 * depth)
    return neighbours.pockets_near(joint, width / 2 + max(1.0, 2 * limits.group_spacing_ratio) * geometry.host_depth_mm)


def beside(joint: Joint, others: list[Joint], limits: Limits) -> SeatNeighbours:
    geometry, found = seat_of(joint), SeatNeighbours({}, {})
    assert joint.frame is not None
    for other in [] if geometry.host_is_post else filter(is_seated, others):
        (_, first, higher), (_, last, _) = pocket_box(other, joint.frame)
        clear = max(first, -last) - geometry.pocket.width_mm / 2
        if clear < -FLUSH_MM or other.id in joint.opposite:
            # A seat well above this one presses its crack plane shut.
            found.sharing[other] = fading(higher, _HIGHER_RATIO * geometry.host_depth_mm)
        elif share := neighbour_share(clear, geometry.host_depth_mm, limits):
            found.close[other] = share
    return found
