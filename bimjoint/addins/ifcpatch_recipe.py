"""The IfcPatch recipe. The build joins it with the client into one file, CheckTimberJoints.py."""

import logging
import tempfile
from pathlib import Path

import ifcopenshell

from bimjoint.addins.client import Client


class Patcher:
    def __init__(
        self,
        file: ifcopenshell.file,
        logger: logging.Logger,
        project: str = "",
        loads: str = "",
        rules: str = "",
        url: str = "",
    ) -> None:
        """Check the timber joints and add the results as property sets

        Sends the model to a running `bimjoint serve`. Its token, if it has one, is read from BIMJOINT_TOKEN.

        :param project: A bimjoint project file, with materials and area loads.
        :filter_glob project: *.toml
        :param loads: A table of design forces.
        :filter_glob loads: *.csv;*.xlsx
        :param rules: The name of a rule pack, or the path of your own.
        :param url: The service's address. The default is BIMJOINT_URL, or else http://127.0.0.1:8000.
        """
        self.file = file
        self.logger = logger
        self.project = project
        self.loads = loads
        self.rules = rules
        self.client = Client(url)

    def patch(self) -> None:
        with tempfile.TemporaryDirectory() as folder:
            model = Path(folder, "model.ifc")
            self.file.write(str(model))
            job_id = self.client.submit(model, project=self.project, loads=self.loads, rules=self.rules or None)
            try:
                job = self.client.wait(job_id)
                model.write_bytes(self.client.read(job_id, "model.checked.ifc"))
            finally:
                self.client.delete(job_id)
            self.file_patched = ifcopenshell.open(str(model))
        summary = ", ".join(f"{count} {status}" for status, count in job["counts"].items())
        self.logger.log(logging.WARNING if job["counts"]["fail"] else logging.INFO, "Timber joints: %s", summary)
        for noun in ("members", "supports"):
            if failing := (job.get(noun) or {}).get("fail"):
                self.logger.warning("Timber %s: %s fail", noun, failing)
