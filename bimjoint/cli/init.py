"""`bimjoint init`."""

from pathlib import Path
from typing import Annotated

import typer

from bimjoint.calc.packs import BUILT_IN, DEFAULT_PACK
from bimjoint.cli.check import UnitsOption, material_mappings
from bimjoint.errors import InputError
from bimjoint.units import System, Units


def init(
    model: Annotated[Path, typer.Argument(help="The IFC model (.ifc or .ifczip).")],
    out: Annotated[
        Path | None,
        typer.Option(
            metavar="FILE.toml", help="The file to write. By default the model's name, in the current folder."
        ),
    ] = None,
    material: Annotated[
        list[str] | None,
        typer.Option(metavar="NAME=GRADE", help="The grade of a material; * for every unknown one. Repeatable."),
    ] = None,
    rules: Annotated[
        str, typer.Option(metavar="PACK", help=f"{', '.join(BUILT_IN)}, or a pack's path.")
    ] = DEFAULT_PACK,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    units: UnitsOption = None,
) -> None:
    """Write a commented project file, filled with the model's materials, storeys, corner groups and connectors."""
    target = out or Path()
    if target.is_dir():
        target /= f"{model.stem}.toml"
    if target.suffix.lower() != ".toml":
        raise InputError(f"--out {target}: a project file's name ends in .toml.")
    if target.exists() and not force:
        raise InputError(f"{target} exists. Give another name with --out, or replace it with --force.")
    text, warnings = _template(model, rules, material_mappings(material), units)
    try:
        target.parent.mkdir(parents=True, exist_ok=True)
        target.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror or error}.") from error
    for warning in warnings:
        print(warning)
    print(f'Wrote {target}. Edit it, then run: bimjoint check "{model}" --project "{target}" --out results')


def _template(model: Path, rules: str, materials: dict[str, str], units: System | None) -> tuple[str, list[str]]:
    from bimjoint import ifc
    from bimjoint.calc.packs import load_pack
    from bimjoint.detect import detect
    from bimjoint.detect.anchors import SpareHardware
    from bimjoint.kinds.corner.finding import corner_groups
    from bimjoint.loads.structure.surroundings import held_ends
    from bimjoint.project.settings import Project
    from bimjoint.project.template import project_template
    from bimjoint.text import one_line

    try:
        pack = load_pack(rules)
    except ValueError as error:
        raise InputError(str(error)) from error
    # In the file, a relative path would start from the file's folder.
    project = Project(rules=Path(rules).resolve().as_posix() if Path(rules).is_file() else rules, materials=materials)
    project.units = units or (pack.units if pack.units != "si" else None)
    building = ifc.read_building(ifc.open_model(model), materials, pack)
    joints = detect(building, project).joints
    warnings = [one_line(Units(project.units or "si").sentence(warning)) for warning in building.warnings]
    if not building.members:
        warnings.append("No timber was found. Say which materials are timber under [materials].")
    spare = SpareHardware(building.hardware, joints, project.detection.clearance_mm)
    held = [(member, on, spare.at(member, point, [on])) for member, on, point in held_ends(building)]
    return project_template(model.name, project, building, corner_groups(joints), joints, held), warnings
