"""The machine's own Chromium, driven by Playwright."""

import os
import shutil
from contextlib import contextmanager

from axe_playwright_python.sync_playwright import Axe
from playwright.sync_api import expect, sync_playwright

PHONE = {"viewport": {"width": 375, "height": 740}}

expect.set_options(timeout=60_000)


@contextmanager
def running_chromium():
    names = (os.environ.get("CHROMIUM", "chromium"), "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    assert path, "there is no Chromium: install it, or name it in CHROMIUM"
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=path)


def violations(page):
    """Of all axe's rules, best practices included."""
    found = Axe().run(page).response["violations"]
    return [(page.url, each["id"], [node["html"][:200] for node in each["nodes"][:3]]) for each in found]
