"""What the other cuts in its host mean for a seat."""

from dataclasses import replace
from typing import NamedTuple

from bimjoint.calc.inputs import Rectangle
from bimjoint.geometry.tolerances import FLUSH_MM
from bimjoint.kinds.seats.geometry import is_seated, seat_of
from bimjoint.measure.body import Body
from bimjoint.measure.cuts import CutBox, CutSection, pocket_box
from bimjoint.measure.neighbours import Neighbours
from bimjoint.model.joint import Joint
from bimjoint.reasons import Cause

HOST_NOT_RECTANGULAR = Cause(
    "host_not_rectangular",
    "The host's section here is not a solid rectangle less its pockets, which the formulas assume: "
    "it is round, profiled, slotted or cut by something else.",
    "Move the other cut away from this section, or check it by other means.",
)


class SeatNeighbours(NamedTuple):
    sharing: list[Joint]
    """The other seated joints in this section of the host."""
    close: list[Joint]
    """Those near enough to split the host together with it."""
    cuts: list[Rectangle]
    """The section's other cuts, as the calculators take them."""
    empty_opposite: bool


def relate_seat(joint: Joint, host: Body, section: CutSection) -> None:
    own, sharing, spacing_mm = section
    # Walls of a through mortise or of a dovetail's own flanks can look out of the far face; they are this cut.
    opposite = [cut for cut in sharing if cut.side != own.side and (cut.joint or not cut.collides(own))]
    joint.geometry = geometry = replace(
        seat_of(joint),
        sides=2 if opposite else 1,
        opposite_depth_mm=max((cut.depth_mm for cut in opposite), default=0.0),
        clear_spacing_mm=spacing_mm,
    )
    checkable = joint.origin == "modelled" and not geometry.host_is_post and joint.meeting == "seated"
    said = any(reason.cause == HOST_NOT_RECTANGULAR for reason in joint.not_checked)
    gross_mm2 = geometry.host_width_mm * geometry.host_depth_mm
    if checkable and not said and not _section_is_whole(host, own, sharing, gross_mm2):
        joint.not_checked.append(HOST_NOT_RECTANGULAR())


def _section_is_whole(host: Body, own: CutBox, sharing: list[CutBox], gross_mm2: float) -> bool:
    upright, expected = 3 - own.axis, 0.95 * gross_mm2
    for side in (1.0, -1.0):
        cuts = [cut for cut in sharing if cut.side == side]
        if cuts:
            height = max(cut.high[upright] for cut in cuts) - min(cut.low[upright] for cut in cuts)
            expected -= max(cut.depth_mm for cut in cuts) * height
    # Three tries, so that a peg hole does not count.
    places = (own.low[0] + share * (own.high[0] - own.low[0]) for share in (0.5, 0.1, 0.9))
    return any(host.section_at(x).area >= expected for x in places)


def nearby(joint: Joint, neighbours: Neighbours, group_spacing_ratio: float) -> list[Joint]:
    """The other pockets in its host that may be near enough to matter."""
    geometry = seat_of(joint)
    _, width, height = geometry.pocket
    reach = height if geometry.host_is_post else width / 2 + group_spacing_ratio * geometry.host_depth_mm
    return neighbours.pockets_near(joint, reach)


def beside(joint: Joint, neighbours: Neighbours, group_spacing_ratio: float) -> SeatNeighbours:
    geometry, frame = seat_of(joint), joint.frame
    assert frame is not None
    depth, width, height = geometry.pocket
    post, b = geometry.host_is_post, geometry.host_width_mm
    spacing = 0.0 if post else group_spacing_ratio * geometry.host_depth_mm
    # In a beam a cut's heights count from the underside; in a post, from its edge.
    off_axis = float((joint.host.frame.origin - frame.origin) @ frame.axes[1])
    datum = geometry.host_depth_mm / 2 - off_axis if post else geometry.bearing_depth_mm
    sharing, close, cuts, faced = [], [], [], False
    for other in nearby(joint, neighbours, group_spacing_ratio):
        assert other.frame is not None
        (x0, y0, z0), (x1, y1, z1) = pocket_box(other, frame)
        clear = max(z0 - height, -z1) if post else max(y0 - width / 2, -width / 2 - y1)
        if clear < -FLUSH_MM or other.id in joint.opposite:
            if other.frame.axes[0] @ frame.axes[0] < -0.5:
                x0, x1, faced = b - max(x1 - x0, geometry.opposite_depth_mm), b, True
            cuts.append((x0, x1, y0 + datum, y1 + datum) if post else (x0, x1, z0 + datum, z1 + datum))
            sharing.append(other)
        elif clear < spacing:
            close.append(other)
    if post:
        cuts.append((0.0, depth, datum - width / 2, datum + width / 2))
    empty = geometry.opposite_depth_mm > 0 and not faced
    if empty:
        cuts.append((b - geometry.opposite_depth_mm, b, 0.0, geometry.host_depth_mm))
    if post:
        return SeatNeighbours([], [], cuts, empty)
    return SeatNeighbours(list(filter(is_seated, sharing)), list(filter(is_seated, close)), cuts, empty)
