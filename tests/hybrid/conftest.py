"""Chromium, for the tests of the pages and of the workbench."""

import shutil
from pathlib import Path

import pytest


@pytest.fixture(scope="module")
def browser():
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        program = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
        if not program and not Path(playwright.chromium.executable_path).exists():
            pytest.skip("there is no Chromium to show the pages in")
        chromium = playwright.chromium.launch(executable_path=program)
        yield chromium
        chromium.close()
