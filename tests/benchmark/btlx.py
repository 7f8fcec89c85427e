"""Rebuild whole frames from their BTLx in the independent reader: python -m tests.benchmark.btlx [MODEL.ifc ...]."""

import argparse
import tempfile
from pathlib import Path

from lxml import etree

from bimjoint.detect.cutting import cut_proposals
from bimjoint.fab import build_parts
from bimjoint.fab.btlx.writer import write_btlx
from bimjoint.project.fabrication import FabricationSettings
from tests.fab.oracle import gap_mm3, reader_knows, rebuilt_independently
from tests.fab.shapes import run_of
from tests.support.reading import joints_of, read
from tests.support.shared import shared_file

FRAMES = ["specimens_a", "kumiki_oscar_shed", "kumiki_tiny_house", "kumiki_braced_shed", "kumiki_cat_porch"]


def is_equal(part, theirs):
    """The symmetric difference is under 0.01% of the wood removed, or a millionth of the part."""
    left = part.solid.Volume()
    return gap_mm3(part, theirs) < max(1e-4 * (part.blank.size.prod() - left), 1e-6 * left)


def compare(path, folder):
    building = read(path)
    joints = joints_of(building)
    run, cut = run_of(building.members, joints), cut_proposals(building, joints)
    made, generic = (build_parts(run, cut, FabricationSettings(processings=each)) for each in ("joinery", "generic"))
    write_btlx(made.parts, path.stem, "0", folder / "all.btlx")
    schema = etree.XMLSchema(etree.parse(shared_file("btlx/BTLx_2_3_1.offline.xsd")))
    schema.assertValid(etree.parse(folder / "all.btlx"))
    complete = sum(all(each.processing for each in part.operations) for part in made.parts)
    print(f"{path.stem}: {len(made.parts)} parts, {len(made.not_made)} not made, {complete} complete; valid BTLx")

    known = [part for part in made.parts if reader_knows(part)]
    others = [plain for part, plain in zip(made.parts, generic.parts, strict=True) if not reader_knows(part)]
    for words, parts in (("as written", known), ("the others, generic", list(filter(reader_knows, others)))):
        rebuilt = rebuilt_independently(parts, folder)
        unequal = [part.id for part, theirs in zip(parts, rebuilt, strict=True) if not is_equal(part, theirs)]
        print(f"  {words}: {len(parts) - len(unequal)} of {len(parts)} equal", *unequal)


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("models", type=Path, nargs="*")
    for path in parser.parse_args().models or [shared_file(f"models/frames/{name}.ifc") for name in FRAMES]:
        with tempfile.TemporaryDirectory() as folder:
            compare(path, Path(folder))


if __name__ == "__main__":
    main()
