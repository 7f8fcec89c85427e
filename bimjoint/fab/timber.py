"""What a member's timber and screws are ordered as."""

import re
from dataclasses import dataclass

from bimjoint.ifc.file.words import names_glulam
from bimjoint.model.building import Member
from bimjoint.model.joint import Screw
from bimjoint.units import Units

_LAYERED_GRADE = re.compile(r"\bGL ?\d|\b\d\d[ftc]-|E\d+-F\d|LVL|Kerto", re.IGNORECASE)


@dataclass(frozen=True, order=True)
class OrderedTimber:
    material: str
    """As the model names it, with any species, treatment or product that it gives elsewhere."""
    grade: str
    """Empty where the model gives none: a grade that the checks assume is not one to order."""

    @classmethod
    def of(cls, member: Member) -> "OrderedTimber":
        grade = member.grade_without_values or ("" if member.grade_assumed else member.grade)
        words = [member.material, *member.material_details]
        if any(map(names_glulam, (member.name, member.type_name))) and not _is_layered(*words, grade):
            words.append("glued laminated")
        return cls(", ".join(filter(None, words)), grade)

    def __str__(self) -> str:
        grade = "" if self.grade and self.grade in self.material else self.grade or "grade not given"
        return ", ".join(filter(None, (self.material or ("" if self.grade else "Material not given"), grade)))


def keeps_top(member: Member) -> bool:
    """Glued layers must lie as they are drawn, and the best of them may be on one face only."""
    layered = _is_layered(member.grade, OrderedTimber.of(member).material)
    return not member.upright and (layered or bool(member.grade_without_values))


def _is_layered(*texts: str) -> bool:
    return any(names_glulam(text) or _LAYERED_GRADE.search(text) for text in texts)


def screw_type(screw: Screw) -> str:
    """Modelled screws often have a name each, so only their size counts."""
    return f"Ø{screw.diameter_mm:g} × {screw.length_mm:.0f} mm" + ("" if screw.modelled else f", {screw.product}")


def screw_words(text: str, units: Units) -> str:
    """Words from `screw_type`, for people."""
    return units.sentence(text.replace("Ø", "")) if units.imperial else text
