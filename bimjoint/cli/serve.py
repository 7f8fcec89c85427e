"""`bimjoint serve`."""

from pathlib import Path
from typing import Annotated

import typer

from bimjoint.service.settings import Settings


def serve(
    host: Annotated[
        str, typer.Option(help="The address to listen on. Any but loopback needs a token.")
    ] = Settings.host,
    port: Annotated[int, typer.Option(min=0, max=65535, help="The port; 0 takes a free one.")] = 8000,
    token: Annotated[
        str | None, typer.Option(envvar="BIMJOINT_TOKEN", help="The secret that every client must send.")
    ] = None,
    data: Annotated[
        Path | None,
        typer.Option(envvar="BIMJOINT_DATA", help="Where jobs are kept.", show_default="your user data folder"),
    ] = None,
    workers: Annotated[int, typer.Option(help="How many jobs run at once.")] = Settings.workers,
    max_queue: Annotated[int, typer.Option(help="How many jobs may wait.")] = Settings.max_queue,
    max_upload_mb: Annotated[int, typer.Option(help="The largest upload.")] = Settings.max_upload_mb,
    max_seconds: Annotated[float, typer.Option(help="The time limit of a job.")] = Settings.max_seconds,
    max_memory_mb: Annotated[int, typer.Option(help="The memory limit of a job.")] = Settings.max_memory_mb,
    keep_days: Annotated[float, typer.Option(help="How long a finished job is kept.")] = Settings.keep_days,
) -> None:
    """Serve the web page and the HTTP API."""
    from platformdirs import user_data_path

    settings = Settings(
        data=data or user_data_path("bimjoint", appauthor=False),
        host=host,
        token=token,
        workers=workers,
        max_queue=max_queue,
        max_upload_mb=max_upload_mb,
        max_seconds=max_seconds,
        max_memory_mb=max_memory_mb,
        keep_days=keep_days,
    )
    # After the settings, so that a refusal does not wait for the imports.
    from bimjoint.service.server import run

    run(settings, port)
