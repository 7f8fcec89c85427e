"""The calculation sheets: one for the worst of each group."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence
from typing import Any

from bimjoint.calc.result import Check, Stiffness
from bimjoint.model.analysis import SupportResult
from bimjoint.model.joint import Screw
from bimjoint.model.results import JointResult
from bimjoint.model.span import SpanResult
from bimjoint.report import verdict as words
from bimjoint.report.groups import Entry
from bimjoint.report.inputs import named_value
from bimjoint.report.members import SYMBOLS, Listed
from bimjoint.report.pdf import diagrams, forces
from bimjoint.report.pdf.blocks import (
    Block,
    Inline,
    bold,
    bullets,
    chapter,
    facts,
    figures,
    formula,
    notice,
    paragraph,
    quiet,
    section,
    table,
    toned,
)
from bimjoint.report.pdf.contents import Contents, Group
from bimjoint.report.pdf.sketch import sketches
from bimjoint.units import Units

Blocks = Iterator[Block | None]

_JOINT_ORIGINS = {
    "proposed": "This joint is not cut in the model. The result holds only if it is built as drawn here.",
    "declared": "This joint's details are declared, not measured in the model.",
}
_SUPPORT_ORIGINS = {
    "assumed": "Nothing in the model holds the timber here: this support is assumed.",
    "declared": "This support is declared, not found in the model.",
}
_STIFFNESSES = {
    "slip_kN_per_mm": ("slip, service", "kN/mm"),
    "rotational_kNm_per_rad": ("rotation, service", "kNm/rad"),
    "rotational_ultimate_kNm_per_rad": ("rotation, ultimate", "kNm/rad"),
}
_DIAGRAMS = (
    "The least and the greatest design values of all combinations and patterns, from the member's start. Tension, "
    "sagging and downward deflection are positive. Cuts are shaded."
)


def all_sheets(contents: Contents) -> Blocks:
    parts: dict[str, tuple[Sequence[Group[Any]], Any]] = {
        "Joint sheets": (contents.joint_groups, _joint),
        "Member sheets": (contents.member_groups, _member),
        "Support sheets": (contents.support_groups, _support),
    }
    for title, (groups, sheet) in parts.items():
        if shown := [group for group in groups if group.has_sheet]:
            yield chapter(title, new_page=True)
        for group in shown:
            yield from sheet(contents, group)


def _joint(contents: Contents, group: Group[Entry]) -> Blocks:
    (result, joint, _), units = group.items[0], contents.units
    title = f"{words.KIND_WORDS[result.kind]}: {words.pair(result)}"
    yield from _head(contents, group, "joint", result, title, [result.id, result.storey], result.point_mm)
    if result.origin in _JOINT_ORIGINS:
        yield notice("no_load", _JOINT_ORIGINS[result.origin])
    remedy = result.remedy
    if remedy:
        yield notice("no_load", bold("Adopted remedy. " if remedy.adopted else "Remedy. "), remedy.summary)
    curve = result.corner["curve"] if result.corner else []
    moment_kNm = result.loads.moment_kNm if result.loads else 0.0
    drawn = sketches(contents.run, result, joint, units)
    yield figures(drawn + ([diagrams.moment_curve(curve, moment_kNm, units)] if len(curve) > 1 else []))
    yield _screws("Screws", result.screws, units)
    if remedy and not remedy.adopted:
        yield _screws("Screws of the remedy, in blue, which are not counted", remedy.screws, units)
    yield table(
        ["Role", "*Member", "GlobalId", "Section and grade", ">Length"],
        (
            [
                f"{role} ({shade})",
                member.label,
                quiet(member.guid),
                contents.timber(member),
                units.length(member.length_mm),
            ]
            for role, shade, member in zip(
                words.ROLE_WORDS[result.kind], ("light", "dark"), (joint.supported, joint.host), strict=True
            )
        ),
    )
    yield from section("Design forces", *forces.design_forces(contents, result))
    yield from section("Checks", *_checks(result.checks, result.governing_check, units))
    if remedy and not remedy.adopted:
        yield from section("Checks with the remedy", *_checks(remedy.checks, None, units))
    if result.corner and result.corner["spring_model"]:
        springs = table(["*Spring", ">Stiffness, service"], _springs(result.corner["spring_model"], units))
        yield from section("Spring model", notice("not_checked", words.CORNER_CAVEAT), springs)
    if result.trace:
        yield from section("Where the force comes from", *forces.free_body(contents, result.trace.carried, result.id))
    yield from section("Measurements and stiffness", _measures(result.geometry, result.stiffness, units))
    notes = [note for note in result.notes if note not in result.reasons]
    yield from _remarks(
        notes + [f"{m.label}: {units.sentence(note)}" for m in (joint.supported, joint.host) for note in m.notes]
    )


def _member(contents: Contents, group: Group[Listed]) -> Blocks:
    span, units, member = group.items[0].span, contents.units, contents.members[group.items[0].member.key]
    middle = (member.frame.origin + member.length_mm / 2 * member.axis).tolist()
    title = f"{member.label}, {contents.timber(member)}"
    yield from _head(contents, group, "member", span, title, [member.guid, member.storey], middle)
    if span.remedy:
        yield notice("no_load", bold("Remedy. "), span.remedy)
    yield from section("Loads", *forces.free_body(contents, member.key))
    if (curves := contents.run.diagrams.get(member.key)) and curves.curves:
        yield from section(
            "Diagrams", figures(diagrams.member_diagrams(member, curves, units)), paragraph(quiet(_DIAGRAMS))
        )
    yield from section("Checks", *_checks(span.checks, span.governing_check, units))
    yield from _remarks([*span.notes, SYMBOLS])


def _support(contents: Contents, group: Group[SupportResult]) -> Blocks:
    support, units = group.items[0], contents.units
    member = contents.members[support.member_key]
    title = f"{'Bed' if support.line_mm else 'Support'}: {words.support_pair(support)}"
    yield from _head(contents, group, "support", support, title, [support.id, member.storey], support.point_mm)
    if support.origin in _SUPPORT_ORIGINS:
        yield notice("no_load", _SUPPORT_ORIGINS[support.origin])
    if support.remedy:
        yield notice("no_load", bold("Remedy. "), support.remedy)
    yield paragraph(f"The timber is {contents.timber(member)}.")
    if support.force_kN is not None:
        where = ", on the stretch that is pressed hardest" * bool(support.line_mm)
        yield paragraph(
            "Design force: ", bold(units.quantity(support.force_kN, "kN")), f" in {support.combination}{where}."
        )
    yield from section("Checks", *_checks(support.checks, support.governing_check, units))
    yield from section("Where the force comes from", *forces.free_body(contents, member.key, support.id))
    yield from section("Measurements and stiffness", _measures(support.geometry, support.stiffness, units))
    yield from _remarks(support.notes)


def _head(
    contents: Contents,
    group: Group[Any],
    noun: str,
    result: JointResult | SupportResult | SpanResult,
    title: str,
    names: list[str],
    point_mm: Sequence[float],
) -> Blocks:
    about = [*filter(None, names), f"at {contents.place(point_mm)} {contents.units.label('m')}"]
    which = "One" if result.utilisation is None else "The worst"
    worst = f"\n{which} of {words.counted(len(group.items), noun)} with the same status, {group.alike}."
    yield {
        "type": "sheet",
        "mark": group.mark,
        "text": title,
        "about": " · ".join(about) + worst * (len(group.items) > 1),
        "status": result.status,
        "word": words.STATUS_WORDS[result.status],
        "ratio": words.ratio(result.utilisation),
    }
    yield from (notice(result.status, reason) for reason in result.reasons)


def _checks(checks: list[Check], governing: str | None, units: Units) -> Blocks:
    for check in checks:
        resistance = units.quantity(check.resistance, check.unit)
        result: Inline = f"resists {resistance}"
        if check.demand is not None:
            ratio, over = words.ratio(check.utilisation), not (check.utilisation or 0) <= 1
            result = [
                f"{units.number(check.demand, check.unit)} / {resistance} = ",
                toned(f"{ratio} fails", "fail") if over else bold(ratio),
            ]
        basis = toned(check.basis, "not_checked") if check.basis == "unconfirmed" else check.basis
        yield {
            "type": "check",
            "text": [
                bold(check.title),
                ", which governs" * (check.id == governing),
                quiet([f" · {check.source} · ", basis]),
            ],
            "result": result,
            "lines": [formula(check.formula), formula(check.substituted)],
            "note": formula(check.note) if check.note else None,
        }


def _screws(title: str, screws: list[Screw], units: Units) -> Block | None:
    def named(screw: Screw) -> str:
        size = units.section(screw.diameter_mm, screw.length_mm)
        return f"⌀{size} ({'in the model' if screw.modelled else screw.product}, {screw.role})"

    counts = Counter(map(named, screws))
    listed = "; ".join(f"{count} of {text}" for text, count in counts.items())
    return paragraph(bold(f"{title}: "), listed) if screws else None


def _springs(node: Mapping[str, Any], units: Units, depth: int = 0, count: int = 1) -> Iterator[list[Inline]]:
    """Identical branches are listed once."""
    children, arms = node["children"], ", ".join(units.length(arm) for arm in node["lever_arms_mm"])
    together = "in series" if node["kind"] in ("series", "couple") else "in parallel"
    how = f" · {len(children)} {together}" * (len(children) > 1) + f" · lever arm {arms}" * bool(arms)
    stiffness = "rigid" if node["stiffness"] is None else units.quantity(node["stiffness"], node["unit"], 1)
    yield [["\u2003" * depth + f"{count} × " * (count > 1) + node["label"], quiet(how)], stiffness]
    for at, child in enumerate(children):
        if child not in children[:at]:
            yield from _springs(child, units, depth + 1, children.count(child))


def _measures(geometry: Mapping[str, Any], stiffness: Stiffness, units: Units) -> Block | None:
    scalars = {key: value for key, value in geometry.items() if isinstance(value, str | int | float) and value != ""}
    springs = ((name, getattr(stiffness, key), unit) for key, (name, unit) in _STIFFNESSES.items())
    return facts(
        [
            *(named_value(key, value, units) for key, value in scalars.items()),
            *((name, units.quantity(value, unit, 1)) for name, value, unit in springs if value is not None),
        ],
        columns=3,
    )


def _remarks(notes: Iterable[str]) -> list[Block]:
    return section("Assumptions and remarks", bullets(dict.fromkeys(notes)))
