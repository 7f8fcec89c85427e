"""Write a run's files so that they appear whole or not at all."""

import os
import re
import shutil
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path

from bimjoint.errors import InputError

_LOAD_TEMPLATE = "loads-template.csv"
_PART_FILE = re.compile(r"P\d{3,}\.(step|dxf|svg)")


@contextmanager
def staged(out: Path, inputs: Sequence[Path]) -> Iterator[Path]:
    """A folder to write into. Its files move to `out` once the block ends without an error."""
    made = [folder for folder in (out, *out.parents) if not folder.exists()]
    try:
        out.mkdir(parents=True, exist_ok=True)
        # Inside `out`, so that each move is a rename on one drive.
        stage = Path(tempfile.mkdtemp(prefix=".writing-", dir=out))
        try:
            yield stage
            _publish(stage, out, inputs)
        finally:
            shutil.rmtree(stage)
            for folder in made:
                if not any(folder.iterdir()):
                    folder.rmdir()
    except OSError as error:
        raise InputError(f"Cannot write to {error.filename or out}: {error.strerror or error}.") from error


def _publish(stage: Path, out: Path, inputs: Sequence[Path]) -> None:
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
    folders = {target.parent for target in moves.values()} - {out}
    for folder in folders:
        folder.mkdir(parents=True, exist_ok=True)
    # A part left over from an earlier run could be sent to the machine.
    for old in [path for folder in folders for path in folder.iterdir() if _PART_FILE.fullmatch(path.name)]:
        old.unlink()
    for source, target in moves.items():
        os.replace(source, target)


def _filled_in(template: Path) -> bool:
    """As written, each row ends in its three empty force cells."""
    return not all(row.endswith(b",,,") for row in template.read_bytes().splitlines()[1:])
