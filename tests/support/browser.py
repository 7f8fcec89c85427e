"""Chromium through Playwright. Import `browser` and `page` into a test module or a conftest to use them."""

import shutil
from urllib.parse import urlsplit

import pytest

LOCAL_HOSTS = (None, "127.0.0.1", "localhost")
# Software rendering gives WebGL on machines without a graphics card.
FLAGS = ["--use-angle=swiftshader", "--enable-unsafe-swiftshader", "--disable-background-networking"]


@pytest.fixture(scope="module")
def browser():
    executable = next(filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None)
    if executable is None:
        pytest.skip("needs Chromium on the PATH (Debian: apt install chromium)")
    sync_api = pytest.importorskip("playwright.sync_api")
    with sync_api.sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=FLAGS)
        yield chromium
        chromium.close()


@pytest.fixture
def page(browser):
    """A page that fails its test on a console error, an uncaught exception, a dialog or an outside request."""
    problems = []

    def refuse(route):
        problems.append(f"outside request: {route.request.url}")
        route.abort()

    def dismiss(dialog):
        problems.append(f"dialog: {dialog.message}")
        dialog.dismiss()

    context = browser.new_context(viewport={"width": 1400, "height": 900})
    context.set_default_timeout(60_000)
    context.route(lambda url: urlsplit(url).hostname not in LOCAL_HOSTS, refuse)
    context.on("console", lambda message: message.type == "error" and problems.append(f"console: {message.text}"))
    context.on("weberror", lambda error: problems.append(f"exception: {error.error}"))
    context.on("dialog", dismiss)
    yield context.new_page()
    context.close()
    assert not problems
