"""Imports point one way, and heavy libraries stay behind one layer."""

import ast
import subprocess
import sys

import pytest

from tests.support.shared import ROOT

LAYERS = [
    {"errors", "reasons", "units"},
    {"text"},
    {"calc", "geometry"},
    {"parallel", "stages", "typeset"},
    {"model"},
    {"project"},
    {"measure"},
    {"kinds"},
    {"ifc", "detect", "loads", "assess", "questions"},
    {"screws", "unheeded"},
    {"fab", "report"},
    {"evaluation", "options", "outputs", "diff"},
    {"pipeline"},
    {"api"},
    {"service", "addins"},
    {"cli"},
    {"__init__", "__main__"},
]
RANK = {name: rank for rank, layer in enumerate(LAYERS) for name in layer}
# Add-ins run in their host's Python, and use the host's libraries.
ONLY_IN = {"ifcopenshell": {"ifc", "addins"}, "cadquery": {"fab"}, "OCP": {"fab"}, "fastapi": {"service"}}


def imports():
    """(file, its top-level part of the package, the dotted name it imports) for all that is imported at run time."""
    for path in sorted((ROOT / "bimjoint").rglob("*.py")):
        part = path.relative_to(ROOT / "bimjoint").parts[0].removesuffix(".py")
        tree = ast.parse(path.read_text(encoding="utf-8"))
        tree.body = [n for n in tree.body if not (isinstance(n, ast.If) and ast.unparse(n.test) == "TYPE_CHECKING")]
        for node in ast.walk(tree):
            if isinstance(node, ast.Import):
                yield from ((path, part, alias.name) for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and node.level == 0:
                yield from ((path, part, f"{node.module}.{alias.name}") for alias in node.names)


def test_each_part_imports_only_from_lower_layers():
    edges = [(path, part, name.split(".")[1]) for path, part, name in imports() if name.startswith("bimjoint.")]
    edges = [(path, part, target) for path, part, target in edges if target not in (part, "__version__")]
    assert len(edges) > 100
    assert [(path.name, target) for path, part, target in edges if RANK.get(target, RANK["api"]) >= RANK[part]] == []


def test_kernels_stay_behind_their_layer():
    assert [(path, name) for path, part, name in imports() if part not in ONLY_IN.get(name.split(".")[0], {part})] == []


@pytest.mark.parametrize(
    ("module", "heavy"),
    [
        ("bimjoint.cli", {"ifcopenshell", "cadquery", "scipy", "fastapi", "shapely", "numpy"}),
        ("bimjoint.cli.calc", {"ifcopenshell", "cadquery", "scipy", "fastapi", "shapely"}),
        ("bimjoint.calc", {"ifcopenshell", "cadquery", "scipy", "typer"}),
        ("bimjoint.api", {"cadquery", "fastapi", "typst"}),
    ],
)
def test_starting_loads_nothing_heavy(module, heavy):
    script = f"import sys, {module}; print(*sys.modules)"
    loaded = subprocess.run([sys.executable, "-c", script], cwd=ROOT, capture_output=True, text=True, check=True)
    assert heavy & set(loaded.stdout.split()) == set()
