from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bimjoint.errors import InputError
from bimjoint.project.file import read_project

CLEAN = """\
rules = "en1995-de"
[materials]
"Fichte für Träger" = "C24"  # Größe
[loads]
dead_kPa = 1.5
[screws]
adopt = true
[[corners]]
type = "II"
rod_rows_mm = [50, 130]
"""


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, encoding="utf-8"):
        path = tmp_path / "project.toml"
        path.write_bytes(content.encode(encoding))
        return read_project(path)

    return write_and_read


def test_a_clean_file(read):
    project = read(CLEAN)
    assert (project.rules, project.materials) == ("en1995-de", {"Fichte für Träger": "C24"})
    assert (project.loads.dead_kPa, project.screws.adopt, project.corners[0].rod_rows_mm) == (1.5, True, [50, 130])


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252", "cp1250"])
def test_as_windows_saves_it(read, encoding):
    assert read(CLEAN.replace("\n", "\r\n"), encoding) == read(CLEAN)


@pytest.mark.parametrize(
    ("clean", "untidy"),
    [
        ("[loads]", "[LOADS]"),
        ("dead_kPa", "Dead-KPA"),
        ("true", "TRUE"),
        ('"II"', '"ii"'),
        ("[[corners]]", "[corners]"),
        ("= 1.5", "=\xa01.5"),
    ],
)
def test_slips_that_leave_no_doubt(read, clean, untidy):
    assert read(CLEAN.replace(clean, untidy)) == read(CLEAN)


def test_a_guessed_code_page_is_reported_only_where_it_matters(read):
    assert read('# Střecha\n[materials]\n"Smrk" = "C24"', "cp1250").warnings == []
    (warning,) = read('[materials]\n"Dřevo" = "C24"', "cp1250").warnings
    assert "line 2" in warning
    assert "UTF-8" in warning


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("[load]\ndead_kPa = 1", "load: unknown key. Did you mean loads?"),
        ("[loads]\nded_kPa = 1", "loads.ded_kPa: unknown key. Did you mean dead_kPa?"),
        ("[loads]\nsnow = 1", "as in snow_kPa or snow_psf"),
        ("dead_kPa = 1", "dead_kPa belongs under [loads]"),
        ('[screws]\nrules = "research"', "rules belongs at the top"),
        ("[loads]\ndead_kPa = 1\nDEAD_KPA = 2", "loads.dead_kPa is given twice"),
        ("[loads]\ndead_kPa = 1\ndead_kPa = 2", "line 3: cannot read `dead_kPa = 2`. This key or table is given twice"),
        ('[loads]\ndead_kPa = "heavy"', "loads.dead_kPa: 'heavy' is not a number"),
        ("[loads]\ndead_kPa = true", "loads.dead_kPa: expected a number"),
        ("[loads]\ndead_kPa = nan", "loads.dead_kPa: "),
        ("[loads]\ndead_kPa = 1,5", "line 2: cannot read `dead_kPa = 1,5`. Write numbers with a decimal point"),
        ("[loads]\ndead_kPa = 1.5 kPa", "Put a number and its unit in quotes"),
        ("rules = en1995", "Put text in quotes"),
        ("rules = “en1995”", "Use straight quotes"),
        ('rules = "C:\\Users\\me.toml"', "Write paths with /"),
        ('[materials]\nOak beam = "D30"', "Put the name in quotes"),
        ("[[corners]]\n[[corners]]\ndowel_rows = 0", "corners[2].dowel_rows: it should be greater than or equal to 1"),
        ('[fabrication]\ncorner_relief = "dogbone"', "Did you mean 'dog-bone'?"),
        ("[[corners]]\nname = 3", "corners[1].name: expected text in quotes, not 3"),
        ("format = 2", "format: it should be 1"),
    ],
)
def test_a_mistake_gets_its_key_and_a_fix(read, content, message):
    with pytest.raises(InputError) as raised:
        read(content)
    assert str(raised.value).startswith("project.toml")
    assert message in str(raised.value)


def test_paths_are_relative_to_the_file(read, tmp_path):
    assert Path(read("rules = 'packs\\office.toml'").rules) == tmp_path / "packs" / "office.toml"


@given(st.integers(0, len(CLEAN)), st.integers(0, 6), st.text("[]{}=\"'.,#\\\n a1-", max_size=3))
def test_a_damaged_file_reads_or_gets_one_line(tmp_path_factory, at, dropped, added):
    path = tmp_path_factory.getbasetemp() / "damaged.toml"
    path.write_text(CLEAN[:at] + added + CLEAN[at + dropped :], encoding="utf-8")
    try:
        assert read_project(path).format == 1
    except InputError as error:
        assert len(str(error).splitlines()) == 1
