"""Operations, by the secret link."""

import csv
import re

import pytest
from playwright.sync_api import expect

from backstop_web.site import PLACES
from tests.browser.chromium import PHONE, violations
from tests.support.live import environment
from tests.support.operators import ALICE
from tests.support.threaded import ThreadedHouse
from tests.support.web import HOSTILE_NAME, HOSTILE_TEXT, backstop_web, busy_house, command

PAGES = [place.path for place in PLACES if "{" not in place.path]


@pytest.fixture(scope="module")
def web(house):
    with backstop_web(env=house.env) as process:
        process.site = process.url.partition("/?")[0]
        yield process


def test_the_link_opens_the_house_and_leaves_the_secret_behind(tabs, web):
    page = tabs()
    page.goto(web.site)
    expect(page.locator("h1")).to_have_text("This needs its link")
    assert violations(page) == []

    page.goto(web.url)

    assert page.url == f"{web.site}/" and page.evaluate("document.cookie") == ""
    expect(page.locator("#page-headlines")).to_contain_text("$241,000,000.00")
    expect(page.locator("#connection")).to_have_text("Live")
    page.get_by_role("link", name="1 command waits for approval").click()
    expect(page.locator("#waiting_for_approval")).to_contain_text("bob, carol")


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["desktop", "phone"])
def test_every_page_passes_axe_and_fits_the_screen(tabs, web, screen):
    page, found = tabs(**screen), []
    page.goto(web.url)
    for path in [*PAGES, "/notices/LA-000004", "/notices/LA-999999", "/members/NOBODY"]:
        page.goto(web.site + path)
        found += violations(page)
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), path

    assert found == []


def test_tables_sort_filter_and_download_without_scripts(tabs, web):
    page = tabs(java_script_enabled=False)
    page.goto(web.url)
    page.get_by_role("link", name="Who owes what").click()
    accounts = page.locator("#accounts")

    accounts.get_by_role("searchbox").fill("fund")
    accounts.get_by_role("button", name="Filter").click()
    expect(accounts.locator("tbody tr td:first-child")).to_have_text(["FIR", "GORSE"])
    accounts.get_by_role("link", name="Member", exact=True).click()
    accounts.get_by_role("link", name=re.compile("^Member")).click()
    expect(accounts.locator("tbody tr td:first-child")).to_have_text(["GORSE", "FIR"])
    with page.expect_download() as download:
        accounts.get_by_role("link", name="CSV").click()

    assert download.value.suggested_filename == "accounts.csv"
    saved = csv.DictReader(download.value.path().read_text("utf-8-sig").splitlines())
    assert [row["Name"] for row in saved] == ["Gorse Income Fund", "Fir Money Fund"]


def test_an_amount_leads_to_its_derivation_whose_deposits_are_folded_except_on_paper(tabs, web):
    page = tabs()
    page.goto(web.url)
    page.goto(f"{web.site}/notices?notices.find=ELDER+must+pay")
    amount = page.locator("#notices td.n a").first
    asked = amount.inner_text()
    amount.click()

    expect(page.locator("dd").first).to_have_text(f"${asked}")
    expect(page.locator("#parts tfoot")).to_contain_text(asked)
    page.locator("#page-summary").get_by_role("link", name="$61,234,567.00").last.click()
    expect(page.locator("tr:target")).to_contain_text("Loss Allocation Cap")
    days = page.locator("#deposits tbody tr")
    expect(days).to_have_count(70)
    expect(days.last).to_be_hidden()
    page.emulate_media(media="print")
    expect(days.last).to_be_visible()
    expect(page.locator("nav").first).to_be_hidden()
    page.emulate_media(media="screen")
    page.get_by_text("on 70 Business Days").click()
    expect(days.last).to_be_visible()
    assert violations(page) == []


def test_users_text_stays_text(tabs, web):
    page = tabs()
    page.goto(web.url)
    page.goto(f"{web.site}/suspense")
    expect(page.locator("#in_suspense")).to_contain_text(HOSTILE_TEXT)

    page.goto(f"{web.site}/members")
    page.get_by_role("row").filter(has_text=HOSTILE_NAME).get_by_role("link").click()

    expect(page.locator(".context")).to_contain_text(HOSTILE_NAME)


def test_a_payment_shows_without_a_reload_and_what_was_being_typed_stays(tabs, web, house):
    page = tabs()
    page.goto(web.url)
    page.goto(f"{web.site}/owed")
    elder, typing = page.locator("#accounts tr", has_text="ELDER"), page.locator("#accounts-find")
    typing.fill("half a wor")
    expect(elder).not_to_contain_text("1,000,000.01")

    house.play([ALICE.command("payment.record", {"member": "ELDER", "division": "GSD", "amount": "1000000.01"})])

    expect(elder).to_contain_text("1,000,000.01")
    expect(typing).to_have_value("half a wor")
    expect(typing).to_be_focused()


def test_the_last_figures_stay_and_are_marked_while_redis_or_the_server_is_away(tabs, server):
    with ThreadedHouse(server.url) as house:
        house.play(busy_house()[:-1]).play([command("date.advance", date="2019-03-11")]).notices()
    page = tabs()
    with backstop_web(env=environment(redis_url=server.url, house="test")) as web:
        page.goto(web.url)

        server.kill()
        expect(page.locator("#page-warning")).to_contain_text("Redis cannot be reached")
        expect(page.locator("#page-headlines")).to_contain_text("$241,000,000.00")
        assert violations(page) == []
        server.start()
        expect(page.locator("#page-warning")).to_have_count(0)

    expect(page.locator("#lost")).to_be_visible()
    expect(page.locator("#page-headlines")).to_contain_text("$241,000,000.00")
