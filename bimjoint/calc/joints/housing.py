"""Housings, after Huq, Heal and Tannert, "Load-carrying capacity of housings in solid timber beams"."""

import math

from bimjoint.calc.codes import Notch
from bimjoint.calc.inputs import HousingInput
from bimjoint.calc.joints.host import HostCut, check_host, check_thrust, dried, has_seat, seat_contact, section_cuts
from bimjoint.calc.joints.supported import check_notched_end, end_contact, slip_kN_per_mm
from bimjoint.calc.packs import RulePack, load_pack
from bimjoint.calc.result import Calculation
from bimjoint.calc.scope import begin, limit_seat, pressing_kN


def check_housing(housing: HousingInput, pack: RulePack | None = None) -> Calculation:
    """Check one pocket and the end in it, by default under en1995. An unknown grade raises ValueError."""
    pack = pack or load_pack()
    calculation, host_grade, supported_grade = begin(housing, pack)
    height = housing.housing_height_mm or housing.host_depth_mm - housing.bearing_depth_mm
    width = housing.supported_width_mm or housing.housing_width_mm * math.cos(math.radians(housing.skew_deg))
    depth = housing.supported_depth_mm or height + housing.supported_notch_mm
    neck = max(0.1, min(width, housing.supported_neck_mm or width, housing.housing_width_mm))
    host = pack.timber(host_grade, housing, housing.host_width_mm, housing.host_depth_mm)
    supported = pack.timber(supported_grade, housing, width, depth)
    pocket = dried(_pocket(housing, height, neck), host, calculation)
    if not has_seat(housing, host, pocket, calculation):
        return calculation
    limit_seat(housing, pack.limits, calculation)
    shear_kN = pressing_kN(housing, pack.limits, calculation)
    if housing.shape == "dovetail":
        calculation.notes.append("The dovetail is checked on its seat and its neck; its flanks are not counted.")

    contact, end_depth = end_contact(housing, pocket), depth - housing.supported_notch_mm
    if host.admitted(calculation):
        check_host(housing, host, pocket, shear_kN, calculation)
        walled = pocket.depth < housing.host_width_mm - 1
        check_thrust(housing, host, neck * min(height, end_depth) if walled else 0.0, calculation)
    if supported.admitted(calculation):
        distance = max(housing.notch_distance_mm or 0.0, pocket.contact_length / 2)
        notch = Notch(neck, depth, housing.supported_notch_mm, distance)
        title = "Supported member in bearing"
        calculation.checks.append(supported.bearing(contact).check("supported_bearing", title, shear_kN))
        check_notched_end(housing, supported, notch, shear_kN, calculation)
    springs = host.spring(seat_contact(housing, pocket), pocket.seat), supported.spring(contact, end_depth)
    calculation.stiffness.slip_kN_per_mm = slip_kN_per_mm(*springs)
    return calculation


def _pocket(housing: HousingInput, height: float, neck: float) -> HostCut:
    seat, depth, width = housing.bearing_depth_mm, housing.housing_depth_mm, housing.housing_width_mm
    across = (housing.host_depth_mm - width) / 2
    own = (0.0, depth, across, across + width) if housing.host_is_post else (0.0, depth, seat, seat + height)
    along_face = neck / max(math.cos(math.radians(housing.skew_deg)), 1e-3)
    return HostCut(
        seat=seat,
        depth=depth,
        width=width,
        contact_length=min(housing.bearing_length_mm or depth, depth),
        contact_width=min(housing.bearing_width_mm or along_face, width),
        cuts=section_cuts(housing, housing.host_width_mm, [own]),
        own_cuts=[own],
        mortise=False,
    )
