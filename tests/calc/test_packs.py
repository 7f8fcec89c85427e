import pytest

from bimjoint.calc import load_pack
from bimjoint.calc.packs import BUILT_IN
from bimjoint.calc.rules_dir import RULES_DIR
from tests.calc.joints import housing, resistance, says

EN1995 = (RULES_DIR / "packs" / "en1995.toml").read_text(encoding="utf-8")


def own_pack(tmp_path, text, name="office.toml", encoding="utf-8"):
    path = tmp_path / name
    path.write_bytes(text.encode(encoding))
    return path


@pytest.mark.parametrize(
    ("written", "section", "name"),
    [
        ("c 24", (), "C24"),
        ("gl24 H", (), "GL24h"),
        ("Ｅ６５－Ｆ２２５", (), "E65-F225"),
        ("JAS E65-F225 sugi", (), "E65-F225"),
        ("D.Fir-L No.1", (100, 250), "D.Fir-L No.1/No.2 dimension lumber"),
        ("Douglas Fir-Larch #1", (130, 225), "D.Fir-L No.1 beam and stringer"),
        ("D.Fir-L No.1", (191, 140), "D.Fir-L No.1 post and timber"),
        ("S-P-F No.1/No.2", (140, 292), "SPF No.2 beam and stringer"),
        ("hem-fir select structural", (38, 184), "Hem-Fir SS dimension lumber"),
    ],
)
def test_grades_are_found_in_their_usual_spellings(written, section, name):
    assert load_pack().grade(written, *section).name == name


def test_a_chosen_size_category_is_said():
    assert says(housing("csa-o86", host_grade="D.Fir-L No.1").notes, "taken as dimension lumber")


@pytest.mark.parametrize("section", [(), (108, 250)])
def test_an_open_size_category_gets_the_lowest_values(section):
    grade = load_pack().grade("D.Fir-L No.1", *section)
    assert (grade.f_v_MPa, grade.f_m_MPa) == (1.5, 10)


def test_an_unknown_grade_gets_the_nearest_name():
    with pytest.raises(ValueError, match="Did you mean 'GL24h'"):
        load_pack().grade("GL24hh")


@pytest.mark.parametrize(
    ("rules", "grade", "fix"),
    [("en1995", "D.Fir-L No.1", "csa-o86"), ("en1995-de", "E65-F225", "research"), ("csa-o86", "C24", "en1995")],
)
def test_a_grade_of_another_code_never_enters_the_formulas(rules, grade, fix):
    result = housing(rules, host_grade=grade, shear_kN=1000)
    assert (result.status, result.checks) == ("not_checked", [])
    assert says(result.not_checked, f"--rules {fix}")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "cp1252"])
def test_a_pack_changes_only_what_it_names(tmp_path, encoding):
    text = 'extends = "en1995" # für Norwegen\r\n[eurocode.softwood]\r\ngamma_M = 1.25\r\n'
    path = own_pack(tmp_path, text, encoding=encoding)
    own, base = housing(path), housing()
    assert load_pack(path).name == "office"
    assert resistance(own, "seat_bearing") == pytest.approx(resistance(base, "seat_bearing") * 1.3 / 1.25)
    assert resistance(own, "host_splitting") == resistance(base, "host_splitting")


def test_a_pack_adds_grades_and_is_extended_in_turn(tmp_path):
    own_pack(tmp_path, 'extends = "en1995-de"\n[grades."Site oak"]\nlike = "D30"\nf_v_MPa = 3.0\n', "base.toml")
    pack = load_pack(own_pack(tmp_path, 'extends = "base.toml"\ndefault_grade = "site oak"\n'))
    grade = pack.grade(pack.default_grade)
    assert (grade.name, grade.f_v_MPa, grade.f_m_MPa, pack.gamma_M("glulam")) == ("Site oak", 3.0, 30, 1.3)
    with pytest.raises(ValueError, match="must be one of"):
        load_pack(tmp_path / "office.toml", allow_paths=False)


def test_an_edited_pack_cannot_pass_for_a_built_in_one(tmp_path):
    assert load_pack(own_pack(tmp_path, 'name = "en1995"\nextends = "en1995"')).name == "en1995 (office.toml)"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("[eurocode.softwood]\ngama_M = 1.2", r"eurocode.softwood.gama_M: unknown key. Did you mean gamma_M\?"),
        ("[eurocode.glulam]\ngamma_M = 0.5", "eurocode.glulam.gamma_M: it should be greater than or equal to 1"),
        ("[eurocode.glulam]\nk_cr = nan", "k_cr: it should be a finite number"),
        ("format = 2", "has format 2"),
        ('code = "research"', "keeps the code"),
        ('combinations = "characteristic"', "need the loads of en1990 or en1990-de or nbc"),
        ('default_grade = "C25"', "default_grade: unknown grade"),
        ('[grades.Oak]\nkind = "hardwood"', "grades.Oak.values: this value is required"),
        ('[grades.Oak]\nlike = "D31"', "grades.Oak.like"),
        ("[grades.C24]\nf_v = 3", r"grades.C24.f_v: unknown key. Did you mean f_v_MPa\?"),
        ("[screws.products.Mine]\ndiameter_mm = 8\nf_ax_k_MPa = 12", "go together"),
        ("[screws.products.Mine]\ndiameter = 8", r"Did you mean diameter_mm\?"),
        ("gamma = 1,3", "not valid TOML"),
    ],
)
def test_a_mistake_in_a_pack_is_named_in_one_line(tmp_path, text, message):
    with pytest.raises(ValueError, match=message) as caught:
        load_pack(own_pack(tmp_path, f'extends = "en1995"\n{text}\n'))
    assert str(caught.value).startswith("office.toml") and "\n" not in str(caught.value)


def test_packs_that_cannot_be_found_or_followed(tmp_path):
    for given, message in (
        ("en1955", "Did you mean en1995"),
        (tmp_path / "absent.toml", "Cannot read"),
        (tmp_path, "is a folder"),
        (own_pack(tmp_path, 'extends = "office.toml"'), "extends itself"),
        (own_pack(tmp_path, "", "empty.toml"), "needs extends"),
    ):
        with pytest.raises(ValueError, match=message):
            load_pack(given)


def test_a_packs_own_k_cr_replaces_the_annexs(tmp_path):
    pack = load_pack(own_pack(tmp_path, 'extends = "en1995-de"\n[eurocode.softwood]\nk_cr = 0.3'))
    assert (pack.k_cr(pack.grade("C24")), pack.k_cr(pack.grade("GL24h"))) == (0.3, 2.5 / 3.5)
    assert load_pack("en1995-de").k_cr(pack.grade("C24")) == 0.5


def test_a_relative_density_replaces_the_inherited_densities(tmp_path):
    pack = load_pack(own_pack(tmp_path, 'extends = "en1995"\n[grades.Cedar]\nlike = "C24"\nrelative_density = 0.3'))
    assert (pack.grade("Cedar").rho_mean_kg_m3, pack.grade("Cedar").rho_k_kg_m3) == (336, 282.2)


def test_a_packs_own_screw_is_not_shadowed_by_the_catalogues(tmp_path):
    own = '[screws.products.Ours]\nseries = "ASSY plus VG"\ndiameter_mm = 8\nf_tens_k_kN = 17\n'
    own += '[screws.products."ASSY plus VG A2"]\ndiameter_mm = 8\nf_tens_k_kN = 12'
    screws = load_pack(own_pack(tmp_path, f'extends = "en1995"\n{own}')).screws
    names = ("ASSY plus VG 8x200", "ASSY plus VG A2 8x200", "ASSY plus VG 8")
    assert [screws.product(name, 8).f_tens_k_kN for name in names] == [17, 12, 20]


def test_research_has_no_rule_for_the_hosts_end_to_set(tmp_path):
    [idle] = load_pack(own_pack(tmp_path, 'extends = "research"\n[limits]\nmin_end_distance_ratio = 0.5')).idle
    assert "min_end_distance_ratio has no effect" in idle.reason
    assert [pack for pack in BUILT_IN if load_pack(pack).idle] == []


@pytest.mark.parametrize(
    ("name", "encoding"), [("Сосна 2 сорт", "cp1251"), ("Kärnfuru", "cp1252"), ("Świerk żółty", "cp1250")]
)
def test_a_grade_keeps_its_name_in_a_legacy_code_page(tmp_path, name, encoding):
    path = own_pack(tmp_path, f'extends = "en1995"\n[grades."{name}"]\nlike = "C24"', encoding=encoding)
    assert load_pack(path).grade(name).name == name


def test_a_stray_byte_in_a_comment_does_no_harm(tmp_path):
    path = tmp_path / "office.toml"
    path.write_bytes('extends = "en1995" # größer, schöner '.encode() + b"\xfc")
    assert load_pack(path).code == "en1995"


def test_what_a_grade_leaves_out_is_estimated(tmp_path):
    given = "values = 'characteristic'\nf_m_MPa = 20\nf_t0_MPa = 9\nf_c90_MPa = 2\nf_v_MPa = 3\nE_0_mean_MPa = 9000"
    pack = load_pack(
        own_pack(tmp_path, f"extends = 'en1995'\n[grades.Own]\nkind = 'softwood'\n{given}\nrho_k_kg_m3 = 336")
    )
    assert (pack.grade("Own").E_0_05_MPa, pack.grade("Own").rho_mean_kg_m3) == (6000, 400)


def test_a_table_under_a_grades_name_changes_that_grade(tmp_path):
    text = 'extends = "en1995"\n[grades."c 24"]\nf_v_MPa = 3\nrelative_density = 0.4\nrho_mean_kg_m3 = 420'
    assert load_pack(own_pack(tmp_path, text)).grade("C24").f_v_MPa == 3


@pytest.mark.parametrize(
    ("written", "section", "f_t0_MPa"),
    [
        ("GL24", (), 17),
        ("20f-E", (), 12.7),
        ("SPF SS", (140, 191), 7.4),
        ("SPF SS", (140, 192), 7),
        ("SPF SS", (102, 140), 8.6),
    ],
)
def test_a_name_that_leaves_something_open_takes_the_weakest_reading(written, section, f_t0_MPa):
    assert load_pack().grade(written, *section).f_t0_MPa == f_t0_MPa


def test_timber_between_the_size_categories_gets_the_lower_values():
    assert [load_pack().grade("D.Fir-L No.1", width, 250).f_m_MPa for width in (113, 114)] == [10, 15.8]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('extends = "csa-o86"\n[csa.K_Z]\nleast_38 = [1.7]', "one value more"),
        ('extends = "csa-o86"\n[csa.K_Z]\nlarger_mm = [89, 114, 140, 191, 292, 241, 343]', "must ascend"),
        ('extends = "en1995"\n[screws.products.Mine]\ndiameter_mm = 8\ncore_diameter_mm = 8', "less than diameter"),
        (EN1995.replace('code = "en1995"', 'code = "en1996"'), "Did you mean en1995"),
        (EN1995.replace('code = "en1995"', 'code = "research"'), r"\[eurocode\] table has no effect"),
        (EN1995.partition("[eurocode]")[0], r"\[eurocode\] table is missing"),
    ],
    ids=range(6),
)
def test_a_pack_whose_tables_do_not_fit_is_refused(tmp_path, text, message):
    with pytest.raises(ValueError, match=message):
        load_pack(own_pack(tmp_path, text))


def test_a_pack_may_repeat_what_it_inherits(tmp_path):
    text = 'extends = "en1995"\n[eurocode.softwood]\nk_cr = 0.67\ncracked_shear_MPa = 2'
    assert load_pack(own_pack(tmp_path, text)).k_cr(load_pack().grade("C24")) == 0.5
    assert (
        load_pack(own_pack(tmp_path, 'extends = "research"\n[limits]\nmin_end_distance_ratio = 0.25')).code
        == "research"
    )
