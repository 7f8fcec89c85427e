"""`bimjoint open`, and the launcher that does the same without a console."""

import html
import os
import sys
import traceback
import webbrowser
from pathlib import Path
from typing import Annotated

import typer

from bimjoint.errors import InputError
from bimjoint.service.settings import Settings

UNATTENDED_S = 600.0
"""An open page calls every minute. The launcher, which no Ctrl+C reaches, stops after this long without a call."""
_FIELDS = {".toml": "project", ".csv": "loads", ".xlsx": "loads", ".json": "earlier"}


def open_model(
    model: Annotated[Path | None, typer.Argument(help="The IFC model. Without one, the page asks for it.")] = None,
    project: Annotated[
        Path | None, typer.Option(metavar="FILE.toml", help="A project file to start from. It is not changed.")
    ] = None,
    loads: Annotated[Path | None, typer.Option(metavar="TABLE", help="Design forces, as CSV or XLSX.")] = None,
    context: Annotated[
        list[Path] | None, typer.Option(metavar="OTHER.ifc", help="Another model of the building. Repeatable.")
    ] = None,
    data: Annotated[
        Path | None,
        typer.Option(envvar="BIMJOINT_DATA", help="Where jobs are kept.", show_default="your user data folder"),
    ] = None,
) -> None:
    """Check a model and work on it in the browser."""
    given = [("model", model), ("project", project), ("loads", loads), *(("context", path) for path in context or ())]
    files = [(field, path) for field, path in given if path]
    if files and model is None:
        raise InputError(f"--{files[0][0]} needs a model.")
    _open(files, data or _own_folder())


def launch() -> None:
    """The files that are dropped on it, or opened with it, come as its arguments. All that it says goes to a log."""
    data = Path(os.environ.get("BIMJOINT_DATA") or _own_folder())
    data.mkdir(mode=0o700, parents=True, exist_ok=True)
    log = data / "launcher.log"
    sys.stdout = sys.stderr = log.open("w", buffering=1, encoding="utf-8", errors="replace")
    try:
        files = [(_FIELDS.get(path.suffix.lower(), "model"), path) for path in map(Path, sys.argv[1:])]
        _open(files, data, UNATTENDED_S)
    except Exception as error:  # noqa: BLE001 - nobody would see it otherwise
        traceback.print_exc()
        message = str(error) if isinstance(error, InputError) else f"A fault in bimjoint. {log} has the details."
        page = data / "launcher-error.html"
        body = f"<h1>bimjoint could not start</h1><p>{html.escape(message)}</p>"
        head = '<!doctype html><meta charset="utf-8"><title>bimjoint</title><body style="font-family:system-ui">'
        page.write_text(head + body, encoding="utf-8", errors="replace")
        webbrowser.open(page.resolve().as_uri())
        sys.exit(2 if isinstance(error, InputError) else 3)


def _own_folder() -> Path:
    from platformdirs import user_data_path

    return user_data_path("bimjoint", appauthor=False)


def _open(files: list[tuple[str, Path]], data: Path, unattended_s: float | None = None) -> None:
    from bimjoint.service.desktop import open_page

    open_page(Settings(data), files, unattended_s)
