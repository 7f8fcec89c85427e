"""Small changes to the calculators and the rules, each made in the running process."""

import ast
import copy
import gc
import re
import sys
from collections import defaultdict
from collections.abc import Callable
from contextlib import AbstractContextManager, ExitStack, contextmanager
from dataclasses import dataclass
from functools import cache, partial
from importlib import import_module
from pathlib import Path
from types import CodeType, FunctionType
from unittest import mock

from bimjoint.calc import rule_files
from tests.support.shared import ROOT

CALC = ROOT / "bimjoint" / "calc"
RULE_FILES = [
    *(ROOT / "rules" / "packs").glob("*.toml"),
    *(ROOT / "rules" / f"{name}.toml" for name in ("grades", "screws", "corners")),
]
# These draw or word a result, and no verdict reads them.
_PRESENTING = {"sketch", "_sketch", "blocks", "slab", "outline_to", "node", "num", "explain", "_keys_at", "answer"}
_PATH = re.compile(r"RULES_DIR|_PACKAGE")
_SWAPS = {ast.Add: ast.Sub, ast.Sub: ast.Add, ast.Mult: ast.Div, ast.Div: ast.Mult, ast.And: ast.Or, ast.Or: ast.And}
_TOML_TOKEN = re.compile(r'"[^"]*"|#.*|(?<![\w.\-])(\d+(?:\.\d+)?|true|false)(?![\w.]| *=)')


@dataclass(frozen=True)
class Mutant:
    path: Path
    line: int
    change: str
    reached_by: list[tuple[str, int]] | None
    """The files and lines whose running reaches it; None for a rule, which any line may read."""
    applied: Callable[[], AbstractContextManager]

    @property
    def name(self):
        return f"{self.path.relative_to(ROOT).as_posix()}:{self.line}: {self.change}"


def all_mutants():
    for path in sorted(CALC.rglob("*.py"), key=lambda path: ("corner" in path.parts, path)):
        yield from _of_source(path)
    for path in sorted(RULE_FILES):
        yield from _of_rules(path)


def _of_rules(path):
    text = path.read_text(encoding="utf-8")
    for token in _TOML_TOKEN.finditer(text):
        if (old := token[1]) and not text[: token.start()].endswith("format = "):
            flipped = {"true": ["false"], "false": ["true"]}.get(old)
            for new in flipped or [f"{float(old) * factor or factor:.6g}" for factor in (1.1, 0.9)]:
                changed = (text[: token.start()] + new + text[token.end() :]).encode()
                line, column = (
                    text.count("\n", 0, token.start()) + 1,
                    token.start() - text.rfind("\n", 0, token.start()),
                )
                yield Mutant(path, line, f"{old} -> {new} at {column}", None, partial(_serve, path, changed))


def _serve(path, content):
    read = rule_files.read_bytes
    return mock.patch.object(rule_files, "read_bytes", lambda at, *more: content if at == path else read(at, *more))


def _of_source(path):
    tree = ast.parse(path.read_text(encoding="utf-8"))
    for top in _definitions(tree.body):
        for parent, field, index, statement in _places(top, top):
            old = getattr(parent, field) if index is None else getattr(parent, field)[index]
            for new in _changes(old, parent, field):
                before, after = (" ".join(ast.unparse(node).split()) for node in (old, new))
                if "super()" in before and "super()" not in after:
                    continue  # a live function cannot lose its cell for the class
                lines = _reaching(path, top, statement)
                apply = partial(_patch, path, tree, top, parent, field, index, ast.copy_location(new, old))
                yield Mutant(path, old.lineno, f"{before[:70]} -> {after[-70:]} at {old.col_offset}", lines, apply)


def _definitions(body, in_class=False):
    """Functions, methods and the module's constants. The fields of classes are fixed when the class is made."""
    for node in body:
        constant = isinstance(node, ast.Assign) and not in_class and ast.unparse(node.targets[0]).isupper()
        if isinstance(node, ast.ClassDef):
            yield from _definitions(node.body, in_class=True)
        elif (isinstance(node, ast.FunctionDef) and node.name not in _PRESENTING) or (
            constant and not _PATH.search(ast.unparse(node))
        ):
            yield node


def _places(node, statement):
    for field, value in ast.iter_fields(node):
        for index, child in enumerate(value) if isinstance(value, list) else [(None, value)]:
            wording = isinstance(child, ast.JoinedStr | ast.Raise) or field in (
                "annotation",
                "returns",
                "decorator_list",
            )
            if isinstance(child, ast.AST) and not wording and getattr(node, "arg", None) != "strict":
                inner = child if isinstance(child, ast.stmt) else statement
                yield node, field, index, inner
                yield from _places(child, inner)


def _reaching(path, top, statement):
    if isinstance(top, ast.Assign):
        names = "|".join(node.id for node in ast.walk(top.targets[0]) if isinstance(node, ast.Name))
        name = re.compile(rf"\b({names})\b")
        return [place for place, text in _source_lines() if name.search(text)]
    body = statement is not top and getattr(statement, "body", None)
    return [(str(path), line) for line in range(statement.lineno, body[0].lineno if body else statement.end_lineno + 1)]


@cache
def _source_lines():
    texts = {str(path): path.read_text(encoding="utf-8") for path in CALC.rglob("*.py")}
    return [((path, number), line) for path, text in texts.items() for number, line in enumerate(text.split("\n"), 1)]


def _with(node, **fields):
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed


def _changes(node, parent, field):
    if field == "test" or (field == "ifs" and isinstance(parent, ast.comprehension)) or isinstance(node, ast.Compare):
        yield from (ast.Constant(True), ast.Constant(False))
    match node:
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)) if abs(value) < 10:
            yield from (ast.Constant(value + 1), ast.Constant(value - 1))
        case ast.Constant(value=int(value) | float(value)):
            yield from (ast.Constant(type(value)(new)) for new in ((value * 1.1, value * 0.9) if value else (1, -1)))
        case ast.BinOp(op=op) | ast.BoolOp(op=op) | ast.AugAssign(op=op) if type(op) in _SWAPS:
            yield _with(node, op=_SWAPS[type(op)]())
        case ast.UnaryOp(op=ast.USub() | ast.Not(), operand=operand) | ast.Call(func=ast.Name("abs"), args=[operand]):
            yield copy.copy(operand)
        case ast.Call(func=ast.Name("min" | "max" | "any" | "all" as name)):
            yield _with(node, func=ast.Name({"min": "max", "max": "min", "any": "all", "all": "any"}[name], ast.Load()))
            if len(node.args) > 1 and not node.keywords:
                for left_out in range(len(node.args)):
                    rest = [arg for index, arg in enumerate(node.args) if index != left_out]
                    yield _with(node, args=[ast.List(rest, ast.Load())])
    if isinstance(node, ast.AugAssign) or (isinstance(node, ast.Expr) and isinstance(node.value, ast.Call)):
        yield ast.Pass()


@cache
def live_functions():
    found = defaultdict(list)
    for each in gc.get_objects():
        if isinstance(each, FunctionType) and each.__code__.co_filename.startswith(str(CALC)):
            found[each.__code__.co_filename, each.__code__.co_name, each.__code__.co_firstlineno].append(each)
    return found


@cache
def _modules():
    for path in (CALC / "codes").glob("*_members.py"):  # the codes import these only when they check a member
        import_module(f"bimjoint.calc.codes.{path.stem}")
    return [vars(module) for name, module in sys.modules.items() if name.startswith("bimjoint.calc")]


@cache
def _caches():
    return {value for namespace in _modules() for value in namespace.values() if hasattr(value, "cache_clear")}


def clear_caches(rules=True):
    """Loading the rules again is slow, so it can be left out for a mutant that loading does not reach."""
    for cached in _caches():
        if rules or cached.__name__ not in ("_built_in", "corner_rules"):
            cached.cache_clear()


@contextmanager
def _patch(path, tree, top, parent, field, index, new):
    old = getattr(parent, field)
    with ExitStack() as undo:

        def put(owner, name, value):
            undo.callback(setattr, owner, name, getattr(owner, name))
            setattr(owner, name, value)

        put(parent, field, new if index is None else [*old[:index], new, *old[index + 1 :]])
        ast.fix_missing_locations(top)
        namespace = next(each for each in _modules() if each["__file__"] == str(path))

        def evaluated(node):
            return eval(compile(ast.Expression(node), path, "eval"), namespace)

        if isinstance(top, ast.Assign):
            name = top.targets[0].id
            original, value = namespace[name], evaluated(top.value)
            for each in _modules():
                if each.get(name) is original and (each is namespace or not name.startswith("_")):
                    put(sys.modules[each["__name__"]], name, value)
        else:
            key = (top.name, min(node.lineno for node in (top, *top.decorator_list)))
            owner = next(node for node in tree.body if node.lineno <= top.lineno <= node.end_lineno)
            codes = _codes(compile(ast.Module([owner], []), path, "exec"))
            (function,) = live_functions()[str(path), *key]
            keywords = zip(top.args.kwonlyargs, top.args.kw_defaults, strict=True)
            put(function, "__code__", next(each for each in codes if (each.co_name, each.co_firstlineno) == key))
            put(function, "__defaults__", tuple(map(evaluated, top.args.defaults)))
            put(function, "__kwdefaults__", {arg.arg: evaluated(default) for arg, default in keywords if default})
        yield


def _codes(code):
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _codes(constant)
