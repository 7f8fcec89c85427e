"""Rule packs: a design code with its factors, limits and grades."""

from functools import cache, cached_property
from pathlib import Path
from typing import Any, Literal, Self

from pydantic import Field, model_validator

from bimjoint.calc.conditions import Conditions
from bimjoint.calc.factors import Csa, Eurocode, Limits, ScrewRules, SteelFactors
from bimjoint.calc.grades import Grade, Grades, Kind
from bimjoint.calc.rule_files import Table, advice, merged, read_rules, validated
from bimjoint.calc.rules_dir import RULES_DIR
from bimjoint.reasons import Cause, Reason

BUILT_IN = ("en1995", "en1995-de", "csa-o86", "research")

_PACKS = RULES_DIR / "packs"
_VALUES_OF_CODE = {"en1995": "characteristic", "csa-o86": "specified"}
_PACK_FOR_VALUES = {"characteristic": "en1995", "specified": "csa-o86"}

FOREIGN_GRADE = Cause(
    "grade_of_another_code",
    "The grade's strengths belong to another design code than the rule pack's.",
    "Choose that code with --rules, map the material to another grade with --material, or define it in a rule pack.",
)


class RulePack(Table):
    """Load one with `load_pack`."""

    name: str = Field(min_length=1)
    title: str = ""
    code: Literal["en1995", "csa-o86", "research"]
    combinations: Literal["en1990", "nbc", "characteristic"]
    default_grade: str
    default_glulam_grade: str
    limits: Limits
    screws: ScrewRules
    steel: SteelFactors
    eurocode: Eurocode | None = None
    csa: Csa | None = None
    grades: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """The pack's own grades, as written."""

    @model_validator(mode="after")
    def _complete(self) -> Self:
        for table, code in (("eurocode", "en1995"), ("csa", "csa-o86")):
            if self.code == code and getattr(self, table) is None:
                raise ValueError(f'the [{table}] table is missing; add it, or write extends = "{code}".')
            if self.code != code and getattr(self, table) is not None:
                raise ValueError(f"the [{table}] table has no effect under the code {self.code}.")
        if self.code != "research" and self.combinations == "characteristic":
            raise ValueError("combinations: design resistances need factored loads, en1990 or nbc.")
        for key in ("default_grade", "default_glulam_grade"):
            if getattr(self, key) not in self.all_grades:
                raise ValueError(f"{key}: unknown grade {getattr(self, key)!r}.")
        return self

    @cached_property
    def all_grades(self) -> Grades:
        """`name in pack.all_grades` tells whether `grade` accepts a name; `.names` lists the full ones."""
        return Grades(self.grades)

    def grade(self, name: str, width_mm: float | None = None, depth_mm: float | None = None) -> Grade:
        """A grade in any usual spelling, or ValueError. The section chooses a Canadian grade's size category."""
        return self.all_grades.find(name, width_mm, depth_mm)

    def misfit(self, grade: Grade) -> Reason | None:
        """Why the grade's strengths must not enter this pack's formulas, and the fix; None if they may."""
        needed = _VALUES_OF_CODE.get(self.code, grade.values)
        if grade.values == needed:
            return None
        other = _PACK_FOR_VALUES.get(grade.values, "research")
        return FOREIGN_GRADE(
            f"{grade.name} has {grade.values} strengths and {self.name} needs {needed} ones: use --rules {other}, or "
            f"map the material to a grade such as {self.default_grade} with --material, or define it in a rule pack."
        )

    def k_mod(self, conditions: Conditions) -> float:
        """Takes a short-term resistance to the load's duration and the climate (EN 1995-1-1 Table 3.1).

        Under CSA O86 it is the equivalent for a connection, 0.8·K_D·K_SF·K_T.
        """
        if self.eurocode:
            by_duration = getattr(self.eurocode.k_mod, f"service_class_{conditions.strength_class}")
            return getattr(by_duration, conditions.duration)
        if csa := self.csa:
            return csa.standard_term * csa.load_duration(conditions) * csa.K_SF.of(conditions) * csa.K_T
        return 1.0

    def gamma_M(self, part: Kind | Literal["connection"]) -> float:
        """The partial factor (EN 1995-1-1 Table 2.3); under CSA O86, 1/φ of a connection."""
        if self.eurocode:
            return self.eurocode.gamma_M_connection if part == "connection" else getattr(self.eurocode, part).gamma_M
        return 1 / self.csa.phi_connection if self.csa else 1.0

    def k_cr(self, grade: Grade) -> float:
        """The share of the width that carries shear (EN 1995-1-1 6.1.7); 1 under the other codes."""
        if not self.eurocode:
            return 1.0
        timber = getattr(self.eurocode, grade.kind)
        return min(1.0, timber.cracked_shear_MPa / grade.f_v_MPa) if timber.cracked_shear_MPa else timber.k_cr


def load_pack(pack: str | Path = "en1995", *, allow_paths: bool = True) -> RulePack:
    """A built-in pack by its name, or a user's by its path. A mistake in it raises a one-line ValueError.

    Without `allow_paths` the pack can extend only a built-in one, so that an uploaded pack cannot name a file.
    """
    if name := _built_in_name(pack):
        return _built_in(name)
    path = _existing(pack, Path())
    data = _read(path, (), allow_paths)
    if data["name"] in BUILT_IN:  # an edited copy must not pass for the original
        data["name"] += f" ({path.name})"
    return validated(RulePack, data, f"{path.name}: ")


@cache
def _built_in(name: str) -> RulePack:
    return RulePack.model_validate(_read(_PACKS / f"{name}.toml", ()))


def _built_in_name(pack: object) -> str | None:
    name = pack.strip().lower() if isinstance(pack, str) else None
    return name if name in BUILT_IN else None


def _existing(pack: str | Path, folder: Path) -> Path:
    path = folder / pack
    if path.suffix or len(Path(pack).parts) > 1 or path.is_file():
        return path
    raise ValueError(f"Unknown rule pack {str(pack)!r}. {advice(str(pack), BUILT_IN)} Give your own by its path.")


def _read(path: Path, extended_by: tuple[Path, ...], allow_paths: bool = True) -> dict[str, Any]:
    if path.resolve() in extended_by:
        raise ValueError(f"{path.name}: extends: the pack extends itself.")
    data = {"name": path.stem, "title": ""} | read_rules(path)
    parent = data.pop("extends", None)
    if parent is None:
        if "code" not in data:
            raise ValueError(f'{path.name}: a pack needs extends = "en1995" (or another pack), or a code of its own.')
        common = merged(read_rules(_PACKS / "common.toml"), {"screws": read_rules(RULES_DIR / "screws.toml")})
        return merged(common, data)
    name = _built_in_name(parent)
    if not (name or allow_paths):
        raise ValueError(f"{path.name}: extends: here it must be one of {', '.join(BUILT_IN)}.")
    parent_path = _PACKS / f"{name}.toml" if name else _existing(str(parent), path.parent)
    base = _read(parent_path, (*extended_by, path.resolve()))
    if data.get("code", base["code"]) != base["code"]:
        raise ValueError(f"{path.name}: code: a pack keeps the code of the one it extends, {base['code']}.")
    return merged(base, data)
