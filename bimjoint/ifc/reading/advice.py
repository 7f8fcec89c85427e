"""What to tell the user about the model's materials."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bimjoint.calc.packs import RulePack
from bimjoint.ifc.file.words import folded
from bimjoint.ifc.reading.timber import ANY, Recognition
from bimjoint.model.building import MaterialUse, Substance
from bimjoint.text import nearest

_MOST_LISTED = 25
# What one shell or another acts on even inside double quotes. In a mapping, `?` stands for any one character.
_SPECIAL_IN_QUOTES = re.compile(r'["“”„$`%!\\]')


class Use(NamedTuple):
    """One element's material, and what was made of it."""

    material: str
    verdict: Recognition


def option(material: str, grade: str) -> str:
    """The command-line option that maps a material, as cmd.exe, PowerShell and sh all take it."""
    return f'--material "{_SPECIAL_IN_QUOTES.sub("?", material) or ANY}={grade}"'


def skip_reason(material: str, verdict: Recognition, disputed: bool, pack: RulePack) -> str:
    """Why an element is not taken for timber. It is `disputed` if its name says that it is."""
    fix = option(material, pack.default_grade)
    if verdict.substance == "unknown":
        cause = f"Its material '{material}' is not recognised" if material else "It has no material"
        return f"{cause}. If it is timber, add {fix}."
    if verdict.evidence in ("mapping", "wildcard"):
        return f"Not timber, by the mapping of '{verdict.source}'."
    kind = "" if verdict.substance == "other" else f" is {verdict.substance}"
    reason = f"Not timber: '{verdict.source}'{kind}."
    return f"{reason} Its name says timber; if that is right, add {fix}." if disputed else reason


def material_uses(uses: Iterable[Use], pack: RulePack) -> list[MaterialUse]:
    counts: Counter[tuple[str, Substance, str | None, bool]] = Counter(
        (material, "timber", verdict.grade_in_use(pack), not verdict.grade)
        if verdict.substance == "timber"
        else (material, verdict.substance, None, False)
        for material, verdict in uses
    )
    return [MaterialUse(use[0], count, *use[1:]) for use, count in counts.most_common()]


def material_warnings(uses: Iterable[Use], pack: RulePack) -> list[str]:
    counts = Counter(filter(None, (_advice(material, verdict, pack) for material, verdict in uses)))
    warnings = [f"{count} element(s) {advice}" for advice, count in counts.most_common(_MOST_LISTED)]
    if len(counts) > _MOST_LISTED:
        warnings.append(f"{len(counts) - _MOST_LISTED} more materials are in doubt; `bimjoint init` lists them all.")
    return warnings


def _advice(material: str, verdict: Recognition, pack: RulePack) -> str:
    if verdict.grade or verdict.substance not in ("timber", "unknown"):
        return ""
    which, grade = f"with material '{material}'" if material else "with no material", verdict.grade_in_use(pack)
    fix = option(material, grade)
    if verdict.substance == "unknown":
        return f"{which} are not recognised and were skipped. If they are timber, add {fix}, with their grade."
    if verdict.without_values:
        return (
            f"{which} are {verdict.without_values}, which the rule pack has no values for; {grade} stands in. "
            f"Define the grade in a pack of your own, or accept a substitute with {fix}."
        )
    if verdict.evidence in ("text", "role"):
        return (
            f"{which} are taken for timber from their names or properties, and {grade} is assumed. "
            f"State their grade as in {fix}, or leave them out with {option(material, 'not timber')}."
        )
    return f"{which} have no grade, so {grade} is assumed. State their grade as in {fix}."


def mapping_warnings(mapping: Mapping[str, str], idle: Iterable[str], materials: Iterable[str]) -> list[str]:
    warnings = []
    for name in idle:
        if folded(name) == ANY:
            cause = "every beam, column, member and proxy has a recognised material"
        else:
            close = nearest(name, materials, 0.5)
            cause = "no structural element has that material" + (f" (the nearest is '{close}')" if close else "")
        warnings.append(f"The material mapping '{name}={mapping[name]}' had no effect: {cause}.")
    return warnings
