"""`bimjoint calc`: one joint from its parameters, without a model."""

import inspect
import re
from collections.abc import Callable
from typing import Annotated, Any

import typer
from pydantic import BaseModel, ValidationError

from bimjoint.calc import Calculation, HousingInput, TenonInput, check_housing, check_tenon, load_pack
from bimjoint.calc.answer import answer
from bimjoint.calc.inputs import SeatInput
from bimjoint.calc.rule_files import explain
from bimjoint.cli.calc_output import table
from bimjoint.cli.corner import corner
from bimjoint.errors import InputError

app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Check one joint from its parameters.")

_SHARED_FLAGS = """
    sides opposite_depth_mm host_is_post host_end_distance_mm clear_spacing_mm bearing_length_mm skew_deg slope_deg
    host_grade supported_grade shear_kN axial_kN moment_kNm opposite_shear_kN neighbour_shear_kN
    host_shear_kN host_moment_kNm host_axial_kN duration service_class moisture_at_fabrication moisture_in_service
"""
_HOUSING_FLAGS = """
    host_width_mm host_depth_mm bearing_depth_mm housing_width_mm housing_depth_mm housing_height_mm
    supported_width_mm supported_depth_mm supported_notch_mm supported_neck_mm notch_distance_mm
"""
_TENON_FLAGS = """
    beam_width_mm beam_depth_mm tenon_length_mm tenon_width_mm tenon_height_mm notch_top_mm notch_bottom_mm
    notch_length_mm host_width_mm host_depth_mm bearing_depth_mm mortise_depth_mm housed_depth_mm
    crack_length_mm moment_over_shear_mm E_x_MPa fracture_energy_N_per_mm
"""
_CHOICES: dict[str, tuple[type, str]] = {
    "host_is_post": (bool, ""),
    "sides": (int, "1|2"),
    "service_class": (int, "1|2|3"),
    "duration": (str, "permanent|long|medium|short|instantaneous"),
    "moisture_at_fabrication": (str, "dry|green"),
    "moisture_in_service": (str, "dry|wet"),
    "host_grade": (str, "GRADE"),
    "supported_grade": (str, "GRADE"),
}
_SCREWS = "COUNTxDxLENGTH"


def _run(
    kind: str,
    model: type[SeatInput],
    calculate: Callable[..., Calculation],
    *,
    rules: Annotated[str, typer.Option(metavar="PACK", help="A built-in rule pack, or the path of yours.")] = "en1995",
    grade: Annotated[str | None, typer.Option("--grade", metavar="GRADE", help="Of both members.")] = None,
    host_screws: Annotated[str | None, typer.Option(metavar=_SCREWS, help="Beside the pocket, as in 2x8x120.")] = None,
    notch_screws: Annotated[str | None, typer.Option(metavar=_SCREWS, help="At the notch's corner.")] = None,
    screw_product: Annotated[str, typer.Option(metavar="NAME", help="From the catalogue.")] = "",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of the table.")] = False,
    **fields: Any,
) -> None:
    given = {name: value for name, value in fields.items() if value is not None}
    if grade:
        given = {"host_grade": grade, "supported_grade": grade} | given
    for name, written in (("host_screws", host_screws), ("notch_screws", notch_screws)):
        if written is not None:
            given[name] = _screws(written, screw_product)
    try:
        pack, joint = load_pack(rules), model.model_validate(given)
        for screws in (joint.host_screws, joint.notch_screws):
            if screws and screw_product and not pack.screws.product(screw_product, screws.diameter_mm):
                stocked = ", ".join(pack.screws.products)
                raise ValueError(f"{screw_product} of {screws.diameter_mm:g} mm is not in the catalogue: {stocked}.")
        calculation = calculate(joint, pack)
    except ValidationError as error:
        raise InputError(_with_flags(explain(error, model), model)) from error
    except ValueError as error:
        raise InputError(str(error)) from error
    if as_json:
        print(answer(kind, pack.name, joint, calculation).model_dump_json(indent=2, ensure_ascii=True))
    else:
        print(table(kind, pack.name, calculation))
    raise typer.Exit(1 if calculation.status == "fail" else 0)


def _screws(written: str, product: str) -> dict[str, Any]:
    found = re.fullmatch(r"(\d+)[x×*](\d+(?:\.\d+)?)[x×*](\d+(?:\.\d+)?)", written.lower().replace(" ", ""))
    if not found:
        raise InputError(f"Cannot read the screws {written!r}: write count, diameter and length as in 2x8x120.")
    return {"count": int(found[1]), "diameter_mm": float(found[2]), "length_mm": float(found[3]), "product": product}


def _flag(field: str) -> str:
    return "--" + field.replace("_", "-")


def _with_flags(message: str, model: type[BaseModel]) -> str:
    fields = "|".join(sorted(model.model_fields, key=len, reverse=True))
    return re.sub(rf"^({fields})\b|\b(?=\w+_)({fields})\b", lambda found: _flag(found[0]), message)


def _option(model: type[BaseModel], name: str) -> inspect.Parameter:
    field = model.model_fields[name]
    kind, metavar = _CHOICES.get(name, (float, "NUMBER"))
    spellings = dict.fromkeys((_flag(name), _flag(name).lower()))
    text = " ".join((field.description or "").split())
    default = inspect.Parameter.empty if field.is_required() else field.default
    option = typer.Option(*spellings, help=text, metavar=metavar or None, show_default=bool(default))
    annotation: Any = Annotated[kind if default is not None else kind | None, option]
    return inspect.Parameter(name, inspect.Parameter.KEYWORD_ONLY, default=default, annotation=annotation)


def _add_command(kind: str, model: type[SeatInput], calculate: Callable[..., Calculation], flags: str) -> None:
    """The options come from the input model, so that their names, defaults and help are written once."""

    def command(**options: Any) -> None:
        _run(kind, model, calculate, **options)

    common = [found for found in inspect.signature(_run).parameters.values() if found.kind is found.KEYWORD_ONLY]
    parameters = [*(_option(model, name) for name in (flags + _SHARED_FLAGS).split()), *common]
    command.__signature__ = inspect.Signature(parameters)  # type: ignore[attr-defined]
    command.__annotations__ = {parameter.name: parameter.annotation for parameter in parameters}
    app.command(kind, help=model.__doc__)(command)


_add_command("housing", HousingInput, check_housing, _HOUSING_FLAGS)
_add_command("tenon", TenonInput, check_tenon, _TENON_FLAGS)
app.command("corner")(corner)
