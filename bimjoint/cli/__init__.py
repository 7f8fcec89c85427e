"""The `bimjoint` command. Each command imports what it needs when it runs, so that `--help` answers at once."""

import os
import sys
from typing import Annotated, Any

import typer
from typer.core import TyperGroup

from bimjoint import __version__
from bimjoint.cli.check import Finished, check, fabricate
from bimjoint.cli.diff import diff
from bimjoint.cli.init import init
from bimjoint.cli.open import open_model
from bimjoint.cli.serve import serve
from bimjoint.errors import InputError
from bimjoint.text import SPELT

# For every command and its workers: the matrices are tiny, and idle BLAS threads spin on the cores that the work needs.
os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")


class _CalcCommands(TyperGroup):
    """They come from the kinds of joint, which are loaded only once `calc` is asked for."""

    def parse_args(self, ctx: Any, args: list[str]) -> list[str]:
        from bimjoint.cli import calc

        self.commands = typer.main.get_group(calc.app).commands
        if command := args and self.commands.get(args[0]):
            args = calc.with_twins_resolved(args, [option.name or "" for option in command.params])
        return super().parse_args(ctx, args)


app = typer.Typer(add_completion=False, no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)
for command in (check, fabricate, diff, init, serve):
    app.command()(command)
app.command("open")(open_model)
app.add_typer(
    typer.Typer(cls=_CalcCommands, no_args_is_help=True, rich_markup_mode=None),
    name="calc",
    help="Check one joint from its parameters.",
)


def _show_version(asked: bool) -> None:
    if asked:
        print(f"bimjoint {__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """Find, check and machine the timber joints of an IFC model.

    Exit status: 0 nothing fails, 1 a joint, a support or a member fails, 2 the input cannot be used, 3 a fault in
    bimjoint.
    """


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        # A Windows console or pipe may not have the letters of a name or a formula.
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors=SPELT)
    try:
        app(prog_name="bimjoint")
    except Finished as finished:
        # Freeing a large run object by object takes a twentieth of its time.
        sys.stdout.flush()
        sys.stderr.flush()
        os._exit(finished.args[0])
    except InputError as error:
        message = "".join(letter if letter.isprintable() else " " for letter in str(error))
        print(f"bimjoint: {message}", file=sys.stderr)
        sys.exit(2)
    except Exception:  # noqa: BLE001 - Python would exit with 1, which scripts read as "a joint fails"
        sys.excepthook(*sys.exc_info())
        sys.exit(3)
