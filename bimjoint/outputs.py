"""Write a run's files so that they appear whole or not at all, and never among those of another run."""

import os
import re
import secrets
import shutil
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import count
from pathlib import Path

from pydantic_core import from_json

from bimjoint.errors import InputError

_LOAD_TEMPLATE = "loads-template.csv"
_PART_FILE = re.compile(r"(P\d{3,}|plan)(-\d+)?\.(step|dxf|svg)")
_HEAD_BYTES = 4096
# What not every run writes, by the file that records it, and the key under which that names the model.
_OCCASIONAL = {
    ("results.json", "model"): (
        *("{stem}.checked.ifc", "{stem}.cut.ifc", "{stem}.btlx", "calculations.pdf", "analysis.xlsx"),
    ),
    ("fabrication.json", "btlx"): (
        *("fabrication.json", "assembly.step", "cutlist.csv", "screws.csv", "{stem}.btlx", "{stem}.cut.ifc"),
        *("orderlist.csv", "sheets.pdf"),
    ),
}


@contextmanager
def staged(out: Path, inputs: Sequence[Path], warnings: list[str]) -> Iterator[Path]:
    """A folder to write into. Its files move to `out` once the block ends without an error.

    An earlier run's files that these do not replace are set aside, and `warnings` is told.
    """
    made = [folder for folder in (out, *out.parents) if not folder.exists()]
    try:
        out.mkdir(parents=True, exist_ok=True)
        # Inside `out`, so that each move is a rename on one drive. On Windows, `mkdtemp` would make the folder private,
        # and the files would keep that when they leave it.
        stage = out / f".writing-{secrets.token_hex(6)}"
        stage.mkdir()
        try:
            yield stage
            warnings += _publish(stage, out, inputs)
        finally:
            shutil.rmtree(stage)
            for folder in made:
                if not any(folder.iterdir()):
                    folder.rmdir()
    except OSError as error:
        raise InputError(f"Cannot write to {error.filename or out}: {error.strerror or error}.") from error


def earlier_fabrication(out: Path) -> Path | None:
    """The last fabrication.json that was written to a folder, even if a check has since set it aside."""
    aside = {int(n): path for path in out.glob("earlier-run-*") if (n := path.name.rpartition("-")[2]).isdecimal()}
    records = (folder / "fabrication.json" for folder in (out, *(aside[n] for n in sorted(aside, reverse=True))))
    return next((record for record in records if record.is_file()), None)


def _publish(stage: Path, out: Path, inputs: Sequence[Path]) -> list[str]:
    moves = {path: out / path.relative_to(stage) for path in stage.rglob("*") if path.is_file()}
    for source, target in list(moves.items()):
        if not target.exists():
            continue
        if target.name == _LOAD_TEMPLATE and _filled_in(target):
            del moves[source]
        elif any(target.samefile(given) for given in inputs):
            raise InputError(f"{target} is an input and would be overwritten. Choose another --out folder.")
        else:
            # Excel locks a table that it has open. Find that out before anything is replaced.
            target.open("ab").close()
    warnings = _set_aside([path for path in _earlier_files(out) if not (stage / path).exists()], stage, out, inputs)
    folders = {target.parent for target in moves.values()} - {out}
    for folder in folders:
        folder.mkdir(parents=True, exist_ok=True)
    # A part left over from an earlier run could be sent to the machine.
    for old in [path for folder in folders for path in folder.iterdir() if _PART_FILE.fullmatch(path.name)]:
        old.unlink()
    for source, target in moves.items():
        os.replace(source, target)
    return warnings


def _earlier_files(out: Path) -> list[Path]:
    """Relative to `out`. A file counts as ours only beside the record of the run that wrote it."""
    found: set[Path] = set()
    for (record, key), names in _OCCASIONAL.items():
        try:
            stem = Path(_value_in(out / record, key) or "").stem
        except (FileNotFoundError, ValueError, KeyError, TypeError):
            continue  # there is none, or it is someone else's
        found.update(Path(name.format(stem=stem)) for name in names)
        if record == "fabrication.json":
            found.update(path.relative_to(out) for path in out.glob("parts/*") if _PART_FILE.fullmatch(path.name))
    return sorted(path for path in found if (out / path).is_file())


def _value_in(record: Path, key: str) -> str | None:
    """A record can be many megabytes long, and what is asked for stands near its start."""
    with record.open("rb") as file:
        head = from_json(file.read(_HEAD_BYTES), allow_partial=True)
    return (head if key in head else from_json(record.read_bytes()))[key]


def _set_aside(left: list[Path], stage: Path, out: Path, inputs: Sequence[Path]) -> list[str]:
    if (stage / "parts").exists():
        left = [path for path in left if path.parent.name != "parts"]
    given = [path for path in left if any((out / path).samefile(one) for one in inputs)]
    warnings = [f"{out / path} is from an earlier run. It stays, as it is an input of this one." for path in given]
    if left := [path for path in left if path not in given]:
        aside = next(folder for number in count(1) if not (folder := out / f"earlier-run-{number}").exists())
        for path in left:
            os.renames(out / path, aside / path)
        warnings.append(f"{len(left)} file(s) of an earlier run, such as {left[0]}, were moved to {aside}.")
    return warnings


def _filled_in(template: Path) -> bool:
    """As written, each row ends in its three empty force cells."""
    return not all(row.endswith(b",,,") for row in template.read_bytes().splitlines()[1:])
