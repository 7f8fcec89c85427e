"""The library's public functions. They return results, and keep the pipeline's inner data to themselves."""

from pathlib import Path
from typing import TYPE_CHECKING

from bimjoint import pipeline
from bimjoint.errors import InputError as InputError
from bimjoint.model.results import Results
from bimjoint.model.results import read_results as read_results
from bimjoint.model.run import Progress
from bimjoint.options import Options

if TYPE_CHECKING:
    import cadquery


def check(
    model: str | Path,
    out: str | Path | None = None,
    options: Options | None = None,
    *,
    progress: Progress | None = None,
) -> Results:
    """What `bimjoint check` does. Without `out`, no file is written."""
    return pipeline.check(model, out, options, progress).results


def fabricate(
    model: str | Path, out: str | Path, options: Options | None = None, *, progress: Progress | None = None
) -> Results:
    """What `bimjoint fabricate` does."""
    return pipeline.fabricate(model, out, options, progress).results


def solids(model: str | Path, options: Options | None = None) -> "dict[str, cadquery.Shape]":
    """Each member's machined timber, in mm and project coordinates, by its `key`.

    A member that cannot be made is left out with a `UserWarning`.
    """
    return pipeline.solids(model, options)
