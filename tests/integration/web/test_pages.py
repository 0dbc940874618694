"""What the pages say, and their tables."""

import csv
import json
from decimal import Decimal

import pytest

from backstop_views.sheet import Dollars, Sheet
from backstop_views.sources.played import PlayedSource
from backstop_web.house import House
from backstop_web.listing import Listing
from backstop_web.page import Table, member_in, member_path
from backstop_web.site import PLACES
from tests.support.crises import collateral, default, gsd
from tests.support.web import HOSTILE_ID, HOSTILE_NAME, HOSTILE_TEXT, OPERATIONS, headlines, read, rows, serving
from tests.support.written import example


def saved(response):
    assert response.headers["content-type"] == "text/csv; charset=utf-8" and response.content[:3] == b"\xef\xbb\xbf"
    return list(csv.DictReader(response.content.decode("utf-8-sig").splitlines()))


def test_the_waterfall_adds_up_to_the_loss():
    """The file's own arithmetic: $410 million of deposit, half of $100 million, and $905 million of caps."""
    with serving(House(PlayedSource("two-rounds", example("two-rounds")))) as site, site.viewer(OPERATIONS) as client:
        page = read(client.get("/"))

    table = "gsd_waterfall_event_period_from_2019_06_04"
    assert [row[:2] for row in rows(page, table)] == [
        ["Defaulters' own resources", "410,000,000.00"],
        ["Corporate Contribution", "50,000,000.00"],
        ["Allocated to Tier Two", "50,000,000.00"],
        ["Tier One, round 1", "905,000,000.00"],
        ["Tier One, round 2", "295,000,000.00"],
    ]
    assert rows(page, table, "tfoot")[0][1] == "1,710,000,000.00"
    assert headlines(page)["Loss"] == "$1,710,000,000.00" and headlines(page)["Unpaid"] == "$295,000,000.00"


def test_figures_are_net_of_credits_and_payments(operations):
    """The loss was revised to 241 million. The deposit met 100, the corporation 20, and members have paid 20."""
    figures, owed = headlines(read(operations.get("/"))), read(operations.get("/owed"))

    assert (figures["Charged to members"], figures["Unpaid"]) == ("$121,000,000.00", "$101,000,000.00")
    assert rows(owed, "accounts", "tfoot")[0][3:5] == ["121,000,000.00", "20,000,000.00"]


@pytest.mark.parametrize(
    "path", [place.path for place in PLACES if "{" not in place.path and place.label != "Services"]
)
def test_every_table_of_operations_has_totals_sorts_filters_and_downloads(operations, path):
    cards = read(operations.get(path)).xpath('//div[@class="card"][.//table]')

    assert cards
    for card in cards:
        name = card.get("id")
        assert card.xpath(".//tfoot") and card.xpath(f'.//input[@name="{name}.find"]')
        assert len(card.xpath(".//thead//a")) == len(card.xpath(".//thead//th"))
        count = int(card.xpath(".//tfoot//th")[0].text.split()[-2])
        assert len(saved(operations.get(path + card.xpath(".//a[@download]/@href")[0]))) == count


def test_a_filter_a_sort_and_a_download_agree_and_the_total_is_of_what_matches(operations):
    query = {"ledger.find": "2019-03-05 gsd", "ledger.sort": "Amount"}
    page = read(operations.get("/members/CEDAR/statement", params=query))
    lines = saved(operations.get("/members/CEDAR/statement", params=query | {"download": "ledger"}))
    amounts = [Decimal(line["Amount"]) for line in lines]

    assert amounts == sorted(amounts) and amounts[0] == Decimal("-7654321.09") and len(amounts) == 3
    assert [row[4] for row in rows(page, "ledger")] == [f"{amount:,}" for amount in amounts]
    assert rows(page, "ledger", "tfoot")[0][4:] == [f"{sum(amounts):,}", ""]


def test_long_tables_are_paged_and_totalled_whole():
    table = Table(Sheet("Sums", ["Row", "Amount"], [[f"r{n}", Dollars(n) if n else None] for n in range(121)]))

    last = Listing(table, {"sums.sort": "-Amount", "sums.page": "99"})

    assert [row[0] for row in last.shown] == [f"r{n}" for n in range(20, -1, -1)]
    assert last.totals == [None, Dollars(120 * 121 // 2)]
    assert len(Listing(table, {"sums.page": "all"}).shown) == 121
    assert Listing(table, {"sums.find": "$1.07"}).rows == [["r107", Dollars(107)]]


def test_unlike_notices_are_not_summed(operations):
    every, receipts = (read(operations.get("/notices", params={"notices.find": f})) for f in ("", "payment.received"))

    assert rows(every, "notices", "tfoot")[0][4] == "" and rows(receipts, "notices", "tfoot")[0][4] == "20,000,000.00"


def test_deposits_of_different_days_are_not_summed(operations):
    page = read(operations.get("/members/BEECH/margin"))

    assert [row[2] for row in rows(page, "margin_notices")] == ["margin.required_fund_deposit"] * 3
    assert rows(page, "margin_notices", "tfoot")[0][:4] == ["3 rows", "", "", ""]


@pytest.mark.parametrize("text", ["=1+1", "+1", "-1", "@SUM(A1)", " =1", "\t=1", "\r=1", "\n=1"])
def test_text_in_a_csv_file_is_never_a_formula_and_a_negative_amount_stays_a_number(text):
    content = Listing(Table(Sheet("T", [text, "Amount"], [[text, Dollars(-123456)]])), {}).as_csv()

    [heading, _], [cell, amount] = csv.reader(content.decode("utf-8-sig").splitlines())
    assert heading == cell and cell[0] in "'\\" and amount == "-1234.56"


def test_users_text_stays_text(operations):
    suspense, own = read(operations.get("/suspense")), read(operations.get(member_path(HOSTILE_ID)))
    echoed = read(operations.get("/owed", params={"accounts.find": HOSTILE_TEXT, HOSTILE_TEXT: HOSTILE_TEXT}))

    assert HOSTILE_TEXT in rows(suspense, "in_suspense")[0] and HOSTILE_NAME in own.text_content()
    for page in suspense, own, echoed, read(operations.get("/trail")), read(operations.get("/notices/LA-000001")):
        assert page.xpath("//img | //b | //script[not(@src)] | //*[@onerror or @style]") == []
    [item] = saved(operations.get("/suspense?download=in_suspense"))
    assert [item["Reference"], item["Payer"], item["Text"]] == ["'-7", "'+Unknown", f"'{HOSTILE_TEXT}"]


@pytest.mark.parametrize("member", ["A", "A B", "a/b", "..", "~41", "%41", "Crédit?#", HOSTILE_ID])
def test_any_id_has_one_plain_segment_of_a_path(member):
    _, _, segment = member_path(member).split("/")

    assert member_in(segment) == member and not set(segment) & set("%?# ") and segment.strip(".")


def test_every_amount_on_every_notice_leads_to_a_row_that_has_it(operations, played):
    by_kind = {(n["type"], n["data"].get("tier")): n["data"] for n in map(json.loads, played.notices())}
    linked = 0
    for data in by_kind.values():
        page = read(operations.get(f"/notices/{data['number']}"))
        for link in page.xpath('//*[@id="page-summary"]/a[starts-with(@href, "#")]'):
            target = page.get_element_by_id(link.get("href")[1:])
            assert link.text.lstrip("-$") in target.text_content() and "particulars" not in target.get("id")
            linked += 1
        assert page.xpath('//*[@id="page-summary"]/span[contains(., "$")]') == []
    assert linked > 50


def test_a_derivation_leads_with_the_answer_folds_the_deposits_and_tells_of_a_later_credit(operations):
    page = read(operations.get("/notices/la7"))

    assert headlines(page)["Amount"] == "$61,234,567.00" and headlines(page)["Still unpaid"] < "$61"
    assert page.xpath('//div[@class="card"]/@id')[0] == "parts"
    assert rows(page, "parts", "tfoot")[0][-1] == "61,234,567.00"
    assert rows(page, "later_notices_about_it")[0][2] == "loss_allocation.credit"
    assert len(page.xpath("//details[not(@open)]//*[@id='deposits-rows']//tbody/tr")) == 70


def test_staying_and_withdrawing_are_counted_from_after_the_defaulters_resources():
    """X's cap is 100 and Y's 300. Of 1,000 for members, X pays a quarter if it stays, and else its cap."""
    house = default(collateral(gsd({"X": 100, "Y": 300, "D": 50}, capital=20), "D", cash=77.7), "D")
    with serving(House(PlayedSource("small", house.bodies))) as site, site.member("X") as client:
        asked = {"download": "staying_or_withdrawing_in_gsd"}
        [line] = saved(client.get("/members/X/withdrawal", params=asked | {"loss": "1,000,000,000"}))
        sizes = [line["Further loss for members"] for line in saved(client.get("/members/X/withdrawal", params=asked))]

    assert list(line.values()) == ["1000000000.00", "3", "250000000.00", "100000000.00", "150000000.00"]
    assert sizes == ["0.00", *(f"{millions}000000.00" for millions in (400, 600, 800, 1200, 1600))]


@pytest.mark.parametrize(
    ("address", "status", "says"),
    [
        ("/members/NOBODY/statement", 404, "No such member"),
        ("/notices/LA-999999", 404, "No such notice"),
        ("/notices/%00", 404, "No such notice"),
        ("/nowhere", 404, "No such page"),
        ("/static/none.css", 404, "No such page"),
        ("/owed?download=none", 404, "No such table"),
        ("/owed?accounts.sort=Colour", 400, "No such column"),
        ("/owed?accounts.page=-1", 400, "No such page of rows"),
        ("/members/BEECH/withdrawal?loss=plenty", 400, "That is not an amount"),
        ("/members/BEECH/withdrawal?loss=-5", 400, "That is not an amount"),
    ],
)
def test_bad_input_gets_a_plain_page_that_says_so(operations, address, status, says):
    answer = operations.get(address)

    assert answer.status_code == status and f"<h1>{says}</h1>" in answer.text
