"""A setting that had no effect withholds the passes that it might have changed."""

import pytest

import bimjoint
from bimjoint.calc import HousingInput, check_housing, load_pack
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar
from tests.support.shared import ROOT


@pytest.fixture
def check(tmp_path):
    def run(settings, material="Fichte", properties=None, duration=""):
        parts = [
            Part("Girder", bar((0, 0, 0), (3000, 0, 0), 160, 360), material="GL24h"),
            Part("Joist", bar((1500, 80, 80), (1500, 3000, 80), 100, 200), material=material),
        ]
        parts[1].properties = properties or {}
        (tmp_path / "site.toml").write_text(settings)
        (tmp_path / "loads.csv").write_text(f"supported,host,shear_kN,duration\nJoist,Girder,2,{duration}\n")
        options = bimjoint.Options(project=tmp_path / "site.toml", loads=tmp_path / "loads.csv")
        results = bimjoint.check(write_ifc(parts, tmp_path / "floor.ifc"), options=options)
        (joint,), run.warnings = results.joints, results.warnings
        return joint.status, [question.code for question in results.questions]

    return run


@pytest.mark.parametrize(
    ("settings", "more", "code"),
    [
        ('[materials]\n"Spruce" = "C16"', {}, "idle_material"),
        ('[materials]\n"*" = "C16"', {}, "idle_material"),
        ('[materials]\n"Fichte C24." = "C16"', {"material": "Fichte C24"}, "idle_material"),
        ('[materials]\n"Fichtee" = "not timber"', {}, "idle_material"),
        ('[[proposals.choose]]\nname = "Joyst"\njoint = "none"', {}, "idle_table"),
        ('[loads]\nlive_duration = "long"', {}, "idle_load_setting"),
        ("[loads]\ncombinations = [{ dead = 1.35, live = 1.5 }]", {}, "idle_load_setting"),
        ("", {"properties": {"BimJoint_Cornr": {"Type": "I"}}}, "unknown_property_set"),
    ],
)
def test_the_pass_is_withheld(check, settings, more, code):
    assert check(settings, **more) == ("not_checked", [code])


@pytest.mark.parametrize(
    ("settings", "more"),
    [
        ("", {}),
        ('[materials]\n"Spruce" = "C30"', {}),
        ('[materials]\n"Spruce" = "C16"', {"material": "C24"}),
        ('[materials]\n"Trim" = "not timber"', {}),
        ('[[corners]]\nname = "Knee"\ntype = "I"', {}),
        ('[loads]\nlive_duration = "long"', {"duration": "long"}),
        ('[loads]\nsnow_duration = "short"', {}),
    ],
)
def test_a_setting_that_could_not_have_mattered_leaves_it(check, settings, more):
    assert check(settings, **more) == ("pass", [])


def test_a_corner_table_that_selects_nothing_withholds_the_corners(tmp_path):
    def passes(more):
        (tmp_path / "site.toml").write_text(more)
        options = bimjoint.Options(project=tmp_path / "site.toml", loads=ROOT / "samples/hall.loads.csv")
        results = bimjoint.check(ROOT / "samples/hall.ifc", options=options)
        return sum(joint.kind == "frame_corner" and joint.status == "pass" for joint in results.joints)

    assert passes("") > 0
    assert passes('[[corners]]\nname = "No such"\ntype = "I"') == 0


@pytest.mark.parametrize(
    ("pack", "status"),
    [
        ("[eurocode.softwood]\nk_cr = 0.3\ncracked_shear_MPa = 2", "not_checked"),
        ("[eurocode.softwood]\nk_cr = 0.9\ncracked_shear_MPa = 2", "pass"),
        ("[eurocode.lvl]\nk_cr = 0.3\ncracked_shear_MPa = 2", "pass"),
        ("[grades.C24]\nrelative_density = 0.3\nrho_mean_kg_m3 = 420", "not_checked"),
        ("[grades.C30]\nrelative_density = 0.3\nrho_mean_kg_m3 = 460", "pass"),
        ('[grades.C16]\nname = "Fichte"', "not_checked"),
        ('[grades.C16]\nname = "Larch"', "pass"),
        ("[screws.host]\nfrom_cut = [4, 2.5]", "pass"),
    ],
)
def test_a_stored_pack_opens_with_a_warning_and_passes_nothing_that_its_idle_setting_touches(
    pack, status, check, tmp_path
):
    (tmp_path / "office.toml").write_text(f'extends = "en1995"\n{pack}')
    assert check('rules = "office.toml"') == (status, ["idle_pack_setting"] * (status != "pass"))
    assert sum("The rule pack's" in warning for warning in check.warnings) == 1


def test_screws_count_for_no_pass_under_distances_in_the_wrong_order(tmp_path):
    (tmp_path / "office.toml").write_text('extends = "en1995"\n[screws.host]\nfrom_cut = [4, 2.5]')
    sizes = {"host_width_mm": 160, "host_depth_mm": 300, "bearing_depth_mm": 100, "housing_depth_mm": 40}
    sizes |= {"housing_width_mm": 80, "supported_depth_mm": 200, "shear_kN": 2}
    screws = {"count": 2, "diameter_mm": 8, "length_mm": 200, "product": "ASSY plus VG 8"}
    housing = HousingInput(**sizes, host_screws=screws)
    statuses = [check_housing(housing, load_pack(pack)).status for pack in ("en1995", tmp_path / "office.toml")]
    assert statuses == ["pass", "not_checked"]
