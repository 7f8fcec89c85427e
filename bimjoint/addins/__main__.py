"""`python -m bimjoint.addins [FOLDER]` builds the add-ins."""

import argparse
from pathlib import Path

from bimjoint.addins.build import build_blender_extension, build_ifcpatch_recipe

if __name__ == "__main__":
    parser = argparse.ArgumentParser(
        "python -m bimjoint.addins", description="Build the Blender extension and the IfcPatch recipe."
    )
    parser.add_argument("folder", nargs="?", type=Path, default=Path("dist"), help="where to put them (default: dist)")
    folder = parser.parse_args().folder
    try:
        folder.mkdir(parents=True, exist_ok=True)
        print(build_blender_extension(folder), build_ifcpatch_recipe(folder), sep="\n")
    except OSError as error:
        parser.error(f"cannot write to {folder}: {error.strerror}")
