"""Seeded housings, tenons and bearings that reach every rule, with sizes in whole millimetres."""

import random
from functools import cache

from bimjoint.calc import HousingInput, RulePack, TenonInput, check_housing, check_tenon, load_pack
from bimjoint.calc.inputs import BearingInput
from bimjoint.calc.joints.bearing import check_bearing
from tests.calc.by_hand.wood import LVL
from tests.calc.tables import DURATIONS

EUROPEAN = ("C16", "C24", "C50", "GL24c", "GL32h", "D40", "LVL")
PACK_GRADES = {
    "en1995": EUROPEAN,
    "en1995-de": EUROPEAN,
    "csa-o86": ("SPF No.1/No.2 dimension lumber", "D.Fir-L No.1 beam and stringer", "Spruce-Pine glulam 20f-E"),
    "research": ("C24", "GL24h", "D40"),
}
CALCULATORS = {
    "housing": (HousingInput, check_housing),
    "tenon": (TenonInput, check_tenon),
    "bearing": (BearingInput, check_bearing),
}


@cache
def pack_with_lvl(rules):
    pack = load_pack(rules)
    return RulePack(**pack.model_dump() | {"grades": pack.grades | {"LVL": LVL | {"values": "characteristic"}}})


def calculate(kind, rules, given):
    model, check = CALCULATORS[kind]
    return check(model(**given), pack_with_lvl(rules))


def random_joints(kind, rules, seed, count):
    dice = Dice(f"{kind} {rules} {seed}")
    joints = [_common(dice, rules) | _DRAW[kind](dice) for _ in range(count)]
    return [joint | dice.one({}, _measured(dice, kind)) for joint in joints]


class Dice(random.Random):
    def one(self, *choices):
        return self.choice(choices)

    def rarely(self, value, otherwise=None):
        return value if self.random() < 0.25 else otherwise

    def force(self, most, signed=False):
        """As often small as large."""
        return round(most * 10 ** self.uniform(-2.5, 0) * (self.one(1, -1) if signed else 1), 4)


def _common(dice, rules):
    return {
        "host_grade": dice.choice(PACK_GRADES[rules]),
        "supported_grade": dice.choice(PACK_GRADES[rules]),
        "duration": dice.one("medium", *DURATIONS),
        "permanent_ratio": dice.one(None, round(dice.uniform(0.5, 1.5), 2), round(dice.uniform(1, 8), 2)),
        "service_class": dice.one(1, 2, 3),
        "moisture_at_fabrication": dice.rarely("green", "dry"),
        "moisture_in_service": dice.rarely("wet", "dry"),
        "shear_kN": dice.one(None, -dice.force(2), *[dice.force(30)] * 5),
        "axial_kN": dice.one(0, dice.force(8, signed=True)),
        "moment_kNm": dice.rarely(dice.uniform(-0.08, 0.08), 0),
        **{
            f"host_{name}": dice.one(None, dice.force(30, signed=True))
            for name in ("shear_kN", "moment_kNm", "axial_kN")
        },
        "notch_screws": _screws(dice, (1, 2, 3)),
    }


def _measured(dice, kind):
    """What only a model's bodies give."""

    def ratio():
        return dice.one(1, dice.randrange(30, 100) / 100)

    def section():
        b, d = dice.randrange(60, 200), dice.randrange(100, 400)
        cut = (
            dice.one(0, dice.randrange(b)),
            b,
            *dice.one((dice.randrange(d // 2, d), d), (0, dice.randrange(d // 2))),
        )
        return dice.one(None, {"width_mm": b, "depth_mm": d, "cuts_mm": [cut]})

    def wood():
        return {
            "end_distance_mm": dice.one(None, dice.randrange(1, 400)),
            "crack_ratio": ratio(),
            "undercut_ratio": ratio(),
        }

    bent = dice.one({}, {"modulus_mm3": dice.randrange(10_000, 300_000), "arm_mm": dice.randrange(30, 900)})
    found = {"net_end": {"area_ratio": ratio(), "notch_ratio": ratio(), **bent}, "host_section": section()}
    if kind != "bearing":
        return found | {"at_seat": wood(), "at_roof": dice.one(None, wood()), "host_on_bed": dice.rarely(True, False)}
    forces = {f"supported_{name}": dice.one(None, dice.force(30, signed=True)) for name in ("shear_kN", "moment_kNm")}
    return found | forces | {"supported_section": section()}


def _screws(dice, counts):
    screws = {
        "count": dice.choice(counts),
        "diameter_mm": dice.one(6, 8, 10, 12),
        "length_mm": dice.randrange(60, 400),
        "product": dice.one("", "ASSY plus VG"),
        "angle_deg": dice.one(90, dice.randrange(40, 91)),
        "anchorage_mm": dice.rarely(dice.randrange(30, 150)),
        "reach_mm": dice.rarely(dice.randrange(60, 300)),
    }
    return dice.one(None, None, screws | {"fully_threaded": True, "placed": True})


def _seat(dice):
    b, d = dice.one(dice.randrange(60, 260), 89, 102, 114), 20 * dice.randrange(5, 30)
    start, low = dice.randrange(b // 2, b), dice.randrange(d)
    return {
        "host_width_mm": b,
        "host_depth_mm": d,
        "bearing_depth_mm": dice.one(0, *[dice.randrange(d // 8, d)] * 30),
        "host_is_post": dice.rarely(True, False),
        "sides": dice.one(1, 1, 2),
        "opposite_depth_mm": dice.rarely(dice.randrange(b // 2)),
        "opposite_shear_kN": dice.rarely(dice.force(20, signed=True)),
        "neighbour_shear_kN": dice.rarely(dice.force(20, signed=True)),
        "clear_spacing_mm": dice.one(None, dice.randrange(80), dice.randrange(d)),
        "host_end_distance_mm": dice.one(None, dice.randrange(d // 3), dice.randrange(3 * d // 2)),
        "other_cuts_mm": dice.rarely([(start, dice.randrange(start + 1, b + 1), low, low + dice.randrange(5, d))]),
        "bearing_length_mm": dice.rarely(dice.randrange(10, 100)),
        "bearing_width_mm": dice.rarely(dice.randrange(30, 150)),
        "notch_distance_mm": dice.rarely(dice.randrange(150)),
        "skew_deg": dice.rarely(dice.randrange(-55, 56), 0),
        "slope_deg": dice.rarely(dice.randrange(-60, 61), 0),
        "host_screws": _screws(dice, (1, 2, 2, 4, 4)),
    }


def _housing(dice):
    seat, depth = _seat(dice), dice.randrange(100, 500)
    b = seat["host_width_mm"]
    return seat | {
        "housing_width_mm": dice.randrange(40, 200),
        "housing_depth_mm": dice.one(b, *[dice.randrange(10, b // 2 + 10)] * 8),
        "housing_height_mm": dice.one(None, depth // 2) or (depth if seat["host_is_post"] else None),
        "supported_width_mm": dice.one(None, dice.randrange(38, 200)),
        "supported_depth_mm": dice.one(None, depth, depth),
        "supported_notch_mm": dice.one(0, 1, *[dice.randrange(depth * 2 // 3)] * 3),
        "supported_neck_mm": dice.rarely(dice.randrange(30, 100)),
    }


def _tenon(dice):
    seat, width = _seat(dice), dice.randrange(50, 160)
    depth = int(width * dice.uniform(1.3, 2.8))
    below = dice.one(0, *[dice.randrange(depth * 2 // 5)] * 3)
    above, length = dice.randrange(depth * 9 // 10 - below), dice.one(dice.randrange(12, 70), dice.randrange(40, 260))
    return seat | {
        "beam_width_mm": width,
        "beam_depth_mm": depth,
        "notch_bottom_mm": below,
        "notch_top_mm": above,
        "tenon_length_mm": length,
        "tenon_width_mm": dice.one(width, width, dice.randrange(20, width)),
        "notch_length_mm": dice.rarely(dice.randrange(80), 0),
        "housed_depth_mm": dice.rarely(dice.randrange(10, 30), 0),
        "mortise_rise_mm": dice.rarely(min(below, seat["host_depth_mm"] - seat["bearing_depth_mm"] - 1), 0),
        "crack_length_mm": dice.rarely(dice.randrange(40), 0),
        "mortise_depth_mm": dice.rarely(dice.randrange(40, 200)),
        "mortise_width_mm": dice.rarely(dice.randrange(40, 160)),
        "mortise_height_mm": dice.rarely(depth - above - below + dice.randrange(20)),
    }


def _bearing(dice):
    def side():
        depth = dice.randrange(80, 500)
        return {
            "width_mm": dice.randrange(45, 240),
            "depth_mm": depth,
            "length_mm": dice.randrange(20, 450),
            "angle_deg": dice.one(90, 90, 0, dice.randrange(91), dice.randrange(15, 45)),
            "end_distance_mm": dice.one(0, dice.randrange(40), 900),
            "clear_spacing_mm": dice.one(None, dice.randrange(80), dice.randrange(3 * depth)),
            "notch_mm": dice.one(0, 1, *[dice.randrange(depth * 2 // 3)] * 2),
        }

    return {
        "contact_area_mm2": dice.randrange(2000, 40_000),
        "host": side(),
        "supported": side(),
        "notch_distance_mm": dice.one(None, dice.randrange(200)),
        "tilt_deg": dice.rarely(dice.randrange(-14, 15), 0),
    }


_DRAW = {"housing": _housing, "tenon": _tenon, "bearing": _bearing}
