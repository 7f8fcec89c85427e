"""`bimjoint calc`: one joint or member from its parameters, without a model."""

import inspect
import re
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Literal, get_args, get_origin

import typer
from pydantic import BaseModel, ValidationError

from bimjoint.calc import Calculation, RulePack, load_pack
from bimjoint.calc.answer import answer
from bimjoint.calc.conditions import Conditions
from bimjoint.calc.members.single import MemberInput, check_member
from bimjoint.calc.packs import DEFAULT_PACK
from bimjoint.calc.rule_files import explain, read_rules, validated
from bimjoint.cli.calc_output import table
from bimjoint.cli.check import UnitsOption
from bimjoint.errors import InputError
from bimjoint.kinds import CALCULATOR_TITLES, CALCULATORS
from bimjoint.project.file import in_metric_keys
from bimjoint.units import System, Units, read_quantity
from bimjoint.units.keys import split_key, twin_of

app = typer.Typer(add_completion=False, rich_markup_mode=None)

_CHOICES: dict[str, tuple[type, str]] = {
    "host_is_post": (bool, ""),
    "at_head": (bool, ""),
    "sides": (int, "1|2"),
    "service_class": (int, "1|2|3"),
    "highest_service_class": (int, "1|2|3"),
    "interaction": (str, "linear|quadratic|bracket"),
    "level": (str, "characteristic|allowable"),
    "duration": (str, "permanent|long|medium|two_months|short|short_instant|instantaneous"),
    "moisture_at_fabrication": (str, "dry|green"),
    "moisture_in_service": (str, "dry|wet"),
    "grade": (str, "GRADE"),
    "host_grade": (str, "GRADE"),
    "supported_grade": (str, "GRADE"),
}
_SCREWS = "COUNTxDxLENGTH"


_SCREW_FIELDS = {"host_screws": "Beside the pocket, as in 2x8x120.", "notch_screws": "At the notch's corner."}

Rules = Annotated[str, typer.Option(metavar="PACK", help="A built-in rule pack, or the path of yours.")]
AsJson = Annotated[bool, typer.Option("--json", help="Print JSON in place of the table.")]
Grade = Annotated[str | None, typer.Option("--grade", metavar="GRADE", help="Of both members.")]
Product = Annotated[str, typer.Option(metavar="NAME", help="From the catalogue.")]
Threaded = Annotated[bool, typer.Option("--fully-threaded", help="Of screws that are not from the catalogue.")]


def _from_flags(
    kind: str,
    /,
    rules: str,
    as_json: bool,
    units: System | None,
    grade: str | None = None,
    screw_product: str = "",
    fully_threaded: bool = False,
    **fields: Any,
) -> None:
    calculator = CALCULATORS[kind]
    given = {name: value for name, value in fields.items() if value is not None}
    if grade:
        given = {"host_grade": grade, "supported_grade": grade} | given
    like: dict[str, Any] = {"product": screw_product, "fully_threaded": fully_threaded}
    screws = {name: _screws(given[name]) | like for name in _SCREW_FIELDS if name in given}
    try:
        pack, joint = load_pack(rules), calculator.input.model_validate(given | screws)
        for diameter_mm in (group["diameter_mm"] for group in screws.values()):
            if screw_product and not pack.screws.product(screw_product, diameter_mm):
                stocked = ", ".join(pack.screws.products)
                raise ValueError(f"{screw_product} of {diameter_mm:g} mm is not in the catalogue: {stocked}.")
        calculation = calculator.check(joint, pack)
    except ValidationError as error:
        raise InputError(_with_flags(explain(error, calculator.input), calculator.input)) from error
    except ValueError as error:
        raise InputError(str(error)) from error
    _report(kind, pack, joint, calculation, as_json, Units(units or pack.units))


def _from_file(kind: str, /, file: Path, rules: str, as_json: bool, units: System | None) -> None:
    calculator = CALCULATORS[kind]
    try:
        given = in_metric_keys(read_rules(file), calculator.input)
        pack, joint = load_pack(rules), validated(calculator.input, given, f"{file.name}: ")
        if missing := calculator.missing(joint):
            raise ValueError(f"{file.name}: the {calculator.command} needs {', '.join(missing)}.")
        calculation = calculator.check(joint, pack)
    except ValueError as error:
        raise InputError(str(error)) from error
    _report(kind, pack, joint, calculation, as_json, Units(units or pack.units))


def _report(kind: str, pack: RulePack, joint: BaseModel, calculation: Calculation, as_json: bool, units: Units) -> None:
    if as_json:
        print(answer(kind, pack.name, joint, calculation).model_dump_json(indent=2, ensure_ascii=True))
    else:
        verdict, _, checks = table(CALCULATOR_TITLES[kind], pack.name, calculation, units).partition("\n\n")
        print("\n\n".join(filter(None, (verdict, units.sentence(CALCULATORS[kind].summary(calculation)), checks))))
    raise typer.Exit(1 if calculation.status == "fail" else 0)


def _screws(written: str) -> dict[str, Any]:
    found = re.fullmatch(r"(\d+) *[x×*]([^x×*]+)[x×*]([^x×*]+)", written.lower().strip())
    if not found:
        raise InputError(f"Cannot read the screws {written!r}: write count, diameter and length as in 2x8x120.")
    diameter_mm, length_mm = (_quantity(f"The screws {written}:", "mm", size) for size in found.groups()[1:])
    return {"count": int(found[1]), "diameter_mm": diameter_mm, "length_mm": length_mm}


def _quantity(place: str, unit: str, text: str | float, bare: str = "") -> float:
    try:
        return read_quantity(text, unit, bare) if isinstance(text, str) else text
    except ValueError as error:
        raise InputError(f"{place} {text} {error}.") from error


def _reader(field: str, unit: str) -> Callable[[Any], float | None]:
    def read(value: Any) -> float | None:
        with suppress(ValueError):
            return None if value is None else float(value)
        return _quantity(_flag(field), unit, value)

    return read


def _flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def with_twins_resolved(args: list[str], fields: list[str]) -> list[str]:
    """`--depth-in 9.5` as `--depth-mm`, so that the help need not list each option in every unit."""
    resolved, rest = [], iter(args)
    for word in rest:
        flag, equals, value = word.partition("=")
        name = flag[2:].replace("-", "_").lower()
        twin = flag.startswith("--") and name not in map(str.lower, fields) and twin_of(name, fields)
        measured = twin and split_key(twin[0])
        if twin and measured:
            number = _quantity(flag, measured[1], value if equals else next(rest, ""), twin[1])
            word = f"{_flag(twin[0])}={number!r}"
        resolved.append(word)
    return resolved


def _with_flags(message: str, model: type[BaseModel]) -> str:
    fields = "|".join(sorted(model.model_fields, key=len, reverse=True))
    return re.sub(rf"^({fields})\b|\b(?=\w+_)({fields})\b", lambda found: _flag(found[0]), message)


def _option(model: type[BaseModel], name: str) -> inspect.Parameter:
    field = model.model_fields[name]
    words = get_args(field.annotation) if get_origin(field.annotation) is Literal else ()
    kind, metavar = _CHOICES.get(name) or ((str, "|".join(words)) if words else (float, "NUMBER"))
    spellings = dict.fromkeys((_flag(name), _flag(name).lower()))
    text = " ".join((field.description or "").split())
    default = inspect.Parameter.empty if field.is_required() else field.default
    measured = split_key(name) if kind is float else None
    # What a parser raises, typer would reword and print below the usage.
    reading: dict[str, Any] = {"parser": lambda text: text, "callback": _reader(name, measured[1])} if measured else {}
    metavar = "NUMBER[UNIT]" if measured else metavar
    option = typer.Option(*spellings, help=text, metavar=metavar or None, show_default=bool(default), **reading)
    annotation: Any = Annotated[kind if default is not None else kind | None, option]
    return _parameter(name, annotation, default)


def _parameter(name: str, annotation: Any, default: Any = inspect.Parameter.empty) -> inspect.Parameter:
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _add_command(kind: str) -> None:
    """The options come from the input model, so that their names, defaults and help are written once."""
    calculator = CALCULATORS[kind]
    fields = calculator.input.model_fields
    parameters = [
        *(_option(calculator.input, name) for name in calculator.flags),
        _parameter("rules", Rules, DEFAULT_PACK),
    ]
    if not calculator.flags:
        text = f"The {calculator.command}, as in {calculator.example}."
        parameters.insert(0, _parameter("file", Annotated[Path, typer.Argument(metavar="FILE.toml", help=text)]))
    if {"host_grade", "supported_grade"} & set(calculator.flags):
        parameters.append(_parameter("grade", Grade, None))
    if screws := [name for name in _SCREW_FIELDS if calculator.flags and calculator.screwed and name in fields]:
        for name in screws:
            option = typer.Option(metavar=_SCREWS, help=_SCREW_FIELDS[name])
            parameters.append(_parameter(name, Annotated[str | None, option], None))
        parameters.append(_parameter("screw_product", Product, ""))
        parameters.append(_parameter("fully_threaded", Threaded, False))
    parameters += [_parameter("units", UnitsOption, None), _parameter("as_json", AsJson, False)]

    run = partial(_from_flags if calculator.flags else _from_file, kind)
    _register(calculator.command, calculator.help or calculator.input.__doc__, parameters, run)


def _register(name: str, text: str | None, parameters: list[inspect.Parameter], run: Callable[..., None]) -> None:
    def command(**options: Any) -> None:
        run(**options)

    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(name, help=text)(command)


def _member(rules: str, as_json: bool, units: System | None, **fields: Any) -> None:
    try:
        pack, member = load_pack(rules), MemberInput.model_validate({k: v for k, v in fields.items() if v is not None})
        calculation = check_member(member, pack)
    except ValidationError as error:
        raise InputError(_with_flags(explain(error, MemberInput), MemberInput)) from error
    except ValueError as error:
        raise InputError(str(error)) from error
    if as_json:
        print(answer("member", pack.name, member, calculation).model_dump_json(indent=2, ensure_ascii=True))
    else:
        print(table("Member", pack.name, calculation, Units(units or pack.units)))
    raise typer.Exit(1 if calculation.status == "fail" else 0)


def _add_member_command() -> None:
    own_first = sorted(MemberInput.model_fields, key=Conditions.model_fields.__contains__)
    common = [
        _parameter("rules", Rules, DEFAULT_PACK),
        _parameter("units", UnitsOption, None),
        _parameter("as_json", AsJson, False),
    ]
    _register("member", MemberInput.__doc__, [*(_option(MemberInput, name) for name in own_first), *common], _member)


for _kind in CALCULATORS:
    _add_command(_kind)
_add_member_command()
