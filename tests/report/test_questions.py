import copy
import pickle
import random

import pytest

from bimjoint import pipeline
from bimjoint.model.joint import Forces
from bimjoint.model.question import Question
from bimjoint.model.results import Results
from bimjoint.questions import find_questions
from bimjoint.reasons import Cause, Symptom
from tests.report.conftest import SAMPLES
from tests.support.shared import ROOT

LAP = Cause("lap", "A lap is not calculated.", "Check it by other means.")
ADRIFT = Cause("adrift", "A member has no load path.", "Model what holds it.")
UPLIFT = Cause("uplift", "It lifts.", "Strap it.")
UNCUT = Symptom("uncut", "It is not cut.", "Cut it.")
BESIDE = Cause("beside", "A neighbour's force is not known.", "Give it.")


class Story:
    """The house's joints, all passing until they are given reasons."""

    def __init__(self, house):
        self.house, self.forces, self.lasting = house, Forces(dict(house.forces.loads)), {}
        self.results = [joint.model_copy(update={"status": "pass", "reasons": []}) for joint in house.results.joints]
        self.ids = [joint.id for joint in self.results]

    def tell(self, number, *, own=(), doubts=(), from_forces=(), loaded=True, minor=False):
        joint = self.results[number]
        self.lasting[joint.id], self.forces.doubts[joint.id] = list(own), list(doubts)
        joint.reasons, joint.minor = [*from_forces, *own, *(doubts if loaded else ())], minor
        joint.status = "not_checked" if joint.reasons else "no_load"
        if not loaded:
            joint.loads = None
            del self.forces.loads[joint.id]

    def questions(self):
        house = self.house
        return find_questions(house.building, house.joints, self.results, self.forces, lambda j: self.lasting[j.id])

    def grouped(self):
        return {question.code: [self.ids.index(name) for name in question.joints] for question in self.questions()}


@pytest.fixture
def story(house):
    return Story(house)


@pytest.mark.parametrize(
    ("told", "code"),
    [
        ({"loaded": False}, "no_forces"),
        ({"loaded": False, "doubts": [ADRIFT()]}, "adrift"),
        ({"loaded": False, "doubts": [ADRIFT()], "own": [LAP()]}, "lap"),
        ({"doubts": [ADRIFT()], "own": [LAP()], "from_forces": [UPLIFT()]}, "lap"),
        ({"doubts": [ADRIFT()], "from_forces": [UPLIFT()]}, "adrift"),
        ({"own": [LAP()], "from_forces": [UPLIFT()]}, "lap"),
        ({"from_forces": [BESIDE(follows="J-0"), UPLIFT()]}, "uplift"),
        ({"own": [UNCUT(), LAP()]}, "lap"),
        ({"own": [UNCUT()], "doubts": [ADRIFT()], "from_forces": [UPLIFT()]}, "uncut"),
        ({"own": ["A sentence with no cause."]}, "other"),
    ],
)
def test_a_joint_is_under_its_deepest_cause(story, told, code):
    story.tell(0, **told)
    assert story.grouped() == {code: [0]}


def test_a_joint_that_waits_for_its_neighbours_force_is_under_that_forces_cause(story):
    story.tell(0, doubts=[ADRIFT()])
    story.tell(1, from_forces=[BESIDE(follows=story.ids[0])])
    story.tell(2, loaded=False)
    story.tell(3, from_forces=[BESIDE(follows=story.ids[2])])
    assert story.grouped() == {"adrift": [0, 1], "no_forces": [2, 3]}


def test_causes_group_joints_and_sentences_do_not(story):
    story.tell(0, own=[LAP("One thing.")])
    story.tell(1, own=[LAP("Quite another.")])
    story.tell(2, from_forces=[UPLIFT("One thing.")])
    assert story.grouped() == {"lap": [0, 1], "uplift": [2]}
    assert [question.text for question in story.questions()] == [LAP.text, "One thing."]


def test_a_question_names_what_is_at_its_root_with_the_most_blocking_first(story, house):
    first, second = house.building.members[:2]
    for number, member in enumerate([first, second, second]):
        story.tell(number, doubts=[ADRIFT(f"It misses {member.name}.", subjects=[member.key])])
    [question] = story.questions()
    assert question.subjects == [second.key, first.key]
    assert question.text == f'A member has no load path. At the root: "{second.name}", "{first.name}".'
    assert question.fix == ADRIFT.fix


def test_minor_contacts_and_open_readings_come_after_what_blocks(story):
    story.tell(0, from_forces=[UPLIFT()])
    for number in (1, 2, 3):
        story.tell(number, own=[LAP()], minor=True)
    story.forces.questions = [
        Question(code="span", text="Which way?", fix="Say.", joints=[story.ids[0], *story.ids[4:7]])
    ]
    assert list(story.grouped().items()) == [("uplift", [0]), ("span", [4, 5, 6]), ("minor_contacts", [1, 2, 3])]
    assert [question.effect for question in story.questions()] == ["blocks", "governs", "minor"]


@pytest.mark.parametrize("seed", range(10))
def test_every_joint_without_a_verdict_is_under_exactly_one_question(story, seed):
    chance = random.Random(seed)
    told = chance.sample(range(len(story.ids)), 40)
    for number in told:
        own, doubts, lifts = ([cause()] * (chance.random() < 0.4) for cause in (LAP, ADRIFT, UPLIFT))
        loaded = bool(lifts) or (bool(own or doubts) and chance.random() < 0.5)
        story.tell(number, own=own, doubts=doubts, from_forces=lifts, loaded=loaded, minor=chance.random() < 0.2)
    assert sorted(number for numbers in story.grouped().values() for number in numbers) == sorted(told)
    sizes = [len(question.joints) for question in story.questions() if question.effect == "blocks"]
    assert sizes == sorted(sizes, reverse=True)


def test_a_reason_keeps_its_subjects_between_processes():
    reason = ADRIFT("It falls.", subjects=["a"], follows="J-1")
    for twin in (pickle.loads(pickle.dumps(reason)), copy.deepcopy(reason)):
        assert (twin, twin.code, twin.subjects, twin.follows) == ("It falls.", "adrift", ("a",), "J-1")


def test_a_run_without_loads_asks_for_them_and_nothing_else():
    results = pipeline.check(SAMPLES / "house.ifc").results
    [question] = results.questions
    assert (question.code, len(question.joints)) == ("no_forces", len(results.joints))
    assert Results.model_validate_json(results.model_dump_json()).questions == [question]


def test_a_load_table_that_leaves_out_a_row_gives_one_question(tmp_path, house):
    shared = next(joint for joint in house.joints if joint.opposite)
    rows = [f"{joint.id},0.5,medium" for joint in house.joints if joint is not shared]
    (tmp_path / "loads.csv").write_text("\n".join(["joint,shear_kN,duration", *rows]))
    [question] = pipeline.check(
        SAMPLES / "house.ifc", None, pipeline.Options(loads=tmp_path / "loads.csv")
    ).results.questions
    assert {shared.id, *shared.opposite} <= set(question.joints)


def test_stored_results_without_questions_open():
    stored = ROOT / "tests/whole/stored/format-1/results.json"
    assert '"questions"' not in stored.read_text()
    assert Results.model_validate_json(stored.read_text()).questions == []
