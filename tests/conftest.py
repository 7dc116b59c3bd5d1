import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from mpsio._base.tuning import tuning
from mpsio._model.sparse import load_csc

tuning.oversubscribes = True  # so that the tests run five threads on any machine
tuning.stall_seed = int(os.environ.get("MPSIO_STALL_SEED", "0"))
load_csc()  # so that no test counts the import of SciPy in the memory of a read

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=list(HealthCheck)
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def shared():
    """The folder of public files and cases that may lie beside the checkout."""
    if not (SHARED / "corpus").is_dir():
        pytest.skip("needs ../shared")
    return SHARED
