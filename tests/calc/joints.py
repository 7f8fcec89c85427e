"""The joints that the tests vary."""

import tomllib

from bimjoint.calc import CornerInput, HousingInput, TenonInput, check_housing, check_tenon, load_pack
from tests.support.shared import ROOT

S_080 = {
    "host_width_mm": 100,
    "host_depth_mm": 250,
    "bearing_depth_mm": 57,
    "housing_width_mm": 89,
    "housing_depth_mm": 25,
}
J_L100 = {
    "beam_width_mm": 210,
    "beam_depth_mm": 600,
    "notch_top_mm": 180,
    "notch_bottom_mm": 180,
    "notch_length_mm": 150,
    "tenon_length_mm": 100,
    "tenon_width_mm": 105,
    "host_is_post": True,
    "host_width_mm": 300,
    "host_depth_mm": 210,
}
INTO_BEAM = {
    "beam_width_mm": 100,
    "beam_depth_mm": 200,
    "notch_top_mm": 90,
    "notch_bottom_mm": 50,
    "notch_length_mm": 0,
    "tenon_length_mm": 50,
    "tenon_width_mm": 100,
    "host_is_post": False,
    "host_width_mm": 160,
    "host_depth_mm": 300,
    "bearing_depth_mm": 150,
}


def housing(rules="en1995", **changes):
    return check_housing(HousingInput(**S_080 | changes), load_pack(rules))


def tenon(rules="en1995", **changes):
    return check_tenon(TenonInput(**J_L100 | changes), load_pack(rules))


def sample_corner(type, **changes):
    given = tomllib.loads((ROOT / f"samples/corner-{type}.toml").read_text(encoding="utf-8"))
    del given["format"]
    return CornerInput(**given | changes)


def checks(calculation):
    return {check.id: check for check in calculation.checks}


def resistance(calculation, name):
    return checks(calculation)[name].resistance


def says(texts, words):
    return any(words in text for text in texts)
