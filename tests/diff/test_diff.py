import cmath
import json
import math
import random

import pytest
from typer.testing import CliRunner

import bimjoint
from bimjoint.cli import app
from bimjoint.diff import compare, wording
from bimjoint.errors import InputError
from bimjoint.units import IMPERIAL
from tests.support.command import HOUSE
from tests.support.shared import ROOT

STORED = ROOT / "tests/whole/stored/format-1"


@pytest.fixture(scope="module")
def old():
    return bimjoint.check(HOUSE, options=bimjoint.Options(dead_kPa=0.5, live_kPa=1.0))


@pytest.fixture
def new(old):
    return old.model_copy(deep=True)


def exported_again(results, names=True):
    """With other GlobalIds, in another order."""
    for member in results.members:
        member.guid = member.key = member.key[::-1]
        member.name = member.name if names else "Beam"
    for joint in results.joints:
        joint.id, joint.host_key, joint.supported_key = (
            joint.id.lower(),
            joint.host_key[::-1],
            joint.supported_key[::-1],
        )
    for support, id in zip(results.supports, [one.id for one in reversed(results.supports)], strict=True):
        support.id, support.member_key = id, support.member_key[::-1]
    for ones in (results.members, results.joints, results.supports):
        random.Random(1).shuffle(ones)
    return results


def passing(ones):
    return next(one for one in ones if one.status == "pass")


def test_new_global_ids_and_rounding_are_no_change(old, new):
    for joint in new.joints:
        joint.point_mm = tuple(value + 0.2 for value in joint.point_mm)
    diff = compare(old, exported_again(new))
    assert diff.details == diff.supports.details == diff.members.details == []
    assert diff.renamed == {joint.id: joint.id.lower() for joint in old.joints}
    assert (diff.unchanged, diff.supports.unchanged, diff.members.unchanged) == (99, 9, 57)
    assert wording.headline(diff) == "No result has changed."


def test_members_are_matched_by_place_whatever_their_names(old, new):
    diff = compare(old, exported_again(new, names=False))
    assert diff.members.renamed == {member.key: member.key[::-1] for member in old.members}


@pytest.mark.parametrize("shift_mm", [30, 400])
def test_a_joint_that_moves_and_fails_is_followed(old, new, shift_mm):
    joint = passing(new.joints)
    x, y, z = joint.point_mm
    joint.point_mm, joint.status, joint.utilisation = (x, y, z + shift_mm), "fail", 1.2
    diff = compare(old, exported_again(new))
    assert (diff.added, diff.removed, diff.changed, diff.newly_failing) == ([], [], [joint.id], [joint.id])
    assert wording.described(diff.details[0]).endswith(f"→ Fail 1.20; moved {shift_mm} mm")
    assert wording.described(diff.details[0], IMPERIAL).endswith(
        {30: "moved 1 3/16 in", 400: "moved 15 3/4 in"}[shift_mm]
    )


@pytest.mark.parametrize("part", ["joints", "supports", "members"])
@pytest.mark.parametrize(
    ("was", "now", "worse"),
    [
        *(("pass", "fail", True), ("not_checked", "fail", True), ("pass", "not_checked", True)),
        *(
            ("pass", "no_load", True),
            ("fail", "fail", False),
            ("fail", "not_checked", False),
            ("no_load", "pass", False),
        ),
    ],
)
def test_what_is_worse(old, part, was, now, worse):
    def run(status):
        first, *rest = getattr(old, part)
        return old.model_copy(update={part: [first.model_copy(update={"status": status}), *rest]})

    diff = compare(run(was), run(now))
    changes = diff if part == "joints" else getattr(diff, part)
    assert (diff.got_worse, len(changes.changed), len(changes.newly_failing)) == (
        worse,
        was != now,
        now == "fail" != was,
    )


@pytest.mark.parametrize("status", ["fail", "not_checked", "pass"])
def test_of_what_is_added_or_removed_only_a_new_failure_is_worse(old, new, status):
    joint = new.joints[0]
    joint.status = status
    fewer = old.model_copy(update={"joints": old.joints[1:]})
    added, removed = compare(fewer, new), compare(new, fewer)
    assert (added.added, added.changed, added.got_worse) == ([joint.id], [], status == "fail")
    assert (removed.removed, removed.changed, removed.got_worse) == ([joint.id], [], False)


def test_a_joint_of_other_members_at_the_same_place_is_another_joint(old, new):
    joint = new.joints[0]
    joint.id, joint.supported_key = "J-NEW", next(m.key for m in new.members if m.name.startswith("Rafter"))
    diff = compare(old, new)
    assert (diff.added, diff.removed) == (["J-NEW"], [old.joints[0].id])


def test_a_failing_joint_does_not_hide_its_members_own_checks(old, new):
    member = next(member for member in new.members if member.span.status == "pass")
    member.status = "fail"
    later = new.model_copy(deep=True)
    same = next(one for one in later.members if one.key == member.key)
    same.span.status = "fail"
    assert compare(new, later).members.newly_failing == [member.key]
    same.span = None
    assert compare(new, later).members.worse == [member.key]


def test_the_command_reads_a_released_file_and_a_folder(tmp_path):
    results = bimjoint.read_results(STORED)
    results.joints[0].status, results.joints[0].utilisation = "fail", 1.001
    results.joints[0].geometry |= {"housing_depth_mm": 30.0, "a_later_key_mm": 1.0}
    (tmp_path / "results.json").write_text(results.model_dump_json(), encoding="utf-8-sig")

    def run(*arguments):
        return CliRunner().invoke(app, ["diff", *map(str, arguments)])

    worse, better = run(STORED / "results.json", tmp_path), run(tmp_path, STORED, "--json")
    assert (worse.exit_code, better.exit_code) == (1, 0)
    assert "J-62B03FFB05 Joist 1 → Girder: Pass 0.22 → Fail 1.01; housing depth 42 mm → 30 mm\n" in worse.stdout
    lists = json.loads(better.stdout)
    assert [lists[key] for key in ("added", "removed", "changed", "newly_failing")] == [[], [], ["J-62B03FFB05"], []]
    for wrong in (STORED / "loads.csv", STORED.parent, tmp_path / "absent"):
        assert isinstance(run(wrong, tmp_path).exception, InputError)


def shifted(results, shift_mm, turn_deg=0):
    turn = cmath.rect(1, math.radians(turn_deg))
    for one in (*results.joints, *results.supports):
        x, y, z = one.point_mm
        plan = complex(x, y) * turn
        one.point_mm = tuple(round(a + b, 1) for a, b in zip((plan.real, plan.imag, z), shift_mm, strict=True))
    return results


@pytest.mark.parametrize("new_ids", [False, True])
@pytest.mark.parametrize(
    ("shift_mm", "turn_deg"), [((625, 0, 0), 0), ((0, 0, 3e3), 0), ((4e8, 5e9, 1e5), 31), ((0, 0, 0), 180)]
)
def test_another_origin_changes_nothing_and_hides_nothing(old, new, shift_mm, turn_deg, new_ids):
    joint = passing(new.joints)
    joint.status = "fail"
    shifted(new, shift_mm, turn_deg)
    diff = compare(old, exported_again(new) if new_ids else new)
    assert (diff.changed, diff.newly_failing, diff.unchanged) == ([joint.id], [joint.id], 98)
    assert diff.supports.details == diff.members.details == []
    run = {one.what: one.new for one in diff.run}
    assert abs(run.get("turned_deg", 0)) == turn_deg
    assert turn_deg or run["moved_mm"] == math.hypot(*shift_mm)


def test_joists_that_move_along_their_girders_are_no_other_origin(old, new):
    joists = [joint for joint in new.joints if joint.supported_name.startswith("Joist")]
    shifted(new.model_copy(update={"joints": joists, "supports": []}), (200, 0, 0))
    diff = compare(old, exported_again(new))
    assert (diff.run, sorted(diff.changed)) == ([], sorted(joint.id for joint in joists))


def test_forces_are_compared_where_no_utilisation_shows_them(old):
    was = old.model_copy(deep=True)
    was.joints[0].utilisation = None
    now = was.model_copy(deep=True)
    now.joints[0].loads = now.joints[0].loads.model_copy(update={"shear_kN": 99.0})
    now.supports[0].reactions_kN["snow"] = (0.0, 0.0, 4.0)
    diff = compare(was, now)
    assert wording.described(diff.details[0]).endswith("kN → 99 kN")
    assert wording.described(diff.supports.details[0]).endswith("snow reaction 0.0 kN → 4.0 kN")


def test_a_member_that_fails_by_its_support_shows_that_utilisation(old, new):
    member = next(one for one in new.members if one.status == "pass")
    support = new.supports[0]
    support.member_key, support.status, support.utilisation, member.status = member.key, "fail", 1.3, "fail"
    assert wording.described(compare(old, new).members.details[0]).endswith("→ Fail 1.30")
