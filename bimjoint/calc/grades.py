"""Strength classes, and finding one by the name that a model gives it."""

import math
import re
import unicodedata
from functools import cache
from typing import Annotated, Any, Literal

from pydantic import Field, model_validator

from bimjoint.calc.grade_names import GradeNames, Named
from bimjoint.calc.notation import INCH_MM, PSI_MPA
from bimjoint.calc.rule_files import Table, read_rules, validated
from bimjoint.calc.rules_dir import RULES_DIR
from bimjoint.text import nearest

Kind = Literal["softwood", "hardwood", "glulam", "lvl"]
Values = Literal["characteristic", "specified", "allowable", "reference", "mean"]
Category = Literal["dimension lumber", "beam and stringer", "post and timber"]

Strength = Annotated[float, Field(gt=0, le=200)]
Modulus = Annotated[float, Field(ge=10, le=50_000)]
Density = Annotated[float, Field(ge=200, le=1500)]

DENSITY_PER_RELATIVE = 1120  # kg/m³ at 12% moisture
_SLACK_MM = 1.5
_IN_PSI = {
    "F_b_psi": "f_m_MPa",
    "F_t_psi": "f_t0_MPa",
    "F_v_psi": "f_v_MPa",
    "F_c_perp_psi": "f_c90_MPa",
    "F_c_psi": "f_c0_MPa",
    "E_psi": "E_0_mean_MPa",
    "E_min_psi": "E_0_05_MPa",
    "F_by_psi": "f_m_side_MPa",
    "F_vy_psi": "f_v_side_MPa",
    "F_c_perp_y_psi": "f_c90_side_MPa",
    "E_y_psi": "E_side_MPa",
    "E_y_min_psi": "E_min_side_MPa",
}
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
    """A strength class. Under CSA O86, f_m is f_b and f_c90 is f_cp. Under the NDS, E_0_05 is E_min."""

    name: str
    standard: str = ""
    kind: Kind
    values: Values
    """What the strengths are: EN characteristic, CSA specified, NDS allowable, JAS reference, or test means."""
    category: Category | None = None
    """The size category of North American sawn timber."""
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
    """Oven-dry, as North American tables give it; stands in for the densities."""
    hogging_ratio: float = Field(1.0, gt=0, le=1)
    """Bending strength under a hogging moment, over f_m."""
    fracture_energy_N_per_mm: float | None = Field(None, gt=0, le=2)
    flat_ratio: float | None = Field(None, gt=0, le=1)
    """What a beam and stringer keeps of f_m when it is bent flatwise. This and the next nine are the NDS's."""
    flat_E_ratio: float | None = Field(None, gt=0, le=1)
    f_m_side_MPa: Strength | None = None
    """Of glulam under load on the side of its laminations."""
    f_v_side_MPa: Strength | None = None
    f_c90_side_MPa: Strength | None = None
    E_side_MPa: Modulus | None = None
    E_min_side_MPa: Modulus | None = None
    volume_exponent: float | None = Field(None, ge=5, le=20)
    """x of C_V, if not 10."""
    widths_in: tuple[float, float] | None = None
    """The values include the size of lumber whose wider side is over the first and up to the second."""
    tabulated_wet: bool = False
    sources: int | None = Field(None, ge=0)
    """How many transcriptions of the standard agree on the values."""
    estimated: tuple[str, ...] = ()
    """The properties that were not given, and follow from others."""
    note: str = ""
    """What a result that uses the grade should say."""

    @property
    def specific_gravity(self) -> float:
        return self.relative_density or self.rho_mean_kg_m3 / DENSITY_PER_RELATIVE

    @model_validator(mode="before")
    @classmethod
    def _estimate_the_rest(cls, data: Any) -> Any:
        if not isinstance(data, dict):
            return data
        data, laminated = dict(data), data.get("kind") in ("glulam", "lvl")
        lowest_E = 5 / 6 if laminated else 2 / 3
        if data.get("values") == "specified" and data.get("kind") == "glulam":
            lowest_E = 0.87  # as CSA O86 gives it
        if data.get("values") == "allowable":
            lowest_E = 0.52 if laminated else 0.36  # E_min holds a safety factor
            if "f_c0_MPa" not in data:
                raise ValueError("F_c_psi or f_c0_MPa is required.")
        for name, source, ratio in (
            ("f_c0_MPa", "f_c90_MPa", 1.0),
            ("E_0_05_MPa", "E_0_mean_MPa", lowest_E),
            ("E_90_mean_MPa", "E_0_mean_MPa", 1 / 30),
            ("G_mean_MPa", "E_0_mean_MPa", 1 / 16),
            ("rho_mean_kg_m3", "relative_density", DENSITY_PER_RELATIVE),
            ("rho_mean_kg_m3", "rho_k_kg_m3", 1 / 0.84),
            ("rho_k_kg_m3", "rho_mean_kg_m3", 0.84),
        ):
            if name not in data and isinstance(data.get(source), int | float):
                data[name] = round(data[source] * ratio, 1)
                data["estimated"] = (*data.get("estimated", ()), name)
        return data


class Grades:
    """The built-in grades, and those that a pack adds or changes."""

    def __init__(self, own: dict[str, dict[str, Any]] | None = None, place: str = "", file: str = "") -> None:
        """A code's own `file` of grades takes the place of the Canadian sawn ones, whose names it shares."""
        rows, self._names = dict(_built_in("grades.toml")), None
        if file:
            rows = {name: row for name, row in rows.items() if "category" not in row} | _built_in(file)
            self._names = _names(file)
        for name, changes in (own or {}).items():
            name = next((known for known in rows if _fold(known) == _fold(name)), name)
            rows[name] = _own_row(name, changes, rows, f"{place}grades.{name}.")
        self._by_name = {name: validated(Grade, row, f"{place}grades.{name}.") for name, row in rows.items()}
        self._by_spelling: dict[str, tuple[str, list[Grade]]] = {}
        for grade in self._by_name.values():
            for short in _short_names(grade):
                self._by_spelling.setdefault(_fold(short), (short, []))[1].append(grade)
        self._by_spelling |= {_fold(name): (name, [grade]) for name, grade in self._by_name.items()}
        self._found: dict[tuple[str, tuple[Category, ...], float], Grade] = {}

    @property
    def names(self) -> list[str]:
        return list(self._by_name)

    def __contains__(self, name: str) -> bool:
        if _fold(name) in self._by_spelling:
            return True
        named = self.named_in(name)
        return named is not None and not named.assumed and _fold(named.grade) in self._by_spelling

    def named_in(self, text: str) -> Named | None:
        """What a text names in the manner of the code's own file, if it has one."""
        named = self._names.read(text) if self._names else None
        if named and _fold(named.grade) not in self._by_spelling:
            return named._replace(grade=named.grade.replace("Dense ", ""))
        return named

    def find(self, name: str, width_mm: float | None = None, depth_mm: float | None = None) -> Grade:
        """The grade in any usual spelling. A name that fits several grades gets the lowest of each of their values."""
        key: tuple[str, tuple[Category, ...], float] = (name, (), 0)
        if width_mm and depth_mm:
            key = (name, size_categories(width_mm, depth_mm), nominal_in(max(width_mm, depth_mm)))
        if key not in self._found:
            self._found[key] = self._choose(*key)
        return self._found[key]

    def _choose(self, name: str, categories: tuple[Category, ...], wider_in: float) -> Grade:
        if _fold(name) not in self._by_spelling:
            if (named := self.named_in(name)) and _fold(named.grade) in self._by_spelling:
                grade = self._choose(named.grade, categories, wider_in)
                return (
                    _noted(grade, f"{name!r} names no grade, so {named.grade} is assumed.") if named.assumed else grade
                )
            close = nearest(_fold(name), self._by_spelling, cutoff=0.5)
            hint = f"Did you mean {self._by_spelling[close][0]!r}? " if close else ""
            raise ValueError(f"Unknown grade {name!r}. {hint}A rule pack can add it under [grades].")
        short, candidates = self._by_spelling[_fold(name)]
        fitting = [grade for grade in candidates if grade.category in categories]
        if categories and len(fitting) < len(categories) and len(candidates) > 1 and " Dense " in short:
            plain = self._choose(short.replace("Dense ", ""), categories, wider_in)
            return _noted(plain, f"{short} has no values for this section, so those of the plain grade are used.")
        fitting = [grade for grade in fitting if _holds_for(grade, wider_in)] or candidates
        grade = fitting[0]
        if len(fitting) > 1:
            names = ", ".join(other.name for other in fitting)
            return _noted(_weakest(short, fitting), f"{short} has the lowest values of {names}.")
        if grade.category and categories and grade.category not in categories:
            return _noted(grade, f"{grade.name} is used as named, although the section is that of {categories[0]}.")
        if wider_in and not _holds_for(grade, wider_in):
            return _noted(grade, f"{grade.name} is used as named, although the section has another width.")
        if grade.category and short != grade.name:
            return _noted(grade, f"{short} is taken as {grade.category}, by its section.")
        return grade


def _holds_for(grade: Grade, wider_in: float) -> bool:
    return grade.widths_in is None or grade.widths_in[0] < wider_in <= grade.widths_in[1]


@cache
def _built_in(file: str) -> dict[str, dict[str, Any]]:
    rows = {}
    for family in read_rules(RULES_DIR / file)["families"]:
        columns, grades, size = family.pop("columns"), family.pop("grades"), family.pop("size", "")
        for name, values in grades.items():
            full_name = f"{name} {family.get('category', '')} {size}".strip()
            rows[full_name] = _in_MPa({"name": full_name, **family, **dict(zip(columns, values, strict=True))})
    return rows


@cache
def _names(file: str) -> GradeNames:
    return GradeNames(**read_rules(RULES_DIR / file)["names"])


def _in_MPa(row: dict[str, Any], place: str = "") -> dict[str, Any]:
    """Values may be given as the NDS Supplement prints them."""
    row = dict(row)
    if all(isinstance(row.get(key), int | float) and row[key] > 0 for key in ("F_b_hogging_psi", "F_b_psi")):
        row["hogging_ratio"] = row.pop("F_b_hogging_psi") / row["F_b_psi"]
    for key, field in _IN_PSI.items():
        if key in row:
            if field in row or not isinstance(row[key], int | float):
                raise ValueError(f"{place}{key}: give it as a number, and not beside {field}.")
            row[field] = row.pop(key) * PSI_MPA
    return row


def _own_row(name: str, changes: dict[str, Any], rows: dict[str, dict[str, Any]], place: str) -> dict[str, Any]:
    changes = {**_in_MPa(changes, place), "name": name}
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
        name = grade.name.partition(f" {grade.category}")[0]
        if name.endswith("No.1/No.2"):
            either = [name.replace("No.1/No.2", number) for number in ("No.1", "No.2")]
            return [name, *either, *(f"{one} {grade.category}" for one in either)]
        return [name, name.replace("No.2", "No.1/No.2")] if name.endswith("No.2") else [name]
    if re.fullmatch(r"GL\d\d[ch]", grade.name):
        return [grade.name[:-1]]
    return [grade.name.partition(" glulam ")[2]] if " glulam " in grade.name else []


def nominal_in(side_mm: float) -> int:
    """The least whole size of lumber that a dressed or a rough side may have been sawn to."""
    return math.ceil((side_mm - _SLACK_MM) / INCH_MM)


def size_categories(width_mm: float, depth_mm: float) -> tuple[Category, ...]:
    """Lumber is up to 102 mm thick, and timbers are from 114 mm; between them either may apply."""
    least, larger = sorted((round(width_mm), round(depth_mm)))
    if least <= 102:
        return ("dimension lumber",)
    timber: Category = "beam and stringer" if larger - least > 51 else "post and timber"
    return (timber,) if least >= 114 else (timber, "dimension lumber")


def _weakest(name: str, grades: list[Grade]) -> Grade:
    lowest = {
        field: min(getattr(grade, field) for grade in grades)
        for field in Grade.model_fields
        if all(isinstance(getattr(grade, field), int | float) for grade in grades)
    }
    return grades[0].model_copy(update={**lowest, "name": name, "category": None})


def _noted(grade: Grade, note: str) -> Grade:
    return grade.model_copy(update={"note": f"{note} {grade.note}".strip()})


def weight_kN(grade: Grade, volume_mm3: float) -> float:
    return volume_mm3 * grade.rho_mean_kg_m3 * 9.81e-12
