"""What would make a failing joint work, where screws do not."""

import math
from dataclasses import replace

from bimjoint.assess import Assessment, Assessor
from bimjoint.assess.surroundings import is_seated
from bimjoint.calc.result import Calculation
from bimjoint.model.geometry import HousingGeometry, SeatedGeometry, TenonGeometry
from bimjoint.model.joint import Joint

_ROUNDS = 3
_STEP_MM = 5.0
_MOST_GROWTH = 3.0

_BELOW_SEAT = ("host_splitting", "host_end_splitting", "host_net_shear", "host_transverse", "seat_shear")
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
    "housing_depth_mm": "a pocket {new:.0f} mm into the host (now {old:.0f})",
    "supported_width_mm": "a supported member {new:.0f} mm wide (now {old:.0f})",
    "beam_width_mm": "a beam {new:.0f} mm wide (now {old:.0f})",
    "tenon_width_mm": "a tenon {new:.0f} mm wide (now {old:.0f})",
}
_POST_FACE = "a post {new:.0f} mm across its face (now {old:.0f})"


def advise(joint: Joint, assessment: Assessment, assessor: Assessor) -> str:
    """A change of sizes, which has been checked under the same forces; failing that, the force that it carries."""
    calculation = assessment.calculation
    if is_seated(joint) and not joint.failures and (changed := _working_sizes(joint, calculation, assessor)):
        before, after = vars(joint.geometry), vars(changed)
        wording = _WORDS | ({"host_depth_mm": _POST_FACE} if changed.host_is_post else {})
        changes = [
            words.format(old=before[name], new=after[name])
            for name, words in wording.items()
            if name in before and after[name] > before[name] + 0.01
        ]
        return f"It would not fail with {_listed(changes)}."
    if joint.failures:
        return "Cut a seat, or carry the end on a hanger."
    used = calculation.utilisation or 0.0
    if calculation.failures or not 1 < used < 100:
        return "Change the cut, or carry the end on a hanger."
    other = "enlarge the members or their contact" if joint.kind == "bearing" else "carry the end on a hanger"
    return f"As cut it carries {math.floor(100 / used)}% of these forces: lower them to that, or {other}."


def _listed(items: list[str]) -> str:
    return items[0] if len(items) == 1 else f"{', '.join(items[:-1])} and {items[-1]}"


def _working_sizes(joint: Joint, calculation: Calculation, assessor: Assessor) -> SeatedGeometry | None:
    geometry = joint.geometry
    assert isinstance(geometry, SeatedGeometry)
    if (calculation.utilisation or 0.0) > _MOST_GROWTH**2:
        return None
    least_ratio = assessor.pack.limits.min_bearing_depth_ratio
    for _ in range(_ROUNDS):
        grown = _grown(geometry, calculation, least_ratio)
        if grown == geometry or not _reasonable(joint, grown):
            return None
        geometry = grown
        calculation = assessor.assess(replace(joint, geometry=geometry, screws=[])).calculation
        if calculation.status != "fail":
            return geometry if calculation.checks else None
    return None


def _reasonable(joint: Joint, geometry: SeatedGeometry) -> bool:
    before, after = vars(joint.geometry), vars(geometry)
    sizes = ("host_width_mm", "host_depth_mm", "supported_width_mm", "beam_width_mm")
    return all(after[name] <= _MOST_GROWTH * before[name] for name in sizes if name in before)


def _grown(geometry: SeatedGeometry, calculation: Calculation, least_ratio: float) -> SeatedGeometry:
    """Each group of failing checks grows the size that it is proportional to."""
    used = {check.id: check.utilisation or 0.0 for check in calculation.checks}

    def worst(names: tuple[str, ...]) -> float:
        return max(1.0, *(used.get(name, 0.0) for name in names))

    widening, bearing = worst(_END), worst(_BEARING)
    if isinstance(geometry, HousingGeometry) and widening == 1 and bearing > 1:
        deeper = _deeper_pocket(geometry, bearing)
        if deeper.housing_depth_mm <= geometry.host_width_mm / 3:
            geometry, bearing = deeper, 1.0
    if max(widening, bearing) > 1:
        geometry = _wider_end(geometry, max(widening, bearing))
    if worst(_SECTION) > 1:
        geometry = replace(geometry, host_width_mm=_up(geometry.host_width_mm * worst(_SECTION)))
    return _more_wood_below(geometry, worst(_BELOW_SEAT), least_ratio)


def _up(size_mm: float) -> float:
    return _STEP_MM * math.ceil(size_mm / _STEP_MM - 1e-6)


def _deeper_pocket(geometry: HousingGeometry, factor: float) -> HousingGeometry:
    more = _up(geometry.housing_depth_mm + geometry.bearing_length_mm * (factor - 1)) - geometry.housing_depth_mm
    return replace(
        geometry,
        housing_depth_mm=geometry.housing_depth_mm + more,
        bearing_length_mm=geometry.bearing_length_mm + more,
        notch_distance_mm=geometry.notch_distance_mm + more / 2,
        opposite_depth_mm=geometry.opposite_depth_mm and geometry.opposite_depth_mm + more,
    )


def _wider_end(geometry: SeatedGeometry, factor: float) -> SeatedGeometry:
    if isinstance(geometry, HousingGeometry):
        more = (
            _up(geometry.supported_width_mm + geometry.supported_neck_mm * (factor - 1)) - geometry.supported_width_mm
        )
        geometry = replace(
            geometry,
            supported_width_mm=geometry.supported_width_mm + more,
            supported_neck_mm=geometry.supported_neck_mm + more,
            housing_width_mm=geometry.housing_width_mm + more,
        )
        cut_width = geometry.housing_width_mm
    else:
        assert isinstance(geometry, TenonGeometry)
        more = _up(geometry.tenon_width_mm * factor) - geometry.tenon_width_mm
        geometry = replace(
            geometry,
            tenon_width_mm=geometry.tenon_width_mm + more,
            beam_width_mm=max(geometry.beam_width_mm, geometry.tenon_width_mm + more),
            mortise_width_mm=geometry.mortise_width_mm + more,
        )
        cut_width = geometry.mortise_width_mm
    if geometry.host_is_post:
        cheeks = geometry.host_depth_mm - (cut_width - more)
        geometry = replace(geometry, host_depth_mm=max(geometry.host_depth_mm, _up(cut_width + min(cheeks, 60.0))))
    spacing = geometry.clear_spacing_mm
    return replace(
        geometry,
        bearing_width_mm=geometry.bearing_width_mm + more,
        clear_spacing_mm=None if spacing is None else max(spacing - more, 0.0),
    )


def _more_wood_below(geometry: SeatedGeometry, factor: float, least_ratio: float) -> SeatedGeometry:
    """Deepens the host downwards. Shear grows with d_n, and splitting nearly so."""
    seat, above = geometry.bearing_depth_mm, geometry.host_depth_mm - geometry.bearing_depth_mm
    if geometry.host_is_post:
        return replace(geometry, bearing_depth_mm=_up(seat * factor)) if factor > 1 else geometry
    # Splitting goes with √(d_n·d/(d − d_n)).
    for_splitting = (math.sqrt(above**2 + 4 * factor**2 * seat * geometry.host_depth_mm) - above) / 2
    needed = max(for_splitting, least_ratio / (1 - least_ratio) * above if least_ratio < 1 else 0.0)
    if needed <= seat + 0.05 and factor == 1:
        return geometry
    return replace(geometry, bearing_depth_mm=_up(needed), host_depth_mm=_up(needed) + above)
