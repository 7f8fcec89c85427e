"""The library's public functions. They return results, and keep the pipeline's inner data to themselves."""

from pathlib import Path
from typing import TYPE_CHECKING

from pydantic import ValidationError

from bimjoint import pipeline
from bimjoint.errors import InputError
from bimjoint.model.results import Results
from bimjoint.model.run import Progress
from bimjoint.pipeline import Options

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


def read_results(path: str | Path) -> Results:
    """Open a stored results.json."""
    try:
        return Results.model_validate_json(Path(path).read_bytes())
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from error
    except ValidationError as error:
        first = error.errors()[0]
        where = ".".join(map(str, first["loc"])) or "the file"
        raise InputError(f"{path} is not a results file that this version reads: {where}: {first['msg']}.") from error
