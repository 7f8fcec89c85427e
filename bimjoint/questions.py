"""The few questions behind the many joints that have no verdict."""

import math
from collections import Counter, defaultdict
from collections.abc import Callable, Sequence

from bimjoint.calc.result import Direction, greatest_forces
from bimjoint.model.analysis import SupportResult
from bimjoint.model.building import Building
from bimjoint.model.joint import Forces, Joint
from bimjoint.model.question import Question
from bimjoint.model.results import JointResult, MemberResult
from bimjoint.reasons import UNCODED, Cause, Reason, Symptom, as_reason

NO_FORCES = Cause(
    "no_forces",
    "No forces are known.",
    "Give area loads (--dead, --live, --snow), or a load table (--loads) with a row for each of these joints.",
)
MINOR = Cause(
    "minor_contacts",
    "Contacts that carry no main load, such as those of battens, plies and window frames, are not verified.",
    "Fix them as usual, and check by other means any that must carry load.",
)
_NAMED = 3
_LONGEST = 240


def find_questions(
    building: Building,
    joints: list[Joint],
    results: list[JointResult],
    forces: Forces,
    unloaded: Callable[[Joint], Sequence[str]],
) -> list[Question]:
    """Each joint without a verdict is under exactly one. `unloaded` gives a joint's reasons with no forces on it."""
    roots: dict[tuple[str, str], dict[str, Reason]] = defaultdict(dict)
    minor, decided = [], set()
    for joint, result in zip(joints, results, strict=True):
        if result.status in ("pass", "fail"):
            decided.add(result.id)
        elif result.minor:
            minor.append(result.id)
        else:
            root = _root(joint, result, forces, unloaded)
            roots[root.code, root.topic][result.id] = root
    names = _names(building)
    unheld = {result.id: result.unheld_kN for result in results}
    blocking = [_question(reasons, names, unheld) for reasons in roots.values()]
    governing = [
        question.model_copy(
            update={"effect": "governs", "joints": [name for name in question.joints if name in decided]}
        )
        for question in forces.questions
    ]
    questions = [*_largest_first(blocking), *_largest_first(governing)]
    if minor:
        questions.append(Question(code=MINOR.code, text=MINOR.text, fix=MINOR.fix, joints=minor, effect="minor"))
    return questions


def with_supports(questions: list[Question], supports: list[SupportResult], building: Building) -> list[Question]:
    """A support without a verdict joins the joints' question of its cause, or one that follows all of theirs."""
    roots: dict[str, dict[str, Reason]] = defaultdict(dict)
    for support in supports:
        if support.status == "not_checked" and support.reasons and not support.minor:
            reason = as_reason(support.reasons[0])
            roots[reason.code][support.id] = reason.cause(reason, subjects=reason.subjects or [support.member_key])
    return _joined(questions, roots, "supports", building, {support.id: support.unheld_kN for support in supports})


def with_members(questions: list[Question], members: list[MemberResult], building: Building) -> list[Question]:
    """The same for the members' own checks."""
    roots: dict[str, dict[str, Reason]] = defaultdict(dict)
    for member in members:
        if member.span and member.span.status == "not_checked" and member.span.reasons and not member.span.minor:
            reason = as_reason(member.span.reasons[0])
            roots[reason.code][member.key] = reason.cause(subjects=reason.subjects or [member.key])
    return _joined(questions, roots, "members", building, defaultdict(dict))


def _joined(
    questions: list[Question],
    roots: dict[str, dict[str, Reason]],
    field: str,
    building: Building,
    unheld: dict[str, dict[Direction, float]],
) -> list[Question]:
    blocking = [
        question.model_copy(update={field: list(roots.pop(question.code, ()))})
        for question in questions
        if question.effect == "blocks"
    ]
    names = _names(building)
    own = [
        _question(reasons, names, unheld).model_copy(update={"joints": [], field: list(reasons)})
        for reasons in roots.values()
    ]
    own.sort(key=lambda question: (-len(getattr(question, field)), question.code))
    return [*blocking, *own, *questions[len(blocking) :]]


def _root(joint: Joint, result: JointResult, forces: Forces, unloaded: Callable[[Joint], Sequence[str]]) -> Reason:
    """What no forces would cure; else what is wrong with its forces; else what those forces ask of it."""
    doubts = [as_reason(doubt) for doubt in forces.doubts.get(joint.id, [])]
    others = [reason for reason in map(as_reason, result.reasons) if reason not in doubts]
    others.sort(key=lambda reason: isinstance(reason.cause, Symptom))
    if others and result.loads is None:
        return others[0]
    if len(others) + len(doubts) > 1 and others:
        lasting = {as_reason(reason).code for reason in unloaded(joint)}
        if own := [reason for reason in others if reason.code in lasting]:
            return own[0]
    if doubts:
        return doubts[0]
    if not others:
        return NO_FORCES() if result.loads is None else UNCODED()
    # The uplift or the thrust on a joint is its own matter, whatever is known of its neighbours' forces.
    reason = min(others, key=lambda reason: bool(reason.follows))
    if not reason.follows:
        return reason
    if theirs := forces.doubts.get(reason.follows):
        return as_reason(theirs[0])
    return reason if forces.loads.get(reason.follows) else NO_FORCES()


def _question(reasons: dict[str, Reason], names: dict[str, str], unheld: dict[str, dict[Direction, float]]) -> Question:
    cause = next(iter(reasons.values())).cause
    counts = Counter(subject for reason in reasons.values() for subject in dict.fromkeys(reason.subjects))
    subjects = sorted(counts, key=lambda subject: (-counts[subject], names.get(subject, subject), subject))
    sentence, *others = set(reasons.values())
    # One short sentence that is true of all the joints says more than the cause's general words.
    shared = not others and len(sentence) <= _LONGEST
    text = str(sentence) if shared else cause.text + _at_the_root(subjects, names)
    if forces := greatest_forces(unheld[name] for name in reasons):
        listed = ", ".join(f"{way} {math.ceil(round(10 * kN, 6)) / 10:.1f} kN" for way, kN in forces.items())
        text += f" A connector must resist design forces of up to: {listed}."
    return Question(code=cause.code, text=text, fix=cause.fix, joints=list(reasons), subjects=subjects)


def _at_the_root(subjects: list[str], names: dict[str, str]) -> str:
    """Exporters give hundreds of members one name, so like names are counted."""
    labels = list(Counter(names.get(subject, subject) for subject in subjects).items())
    named = [f'"{label}"' + (f" ({count:,} of them)" if count > 1 else "") for label, count in labels[:_NAMED]]
    rest = sum(count for _, count in labels[_NAMED:])
    return f" At the root: {', '.join(named)}{f' and {rest:,} more' if rest else ''}." if named else ""


def _names(building: Building) -> dict[str, str]:
    elements = {element.guid: element.name or element.guid for element in building.structure + building.hardware}
    return elements | {member.key: member.label for member in building.members + building.unread}


def _largest_first(questions: list[Question]) -> list[Question]:
    return sorted(questions, key=lambda question: (-len(question.joints), question.code, question.text))
