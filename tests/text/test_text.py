import csv

import pytest
from hypothesis import given
from hypothesis import strategies as st
from lxml import etree

from bimjoint import text
from bimjoint.errors import InputError


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r", "\r\r\n"])
def test_unicode_has_one_reading(encoding, newline):
    (reading,) = text.readings(f"name,Träger 梁{newline}next".encode(encoding), "a.csv")
    assert reading.text == "name,Träger 梁\nnext"


@pytest.mark.parametrize(
    ("name", "encoding"),
    [
        ("Träger Süd", "cp1252"),
        ("Bjælke på væg", "cp1252"),
        ("Mélèze étage", "cp1252"),
        ("Балка перекрытия", "cp1251"),
        ("土台 ひのき", "cp932"),
        ("梁", "cp932"),
        ("Träger Süd", "cp850"),
    ],
)
def test_the_likeliest_code_page_is_the_right_one(name, encoding):
    assert text.readings(f'a = "{name}"'.encode(encoding), "a.toml")[0].text == f'a = "{name}"'


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR" + b"x" * 40, "not a text file"),
        (b"\xef\xbb\xbfa\nb\xff", "line 2"),
        ("für Träger\n".encode() + b"\xff", "line 2"),
    ],
)
def test_what_is_not_text_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        text.readings(data, "a.csv")


def test_unreadable_files_get_one_line(tmp_path, monkeypatch):
    with pytest.raises(InputError, match="Cannot read the load table"):
        text.read_bytes(tmp_path / "absent.csv", "load table")
    with pytest.raises(InputError, match="is a folder"):
        text.read_bytes(tmp_path, "load table")
    monkeypatch.setattr(text, "MAX_TEXT_BYTES", 3)
    (tmp_path / "big.csv").write_text("abcd")
    with pytest.raises(InputError, match="limit"):
        text.read_bytes(tmp_path / "big.csv", "load table")


def test_csv_keeps_names_as_text_and_numbers_as_numbers(tmp_path):
    path = tmp_path / "a.csv"
    text.write_csv(path, ["h"], [["=cmd()", "\t+1", "-x", "@a", "a;=b", 'q"\n,', "梁", -1.5, None]])
    with path.open(encoding="utf-8-sig", newline="") as file:
        assert list(csv.reader(file))[1] == ["'=cmd()", "' +1", "'-x", "'@a", "a;'=b", 'q" ,', "梁", "-1.5", ""]
    assert path.read_bytes().startswith(b"\xef\xbb\xbf")


@pytest.mark.parametrize(
    ("name", "safe"),
    [("../../etc/x", "etc_x"), ("CON.txt", "_CON.txt"), ("a:b?", "a_b"), ("..", "unnamed"), ("梁 1", "梁_1")],
)
def test_file_names(name, safe):
    assert text.file_name(name) == safe


@given(st.text(st.characters()))
def test_any_name_survives_xml_and_the_terminal(name):
    element = etree.Element("a", name=text.xml_text(name))
    assert etree.fromstring(etree.tostring(element)).get("name") == text.xml_text(name)
    assert len(text.one_line(name + "\x1b").splitlines()) == 1
    assert "\x1b" not in text.one_line(name + "\x1b")
