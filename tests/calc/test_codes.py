"""A design code lives in one module, and gets nothing that it does not give."""

import re

import pytest

from bimjoint.calc import (
    HousingInput,
    TenonInput,
    check_corner,
    check_housing,
    check_tenon,
    load_pack,
)
from bimjoint.calc.codes import CODES, CodeTimber, DesignCode
from bimjoint.calc.codes.research import Research, ResearchTimber
from bimjoint.calc.packs import BUILT_IN
from bimjoint.calc.rules_dir import RULES_DIR
from tests.calc.joints import INTO_BEAM, S_080, checks, sample_corner
from tests.support.shared import ROOT

CORNER = sample_corner("I")
SCREWS = {"count": 2, "diameter_mm": 8, "length_mm": 120, "product": "ASSY plus VG"}


def with_only_the_required(base, model):
    return {name: getattr(model, name) for name in base.__abstractmethods__}


@pytest.fixture
def bare(monkeypatch):
    """A pack of a new code that gives only what it must."""
    timber = type("BareTimber", (CodeTimber,), with_only_the_required(CodeTimber, ResearchTimber))
    own = {"title": "Bare", "tables": {}, "values": None, "timber": lambda *given: timber(*given)}
    monkeypatch.setitem(CODES, "bare", type("Bare", (DesignCode,), with_only_the_required(DesignCode, Research) | own))
    return load_pack().model_copy(update={"code": "bare", "eurocode": None})


@pytest.mark.parametrize(
    ("changes", "rule"),
    [
        ({}, "splitting"),
        ({"host_screws": SCREWS}, "self-tapping screws"),
        ({"host_is_post": True, "housing_height_mm": 100, "supported_notch_mm": 30}, "a notch at a support"),
    ],
)
def test_a_rule_that_a_code_lacks_withholds_the_pass_and_hides_no_failure(bare, changes, rule):
    light, heavy = (check_housing(HousingInput(**S_080 | changes, shear_kN=kN), bare) for kN in (0.1, 500))
    assert (light.status, heavy.status) == ("not_checked", "fail")
    assert [(reason.code, rule in reason) for reason in light.not_checked] == [("code_lacks_rule", True)]
    assert "supported_bearing" in checks(light)


def test_fracture_needs_the_codes_own_factors(bare):
    result = check_tenon(TenonInput(**INTO_BEAM, shear_kN=0.1), bare)
    assert "notch_fracture" not in checks(result) and any("fracture" in reason for reason in result.not_checked)


def test_a_new_code_gives_corners_only_their_stiffness(bare):
    result = check_corner(CORNER, bare)
    assert (result.status, result.checks, result.not_checked[0].code) == ("not_checked", [], "code_lacks_corners")
    assert result.stiffness == check_corner(CORNER).stiffness


def test_a_code_that_is_not_registered_has_no_factors():
    pack = load_pack().model_copy(update={"code": "unheard of", "eurocode": None})
    for attempt in (lambda: check_corner(CORNER, pack), lambda: pack.gamma_M("connection")):
        with pytest.raises(ValueError, match="is not known"):
            attempt()


def test_every_pack_file_belongs_to_one_code():
    assert sorted(path.stem for path in (RULES_DIR / "packs").glob("*.toml")) == sorted([*BUILT_IN, "common"])
    assert all(load_pack(name).code == code.name for code in CODES.values() for name in code.packs)


def test_nothing_outside_the_codes_switches_on_one():
    tables = "|".join(key for code in CODES.values() for key in code.tables)
    names = "|".join(map(re.escape, BUILT_IN))
    switch = re.compile(rf"""pack\.({tables})\b|german_annex|(==|!=| in) [({{]?["']({names})["']""")
    sources = [path for path in (ROOT / "bimjoint").rglob("*.py") if path.parent.name != "codes"]
    assert [path.name for path in sources if switch.search(path.read_text(encoding="utf-8"))] == []
