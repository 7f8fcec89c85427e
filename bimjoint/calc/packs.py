"""Rule packs: a design code with its factors, limits and grades."""

from functools import cache, cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Self, TypeVar

from pydantic import Field, PrivateAttr, create_model, model_validator

from bimjoint.calc.codes import CODES, CodeTimber, DesignCode
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.factors import Limits, ScrewRules, SteelFactors
from bimjoint.calc.grades import Grade, Grades, Kind
from bimjoint.calc.idle import IdleSetting, idle_in_grades, idle_in_screws
from bimjoint.calc.notation import System
from bimjoint.calc.rule_files import Table, merged, read_rules, validated
from bimjoint.calc.rules_dir import RULES_DIR
from bimjoint.reasons import Cause, Reason
from bimjoint.text import advice

DEFAULT_PACK = "en1995"
BUILT_IN = tuple(pack for code in CODES.values() for pack in code.packs)

_PACKS = RULES_DIR / "packs"
_Factors = TypeVar("_Factors", bound=Table)

FOREIGN_GRADE = Cause(
    "grade_of_another_code",
    "The grade's strengths belong to another design code than the rule pack's.",
    "Choose that code with --rules, map the material to another grade with --material, or define it in a rule pack.",
)


if TYPE_CHECKING:
    _CodeTables = Table
else:
    _CodeTables = create_model(
        "CodeTables",
        __base__=Table,
        **{key: (table | None, None) for code in CODES.values() for key, table in code.tables.items()},
    )


class RulePack(_CodeTables):
    """Load one with `load_pack`. Each code's tables, such as `eurocode`, are None under the other codes."""

    name: str = Field(min_length=1)
    title: str = ""
    code: str
    combinations: str
    units: System = "si"
    """What people read, unless they choose otherwise."""
    default_grade: str
    default_glulam_grade: str
    limits: Limits
    screws: ScrewRules
    steel: SteelFactors
    grades: dict[str, dict[str, Any]] = Field(default_factory=dict)
    """The pack's own grades, as written."""

    _idle_changes: list[IdleSetting] = PrivateAttr(default_factory=list)

    @model_validator(mode="after")
    def _complete(self) -> Self:
        if self.code not in CODES:
            raise ValueError(f"code: unknown code {self.code!r}. {advice(self.code, CODES)}")
        own = CODES[self.code]
        for table in (table for code in CODES.values() for table in code.tables):
            if table in own.tables and getattr(self, table) is None:
                raise ValueError(f'the [{table}] table is missing; add it, or write extends = "{own.packs[0]}".')
            if table not in own.tables and getattr(self, table) is not None:
                raise ValueError(f"the [{table}] table has no effect under the code {self.code}.")
        if self.combinations not in (fitting := self.design_code.fitting_combinations()):
            choices = " or ".join(fitting)
            raise ValueError(f"combinations: the resistances of {own.title} need the loads of {choices}.")
        for key in ("default_grade", "default_glulam_grade"):
            if getattr(self, key) not in self.all_grades:
                raise ValueError(f"{key}: unknown grade {getattr(self, key)!r}.")
        return self

    @property
    def design_code(self) -> DesignCode:
        if self.code not in CODES:  # a copy with changes is not validated
            raise ValueError(f"The design code {self.code!r} is not known.")
        return CODES[self.code](self)

    def table(self, key: str, model: type[_Factors]) -> _Factors:
        """One of its code's own tables."""
        if not isinstance(found := getattr(self, key), model):
            raise ValueError(f"The rule pack {self.name} has no [{key}] table.")
        return found

    def timber(self, grade: str, conditions: Conditions, width_mm: float, depth_mm: float) -> CodeTimber:
        """A member's resistances."""
        return self.design_code.timber(self.grade(grade, width_mm, depth_mm), conditions, width_mm, depth_mm)

    @cached_property
    def all_grades(self) -> Grades:
        """`name in pack.all_grades` tells whether `grade` accepts a name; `.names` lists the full ones."""
        return Grades(self.grades, file=CODES[self.code].grade_file if self.code in CODES else "")

    def grade(self, name: str, width_mm: float | None = None, depth_mm: float | None = None) -> Grade:
        """A grade in any usual spelling, or ValueError. The section chooses a North American grade's size category."""
        return self.all_grades.find(name, width_mm, depth_mm)

    def misfit(self, grade: Grade) -> Reason | None:
        """Why the grade's strengths must not enter this pack's formulas, and the fix; None if they may."""
        needed = self.design_code.values
        if needed in (None, grade.values):
            return None
        other = next(
            code.packs[0] for values in (grade.values, None) for code in CODES.values() if code.values == values
        )
        return FOREIGN_GRADE(
            f"{grade.name} has {grade.values} strengths and {self.name} needs {needed} ones: use --rules {other}, or "
            f"map the material to a grade such as {self.default_grade} with --material, or define it in a rule pack."
        )

    @cached_property
    def idle(self) -> list[IdleSetting]:
        """Its settings that have no effect."""
        screws = (idle_in_screws(self.screws, place) for place in ("host", "notch"))
        return [*self._idle_changes, *idle_in_grades(self.grades), *filter(None, screws)]

    def doubts(self, grade: Grade) -> list[Reason]:
        """Why nothing of this grade can pass, although its checks are made."""
        return [setting.reason for setting in self.idle if setting.touches and setting.touches(grade)]

    def k_mod(self, conditions: Conditions) -> float:
        """Takes a short-term resistance to the load's duration and the climate (EN 1995-1-1 Table 3.1).

        Under CSA O86 it is the equivalent for a connection, 0.8·K_D·K_SF·K_T.
        """
        return self.design_code.duration_factor(conditions)

    def gamma_M(self, part: Kind | Literal["connection"]) -> float:
        """The partial factor (EN 1995-1-1 Table 2.3); under CSA O86, 1/φ of a connection."""
        return self.design_code.partial_factor(part)

    def k_cr(self, grade: Grade) -> float:
        """The share of the width that carries shear (EN 1995-1-1 6.1.7); 1 under the other codes."""
        return self.design_code.crack_factor(grade)


def load_pack(pack: str | Path = DEFAULT_PACK, *, allow_paths: bool = True) -> RulePack:
    """A built-in pack by its name, or a user's by its path. A mistake in it raises a one-line ValueError.

    Without `allow_paths` the pack can extend only a built-in one, so that an uploaded pack cannot name a file.
    """
    if name := _built_in_name(pack):
        return _built_in(name)
    path = _existing(pack, Path())
    idle: list[IdleSetting] = []
    data = _read(path, (), idle, allow_paths)
    if data["name"] in BUILT_IN:  # an edited copy must not pass for the original
        data["name"] += f" ({path.name})"
    loaded = validated(RulePack, data, f"{path.name}: ")
    loaded._idle_changes = idle
    return loaded


@cache
def _built_in(name: str) -> RulePack:
    return RulePack.model_validate(_read(_PACKS / f"{name}.toml", (), []))


def _built_in_name(pack: object) -> str | None:
    name = pack.strip().lower() if isinstance(pack, str) else None
    return name if name in BUILT_IN else None


def _existing(pack: str | Path, folder: Path) -> Path:
    path = folder / pack
    if path.suffix or len(Path(pack).parts) > 1 or path.is_file():
        return path
    raise ValueError(f"Unknown rule pack {str(pack)!r}. {advice(str(pack), BUILT_IN)} Give your own by its path.")


def _read(
    path: Path, extended_by: tuple[Path, ...], idle: list[IdleSetting], allow_paths: bool = True
) -> dict[str, Any]:
    """It adds the changes that have no effect to `idle`."""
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
    base = _read(parent_path, (*extended_by, path.resolve()), idle)
    if data.get("code", base["code"]) != base["code"]:
        raise ValueError(f"{path.name}: code: a pack keeps the code of the one it extends, {base['code']}.")
    if base["code"] not in list(CODES):
        return merged(base, data)
    idle += CODES[base["code"]].idle(base, data)
    return CODES[base["code"]].extend(base, data)
