"""The grades of the NDS Supplement, and the names that models give them."""

import csv

import pytest

from bimjoint import ifc
from bimjoint.calc import load_pack
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar
from tests.calc.joints import housing
from tests.calc.nds import FIR, IN, PSI, own_pack
from tests.support.shared import shared_file

NDS = load_pack("nds")
FIELDS = {
    **{
        "F_b": "f_m",
        "F_t": "f_t0",
        "F_v": "f_v",
        "F_c_perp": "f_c90",
        "F_c": "f_c0",
        "E": "E_0_mean",
        "E_min": "E_0_05",
    },
    **{"F_by": "f_m_side", "F_vy": "f_v_side", "F_c_perp_y": "f_c90_side", "E_y": "E_side", "E_y_min": "E_min_side"},
}
SECTIONS = {"beams and stringers": (5.5, 9.5), "posts and timbers": (8, 10), "2-4": (1.5, 3.5), "5-6": (2, 6)}
SECTIONS |= {"8": (1.5, 7.25), "10": (4, 10), "12": (3.5, 11.25), "dimension lumber": (4, 8), "glulam": (5, 12)}

NAMES = {
    "DF #1": FIR,
    "No.1 Doug Fir 8x10 FOHC": FIR,
    "D.Fir-L No.1": FIR,
    "DF-L #1 & Btr": FIR,
    "DouglasFir_No1": FIR,
    "Douglas Fir-Larch Sel. Str.": "Douglas Fir-Larch Select Structural",
    "DFL SS": "Douglas Fir-Larch Select Structural",
    "DF Dense #1": "Douglas Fir-Larch Dense No. 1",
    "DF Dense #2": "Douglas Fir-Larch No. 2",
    "SPF #1/#2": "Spruce-Pine-Fir No. 2",
    "S-P-F No.1/2": "Spruce-Pine-Fir No. 2",
    "White Oak No. 2": "White Oak No. 2",
    "N. Red Oak #1": "Northern Red Oak No. 1",
    "Southern Yellow Pine Grade 1": "Southern Pine No. 1",
    "SPF S-DRY #2": "Spruce-Pine-Fir No. 2",
    "DF S4S #1": FIR,
    "EWP #1": "Eastern White Pine No. 1",
    "GLB 24F-V4 DF/DF": "24F-V4",
    "Glulam 24F-1.8E": "24F-1.8E",
}
ASSUMED = {
    "Doug Fir": "Douglas Fir-Larch No. 2",
    "EWP": "Eastern White Pine No. 2",
    "Wood - Oak": "Mixed Oak No. 2",
    "Douglas Fir glulam": "24F-1.7E",
    "White Oak post #1": "White Oak No. 2",
    "Lumber": "Spruce-Pine-Fir No. 2",
}
WITHOUT_VALUES = [
    *("DF #3", "SPF Stud", "Douglas Fir-South No. 1", "SPF (S) #2", "Hem-Fir (North) No. 1", "Western Red Cedar"),
    *("Mixed Southern Pine #1", "Western White Pine #1", "EWP LVL 2.0E", "24F-V4 SP/SP", "20F-V12", "SP #1 Non-Dense"),
]


def test_every_value_is_the_supplements():
    rows = list(csv.DictReader(shared_file("engineering/materials-nds.csv").read_text(encoding="utf-8").splitlines()))
    for row in rows:
        size, name = row["size_class"], f"{row['species']} {row['grade']}"
        b, d = SECTIONS.get(size) or SECTIONS[size.split()[2]]
        grade = NDS.grade("24F-V4" if row["species"] == "Douglas Fir glulam" else name, b * IN, d * IN)
        expected = {field: float(row[f"{key}_psi"]) for key, field in FIELDS.items() if row[f"{key}_psi"]}
        assert {field: getattr(grade, f"{field}_MPa") / PSI for field in expected} == pytest.approx(expected, rel=1e-5)
        assert grade.hogging_ratio == pytest.approx(float(row["F_b_hogging_psi"] or row["F_b_psi"]) / expected["f_m"])
        assert (grade.relative_density, grade.sources) == (float(row["G"]), int(row["min_agreeing_sources"]))
        assert (grade.kind == "hardwood") == ("Oak" in name)
    assert sum(NDS.grade(name).values == "allowable" for name in NDS.all_grades.names) == len(rows) + 1  # and 24F-V8


@pytest.fixture(scope="module")
def members(tmp_path_factory):
    apart = {"Doug Fir beam": {"Timber": {"Grade": "No. 1"}}}
    parts = [
        Part(name, bar((0, 500 * at, 0), (3000, 500 * at, 0), 140, 240), material=name, properties=apart.get(name, {}))
        for at, name in enumerate([*NAMES, *ASSUMED, *WITHOUT_VALUES, *apart, "Mapped"])
    ]
    parts.append(Part("White pine girt", bar((0, 0, 900), (3000, 0, 900), 140, 240), material="Wood"))
    model = ifc.open_model(write_ifc(parts, tmp_path_factory.mktemp("names") / "names.ifc"))
    building = ifc.read_building(model, {"Mapped": "white oak"}, NDS)
    return {member.name: member for member in building.members}, building.warnings


def test_the_names_of_models(members):
    found = {name: (member.grade, member.grade_assumed) for name, member in members[0].items()}
    expected = {name: (grade, False) for name, grade in (NAMES | {"Doug Fir beam": FIR}).items()}
    expected |= {
        name: (grade, True)
        for name, grade in (ASSUMED | {"Mapped": "White Oak No. 2", "White pine girt": ASSUMED["EWP"]}).items()
    }
    assert {name: found[name] for name in expected} == expected
    assert any("'EWP' have no grade, so Eastern White Pine No. 2 is assumed" in warning for warning in members[1])


def test_a_weaker_namesake_gets_no_values(members):
    assert [name for name, member in members[0].items() if member.grade_without_values] == WITHOUT_VALUES


def test_a_species_alone_says_what_is_assumed():
    assert "'Doug Fir' names no grade, so Douglas Fir-Larch No. 2 is assumed" in NDS.grade("Doug Fir", 140, 240).note
    with pytest.raises(ValueError, match="Unknown grade"):
        NDS.grade("Doug Fir No. 3")


def test_dense_lumber_has_the_plain_values():
    assert NDS.grade("DF Dense No. 1", 38, 184).f_m_MPa / PSI == pytest.approx(1000, rel=1e-5)


def test_each_code_keeps_its_own_douglas_fir():
    assert load_pack("csa-o86").grade(FIR, 140, 241).f_m_MPa == 15.8
    assert [reason.code for reason in housing("nds", host_grade="C24").not_checked] == ["grade_of_another_code"]


def test_an_own_grade_in_psi(tmp_path):
    cedar = '[grades.Cedar]\nkind = "softwood"\nvalues = "allowable"\nrelative_density = 0.36\nE_psi = 1e6\n'
    cedar += "F_b_psi = 875\nF_t_psi = 600\nF_v_psi = 140\nF_c_perp_psi = 425\n"
    grade = own_pack(tmp_path, cedar + "F_c_psi = 800").grade("cedar")
    assert (grade.f_c0_MPa / PSI, grade.E_0_05_MPa / PSI) == pytest.approx((800, 360_000), rel=1e-3)
    with pytest.raises(ValueError, match="F_c_psi"):
        own_pack(tmp_path, cedar)


def test_a_format_goes_with_its_own_combinations(tmp_path):
    with pytest.raises(ValueError, match="asce7-lrfd"):
        own_pack(tmp_path, '[nds]\nmethod = "lrfd"')
