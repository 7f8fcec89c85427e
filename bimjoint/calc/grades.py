"""Strength classes, and finding one by the name that a model gives it."""

import re
import unicodedata
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from bimjoint.calc.rule_files import Table, read_rules, validated
from bimjoint.calc.rules_dir import RULES_DIR
from bimjoint.text import nearest

Kind = Literal["softwood", "hardwood", "glulam", "lvl"]
Values = Literal["characteristic", "specified", "reference", "mean"]
Category = Literal["dimension lumber", "beam and stringer", "post and timber"]

Strength = Annotated[float, Field(gt=0, le=200)]
Modulus = Annotated[float, Field(ge=10, le=50_000)]
Density = Annotated[float, Field(ge=200, le=1500)]

_DENSITY_PER_RELATIVE = 1120  # kg/m³ at 12% moisture
_SPELLINGS = (
    (r"d(ouglas)?\W*fir(\W*l(arch)?\b)?|\bdfl\b", "dfirl"),
    (r"spruce\W*pine\W*fir", "spf"),
    (r"northern\W*species", "northern"),
    (r"select\W*structural", "ss"),
    (r"#", "no"),
    (r"&", "and"),
    (r"\b(jas|sugi|glulam)\b", ""),
)


class Grade(Table):
    """A strength class. Under CSA O86, f_m is f_b and f_c90 is f_cp."""

    name: str
    standard: str = ""
    kind: Kind
    values: Values
    """What the strengths are: EN characteristic, CSA specified, JAS reference, or test means."""
    category: Category | None = None
    """The size category of Canadian sawn timber."""
    f_m_MPa: Strength
    f_t0_MPa: Strength
    f_t90_MPa: Strength | None = None
    f_c0_MPa: Strength
    f_c90_MPa: Strength
    f_v_MPa: Strength
    E_0_mean_MPa: Modulus
    E_0_05_MPa: Modulus
    E_90_mean_MPa: Modulus
    G_mean_MPa: Modulus
    rho_mean_kg_m3: Density
    rho_k_kg_m3: Density
    relative_density: float | None = Field(None, ge=0.2, le=1.3)
    """Oven-dry, as Canadian tables give it; stands in for the densities."""
    hogging_ratio: float = Field(1.0, gt=0, le=1)
    """Bending strength under a hogging moment, over f_m."""
    fracture_energy_N_per_mm: float | None = Field(None, gt=0, le=2)
    estimated: tuple[str, ...] = ()
    """The properties that were not given, and follow from others."""
    note: str = ""
    """What a result that uses the grade should say."""

    @model_validator(mode="before")
    @classmethod
    def _estimate_the_rest(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        data = dict(data)
        for name, source, ratio in (
            ("f_c0_MPa", "f_c90_MPa", 1.0),
            ("E_0_05_MPa", "E_0_mean_MPa", 5 / 6 if data.get("kind") in ("glulam", "lvl") else 2 / 3),
            ("E_90_mean_MPa", "E_0_mean_MPa", 1 / 30),
            ("G_mean_MPa", "E_0_mean_MPa", 1 / 16),
            ("rho_mean_kg_m3", "relative_density", _DENSITY_PER_RELATIVE),
            ("rho_mean_kg_m3", "rho_k_kg_m3", 1 / 0.84),
            ("rho_k_kg_m3", "rho_mean_kg_m3", 0.84),
        ):
            if name not in data and isinstance(data.get(source), int | float):
                data[name] = round(data[source] * ratio, 1)
                data["estimated"] = (*data.get("estimated", ()), name)
        return data


class Grades:
    """The built-in grades, and those that a pack adds or changes."""

    def __init__(self, own: dict[str, dict[str, Any]] | None = None, place: str = "") -> None:
        rows = dict(_built_in())
        for name, changes in (own or {}).items():
            name = next((known for known in rows if _fold(known) == _fold(name)), name)
            rows[name] = _own_row(name, changes, rows, f"{place}grades.{name}.")
        self._by_name = {name: validated(Grade, row, f"{place}grades.{name}.") for name, row in rows.items()}
        self._by_spelling: dict[str, tuple[str, list[Grade]]] = {}
        for grade in self._by_name.values():
            for short in _short_names(grade):
                self._by_spelling.setdefault(_fold(short), (short, []))[1].append(grade)
        self._by_spelling |= {_fold(name): (name, [grade]) for name, grade in self._by_name.items()}
        self._found: dict[tuple[str, tuple[Category, ...]], Grade] = {}

    @property
    def names(self) -> list[str]:
        return list(self._by_name)

    def __contains__(self, name: str) -> bool:
        return _fold(name) in self._by_spelling

    def find(self, name: str, width_mm: float | None = None, depth_mm: float | None = None) -> Grade:
        """The grade in any usual spelling. A name that fits several grades gets the lowest of each of their values."""
        key = (name, _categories(width_mm, depth_mm) if width_mm and depth_mm else ())
        if key not in self._found:
            self._found[key] = self._choose(*key)
        return self._found[key]

    def _choose(self, name: str, categories: tuple[Category, ...]) -> Grade:
        if name not in self:
            close = nearest(_fold(name), self._by_spelling, cutoff=0.5)
            hint = f"Did you mean {self._by_spelling[close][0]!r}? " if close else ""
            raise ValueError(f"Unknown grade {name!r}. {hint}A rule pack can add it under [grades].")
        short, candidates = self._by_spelling[_fold(name)]
        fitting = [grade for grade in candidates if grade.category in categories] or candidates
        grade = fitting[0]
        if len(fitting) > 1:
            names = ", ".join(other.name for other in fitting)
            return _noted(_weakest(short, fitting), f"{short} has the lowest values of {names}.")
        if grade.category and categories and grade.category not in categories:
            return _noted(grade, f"{grade.name} is used as named, although the section is that of {categories[0]}.")
        if grade.category and short != grade.name:
            return _noted(grade, f"{short} is taken as {grade.category}, by its section.")
        return grade


@cache
def _built_in() -> dict[str, dict[str, Any]]:
    rows = {}
    for family in read_rules(RULES_DIR / "grades.toml")["families"]:
        columns, grades = family.pop("columns"), family.pop("grades")
        for name, values in grades.items():
            full_name = f"{name} {family.get('category', '')}".strip()
            rows[full_name] = {"name": full_name, **family, **dict(zip(columns, values, strict=True))}
    return rows


def _own_row(name: str, changes: dict[str, Any], rows: dict[str, dict[str, Any]], place: str) -> dict[str, Any]:
    if _fold(str(changes.get("name", name))) != _fold(name):
        raise ValueError(f"{place}name has no effect: a grade is named by its table.")
    relative, mean = changes.get("relative_density"), changes.get("rho_mean_kg_m3")
    if (
        isinstance(relative, int | float)
        and isinstance(mean, int | float)
        and abs(_DENSITY_PER_RELATIVE * relative - mean) > 0.1 * mean
    ):
        raise ValueError(f"{place}relative_density has no effect beside rho_mean_kg_m3, and disagrees with it.")
    changes = {**changes, "name": name}
    if "like" not in changes:
        return _changed(rows.get(name, {}), changes)
    like = str(changes.pop("like"))
    model = next((row for known, row in rows.items() if _fold(known) == _fold(like)), None)
    if model is None:
        close = nearest(like, rows, cutoff=0)
        raise ValueError(f"{place}like: {like!r} is not the full name of a grade. Did you mean {close!r}?")
    return _changed(model | {"standard": ""}, changes)


def _changed(row: dict[str, Any], changes: dict[str, Any]) -> dict[str, Any]:
    """A new relative density replaces the densities that it stands in for."""
    replaced = ("rho_k_kg_m3", "rho_mean_kg_m3") if "relative_density" in changes else ()
    return {key: value for key, value in row.items() if key not in replaced} | changes


def _fold(name: str) -> str:
    folded = unicodedata.normalize("NFKC", name).casefold()
    for pattern, spelling in _SPELLINGS:
        folded = re.sub(pattern, spelling, folded)
    return re.sub(r"[\W_]", "", folded)


def _short_names(grade: Grade) -> list[str]:
    """Names that leave out the size category, the layup or the species."""
    if grade.category:
        name = grade.name.removesuffix(f" {grade.category}")
        if name.endswith("No.1/No.2"):
            either = [name.replace("No.1/No.2", number) for number in ("No.1", "No.2")]
            return [name, *either, *(f"{one} {grade.category}" for one in either)]
        return [name, name.replace("No.2", "No.1/No.2")] if name.endswith("No.2") else [name]
    if re.fullmatch(r"GL\d\d[ch]", grade.name):
        return [grade.name[:-1]]
    return [grade.name.partition(" glulam ")[2]] if " glulam " in grade.name else []


def _categories(width_mm: float, depth_mm: float) -> tuple[Category, ...]:
    """CSA O86 has lumber up to 102 mm thick and timbers from 114 mm; between them either may apply."""
    least, larger = sorted((round(width_mm), round(depth_mm)))
    if least <= 102:
        return ("dimension lumber",)
    timber: Category = "beam and stringer" if larger - least > 51 else "post and timber"
    return (timber,) if least >= 114 else (timber, "dimension lumber")


def _weakest(name: str, grades: list[Grade]) -> Grade:
    lowest = {
        field: min(getattr(grade, field) for grade in grades)
        for field in Grade.model_fields
        if all(isinstance(getattr(grade, field), float) for grade in grades)
    }
    return grades[0].model_copy(update={**lowest, "name": name, "category": None})


def _noted(grade: Grade, note: str) -> Grade:
    return grade.model_copy(update={"note": f"{note} {grade.note}".strip()})
