"""Changing a finished job's project file. The file and the results that it gives are replaced together."""

import secrets
import shutil
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Literal, TypeVar

from starlette.exceptions import HTTPException

from bimjoint.errors import InputError
from bimjoint.project.editing import Edit
from bimjoint.service import task
from bimjoint.service.benches import Benches
from bimjoint.service.history import History
from bimjoint.service.jobs import Job, JobOutcome, Order
from bimjoint.service.offers import Offers
from bimjoint.service.own_files import names_own_pack
from bimjoint.service.store import Store, without_folders

Value = TypeVar("Value")


class Revisions:
    def __init__(self, store: Store, benches: Benches) -> None:
        self.store, self.benches = store, benches

    def known(self, job_id: str) -> Job:
        if job := self.store.get(job_id):
            return job
        raise HTTPException(404, "there is no such job: it may have been deleted, or have expired")

    def finished(self, job_id: str) -> Job:
        job = self.known(job_id)
        if job.state not in ("done", "failed"):
            raise HTTPException(409, f"the job is not finished: it is {job.state}")
        return job

    def history(self, job: Job) -> History:
        return History.of(self.store.order(job.id), self.store.inputs(job.id), self.store.outputs(job.id, job.revision))

    def ask(self, job_id: str, work: Callable[..., Value], *arguments: Any) -> Value:
        """Of the job's worker, about the job as it stands."""
        with self.benches.of(self.finished(job_id).id) as bench:
            job = self.finished(job_id)
            with self._staged(job, self.history(job)) as revision:
                return bench.run(work, revision, *arguments)

    def file(self, job_id: str, name: str) -> Path:
        """An output, which is written now if it has not been yet."""
        if (path := self.store.outputs(job_id) / name).is_file():
            return path
        with self.benches.of(job_id) as bench:
            job = self.finished(job_id)
            outputs = self.store.outputs(job_id, job.revision)
            if not (outputs / name).is_file():
                with self._staged(job, self.history(job)) as revision:
                    bench.run(task.write_missing, revision, outputs, name)
        if not (outputs / name).is_file():
            raise HTTPException(404, "the job's present revision has no such file")
        return outputs / name

    def change(self, job_id: str, seen: int, change: list[Edit] | Literal["undo", "redo"]) -> Offers | None:
        """An edit that stops the run is refused, unless the run had stopped already: it may take several to mend."""
        with self.benches.of(self.finished(job_id).id) as bench:
            job = self.finished(job_id)
            if job.revision != seen:
                raise _outdated()
            history = self.history(job)
            history = history.moved(change) if isinstance(change, str) else history.after(change)
            with self._staged(job, history) as revision:
                outputs = revision.project.parent
                try:
                    outcome, offers = bench.run(task.revise, revision, outputs)
                except InputError as error:
                    if job.state == "done" and not isinstance(change, str):
                        raise
                    outcome, offers = JobOutcome(error=str(error)), None
                history.save(outputs)
                if not self.store.revise(job, outputs, outcome):
                    raise _outdated()
        return offers

    def inherit(self, order: Order, inputs: Path, job_id: str) -> None:
        """Give a new job whatever it lacks from the one that it revises."""
        job = self.finished(job_id)
        old, theirs = self.store.order(job_id), self.store.inputs(job_id)
        with self._staged(job, self.history(job)) as revision:
            files = {field: old.path(field, theirs) for field in ("model", "loads", "earlier")}
            files |= {"project": revision.project}
            if revision.own_pack and order.rules is None and "project" not in order.files:
                files["rules"] = old.path("rules", theirs)
            if {"model", "loads"} & order.files.keys() and "earlier" not in order.files and job.state == "done":
                files["earlier"] = self.file(job_id, "results.json")
            order.follows_ids = "model" in order.files and "project" not in order.files
            for field, path in files.items():
                if path and field not in order.files:
                    (inputs / field).mkdir(parents=True)
                    order.files[field] = Path(shutil.copy(path, inputs / field)).name
        if old.context and not order.context:
            order.context = old.context
            shutil.copytree(theirs / "context", inputs / "context")

    @contextmanager
    def _staged(self, job: Job, history: History) -> Iterator[task.Revision]:
        """The project file, checked as an upload is, in a folder of its own."""
        order, inputs = self.store.order(job.id), self.store.inputs(job.id)
        project = inputs.parent / f"staged-{secrets.token_hex(6)}" / order.project_name
        project.parent.mkdir()
        try:
            project.write_text(history.text, encoding="utf-8", newline="\n")
            yield task.Revision(order, inputs, project, names_own_pack(project, order), job.fabricated)
        except InputError as error:
            raise InputError(without_folders(str(error), inputs.parent)) from error
        finally:
            shutil.rmtree(project.parent, ignore_errors=True)


def _outdated() -> HTTPException:
    return HTTPException(409, "the job has been changed meanwhile, perhaps in another tab: load it again")
