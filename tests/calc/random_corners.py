"""Seeded frame corners of straight members, with distances on both sides of their rules."""

from itertools import accumulate

from bimjoint.calc import CornerInput, check_corner
from tests.calc.random_joints import Dice, pack_with_lvl
from tests.calc.tables import DURATIONS

TYPES = ("I", "II", "III")
RULES = ("en1995", "en1995-de", "research")
_GRADES = ("GL24h", "GL24h", "GL32c", "C24", "LVL", "D40")


def calculate_corner(rules, given, forces):
    return check_corner(CornerInput(**given, **forces), pack_with_lvl(rules))


def random_corners(type, seed, count):
    """Each with its pack and three sets of forces."""
    dice = Dice(f"{type} {seed}")
    return [(RULES[number % len(RULES)], *_corner(dice, type)) for number in range(count)]


def _corner(dice, type):
    b = dice.randrange(160, 250)
    conditions = {
        "duration": dice.choice(DURATIONS),
        "service_class": dice.rarely(3, dice.one(1, 2)),
        "moisture_at_fabrication": "dry",
        "moisture_in_service": "dry",
    }
    corner = {
        "type": type,
        "column": {"width_mm": b, "depth_mm": dice.randrange(560, 800), "grade": dice.choice(_GRADES)},
        "beam": {
            "width_mm": b + dice.rarely(dice.one(2, 3, -20), 0),
            "depth_mm": dice.randrange(560, 800),
            "grade": dice.choice(_GRADES),
        },
        "angle_deg": dice.one(90, 90 + dice.one(-2, 2, 2, 2) * dice.randrange(1, 11)),
        "conditions": conditions,
        "plate_steel": dice.one("S235", "S355", "S460"),
        "dowel_material": dice.one("S235", "8.8"),
    }
    forces = [{name: dice.force(80, signed=True) for name in ("moment_kNm", "axial_kN", "shear_kN")} for _ in range(3)]
    return corner | (_slotted(dice, b) if type == "I" else _butted(dice, type, b, corner)), forces


def _slotted(dice, b):
    d, plate = dice.one(5, 6, 8, 10, 12, 16, 20, 30, 31), dice.randrange(6, 20)
    listed = dice.one(True, False)

    def grid():
        stations = accumulate(round(d * dice.uniform(2.5, 8)) for _ in range(dice.randrange(1, 4)))
        rows = [dice.randrange(180, 270), dice.randrange(-120, 120), -dice.randrange(180, 270)]
        rows = dice.sample(rows, dice.one(2, 3))
        start = dice.randrange(480, 600)
        return dice.sample(places := [(start + s, row) for s in stations for row in rows], len(places))

    return {
        "column_dowels_mm": grid() if listed else None,
        "beam_dowels_mm": grid() if listed else None,
        "cut": "mitre",
        "dowel_diameter_mm": d,
        "dowel_rows": dice.one(1, 2) if d < 30 else 1,
        "dowels_per_row": dice.randrange(1, 5),
        "dowel_spacing_mm": round(d * dice.one(dice.uniform(2.5, 5.5), dice.uniform(5, 15))),
        "dowel_row_spacing_mm": round(d * dice.uniform(2.5, 5)),
        "dowel_edge_mm": round(d * dice.uniform(2.5, 4.5)),
        "dowel_start_mm": dice.one(dice.randrange(1, 40), dice.randrange(1, 200)),
        "dowel_length_mm": dice.rarely(dice.randrange(50, b)),
        "plate_thickness_mm": plate,
        "slot_width_mm": dice.one(None, plate + dice.randrange(-1, 4)),
        "slot_offset_mm": dice.rarely(dice.randrange(-16, 17)),
        "plate_edge_mm": dice.one(None, round(d * dice.uniform(1, 4))),
    }


def _butted(dice, type, b, corner):
    cut = dice.rarely("beam_against_column", "beam_on_column")
    h = corner["column" if cut == "beam_on_column" else "beam"]["depth_mm"]
    d, dowel = dice.one(12, 14, 16, 20, 24), dice.one(5, 6, 10, 16, 20, 30, 31)
    first, along, across = (
        dice.randrange(225, 260),
        round(dowel * dice.uniform(4, 7)),
        round(dowel * dice.uniform(1.2, 2)),
    )
    lanes = dice.one([0], [-across, across], [10 - b // 3, 10])
    dowels = [(first + i * along, y) for i in range(dice.one(1, 2, 2)) for y in lanes]
    shared = {
        "cut": cut,
        "rod_diameter_mm": d,
        "rod_steel": dice.one("4.6", "8.8", "10.9"),
        "end_plate_thickness_mm": dice.randrange(6, 30),
        "bearing_length_mm": dice.one(None, dice.randrange(100, 420)),
        "bearing_width_mm": dice.rarely(dice.randrange(100, 260)),
        "bearing_plate_mm": dice.one(None, 20),
        "bearing_screws": dice.one(0, 2, 4),
        "screw": f"ASSY plus VG {dice.one(6, 8, 8, 10)}",
        "shear_dowels_mm": dice.rarely(
            [(dice.one(dice.randrange(20, 200), h - dice.randrange(20, 100)), 0)], dice.one(None, *[dowels] * 4)
        ),
        "shear_dowel_diameter_mm": dowel,
        "shear_dowel_depth_mm": dice.one(dice.randrange(20, 80), dice.randrange(80, 400)),
    }
    if type == "III":
        width = dice.randrange(190, 230)
        return shared | {
            "rod_rows_mm": [dice.randrange(120, 170), *dice.one([], [dice.randrange(410, 440)])],
            "end_plate_length_mm": dice.randrange(60, 260),
            "end_plate_width_mm": dice.randrange(50, 110),
            "sleeve_grade": dice.choice(_GRADES),
            "sleeve_length_mm": dice.randrange(350, 520),
            "sleeve_width_mm": width,
            "sleeve_thickness_mm": dice.randrange(75, 100),
            "sleeve_groove_mm": dice.one(None, d + dice.randrange(-2, 8)),
            "sleeve_gap_mm": dice.one(None, 20),
            "screw": f"ASSY plus VG {dice.one(6, 8)}",
            "sleeve_screws": dice.one(1, 2, 4),
        }
    edge, pitch = round(d * dice.uniform(2, 4)), round(d * dice.uniform(4.2, 6.5))
    inner = h - round(d * dice.uniform(1.5, 4))
    rows = [edge, *dice.one([], [edge + pitch]), *dice.one([], [inner], [inner - pitch, inner])]
    spacing, count = min(round(d * dice.uniform(4.2, 7)), b - 50), dice.one(1, 2)
    lanes = [y + dice.randrange(-12, 13) for y in ([0] if count == 1 else [-spacing // 2, spacing // 2])]
    return shared | {
        "rod_rows_mm": rows,
        "rods_per_row": count,
        "rod_spacing_mm": spacing,
        "rods_mm": dice.one(None, [(row, y) for row in reversed(rows) for y in lanes]),
        "bonded_length_mm": dice.one(dice.randrange(100, 320), dice.randrange(240, 1200)),
        "end_plate_length_mm": pitch + dice.randrange(30, 120),
        "end_plate_width_mm": dice.randrange(b, b + 40) if count == 2 else dice.randrange(60, b),
        "end_plate_screws": dice.one(0, 0, 2),
    }
