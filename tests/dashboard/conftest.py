import pytest
from fastapi.testclient import TestClient
from playwright.sync_api import expect

from dashboard.server import create_app
from tests.dashboard.orders import TOKEN
from tests.results.conftest import _configured, archive, client
from tests.support.browser import chromium
from tests.support.waiting import PATIENCE

__all__ = ["_configured", "archive", "client"]

expect.set_options(timeout=PATIENCE * 1000)


@pytest.fixture
def writer(site):
    """A writable server in this process, and a client that has its token."""
    app = create_app(site.database, write_token=TOKEN, max_upload=1, broker=site.broker)
    return TestClient(app, base_url="http://localhost", headers={"Authorization": f"Bearer {TOKEN}"})


@pytest.fixture(scope="module")
def browser():
    """Not for the session, since Playwright holds the thread's event loop for as long as it runs."""
    with chromium() as running:
        yield running


@pytest.fixture
def page(browser):
    """Fails the test on any script error, any dialog, and any complaint but one of a refused request."""
    page, errors = browser.new_page(), []
    page.set_default_timeout(PATIENCE * 1000)
    page.on("console", lambda message: message.type == "error" and errors.append(message.text))
    page.on("pageerror", errors.append)
    page.on("dialog", errors.append)
    yield page
    for context in browser.contexts:
        context.close()
    assert [error for error in errors if "status of 400" not in str(error)] == []
