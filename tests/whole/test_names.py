"""A name means one thing."""

import ast
import importlib
from collections import defaultdict

from bimjoint.reasons import Cause
from tests.support.shared import ROOT

SOURCES = sorted((ROOT / "bimjoint").rglob("*.py"))


def shared(places):
    return {name: where for name, where in places.items() if len(where) > 1}


def test_no_two_classes_share_a_name():
    places = defaultdict(list)
    for path in SOURCES:
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.ClassDef) and not node.name.startswith("_"):
                places[node.name].append(path.relative_to(ROOT).as_posix())
    assert len(places) > 100
    assert shared(places) == {}


def test_no_two_causes_share_a_code():
    causes = defaultdict(set)
    for path in SOURCES:
        source = path.read_text(encoding="utf-8")
        if "Cause(" in source or "Curable(" in source:
            module = importlib.import_module(".".join(path.relative_to(ROOT).with_suffix("").parts))
            for value in vars(module).values():
                if isinstance(value, Cause):
                    causes[value.code].add(value)
    assert len(causes) > 50
    assert shared(causes) == {}
