"""What to tell the user about the model's materials."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from bimjoint.ifc.timber import ANY, Verdict
from bimjoint.ifc.words import folded
from bimjoint.model.building import MaterialUse
from bimjoint.text import nearest

_MOST_LISTED = 25


class Use(NamedTuple):
    """One element's material, and what was made of it."""

    material: str
    verdict: Verdict


def option(material: str, grade: str) -> str:
    """The command-line option that maps a material, quoted for a shell."""
    value = f"{material or ANY}={grade}"
    return f'--material "{value}"' if "'" in value else f"--material '{value}'"


def material_uses(uses: Iterable[Use], default_grade: str) -> list[MaterialUse]:
    counts = Counter((material, verdict.substance, verdict.grade) for material, verdict in uses)
    return [
        MaterialUse(name, count, kind, grade or default_grade, not grade)
        if kind == "timber"
        else MaterialUse(name, count, kind, None, False)
        for (name, kind, grade), count in counts.most_common()
    ]


def material_warnings(uses: list[Use], default_grade: str) -> list[str]:
    counts = Counter((_doubt(verdict), material, verdict.without_values) for material, verdict in uses)
    warnings = []
    for (doubt, material, product), count in counts.most_common():
        which = f"material '{material}'" if material else "no material"
        fix = option(material, default_grade if doubt == "unknown" else "GRADE")
        if doubt == "unknown":
            warnings.append(
                f"{count} element(s) with {which} are not recognised and were skipped. If timber, add {fix}."
            )
        elif doubt == "without_values":
            warnings.append(
                f"{count} element(s) with {which} are {product}, which the rule pack has no values for; "
                f"{default_grade} stands in. Define the grade in a pack of your own, or choose one with {fix}."
            )
        elif doubt == "named":
            warnings.append(
                f"{count} element(s) with {which} are taken for timber from their names or properties, and as "
                f"{default_grade}. Give the grade with {fix}, or leave them out with {option(material, 'not timber')}."
            )
        elif doubt == "ungraded":
            warnings.append(f"{count} element(s) with {which} have no grade; {default_grade} is assumed. Add {fix}.")
    if len(warnings) > _MOST_LISTED:
        more = len(warnings) - _MOST_LISTED
        warnings[_MOST_LISTED:] = [f"{more} more materials are in doubt; `bimjoint init` lists them all."]
    return warnings


def _doubt(verdict: Verdict) -> str:
    if verdict.substance != "timber" or verdict.grade:
        return "unknown" if verdict.substance == "unknown" else ""
    return (
        "without_values" if verdict.without_values else "named" if verdict.evidence in ("text", "role") else "ungraded"
    )


def mapping_warnings(mapping: Mapping[str, str], used: set[str], materials: Iterable[str]) -> list[str]:
    warnings = []
    for name, value in mapping.items():
        if folded(name) in used:
            continue
        if folded(name) == ANY:
            cause = "every beam, column, member and proxy has a recognised material"
        else:
            close = nearest(name, materials, 0.5)
            cause = "no structural element has that material" + (f" (the nearest is '{close}')" if close else "")
        warnings.append(f"The material mapping '{name}={value}' had no effect: {cause}.")
    return warnings
