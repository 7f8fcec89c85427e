"""`bimjoint check` and `bimjoint fabricate`, which take the same options."""

import gc
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Annotated

import typer

from bimjoint.calc.packs import BUILT_IN, DEFAULT_PACK
from bimjoint.errors import InputError
from bimjoint.units import System

_QUIET_SECONDS = 3.0

UnitsOption = Annotated[
    System | None, typer.Option(case_sensitive=False, help="Of what people read. The default is the rule pack's.")
]


class Finished(SystemExit):
    """A run has written and closed all its files."""


def material_mappings(given: list[str] | None) -> dict[str, str]:
    """`NAME=GRADE` options as a dictionary. A name may hold `=`; a grade does not."""
    mappings = {}
    for text in given or []:
        # cmd.exe passes single quotes on as they are.
        bare = text[1:-1] if len(text) > 2 and text[0] == text[-1] == "'" else text
        name, equals, grade = bare.rpartition("=")
        if not equals or not grade.strip():
            raise InputError(f'--material {text}: write it as NAME=GRADE, for example --material "Solid=C24".')
        mappings[name.strip()] = grade.strip()
    return mappings


def _command(name: str, summary: str) -> Callable[..., None]:
    def command(
        model: Annotated[Path, typer.Argument(help="The IFC model (.ifc or .ifczip).")],
        out: Annotated[Path, typer.Option(metavar="DIR", help="The folder to write into.")],
        rules: Annotated[
            str | None,
            typer.Option(
                metavar="PACK", help=f"{', '.join(BUILT_IN)}, or a pack's path. The default is {DEFAULT_PACK}."
            ),
        ] = None,
        project: Annotated[Path | None, typer.Option(metavar="FILE.toml", help="The project file.")] = None,
        loads: Annotated[
            Path | None, typer.Option(metavar="TABLE", help="Joint or member forces: CSV, XLSX or SAF.")
        ] = None,
        context: Annotated[
            list[Path] | None,
            typer.Option(
                metavar="OTHER.ifc", help="Another model of the building, for supports and loads. Repeatable."
            ),
        ] = None,
        material: Annotated[
            list[str] | None,
            typer.Option(metavar="NAME=GRADE", help="The grade of a material; * for every unknown one. Repeatable."),
        ] = None,
        dead: Annotated[
            str | None,
            typer.Option(metavar="LOAD", help="Dead load on top of self-weight: in kPa, or with a unit, as 15psf."),
        ] = None,
        live: Annotated[str | None, typer.Option(metavar="LOAD", help="Live load on floors.")] = None,
        roof_live: Annotated[str | None, typer.Option(metavar="LOAD", help="Live load on roofs.")] = None,
        snow: Annotated[str | None, typer.Option(metavar="LOAD", help="Snow load on roofs.")] = None,
        adopt_screws: Annotated[
            bool, typer.Option("--adopt-screws", help="Add the screws that cure failing joints, and check with them.")
        ] = False,
        units: UnitsOption = None,
        pdf: Annotated[bool, typer.Option("--pdf", help="Also write calculations.pdf, for signing.")] = False,
        saf: Annotated[bool, typer.Option("--saf", help="Write the analysis model as analysis.xlsx (SAF).")] = False,
    ) -> None:
        # A run makes millions of small objects and few cycles; searching them for garbage costs a tenth of it.
        if name == "check":
            gc.disable()
        from rich.console import Console

        from bimjoint import pipeline
        from bimjoint.parallel import using_cores
        from bimjoint.report.terminal import print_summary

        options = pipeline.Options(
            rules=rules,
            project=project,
            loads=loads,
            context=context or (),
            materials=material_mappings(material),
            dead_kPa=dead,
            live_kPa=live,
            roof_live_kPa=roof_live,
            snow_kPa=snow,
            adopt_screws=adopt_screws or None,
            units=units,
            pdf=pdf,
            saf=saf,
        )
        with using_cores(), _progress() as progress:
            run = getattr(pipeline, name)(model, out, options, progress)
        console = Console()
        print_summary(run.results, console)
        console.print(f"Written to {out}; open {out / 'report.html'}", markup=False, highlight=False, soft_wrap=True)
        raise Finished(1 if run.results.fails else 0)

    command.__name__, command.__doc__ = name, summary
    return command


@contextmanager
def _progress() -> Iterator[Callable[[str, float], None]]:
    """A bar on a terminal. Elsewhere, a line for each stage once the run has become a long one."""
    from rich.console import Console
    from rich.progress import Progress

    console = Console(stderr=True)
    if console.is_terminal:
        # Without its own thread, which would rule out forking.
        with Progress(console=console, transient=True, auto_refresh=False) as bar:
            task = bar.add_task("Starting", total=1.0)
            yield lambda stage, done: bar.update(task, description=stage, completed=done, refresh=True)
        return
    started, shown = time.monotonic(), set()

    def line(stage: str, done: float) -> None:
        if stage not in shown and done < 1 and time.monotonic() - started > _QUIET_SECONDS:
            shown.add(stage)
            # On standard output, since standard error is kept for the one message of a refusal.
            print(f"{done:4.0%} {stage}", flush=True)

    yield line


check = _command("check", "Find and check the joints; write results, reports and an annotated IFC.")
fabricate = _command("fabricate", "Check, then write STEP parts, BTLx, drawings and screw lists.")
