from datetime import date

from backstop_views.tables.cclf import cclf_deadlines, cclf_sheets, cclf_statement
from backstop_views.tables.cclf_explanation import explain_cclf_amounts
from backstop_views.tables.deadlines import deadlines_sheet
from tests.support.facility import FIRST_HALF, Facility, delivery, row, sized
from tests.support.house import House


def cells(sheets):
    return {sheet.title: [[str(cell) for cell in cells] for cells in sheet.rows] for sheet in sheets}


def steps(house, member, sizing=1):
    [notice] = house.notices("cclf.amounts", member=member, sizing=sizing)
    rows = [row for sheet in explain_cclf_amounts(house.state("cclf"), notice) for row in sheet.rows]
    assert all(rule for *_, rule in rows)
    return [(step, amount.cents / 10**11) for step, _, amount, _ in rows]


def test_house_with_no_cclf_activity_shows_nothing():
    for house in (Facility("A"), House("nscc").admit("NSCC", {"A": 1})):
        state = house.state("cclf")
        assert cclf_sheets(state) == cclf_statement(state, "A") == cclf_deadlines(state) == []


def test_amount_is_derived_from_its_own_sizing_even_after_a_later_one():
    house = Facility("AB").record(row("A", 24, 10), row("B", 16, 30), row("B", 50, date="2017-01-03")).size()

    house.size("2017-07-03", **FIRST_HALF).advance("2017-07-03")

    assert steps(house, "A") == [
        ("Historical Cover 1", 24),
        ("Liquidity Buffer", 15),
        ("Aggregate Total Amount", 39),
        ("Aggregate Regular Amount", 15),
        ("Aggregate Supplemental Amount", 24),
        ("Receive Scaling Factor", 7.2),
        ("Deliver Scaling Factor", 0.75),
        ("Individual Regular Amount", 7.95),
        ("Liquidity Tier 1 ($15-20bn)", 8),
        ("Liquidity Tier 2 ($20-25bn)", 8),
        ("Individual Supplemental Amount", 16),
        ("Individual Total Amount", 23.95),
    ]


def test_derivation_shows_the_cent_that_the_split_moved():
    house = Facility("ABC").record(row("A", 20), row("B", 20), row("C", 20)).size()

    assert ("Rounding", -1e-11) in steps(house, "C")


def test_derivation_with_no_tier_and_no_deliveries_still_adds_up():
    house = Facility("AB").record(row("A", 2, 0), row("B", 1, 0)).size()

    assert [amount for _, amount in steps(house, "B")[5:8]] == [5, 0, 5]


def test_statement_has_the_members_own_amounts_and_open_repos():
    house = sized().attest("C").advance("2017-02-06").default("E").declare("e", delivery("C", 2), delivery("A", 1))

    statement = cells(cclf_statement(house.advance("2017-02-08").state("cclf"), "C"))

    billions = [f"{n},000,000,000.00" for n in range(6)]
    assert statement == {
        "CCLF amounts": [["C", billions[3], billions[2], billions[5], billions[2], billions[3], ""]],
        "Open CCLF Transactions": [["CCLF-1", "C", "T1", billions[2], billions[2], "200,000.00", "2017-03-08", "open"]],
    }


def test_deadlines_are_those_still_to_come_soonest_first():
    house = sized().attest("A").advance("2017-02-06").default("E").declare("e", delivery("C", 2))

    state = house.send("cclf.repurchase", transaction="CCLF-1", amount="1", settles_on="2017-02-08").state("cclf")

    assert cclf_deadlines(state) == [
        (date(2017, 2, 8), "CCLF-1: repurchase from C settles"),
        (date(2017, 3, 8), "CCLF-1: termination date of the repo with C"),
        (date(2017, 4, 3), "CCLF due diligence due: A, B, C, D"),
        (date(2017, 4, 3), "CCLF quarterly assessment due"),
        (date(2017, 7, 3), "CCLF reset due"),
        (date(2018, 1, 3), "CCLF attestation due: A"),
    ]
    assert cells(cclf_sheets(state))["CCLF lapses"] == [["2017-01-03", "CCLF attestation", "B, C, D"]]


def test_a_members_deadlines_have_its_own_repo_and_no_other():
    house = sized().advance("2017-02-06").default("E").declare("e", delivery("C", 9))

    repos = [(str(row.date), row.what) for row in deadlines_sheet(house.state, "C").rows if "CCLF-" in row.what]

    # Thirty days for Treasuries. A lends the rest, in CCLF-2.
    assert repos == [("2017-03-08", "CCLF-1: termination date of the repo with C")]


def test_in_brief_many_repos_of_one_day_share_a_deadline():
    house = sized().advance("2017-02-06").default("E").declare("e", delivery("C", 23))

    repos = [row.what for row in deadlines_sheet(house.state, brief=True).rows if "repo" in row.what]

    assert repos == ["Termination date of 4 CCLF repos"]
