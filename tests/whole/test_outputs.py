"""One folder, one run."""

import json
import os
import stat

import pytest

import bimjoint
from bimjoint.outputs import staged
from samples.ifc_builder import write_ifc
from tests.ifc.models import beam

SHOP = ["a.btlx", "assembly.step", "cutlist.csv", "fabrication.json", "parts/P001.step", "screws.csv"]


def names(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*") if path.is_file())


def fabricate(out, parts=("P001",)):
    warnings = []
    with staged(out, [], warnings) as folder:
        (folder / "parts").mkdir()
        for name in (*SHOP[:4], SHOP[5], *(f"parts/{part}.step" for part in parts)):
            (folder / name).write_text(json.dumps({"btlx": "a.btlx"}))
    return warnings


def test_a_check_sets_the_shop_files_aside(tmp_path):
    out, model = tmp_path / "out", write_ifc([beam()], tmp_path / "a.ifc")
    bimjoint.check(model, out)
    alone = names(out)
    for number in (1, 2):
        fabricate(out)
        results = bimjoint.check(model, out)
        aside = [folder for folder in out.iterdir() if (folder / "a.btlx").exists()]
        assert len(aside) == number
        assert all(names(folder) == SHOP for folder in aside)
        assert [name for name in names(out) if "/" not in name] == alone
        assert "6 file(s) of an earlier run" in results.warnings[-1]


def test_parts_are_replaced_by_parts(tmp_path):
    fabricate(tmp_path, ("P001", "P002"))
    assert (fabricate(tmp_path), names(tmp_path)) == ([], SHOP)


def test_another_models_copy_is_set_aside_and_the_users_files_stay(tmp_path):
    first, second = (write_ifc([beam()], tmp_path / name) for name in ("a.ifc", "b.ifc"))
    (tmp_path / "cutlist.csv").write_text("mine")
    bimjoint.check(first, tmp_path)
    bimjoint.check(second, tmp_path)
    assert {"a.ifc", "b.checked.ifc", "cutlist.csv", "earlier-run-1/a.checked.ifc"} <= set(names(tmp_path))
    results = bimjoint.check(tmp_path / "b.checked.ifc", tmp_path)
    assert (tmp_path / "b.checked.ifc").exists()
    assert "is an input" in results.warnings[-1]


@pytest.mark.skipif(os.name == "nt", reason="modes stand in here for the access lists that Windows inherits")
def test_the_stage_is_as_open_as_its_folder(tmp_path):
    with staged(tmp_path / "out", [], []) as folder:
        assert stat.S_IMODE(folder.stat().st_mode) == stat.S_IMODE(folder.parent.stat().st_mode)
