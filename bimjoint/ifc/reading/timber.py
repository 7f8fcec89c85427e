"""Deciding what an element is made of, and its grade."""

import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import cache
from typing import Any, Literal

from bimjoint.calc.packs import RulePack
from bimjoint.errors import InputError
from bimjoint.ifc.file.attributes import text
from bimjoint.ifc.file.materials import Material
from bimjoint.ifc.file.relations import Relations
from bimjoint.ifc.file.words import (
    folded,
    grade_in,
    is_bare_class,
    names_glulam,
    names_timber_role,
    substance_of,
    substances_in,
    varieties_in,
)
from bimjoint.model.building import Substance

ANY = "*"
Evidence = Literal["mapping", "wildcard", "material", "text", "role", "none"]

_MAPPED_SUBSTANCES: dict[str, Substance] = {
    **dict.fromkeys(("not timber", "not-timber", "not_timber", "none", "other"), "other"),
    "timber": "timber",
    "steel": "steel",
    "concrete": "concrete",
    "masonry": "masonry",
}
_SECTION = re.compile(r"\d ?[x×*/] ?\d", re.IGNORECASE)


@dataclass(frozen=True)
class Recognition:
    substance: Substance
    evidence: Evidence
    source: str = ""
    """The text that decided it."""
    grade: str | None = None
    """A grade that the pack has values for."""
    without_values: str = ""
    """A grade or product that the model names and the pack has no values for."""
    notes: tuple[str, ...] = ()
    lowest: str | None = None
    """The lowest grade of a species that is named without one."""

    def grade_in_use(self, pack: RulePack) -> str:
        glulam = not self.without_values and names_glulam(self.source)
        return self.grade or (pack.default_glulam_grade if glulam else self.lowest or pack.default_grade)

    def remarks(self, default_grade: str) -> list[str]:
        """What a member's notes say of it."""
        remarks = list(self.notes)
        if self.evidence in ("text", "role"):
            remarks.append(f"Taken for timber because of '{self.source}'.")
        if self.without_values:
            remarks.append(f"The rule pack has no values for {self.without_values}; {default_grade} stands in.")
        return remarks


UNKNOWN = Recognition("unknown", "none")


class Recogniser:
    """The user's mapping decides first, then the material, then properties and names."""

    def __init__(self, relations: Relations, mapping: Mapping[str, str], pack: RulePack) -> None:
        self._relations, self._pack = relations, pack
        self._has_values = cache(pack.all_grades.__contains__)
        self._named_in = cache(pack.all_grades.named_in)
        self.of_material = cache(self._material_verdict)
        names = relations.material_names()
        self._mapping = {_meant(name, names): self._mapped(name, value) for name, value in mapping.items()}
        self.used: set[str] = set()
        """The mapping's names that have matched an element."""

    def idle(self) -> dict[str, str | None]:
        """The mapping's other names, with their grades."""
        return {one.source: one.grade for one in self._mapping.values() if one.source not in self.used}

    def _grade_in(self, value: str) -> str | None:
        """A text that is itself one of the pack's grades is taken whole."""
        return self._pack.grade(value).name if self._has_values(value) else self._in_words(value)

    def _in_words(self, value: str) -> str | None:
        named = self._named_in(value)
        return named.grade if named and not named.assumed else grade_in(value)

    def _lowest_of(self, texts: Iterable[str]) -> str | None:
        return next((named.grade for named in map(self._named_in, texts) if named and named.assumed), None)

    def _mapped(self, name: str, value: str) -> Recognition:
        evidence: Evidence = "wildcard" if name.strip() == ANY else "mapping"
        if folded(value) in _MAPPED_SUBSTANCES:
            return Recognition(_MAPPED_SUBSTANCES[folded(value)], evidence, name)
        if not self._grade_in(value) and (lowest := self._lowest_of([value])):
            return Recognition("timber", evidence, name, lowest=lowest)
        try:
            grade = self._pack.grade(self._grade_in(value) or value).name
        except ValueError as error:
            raise InputError(f"The material mapping '{name}={value}' cannot be used. {error}") from error
        return Recognition("timber", evidence, name, grade)

    def _graded(self, verdict: Recognition, grade: str | None) -> Recognition:
        if not grade:
            return verdict
        return (
            replace(verdict, grade=grade)
            if self._has_values(grade)
            else replace(verdict, without_values=grade, lowest=None)
        )

    def _material_verdict(self, material: Material) -> Recognition:
        if (name := folded(material.name)) != ANY and name in self._mapping:
            self.used.add(self._mapping[name].source)
            return self._mapping[name]
        texts = (material.name, *material.remarks)
        substance = _first_substance(texts)[0]
        grade = next(filter(None, map(self._grade_in, texts)), None)
        lowest = None if grade else self._lowest_of(texts)
        if substance == "timber" or (substance == "unknown" and (grade or lowest) and not substances_in(material.name)):
            return self._graded(Recognition("timber", "material", material.name, lowest=lowest), grade)
        return UNKNOWN if substance == "unknown" else Recognition(substance, "material", material.name)

    def by_material(self, key: int) -> list[Recognition]:
        return [self.of_material(material) for material in self._relations.materials(key)]

    def verdict(self, element: Any, may_be_bar: bool) -> Recognition:
        """`may_be_bar` marks the classes in which the wildcard, and a name such as "rafter", stand for timber."""
        verdict = _combined(self.by_material(element.id()), self._pack)
        if verdict.substance == "unknown":
            return self._inferred(element, may_be_bar)
        if verdict.substance != "timber" or verdict.without_values:
            return verdict
        if verdict.grade is None:
            return self._with_stated_grade(verdict, element)
        if is_bare_class(verdict.source) and _first_substance(self._names(element))[0] == "concrete":
            return Recognition("concrete", "text", f"{verdict.source}, {text(element.get_argument(2))}")
        return verdict

    def _inferred(self, element: Any, may_be_bar: bool) -> Recognition:
        key, names = element.id(), self._names(element)
        stated = self._relations.stated_materials(key)
        substance, source = _first_substance((*stated, *names))
        if substance not in ("timber", "unknown"):
            return Recognition(substance, "text", source)
        if substance == "unknown":
            graded = next((value for value in stated if self._in_words(value) and not substances_in(value)), "")
            # Timber programs put their property sets on proxies of every kind, openings included.
            sets = () if element.is_a("IfcBuildingElementProxy") else self._relations.property_sets(key)
            set_names = (name for name, _ in sets)
            source = graded or next((name for name in set_names if substance_of(name) == "timber"), "")
        verdict = Recognition("timber", "text", source) if source else UNKNOWN
        if not may_be_bar:
            return self._with_stated_grade(verdict, element) if source else verdict
        if not source and (role := next((name for name in names if _names_a_bar(name)), "")):
            verdict = Recognition("timber", "role", role)
        if verdict is not UNKNOWN:
            verdict = self._with_stated_grade(verdict, element)
        if ANY in self._mapping and not verdict.grade:
            self.used.add(self._mapping[ANY].source)
            return self._mapping[ANY]
        return verdict

    def _with_stated_grade(self, verdict: Recognition, element: Any) -> Recognition:
        stated = [(value, self._grade_in(value)) for value in self._relations.stated_materials(element.id())]
        # A bare "C30" in a name may be a mark, unless timber or a section is named beside it.
        named = [(name, self._in_words(name)) for name in self._names(element) if _may_name_grade(name)]
        # The species and its grade may be stated apart.
        lowest = verdict.lowest or self._lowest_of(value for value, _ in stated)
        lowest = lowest or self._lowest_of(name for name, _ in named if "timber" in substances_in(name))
        if lowest and not any(grade for _, grade in stated):
            together = ", ".join(dict.fromkeys([verdict.source, *(value for value, _ in stated)]))
            stated, verdict = [(together, self._in_words(together))], replace(verdict, lowest=lowest)
        for source, grade in stated + named:
            if grade:
                return self._graded(
                    replace(verdict, notes=(*verdict.notes, f"The grade is read from '{source}'.")), grade
                )
        return verdict

    def _names(self, element: Any) -> list[str]:
        """Its name, type name, object type and descriptions; for a part, then its whole's."""
        kind = self._relations.types.get(element.id())
        texts = [element.get_argument(2), kind and kind.get_argument(2), element.get_argument(4)]
        texts += [element.get_argument(3), kind and kind.get_argument(3)]
        if element.is_a() == "IfcBuildingElementPart" and element.id() in self._relations.parents:
            texts.append(self._relations.parents[element.id()].get_argument(2))
        return list(filter(None, map(text, texts)))

    def details(self, element: Any, material: str, verdict: Recognition) -> tuple[str, ...]:
        """The species, treatment, product and grade that neither the material's name nor the verdict's grade gives."""
        key = element.id()
        remarks = [remark for one in self._relations.materials(key) for remark in one.remarks]
        texts = (*remarks, *self._relations.stated_materials(key), *self._names(element))
        grade = verdict.grade or verdict.without_values
        found, said = [], folded(material)
        for detail in (*self._relations.stated_varieties(key), *(word for one in texts for word in varieties_in(one))):
            is_grade = self._grade_in(detail) == grade and len(detail.replace(" ", "")) <= len(grade)
            if not is_grade and not re.search(rf"(?<![a-z]){re.escape(folded(detail))}", said):
                found.append(detail)
                said += f" {folded(detail)}"
        return tuple(found)

    def says_timber(self, element: Any) -> bool:
        """Whether the name does, whatever the material says."""
        return substance_of(text(element.get_argument(2))) == "timber"


def _meant(name: str, materials: list[str]) -> str:
    """The folded name of the material. `?` stands for a character that a shell or a console cannot pass on."""
    known = set(map(folded, materials))
    if "?" not in name or folded(name) in known:
        return folded(name)
    pattern = re.compile(".".join(map(re.escape, folded(name).split("?"))))
    found = sorted(filter(pattern.fullmatch, known))
    if len(found) > 1:
        raise InputError(
            f"The material mapping '{name}' matches both '{found[0]}' and '{found[1]}'. Name it in a project file."
        )
    return found[0] if found else folded(name)


def _may_name_grade(name: str) -> bool:
    return "timber" in substances_in(name) or bool(_SECTION.search(name)) or not is_bare_class(grade_in(name) or "")


def _names_a_bar(name: str) -> bool:
    """A timber role, or a strength class beside a section, as in "45x195 C24"."""
    return not substances_in(name) and (names_timber_role(name) or bool(grade_in(name) and _SECTION.search(name)))


def _first_substance(texts: Iterable[str]) -> tuple[Substance, str]:
    decided: Iterator[tuple[Substance, str]] = ((substance_of(value), value) for value in texts)
    return next((pair for pair in decided if pair[0] != "unknown"), ("unknown", ""))


def _combined(verdicts: list[Recognition], pack: RulePack) -> Recognition:
    """One verdict for an element of several materials: that of the one that carries it."""
    if len(verdicts) == 1:
        return verdicts[0]
    first = {verdict.substance: verdict for verdict in reversed(verdicts)}
    timbers = [verdict for verdict in verdicts if verdict.substance == "timber"]
    if not timbers or "concrete" in first or "masonry" in first:
        ranked: tuple[Substance, ...] = ("concrete", "masonry", "steel", "unknown", "other")
        return next((first[substance] for substance in ranked if substance in first), UNKNOWN)
    weakest = min(
        timbers,
        key=lambda one: (
            not one.without_values,
            bool(one.grade),
            pack.grade(one.grade_in_use(pack)).f_m_MPa,
            one.grade,
        ),
    )
    return replace(weakest, notes=(*weakest.notes, f"Of several materials, '{weakest.source}' is taken for the whole."))
