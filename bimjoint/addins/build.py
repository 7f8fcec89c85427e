"""Packs the add-ins, each with its own copy of the client."""

import zipfile
from pathlib import Path

from bimjoint import __version__
from bimjoint.calc.packs import BUILT_IN, load_pack

_HERE = Path(__file__).parent


def build_blender_extension(folder: Path) -> Path:
    target = folder / f"bimjoint-blender-{__version__}.zip"
    manifest = (_HERE / "blender" / "blender_manifest.toml").read_text(encoding="utf-8")
    with zipfile.ZipFile(target, "w", zipfile.ZIP_DEFLATED, strict_timestamps=False) as archive:
        archive.writestr("blender_manifest.toml", f'version = "{__version__}"\n{manifest}')
        packs = [(name, name, load_pack(name).title) for name in BUILT_IN]
        archive.writestr("rule_packs.py", f"RULE_PACKS = {packs!r}\n")
        for source in [*sorted((_HERE / "blender").glob("*.py")), _HERE / "client.py"]:
            archive.write(source, source.name)
    return target


def build_ifcpatch_recipe(folder: Path) -> Path:
    """IfcPatch loads a recipe from a single file, and names it after that file."""
    client, recipe = ((_HERE / name).read_text(encoding="utf-8") for name in ("client.py", "ifcpatch_recipe.py"))
    target = folder / "CheckTimberJoints.py"
    target.write_text(f"{client}\n\n{recipe.replace('from bimjoint.addins.client import Client', '')}", "utf-8")
    return target
