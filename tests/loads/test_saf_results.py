"""Results in a SAF workbook: those of PyNiteFEA for our own model, and three real files."""

import numpy as np
import pytest

from bimjoint.calc.packs import load_pack
from bimjoint.errors import InputError
from bimjoint.evaluation import evaluate
from bimjoint.loads.programs.balance import prove
from bimjoint.loads.programs.results import sections_of
from bimjoint.loads.programs.saf import SafReader
from bimjoint.loads.table.sheets import read_sheets
from bimjoint.project.loads import LoadSettings
from bimjoint.project.settings import Project
from tests.loads.frames import stacked, weight
from tests.loads.pynite_saf import Program
from tests.support.shared import shared_file

LOADS = LoadSettings(dead_kPa=1.0, live_kPa=2.0)
RESULTS = "ResultInternalForce1D"


def run(table=None, loads=None, frame=None):
    project = Project(loads=loads or LoadSettings(results_govern=True))
    return evaluate((frame or stacked(count=3)).building, "model", load_pack(), project, table, None, lambda *_: None)


@pytest.fixture(scope="module")
def solved(tmp_path_factory):
    ours, path = run(loads=LOADS), tmp_path_factory.mktemp("saf") / "analysis.xlsx"
    ours.forces.write_saf(path, "model")
    return ours.results, Program(path), path


def edit(sheet, change):
    """`change` takes a row as a dictionary, and alters it."""

    def apply(book):
        header, *rows = book[sheet].iter_rows()
        for cells in rows:
            row = {name.value: cell.value for name, cell in zip(header, cells, strict=True)}
            change(row)
            for cell, value in zip(cells, row.values(), strict=True):
                cell.value = value

    return apply


def together(*changes):
    return lambda book: [change(book) for change in changes]


def scale(sheet, where=lambda row: True, **factors):
    def change(row):
        for name in row if where(row) else ():
            if (factor := factors.get(name.split(" [")[0].replace(" ", "_"))) is not None:
                row[name] *= factor

    return edit(sheet, change)


def in_kips(book):
    scale(RESULTS, **dict.fromkeys(("N", "Vy", "Vz"), 1 / 4.4482216), Section_at=1 / 0.3048)(book)
    scale(RESULTS, **dict.fromkeys(("Mx", "My", "Mz"), 1 / 1.3558179))(book)
    for cell in book[RESULTS][1]:
        cell.value = cell.value.replace("[kN]", "[kip]").replace("[kNm]", "[kipft]").replace("[m]", "[ft]")


def z_down(book):
    for sheet in ("StructuralPointConnection", "StructuralCurveMember"):
        scale(sheet, Coordinate_Y=-1, Coordinate_Z=-1)(book)
    next(row for row in book["Model"].iter_rows() if row[0].value.startswith("Global"))[1].value = "minus Z vertical"


def shifted(metres):
    return edit(
        "StructuralPointConnection", lambda row: row.update({"Coordinate X [m]": row["Coordinate X [m]"] + metres})
    )


RENAMED = together(
    edit("StructuralCurveMember", lambda row: row.update(Name=f"B {row['Name']}")),
    edit(RESULTS, lambda row: row.update(Member=f"B {row['Member']}")),
)
SAME = {
    "as written": together(),
    "renamed": RENAMED,
    "a bay off": shifted(0.6),
    "renamed, with z down": together(RENAMED, z_down),
    "in kips": in_kips,
    "with other signs": scale(RESULTS, Vy=-1, Vz=-1, Mz=-1),
}


@pytest.mark.parametrize("variant", SAME)
def test_the_results_of_our_model_give_our_utilisations(solved, variant, tmp_path):
    ours, program, _ = solved
    theirs = run(program.save(tmp_path / "results.xlsx", SAME[variant])).results
    assert len(ours.joints) == 10
    for mine, read in zip(ours.joints, theirs.joints, strict=True):
        assert (read.status, read.governing_check) == (mine.status, mine.governing_check)
        assert read.utilisation == pytest.approx(mine.utilisation, rel=0.005)
        assert "results.xlsx" in read.loads.source


def test_members_and_supports_keep_their_verdicts_beside_our_analysis(solved, tmp_path):
    ours, program, _ = solved
    theirs = run(program.save(tmp_path / "results.xlsx"), LOADS).results
    for mine, read in zip(ours.members, theirs.members, strict=True):
        assert read.span.status == mine.span.status
        assert mine.span.utilisation <= read.span.utilisation <= 1.05 * mine.span.utilisation
    assert [one.reasons for one in theirs.supports] == [one.reasons for one in ours.supports]


def test_a_map_adds_to_what_the_geometry_shows(solved, tmp_path):
    ours, program, _ = solved
    path = program.save(tmp_path / "results.xlsx", together(RENAMED, shifted(0.6)))
    theirs = run(path, LoadSettings(bars=[{"name": "PA0", "bars": ["B PA0"]}], results_govern=True)).results
    assert [joint.status for joint in theirs.joints] == [joint.status for joint in ours.joints]
    with pytest.raises(InputError, match="does not run along it"):
        run(path, LoadSettings(bars=[{"name": "PA0", "bars": ["B J0"]}]))


def test_our_own_model_passes_nothing_without_its_loads(solved, tmp_path):
    results = run(solved[1].save(tmp_path / "results.xlsx"), LoadSettings()).results
    assert {(j.status, *(r.code for r in j.reasons)) for j in results.joints} == {("not_checked", "results_of_export")}


@pytest.mark.parametrize("variant", ["as written", "renamed"])
def test_a_load_that_the_export_lacks_still_withholds_the_pass(solved, variant, tmp_path):
    frame = stacked(count=3)
    frame.block("column", "IfcColumn", (550, 1950, 3000), (650, 2050, 6000), "steel")
    results = run(solved[1].save(tmp_path / "results.xlsx", SAME[variant]), LOADS, frame).results
    assert [[r.code for r in j.reasons] for j in results.joints if j.supported_name == "J1"] == [["unknown_load"]] * 2


def turned(quarters):
    def change(row):
        point = complex(row["Coordinate X [m]"], row["Coordinate Y [m]"]) * 1j**quarters
        row.update({"Coordinate X [m]": point.real, "Coordinate Y [m]": point.imag})

    return together(edit("StructuralPointConnection", change), edit("StructuralCurveMember", change))


@pytest.fixture(scope="module")
def lopsided(tmp_path_factory):
    """A symmetrical floor with 10 kN on the middle of one edge joist."""
    loads = LoadSettings(point=[{"name": "J0", "case": "dead", "kN": 10}])
    path = tmp_path_factory.mktemp("saf") / "analysis.xlsx"
    run(loads=loads).forces.write_saf(path, "model")
    return Program(path)


@pytest.mark.parametrize(
    ("change", "bars"),
    [(turned(2), []), (together(turned(1), RENAMED), [{"name": "PA0", "bars": ["B PA0"]}])],
    ids=["by its names", "by a map"],
)
def test_a_turned_model_is_turned_back(lopsided, change, bars, tmp_path):
    results = run(
        lopsided.save(tmp_path / "results.xlsx", change), LoadSettings(bars=bars, results_govern=True)
    ).results
    own = 4.1 / 2 * weight(100, 200)
    for name, expected in (("J0", 1.35 * (5 + own)), ("J2", 1.35 * own)):
        joints = [joint for joint in results.joints if joint.supported_name == name]
        assert [(j.status, j.loads.shear_kN) for j in joints] == [("pass", pytest.approx(expected, abs=0.01))] * 2


def test_a_moved_model_that_fits_both_ways_cannot_pass(lopsided, tmp_path):
    results = run(lopsided.save(tmp_path / "results.xlsx", together(turned(2), RENAMED))).results
    assert all("results_turned" in {reason.code for reason in joint.reasons} for joint in results.joints)


def combination(**cells):
    return edit("StructuralLoadCombination", lambda row: row.update(cells) if row["Name"] == "ULS2" else None)


@pytest.mark.parametrize("kind", ["Linear", "Envelope"])
def test_the_files_own_factors_count_where_they_are_greater(solved, kind, tmp_path):
    ours, program, _ = solved
    change = combination(Type=kind, **{"Multiplier 1": 2, "Multiplier 2": 2})
    theirs = run(program.save(tmp_path / "results.xlsx", change)).results
    assert [j.loads.shear_kN for j in theirs.joints] == pytest.approx(
        [2 * j.loads.shear_kN for j in ours.joints], rel=0.005
    )


WITHHELD = {
    "results_unbalanced": scale(RESULTS, lambda row: row["Member"] == "J1", Vz=0.5, My=0.5),
    "results_unfactored": edit(RESULTS, lambda row: row.update(Member="gone") if row["Load case"] != "G" else None),
    "results_envelope": together(
        edit(RESULTS, lambda row: row.update({"Result for": "Load combination", "Load combination": "ULS2"}))
    ),
}


@pytest.mark.parametrize("cause", WITHHELD)
def test_what_is_not_proved_cannot_pass(solved, cause, tmp_path):
    results = run(solved[1].save(tmp_path / "results.xlsx", WITHHELD[cause])).results
    joints = [joint for joint in results.joints if joint.supported_name == "J1"]
    assert [joint.status for joint in joints] == ["not_checked"] * 2
    assert all(cause in {reason.code for reason in joint.reasons} for joint in joints)


def test_a_model_without_results_is_refused(solved):
    with pytest.raises(InputError, match="without member forces"):
        run(solved[2])


@pytest.mark.parametrize(
    ("name", "bars", "nodes", "corrections"),
    [
        ("SAF_steel_truss_first_import.xlsx", 25, 14, ["the axes of the vertical bars are turned"]),
        ("SAF_steel_truss_sync.xlsx", 25, 14, ["the axes of the vertical bars are turned"]),
        ("saf-example1.xlsx", 31, 14, []),
    ],
)
def test_real_files_are_in_equilibrium(name, bars, nodes, corrections):
    results = SafReader(read_sheets(shared_file(f"exchange/{name}"))[0], name).read()
    cases = [one for one in results.sets if one.kind == "case"]
    read = {bar: sections_of(bar, cases) for bar in results.bars}
    assert len(read) == bars
    assert not any(flaws for _, flaws in read.values())
    proof = prove(results.nodes, {bar: own for bar, (own, _) in read.items()}, [0])
    assert (proof.nodes_tested, proof.nodes_balanced, proof.corrections) == (nodes, nodes, corrections)
    assert not proof.unbalanced
    assert not proof.upward
    if bars == 25 and "first" in name:
        weight = sum(bar.axes[:, 2] @ own.applied[:, :3, 0].sum(axis=0) for bar, own in proof.sections.items())
        assert weight == pytest.approx(3 * 8)  # 3 kN/m on a chord of 8 m
    for combination_ in (one for one in results.sets if one.kind != "case"):
        assert combination_.kind == "service"
        assert np.all([flaw.code == "results_envelope" for flaw in sections_of(results.bars[0], [combination_])[1]])
