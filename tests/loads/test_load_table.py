import datetime
import hashlib
from dataclasses import replace

import numpy as np
import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st

from bimjoint.errors import InputError
from bimjoint.geometry.space import Mesh
from bimjoint.loads.table import read_load_table, table_forces
from bimjoint.loads.table.matching import JointFinder
from bimjoint.loads.table.numbers import read_number
from bimjoint.loads.table.sheets import read_sheets
from bimjoint.model.building import Element
from bimjoint.model.geometry import JunctionGeometry
from bimjoint.model.joint import Joint
from tests.support.members import bar

A, B, KNEE = "J-0A1B2C3D4E", "J-9F8E7D6C5B", "J-5555566666"
CLEAN = f"joint,shear_kN,axial_kN,combination,duration\n{A},5.5,-1.25,ULS 1,medium\n{B},1200,0,ULS 2,permanent\n"
EXPECTED = {A: [(5.5, -1.25, "ULS 1", "medium")], B: [(1200, 0, "ULS 2", "permanent")]}


def member(guid, name, end=(1000, 0, 0)):
    made = bar(guid, (0, 0, 0), end, 100, 200)
    made.name = name
    return made


def make_joints(first="Joist 1", second="Joist 2"):
    girder = member("girderGuid", "Girder")
    pairs = [
        (A, "housing", "seated", girder, member("joistGuid", first)),
        (B, "housing", "seated", girder, member("JOISTGUID", second)),
        (KNEE, "frame_corner", "corner", member("post", "Post", (0, 0, 3000)), member("rafter", "Rafter")),
    ]
    geometry = JunctionGeometry(angle_deg=90)
    return [Joint(key, kind, "modelled", *rest, geometry, np.zeros(3)) for key, kind, *rest in pairs]


@pytest.fixture
def read(tmp_path):
    def write_and_read(content, encoding="utf-8", names=()):
        path = tmp_path / ("loads.csv" if isinstance(content, str) else "loads.xlsx")
        if isinstance(content, str):
            path.write_bytes(content.encode(encoding))
        else:
            content.save(path)
        return read_load_table(path, make_joints(*names))

    return write_and_read


def values(forces):
    return {
        key: [(x.shear_kN, x.axial_kN, x.combination, x.duration) for x in loads] for key, loads in forces.loads.items()
    }


def workbook(*rows):
    book = openpyxl.Workbook()
    for row in rows:
        book.active.append(row)
    return book


def test_a_clean_table(read):
    forces = read(CLEAN)
    assert values(forces) == EXPECTED
    assert forces.loads[B][0].source == "Load table loads.csv, line 3"
    assert not forces.warnings
    assert not forces.doubts


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "content",
    [
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace(",", ";").replace(".", ","),
        CLEAN.replace(",", ";").replace(".", ",").replace("1200", "1.200,00"),
        CLEAN.replace(",", "\t").replace("1200", "1\xa0200"),
        "sep=;\n" + CLEAN.replace(",", ";"),
        "Joint loads, rev. B,,,,\n,,,,\n\n" + CLEAN.replace("\n", "\n\n") + ",,,,\n# checked\n",
        CLEAN.replace("joint,shear_kN,axial_kN", " JOINT ,Shear [kN],Axial (kN)").replace(A, A.lower()),
        CLEAN.replace("_kN", "").replace("duration\n", "duration\n,kN,kN,,\n"),
        CLEAN.replace("medium", "Standard term").replace("permanent", "PERMANENT"),
        CLEAN.replace("-1.25", "−1.25").replace("5.5", "5.5 kN").replace("1200", "1.200E+03"),
        CLEAN.replace("-1.25", "(1.25)").replace("1200", '"1,200"'),
        CLEAN.replace("shear_kN", "shear_N").replace("5.5", "5500").replace("1200", "1200000"),
        CLEAN.replace(f"{B},1200,0", "joint,axial_kN,shear_kN,combination,duration\n" + f"{B},0,1200"),
        "\n".join("," + ",".join(f'"{cell}"' for cell in line.split(",")) + "," for line in CLEAN.splitlines()),
    ],
)
def test_untidy_tables_read_like_the_clean_one(read, content, encoding):
    forces = read(content, encoding)
    assert (values(forces), forces.warnings, forces.doubts) == (EXPECTED, [], {})


@pytest.mark.parametrize(
    ("name", "encoding"),
    [("Träger", "cp1252"), ("Střecha", "cp1250"), ("Балка", "cp1251"), ("根太", "cp932"), ("Träger", "mac-roman")],
)
def test_the_models_names_settle_the_code_page(read, name, encoding):
    assert list(read(f"supported,host,shear_kN\n{name},Girder,5", encoding, [name]).loads) == [A]


@pytest.mark.parametrize(
    ("name", "written", "joint"),
    [("x", "joistGuid", A), ("x", "JOISTGUID", B), ("x", " joist  2", B), ("=cmd()", "'=cmd()", A), ("007", "7", A)],
)
def test_members_by_global_id_or_name(read, name, written, joint):
    assert list(read(f"supported,host,shear_kN\n{written},Girder,5", names=[name]).loads) == [joint]


def test_a_workbook_with_a_title_a_cover_and_a_hidden_sheet(read):
    book = workbook(["Loads"], [], [None, "Supported", "Host", "Shear (kN)"], [None, 101, "Girder", 1.234])
    book.create_sheet("Cover", 0).append(["Project 7"])
    old = book.create_sheet("Old")
    old.sheet_state = "hidden"
    old.append(["joint", "shear_kN"])
    old.append([A, 99])
    forces = read(book, names=["101"])
    assert [(load.shear_kN, load.source) for load in forces.loads[A]] == [
        (1.234, "Load table loads.xlsx, sheet Sheet, row 4")
    ]
    assert ["Cover" in forces.warnings[0], "hidden" in forces.warnings[1]] == [True, True]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "no header row"),
        (f"{A},5", "no header row"),
        (f"joint;shear_kN\n{A};1.234", "line 2: shear_kN '1.234' may mean 1234 or 1.2340"),
        (f'joint,shear_kN\n{A},"1,234"', "may mean 1234 or 1,2340"),
        (f"joint,shear_kN\n{A},5,5", "line 2: the row has more cells"),
        (f"joint,shear_kN,axial_kN\n{A},5,5,", "more cells"),
        (f"joint,shear_kN\n{A},nan", "is not a number"),
        (f"joint,shear_kN\n{A},1e999", "too large"),
        (f"joint,shear_kN\n{A},#REF!", "is not a number"),
        (f"joint,shear_kN\n{A},5 N", "column's unit"),
        (f"joint,sheer_kN\n{A},5", "Did you mean shear_kN?"),
        (f"joint,shear_kN,axail_kN\n{A},5,9", "Did you mean axial_kN?"),
        (f"joint,shear\n{A},5", "no unit"),
        (f"joint,shear_kN,N_Ed [kN]\n{A},5,9", "Name it axial_kN"),
        (f"joint,shear_kN,shear_N\n{A},5,9", "two columns"),
        (f"joint,shear_kN,Dauer\n{A},5,ständig", "Name it duration"),
        (f"joint,shear_kN,duration\n{A},5,permanant", "Did you mean permanent?"),
        ("supported,shear_kN\nJoist 1,5", "supported and host"),
        (f"joint,shear_kN\n{A},5\n,6", "line 3: the row has forces but names no joint"),
        (f'joint,shear_kN,combination\n{A},5,"ULS\n{B},6,ULS', "line 2: a quote"),
        ("joint,shear_kN\nJ-1,5", "No row of the table names a single joint"),
        (CLEAN[: CLEAN.index("1200") + 2], "line 3: the file ends in the middle of a row"),
        ("PK\x03\x04cut short", "damaged"),
        (workbook(["joint", "shear_kN"], [A, "=2*3"]), "row 2: shear_kN '=2*3' is a formula with no saved value"),
        (workbook(["joint", "shear_kN"], [A, datetime.date(2025, 5, 1)]), "is a date"),
    ],
)
def test_what_is_unclear_is_refused_with_its_cause(read, content, message):
    with pytest.raises(InputError) as raised:
        read(content)
    assert message in str(raised.value)


def test_a_mistyped_row_keeps_its_joint_from_passing(read):
    forces = read(CLEAN + f"{A[:-1]}F,50,0,ULS 9,medium\nJ-ELSEWHERE,1,0,,\n")
    assert values(forces) == EXPECTED
    assert list(forces.doubts) == [A]
    assert ["line 4" in forces.warnings[0], A in forces.warnings[0], "line 5" in forces.warnings[1]] == [True] * 3


def test_a_row_that_matches_several_joints_loads_none(read):
    forces = read("supported,host,shear_kN\nJoist,Girder,5\nRafter,Post,1", names=["Joist", "Joist"])
    assert {A, B} <= forces.doubts.keys() - forces.loads.keys()
    assert "matches 2 joints" in forces.warnings[0]


def test_an_id_and_members_that_disagree_load_neither(read):
    forces = read(f"joint,supported,host,shear_kN\n{A},Joist 2,Girder,5\n{B},,,1")
    assert (list(forces.loads), set(forces.doubts)) == ([B], {A, B})


def test_swapped_members(read):
    forces = read("supported,host,shear_kN,moment_kNm\nGirder,Joist 1,5,0\nPost,Rafter,1,20")
    assert (list(forces.loads), list(forces.doubts)) == ([A, KNEE], [KNEE])
    assert all("swapped" in warning for warning in forces.warnings)


@pytest.mark.parametrize(("cells", "withheld"), [("5,0,", False), ("5,2,", True), ("-5,0,", True), ("5,0,9", True)])
def test_an_id_does_not_hide_that_a_laps_members_are_swapped(tmp_path, cells, withheld):
    lap = replace(make_joints()[0], kind="lap", meeting="crossing")
    path = tmp_path / "loads.csv"
    path.write_text(f"joint,supported,host,shear_kN,axial_kN,host_shear_kN\n{A},Girder,Joist 1,{cells}")
    forces = read_load_table(path, [lap])
    assert any("swapped" in warning for warning in forces.warnings)
    assert ("table_row" in {doubt.code for doubt in forces.doubts.get(A, ())}) == withheld


KEY_ID = "J-" + hashlib.sha256(b"joistGuid|keyGuid").hexdigest()[:10].upper()


@pytest.mark.parametrize("names", [f"{KEY_ID},,", f"{KEY_ID}-2,,", ",Joist 1,Spline", ",keyGuid,Joist 1"])
@pytest.mark.parametrize(
    ("others", "shear", "x_mm", "withheld"),
    [(f"{A},,,0", 9, 0, [A]), ("", 9, 0, [A]), (f"{A},,,0", 0, 0, []), (f"{A},,,0", 9, 3000, [])],
)
def test_a_force_on_a_spline_is_not_lost(tmp_path, names, others, shear, x_mm, withheld):
    mesh = bar("key", (0, 0, 0), (400, 0, 0), 20, 80).mesh
    mesh = Mesh(mesh.vertices + np.array([x_mm, 0, 0]), mesh.triangles)
    (path := tmp_path / "loads.csv").write_text(f"joint,supported,host,shear_kN\n{names},{shear}\n{others}")
    finder = JointFinder(make_joints(), [Element("keyGuid", "Spline", "IfcDiscreteAccessory", mesh)])
    forces = table_forces(read_sheets(path), finder, path.name, False)
    assert [key for key, doubts in forces.doubts.items() if doubts[0].code == "table_hardware"] == withheld


def test_an_empty_cell_is_not_a_zero_that_passes(read):
    forces = read(f"joint,shear_kN,axial_kN,moment_kNm\n{A},,0,0\n{B},,,\n{KNEE},4,,")
    assert (list(forces.loads), list(forces.doubts)) == ([KNEE], [A, KNEE])
    assert "line 3" in forces.warnings[0]


def test_the_lesser_forces_may_be_empty_and_the_source_says_so(read):
    forces = read(f"joint,shear_kN,axial_kN\n{A},5,")
    assert not forces.doubts
    assert "empty, so 0: axial_kN" in forces.loads[A][0].source


@given(st.integers(-(10**9), 10**9), st.sampled_from([",.", ".,", " ,", "'.", "\u202f,"]))
def test_numbers_in_every_locale(hundredths, marks):
    written = f"{hundredths / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert read_number(written, "", "kn") == hundredths / 100


def codes(forces):
    return {key: [doubt.code for doubt in doubts] for key, doubts in forces.doubts.items()}


@pytest.mark.parametrize("name", ["N", "My", "Tension [kip]", "Zug", "k_mod", "Vy [kN]", "factor", "uplift", ""])
@pytest.mark.parametrize("value", ["25", "-0,6", "(6)", "6 kip", "±1.2E+01"])
def test_a_number_in_an_unknown_column_withholds_that_joints_pass(read, name, value):
    forces = read(f"joint;{name};shear_kN;axial_kN\n{A};{value};5;0\n{B};0,00;5;0")
    assert codes(forces) == {A: ["table_column"]}
    assert value in forces.doubts[A][0]
    assert any("cannot pass" in warning for warning in forces.warnings)


@pytest.mark.parametrize(
    ("name", "first", "second"),
    [
        ("No.", 7, 9),
        ("x [m]", 2.5, 0),
        ("note on N", 25, 3),
        ("Source", "CO1", "1.35G + 1.5Q"),
        ("", 0, 1),
        ("#", 4, 5),
    ],
)
def test_columns_that_are_no_loads_do_not(read, name, first, second):
    assert not read(f"{name};joint;shear_kN\n{first};{A};5\n{second};{B};5").doubts


@pytest.mark.parametrize(
    ("columns", "cells", "duration"),
    [
        ("KLED", "ständig", "permanent"),
        ("Load duration class", "Long terme", "long"),
        ("duration", "sehr kurz", "instantaneous"),
        ("duration", "Korttidslast", "short"),
        ("combination", "1.35G", "permanent"),
        ("combination", "1.4 D", "permanent"),
        ("combination", "1.35G+1.5Q", "medium"),
        ("combination", "D", "permanent"),
        ("combination", "ULS1: 1.35 Gk", "permanent"),
        ("combination", "1.35*G1+1.35*G2", "permanent"),
        ("combination", "CO1 1.35G", "permanent"),
        ("combination", "Eq. 6.10a: 1,35 (G1 + G2)", "permanent"),
        ("combination", "1.35*LC1", "permanent"),
        ("combination", "1.35*LC1 + 1.5*LC2", "medium"),
        ("combination", "1.35G 1.5Q", "medium"),
        ("combination", "Grid G", "medium"),
        ("load case", "ULS dead", "permanent"),
    ],
)
def test_durations_in_other_words(read, columns, cells, duration):
    assert read(f"joint;shear_kN;{columns}\n{A};5;{cells}").loads[A][0].duration == duration


def test_d_is_no_dead_load_where_it_follows_c(read):
    forces = read(f"joint,shear_kN,combination\n{B},5,C\n{A},5,D")
    assert (forces.loads[A][0].duration, codes(forces)) == ("medium", {})


def test_a_second_column_of_durations_must_agree(read):
    forces = read(f"joint,shear_kN,duration,Dauer\n{A},5,,ständig\n{B},5,short,kurz")
    assert codes(forces) == {A: ["table_column"]}


def test_a_row_of_units_cannot_contradict_the_header(read):
    with pytest.raises(InputError, match="no unit that is known"):
        read(f"joint,shear_kN\n,N\n{A},5")


@pytest.mark.parametrize(
    ("rows", "doubted"),
    [(["-26,"], True), (["-26,", "0,"], True), (["-10,", "15,"], False), (["-10,yes"], False), (["0,"], False)],
)
def test_a_seat_that_is_only_lifted_must_be_confirmed(read, rows, doubted):
    forces = read("joint,shear_kN,uplift\n" + "".join(f"{A},{row}\n" for row in rows) + f"{B},4,\n")
    assert codes(forces) == ({A: ["table_sign"]} if doubted else {})


def test_hints_at_the_sign_of_a_knee_and_at_newtons(read):
    opened, huge = read(f"joint,shear_kN,moment_kNm\n{KNEE},4,-20\n{A},5500,0").warnings
    assert "check the sign" in opened
    assert "shear_N" in huge


def test_the_hosts_section_forces(read):
    (load,) = read(f"joint,shear_kN,Host shear [kN],host_moment_kip_ft\n{A},5,38.5,10").loads[A]
    assert (load.host_shear_kN, load.host_moment_kNm, load.host_axial_kN) == (38.5, pytest.approx(13.558, 1e-4), None)


@pytest.mark.parametrize(
    ("column", "labels", "withheld"),
    [
        ("load case", ["Dead", "Live"], True),
        ("load case", ["Snow"], True),
        ("combination", ["G", "Q"], True),
        ("combination", ["D", "L", "Crane"], True),
        ("combination", ["1.0G + 1.0Q"], True),
        ("combination", ["SLS characteristic"], True),
        ("combination", ["SLS", "CO1"], False),
        ("combination", ["G", "Q", "1.35G+1.5Q"], False),
        ("combination", ["ULS dead", "ULS snow"], False),
        ("combination", ["Gravity", "Wind"], False),
        ("load case", ["1", "2"], False),
    ],
)
def test_characteristic_forces_cannot_pass(read, column, labels, withheld):
    forces = read(f"joint,shear_kN,{column}\n" + "".join(f"{A},5,{label}\n" for label in labels))
    assert [doubt.code for doubt in forces.doubts.get(A, [])] == ["table_unfactored"] * withheld
    assert [load.combination for load in forces.loads[A]] == labels
