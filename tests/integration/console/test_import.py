"""Loading files into a running house: wholly or not at all, and once."""

import json
from decimal import Decimal
from itertools import permutations

import pytest

from backstop_allocation import queries as allocation
from backstop_views.house import read_state
from tests.support.bank_files import bai2, balances, camt, detail, entry, pacs_004, pacs_008, uetr
from tests.support.operators import ALICE, BOB, ENABLE, FEED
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
def console(house, monkeypatch, capsys):
    return console_on(house.url, monkeypatch, capsys)


@pytest.fixture
def load(console, tmp_path):
    def load(kind, content, *flags):
        (tmp_path / "file.csv").write_bytes(content if isinstance(content, bytes) else content.encode())
        return console("import", kind, tmp_path / "file.csv", *flags)

    return load


def paid(house):
    notices, signs = map(json.loads, house.notices()), {"payment.received": 1, "payment.reversed": -1}
    return sum(signs[n["type"]] * Decimal(n["data"]["amount"]) for n in notices if n["type"] in signs)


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


WIRES = "member,division,amount,reference,value date\nA,GSD,400,FW-90,2018-10-01\nB,GSD,5,FW-91,2018-10-01\n"


def standing(house):
    receipts = allocation.receipts(read_state(house.client, "allocation"))
    return sorted((paid.reference, paid.member, paid.amount // 100) for paid in receipts if not paid.reversed)


@pytest.mark.parametrize(
    ("fixed", "status", "second"),
    [
        (WIRES.replace("B,GSD,5", "B,GSD,6"), 1, ("FW-91", "B", 6)),
        (WIRES.replace("B,GSD", "A,MBSD"), 2, ("FW-91", "A", 5)),
        (WIRES.replace("FW-91,2018-10-01", "FW-91,2018-09-28"), 2, ("FW-91", "B", 5)),
        (WIRES.replace(",2018-10-01", "").replace(",value date", ""), 2, ("FW-91", "B", 5)),
    ],
    ids=["amount", "member", "date", "no date"],
)
def test_reference_with_other_details_stops_the_load_until_it_is_rebooked(house, load, fixed, status, second):
    load("payments", WIRES)
    before, ran = house.commands, load("payments", fixed)
    assert (ran.status, house.commands) == (status, before) and "reference FW-91" in ran.err and "--rebook" in ran.err
    assert load("payments", fixed, "--rebook").status == 0
    before = house.commands
    assert (load("payments", fixed, "--rebook").status, house.commands) == (0, before)
    assert standing(house) == [("FW-90", "A", 400), second]
    assert load("payments", WIRES, "--rebook").status == 0
    assert standing(house) == [("FW-90", "A", 400), ("FW-91", "B", 5)]


def test_row_is_booked_once_its_wrong_twin_is_reversed_by_hand(house, load):
    load("payments", WIRES)
    house.send("payment.reverse", member="B", division="GSD", reference="FW-91", reason="Wrong member")
    assert "Rows loaded: 0" in load("payments", WIRES).out
    assert "Rows loaded: 1" in load("payments", WIRES.replace("B,GSD", "A,MBSD")).out
    assert paid(house) == 405


def test_payment_that_was_published_is_known_by_its_reference(house, load):
    house.send("payment.record", member="A", division="GSD", amount="400", reference="fw-90")
    assert "Rows loaded: 1. Loaded before: 1." in load("payments", WIRES).out


def test_long_file_under_one_reference_is_known_again(house, load):
    content = "member,division,amount,reference\n" + "".join(f"A,GSD,{1 + n % 2},Round 1\n" for n in range(210))
    load("payments", content)
    assert "Rows loaded: 1. Loaded before: 210." in load("payments", content + "B,GSD,1,Round 1\n").out


def test_returned_row_reverses_its_payment_once(house, load):
    content = "member,division,amount,dr/cr,reference\nA,GSD,25,Cr,R1\nA,GSD,25,Dr,RTN-R1\nB,GSD,25,Dr,R1\n"
    assert [load("payments", content).status for _ in range(2)] == [0, 0]
    assert (paid(house), len(accepted(house, "payment.return"))) == (0, 1)


def register(house):
    house.send("bank_account.register", member="A", division="GSD", account="555")


WIRE = entry("100", "W1", detail(uetr=uetr(1), account="555"))
ROUTES = {
    "report": ("bank", camt(WIRE, kind="052")),
    "statement": ("bank", bai2("16,195,10000,0,W1,,DACT: 555")),
    "sheet": ("payments", "member,division,amount,reference\nA,GSD,100,W1\n"),
}


@pytest.mark.parametrize("order", [*permutations(ROUTES)], ids=" ".join)
@pytest.mark.parametrize("is_registered", [True, False])
def test_one_wire_counts_once_in_any_order(house, load, console, order, is_registered):
    if is_registered:
        register(house)
    assert [load(*ROUTES[name]).status for name in order] == [0, 0, 0]
    assert (paid(house), console("status", "--json").lines[0]["suspense"]) == (100, [])


def test_row_with_no_reference_that_is_like_a_wire_is_asked_about(house, load):
    register(house)
    load(*ROUTES["report"])
    row = "member,division,amount\nA,GSD,100\n"
    assert [load("payments", row, *flags).status for flags in ((), ["--skip-repeats"])] == [2, 0]
    assert paid(house) == 100


def test_reconciliation_sums_to_the_file_and_suspense_is_shown(house, load, console, tmp_path):
    register(house)
    load("bank", camt(WIRE, kind="054"))
    entries = [
        entry("20", "W5", detail(uetr=uetr(2)), way="DBIT", reversal=True),
        WIRE,
        entry("20", "W2", detail(uetr=uetr(2), account="555")),
        entry("3", "W3", detail("Who knows", name="Stranger")),
        entry("0.40", "W4", way="DBIT"),
        entry("0.05", "W6", detail(account="555"), status="PDNG"),
        entry("7", "W7", detail(account="555"), currency="EUR"),
    ]
    content = camt(balances("0", "102.60") + "".join(entries))
    *lines, euros, dollars = load("bank", content, "--json").lines
    sums = {"booked": "20.00", "already_known": "100.00", "reversed": "20.00", "in_suspense": "3.00"}
    assert dollars == sums | {"currency": "USD", "passed_over": "0.45", "awaiting_approval": "0.00", "total": "143.45"}
    assert (len(lines), euros["passed_over"], paid(house)) == (7, "7.00", 100)
    before, again = house.commands, " ".join(load("bank", content).out.split())
    assert house.commands == before and "Already known 4 123.00 20.00 143.00" in again
    assert "Stranger" in console("status").out
    console("report", "--out", tmp_path / "report.html")
    assert "Stranger" in (tmp_path / "report.html").read_text()


def test_bad_bank_file_books_nothing(house, load):
    register(house)
    before, whole = house.commands, camt(WIRE, WIRE.replace("W1", "W2"))
    for content in whole[:-60], camt(balances("0", "99") + WIRE), "<!DOCTYPE a [<!ENTITY b 'c'>]>" + whole[39:]:
        assert load("bank", content).status == 2
    assert house.commands == before


def test_payment_to_a_member_is_no_receipt(house, load):
    register(house)
    assert load("bank", pacs_008("5", uetr(1), "Refund", to="555"), "--json").lines[0]["outcome"] == "passed_over"


def test_under_controls_a_return_or_a_rebooking_waits_for_approval(house, load, console, tmp_path):
    register(house)
    house.send("controls.enable", **ENABLE)
    alice, bob, feed = (("--key", person.save(tmp_path)) for person in (ALICE, BOB, FEED))
    assert "--key" in load(*ROUTES["report"]).err
    assert [load(*ROUTES["report"], *key).status for key in (feed, alice)] == [0, 0]
    for _ in range(2):
        assert load("bank", pacs_004("100", uetr(1)), "--json", *feed).lines[-1]["awaiting_approval"] == "100.00"
    assert paid(house) == 100
    [waiting] = console("approvals", "--json").lines
    assert console("approve", waiting["number"], "--yes", *bob).status == 0
    debit = camt(entry("100", "W9", detail(uetr=uetr(1)), way="DBIT", reversal=True))
    assert (load("bank", debit, "--json", *feed).lines[-1]["already_known"], paid(house)) == ("100.00", 0)

    load("payments", WIRES, *alice)
    fixed = WIRES.replace("B,GSD,5", "B,GSD,6")
    assert (load("payments", fixed, "--rebook", *alice).status, paid(house)) == (1, 405)
    [waiting] = console("approvals", "--json").lines
    console("approve", waiting["number"], "--yes", *bob)
    assert (load("payments", fixed, *bob).status, paid(house)) == (0, 406)
