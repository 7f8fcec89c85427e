"""A job's project file, with the versions that undo and redo lead to."""

from pathlib import Path
from typing import Literal, Self

from pydantic import BaseModel

from bimjoint.errors import InputError
from bimjoint.project.editing import Edit, edited
from bimjoint.service.jobs import Order
from bimjoint.service.settings import MEGABYTE
from bimjoint.text import readings

_FILE = "history.json"
_MOST_STEPS = 100


class Version(BaseModel):
    summary: str
    text: str


class History(BaseModel):
    """It lies among the outputs that its present step gave, so that the two are replaced together."""

    format: Literal[1] = 1
    steps: list[Version]
    at: int = 0

    @classmethod
    def of(cls, order: Order, inputs: Path, outputs: Path) -> Self:
        try:
            return cls.model_validate_json((outputs / _FILE).read_bytes())
        except FileNotFoundError:
            return cls(steps=[Version(summary="", text=_as_submitted(order, inputs))])

    def save(self, outputs: Path) -> None:
        (outputs / _FILE).write_text(self.model_dump_json(), encoding="utf-8")

    @property
    def text(self) -> str:
        return self.steps[self.at].text

    def after(self, edits: list[Edit]) -> Self:
        text = self.text
        for edit in edits:
            text = edited(text, edit)
        if len(text.encode()) > MEGABYTE:
            raise InputError("the project file would be larger than the limit of 1 MB")
        step = Version(summary="; ".join(edit.summary for edit in edits)[:200], text=text)
        steps = [*self.steps[: self.at + 1], step][-_MOST_STEPS:]
        return type(self)(steps=steps, at=len(steps) - 1)

    def moved(self, way: Literal["undo", "redo"]) -> Self:
        at = self.at + (1 if way == "redo" else -1)
        if not 0 <= at < len(self.steps):
            raise InputError(f"there is nothing to {way}")
        return type(self)(steps=self.steps, at=at)


def _as_submitted(order: Order, inputs: Path) -> str:
    """The uploaded project file with the form's fields written into it, so that it alone repeats the job."""
    path = order.path("project", inputs)
    text = readings(path.read_bytes(), path.name)[0].text if path else "format = 1\n"
    tables = {
        "": {"rules": order.files.get("rules") or order.rules, "units": order.units},
        "materials": order.materials,
        "loads": order.model_dump(include={"dead_kPa", "live_kPa", "roof_live_kPa", "snow_kPa"}),
        "screws": {"adopt": order.adopt_screws},
    }
    for table, values in tables.items():
        if given := {key: value for key, value in values.items() if value is not None}:  # type: ignore[attr-defined]
            text = edited(text, Edit(table=table, values=given))
    return text
