"""Opening files as they come."""

import re
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st

from bimjoint import ifc
from bimjoint.errors import InputError
from bimjoint.ifc.file import source
from bimjoint.ifc.reading import building
from samples.ifc_builder import ENCODINGS, write_ifc
from samples.shapes import box
from tests.ifc.models import beam
from tests.support.reading import read


@pytest.fixture
def path(tmp_path):
    return write_ifc([beam("first"), beam("second", 500)], tmp_path / "model.ifc")


def zipped(path, *names):
    with zipfile.ZipFile(path.with_suffix(".ifczip"), "w", zipfile.ZIP_DEFLATED) as archive:
        for name in names:
            archive.write(path, name)
    return path.with_suffix(".ifczip")


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda text: b"", "is empty"),
        (lambda text: text[: len(text) // 2], "cut short"),
        (lambda text: b"%PDF-1.7 \xff\x00", "not an IFC file"),
        (lambda text: b'<?xml version="1.0"?><ifcXML>', "ifcXML"),
        (lambda text: text.replace(b"'IFC4'", b"'AUTOMOTIVE_DESIGN'"), "its schema is AUTOMOTIVE_DESIGN"),
        (lambda text: text.replace(b"IFCBEAM(", b"IFCBEAM(((@@"), "is damaged"),
        (lambda text: re.sub(rb"#\d+=.*\n", b"", text), "no IfcProject"),
        (lambda text: b"PK\x03\x04" + text, "damaged or cut-short zip"),
    ],
)
def test_an_unusable_file_gets_one_clear_line(path, change, message):
    path.write_bytes(change(path.read_bytes()))
    with pytest.raises(InputError, match=message) as error:
        ifc.open_model(path)
    assert "\n" not in str(error.value)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(InputError, match="Cannot read"):
        ifc.open_model(tmp_path / "absent.ifc")
    with pytest.raises(InputError, match="folder"):
        ifc.open_model(tmp_path)


def test_a_zip_must_hold_one_model(path):
    assert len(read(zipped(path, "folder/MODEL.IFC", "readme.txt")).members) == 2
    for names in (["readme.txt"], ["a.ifc", "b.ifc"]):
        with pytest.raises(InputError, match="must hold one"):
            ifc.open_model(zipped(path, *names))


@pytest.mark.parametrize(
    ("module", "limit", "message"),
    [
        (source, "MAX_FILE_BYTES", "larger than the limit"),
        (source, "MAX_UNZIPPED_BYTES", "unzips to more"),
        (building, "MAX_MEMBERS", "the limit is 1"),
    ],
)
def test_limits(path, monkeypatch, module, limit, message):
    monkeypatch.setattr(module, limit, 1)
    with pytest.raises(InputError, match=message):
        read(zipped(path, "model.ifc"))


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Träger 木", "utf-8"), ("Träger", "utf-8-sig"), ("Träger", "cp1252"), ("木梁", "utf-16"), (r"C:\dir", "ascii")],
)
def test_names_that_are_not_escaped_as_they_should_be(path, name, encoding):
    path.write_bytes(path.read_text().replace("first", name).replace("second", r"\X2\00E4\X0\ \X\E4").encode(encoding))
    assert [member.name for member in read(path).members] == [name, "ä ä"]


@pytest.mark.parametrize("edition", ["IFC4X3", "IFC4X3_ADD1", "IFC4X1", "IFC4_ADD2"])
def test_other_editions_of_a_schema(path, edition):
    path.write_text(path.read_text().replace("'IFC4'", f"'{edition}'"))
    assert len(read(path).members) == 2


def test_whole_numbers_where_reals_belong(path):
    path.write_text(re.sub(r"(\d)\.([,)])", r"\1\2", path.read_text()))
    assert [member.length_mm for member in read(path).members] == [3000, 3000]


@given(encoding=st.sampled_from(ENCODINGS), data=st.data())
def test_no_single_bad_attribute_ends_the_run(tmp_path, encoding, data):
    parts = [beam(cuts=[box((500, 0, 0), (600, 50, 100))], properties={"BimJoint_Corner": {"Type": "I"}})]
    path = write_ifc(parts, tmp_path / "model.ifc", encoding)
    text = path.read_text()
    start, end = data.draw(
        st.sampled_from([found.span() for found in re.finditer(r"(?<=[(,])(#\d+|-?\d+\.\d*)", text)])
    )
    path.write_text(
        text[:start]
        + data.draw(st.sampled_from(["$", "#99999", "0.", "#4", "1.E300", "()", "IFCREAL(1.)"]))
        + text[end:]
    )
    try:
        found = read(path)
    except InputError as error:
        assert "damaged" in str(error)
    else:
        assert found.members or found.skipped
