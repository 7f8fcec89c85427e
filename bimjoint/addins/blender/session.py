"""The check under way. A thread talks to the service; a timer does Blender's share in short slices."""

import json
import time
from collections.abc import Generator
from concurrent.futures import Future
from pathlib import Path
from threading import Thread
from typing import Any

import bpy

from . import markers
from .bonsai_link import SceneOrigin
from .client import Client, ServiceError

_SLICE_S = 0.03


class Session:
    """`placement` is Bonsai's; without one, the frame is drawn too."""

    def __init__(self, client: Client, model: Path, options: dict[str, Any], placement: SceneOrigin | None) -> None:
        self.stage = "uploading"
        self.progress = 0.0
        self.error = ""
        self.running = True
        self._client = client
        self._placement = placement
        self._scene_name = bpy.context.scene.name
        self._fetched: Future[tuple[dict[str, Any], markers.FrameMesh | None, str]] = Future()
        self._drawing: Generator[float, None, None] | None = None
        Thread(target=self._fetch, args=(model, options), daemon=True).start()

    def _fetch(self, model: Path, options: dict[str, Any]) -> None:
        """Runs in the thread, and so must not touch bpy."""
        try:
            job_id = self._client.submit(model, **options)
            self._client.wait(job_id, self._follow)
            frame = None if self._placement else markers.read_frame(self._client.read(job_id, "frame.obj"))
            # The hook lets Blender's thread run in between; without it, parsing holds the interpreter throughout.
            results = json.loads(self._client.read(job_id, "results.json"), object_hook=lambda table: table)
            self._fetched.set_result((results, frame, job_id))
        except Exception as error:  # noqa: BLE001 - raised again in `advance`
            self._fetched.set_exception(error)

    def _follow(self, job: dict[str, Any]) -> None:
        if not self.running:
            self._client.delete(job["id"])
            raise ServiceError("cancelled")
        self.stage, self.progress = job["stage"] or job["state"], job["progress"]

    def advance(self) -> None:
        if not self._fetched.done():
            return
        if self._drawing is None:
            results, frame, job_id = self._fetched.result()
            scene = bpy.data.scenes.get(self._scene_name, bpy.context.scene)
            self._drawing = markers.draw(scene, results, frame, self._placement, job_id)
        deadline = time.monotonic() + _SLICE_S
        for share in self._drawing:
            self.stage, self.progress = "drawing joints", share
            if time.monotonic() > deadline:
                return
        self.running = False

    def stop(self, error: str = "") -> None:
        self.running = False
        self.error = error
        self.drop_drawing()

    def drop_drawing(self) -> None:
        if self._drawing is not None:
            self._drawing.close()
        self._drawing = None


current: Session | None = None


def is_running() -> bool:
    return current is not None and current.running


def start(session: Session) -> None:
    global current
    current = session
    if not bpy.app.timers.is_registered(tick):
        bpy.app.timers.register(tick)


def tick() -> float | None:
    """The timer: returns the seconds until its next call, or None at the end."""
    if current is None or not current.running:
        return None
    try:
        current.advance()
    except (ServiceError, OSError) as error:
        current.stop(str(error))
    except Exception as error:
        current.stop(f"The results could not be shown ({error!r})")
        raise
    finally:
        for window in bpy.context.window_manager.windows:
            for area in window.screen.areas:
                if area.type == "VIEW_3D":
                    area.tag_redraw()
    return 0.05 if current.running else None


@bpy.app.handlers.persistent
def forget(*_: object) -> None:
    """Cancel the check. Also called before another .blend file is loaded."""
    global current
    if current is not None:
        current.stop()
    current = None
    if bpy.app.timers.is_registered(tick):
        bpy.app.timers.unregister(tick)


@bpy.app.handlers.persistent
def draw_afresh(*_: object) -> None:
    """Undo frees the objects that a half-finished drawing holds."""
    if current is not None:
        current.drop_drawing()
