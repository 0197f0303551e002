"""One server and one browser per test process, and a fresh visitor per page."""

import os

import pytest
from playwright.sync_api import sync_playwright

from tests.browser.driving import TIMEOUT_MS, find_chromium, launch, serving


@pytest.fixture(scope="session")
def browser():
    if find_chromium() is None:
        (pytest.fail if os.environ.get("CI") else pytest.skip)("No Chromium on PATH.")
    with sync_playwright() as playwright:
        yield launch(playwright)


@pytest.fixture(scope="session")
def url(browser, tmp_path_factory):
    with serving(cwd=tmp_path_factory.mktemp("elsewhere")) as (address, _):
        yield address


@pytest.fixture
def visit(browser):
    """Opens an address as a new visitor. No page may end on an exception or call outside."""
    contexts, outside = [], []

    def note(request):
        if request.url.startswith("http") and "//127.0.0.1:" not in request.url:
            outside.append(request.url)

    def open_page(address, **options):
        context = browser.new_context(**{"viewport": {"width": 1366, "height": 768}} | options)
        context.set_default_timeout(TIMEOUT_MS)
        context.on("request", note)
        contexts.append(context)
        page = context.new_page()
        page.goto(address)
        return page

    yield open_page
    pages = [page for context in contexts for page in context.pages]
    exceptions = sum(page.get_by_test_id("stException").count() for page in pages)
    for context in contexts:
        context.close()
    assert not exceptions
    assert not outside
