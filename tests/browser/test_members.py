"""Signing in at a real OpenID Connect provider on loopback, and a member's pages."""

import pytest
from oidc_provider_mock import User, run_server_in_thread
from playwright.sync_api import expect

from tests.browser.chromium import PHONE, violations
from tests.support.operators import ALICE
from tests.support.web import backstop_web

# They come from the test provider's own use of Authlib.
pytestmark = pytest.mark.filterwarnings("ignore:get_jwt_config")

PEOPLE = {
    "treasurer": ["staff", "backstop-member:BEECH"],
    "risk-officer": ["backstop-operations"],
    "visitor": ["staff"],
}


@pytest.fixture(scope="module")
def site(house):
    users = [User(sub=name, claims={"groups": groups}) for name, groups in PEOPLE.items()]
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("AUTHLIB_INSECURE_TRANSPORT", "1")  # For the provider, which has no certificate.
        with run_server_in_thread(user_claims=users, require_nonce=True) as provider:
            issuer = f"http://127.0.0.1:{provider.server_port}"
            settings = {"ISSUER": issuer, "CLIENT_ID": "backstop", "CLIENT_SECRET": "secret"}
            with backstop_web(env=house.env | {f"BACKSTOP_OIDC_{name}": it for name, it in settings.items()}) as web:
                yield web.url.rstrip("/")


def sign_in(page, address, person):
    page.goto(address)
    page.get_by_role("link", name="Sign in").click()
    page.get_by_role("button", name=person).click()
    return page


@pytest.mark.parametrize("screen", [{}, PHONE], ids=["desktop", "phone"])
def test_a_member_signs_in_and_reads_each_of_its_pages(tabs, site, screen):
    page = sign_in(tabs(**screen), site, "treasurer")
    expect(page.locator(".context")).to_contain_text("Beech Bank")
    found = violations(page)

    for name, shows in {
        "Notices": "BEECH must pay",
        "Statement": "12,345,678.91",
        "CCLF": "$3,100,000,000.00",
        "Margin": "Blackout Period Exposure",
        "Stay or withdraw": "Spared by withdrawing",
    }.items():
        page.get_by_role("navigation").get_by_role("link", name=name).click()
        expect(page.locator("main")).to_contain_text(shows)
        expect(page.locator("body")).not_to_contain_text("CEDAR")
        assert page.evaluate("document.documentElement.scrollWidth <= innerWidth"), name
        found += violations(page)

    # Five Business Days from Tuesday 5 March.
    expect(page.locator("#page-headlines")).to_contain_text("2019-03-12")
    assert found == []


def test_a_member_sees_its_payment_arrive_and_cannot_open_anothers_page(tabs, site, house):
    page = sign_in(tabs(), f"{site}/members/BEECH/notices", "treasurer")
    expect(page.locator("#connection")).to_have_text("Live")

    for member, amount in ("CEDAR", "222.22"), ("BEECH", "111.11"):
        house.play([ALICE.command("payment.record", {"member": member, "division": "GSD", "amount": amount})])

    expect(page.locator("#notices tbody tr").first).to_contain_text("Received $111.11 from BEECH")
    expect(page.locator("main")).not_to_contain_text("222.22")
    for path, says in ("/members/CEDAR", "No such member"), ("/owed", "No such page"):
        assert page.goto(site + path).status == 404
        expect(page.locator("h1")).to_have_text(says)


def test_operations_sign_in_and_signing_out_closes_their_other_tabs(tabs, site):
    page = sign_in(tabs(), site, "risk-officer")
    expect(page.locator("#page-headlines")).to_contain_text("$241,000,000.00")
    other = page.context.new_page()
    other.goto(f"{site}/members/CEDAR/statement")
    expect(other.locator("#connection")).to_have_text("Live")

    page.get_by_role("button", name="Sign out").click()

    for tab in page, other:
        expect(tab.locator("h1")).to_have_text("Sign in")
    assert violations(page) == []


def test_someone_with_no_mapped_claim_gets_nothing(tabs, site):
    page = sign_in(tabs(), site, "visitor")

    expect(page.locator("h1")).to_have_text("No access")
    assert page.goto(f"{site}/members").status == 401
