"""What a job is asked to do, and what clients see of it."""

from datetime import datetime
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, Field

from bimjoint.calc.result import Status
from bimjoint.units import System

State = Literal["queued", "running", "done", "failed"]


class Order(BaseModel):
    files: dict[str, str]
    """File names by form field. Each file lies in the folder `input/<field>`."""
    context: list[str] = Field(default_factory=list)
    """File names. Each file lies in the folder `input/context/<its place in this list>`."""
    rules: str | None = None
    materials: dict[str, str] = Field(default_factory=dict)
    dead_kPa: float | None = None
    live_kPa: float | None = None
    roof_live_kPa: float | None = None
    snow_kPa: float | None = None
    adopt_screws: bool | None = None
    units: System | None = None
    fabricate: bool = False
    pdf: bool = False
    saf: bool = False
    follows_ids: bool = False
    """The project file was written for the model of the file `earlier`, whose GlobalIds may be other ones."""

    def path(self, field: str, inputs: Path) -> Path | None:
        return inputs / field / self.files[field] if field in self.files else None

    @property
    def project_name(self) -> str:
        """Of the project file that the page keeps."""
        name = self.files.get("project") or f"{Path(self.files['model']).stem}.toml"
        return f"project-{name}" if name.casefold() == self.files.get("rules", "").casefold() else name

    def context_paths(self, inputs: Path) -> list[Path]:
        return [inputs / "context" / str(number) / name for number, name in enumerate(self.context)]


class JobOutcome(BaseModel):
    counts: dict[Status, int] | None = Field(None, description="Joints by status, once the job is done.")
    members: dict[Status, int] | None = Field(None, description="Members by the status of their own checks.")
    supports: dict[Status, int] | None = Field(None, description="Supports by status.")
    on_request: list[str] = Field(
        default_factory=list, description="Further outputs, which are written when asked for."
    )
    files: list[str] = Field(default_factory=list, description="The outputs, once the job is done.")
    error: str | None = Field(None, description="Why the job failed.")


class Job(JobOutcome):
    id: str
    state: State = Field(description="`done` says that the check ran, not that anything passes: see the three counts.")
    model: str = Field(description="The model's file name.")
    stage: str = Field(description="What a running job is doing.")
    progress: float = Field(description="The share of the work that is done, 0 to 1.")
    ahead: int | None = Field(description="How many queued jobs come before this one, while it is queued.")
    revision: int = Field(description="It grows whenever the outputs are replaced.")
    created: datetime
    expires: datetime | None = Field(description="When a finished job and its files will be deleted.")

    @property
    def fabricated(self) -> bool:
        return "fabrication.json" in self.files


class Refusal(BaseModel):
    detail: str = Field(description="One line that names the cause.")
