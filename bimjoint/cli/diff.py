"""`bimjoint diff`."""

from pathlib import Path
from typing import Annotated

import typer

from bimjoint.text import one_line


def diff(
    old: Annotated[Path, typer.Argument(help="The earlier run: its results.json, or its folder.")],
    new: Annotated[Path, typer.Argument(help="The later run.")],
    as_json: Annotated[bool, typer.Option("--json", help="Print every change, as JSON.")] = False,
) -> None:
    """Compare two runs. Exit status 1 if any status got worse."""
    from bimjoint.diff import compare, wording
    from bimjoint.model.results import read_results

    earlier, later = read_results(old), read_results(new)
    found = compare(earlier, later)
    if as_json:
        print(found.model_dump_json(indent=2, ensure_ascii=True))
    else:
        print(*map(one_line, wording.lines(found, later.shown)), sep="\n")
    raise typer.Exit(1 if found.got_worse else 0)
