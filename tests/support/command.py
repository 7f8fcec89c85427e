"""The command, run as users run it."""

import os
import subprocess
import sys

from tests.support.shared import ROOT

HOUSE, HOUSE_LOADS = ROOT / "samples/house.ifc", ROOT / "samples/house.loads.csv"


def bimjoint(*arguments, cwd=None):
    environment = os.environ | {"PYTHONPATH": str(ROOT), "PYTHONIOENCODING": "utf-8"}
    command = [sys.executable, "-m", "bimjoint", *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", cwd=cwd, env=environment, check=False)
