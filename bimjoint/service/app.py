"""The FastAPI application."""

import logging
import mimetypes
import sqlite3
from collections.abc import AsyncIterator
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from fastapi import APIRouter, Depends, FastAPI, HTTPException, Request
from fastapi.exceptions import RequestValidationError
from fastapi.responses import HTMLResponse, JSONResponse
from fastapi.security import HTTPBearer
from fastapi.staticfiles import StaticFiles
from jinja2 import Environment, PackageLoader
from starlette.requests import ClientDisconnect

from bimjoint import __version__
from bimjoint.calc.packs import BUILT_IN, load_pack
from bimjoint.errors import InputError
from bimjoint.service.benches import Benches
from bimjoint.service.calc_routes import calc_routes
from bimjoint.service.edit_routes import edit_routes
from bimjoint.service.guards import Guard
from bimjoint.service.job_routes import job_routes
from bimjoint.service.jobs import Refusal
from bimjoint.service.pool import Pool
from bimjoint.service.revisions import Revisions
from bimjoint.service.settings import Settings
from bimjoint.service.store import Store
from bimjoint.service.task import run_job
from bimjoint.service.worker import Task
from bimjoint.text import one_line

logger = logging.getLogger(__name__)


def create_app(settings: Settings, task: Task = run_job) -> FastAPI:
    """`task` is what a worker does with a job; it must be importable by name."""
    store = Store(settings.data, settings.keep_days)
    pool = Pool(store, settings, task)
    benches = Benches(store, pool, settings)
    revisions = Revisions(store, benches)

    @asynccontextmanager
    async def lifespan(_: FastAPI) -> AsyncIterator[None]:
        pool.start()
        benches.start()
        try:
            yield
        finally:
            benches.stop()
            pool.stop()

    # FastAPI's own documentation pages load their scripts from a CDN.
    app = FastAPI(
        title="bimjoint",
        version=__version__,
        lifespan=lifespan,
        docs_url=None,
        redoc_url=None,
        generate_unique_id_function=lambda route: route.name,
    )
    # Guard checks the token; this dependency only tells OpenAPI of it.
    token = [Depends(HTTPBearer(auto_error=False))] if settings.token else []
    refusals: dict[int | str, dict[str, Any]] = {"4XX": {"model": Refusal, "description": "The request is refused."}}
    for routes in (job_routes(revisions, pool), edit_routes(revisions), calc_routes):
        app.include_router(routes, dependencies=token, responses=refusals)

    @app.get("/healthz")
    def health() -> dict[str, str]:
        """Whether the job store and the worker pool are working. Needs no token."""
        store.queued()
        if not pool.healthy:
            raise HTTPException(503, "the worker pool has stopped")
        return {"status": "ok", "version": __version__}

    _add_pages(app, settings)
    for kind in (InputError, RequestValidationError, ClientDisconnect, OSError, sqlite3.Error):
        app.add_exception_handler(kind, _explain)
    app.add_middleware(Guard, settings=settings, store=store)
    return app


def _add_pages(app: FastAPI, settings: Settings) -> None:
    templates = Environment(loader=PackageLoader("bimjoint.service"), autoescape=True)
    templates.globals["version"] = __version__
    pages = APIRouter(include_in_schema=False, default_response_class=HTMLResponse)

    @pages.get("/")
    def front_page() -> str:
        grades = dict.fromkeys(grade for name in BUILT_IN for grade in load_pack(name).all_grades.names)
        return templates.get_template("index.html").render(settings=settings, packs=BUILT_IN, grades=grades)

    @pages.get("/docs")
    def api_page() -> str:
        return templates.get_template("docs.html").render(api=app.openapi())

    # Windows takes media types from its registry, and browsers refuse a script that comes as text/plain.
    for suffix, media_type in {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}.items():
        mimetypes.add_type(media_type, suffix)
    app.include_router(pages)
    app.mount("/static", StaticFiles(directory=Path(__file__).parent / "static"))


def _explain(_: Request, error: Exception) -> JSONResponse:
    """Every refusal is one line under `detail`."""
    if isinstance(error, RequestValidationError):
        status = 422
        detail = "; ".join(
            f"{'.'.join(map(str, problem['loc'][1:])) or 'body'}: {problem['msg'].removeprefix('Value error, ')}"
            for problem in error.errors()
        )
    elif isinstance(error, InputError):
        status, detail = 422, str(error)
    elif isinstance(error, ClientDisconnect):
        status, detail = 400, "the upload was broken off"
    else:
        logger.error("cannot use the data folder", exc_info=error)
        status, detail = 503, "the server cannot use its data folder; its disk may be full"
    return JSONResponse({"detail": one_line(detail)}, status)
