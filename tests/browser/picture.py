"""`make picture` takes docs/web.png again."""

from tests.browser.chromium import running_chromium
from tests.support.live import ROOT
from tests.support.web import backstop_web

with backstop_web("--scenario", "two-rounds") as web, running_chromium() as chromium:
    page = chromium.new_page(viewport={"width": 1200, "height": 680})
    page.goto(web.url)
    page.screenshot(path=ROOT / "docs" / "web.png")
