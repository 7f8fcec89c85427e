"""Our STEP lexer against ifcopenshell's parser, and entities that contain themselves."""

import re

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import bimjoint
from bimjoint import ifc
from bimjoint.ifc.file.cycles import without_cycles
from bimjoint.ifc.file.syntax import number_of, statements, string, tokens
from bimjoint.ifc.writing.step import StepCopy
from samples.ifc_builder import write_ifc
from samples.shapes import box
from tests.ifc.models import beam
from tests.support.reading import read

HEAD = (
    "ISO-10303-21;\nHEADER;\nFILE_DESCRIPTION(('#7=;'),'2;1');\nFILE_NAME('','',(''),(''),'','','');\n"
    "FILE_SCHEMA(('IFC4'));\nENDSEC;\nDATA;\n#99=IFCPROJECT('0000000000000000000000',$,$,$,$,$,$,$,$);\n"
)
TAIL = "ENDSEC;\nEND-ISO-10303-21;\n"
# As written, and as meant.
PIECES = {
    **{plain: plain for plain in ("a", "S", " b", ";", "#2", "#2=", "/*", "*/", "(", "$", '"', "ä", "x),")},
    **{"''": "'", "\\\\": "\\", "\\\\S\\\\": "\\S\\", "\\S\\'": "§", "\\S\\\\": "Ü", "\\S\\d": "ä", "\\X\\27": "'"},
    **{"\\X2\\00E400e4\\X0\\": "ää", "\\X2\\D842DFB7\\X0\\": "𠮷", "\\X4\\0001F600\\X0\\": "😀", "\\PA\\": ""},
    **{"\\X2\\00\r\nE4\\X0\\": "ä", "\\X2\\\\X0\\": "", "\\S\\''z": "§z", "C:\\dir": "C:\\dir"},
    TAIL.replace("\n", ""): TAIL.replace("\n", ""),
}
# `\S\'` before a doubled apostrophe can be read in two ways.
TEXTS = st.lists(st.sampled_from(sorted(PIECES)), max_size=6).filter(lambda parts: "\\S\\'''" not in "".join(parts))
GAPS = st.sampled_from(["", "", " ", "\r\n", "\t", "/* it's #3=; */", "/***/"])


@st.composite
def files(draw):
    """The text of three materials and a list of them, and the materials' names."""
    names, lines = {}, []

    def gap():
        return draw(GAPS)

    def reference(key):
        return draw(st.sampled_from([f"#{key}", f"#0{key}", f"# {key}", f"#\n{key}"]))

    for key in (1, 2, 3):
        parts = draw(TEXTS)
        names[key] = "".join(PIECES[part] for part in parts)
        end = draw(st.sampled_from([";", ";\n", "\n"]))
        lines.append(f"{reference(key)}{gap()}={gap()}IFCMATERIAL({gap()}'{''.join(parts)}',$,${gap()}){gap()}{end}")
    lines.append(f"#4=IFCMATERIALLIST(({','.join(gap() + reference(key) + gap() for key in names)}));")
    return HEAD + "".join(draw(st.permutations(lines))) + TAIL, names


def names_in(model):
    return {material.id(): material.Name for material in model.file.by_type("IfcMaterial")}


@settings(max_examples=150)
@given(files(), st.sampled_from([1, 2, 3]))
def test_the_lexer_and_the_parser_agree(tmp_path, made, removed):
    text, names = made
    (tmp_path / "in.ifc").write_bytes(text.encode())
    model = ifc.open_model(tmp_path / "in.ifc")
    assert (names_in(model), model.complaints) == (names, [])
    found = {key: [n for n in map(number_of, tokens(one[0])[1:]) if n >= 0] for key, one in statements(model.text)}
    assert found == {one.id(): [part.id() for part in model.file.traverse(one, 1)[1:]] for one in model.file}

    StepCopy(model, {removed}, {4}).write(tmp_path / "out.ifc")
    copy = ifc.open_model(tmp_path / "out.ifc")
    del names[removed]
    assert (names_in(copy), copy.complaints) == (names, [])
    assert [material.id() for material in copy.file.by_id(4).Materials] == list(names)


@given(st.text(st.characters(codec="utf-8", exclude_characters="\0"), max_size=20))
def test_what_we_write_is_read_back(tmp_path, name):
    (tmp_path / "in.ifc").write_text(f"{HEAD}#1=IFCMATERIAL({string(name)},$,$);{TAIL}")
    assert names_in(ifc.open_model(tmp_path / "in.ifc")) == {1: name}


def test_checking_twice_replaces_the_results_after_an_escaped_apostrophe(tmp_path):
    model = write_ifc([beam("Girder ? 34")], tmp_path / "model.ifc")
    model.write_text(model.read_text().replace("?", "\\S\\'"))
    bimjoint.check(model, tmp_path / "a")
    bimjoint.check(tmp_path / "a/model.checked.ifc", tmp_path / "b")
    assert (tmp_path / "a/model.checked.ifc").read_bytes() == (tmp_path / "b/model.checked.checked.ifc").read_bytes()


@given(st.lists(st.lists(st.integers(1, 8), max_size=2), min_size=8, max_size=8))
def test_cycles_are_found_and_nothing_else(targets):
    reached = {key: set(listed) for key, listed in enumerate(targets, 1)}
    for _ in range(8):
        reached = {key: found.union(*(reached[other] for other in found)) for key, found in reached.items()}
    text = "".join(
        f"#{key} = A('#{key}',({','.join(f'#{n}' for n in listed)}));" for key, listed in enumerate(targets, 1)
    )
    mended, cyclic = without_cycles(text.encode())
    assert cyclic == [key for key, found in reached.items() if key in found]
    assert without_cycles(mended)[1] == []


@pytest.mark.parametrize("encoding", ["openings", "brep", "csg"])
def test_no_entity_that_refers_to_itself_crashes_or_goes_unsaid(tmp_path, encoding, capfd):
    path = write_ifc([beam(cuts=[box((500, 0, 0), (600, 50, 100))])], tmp_path / "model.ifc", encoding)
    text, seen = path.read_text(), set()
    for line in re.finditer(r"(#\d+)=(\w+)\(.*?(#\d+|-?\d+\.[\dE-]*)", text):
        if line[2] not in seen and not line[2].startswith(("IFCSIUNIT", "IFCUNIT")):
            seen.add(line[2])
            path.write_text(text[: line.start(3)] + line[1] + text[line.end(3) :])
            building = read(path)
            assert f"{line[1]} refers to itself" in " ".join(building.warnings)
            assert building.members or building.skipped
    assert len(seen) > 12
    assert tuple(capfd.readouterr()) == ("", "")


def test_a_number_that_the_parser_drops_skips_its_member(tmp_path):
    path = write_ifc([beam("moved", 500), beam("sound")], tmp_path / "model.ifc")
    path.write_text(path.read_text().replace("((0.,500.,0.))", "((.5,500.,0.))"))
    assert [member.name for member in read(path).members] == ["sound"]
