"""`backstop statement`."""

import pytest

from backstop_views.sources.played import PlayedSource
from backstop_views.tables.statement import statement_of
from tests.support.crises import default, gsd, withdraw
from tests.support.house import millions
from tests.support.random_crisis import MEMBERS, random_crisis


def test_ledger_runs_through_charges_payments_and_the_deposit(console):
    [statement] = console("statement", "DEALER-2", "--scenario", "two-rounds", "--json").lines

    assert [(entry["amount"], entry["balance"]) for entry in statement["ledger"]] == [
        (millions(amount), millions(balance))
        for amount, balance in [(300, 300), (-220, 80), (-80, 0), (110.625, 110.625)]
    ]
    assert (statement["outstanding"], statement["overdue"]) == (millions(110.625), "0.00")
    assert statement["caps"][0]["room"] == millions(300 - 110.625)
    assert [deadline["date"] for deadline in statement["deadlines"]] == ["2019-06-17", "2019-06-17", "2019-06-20"]


def test_statement_names_no_other_member(console):
    for flags in ([], ["--json"]):
        shown = console("statement", "DEALER-2", "--scenario", "two-rounds", *flags).out

        assert "LA-000007" in shown
        assert [name for name in ("DEALER-1", "DEALER-3", "BANK-1", "BROKER-1", "FUND-1") if name in shown] == []


def test_defaulter_sees_the_claim_on_it_and_has_no_room_in_its_own_round(console):
    [statement] = console("statement", "DEALER-1", "--scenario", "two-rounds", "--json").lines

    assert statement["claims"][0]["still_liable_for"] == millions(1300)
    assert (statement["memberships"][0]["status"], statement["caps"][0]["room"]) == ("defaulted", "0.00")


def test_withdrawal_shows_on_the_day_that_it_is_given(view):
    [statement] = view(withdraw(default(gsd({"A": 1, "C": 9}), "A", 2), "C"), "statement", "C", "--json").lines

    assert statement["memberships"][0]["status"] == "withdraws on 2019-03-25"
    assert not any("Last day to withdraw" in deadline["what"] for deadline in statement["deadlines"])


def test_cclf_commitment_is_part_of_it(console):
    [statement] = console("statement", "E", "--scenario", "cclf-default", "--json").lines

    assert [row["member"] for row in statement["cclf"]["cclf_amounts"]] == ["E"]


@pytest.mark.parametrize("seed", range(6))
def test_ledger_ends_at_what_the_account_owes(seed):
    source = PlayedSource("test", random_crisis(seed).bodies)

    for member in MEMBERS:
        _, statement = statement_of(source, member)

        balances = {entry["division"]: entry["balance"].cents for entry in statement["ledger"]}
        for account in statement["accounts"]:
            assert balances.get(account["division"], 0) == account["outstanding"].cents - account["credit"].cents


def test_id_that_lost_its_zeros_gets_a_hint(console):
    ran = console("statement", "202", "--scenario", "nscc-mutual-funds")

    assert ran.status == 2
    assert "did you mean 0202?" in ran.err


def test_scenario_that_does_not_play_as_written_shows_nothing(view):
    house = gsd({"A": 1})
    house.refused("payment.record", member="Z", division="GSD", amount="1")

    ran = view(house, "statement", "A")

    assert (ran.status, ran.out) == (1, "")
    assert "Z is not a member" in ran.err
