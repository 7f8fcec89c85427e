"""SAF workbooks of an engineer's own centre-line model, typed here with forces from statics by hand."""

import openpyxl
import pytest

from bimjoint.calc.packs import load_pack
from bimjoint.loads.programs import LoadFile
from bimjoint.project.loads import LoadSettings
from tests.loads.frames import Structure
from tests.loads.pynite_saf import RESULTS
from tests.loads.test_program_tables import two_spans

XYZ = [f"Coordinate {axis} [m]" for axis in "XYZ"]


@pytest.fixture
def read(tmp_path):
    def read(frame, *bars):
        """Each bar is its start and its end along x, and its sections: x, Vz and My."""
        places = {x for start, stop, _ in bars for x in (start, stop)}
        sheets = {
            "StructuralPointConnection": [["Name", *XYZ], *([f"N{x}", x, 0, 3.1] for x in places)],
            "StructuralPointSupport": [["Name", "Node"], *([f"S{x}", f"N{x}"] for x in places)],
            "StructuralCurveMember": [["Name", "Nodes", "LCS", *XYZ]],
            "StructuralLoadCombination": [["Name", "Category"], ["CO1", "ULS (Ultimate Limit State)"]],
            "ResultInternalForce1D": [RESULTS],
        }
        for number, (start, stop, sections) in enumerate(bars):
            sheets["StructuralCurveMember"].append([f"B{number}", f"N{start};N{stop}", "z by vector", 0, 0, 1])
            sheets["ResultInternalForce1D"] += [
                ["On beam", f"B{number}", "Load combination", None, "CO1", x, index, 0, 0, shear, 0, moment, 0]
                for index, (x, shear, moment) in enumerate(sections, 1)
            ]
        book = openpyxl.Workbook()
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(path := tmp_path / "results.xlsx")
        return LoadFile(path, frame.joints, load_pack()).forces(frame.building, LoadSettings())

    return read


def span(start, load):
    """Simply supported over 4 m."""
    return start, start + 4, [(0, 2 * load, 0), (2, 0, 2 * load), (4, -2 * load, 0)]


def causes(forces, joint):
    return {doubt.code for doubt in forces.doubts.get(joint, [])}


@pytest.mark.parametrize(("load", "doubts"), [(3, set()), (-3, {"results_upward"})])
def test_an_uplift_is_not_turned_into_weight(read, load, doubts):
    forces = read(two_spans(), span(0, load), span(4, load))
    assert [one.shear_kN for one in forces.loads["beam/P1"]] == [pytest.approx(4 * load)]
    assert causes(forces, "beam/P1") == doubts


def test_half_a_member_gives_no_pass_for_half_the_force(read):
    forces = read(two_spans(), span(0, 3))
    assert "results_incomplete" in causes(forces, "beam/P1")
    assert forces.member_doubts["beam"]


CONTINUOUS = 0, 8, [(0, 4.5, 0), (4, -7.5, -6), (4, 7.5, -6), (8, -4.5, 0)]  # 3 kN/m


@pytest.mark.parametrize("gap", [0, 100])
def test_one_bar_is_not_two_members(read, gap):
    """As two simple spans, their outer ends take 6 kN and not 4.5."""
    frame = Structure()
    frame.add("left", (0, 0, 3100), (3990 - gap, 0, 3100))
    frame.add("right", (3990 + gap, 0, 3100), (8000, 0, 3100))
    for name, x in (("left", 0), ("right", 8000)):
        frame.add(f"P{x}", (x, 0, 0), (x, 0, 3000), 100, 100)
        frame.join(name, f"P{x}", (x, 0, 3000), "resting")
    frame.add("other", (9000, 0, 3100), (13000, 0, 3100))
    forces = read(frame, CONTINUOUS, span(9, 3))
    assert all("results_through" in causes(forces, joint.id) for joint in frame.joints)


def test_blocking_along_a_bar_does_not_make_it_two_members(read):
    frame = two_spans()
    for x in (1000, 6000):
        frame.add(f"block {x}", (x, 0, 3300), (x + 600, 0, 3300))
    forces = read(frame, CONTINUOUS)
    assert (forces.loads["beam/P1"][0].shear_kN, forces.doubts) == (pytest.approx(15), {})
