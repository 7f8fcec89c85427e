"""Models read and searched for joints, without the checks."""

from bimjoint import ifc
from bimjoint.calc.packs import load_pack
from bimjoint.detect import detect
from bimjoint.model.building import Building
from bimjoint.project.settings import Project


def read(path, materials=None, **options):
    return ifc.read_building(ifc.open_model(path), materials or {}, load_pack("en1995"), **options)


def joints_of(building, **project):
    """`building` may be a list of members."""
    building = building if isinstance(building, Building) else Building(list(building))
    return detect(building, Project(**project)).joints


def seats(joints):
    return [joint for joint in joints if joint.kind in ("housing", "tenon")]


def mismatches(geometry, expected, tolerance_mm=0.5):
    found = {key: getattr(geometry, key) for key in expected}
    return {
        key: (found[key], value)
        for key, value in expected.items()
        if (found[key] != value if isinstance(value, str | bool) else abs(found[key] - value) > tolerance_mm)
    }
