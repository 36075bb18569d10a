from pathlib import Path

import pytest
from playwright.sync_api import sync_playwright

from tests.helpers import program

_FLAGS = ["--disable-background-networking", "--disable-component-update", "--host-resolver-rules=MAP * ~NOTFOUND"]


@pytest.fixture(scope="module")
def browser():
    path = program("chromium", "chromium-browser", "google-chrome")
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path, args=_FLAGS)


@pytest.fixture
def page(browser, index_html):
    """The page that the module's fixture `index_html` has written. It must raise no error, and stay offline."""
    context, troubles = browser.new_context(viewport={"width": 1280, "height": 800}), []
    context.on("weberror", lambda error: troubles.append(error.error))
    context.on("request", lambda sent: sent.url.startswith(("file:", "data:", "blob:")) or troubles.append(sent.url))
    page = context.new_page()
    page.goto(index_html.as_uri())
    yield page
    assert not troubles and page.evaluate("window.hacked") is None
    assert page.locator("img[src=x], a[href^=http]").count() == 0
    context.close()


@pytest.fixture(scope="session")
def shipped_page(shipped, tmp_path_factory):
    return shipped.write_page(tmp_path_factory.mktemp("page") / "index.html")


def cell(page, model, series):
    return page.locator(f'.grid a[href$="&model={model}&series={series}"]')


def explore(page, query):
    page.evaluate("query => { history.pushState(null, '', '#explorer?' + query); showSection() }", query)


def points(page):
    """The model, series and specimen of each point in the explorer's plot."""
    names = page.evaluate("byId('plot').data.flatMap(trace => trace.customdata)")
    return sorted(tuple(name.split("/", 2)) for name in names)


def saved(page, button):
    with page.expect_download() as download:
        button.click()
    return Path(download.value.path())
