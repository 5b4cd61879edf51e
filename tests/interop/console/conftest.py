"""Drives the console in the Chromium that is on PATH."""

import shutil
from contextlib import ExitStack

import pytest
from playwright.sync_api import expect, sync_playwright

from .visitor import PATIENCE_MILLISECONDS, Visitor

# Chromium calls home unless it is told not to, and here it can resolve no name at all.
FLAGS = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-gpu",
    "--disable-quic",
    "--disable-sync",
    "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
    "--no-first-run",
    "--no-proxy-server",
]
SETTINGS = """
gateway.per_address_limits = false
outbound.allow_private_targets = true
webhooks.disable_after_failures = 3
meters.report_page = { plural = "report_pages" }
"""


@pytest.fixture(scope="package")
def platform(start_platform):
    return start_platform(SETTINGS)


@pytest.fixture(scope="package")
def browser():
    program = shutil.which("chromium") or shutil.which("chromium-browser")
    assert program, "chromium is not on PATH"
    expect.set_options(timeout=PATIENCE_MILLISECONDS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=program, args=FLAGS)
        yield browser
        browser.close()


@pytest.fixture
def visit(browser, platform):
    """Opens a browser of its own for each person. An error that a test did not expect fails it."""
    visitors = []
    with ExitStack() as contexts:

        def open_browser(**options):
            context = browser.new_context(base_url=platform.url, locale="en-US", **options)
            visitors.append(Visitor(platform, contexts.enter_context(context)))
            return visitors[-1]

        yield open_browser
    assert [error for visitor in visitors for error in visitor.errors] == []


@pytest.fixture
def user(visit):
    """Signed in, on an account of their own."""
    return visit().signed_up()
