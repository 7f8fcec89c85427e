"""`bimjoint calc corner`: one frame corner from a TOML description."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from bimjoint.errors import InputError

if TYPE_CHECKING:
    from bimjoint.calc.corner import CornerCalculation


def corner(
    file: Annotated[Path, typer.Argument(metavar="FILE.toml", help="The corner, as in samples/corner-I.toml.")],
    rules: Annotated[str, typer.Option(metavar="PACK", help="A built-in rule pack, or the path of yours.")] = "en1995",
    as_json: Annotated[bool, typer.Option("--json", help="Print JSON in place of the table.")] = False,
) -> None:
    """A frame corner by the component method."""
    from bimjoint.calc.answer import answer
    from bimjoint.calc.corner import CornerInput, check_corner
    from bimjoint.calc.packs import load_pack
    from bimjoint.calc.rule_files import read_rules, validated
    from bimjoint.cli.calc_output import table

    try:
        pack, given = load_pack(rules), validated(CornerInput, read_rules(file), f"{file.name}: ")
        if missing := given.missing():
            raise ValueError(f"{file.name}: the corner needs {', '.join(missing)}.")
        calculation = check_corner(given, pack)
    except ValueError as error:
        raise InputError(str(error)) from error
    if as_json:
        print(answer("frame_corner", pack.name, given, calculation).model_dump_json(indent=2, ensure_ascii=True))
    else:
        verdict, _, checks = table("frame corner", pack.name, calculation).partition("\n\n")
        print("\n\n".join(filter(None, (verdict, _behaviour(calculation), checks))))
    raise typer.Exit(1 if calculation.status == "fail" else 0)


def _behaviour(calculation: "CornerCalculation") -> str:
    details, stiffness, lines = calculation.details, calculation.stiffness, []
    if stiffness.rotational_kNm_per_rad:
        service, ultimate = stiffness.rotational_kNm_per_rad, stiffness.rotational_ultimate_kNm_per_rad
        lines.append(f"Rotational stiffness: {service:.0f} kNm/rad in service, {ultimate:.0f} ultimate")
    if resistance := details["moment_resistance_kNm"]:
        behaviour = "ductile" if details["ductile"] else "brittle"
        lines.append(f"Moment resistance: {resistance:.1f} kNm, in {details['governing_component']} ({behaviour})")
        points = (f"{point['moment_kNm']:.1f} at {point['rotation_mrad']:.2f}" for point in details["curve"][1:])
        lines.append(f"Moment and rotation (kNm, mrad): {'; '.join(points)}")
    if details["flexibility"]:
        lines += [
            "Shares of the flexibility:",
            *(f"  {each['share']:6.1%}  {each['id']}" for each in details["flexibility"]),
        ]
    return "\n".join(lines)
