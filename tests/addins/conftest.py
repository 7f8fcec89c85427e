import subprocess
import sys

import pytest

from tests.service.servers import service  # noqa: F401
from tests.support.shared import ROOT


@pytest.fixture(scope="session")
def built(tmp_path_factory):
    """The folder that the documented command fills."""
    folder = tmp_path_factory.mktemp("dist")
    subprocess.run([sys.executable, "-m", "bimjoint.addins", folder], cwd=ROOT, check=True)
    return folder
