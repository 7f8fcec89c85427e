"""What a run comes to, in the words that every view shares."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass

from bimjoint.calc.result import Check, Status
from bimjoint.kinds import KINDS
from bimjoint.model.results import JointResult, Results, severity

STATUS_WORDS: dict[Status, str] = {"fail": "Fail", "not_checked": "Not checked", "no_load": "No load", "pass": "Pass"}
KIND_WORDS = {kind.name: kind.title for kind in KINDS.values()}
ROLE_WORDS = {kind.name: kind.roles for kind in KINDS.values()}
CORNER_CAVEAT = "The frame corner models follow the component method and are not yet validated by tests."
_PARTICULARS = re.compile(r"J-[0-9A-F]{10}|\d+(\.\d+)?")


@dataclass(frozen=True)
class Verdict:
    status: Status
    headline: str
    caveats: list[str]


@dataclass
class Tally:
    """Like reasons, counted. `text` is the first of them."""

    text: str
    count: int = 0
    varies: bool = False

    def __str__(self) -> str:
        return f"{self.text} (and similar)" if self.varies else self.text


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def verdict(results: Results) -> Verdict:
    """Only a run in which every joint passes reads as a success."""
    total, failing, passing = len(results.joints), results.count("fail"), results.count("pass")
    joints = counted(total, "joint")
    status: Status = "not_checked"
    if not results.members:
        headline = "No timber was found, so nothing was checked"
    elif not total:
        headline = f"No joints were found in {counted(len(results.members), 'timber member')}, so nothing was checked"
    elif failing:
        status, headline = "fail", f"{failing:,} of {joints} {'fails' if failing == 1 else 'fail'}"
    elif not passing:
        headline = f"No joint is verified, of {total:,} found"
    elif passing < total:
        rest = total - passing
        headline = f"No joint fails, but {rest:,} of {total:,} {'is' if rest == 1 else 'are'} not verified"
    else:
        status, headline = "pass", f"All {joints} pass" if total > 1 else "The one joint passes"
    return Verdict(status, headline, _caveats(results))


def _caveats(results: Results) -> list[str]:
    caveats = []
    if proposed := sum(joint.origin == "proposed" for joint in results.joints):
        caveats.append(f"{counted(proposed, 'proposed joint')}: not cut in the model, so the result is the proposal's.")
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


def governing(joint: JointResult) -> Check | None:
    return next((check for check in joint.checks if check.id == joint.governing_check), None)


def finding(joint: JointResult) -> str:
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
    if joint.grade_assumed:
        found.append("grade assumed")
    if joint.remedy and joint.remedy.adopted:
        found.append("screws added")
    return found


def pair(joint: JointResult) -> str:
    return f"{joint.supported_name or joint.supported} → {joint.host_name or joint.host}"


def gist(reason: str, joint: JointResult | None = None) -> str:
    """A reason without its figures and names, to tell like reasons."""
    for name in (joint.host_name, joint.supported_name, joint.host, joint.supported) if joint else ():
        if len(name) > 1:
            reason = reason.replace(name, "")
    return _PARTICULARS.sub("", reason)


def worst(joints: list[JointResult], limit: int) -> list[JointResult]:
    """The failing joints, then the most utilised. Those without a figure are counted by `unverified`."""
    rated = [joint for joint in joints if joint.status == "fail" or joint.utilisation is not None]
    return sorted(rated, key=lambda joint: (joint.status != "fail", *severity(joint)[1:]))[:limit]


def unverified(results: Results) -> list[Tally]:
    """Why joints neither pass nor fail, each joint counted once."""
    reasons = []
    for joint in results.joints:
        if joint.status == "no_load":
            reasons.append(("", "No forces are known. Give area loads (--dead, --live, --snow) or --loads."))
        elif joint.status == "not_checked":
            reason = next(iter(joint.reasons or joint.notes), "No check applies.")
            reasons.append((gist(reason, joint), reason))
    return _tally(reasons)


def left_out(results: Results) -> list[Tally]:
    return _tally((gist(element.reason), element.reason) for element in results.skipped)


def _tally(reasons: Iterable[tuple[str, str]]) -> list[Tally]:
    tallies: dict[str, Tally] = {}
    for key, text in reasons:
        tally = tallies.setdefault(key, Tally(text))
        tally.count += 1
        tally.varies |= text != tally.text
    return sorted(tallies.values(), key=lambda tally: -tally.count)


def assumptions(results: Results) -> list[str]:
    """Of the run and of its analysis, without those that are shown as warnings."""
    every = results.assumptions + (results.analysis.assumptions if results.analysis else [])
    return [text for text in dict.fromkeys(every) if text not in results.warnings]
