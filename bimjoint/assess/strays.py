"""Cuts beside a joint that its own checks do not measure, and that could govern it."""

from collections.abc import Iterator

from bimjoint.calc.result import Calculation
from bimjoint.geometry.space import Array
from bimjoint.kinds import kind_of
from bimjoint.measure.wood import NEARLY_WHOLE, Wood, Woods
from bimjoint.model.joint import Joint
from bimjoint.reasons import Cause, Reason

STRAY_CUT = Cause(
    "cut_beside_joint",
    "Another cut lies within one depth of the joint. It could govern, and the two are not checked together.",
    "Move the cut away from the joint, or check them together by other means.",
)


def stray_cuts(joint: Joint, calculation: Calculation, woods: Woods) -> Iterator[Reason]:
    for role, ids in kind_of(joint).unmeasured_beside.items():
        used = max((c.utilisation or 0.0 for c in calculation.checks if not ids or c.id in ids), default=0.0)
        yield from stray_cut(woods.modelled(getattr(joint, role)), joint.point_mm, used)


def stray_cut(wood: Wood, point_mm: Array, used: float) -> Iterator[Reason]:
    """`used` is the utilisation of the checks that do not see it."""
    if not 0 < used <= 1:
        return
    lost = share_lost_beside(wood, wood.station(point_mm))
    # The joint's own cut may take half of the section, and what is left bends with the square of its depth.
    if used > max(1 - 2 * lost, 0.0) ** 2:
        yield STRAY_CUT(
            f'A cut beside the joint takes {lost:.0%} of the section of "{wood.member.label}". '
            "The two are not checked together."
        )


def share_lost_beside(wood: Wood, here: float) -> float:
    """The most that any cut takes within one depth of the cut at a station, on either side of it."""
    if wood.plain:
        return 0.0
    reach, whole, lost = max(wood.member.depth_mm, wood.member.width_mm), wood.fullest.area_mm2, 0.0
    first, last = wood.ends
    here = min(max(here, first), last)
    for stations in (wood.stations(here, last), wood.stations(first, here)[::-1]):
        clear_from = None
        for x in stations:
            if clear_from is not None and abs(x - clear_from) > reach:
                break
            share = wood.section(x).area_mm2 / whole
            if share >= NEARLY_WHOLE:
                clear_from = x if clear_from is None else clear_from
            elif clear_from is not None and wood.shoulders[0] < x < wood.shoulders[1]:
                lost = max(lost, 1 - share)
    return lost
