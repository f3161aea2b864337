import os
import shutil

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.servers import finished_run, listening

_QUIET = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
# A page does not live long enough to repay the optimising compilers.
_FRUGAL = "--js-flags=--no-turbofan --no-maglev --min-semi-space-size=64"
_PATIENCE_MS = 60_000


@pytest.fixture(scope="package")
def browser():
    names = [
        os.environ.get("BLACKCOD_CHROMIUM", "chromium-headless-shell"),
        "chromium",
        "chromium-browser",
        "google-chrome",
    ]
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        pytest.skip("Chromium is not on the PATH; install it, or name it in BLACKCOD_CHROMIUM")
    expect.set_options(timeout=_PATIENCE_MS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=path, args=[*_QUIET, _FRUGAL])
        yield browser
        browser.close()


@pytest.fixture(scope="module")
def server(browser, tmp_path_factory):
    """A client of a server with the bundled study."""
    with listening(tmp_path_factory.mktemp("home")) as client:
        yield client


@pytest.fixture(scope="module")
def run(server):
    """The address of a finished run of the bundled study, with 100 replicates."""
    return f"{server.base_url}/runs/{finished_run(server, replicates=100)}"


@pytest.fixture
def page(browser):
    """A page at 1280 × 720. Its test fails on any console error, and on any request to another host.

    A test that provokes a refusal names its status in `page.expected_statuses`.
    """
    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.set_default_timeout(_PATIENCE_MS)
    page, faults = context.new_page(), []
    page.expected_statuses = set()

    def on_console(message):
        if message.type == "error" and not any(f"status of {each}" in message.text for each in page.expected_statuses):
            faults.append(message.text)

    def on_request(request):
        if not request.url.startswith(("http://127.0.0.1:", "data:", "blob:", "file:")):
            faults.append(f"request to {request.url}")

    page.on("console", on_console)
    page.on("pageerror", lambda error: faults.append(str(error)))
    page.on("request", on_request)
    yield page
    context.close()
    assert faults == []
