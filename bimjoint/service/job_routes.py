"""/v1/jobs: checks of whole models."""

import tempfile
import zipfile
from collections.abc import Iterator
from pathlib import Path
from typing import IO
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Request, Response
from fastapi.responses import FileResponse, StreamingResponse
from starlette.concurrency import run_in_threadpool
from starlette.datastructures import FormData

from bimjoint.errors import InputError
from bimjoint.service.jobs import Job, Refusal
from bimjoint.service.own_files import require_own_files
from bimjoint.service.pool import Pool
from bimjoint.service.revisions import Revisions
from bimjoint.service.store import Store, without_folders
from bimjoint.service.task import ON_REQUEST
from bimjoint.service.uploads import FIELDS, MAX_FILES, take_upload

_FORM = {"multipart/form-data": {"schema": {"type": "object", "properties": FIELDS}}}
# Outputs hold text from the model. The sandbox gives them an origin of their own, so they cannot call this service.
_OUTPUT_POLICY = "sandbox allow-scripts allow-modals allow-downloads; connect-src 'none'; frame-ancestors 'self'"
# Windows takes these from its registry, where they are often wrong.
_MEDIA_TYPES = {
    ".html": "text/html",
    ".json": "application/json",
    ".csv": "text/csv",
    ".svg": "image/svg+xml",
    ".pdf": "application/pdf",
}


def job_routes(revisions: Revisions, pool: Pool) -> APIRouter:
    store = revisions.store
    router = APIRouter(prefix="/v1/jobs", tags=["jobs"])

    @router.post(
        "",
        status_code=202,
        openapi_extra={"requestBody": {"required": True, "content": _FORM}},
        responses={503: {"model": Refusal, "description": "The queue is full."}},
    )
    async def submit_job(request: Request, response: Response) -> Job:
        """Queue a model for checking. Answers 202 with the job once it is on disk."""
        async with request.form(max_files=MAX_FILES, max_part_size=4096) as form:
            job = await run_in_threadpool(lambda: revisions.known(accept(store, form, revisions)))
        pool.wake()
        response.headers["Location"] = f"/v1/jobs/{job.id}"
        return job

    @router.get("")
    def list_jobs() -> list[Job]:
        """The newest 100 jobs, newest first."""
        return store.newest(100)

    @router.get("/{id}")
    def get_job(id: str) -> Job:
        """A job's state (queued, running, done or failed), its progress and, once it is done, its outputs."""
        return revisions.known(id)

    @router.delete("/{id}", status_code=204)
    def delete_job(id: str) -> None:
        """Stop a job if it is running, and remove it with its files."""
        revisions.benches.close(revisions.known(id).id)
        store.delete(id)

    @router.get("/{id}/files/{name:path}", response_class=FileResponse)
    def get_file(id: str, name: str) -> FileResponse:
        """One of the outputs that the job lists under `files`; or calculations.pdf or analysis.xlsx, on request."""
        if name not in [*_done(revisions.known(id)).files, *ON_REQUEST]:
            raise HTTPException(404, "the job has no such file; its `files` lists those that it has")
        path = revisions.file(id, name)
        return FileResponse(
            path,
            headers={"Content-Security-Policy": _OUTPUT_POLICY},
            media_type=_MEDIA_TYPES.get(path.suffix, "application/octet-stream"),
            filename=path.name,
            content_disposition_type="inline" if name == "report.html" else "attachment",
        )

    @router.get("/{id}/archive", response_class=StreamingResponse)
    def get_archive(id: str, everything: bool = False) -> StreamingResponse:
        """A job's `files` in one zip file; with `everything`, also those `on_request`, and its project file."""
        job = _done(revisions.known(id))
        paths = {name: revisions.file(id, name) for name in job.files + job.on_request * everything}
        name = store.order(id).project_name
        texts = {name: revisions.history(job).text} if everything and name not in paths else {}
        if revisions.known(id).revision != job.revision:
            raise HTTPException(409, "the job was changed while its files were written: ask again")
        disposition = f"attachment; filename*=utf-8''{quote(Path(job.model).stem)}.bimjoint.zip"
        return StreamingResponse(
            _chunks(_zipped(paths, texts)),
            headers={"Content-Disposition": disposition},
            media_type="application/zip",
        )

    return router


def accept(store: Store, form: FormData, revisions: Revisions | None = None) -> str:
    """Queue a job, and return its id."""
    job_id = store.new_id()
    inputs = store.inputs(job_id)
    try:
        order = take_upload(form, inputs)
        revised = "".join(one.strip() for one in form.getlist("revises") if isinstance(one, str))
        if revisions and revised:
            revisions.inherit(order, inputs, revised)
        require_own_files(order, inputs)
        store.add(job_id, order)
    except Exception as error:
        store.delete(job_id)
        if isinstance(error, InputError):
            raise InputError(without_folders(str(error), inputs.parent)) from error
        raise
    return job_id


def _done(job: Job) -> Job:
    if job.state == "failed":
        raise HTTPException(409, f"the job has no files, because it failed: {job.error}")
    if job.state != "done":
        raise HTTPException(409, f"the job has no files yet: it is {job.state}")
    return job


def _zipped(paths: dict[str, Path], texts: dict[str, str]) -> IO[bytes]:
    file = tempfile.TemporaryFile()  # noqa: SIM115 - `_chunks` closes it
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=3) as archive:
        for name, path in paths.items():
            archive.write(path, name)
        for name, text in texts.items():
            archive.writestr(name, text)
    file.seek(0)
    return file


def _chunks(file: IO[bytes]) -> Iterator[bytes]:
    with file:
        while chunk := file.read(2**18):
            yield chunk
