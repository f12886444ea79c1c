import os

import pytest

from benchmarks.harness import chromium_path, keep_still, open_browser, serve


@pytest.fixture(scope="module")
def browser():
    """Playwright holds the thread's event loop, so it is closed before another file's tests run."""
    if not chromium_path():
        if os.environ.get("DAR_RISK_REQUIRE_BROWSER"):
            pytest.fail("Chromium is required here, and was not found")
        pytest.skip("needs Chromium on the PATH, or its path in DAR_RISK_CHROMIUM")
    with open_browser() as browser:
        yield browser


@pytest.fixture(scope="module")
def server(browser):
    with serve() as url:
        yield url


@pytest.fixture
def page(browser):
    with browser.new_context(viewport={"width": 1280, "height": 1000}) as context:
        context.set_default_timeout(120_000)
        keep_still(page := context.new_page())
        yield page
