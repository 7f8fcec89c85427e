"""A verdict for each member, from its forces, its wood and the project's settings."""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from bimjoint.assess.assessor import stand_ins
from bimjoint.assess.members.kinder import kinder_readings
from bimjoint.assess.members.sections import SpanBody, measure_body
from bimjoint.assess.members.stock import stock_remedy
from bimjoint.assess.members.tapers import taper_gaps
from bimjoint.assess.members.trial import Found, Sagged, Trial, lasting_share
from bimjoint.calc.checks import NotCovered, where_covered
from bimjoint.calc.codes.members import MemberRules
from bimjoint.calc.members.deflection import deflection_check
from bimjoint.calc.members.single import NO_TORSION_RULE, too_twisted
from bimjoint.calc.packs import RulePack
from bimjoint.calc.result import Calculation, Check, Duration
from bimjoint.errors import InputError
from bimjoint.geometry.space import Array
from bimjoint.measure.wood import Woods
from bimjoint.model.building import Member
from bimjoint.model.joint import Forces, Joint
from bimjoint.model.span import Diagrams, LoadedSpan, SpanResult
from bimjoint.parallel import mapped
from bimjoint.project.settings import Project
from bimjoint.reasons import Cause, Reason

SWAYS = Cause(
    "frame_sways",
    "Nothing in the model keeps these members' ends in line, so their buckling lengths are not known.",
    "Model the bracing, or say braced = true in [members] if walls or bracing hold every floor and roof.",
)
SWAY_FRAME = Cause(
    "sway_length_unknown",
    "The members are part of a moment frame that sways, and its buckling lengths are not known.",
    "Give buckling_length_mm and side_buckling_length_mm in [[members.set]].",
)
SPLICED = Cause(
    "post_spliced_between_holds",
    "A post ends on another where no floor or rail holds them in line.",
    "Splice it at a floor, or give buckling_length_mm and side_buckling_length_mm in [[members.set]].",
)
CRACKS = Cause(
    "notch_or_opening_in_span",
    "A member has an opening, or a notch in a stretched face, and cracking from its corners is not checked.",
    "Leave it out, or check it and its reinforcement by other means.",
)
NOT_SOLID = Cause(
    "section_not_solid",
    "A member's section is hollow or thin-walled, and the rules are for solid timber.",
    "Check it by its maker's tables.",
)
MINOR_TIMBER = Cause("minor_timber", "Minor timber is outside the frame, and is not checked.", "Size it as usual.")
_STRETCHED = 0.05
"""The share of the bending resistance from which a face counts as stretched."""


class Checked(NamedTuple):
    result: SpanResult
    diagrams: Diagrams | None = None
    too_small: frozenset[str] = frozenset()
    """The checks of its section that it would fail with no cut at all."""


def lasting_shares(pack: RulePack, project: Project) -> list[float] | None:
    """The deflections that the analysis must give; None if no member is to be checked."""
    if not project.members.check:
        return None
    try:
        rules = pack.timber(pack.default_grade, project.design.conditions(), 100, 200).member(3000)
    except NotCovered:
        return []  # each member says so
    return sorted({lasting_share(limit) for limit in rules.deflections()})


class MemberChecker:
    def __init__(self, joints: list[Joint], forces: Forces, woods: Woods, pack: RulePack, project: Project) -> None:
        self._spans, self._woods, self._pack, self._project = forces.spans, woods, pack, project
        self._rules: dict[tuple[object, ...], MemberRules] = {}
        self._met: dict[str, list[Array]] = defaultdict(list)
        for joint in joints:
            self._met[joint.host.key].append(joint.point_mm)
            self._met[joint.supported.key].append(joint.point_mm)
        for support in forces.supports:
            self._met[support.member_key] += map(np.array, support.line_mm or [support.point_mm])

    def check_all(self, members: list[Member], kept: Mapping[str, Checked] | None = None) -> dict[str, Checked]:
        """By key. Those that are `kept` are not checked again."""
        for number, table in enumerate(self._project.members.set, 1):
            if not any(map(table.matches, members)):
                raise InputError(f"[[members.set]] number {number} selects no timber member.")
        found = dict(kept or {})
        stale = [member for member in members if member.key not in found]
        found.update(zip((member.key for member in stale), mapped(self.check, stale, 50), strict=True))
        return {member.key: found[member.key] for member in members}

    def _rules_of(
        self, grade: str, width: float, depth: float, length: float, duration: Duration, ratio: float | None
    ) -> MemberRules:
        if (key := (grade, width, depth, length, duration, ratio)) not in self._rules:
            conditions = self._project.design.conditions(duration, ratio)
            self._rules[key] = self._pack.timber(grade, conditions, width, depth).member(length)
        return self._rules[key]

    def check(self, member: Member) -> Checked:
        span, doubts = self._spans.loaded.get(member.key), self._spans.doubts.get(member.key, [])
        if member.key in self._spans.minor:
            return Checked(SpanResult(status="not_checked", reasons=[MINOR_TIMBER()], minor=True))
        if span is None:
            return Checked(SpanResult(status="not_checked" if doubts else "no_load", reasons=doubts))
        calculation = Calculation(not_checked=[*stand_ins([member]), *self._pack.design_code.doubts(), *doubts])
        timber = self._pack.timber(member.grade, self._project.design.conditions(), member.width_mm, member.depth_mm)
        if not member.grade_without_values and timber.admitted(calculation):
            with where_covered(calculation):
                return self._check(member, span, calculation)
        return Checked(_result(calculation))

    def _check(self, member: Member, span: LoadedSpan, calculation: Calculation) -> Checked:
        wood, values = self._woods.of(member), self._project.members.of(member)
        body = measure_body(wood, span.stations_mm, self._met[member.key])
        trial = Trial(member, span, body.stations_mm, values, self._rules_of)
        found, sags, worst = _tried(trial, body)
        uncut = trial.strength(replace(body, net=body.gross)) if body.cuts_mm and worst > 1 else found
        too_small = frozenset(name for name in ("bending", "shear") if uncut[name].outcome.utilisation > 1)
        for cause, eased in kinder_readings(trial) if worst > 1 else ():
            if (tried := _tried(eased, body))[2] <= 1:
                trial, (found, sags, _) = eased, tried
                calculation.not_checked.append(cause(f"{cause.text} Otherwise its utilisation is {worst:.2f}."))
                break
        calculation.checks = [*_checks(trial, body, found, sags)]
        calculation.not_checked += _gaps(trial, body, found)
        grade = self._pack.grade(member.grade, member.width_mm, member.depth_mm)
        calculation.not_checked += taper_gaps(body, grade, found["bending"].outcome.utilisation)
        with where_covered(calculation):
            _limit_notches(trial, body)
        calculation.notes += _restraint(trial)
        for reason, rival in span.rivals:
            if calculation.status == "pass" and self._check(member, rival, Calculation()).result.status != "pass":
                calculation.not_checked.append(reason)
        diagrams = _diagrams(member, trial.span, body, sags)
        if calculation.status != "fail":
            return Checked(_result(calculation), diagrams, too_small)
        remedy = stock_remedy(trial, body, {check.id: check.utilisation or 0.0 for check in calculation.checks})
        if _fullest(uncut) <= 1 and all(one.utilisation <= 1 for one in sags):
            remedy = f"It would pass uncut: make the cut smaller, or move it. Otherwise: {remedy}"
        return Checked(_result(calculation, remedy), diagrams, too_small)


def _tried(trial: Trial, body: SpanBody) -> tuple[dict[str, Found], list[Sagged], float]:
    found, sags = trial.strength(body), list(trial.deflections(body, np.array(body.softer)))
    return found, sags, max([_fullest(found), *(one.utilisation for one in sags)])


def _fullest(found: dict[str, Found]) -> float:
    return max(one.outcome.utilisation for one in found.values())


def _result(calculation: Calculation, remedy: str | None = None) -> SpanResult:
    # Of checks that are equal but for rounding, the plainest is named.
    most = calculation.utilisation
    governing = next((c.id for c in calculation.checks if (c.utilisation or 0.0) >= (most or 0.0) - 1e-9), None)
    return SpanResult(
        status=calculation.status,
        utilisation=most,
        governing_check=governing,
        checks=calculation.checks,
        reasons=calculation.not_checked,
        notes=calculation.notes,
        remedy=remedy,
    )


def _from_start(member: Member, span: LoadedSpan, station_mm: float) -> float:
    return round(member.length_mm - station_mm if span.backwards else station_mm) + 0.0


def _checks(trial: Trial, body: SpanBody, found: dict[str, Found], sags: list[Sagged]) -> Iterator[Check]:
    member, span = trial.member, trial.span
    for outcome, case, _ in found.values():
        at = _from_start(member, span, body.stations_mm[outcome.place])
        left = outcome.sections.area[outcome.place] / body.gross.area[outcome.place]
        cut = f", where the cuts leave {left:.0%} of the section" if left < 0.995 else ""
        yield outcome.check(f"Under {case.combination} ({case.duration}), {at:.0f} mm from the start{cut}.")
    for one in sags:
        at = _from_start(member, span, span.stations_mm[one.place])
        note = f"At {at:.0f} mm from the start, with shear deformation, relative to its carriers."
        note += " An overhang counts with twice its length." * one.overhang
        yield deflection_check(trial.rules(body, span.cases[0]), one.limit, one.deflection_mm, one.span_mm, note)


def _gaps(trial: Trial, body: SpanBody, found: dict[str, Found]) -> Iterator[Reason]:
    member, span, values, holds = trial.member, trial.span, trial.values, trial.span.holds
    if holds.sways and "buckling" in found:
        in_plane = values.buckling_length_mm is not None
        across = values.side_buckling_length_mm is not None or values.braced
        if holds.in_moment_frame and not (in_plane and across):
            yield SWAY_FRAME()
        elif not (values.braced or (in_plane and across)):
            yield SWAYS()
    if holds.spliced and None in (values.buckling_length_mm, values.side_buckling_length_mm):
        yield SPLICED()
    if holds.in_moment_frame and not member.upright and len(holds.carriers[0]) < 2:
        yield SWAY_FRAME("It is a cantilever on a frame corner, whose turning adds to its deflection and is not known.")
    if not body.solid:
        yield NOT_SOLID()
    if too_twisted(found["shear"].outcome, found["shear"].fullness):
        yield NO_TORSION_RULE()
    for cut in body.unexplained:
        at = _from_start(member, span, (cut.start_mm + cut.stop_mm) / 2)
        if cut.where == "opening" and not member.upright:
            yield CRACKS(f"An opening {cut.size_mm:.0f} mm high, {at:.0f} mm from the start, may crack the member.")
        elif cut.where != "opening":
            moments = np.array([case.high[4] if cut.where == "top" else -case.low[4] for case in span.cases])
            there = np.interp([cut.start_mm, cut.stop_mm], span.stations_mm, moments.max(axis=0)).max()
            if there > _STRETCHED * trial.rules(body, span.cases[0]).bending_y.value * body.gross.modulus_y.max():
                yield CRACKS(
                    f"A notch {cut.size_mm:.0f} mm deep in its stretched {cut.where} face, {at:.0f} mm from the start, "
                    "may crack the member."
                )


def _limit_notches(trial: Trial, body: SpanBody) -> None:
    """Those of a beam that are clear of its carriers, against the design code's own limits."""
    span, carriers = trial.span, trial.span.holds.carriers[0]
    for cut in () if trial.member.upright else body.notches:
        before = [cut.start_mm - at for at in carriers if at < cut.stop_mm]
        after = [at - cut.stop_mm for at in carriers if at > cut.start_mm]
        if min(before + after, default=0.0) < body.depth_mm:
            continue
        length, place = cut.stop_mm - cut.start_mm, 0.0
        if before and after:
            place = min(0.5, (min(before + after) + length) / (min(before) + length + min(after)))
        stretching = 1e-6 if cut.where == "top" else -1e-6
        for case in span.cases:
            for moments in (case.low[4], case.high[4]):
                there = float(np.interp(cut.start_mm + length / 2, span.stations_mm, moments))
                trial.rules(body, case).timber.limit_notch_in_span(cut.size_mm, stretching * there, length, place)


def _restraint(trial: Trial) -> Iterator[str]:
    member, span = trial.member, trial.span

    def listed(stations: list[float]) -> str:
        if len(stations) > 6:
            return f"at {len(stations)} places, up to {np.diff(stations).max():.0f} mm apart"
        places = sorted(_from_start(member, span, at) for at in stations or [0.0, member.length_mm])
        return f"at {', '.join(f'{at:.0f} mm' for at in places)}"

    sideways = "by its deck, at the top edge, and " * bool(span.holds.decks) + listed(trial.holds[1])
    if bare := span.holds.without_ceiling:
        sideways = f"{listed(bare)}, and in bending by a ceiling"
    yield f"Held along its depth {listed(trial.holds[0])}; sideways {sideways}. Its carriers keep it from twisting."
    if given := trial.values.model_dump(exclude_none=True, exclude_defaults=True):
        said = (f"{key} = {str(value).lower() if key == 'braced' else f'{value:g}'}" for key, value in given.items())
        yield f"Set: {', '.join(said)}."


def _diagrams(member: Member, span: LoadedSpan, body: SpanBody, sags: list[Sagged]) -> Diagrams:
    low = np.min([case.low for case in span.cases], axis=0)
    high = np.max([case.high for case in span.cases], axis=0)
    order, turned = (slice(None, None, -1), -1) if span.backwards else (slice(None), 1)
    curves = {
        title: (low[row] * scale, high[row] * scale)
        for title, row, scale in (
            ("N, kN", 0, 1e-3),
            ("V, kN", 2, -1e-3 * turned),
            ("M, kNm", 4, -1e-6),
            ("Sideways M, kNm", 5, 1e-6),
            ("T, kNm", 3, 1e-6),
        )
    }
    for one in sags[:2]:
        scale = (one.limit.whole + one.limit.lasting) * body.softer[0]
        least, most = span.sags[lasting_share(one.limit)]
        curves[f"{one.limit.title}, mm"] = -least[0] * scale, -most[0] * scale
    first, second = np.array(list(curves.values()))[..., order].round(3).swapaxes(0, 1)
    least, most = np.minimum(first, second), np.maximum(first, second)
    seen = np.maximum(-least, most).max(axis=1) > 0.0505
    x = member.length_mm - span.stations_mm if span.backwards else span.stations_mm
    cuts = [sorted(_from_start(member, span, at) for at in cut) for cut in body.cuts_mm]
    return Diagrams(
        x[order].round().tolist(),
        {title: (least[row].tolist(), most[row].tolist()) for row, title in enumerate(curves) if seen[row]},
        [(start, stop) for start, stop in cuts],
    )
