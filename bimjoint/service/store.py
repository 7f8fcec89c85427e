"""Jobs in SQLite, with their files in a folder each. Several servers on one machine may share a store."""

import re
import secrets
import shutil
import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import dataclass
from pathlib import Path

import psutil

from bimjoint.errors import InputError
from bimjoint.service.jobs import Job, JobOutcome, Order

FORMAT = 1
_STRAY_FOLDER_AGE_S = 3600
_JOB_ID = re.compile(r"[0-9a-f]{32}")
_SCHEMA = """
CREATE TABLE jobs (
    number INTEGER PRIMARY KEY AUTOINCREMENT,
    id TEXT NOT NULL UNIQUE,
    job_order TEXT NOT NULL,
    created REAL NOT NULL,
    state TEXT NOT NULL DEFAULT 'queued',
    stage TEXT NOT NULL DEFAULT '',
    progress REAL NOT NULL DEFAULT 0,
    attempt INTEGER NOT NULL DEFAULT 0,
    crashes INTEGER NOT NULL DEFAULT 0,
    server TEXT,
    outcome TEXT NOT NULL DEFAULT '{}',
    expires REAL
)"""
_LIVE_JOBS = """
SELECT *, CASE state WHEN 'queued' THEN
    (SELECT count(*) FROM jobs earlier WHERE earlier.state = 'queued' AND earlier.number < jobs.number) END AS ahead
FROM jobs WHERE (expires IS NULL OR expires > ?)"""
_CLAIMED = "id = ? AND attempt = ? AND state = 'running'"
_REQUEUE = "UPDATE jobs SET state = 'queued', stage = '', progress = 0"


@dataclass(frozen=True)
class Claim:
    """One attempt at a job. Each has its own output folder, so a worker that outlives its server spoils nothing."""

    id: str
    attempt: int
    crashes: int
    order: Order
    inputs: Path
    outputs: Path


class Store:
    def __init__(self, data: Path, keep_days: float) -> None:
        self._database = data.resolve() / "jobs.sqlite"
        self._folders = data.resolve() / "jobs"
        self._keep_s = keep_days * 86400
        self._server = _identity(psutil.Process().pid)
        try:
            data.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._folders.mkdir(mode=0o700, exist_ok=True)
            self._set_up()
        except (OSError, sqlite3.Error) as error:
            raise InputError(f"cannot keep jobs in {data} ({error}): choose another folder with --data") from error

    def _set_up(self) -> None:
        with self._connection() as db:
            db.execute("PRAGMA journal_mode = WAL")
            db.execute("BEGIN IMMEDIATE")
            found = db.execute("PRAGMA user_version").fetchone()[0]
            if found == 0:
                db.execute(_SCHEMA)
                db.execute("CREATE INDEX jobs_by_state ON jobs (state, number)")
                db.execute(f"PRAGMA user_version = {FORMAT}")
            elif found != FORMAT:
                raise InputError(
                    f"{self._database} has format {found} and this bimjoint reads format {FORMAT}: "
                    "upgrade bimjoint, or choose another folder with --data"
                )

    @contextmanager
    def _connection(self) -> Iterator[sqlite3.Connection]:
        with closing(sqlite3.connect(self._database, timeout=30)) as db, db:
            db.row_factory = sqlite3.Row
            yield db

    def _rows(self, statement: str, *values: object) -> list[sqlite3.Row]:
        with self._connection() as db:
            return db.execute(statement, values).fetchall()

    def _change(self, statement: str, *values: object) -> bool:
        with self._connection() as db:
            return db.execute(statement, values).rowcount > 0

    def new_id(self) -> str:
        return secrets.token_hex(16)

    def inputs(self, job_id: str) -> Path:
        return self._folders / job_id / "input"

    def outputs(self, job_id: str, attempt: int | None = None) -> Path:
        """The output folder of an attempt or a revision, by default the latest."""
        if attempt is None:
            rows = self._rows("SELECT attempt FROM jobs WHERE id = ?", job_id)
            attempt = rows[0]["attempt"] if rows else 0
        return self._folders / job_id / f"output-{attempt}"

    def order(self, job_id: str) -> Order:
        if rows := self._rows("SELECT job_order FROM jobs WHERE id = ?", job_id):
            return Order.model_validate_json(rows[0]["job_order"])
        raise InputError("the job has been deleted")

    def queued(self) -> int:
        return self._rows("SELECT count(*) FROM jobs WHERE state = 'queued'")[0][0]

    def add(self, job_id: str, order: Order) -> None:
        """Queue a job whose inputs are on disk."""
        self._change(
            "INSERT INTO jobs (id, job_order, created) VALUES (?, ?, ?)", job_id, order.model_dump_json(), time.time()
        )

    def get(self, job_id: str) -> Job | None:
        rows = self._rows(f"{_LIVE_JOBS} AND id = ?", time.time(), job_id)
        return _job(rows[0]) if rows else None

    def newest(self, count: int) -> list[Job]:
        return [_job(row) for row in self._rows(f"{_LIVE_JOBS} ORDER BY number DESC LIMIT ?", time.time(), count)]

    def claim(self) -> Claim | None:
        """Take the oldest queued job."""
        with self._connection() as db:
            db.execute("BEGIN IMMEDIATE")
            row = db.execute("SELECT * FROM jobs WHERE state = 'queued' ORDER BY number LIMIT 1").fetchone()
            if row is None:
                return None
            job_id, attempt = row["id"], row["attempt"] + 1
            db.execute(
                "UPDATE jobs SET state = 'running', stage = 'starting', attempt = ?, server = ? WHERE id = ?",
                (attempt, self._server, job_id),
            )
        order = Order.model_validate_json(row["job_order"])
        return Claim(job_id, attempt, row["crashes"], order, self.inputs(job_id), self.outputs(job_id))

    def report(self, claim: Claim, stage: str, progress: float) -> bool:
        """Record progress. False if the claim no longer holds, as when the job has been deleted."""
        return self._change(
            f"UPDATE jobs SET stage = ?, progress = ? WHERE {_CLAIMED}", stage, progress, claim.id, claim.attempt
        )

    def finish(self, claim: Claim, outcome: JobOutcome) -> None:
        state, progress = ("done", 1) if outcome.error is None else ("failed", 0)
        recorded = self._change(
            f"UPDATE jobs SET state = ?, stage = '', progress = ?, outcome = ?, expires = ? WHERE {_CLAIMED}",
            *(state, progress, outcome.model_dump_json(), time.time() + self._keep_s, claim.id, claim.attempt),
        )
        if state == "failed" or not recorded:
            self._drop_outputs(claim)

    def revise(self, job: Job, outputs: Path, outcome: JobOutcome) -> bool:
        """Make a folder the finished job's outputs. False if the job has been changed or deleted meanwhile."""
        state, progress = ("done", 1) if outcome.error is None else ("failed", 0)
        with self._connection() as db:
            values = (state, progress, outcome.model_dump_json(), time.time() + self._keep_s, job.id, job.revision)
            if not db.execute(
                "UPDATE jobs SET attempt = attempt + 1, state = ?, progress = ?, outcome = ?, expires = ? "
                "WHERE id = ? AND attempt = ?",
                values,
            ).rowcount:
                return False
            target = self.outputs(job.id, job.revision + 1)
            shutil.rmtree(target, ignore_errors=True)  # of a server that was killed just here
            outputs.rename(target)
        shutil.rmtree(self.outputs(job.id, job.revision), ignore_errors=True)
        return True

    def release(self, claim: Claim, crashed: bool = False) -> None:
        """Put a job back at its place in the queue."""
        self._change(f"{_REQUEUE}, crashes = crashes + ? WHERE {_CLAIMED}", crashed, claim.id, claim.attempt)
        self._drop_outputs(claim)

    def _drop_outputs(self, claim: Claim) -> None:
        shutil.rmtree(claim.outputs, ignore_errors=True)
        if self.get(claim.id) is None:
            self.delete(claim.id)

    def delete(self, job_id: str) -> None:
        self._change("DELETE FROM jobs WHERE id = ?", job_id)
        # Windows cannot remove an open file; `sweep` takes what is left.
        shutil.rmtree(self._folders / job_id, ignore_errors=True)

    def sweep(self) -> None:
        """Queue the jobs of dead servers again, and remove expired jobs and folders that belong to no job."""
        for (server,) in self._rows("SELECT DISTINCT server FROM jobs WHERE state = 'running'"):
            if server not in (self._server, _identity(int(server.partition("@")[0]))):
                self._change(f"{_REQUEUE} WHERE state = 'running' AND server = ?", server)
        for (job_id,) in self._rows("SELECT id FROM jobs WHERE expires <= ?", time.time()):
            self.delete(job_id)
        known = {job_id for (job_id,) in self._rows("SELECT id FROM jobs")}
        for folder in self._folders.iterdir():
            if folder.name not in known and _JOB_ID.fullmatch(folder.name) and _age_s(folder) > _STRAY_FOLDER_AGE_S:
                shutil.rmtree(folder, ignore_errors=True)


def without_folders(message: str, job_folder: Path) -> str:
    """A message that names a job's files as their sender knows them."""
    within = r"input[/\\]\w+(?:[/\\]\d+(?=[/\\]))?|output-\d+|staged-\w+"
    return re.sub(rf"{re.escape(str(job_folder))}(?:[/\\](?:{within}))?[/\\]?", "", message)


def _job(row: sqlite3.Row) -> Job:
    return Job(
        **dict(JobOutcome.model_validate_json(row["outcome"])),
        **{name: row[name] for name in ("id", "state", "stage", "progress", "ahead", "created", "expires")},
        revision=row["attempt"],
        model=Order.model_validate_json(row["job_order"]).files["model"],
    )


def _identity(pid: int) -> str | None:
    """Names a living process. Its start time is part of the name because process ids are reused."""
    try:
        process = psutil.Process(pid)
        return None if process.status() == psutil.STATUS_ZOMBIE else f"{pid}@{process.create_time()}"
    except psutil.Error:
        return None


def _age_s(folder: Path) -> float:
    try:
        return time.time() - folder.stat().st_mtime
    except FileNotFoundError:
        return 0.0
