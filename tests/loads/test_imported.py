"""Results read from an IfcStructuralAnalysisModel, and which source of forces wins."""

import ifcopenshell
import numpy as np
import pytest

from bimjoint.ifc import open_model
from bimjoint.ifc.reading.analysis import read_analysis
from bimjoint.model.joint import Forces, JointLoad
from tests.loads.frames import Structure, floor, stacked, weight
from tests.support.shared import shared_file

LBF, INCH = 4.44822162e-3, 25.4


class AnalysisFile:
    """An IFC4 file in mm and kN with the analysis model of joist J2 of `floor`, which runs along y."""

    def __init__(self, x=1250.0):
        self.file = file = ifcopenshell.file(schema="IFC4")
        units = [
            file.createIfcSIUnit(None, "LENGTHUNIT", "MILLI", "METRE"),
            file.createIfcSIUnit(None, "FORCEUNIT", "KILO", "NEWTON"),
        ]
        self.new("IfcProject", UnitsInContext=file.createIfcUnitAssignment(units))
        ends = [file.createIfcVertexPoint(file.createIfcCartesianPoint((x, y, 2900.0))) for y in (0.0, 4000.0)]
        edge = file.createIfcTopologyRepresentation(None, "Reference", "Edge", [file.createIfcEdge(*ends)])
        self.curve = self.new(
            "IfcStructuralCurveMember",
            Name="curve",
            Representation=file.createIfcProductDefinitionShape(None, None, [edge]),
            Axis=file.createIfcDirection((0.0, 0.0, 1.0)),
        )
        self.group(self.new("IfcStructuralAnalysisModel"), self.curve)

    def new(self, ifc_class, **attributes):
        return self.file.create_entity(ifc_class, GlobalId=ifcopenshell.guid.new(), **attributes)

    def group(self, group, item, ifc_class="IfcRelAssignsToGroup", **more):
        self.new(ifc_class, RelatingGroup=group, RelatedObjects=[item], **more)

    def case(self, source):
        return self.new("IfcStructuralLoadCase", Name=source, PredefinedType="LOAD_CASE", ActionSource=source)

    def combination(self, name, **factors):
        combination = self.new("IfcStructuralLoadGroup", Name=name, PredefinedType="LOAD_COMBINATION")
        for source, factor in factors.items():
            self.group(combination, self.case(source), "IfcRelAssignsToGroupByFactor", Factor=factor)
        return combination

    def results(self, loads, start, end, axes="LOCAL_COORDS"):
        values = [self.file.createIfcStructuralLoadSingleForce(None, *map(float, force)) for force in (start, end)]
        configuration = self.file.createIfcStructuralLoadConfiguration(None, values, [(0.0,), (4000.0,)])
        reaction = self.new("IfcStructuralCurveReaction", AppliedLoad=configuration, GlobalOrLocal=axes)
        self.new("IfcRelConnectsStructuralActivity", RelatingElement=self.curve, RelatedStructuralActivity=reaction)
        self.group(self.new("IfcStructuralResultGroup", ResultForLoadGroup=loads), reaction)
        return self

    def read(self, folder):
        self.file.write(str(folder / "analysis.ifc"))
        return read_analysis(open_model(folder / "analysis.ifc"))


def ultimate(start=(0, 0, 7), end=(0, 0, 5), axes="LOCAL_COORDS", name="ULS 1", **more):
    model = AnalysisFile(**more)
    return model.results(model.combination(name, DEAD_LOAD_G=1.35, LIVE_LOAD_Q=1.5), start, end, axes)


@pytest.mark.parametrize(
    ("start", "end", "axes"),
    [
        ((-2, 0, 7), (2, 0, 5), "LOCAL_COORDS"),  # on the member's ends
        ((2, 0, -7), (-2, 0, -5), "LOCAL_COORDS"),  # on the nodes
        ((2, 0, -7), (2, 0, 5), "LOCAL_COORDS"),  # section forces
        ((2, 0, 7), (2, 0, -5), "LOCAL_COORDS"),  # the same, with the other sign of shear
        ((0, -2, 7), (0, 2, 5), "GLOBAL_COORDS"),
        ((-2, 0, 7), (2, 0, 5), "GLOBAL_COORDS"),  # mislabelled
    ],
)
def test_every_sign_convention_gives_the_same_joint_forces(tmp_path, start, end, axes):
    outcome = floor().analyse("en1995", imported=ultimate(start, end, axes).read(tmp_path))
    assert set(outcome.forces.loads) == {"J2/A", "J2/B"} and not outcome.forces.doubts
    for joint, shear in (("J2/A", 7), ("J2/B", 5)):
        [load] = outcome.forces.loads[joint]
        assert (load.shear_kN, load.axial_kN) == pytest.approx((shear, 2))
        assert (load.combination, load.duration, load.host_shear_kN) == ("ULS 1", "medium", None)
        assert "analysis model" in load.source
    assert '"ULS 1", with no further factor' in outcome.said


@pytest.mark.parametrize("above", ["post", "nodal load", None])
def test_a_bearing_under_a_load_that_its_member_does_not_show_cannot_pass(tmp_path, above):
    frame, model = stacked(), ultimate(x=1200.0)
    if above == "post":
        frame.add("post", (1200, 0, 3000), (1200, 0, 5000), 100, 100)
    elif above:
        file = model.file
        vertex = file.createIfcVertexPoint(file.createIfcCartesianPoint((1200.0, 0.0, 2900.0)))
        shape = file.createIfcTopologyRepresentation(None, "Reference", "Vertex", [vertex])
        node = model.new("IfcStructuralPointConnection")
        node.Representation = file.createIfcProductDefinitionShape(None, None, [shape])
        action = model.new("IfcStructuralPointAction")
        model.new("IfcRelConnectsStructuralActivity", RelatingElement=node, RelatedStructuralActivity=action)
    frame.detect()
    forces = frame.analyse("en1995", imported=model.read(tmp_path)).forces
    doubted = {joint.host.name for joint in frame.joints if joint.id in forces.doubts}
    assert (len(forces.loads), doubted) == (2, {"A"} if above else set())


def test_load_cases_are_factored_and_combined(tmp_path):
    model = AnalysisFile()
    model.results(model.case("DEAD_LOAD_G"), (0, 0, 2), (0, 0, 2))
    model.results(model.case("LIVE_LOAD_Q"), (0, 0, 3), (0, 0, 3))
    loads = floor().analyse("en1995", imported=model.read(tmp_path)).forces.loads["J2/A"]
    assert {load.duration: load.shear_kN for load in loads} == pytest.approx({"permanent": 2.7, "medium": 7.2})


@pytest.mark.parametrize("source", ["NOTDEFINED", "LIVE_LOAD_Q"])
def test_cases_that_cannot_make_up_a_combination_cannot_pass(tmp_path, source):
    model = AnalysisFile()
    outcome = floor().analyse("en1995", imported=model.results(model.case(source), (0, 0, 2), (0, 0, 2)).read(tmp_path))
    assert outcome.shear("J2/A") == pytest.approx(2)
    assert "factored design forces" in outcome.doubt("J2/A")


def test_service_results_cannot_pass_and_give_way_to_computed_forces(tmp_path):
    imported = ultimate(name="SLS rare").read(tmp_path)
    assert "factored design forces" in floor().analyse(imported=imported).doubt("J2/A")
    outcome = floor().analyse(imported=imported, dead_kPa=1.0)
    assert outcome.load("J2/A").source == "Frame analysis of the model" and not outcome.forces.doubts


def test_a_moment_at_a_seat_is_reported(tmp_path):
    imported = ultimate((0, 0, 6, 0, -4000, 0), (0, 0, 6, 0, 4000, 0)).read(tmp_path)
    assert floor().analyse(imported=imported).load("J2/A").moment_kNm == pytest.approx(4)


def test_forces_that_no_reading_balances_cannot_pass(tmp_path):
    imported = ultimate((0, 0, 1, 0, 90000, 0), (0, 0, 1)).read(tmp_path)
    assert "not in equilibrium" in floor().analyse(imported=imported).doubt("J2/A")


def test_results_that_match_no_timber_are_reported(tmp_path):
    outcome = floor().analyse(imported=ultimate(x=950.0).read(tmp_path))
    assert not outcome.forces.loads and "none is used" in outcome.forces.warnings[0]


def test_a_model_with_no_results_says_so(tmp_path):
    assert "no member-end forces" in floor().analyse(imported=AnalysisFile().read(tmp_path)).forces.warnings[0]


def test_the_constructivity_portal_in_inches_with_mislabelled_axes():
    imported = read_analysis(open_model(shared_file("models/real/analysis_constructivity_steel_portal_results.ifc")))
    frame, (span, height) = Structure(), np.array([192, 120]) * INCH
    frame.add("beam", (0, 0, height), (span, 0, height))
    for column, x in (("left", 0), ("right", span)):
        frame.add(column, (x, 0, 0), (x, 0, height))
        frame.join("beam", column, (x, 0, height), "corner")
    outcome = frame.analyse(imported=imported)
    for joint, (shear, moment) in {"beam/left": (2278.52, 104030.4), "beam/right": (7321.48, 127353.9)}.items():
        load = outcome.load(joint)
        expected = (shear * LBF, -1422.69 * LBF, moment * LBF * INCH / 1000)
        assert (load.shear_kN, load.axial_kN, load.moment_kNm) == pytest.approx(expected, rel=1e-4)
    assert "local axes, which statics requires" in outcome.said


def table(**shears):
    rows = {name.replace("_", "/"): [JointLoad(shear_kN=kN, source="Load table")] for name, kN in shears.items()}
    return Forces(rows)


def test_a_table_row_beats_an_imported_force_which_beats_a_computed_one(tmp_path):
    outcome = floor().analyse(imported=ultimate().read(tmp_path), table=table(J2_A=1.5), dead_kPa=1.0, live_kPa=5.0)
    assert [outcome.shear("J2/A"), outcome.shear("J2/B")] == pytest.approx([1.5, 5])
    assert outcome.load("J1/A").source == "Frame analysis of the model"
    (rival,) = outcome.forces.rivals
    assert rival.loads.keys() == {"J2/B"}
    assert max(load.shear_kN for load in rival.loads["J2/B"]) == pytest.approx(
        2 * (6 * 0.6 + weight(100, 200)), rel=0.01
    )


@pytest.mark.parametrize(("share", "growth"), [(0.5, 1), (2, 2)])
def test_host_forces_survive_an_override_and_grow_with_it(share, growth):
    computed = floor().analyse(dead_kPa=1.0, live_kPa=2.0)
    outcome = floor().analyse(dead_kPa=1.0, live_kPa=2.0, table=table(J2_A=share * computed.shear("J2/A")))
    for joint in ("J2/A", "J3/A"):
        assert outcome.load(joint).host_moment_kNm == pytest.approx(growth * computed.load(joint).host_moment_kNm)
    assert "host's forces are those computed" in outcome.load("J2/A").source
    assert ("is not passed on" in outcome.said) == (growth > 1)


def test_a_table_row_clears_the_doubts_of_its_joint_and_takes_no_doubtful_host_forces():
    frame = floor()
    frame.remove("J2/B")
    outcome = frame.analyse(dead_kPa=1.0, table=table(J1_A=3))
    assert not outcome.doubt("J1/A") and outcome.load("J1/A").host_moment_kNm is None


def test_allowable_stress_design_prefers_the_load_cases_to_factored_results(tmp_path):
    model = ultimate()
    assert "too high" in floor().analyse("nds", imported=model.read(tmp_path)).forces.warnings[0]
    model.results(model.case("DEAD_LOAD_G"), (0, 0, 2), (0, 0, 2))
    model.results(model.case("LIVE_LOAD_Q"), (0, 0, 3), (0, 0, 3))
    for rules, expected in (("nds", [2, 5]), ("nds-lrfd", [7])):
        loads = floor().analyse(rules, imported=model.read(tmp_path)).forces.loads["J2/A"]
        assert [load.shear_kN for load in loads] == pytest.approx(expected)
