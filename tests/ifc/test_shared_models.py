"""The reference models: counts against their manifest, and the direct readers against the kernel."""

import csv
import os

import pytest

from bimjoint import ifc
from tests.ifc.models import PACK, size
from tests.support.shared import SHARED, shared_file

MODELS = sorted(path.relative_to(SHARED).as_posix() for path in SHARED.glob("models/*/*.ifc")) or ["models"]
MATERIALS = {"TRAGWERK": "C24"}
# Elements that the manifest counts, and that are not bars: four with no body, and a whole wall.
NOT_BARS = {"constructivity_stud_wall_inches.ifc": 4, "sema19_solid_wood_wall.ifc": 1}


def timber_count(name):
    with shared_file("models/real/MANIFEST.tsv").open(encoding="utf-8") as file:
        return next((int(row["n_timber"]) for row in csv.DictReader(file, delimiter="\t") if row["file"] == name), None)


@pytest.mark.slow
@pytest.mark.parametrize("name", MODELS)
def test_counts_and_the_careful_path(name):
    model = ifc.open_model(shared_file(name))
    building = ifc.read_building(model, MATERIALS, PACK)
    guids = {member.guid for member in building.members}
    if (expected := timber_count(model.path.name)) is not None:
        assert len(guids) == expected - NOT_BARS.get(model.path.name, 0)
    classes = ("IfcBeam", "IfcColumn", "IfcMember", "IfcBuildingElementProxy")
    candidates = [element.GlobalId for kind in classes for element in model.file.by_type(kind)]
    skipped = [one.guid for one in building.skipped if one.ifc_class.startswith(classes)]
    assert sorted([*guids, *skipped]) == sorted(candidates)

    if "SLOW" in name and not os.environ.get("BIMJOINT_SLOW_TESTS"):
        # The kernel needs 25 s for all of this file, so it gets every twentieth member.
        kept = set(list(model.bars)[::20])
        for element in model.file.by_type("IfcElement"):
            if element.id() not in kept:
                element.Representation = None
    careful = {member.key: member for member in ifc.read_building(model, MATERIALS, PACK, careful=True).members}
    members = [member for member in building.members if model.file.by_guid(member.guid).Representation]
    assert list(careful) == [member.key for member in members]
    for member in members:
        twin = careful[member.key]
        assert size(member) == pytest.approx(size(twin), abs=0.1)
        assert member.frame.origin == pytest.approx(twin.frame.origin, abs=0.1)
        assert member.frame.axes == pytest.approx(twin.frame.axes, abs=1e-4)
        assert member.mesh.volume_mm3 == pytest.approx(twin.mesh.volume_mm3, rel=1e-4)
