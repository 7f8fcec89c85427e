"""Two members that are both cut away where they cross or meet, so that one lies in the other."""

import math

from pydantic import Field

from bimjoint.calc.checks import where_covered
from bimjoint.calc.codes import BearingArea, CodeTimber, Notch
from bimjoint.calc.inputs import BearingInput, BearingSide
from bimjoint.calc.joints.bearing import check_bearing
from bimjoint.calc.joints.tongue import Tongue, check_tongue
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation
from bimjoint.calc.scope import negligible_axial_kN
from bimjoint.calc.terms import product, term
from bimjoint.reasons import Cause

_COUNTED_DEPTHS = 8
_PURE_BENDING_RATIO = 20.0  # a notch this many depths from a reaction is opened by the moment alone

LAP_IN_TENSION = Cause(
    "lap_in_tension_face",
    "The upper member is notched right across its underside where it sags, and may crack from the notch's corners.",
    "Move the lap to a support, or check its reinforcement by other means.",
)


class LapInput(BearingInput):
    """A crossing, a T or a corner in which both members are cut."""

    wall_area_mm2: float = Field(0, ge=0, le=1e9)
    """The least on which the notches' walls bear, whichever way the members slide. 0 where one way is open."""
    host_tongue: Tongue | None = None
    """Where the host ends in the lap. By default its notch runs right across."""


def check_lap(lap: LapInput, pack: RulePack) -> Calculation:
    locked = lap.wall_area_mm2 > 0 and min(lap.host.end_distance_mm, lap.supported.end_distance_mm) > 0
    tongue = lap.host_tongue or _plain_tongue(lap.host)
    changes: dict[str, object] = {"axial_kN": 0.0, "side_force_kN": None, "tilt_deg": 0.0} if locked else {}
    if tongue:
        # An end has no moment of its own, and is checked as a tongue in place of a notched span.
        changes["host"] = lap.host.model_copy(update={"notch_mm": 0.0})
    calculation = check_bearing(lap.model_copy(update=changes), pack)
    grades = (lap.host_grade or lap.supported_grade, lap.supported_grade or lap.host_grade)
    host, upper = (
        pack.timber(grade or pack.default_grade, lap, side.width_mm, side.depth_mm)
        for grade, side in zip(grades, (lap.host, lap.supported), strict=True)
    )
    if not all([host.admitted(calculation), upper.admitted(calculation)]):
        return calculation
    if tongue:
        force = None if lap.shear_kN is None else max(lap.shear_kN, 0.0)
        if force is not None and lap.host_shear_kN is not None:
            force = min(force, abs(lap.host_shear_kN))
        check_tongue(tongue, host, "host", force, calculation)
    if locked and (lap.shear_kN is None or abs(lap.axial_kN) > negligible_axial_kN(lap.shear_kN, pack.limits)):
        _check_walls(lap, host, upper, calculation)
    _limit_sagging(lap, upper, calculation)
    return calculation


def _plain_tongue(side: BearingSide) -> Tongue | None:
    if side.end_distance_mm > 0:
        return None
    sizes = {"width_mm": side.width_mm, "height_mm": side.depth_mm - side.notch_mm, "notch_mm": side.notch_mm}
    return Tongue(**sizes, distance_mm=side.length_mm / 2)


def _check_walls(lap: LapInput, host: CodeTimber, upper: CodeTimber, calculation: Calculation) -> None:
    force = None if lap.shear_kN is None else abs(lap.axial_kN)
    sides = ((host, lap.host), (upper, lap.supported))
    bearings = [
        timber.bearing(BearingArea(lap.wall_area_mm2 / side.length_mm, side.length_mm)) for timber, side in sides
    ]
    bearing = min(bearings, key=lambda resistance: resistance.value)
    bearing = bearing.own_rule("the whole force in the lap's plane bears on its smallest wall, across the grain.")
    calculation.checks.append(bearing.check("lap_wall", "Wall of the lap in bearing", force))
    planes = []
    for timber, side in sides:
        length = min(side.end_distance_mm, _COUNTED_DEPTHS * (side.notch_mm or math.inf))
        area = product(term("b", side.width_mm, timber.units.mm), term("min(l_v, 8·t)", length, timber.units.mm))
        planes.append(timber.shear_plane(area))
    plane = min(planes, key=lambda resistance: resistance.value)
    calculation.checks.append(plane.check("lap_shear", "Timber behind the lap in shear", force))


def _limit_sagging(lap: LapInput, upper: CodeTimber, calculation: Calculation) -> None:
    side, moment = lap.supported, lap.supported_moment_kNm or 0.0
    if not side.notch_mm or side.end_distance_mm <= side.depth_mm:
        return
    # The codes' notch rule, far from any reaction. It is for long notches, so it cannot fail a lap.
    arm = _PURE_BENDING_RATIO * side.depth_mm
    with where_covered(calculation):
        upper.limit_notch_in_span(side.notch_mm, moment)
        resistance = upper.notch(Notch(side.width_mm, side.depth_mm, side.notch_mm, arm)) if moment > 0 else None
        if resistance and moment > (safe := resistance.value * arm / 1e6):
            calculation.not_checked.append(
                LAP_IN_TENSION(
                    f"A sagging moment of {moment:.2f} kNm stretches the upper member's notched underside. By "
                    f"{resistance.source}, a long notch cracks from its corner at {safe:.2f} kNm."
                )
            )
