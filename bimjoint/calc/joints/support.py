"""Timber on a wall, a footing or steel."""

import math
from typing import Literal

from pydantic import Field

from bimjoint.calc.codes import BearingArea
from bimjoint.calc.codes.timber import stands_alone
from bimjoint.calc.inputs import (
    BearingInput,
    BearingSide,
    CutsBeside,
    Distance,
    HollowBehind,
    JointInput,
    Length,
    NetEnd,
    RealSection,
)
from bimjoint.calc.joints.bearing import check_end
from bimjoint.calc.joints.behind import END_GRAIN_DEG, check_hollows, check_reduced
from bimjoint.calc.joints.supported import LEAST_NOTCH_MM, slip_kN_per_mm
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Fixable
from bimjoint.calc.scope import begin, negligible_axial_kN, pressing_kN

TIMBER_ONLY = "Only the timber is checked: the wall, footing or steel beneath it is not."
SUPPORT_FLAGS = (
    *("width_mm", "depth_mm", "bearing_length_mm", "bearing_width_mm", "angle_deg", "end_distance_mm"),
    *("load_distance_mm", "notch_mm", "notch_distance_mm", "shear_kN", "axial_kN", "supported_grade"),
    *("duration", "service_class", "moisture_at_fabrication", "moisture_in_service"),
)

THRUST = Fixable(
    "support_thrust",
    "A support must resist a horizontal force, and the fixing that passes it on is not checked.",
    "Tie the members, or declare a fixing's pull_kN and side_kN in [[connectors]], with the support as its host.",
)


class SupportInput(JointInput):
    """Timber that lies or stands on a wall, a footing or steel."""

    width_mm: Length
    """Of the member."""
    depth_mm: Length
    """Its uncut depth."""
    bearing_length_mm: Length
    """The contact along the grain; under a post, along its depth."""
    bearing_width_mm: Length | None = None
    """The contact's area over its length. By default the member's width."""
    angle_deg: float = Field(90, ge=0, le=90)
    """Between the force and the grain: 90 under a beam, and 0 under a post."""
    end_distance_mm: Distance = 0.0
    """From the contact to the member's nearer end."""
    load_distance_mm: Distance | None = None
    """Clear, from the contact to the nearest concentrated load. By default there is none."""
    on_bed: bool = False
    """The contact is the part of a continuous bed that one load spreads over."""
    notch_mm: Distance = 0.0
    """Cut from the underside, where it bears."""
    notch_distance_mm: Distance | None = None
    """From the middle of the contact to the notch's corner; by default, to the contact's edge."""
    supported_section: RealSection | None = None
    """Of a member that runs on or stands. By default a notch runs right across."""
    supported_cuts_beside: list[CutsBeside] = Field(default_factory=list, max_length=1000)
    hollows: list[HollowBehind] = Field(default_factory=list, max_length=100)
    supported_shear_kN: float | None = None
    """The member's own section forces at the support."""
    supported_moment_kNm: float | None = None
    """Positive is sagging."""


def check_support(support: SupportInput, pack: RulePack) -> Calculation:
    if support.notch_mm >= support.depth_mm:
        raise ValueError("notch_mm must be less than depth_mm.")
    calculation, _, grade = begin(support, pack)
    calculation.notes.append(TIMBER_ONLY)
    timber = pack.timber(grade, support, support.width_mm, support.depth_mm)
    force_kN = pressing_kN(support, pack.limits, calculation)
    if abs(support.axial_kN) > negligible_axial_kN(force_kN, pack.limits):
        calculation.not_checked.append(
            THRUST(f"A horizontal force of {abs(support.axial_kN):.2f} kN needs a fixing, which is not checked.")
        )
    contact = _contact(support)
    if timber.admitted(calculation):
        bearing = timber.bearing(contact)
        if support.on_bed:
            bearing = bearing.own_rule("the length is that of the load, spread at 45° through the timber.")
        calculation.checks.append(bearing.check("supported_bearing", "Timber in bearing", force_kN))
        lying = _as_bearing(support, contact)
        check_hollows(lying.supported, "supported", timber, bearing.value, force_kN, calculation)
        if support.notch_mm >= LEAST_NOTCH_MM or support.net_end != NetEnd():
            check_end(lying, timber, force_kN, calculation)
        if support.notch_mm < LEAST_NOTCH_MM or support.supported_cuts_beside:
            check_reduced(lying, "supported", timber, force_kN, calculation)
    spring = timber.spring(contact, support.depth_mm - support.notch_mm)
    calculation.stiffness.slip_kN_per_mm = slip_kN_per_mm(spring)
    return calculation


def check_pulled_foot(support: SupportInput, pack: RulePack) -> Calculation:
    """The cut sections above a post's foot, under an uplift."""
    calculation, _, grade = begin(support, pack)
    calculation.notes.append(TIMBER_ONLY)
    timber = pack.timber(grade, support, support.width_mm, support.depth_mm)
    if timber.admitted(calculation):
        check_reduced(_as_bearing(support, _contact(support)), "supported", timber, support.shear_kN, calculation)
    return calculation


def _contact(support: SupportInput) -> BearingArea:
    width, length, angle = support.bearing_width_mm or support.width_mm, support.bearing_length_mm, support.angle_deg
    if angle < END_GRAIN_DEG:
        return BearingArea(width, length, angle_deg=angle, rigid=True)
    alone = stands_alone(support.load_distance_mm, support.depth_mm)
    how: Literal["continuous", "discrete"] = "continuous" if support.on_bed else "discrete"
    # In a bed, the length already holds the load's spread.
    free = () if support.on_bed else (math.inf, support.end_distance_mm)
    return BearingArea(width, length, free, angle, how if alone else None, uncut=not support.notch_mm)


def _as_bearing(support: SupportInput, contact: BearingArea) -> BearingInput:
    """The end is checked as if it lay on timber, whose side of the contact is not read."""
    shared = dict(support)
    side = BearingSide(
        length_mm=contact.length, **{name: shared[name] for name in BearingSide.model_fields if name in shared}
    )
    return BearingInput(
        contact_area_mm2=contact.width * contact.length,
        host=side,
        supported=side,
        loaded_above=support.load_distance_mm == 0,
        **{name: shared[name] for name in BearingInput.model_fields if name in shared},
    )
