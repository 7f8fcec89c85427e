"""What a run comes to, in the words that every view shares."""

import math
from collections import Counter
from dataclasses import dataclass

from bimjoint.calc.result import Check, Status
from bimjoint.kinds import KINDS
from bimjoint.model.analysis import SupportResult
from bimjoint.model.question import Question
from bimjoint.model.results import WORST_FIRST, JointResult, Results, severity
from bimjoint.model.span import SpanResult
from bimjoint.reasons import UNCODED, cause_of

STATUS_WORDS: dict[Status, str] = {"fail": "Fail", "not_checked": "Not checked", "no_load": "No load", "pass": "Pass"}
KIND_WORDS = {kind.name: kind.title for kind in KINDS.values()}
ROLE_WORDS = {kind.name: kind.roles for kind in KINDS.values()}
CORNER_CAVEAT = "The frame corner models follow the component method and are not yet validated by tests."
REVIEW = (
    "The formulas come from papers and secondary sources, not from the text of the standards. "
    "The results need an engineer's review."
)
_NOTICEABLE_KN = 0.05


@dataclass(frozen=True)
class Verdict:
    status: Status
    headline: str
    counts: dict[Status, int]
    """Of the joints that are not folded."""
    by_origin: list[str]
    """The counts of the model's own joints and of the proposals, where there are proposals."""
    minor: str
    supports: str
    members: str
    caveats: list[str]

    @property
    def lines(self) -> list[str]:
        """All that goes under the headline of a print."""
        statuses = [*Counter(self.counts).elements()]
        joints = self.by_origin or [tally("joint", statuses)] * bool(statuses)
        return [*filter(None, (*joints, self.minor, self.supports, self.members, *self.caveats, REVIEW))]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def folded(joint: JointResult) -> bool:
    """Minor contacts share one line, unless they fail."""
    return joint.minor and joint.status != "fail"


def verdict(results: Results) -> Verdict:
    """Only a run in which every joint passes, and all the load reaches a support, reads as a success."""
    main = [joint for joint in results.joints if not folded(joint)]
    minor = [joint for joint in results.joints if folded(joint)]
    proposed = [joint for joint in main if joint.origin == "proposed"]
    modelled = [joint for joint in main if joint.origin != "proposed"]
    status, headline = _headline(results, modelled, proposed)
    others = {"member": _span_statuses(results), "support": [support.status for support in results.supports]}
    if failing := {noun: statuses.count("fail") for noun, statuses in others.items() if "fail" in statuses}:
        clause = " and ".join(counted(count, noun) for noun, count in failing.items())
        clause += f" {_verb(sum(failing.values()), 'fails', 'fail')}"
        status, headline = "fail", f"{clause}; {headline[0].lower()}{headline[1:]}"
    elif status == "pass" and (gaps := _gaps(results, minor)):
        status, headline = "not_checked", f"{headline}, but {' and '.join(gaps)}"
    if weakened := _unchecked_sections(results):
        headline = f"{headline}; {weakened}"
    origins = {"modelled joint": modelled, "proposed joint": proposed} if proposed else {}
    return Verdict(
        status,
        headline,
        {status: sum(joint.status == status for joint in main) for status in WORST_FIRST},
        [tally(noun, [joint.status for joint in joints]) for noun, joints in origins.items() if joints],
        tally("minor contact", [joint.status for joint in minor]) if minor else "",
        _supports(results),
        tally("member", others["member"]) if set(others["member"]) - {"no_load"} else "",
        _caveats(results),
    )


def _span_statuses(results: Results) -> list[Status]:
    return [member.span.status for member in results.members if member.span and not member.span.minor]


def _headline(results: Results, modelled: list[JointResult], proposed: list[JointResult]) -> tuple[Status, str]:
    counts = Counter(joint.status for joint in modelled + proposed)
    total, unverified = counts.total(), counts["not_checked"] + counts["no_load"]
    if not results.members:
        return "not_checked", "No timber was found, so nothing was checked"
    if not total:
        members = counted(len(results.members), "timber member")
        if results.joints:
            return "not_checked", f"Only minor contacts were found in {members}"
        decided = {"pass", "fail"} & {*(support.status for support in results.supports), *_span_statuses(results)}
        return "not_checked", f"No joints were found in {members}" + ("" if decided else ", so nothing was checked")

    def share(*statuses: Status) -> str:
        """Such as "2 of 60 modelled joints and 7 of 39 proposed joints"."""
        groups = {"modelled joint": modelled, "proposed joint": proposed} if proposed else {"joint": modelled}
        numbers = {noun: sum(joint.status in statuses for joint in joints) for noun, joints in groups.items()}
        return " and ".join(f"{n:,} of {counted(len(groups[noun]), noun)}" for noun, n in numbers.items() if n)

    not_verified = f"{_verb(unverified, 'is', 'are')} not verified"
    if counts["fail"]:
        rest = f"; {counted(unverified, 'other')} {not_verified}" if unverified else ""
        return "fail", f"{share('fail')} {_verb(counts['fail'], 'fails', 'fail')}{rest}"
    if not counts["pass"]:
        return "not_checked", f"No joint is verified, of {total:,} found"
    if unverified:
        return "not_checked", f"No joint fails, but {share('not_checked', 'no_load')} {not_verified}"
    if not proposed:
        return "pass", _all_pass(total, "joint").capitalize()
    ours = f"{_all_pass(len(proposed), 'proposed joint')} if cut as proposed"
    return "pass", (f"{_all_pass(len(modelled), 'modelled joint')}; {ours}" if modelled else ours).capitalize()


def _verb(count: int, singular: str, plural: str) -> str:
    return singular if count == 1 else plural


def _all_pass(count: int, noun: str) -> str:
    return f"all {counted(count, noun)} pass" if count > 1 else f"the one {noun} passes"


def _gaps(results: Results, minor: list[JointResult]) -> list[str]:
    """What is not verified although every main joint passes."""
    gaps = []
    if unverified := sum(joint.status != "pass" for joint in minor):
        gaps.append(f"{counted(unverified, 'minor contact')} {_verb(unverified, 'is', 'are')} not verified")
    modelled = (one for one in results.supports if one.origin == "modelled" and not one.minor)
    if unverified := sum(support.status != "pass" for support in modelled):
        gaps.append(f"{counted(unverified, 'support')} {_verb(unverified, 'is', 'are')} not verified")
    if unverified := _span_statuses(results).count("not_checked"):
        gaps.append(f"{counted(unverified, 'member')} {_verb(unverified, 'is', 'are')} not verified")
    balance = results.analysis.balance if results.analysis else []
    if any(abs(case.unsupported_kN) > _NOTICEABLE_KN for case in balance):
        gaps.append("some of the load has no path to a support")
    return gaps


def _unchecked_sections(results: Results) -> str:
    passing = [joint for joint in results.joints if joint.status == "pass"]
    hosts = {joint.host_key for joint in passing if "host" in joint.unchecked_sections}
    others = {joint.supported_key for joint in passing if "supported" in joint.unchecked_sections} - hosts
    if not (count := len(hosts | others)):
        return ""
    members = counted(count, "member" if others else "host")
    return f"the reduced {_verb(count, 'section', 'sections')} of {members} {_verb(count, 'is', 'are')} not checked"


def tally(noun: str, statuses: list[Status]) -> str:
    counts = Counter(statuses)
    parts = (f"{counts[status]:,} {STATUS_WORDS[status].lower()}" for status in WORST_FIRST if counts[status])
    return f"{counted(len(statuses), noun)}: {', '.join(parts)}."


def _supports(results: Results) -> str:
    if not results.supports:
        return ""
    counts = Counter(support.origin for support in results.supports)
    origins = ", ".join(f"{count:,} {origin}" for origin, count in counts.most_common())
    statuses = [support.status for support in results.supports]
    return tally("support", statuses).replace(":", f" ({origins}):", 1)


def _caveats(results: Results) -> list[str]:
    caveats = []
    if any(joint.origin == "proposed" for joint in results.joints):
        caveats.append("A proposed joint is not cut in the model, so its result is the proposal's.")
    if assumed := sum(member.grade_assumed for member in results.members):
        caveats.append(f"{counted(assumed, 'member')} with an assumed grade.")
    if any(joint.kind == "frame_corner" and joint.checks for joint in results.joints):
        caveats.append(CORNER_CAVEAT)
    return caveats


def ratio(utilisation: float | None) -> str:
    """Two decimals, and never 1.00 for a joint that is over."""
    if utilisation is None:
        return ""
    if not math.isfinite(utilisation) or utilisation > 99:
        return ">99"
    return f"{max(utilisation, 1.01) if utilisation > 1 else utilisation:.2f}"


def governing(joint: JointResult | SupportResult | SpanResult) -> Check | None:
    return next((check for check in joint.checks if check.id == joint.governing_check), None)


def finding(joint: JointResult | SupportResult | SpanResult) -> str:
    """The one thing to know about a joint."""
    check = governing(joint)
    overloaded = joint.utilisation is not None and not joint.utilisation <= 1
    if joint.reasons and not overloaded:
        return joint.reasons[0]
    if check and joint.status == "no_load":
        return f"{check.title}: resists {check.resistance:.1f} {check.unit}"
    return check.title if check else ""


def marks(joint: JointResult) -> list[str]:
    """What qualifies the joint's status, wherever it is shown."""
    found = [] if joint.origin == "modelled" else [str(joint.origin)]
    if joint.minor:
        found.append("minor")
    if joint.grade_assumed:
        found.append("grade assumed")
    if joint.remedy and joint.remedy.adopted:
        found.append("screws added")
    return found


def pair(joint: JointResult) -> str:
    return f"{joint.supported_name or joint.supported} → {joint.host_name or joint.host}"


def support_pair(support: SupportResult) -> str:
    return f"{support.member_name or support.member} → {support.on_name or support.on or f'{support.origin} support'}"


def failing_supports(results: Results) -> list[SupportResult]:
    return sorted((support for support in results.supports if support.status == "fail"), key=severity)


def causes(joint: JointResult) -> tuple[str, ...]:
    """To tell like reasons, whatever their names and figures. One that has no cause is like itself alone."""
    return tuple(reason if cause_of(reason) is UNCODED else cause_of(reason).code for reason in joint.reasons)


def worst(joints: list[JointResult], limit: int) -> list[JointResult]:
    """The failing joints, then the most utilised of those that pass. The questions speak for the rest."""
    return sorted((j for j in joints if j.status in ("fail", "pass") and not folded(j)), key=severity)[:limit]


def asked(results: Results) -> list[Question]:
    """The questions that are put to the user; the minor contacts have their line."""
    return [question for question in results.questions if question.effect != "minor"]


def stake(question: Question) -> str:
    """What hangs on the answer."""
    joints = counted(len(question.joints), "joint")
    if question.effect == "blocks":
        waiting = {"joint": question.joints, "support": question.supports, "member": question.members}
        return f"{' and '.join(counted(len(ids), noun) for noun, ids in waiting.items() if ids)} without a verdict"
    return f"{joints} on the worst reading" if question.joints else "Left open"


def where(question: Question, joints: dict[str, JointResult]) -> str:
    """The commonest pair of members, for a question that names nothing at its root."""
    if question.subjects or not question.joints:
        return ""
    [(commonest, count)] = Counter(pair(joints[name]) for name in question.joints).most_common(1)
    if count == len(question.joints):
        return f"At {commonest}"
    return f"For example {commonest}" + (f" ({count:,} times)" if count > 1 else "")


def left_out(results: Results) -> list[tuple[str, int]]:
    return Counter(element.reason for element in results.skipped).most_common()


def outside(results: Results) -> list[str]:
    """What no check of this run covers."""
    absent = results.analysis.not_applied if results.analysis else []
    first = "Fire" if set(_span_statuses(results)) - {"no_load"} else "The members along their spans, fire"
    lines = [f"Not applied: {' · '.join(absent)}"] * bool(absent)
    return [*lines, f"{first}, vibration, and the stability of the building."]


def assumptions(results: Results) -> list[str]:
    """Of the analysis, which are about this model, then of the run; without those that are shown as warnings."""
    every = (results.analysis.assumptions if results.analysis else []) + results.assumptions
    return [text for text in dict.fromkeys(every) if text not in results.warnings]
