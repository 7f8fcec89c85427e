"""Other models of the same building."""

import math

import ifcopenshell
import numpy as np
import pytest

import bimjoint
from bimjoint import ifc
from bimjoint.errors import InputError
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, box, placement
from tests.ifc.models import beam, guid
from tests.support.command import bimjoint as command
from tests.support.reading import read

LOW, HIGH = (0, -1000, -2600), (200, 1000, -100)
WALL = Part("wall", box(LOW, HIGH), ifc_class="IfcWall", material="Brick")
ORIGIN_M = np.array([691_000.0, 5_334_000.0, 420.0])


def on_map(path, origin_m, degrees, scale=None, state_unit=True):
    file = ifcopenshell.open(path)
    values = dict(zip(("Eastings", "Northings", "OrthogonalHeight"), map(float, origin_m), strict=True))
    values |= {"XAxisAbscissa": math.cos(math.radians(degrees)), "XAxisOrdinate": math.sin(math.radians(degrees))}
    if file.schema == "IFC2X3":
        sets = {"ePSet_MapConversion": {name: file.createIfcReal(value) for name, value in values.items()}}
        sets["ePSet_ProjectedCRS"] = {"MapUnit": file.createIfcLabel("METRE")}
        for name, typed in sets.items():
            listed = [file.createIfcPropertySingleValue(key, None, value) for key, value in typed.items()]
            own = file.createIfcPropertySet(guid(), None, name, None, listed)
            file.createIfcRelDefinesByProperties(guid(), None, None, None, file.by_type("IfcProject"), own)
    else:
        metre = file.createIfcSIUnit(None, "LENGTHUNIT", None, "METRE") if state_unit else None
        context = file.by_type("IfcGeometricRepresentationContext", include_subtypes=False)[0]
        file.createIfcMapConversion(
            context, file.createIfcProjectedCRS("EPSG:25832", MapUnit=metre), **values, Scale=scale
        )
    file.write(path)
    return path


def turned(origin_mm, degrees):
    return placement(origin_mm, (math.cos(math.radians(degrees)), math.sin(math.radians(degrees)), 0))


def with_context(model, other, materials=None):
    return read(model, materials, context=[ifc.open_model(other)])


def assert_wall_in_place(building):
    (wall,) = building.structure
    assert [*wall.mesh.vertices.min(axis=0), *wall.mesh.vertices.max(axis=0)] == pytest.approx(LOW + HIGH, abs=0.5)
    assert wall.context == "other.ifc"


@pytest.mark.parametrize(("schema", "unit"), [("IFC2X3", "in"), ("IFC4", "m"), ("IFC4X3_ADD2", "mm")])
@pytest.mark.parametrize(("scale", "state_unit"), [(None, True), (0.001, True), (0.001, False)])
def test_two_map_conversions_bring_the_models_together(tmp_path, schema, unit, scale, state_unit):
    model = on_map(write_ifc([beam()], tmp_path / "model.ifc"), ORIGIN_M, 30, scale, state_unit)
    offset_m = np.array([40.0, -25.0, 3.0])
    site = np.linalg.inv(turned(offset_m * 1000, 100)) @ turned((0, 0, 0), 30)
    other = write_ifc([WALL], tmp_path / "other.ifc", schema=schema, unit=unit, site=site)
    building = with_context(model, on_map(other, ORIGIN_M + offset_m, 100))
    assert_wall_in_place(building)
    assert building.warnings == []


@pytest.mark.parametrize(("site", "said"), [(None, "share their origin"), (turned(ORIGIN_M * 1000, 30), "map coord")])
def test_one_map_conversion_is_an_assumption(tmp_path, site, said):
    model = on_map(write_ifc([beam()], tmp_path / "model.ifc"), ORIGIN_M, 30)
    building = with_context(model, write_ifc([WALL], tmp_path / "other.ifc", site=site))
    assert_wall_in_place(building)
    assert said in building.warnings[0]


@pytest.mark.parametrize("offset", [(50_000, 0, 0), (0, 0, -420_000)])
def test_a_model_that_lies_elsewhere_is_a_warning(tmp_path, offset):
    other = write_ifc([WALL], tmp_path / "other.ifc", site=placement(offset))
    building = with_context(write_ifc([beam()], tmp_path / "model.ifc"), other)
    assert building.structure == []
    assert "Nothing of the context model other.ifc" in building.warnings[0]


def test_what_both_models_hold_counts_once_and_its_timber_is_structure(tmp_path):
    parts = [
        WALL,
        Part("same wall", WALL.body, ifc_class="IfcWall", material="Brick"),
        Part("the architect's beam", bar((0, 10, 0), (3050, 10, 0), 100, 220)),
        Part("post", bar((2950, 0, -2600), (2950, 0, -100), 100, 100), ifc_class="IfcColumn", material="Stock"),
    ]
    model = write_ifc([beam(), WALL], tmp_path / "model.ifc")
    building = with_context(model, write_ifc(parts, tmp_path / "other.ifc"), {"Stock": "C24"})
    assert [(e.name, e.substance, e.context) for e in building.structure] == [
        ("wall", "masonry", ""),
        ("post", "timber", "other.ifc"),
    ]
    assert (len(building.members), building.skipped, building.warnings) == (1, [], [])


def test_a_context_model_is_never_overwritten(tmp_path):
    model, other = write_ifc([beam()], tmp_path / "model.ifc"), write_ifc([WALL], tmp_path / "model.checked.ifc")
    before = other.read_bytes()
    with pytest.raises(InputError, match="is an input"):
        bimjoint.check(model, tmp_path, bimjoint.Options(context=[other]))
    assert other.read_bytes() == before


def test_the_command_takes_loads_from_a_context_model_as_from_its_own(tmp_path):
    timber = [beam(), *(Part(f"post {x}", bar((x, 0, -2600), (x, 0, -100), 100, 100)) for x in (50, 2950))]
    wall = Part("wall", box((200, -50, 100), (2800, 50, 1100)), ifc_class="IfcWall", material="Brick")

    def shears(parts, *more):
        done = command("check", write_ifc(parts, tmp_path / "model.ifc"), "--dead", 0, "--out", tmp_path / "out", *more)
        assert done.returncode in (0, 1), done.stderr
        return [joint.loads.shear_kN for joint in bimjoint.read_results(tmp_path / "out/results.json").joints]

    apart = shears(timber, "--context", write_ifc([wall], tmp_path / "other.ifc", unit="m"))
    assert b"IFCWALL" not in (tmp_path / "out/model.checked.ifc").read_bytes()
    assert apart == pytest.approx(shears([*timber, wall]))
    # Half of 0.26 m³ of brick, at 18 kN/m³ or more.
    assert min(apart) > 1.35 * 0.13 * 18
