"""A task that does as its "model" says, to put the pool through what a real model rarely does."""

import os
import time

from bimjoint.errors import InputError
from bimjoint.service.jobs import JobOutcome


def scripted(claim, progress):
    model = claim.order.path("model", claim.inputs)
    script = model.read_text()
    progress(f"worker {os.getpid()}", 0.5)
    if script == "crash":
        os._exit(139)
    if script == "bad input":
        raise InputError(f"{model} is not an IFC file")
    if script == "bug":
        raise KeyError(str(model))
    hoard = b"x" * 400 * 2**20 if script == "hoard" else b""
    if hoard or script == "hang" or (script == "hang once" and claim.attempt == 1):
        time.sleep(60)
    claim.outputs.mkdir()
    (claim.outputs / "order.json").write_text(claim.order.model_dump_json(), encoding="utf-8")
    return JobOutcome(counts={"fail": 0}, files=["order.json"])
