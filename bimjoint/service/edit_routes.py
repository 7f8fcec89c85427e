"""/v1/jobs/{id}/...: working on a finished job."""

import re
from typing import Literal, Self
from urllib.parse import quote

from fastapi import APIRouter, HTTPException, Response
from pydantic import BaseModel, ConfigDict, Field, model_validator

from bimjoint.project.editing import Edit, written_values
from bimjoint.project.forms import Form, forms
from bimjoint.service import task
from bimjoint.service.comparison import Comparison
from bimjoint.service.jobs import Job, Order
from bimjoint.service.offers import Offers, PlaceOffers
from bimjoint.service.revisions import Revisions
from bimjoint.service.trials import TriedSizes
from bimjoint.units import System, Units


class ChangeRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    revision: int = Field(description="The job's `revision` that the change is meant for.")
    edits: list[Edit] = Field([], max_length=50, description="They are made, and undone, together.")
    step: Literal["undo", "redo"] | None = Field(None, description="In place of edits.")

    @model_validator(mode="after")
    def _one_or_the_other(self) -> Self:
        if bool(self.edits) == bool(self.step):
            raise ValueError("give either edits or a step")
        return self


class TrialRequest(BaseModel):
    model_config = ConfigDict(extra="forbid")

    sizes: dict[str, str | float] = Field(max_length=50, description="By the keys of the joint's `trial`.")


class JobSettings(BaseModel):
    job: Job
    name: str = Field(description="Of the project file.")
    text: str
    tables: dict[str, list[dict[str, str]]] = Field(description="What the file sets, by table.")
    undo: str | None = Field(description="The change that undo would take back.")
    redo: str | None
    command: str = Field(description="It repeats the result.")
    compared: bool = Field(description="Whether the job has an earlier revision to be compared with.")
    offers: Offers | None = Field(None, description="After a change, those of the new result.")


def edit_routes(revisions: Revisions) -> APIRouter:
    router, store = APIRouter(prefix="/v1", tags=["changes"]), revisions.store

    @router.get("/forms")
    def get_forms(units: System = "si") -> dict[str, Form]:
        """The project file's tables and their keys."""
        return forms(Units(units))

    @router.get("/jobs/{id}/project", response_class=Response)
    def get_project(id: str) -> Response:
        """The job's project file, with the form's fields and every change written into it."""
        text, name = revisions.history(revisions.finished(id)).text, store.order(id).project_name
        disposition = f"attachment; filename*=utf-8''{quote(name)}"
        return Response(text, media_type="application/toml", headers={"Content-Disposition": disposition})

    @router.get("/jobs/{id}/settings")
    def get_settings(id: str) -> JobSettings:
        """The same file as data, and what can be undone."""
        job = revisions.finished(id)
        history, order = revisions.history(job), store.order(id)
        return JobSettings(
            job=job,
            name=order.project_name,
            text=history.text,
            tables=written_values(history.text),
            undo=history.steps[history.at].summary if history.at else None,
            redo=next((step.summary for step in history.steps[history.at + 1 :]), None),
            command=_command(job, order),
            compared="earlier" in order.files,
            offers=None,
        )

    @router.post("/jobs/{id}/changes")
    def change_job(id: str, change: ChangeRequest) -> JobSettings:
        """Change the project file and check again. A change that cannot be used is refused, and nothing is stored."""
        offers = revisions.change(id, change.revision, change.step or change.edits)
        return get_settings(id).model_copy(update={"offers": offers})

    @router.get("/jobs/{id}/offers")
    def get_offers(id: str) -> Offers:
        """The run's questions, each with the tables that would settle it."""
        return revisions.ask(id, task.offers)

    @router.get("/jobs/{id}/offers/{place}")
    def get_place_offers(id: str, place: str) -> PlaceOffers:
        """What can be changed or tried at one joint, support or member, by the id of its sheet."""
        if found := revisions.ask(id, task.place_offers, place):
            return found
        raise HTTPException(404, "the job has no such joint, support or member")

    @router.post("/jobs/{id}/trials/{joint}")
    def try_joint(id: str, joint: str, trial: TrialRequest) -> TriedSizes:
        """Check a modelled joint with other sizes under the same forces. Nothing is stored."""
        if found := revisions.ask(id, task.trial, joint, trial.sizes):
            return found
        raise HTTPException(404, "the job has no such joint")

    @router.get("/jobs/{id}/comparison")
    def get_comparison(id: str) -> Comparison:
        """What was added, removed or changed since the earlier revision, and what newly fails."""
        if earlier := store.order(revisions.finished(id).id).path("earlier", store.inputs(id)):
            return revisions.ask(id, task.compare, earlier)
        raise HTTPException(404, "the job has no earlier revision: submit it with `revises` or `earlier`")

    return router


def _command(job: Job, order: Order) -> str:
    words = ["bimjoint", "fabricate" if job.fabricated else "check", job.model, "--project", order.project_name]
    words += ["--loads", order.files["loads"]] if "loads" in order.files else []
    words += [word for name in order.context for word in ("--context", name)]
    return " ".join(word if re.fullmatch(r"[\w.-]+", word) else f'"{word}"' for word in [*words, "--out", "results"])
