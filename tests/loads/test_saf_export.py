"""The analysis model as a SAF workbook, rebuilt in PyNiteFEA from the workbook alone."""

import numpy as np
import openpyxl
import pytest

import bimjoint
from tests.loads.frames import floor, portal, roof, stacked
from tests.loads.pynite_saf import Program, rows_of
from tests.support.shared import ROOT

AREA = {"dead_kPa": 1.0, "live_kPa": 2.0, "snow_kPa": 0.8}
WIND = [{"name": "left", "case": "wind", "kN": 4, "at": "end", "direction": way} for way in ("+x", "-x")]
KNEES = {"beam/left": 5000, "beam/right": 3000}
FRAMES = {
    "seats": lambda: floor(joists=(300, 900, 1500)).analyse("en1995", **AREA),
    "bearings": lambda: stacked(count=3).detect().analyse("en1995", **AREA),
    "rafters": lambda: roof(ties=True).analyse("en1995", dead_kPa=1.0),
    "springs": lambda: portal().analyse("en1995", KNEES, line=[{"case": "dead", "kN_per_m": 5}], point=WIND),
}


def exported(forces, folder):
    assert forces.write_saf(folder / "analysis.xlsx", "model") == []
    return folder / "analysis.xlsx"


@pytest.mark.parametrize("name", FRAMES)
def test_another_program_finds_our_reactions(name, tmp_path):
    forces = FRAMES[name]().forces
    program = Program(exported(forces, tmp_path))
    cases = rows_of(program.book, "StructuralLoadCase")
    assert len(forces.supports) >= 2
    for support in forces.supports:
        parts = [part for part in program.supports if part.split(".")[0] == support.id]
        for case, ours in support.reactions_kN.items():
            own = [row["Name"] for row in cases if row["Description"].casefold().split(",")[0] == case]
            theirs = sum((program.reaction(part, one) for part in parts for one in own), np.zeros(3))
            assert theirs == pytest.approx(ours, abs=0.02), (support.id, case)


def test_wind_from_either_side_never_acts_together(tmp_path):
    book = openpyxl.load_workbook(exported(FRAMES["springs"]().forces, tmp_path))
    relation = {row["Name"]: row["Relation"] for row in rows_of(book, "StructuralLoadGroup")}
    winds = [row for row in rows_of(book, "StructuralLoadCase") if row["Load type"] == "Wind"]
    assert [(relation[row["Load group"]], row["Duration"]) for row in winds] == [("Exclusive", "Short")] * 2
    ultimate = [row for row in rows_of(book, "StructuralLoadCombination") if row["Category"].startswith("ULS")]
    assert [(row["Load factor 1"], row["Load factor 2"]) for row in ultimate] == [(1.35, None), (1.35, 1.5), (0.9, 1.5)]
    hinges = rows_of(book, "RelConnectsStructuralMember")
    assert sorted(max(row[f"Stiffness Fi{a} [MNm/rad]"] or 0 for a in "xyz") for row in hinges) == [3, 5]


REQUIRED = {
    "StructuralMaterial": "Type|Quality",
    "StructuralCrossSection": "Material|Cross-section type|Shape|Parameters [mm]",
    "StructuralPointConnection": "Coordinate X [m]|Coordinate Y [m]|Coordinate Z [m]",
    "StructuralCurveMember": "Cross section|Nodes|Segments|LCS|LCS Rotation [deg]|Coordinate X [m]|System line|"
    "Analysis Y Eccentricity of Beg Node [mm]|Analysis Z Eccentricity of End Node [mm]|Behaviour in analysis",
    "StructuralPointSupport": "Boundary condition|Node|ux|uy|uz|fix|fiy|fiz",
    "RelConnectsStructuralMember": "Member|Position|ux|uy|uz|fix|fiy|fiz",
    "RelConnectsRigidLink": "Nodes|Hinge position|ux|uy|uz|fix|fiy|fiz",
    "StructuralLoadGroup": "Load group type|Relation",
    "StructuralLoadCase": "Action type|Load group|Load type",
    "StructuralLoadCombination": "Category|Load factor 1|Multiplier 1|Load case name 1",
    "StructuralCurveAction": "Force action|Distribution|Direction|Value 1 [kN/m]|Member|Load case|Coordinate system|"
    "Location|Coordinate definition|Origin|Extent|Start point [m]|End point [m]|Eccentricity ey [mm]",
}


def test_the_workbook_has_what_the_format_requires(tmp_path):
    bimjoint.check(ROOT / "samples/hall.ifc", tmp_path, bimjoint.Options(saf=True, **AREA))
    book = openpyxl.load_workbook(tmp_path / "analysis.xlsx")
    keys = {"SAF Version", "Global coordinate system", "LCS of cross-section", "System of units", "National code"}
    assert keys <= dict(book["Model"].values).keys()
    for sheet, columns in REQUIRED.items():
        rows = rows_of(book, sheet)
        assert len({row["Name"] for row in rows}) == len(rows) > 0
        assert all(row[column] is not None for row in rows for column in columns.split("|")), sheet
    assert "600;200" in [row["Parameters [mm]"] for row in rows_of(book, "StructuralCrossSection")]  # height first


def test_names_are_unique_and_are_no_formulas(tmp_path):
    frame = floor(joists=(300, 900))
    for joist in ("J0", "J1"):
        frame.members[joist].name = "=Joist; north"
    book = openpyxl.load_workbook(exported(frame.analyse(**AREA).forces, tmp_path))
    assert {"Joist north J0", "Joist north J1", "A"} <= {row["Name"] for row in rows_of(book, "StructuralCurveMember")}


def test_there_is_no_model_without_loads(tmp_path):
    with pytest.raises(bimjoint.InputError, match="needs loads"):
        bimjoint.check(ROOT / "samples/hall.ifc", tmp_path, bimjoint.Options(saf=True))
