"""A served site and a real browser, for a test file that has a ``db`` fixture."""

import shutil

import pytest

from support import serving

BROWSER = next(
    filter(None, map(shutil.which, ("chromium", "chromium-browser", "google-chrome"))), None
)


@pytest.fixture(scope="module")
def site(db):
    with serving(db) as client:
        yield client


@pytest.fixture(scope="module")
def browser():
    if BROWSER is None:
        pytest.skip("no Chromium on PATH, so the site is not driven in a browser")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--disable-background-networking", "--disable-component-update", "--disable-sync"]
        yield playwright.chromium.launch(executable_path=BROWSER, args=flags)


@pytest.fixture
def page(browser, site):
    tab, foreign = browser.new_page(base_url=str(site.base_url)), []
    tab.on(
        "request",
        lambda r: r.url.startswith((str(site.base_url), "data:")) or foreign.append(r.url),
    )
    yield tab
    tab.close()
    assert foreign == []
