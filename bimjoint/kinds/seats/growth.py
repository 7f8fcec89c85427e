"""The sizes at which a failing seat would work."""

import math
from dataclasses import replace

from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.kinds.checking import Calculate
from bimjoint.kinds.seats.geometry import SeatGeometry, seat_of
from bimjoint.model.joint import Joint

_ROUNDS = 6
_STEP_MM = 5.0
_MOST_GROWTH = 3.0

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
    "bearing_depth_mm": "{new:.0f} mm of wood below the seat (now {old:.0f})",
    "host_depth_mm": "a host {new:.0f} mm deep (now {old:.0f})",
    "host_width_mm": "a host {new:.0f} mm wide (now {old:.0f})",
}
_POST_FACE = "a post {new:.0f} mm across its face (now {old:.0f})"


def working_sizes(
    joint: Joint, calculation: Calculation, calculate: Calculate, pack: RulePack, words: dict[str, str]
) -> list[str]:
    """`words` say how a kind's own measurements change, by field."""
    changed = _working_geometry(joint, calculation, calculate, pack.limits.min_bearing_depth_ratio)
    if changed is None:
        return []
    wording = _WORDS | ({"host_depth_mm": _POST_FACE} if changed.host_is_post else {}) | words
    return in_words(seat_of(joint), changed, wording)


def in_words(before: SeatGeometry, after: SeatGeometry, wording: dict[str, str]) -> list[str]:
    sizes = ((text, getattr(before, name), getattr(after, name)) for name, text in wording.items())
    return [text.format(old=old, new=new) for text, old, new in sizes if abs(new - old) > 0.5]


def _working_geometry(
    joint: Joint, calculation: Calculation, calculate: Calculate, least_ratio: float
) -> SeatGeometry | None:
    geometry = seat_of(joint)
    if (calculation.utilisation or 0.0) > _MOST_GROWTH**2:
        return None
    for _ in range(_ROUNDS):
        grown = _grown(geometry, calculation, least_ratio)
        if grown == geometry or not _reasonable(seat_of(joint), grown):
            return None
        geometry = grown
        calculation = calculate(replace(joint, geometry=geometry, screws=[]))
        if calculation.status != "fail":
            return geometry if calculation.checks else None
    return None


def _reasonable(before: SeatGeometry, after: SeatGeometry) -> bool:
    old, new = ((each.host_width_mm, each.host_depth_mm, each.end_mm[0]) for each in (before, after))
    return all(grown <= _MOST_GROWTH * size for size, grown in zip(old, new, strict=True))


def _grown(geometry: SeatGeometry, calculation: Calculation, least_ratio: float) -> SeatGeometry:
    """Each group of failing checks grows the size that it is proportional to."""
    used = {check.id: check.utilisation or 0.0 for check in calculation.checks}

    def worst(names: tuple[str, ...]) -> float:
        return max(1.0, *(used.get(name, 0.0) for name in names))

    widening, bearing = worst(_END), worst(_BEARING)
    if widening == 1 and bearing > 1 and (longer := geometry.lengthened(bearing)):
        geometry, bearing = longer, 1.0
    if max(widening, bearing) > 1:
        geometry = _wider_end(geometry, max(widening, bearing))
    if worst(_SECTION) > 1:
        geometry = replace(geometry, host_width_mm=stepped_up(geometry.host_width_mm * worst(_SECTION)))
    return _more_wood_below(geometry, worst(_BELOW_SEAT), least_ratio)


def stepped_up(size_mm: float) -> float:
    return _STEP_MM * math.ceil(size_mm / _STEP_MM - 1e-6)


def _wider_end(geometry: SeatGeometry, factor: float) -> SeatGeometry:
    geometry, more = geometry.widened(factor)
    cut_width = geometry.pocket.width_mm
    if geometry.host_is_post:
        cheeks = geometry.host_depth_mm - (cut_width - more)
        geometry = replace(
            geometry, host_depth_mm=max(geometry.host_depth_mm, stepped_up(cut_width + min(cheeks, 60.0)))
        )
    spacing = geometry.clear_spacing_mm
    return replace(
        geometry,
        bearing_width_mm=geometry.bearing_width_mm + more,
        clear_spacing_mm=None if spacing is None else max(spacing - more, 0.0),
    )


def _more_wood_below(geometry: SeatGeometry, factor: float, least_ratio: float) -> SeatGeometry:
    """Deepens the host downwards. Shear grows with d_n, and splitting nearly so."""
    seat, above = geometry.bearing_depth_mm, geometry.host_depth_mm - geometry.bearing_depth_mm
    if geometry.host_is_post:
        return replace(geometry, bearing_depth_mm=stepped_up(seat * factor)) if factor > 1 else geometry
    # Splitting goes with √(d_n·d/(d − d_n)).
    for_splitting = (math.sqrt(above**2 + 4 * factor**2 * seat * geometry.host_depth_mm) - above) / 2
    needed = max(for_splitting, least_ratio / (1 - least_ratio) * above if least_ratio < 1 else 0.0)
    if needed <= seat + 0.05 and factor == 1:
        return geometry
    return replace(geometry, bearing_depth_mm=stepped_up(needed), host_depth_mm=stepped_up(needed) + above)
