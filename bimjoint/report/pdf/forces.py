"""The tables from which a sheet's forces can be followed by hand."""

from collections.abc import Iterable, Iterator

from bimjoint.model.analysis import Place
from bimjoint.model.joint import JointLoad
from bimjoint.model.results import JointResult
from bimjoint.report.pdf import diagrams
from bimjoint.report.pdf.blocks import Block, Inline, bold, case_title, figures, lead_in, paragraph, quiet, table
from bimjoint.report.pdf.contents import Contents

_MOST_PLACES, _MOST_COMBINATIONS = 12, 8
_LEAST_KN = 0.005
_FORCES = {"shear_kN": ("V", "kN"), "axial_kN": ("N", "kN"), "moment_kNm": ("M", "kNm")}
_SIGNS = "Positive V presses onto the seat, positive N is tension, and positive M closes a corner."
_ROLES = {
    "minor": " It is minor timber, which holds no part of the frame.",
    "no_load_path": " It has no load path, so these forces are not to be relied on.",
}


def design_forces(contents: Contents, joint: JointResult) -> Iterator[Block | None]:
    units, loads = contents.units, joint.loads
    if loads is None:
        yield paragraph("No forces are known for this joint.")
        return

    def numbers(forces: object) -> list[Inline]:
        return [units.number(getattr(forces, key), unit) for key, (_, unit) in _FORCES.items()]

    def row(load: JointLoad) -> list[Inline]:
        return [f"{load.combination or 'Design force'} ({load.duration.replace('_', ' ')})", "", *numbers(load)]

    rows: list[list[Inline]] = [
        [f"{name.replace('_', ' ')}, characteristic", f"{loads.factors.get(name, 0):g}", *numbers(forces)]
        for name, forces in loads.cases.items()
        if any(abs(getattr(forces, key)) >= _LEAST_KN for key in _FORCES)
    ]
    # Of the readings and patterns under one name, the greatest speaks for all.
    others: dict[Inline, JointLoad] = {}
    for load in sorted(contents.run.forces.loads.get(joint.id, ()), key=_size, reverse=True):
        if row(load)[0] != row(loads)[0]:
            others.setdefault(row(load)[0], load)
    rows.append([bold(cell) for cell in row(loads)])
    rows += ([quiet(cell) for cell in row(load)] for load in list(others.values())[:_MOST_COMBINATIONS])
    titles = (f">{symbol}, {units.label(unit)}" for symbol, unit in _FORCES.values())
    yield table(["*Case or combination; the governing one is in bold", ">Factor" * bool(loads.cases), *titles], rows)
    yield paragraph(quiet(" ".join(_remarks(contents, joint, loads, len(others)))))


def _size(load: JointLoad) -> float:
    return sum(abs(getattr(load, key)) for key in _FORCES)


def _remarks(contents: Contents, joint: JointResult, loads: JointLoad, others: int) -> Iterator[str]:
    units = contents.units
    yield f"Origin: {loads.source.rstrip('.')}. {_SIGNS}"
    if others > _MOST_COMBINATIONS:
        yield f"All {others + 1} combinations were checked; the smallest are not listed."
    if (loads.side_kN or 0) >= _LEAST_KN:
        yield f"To the side: {units.quantity(loads.side_kN or 0, 'kN')}."
    for role, name in (("host", "host"), ("supported", "supported member")):
        values = ((symbol, getattr(loads, f"{role}_{key}"), unit) for key, (symbol, unit) in _FORCES.items())
        if known := [
            f"{symbol} = {units.quantity(value, unit)}" for symbol, value, unit in values if value is not None
        ]:
            yield f"In the {name} at the joint: {', '.join(known)}."
    if loads.cases:
        yield "Each case is placed where it governs."
        sums = {
            key: sum(loads.factors.get(n, 0) * getattr(one, key) for n, one in loads.cases.items()) for key in _FORCES
        }
        if any(abs(total - getattr(loads, key)) > max(0.03, 0.01 * abs(total)) for key, total in sums.items()):
            yield (
                "The design forces differ from the factored sum: a part of the dead load that relieves has a lower "
                "factor, and a sideways force is added as a resultant."
            )
    if joint.trace and joint.trace.takedown_kN and loads.factors:
        simple = sum(loads.factors.get(name, 0) * kN for name, kN in joint.trace.takedown_kN.items())
        yield f"With simple spans, as a second opinion, the vertical design force is {units.quantity(simple, 'kN')}."
    if loads.reading:
        yield f"Governing reading: {loads.reading.rstrip('.')}."


def free_body(contents: Contents, key: str, here: str = "") -> Iterator[Block | None]:
    """`here` is the id of the joint or the support whose sheet this is."""
    if key not in contents.loadings:
        return
    units, member, loading = contents.units, contents.members[key], contents.loadings[key]
    standing, carriers = (sorted(places, key=lambda one: one.at_mm) for places in (loading.standing, loading.carriers))
    every = [loading.line_kN_per_m, *(place.kN for place in (*standing, *carriers))]
    cases = list(dict.fromkeys(name for forces in every for name, value in forces.items() if abs(value) >= _LEAST_KN))
    line = [loading.line_kN_per_m.get(name, 0.0) for name in cases]

    def row(title: str, at: str, values: Iterable[float], unit: str = "kN") -> list[Inline]:
        return [title, at, *(units.number(value, unit) for value in values)]

    def total(places: list[Place]) -> list[float]:
        return [sum(place.kN.get(name, 0.0) for place in places) for name in cases]

    def listed(letter: str, places: list[Place]) -> Iterator[list[Inline]]:
        many = len(places) > _MOST_PLACES
        for number, place in enumerate(places, 1):
            bed = ", a bed, at its resultant" * (place.support in contents.beds)
            cells = row(f"{letter}{number} {place.name}{bed}", units.length(place.at_mm), total([place]))
            if here and here in (place.joint, place.support):
                yield [bold(cell) for cell in (f"{cells[0]} (here)", *cells[1:])]
            elif not many:
                yield cells
        if many:
            yield row(f"{letter}1 to {letter}{len(places)}, in all", "", total(places))

    own = [value * member.length_mm / 1000 for value in line]
    strip = f"a strip {units.length(loading.strip_width_mm)} wide on plan" if loading.strip_width_mm >= 5 else "no deck"
    weight = units.quantity(loading.self_weight_kN_per_m, "kN/m")
    facts = f" is {units.length(member.length_mm)} long, weighs {weight} and carries {strip}."
    yield lead_in(bold(member.label), facts + _ROLES.get(loading.role, ""))
    if not member.upright and not any(place.support in contents.beds for place in carriers):
        yield figures([diagrams.free_body(member, loading, standing, carriers, units)])
    yield table(
        [
            f"*Characteristic, {units.label('kN')}, each case on in full",
            ">From its start",
            *map(case_title, cases),
        ],
        [
            [
                quiet(cell)
                for cell in row(f"w, mean line load with self-weight, {units.label('kN/m')}", "", line, "kN/m")
            ],
            row("w × length", "", own),
            *listed("P", standing),
            *[row("All loads, down", "", map(sum, zip(own, total(standing), strict=True)))] * bool(standing),
            *listed("R", carriers),
        ],
    )
    if here:
        yield paragraph(
            quiet("The design force may exceed the factored R, as it takes the worst placement and reading.")
        )
