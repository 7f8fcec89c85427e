"""An answer applies to what its label says, and takes effect there."""

import pytest

from bimjoint.pipeline import OpenModel
from bimjoint.project.settings import Project
from bimjoint.report.members import sheet_id
from bimjoint.service.offers import Offering
from samples.ifc_builder import write_ifc
from samples.shapes import Part, bar, box
from tests.support.platform import hanger, wall, write_platform

LOADS = {"dead_kPa": 1.0, "live_kPa": 2.0}
HANGERS = {"hardware": "Hanger*", "down_kN": 30}


def offered(model, place, title="Declare a connector"):
    return next(one for one in Offering(model.run, model.project).of_place(place).offers if one.title == title).scopes


def declared(model, *connectors):
    return model.evaluate(Project.model_validate({"loads": LOADS, "connectors": connectors})).results


def between_walls(path, *more):
    joists = [Part(f"Joist {x}", bar((x, 0, 2620), (x, 4000, 2620), 100, 240)) for x in (0, 600)]
    return OpenModel(write_ifc([*joists, *more], path), keep=True)


def test_a_connector_for_one_support_does_not_hold_the_other_end(tmp_path):
    model = between_walls(tmp_path / "a.ifc", wall("South", -240, 0), wall("North", 4000, 4240))
    declared(model)
    own, every = offered(model, "S-1")
    for scope, passing in ((own, ["S-1"]), (every, ["S-1", "S-2", "S-3", "S-4"])):
        results = declared(model, scope.select | {"down_kN": 20})
        assert [one.id for one in results.supports if one.status == "pass"] == passing


def test_where_two_supports_cannot_be_told_apart_the_label_says_so(tmp_path):
    ring = wall("Ring", -240, 4240)
    ring.cuts.append(box((-400, 0, -10), (1000, 4000, 3010)))
    model = between_walls(tmp_path / "a.ifc", ring)
    declared(model)
    assert offered(model, "S-1")[0].label.endswith(", and 1 more on the same timber")


def test_a_weaker_connector_at_one_support_replaces_that_of_its_hardware(tmp_path):
    hangers = [hanger(f"Hanger {x}", x, 4000, 2500, 100) for x in (0, 600)]
    model = between_walls(tmp_path / "a.ifc", wall("South", -240, 0), wall("North", 4000, 4240), *hangers)
    one, other = (one.id for one in declared(model, HANGERS).supports if one.status == "pass")
    (scope,) = offered(model, one)
    assert scope.values == {"down_kN": "30"}
    statuses = {one.id: one.status for one in declared(model, HANGERS, scope.select | {"down_kN": 4}).supports}
    assert (statuses[one], statuses[other]) == ("fail", "pass")


@pytest.fixture(scope="module")
def hung(tmp_path_factory):
    names = {600: "Hanger A", 1200: "Hanger A", 1800: "Hanger B"}
    hangers = [hanger(f"{name}:{x}", x, 3930, 2080, 100) for x, name in names.items()]
    return OpenModel(write_platform(tmp_path_factory.mktemp("hung") / "a.ifc", joists=3, more=hangers), keep=True)


def connectors(results):
    return {joint.supported_name: joint for joint in results.joints if joint.kind == "connector"}


def test_a_weaker_connector_at_one_joint_replaces_that_of_its_hardware(hung):
    scope = offered(hung, connectors(declared(hung, HANGERS))["Joist 1"].id)[0]
    assert scope.values == {"down_kN": "30"}
    joints = connectors(declared(hung, HANGERS, scope.select | {"down_kN": 4}))
    assert [joints[f"Joist {number}"].status for number in range(3)] == ["pass", "fail", "pass"]
    check = next(check for check in joints["Joist 1"].checks if check.id == "connector_down")
    assert check.resistance == pytest.approx(4 * 0.8 / 1.3)


def test_its_like_has_the_same_hardware(hung):
    joints = connectors(declared(hung, HANGERS))
    assert offered(hung, joints["Joist 0"].id)[-1].joints == sorted(joints[name].id for name in ("Joist 0", "Joist 1"))


def test_a_member_that_is_one_of_an_elements_bars_says_so(hung):
    declared(hung)
    first, second = (member for member in hung.building.members if member.name in ("Joist 0", "Joist 1"))
    second.guid = first.guid
    label = offered(hung, sheet_id(first.key), "Declare a support")[0].label
    assert label == "This member, and 1 more with the same GlobalId"
