"""Loading files into a running house: wholly or not at all, and once."""

import json
from decimal import Decimal

import pytest

from backstop_views.house import read_state
from tests.support.threaded import ThreadedHouse
from tests.support.written import console_on

PAYMENTS = "member,division,amount\nA,GSD,100.00\nB,GSD,20.00\nA,GSD,100.00\n"


@pytest.fixture
def house(server):
    with ThreadedHouse(server.url) as house:
        house.send("house.open", rulebook="ficc", date="2018-10-01")
        for member, division in ("A", "GSD"), ("B", "GSD"), ("A", "MBSD"):
            house.send("member.admit", member=member, division=division, since="2018-01-02")
        yield house


@pytest.fixture
def load(house, monkeypatch, capsys, tmp_path):
    console = console_on(house.url, monkeypatch, capsys)

    def load(kind, content, *flags):
        (tmp_path / "file.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return console("import", kind, tmp_path / "file.csv", *flags)

    return load


def paid(house):
    receipts = [notice["data"] for notice in map(json.loads, house.notices()) if notice["type"] == "payment.received"]
    return sum(Decimal(receipt["amount"]) for receipt in receipts)


def accepted(house, kind):
    """The data of the commands of a type that were sent."""
    sent = [json.loads(body) for _, body in house.client.entries("commands")]
    return [command["data"] for command in sent if command["type"] == kind]


@pytest.mark.parametrize(
    ("kind", "content", "flags"),
    [
        ("members", "member,name\n0042,Alpha\n", ["--division", "GSD"]),
        ("deposits", "member,2018-09-27,2018-09-28\nA,1,2\n", ["--division", "GSD"]),
        ("collateral", "member,division,cash\nA,GSD,5\nA,MBSD,6\n", []),
        ("payments", PAYMENTS, []),
        ("obligations", "member,date,receive,deliver\nA,2018-09-28,5,(6)\n", []),
        ("positions", "member,security,kind,par,coupon,maturity\nA,X,note,100,2%,2028-05-15\n", []),
    ],
)
def test_each_kind_loads_and_a_second_load_sends_nothing(house, load, kind, content, flags):
    before, first = house.commands, load(kind, content, *flags, "--json")
    assert first.status == 0, first.err
    assert [line["outcome"] for line in first.lines] == ["accepted"] * (house.commands - before)
    before, again = house.commands, load(kind, content, *flags)
    assert (again.status, house.commands) == (0, before)
    assert "Rows loaded: 0. Loaded before" in again.out


def test_division_column_sends_each_row_to_its_division(house, load):
    load("deposits", "member,division,date,required\nA,MBSD,2018-09-28,7\nA,GSD,2018-09-28,5\n")
    members = read_state(house.client, "membership").members
    assert [[*members[division]["A"].required.values()] for division in ("GSD", "MBSD")] == [[(500, 0)], [(700, 0)]]


def test_division_is_needed_to_load(load):
    ran = load("deposits", "member,required\nA,5\n")
    assert ran.status == 2 and "give --division" in ran.err


def test_identical_payments_both_count_and_a_resaved_or_longer_file_adds_only_what_is_new(house, load):
    load("payments", PAYMENTS)
    assert paid(house) == 220
    assert load("payments", "Amount;Member\n20;B\n100,00;A\n$100;A\n".encode("utf-16"), "--division", "GSD").status == 0
    assert paid(house) == 220
    assert "Rows loaded: 2. Loaded before: 3." in load("payments", PAYMENTS + "A,GSD,100\nB,GSD,3\n").out
    assert load("payments", PAYMENTS).status == 0
    assert paid(house) == 323


@pytest.mark.parametrize(("flags", "total"), [(["--skip-repeats"], 227), (["--batch", "tuesday"], 247)])
def test_another_file_that_shares_a_payment_is_asked_about(house, load, flags, total):
    load("payments", PAYMENTS)
    other = "member,division,amount\nB,GSD,20.00\nB,GSD,7.00\n"
    ran = load("payments", other)
    assert ran.status == 2 and "row 2" in ran.err and flags[0] in ran.err
    assert paid(house) == 220
    assert [load("payments", other, *flags).status for _ in range(2)] == [0, 0]
    assert paid(house) == total


def test_dates_or_references_tell_payments_apart(house, load):
    for heading, cell in (
        ("date", "10/01/2018"),
        ("date", "10/02/2018"),
        ("date", "2018-10-02"),
        *(("ref", r) for r in "xyy"),
    ):
        assert load("payments", f"member,amount,{heading}\nA,1,{cell}\n", "--division", "GSD").status == 0
    assert paid(house) == 4


def test_edited_payment_is_not_loaded_on_top_of_the_first(house, load):
    load("payments", "member,division,amount,reference\nA,GSD,5,w1\n")
    ran = load("payments", "member,division,amount,reference\nA,GSD,6,w1\n")
    assert ran.status == 1 and "a different payment with the reference w1" in ran.err
    assert paid(house) == 5


def test_rules_refusals_come_at_once_and_the_file_loads_when_their_cause_is_gone(house, load):
    content, before = PAYMENTS + "C,GSD,1\nA,GSD,2\nB,MBSD,4\n", house.commands
    ran = load("payments", content)
    assert (ran.status, house.commands) == (1, before)
    assert "row 5, column A (member): C is not a member of GSD" in ran.err
    assert "row 7, column A (member): B is not a member of MBSD" in ran.err
    load("members", "member,division\nC,GSD\nB,MBSD\n")
    assert load("payments", content).status == 0
    assert paid(house) == 227


def test_refusal_of_many_rows_is_traced_to_them(house, load):
    content = "member,division,date,required\nA,GSD,2018-09-27,1\nZ,MBSD,2018-09-27,1\nZ,MBSD,2018-09-28,1\n"
    ran = load("deposits", content)
    assert "row 3, column A (member): Z is not a member of MBSD (and in 1 more row)" in ran.err
    assert (ran.status, accepted(house, "deposits.record")) == (1, [])


def test_row_refused_after_the_check_can_be_loaded_later(house, load, monkeypatch):
    content = PAYMENTS + "C,GSD,1\n"
    with monkeypatch.context() as race:
        race.setattr("backstop_console.importing.loading._check", lambda *arguments: None)
        assert load("payments", content).status == 1
    load("members", "member,division\nC,GSD\n")
    assert load("payments", content).status == 0
    assert paid(house) == 221


def test_file_that_was_replaced_can_be_loaded_again(house, load):
    for cash in 1, 2, 1:
        load("collateral", f"member,cash\nA,{cash}\n", "--division", "GSD")
    assert [data["rows"][0]["cash"] for data in accepted(house, "collateral.record")] == ["1.00", "2.00", "1.00"]


def test_on_a_later_day_undated_deposits_are_new_and_collateral_is_not(house, load):
    for day in "2018-10-02", "2018-10-03":
        house.send("date.advance", date=day)
        load("deposits", "member,required\nA,1\n", "--division", "GSD")
        load("collateral", "member,cash\nA,1\n", "--division", "GSD")
    assert (len(accepted(house, "deposits.record")), len(accepted(house, "collateral.record"))) == (2, 1)


def test_load_that_was_not_answered_is_not_repeated(house, load):
    house.without("allocation")
    assert [load("payments", PAYMENTS, "--timeout", "0.2").status for _ in range(2)] == [3, 3]
    house.without()
    assert load("payments", PAYMENTS).status == 0
    assert paid(house) == 220
