"""The sizes at which a failing seat would work."""

import math
from dataclasses import replace

from bimjoint.calc.grades import weight_kN
from bimjoint.calc.joints.host import BEYOND_FASTENER_RULE
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.kinds.checking import Calculate, round_sizes
from bimjoint.kinds.seats.geometry import SeatGeometry, seat_of
from bimjoint.model.joint import Joint
from bimjoint.reasons import cause_of
from bimjoint.units.round_sizes import RoundSizes

_ROUNDS = 6
_MOST_GROWTH = 3.0
_NEXT_SIZE = 1.1
_WEIGHT_FACTOR = 1.4  # the greatest of any design code

_BELOW_SEAT = (
    "host_splitting",
    "host_end_splitting",
    "host_net_shear",
    "host_transverse",
    "host_transverse_row",
    "seat_shear",
)
_SECTION = ("host_shear", "host_bending")
_BEARING = ("seat_bearing", "supported_bearing", "tenon_bearing", "mortise_bearing")
_END = (
    *("supported_notch", "supported_shear", "supported_bending", "end_bearing"),
    *("notch_fracture", "tenon_shear", "tenon_bending", "tenon_rule"),
)
_WORDS = {
    "bearing_depth_mm": "{new} mm of wood below the seat (now {old:.0f})",
    "host_depth_mm": "a host {new} mm deep (now {old:.0f})",
    "host_width_mm": "a host {new} mm wide (now {old:.0f})",
}
_POST_FACE = "a post {new} mm across its face (now {old:.0f})"


def working_sizes(
    joint: Joint, calculation: Calculation, calculate: Calculate, pack: RulePack, words: dict[str, str]
) -> list[str]:
    """`words` say how a kind's own measurements change, by field."""
    changed = _working_geometry(joint, calculation, calculate, pack)
    if changed is None:
        return []
    wording = _WORDS | ({"host_depth_mm": _POST_FACE} if changed.host_is_post else {}) | words
    return in_words(seat_of(joint), changed, wording, round_sizes(pack, joint.host))


def in_words(before: SeatGeometry, after: SeatGeometry, wording: dict[str, str], sizes: RoundSizes) -> list[str]:
    changes = ((text, getattr(before, name), getattr(after, name)) for name, text in wording.items())
    return [text.format(old=old, new=sizes.text(new)) for text, old, new in changes if abs(new - old) > 0.5]


def _working_geometry(
    joint: Joint, calculation: Calculation, calculate: Calculate, pack: RulePack
) -> SeatGeometry | None:
    geometry, host, end = seat_of(joint), round_sizes(pack, joint.host), round_sizes(pack, joint.supported)
    if (calculation.utilisation or 0.0) > _MOST_GROWTH**2:
        return None
    found = None
    for _ in range(_ROUNDS):
        grown = _grown(geometry, calculation, pack.limits.min_bearing_depth_ratio, host, end)
        if grown == geometry or not _reasonable(seat_of(joint), grown):
            break
        geometry = grown
        trial = calculate(replace(joint, geometry=geometry, screws=[]))
        calculation = _heavier(trial, _added_weight_kN(joint, geometry, pack))
        if calculation.status != "fail":
            if not _splitting_unsettled(calculation):
                return geometry if calculation.checks else None
            found = found or geometry
    return found


def _added_weight_kN(joint: Joint, grown: SeatGeometry, pack: RulePack) -> float:
    """Of a wider supported member. All of it may come to this end."""
    (before, depth, _), member = seat_of(joint).end_mm, joint.supported
    volume_mm3 = (grown.end_mm[0] - before) * depth * member.length_mm
    return _WEIGHT_FACTOR * weight_kN(pack.grade(member.grade), volume_mm3)


def _heavier(calculation: Calculation, added_kN: float) -> Calculation:
    """With every check raised as the force on the seat is."""
    borne_kN = max((check.demand or 0.0 for check in calculation.checks if check.id in _BEARING), default=0.0)
    if not (added_kN and borne_kN):
        return calculation
    checks = [
        check.model_copy(update={"utilisation": check.utilisation and check.utilisation * (1 + added_kN / borne_kN)})
        for check in calculation.checks
    ]
    return calculation.model_copy(update={"checks": checks})


def _splitting_unsettled(calculation: Calculation) -> bool:
    return BEYOND_FASTENER_RULE in map(cause_of, calculation.not_checked)


def _reasonable(before: SeatGeometry, after: SeatGeometry) -> bool:
    old, new = ((each.host_width_mm, each.host_depth_mm, each.end_mm[0]) for each in (before, after))
    return all(grown <= _MOST_GROWTH * size for size, grown in zip(old, new, strict=True))


def _grown(
    geometry: SeatGeometry, calculation: Calculation, least_ratio: float, host: RoundSizes, end: RoundSizes
) -> SeatGeometry:
    """Each group of failing checks grows the size that it is proportional to."""
    used = {check.id: check.utilisation or 0.0 for check in calculation.checks}

    def worst(names: tuple[str, ...]) -> float:
        return max(1.0, *(used.get(name, 0.0) for name in names))

    widening, bearing = worst(_END), worst(_BEARING)
    if widening == 1 and bearing > 1 and (longer := geometry.lengthened(bearing, host)):
        geometry, bearing = longer, 1.0
    if max(widening, bearing) > 1:
        geometry = _wider_end(geometry, max(widening, bearing), host, end)
    if worst(_SECTION) > 1:
        width = geometry.host_width_mm
        geometry = replace(geometry, host_width_mm=host.timber(width * worst(_SECTION), width))
    below = max(worst(_BELOW_SEAT), _NEXT_SIZE if _splitting_unsettled(calculation) else 1.0)
    return _more_wood_below(geometry, below, least_ratio, host)


def _wider_end(geometry: SeatGeometry, factor: float, host: RoundSizes, end: RoundSizes) -> SeatGeometry:
    geometry, more = geometry.widened(factor, end)
    cut_width = geometry.pocket.width_mm
    if geometry.host_is_post:
        cheeks = geometry.host_depth_mm - (cut_width - more)
        face = host.timber(cut_width + min(cheeks, 60.0), geometry.host_depth_mm)
        geometry = replace(geometry, host_depth_mm=max(geometry.host_depth_mm, face))
    spacing = geometry.clear_spacing_mm
    return replace(
        geometry,
        bearing_width_mm=geometry.bearing_width_mm + more,
        clear_spacing_mm=None if spacing is None else max(spacing - more, 0.0),
    )


def _more_wood_below(geometry: SeatGeometry, factor: float, least_ratio: float, host: RoundSizes) -> SeatGeometry:
    """Deepens the host downwards. Shear grows with d_n, and splitting nearly so."""
    seat, above = geometry.bearing_depth_mm, geometry.host_depth_mm - geometry.bearing_depth_mm
    if geometry.host_is_post:
        return replace(geometry, bearing_depth_mm=host.cut(seat * factor)) if factor > 1 else geometry
    # Splitting goes with √(d_n·d/(d − d_n)).
    for_splitting = (math.sqrt(above**2 + 4 * factor**2 * seat * geometry.host_depth_mm) - above) / 2
    needed = max(for_splitting, least_ratio / (1 - least_ratio) * above if least_ratio < 1 else 0.0)
    if needed <= seat + 0.05 and factor == 1:
        return geometry
    if host.imperial:
        needed = host.timber(needed + above, geometry.host_depth_mm, depth=True) - above
    else:
        needed = host.cut(needed)
    return replace(geometry, bearing_depth_mm=needed, host_depth_mm=needed + above)
