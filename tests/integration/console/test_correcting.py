"""Warnings, previews and echoes, on a running house. B and C share A's loss 3 to 1, with no contribution."""

import shlex

import pytest

from tests.support.crises import collateral, default
from tests.support.house import House
from tests.support.terminal import at_a_terminal
from tests.support.threaded import ThreadedHouse
from tests.support.written import console_on

PAY = "publish payment.record --member B --division GSD"


def crisis():
    house = House(date="2019-03-04")
    for member, name in ("A", "Alder"), ("B", "Birch Bank"), ("C", "Cedar"):
        house.send("member.admit", member=member, division="GSD", name=name, since="2018-01-02")
    rows = [{"member": m, "date": "2018-01-02", "required": f"{n}00000000"} for m, n in zip("ABC", "131", strict=True)]
    house.send("deposits.record", division="GSD", rows=rows).send(
        "capital.record", quarter_end="2018-12-31", amount="0"
    )
    return default(collateral(house, "A", cash=10), "A", 90)


@pytest.fixture
def house(server):
    with ThreadedHouse(server.url) as running:
        yield running.play(crisis().bodies)


@pytest.fixture
def run(house, server, monkeypatch, capsys):
    """What a command line prints, with its spaces evened out."""
    console = console_on(server.url, monkeypatch, capsys)

    def run(line, status=0):
        ran = console(*shlex.split(line))
        assert ran.status == status, ran.err
        return " ".join(ran.out.split()), " ".join(ran.err.split())

    return run


def test_payment_is_echoed_and_one_that_looks_wrong_is_warned_of_and_taken(run):
    out, err = run(f"{PAY} --amount 50,000,000 --reference W1")
    assert "Received $50,000,000.00 from B (Birch Bank); it now owes $10,000,000.00 in GSD." in out and not err
    out, err = run(f"{PAY} --amount '$10,500,000.25' --reference W1")
    assert "Received $10,500,000.25 from B (Birch Bank); it now has a credit of $500,000.25" in out
    assert "warning: the reference W1 has been seen before: $50,000,000.00 from B (Birch Bank) in GSD" in err
    assert "warning: $10,500,000.25 is more than the $10,000,000.00 that B (Birch Bank) owes in GSD" in err
    assert "seen before" in run("publish payment.record --member C --division GSD --amount 1 --reference W1")[1]


def test_wire_booked_to_the_wrong_member_is_reversed_by_its_receipt_and_booked_again(run):
    receipt = run(f"{PAY} --amount 20000000 --reference W1")[0].split()[-1].rstrip(".")
    reverse = f"publish payment.reverse --member B --division GSD --receipt {receipt} --reason 'It was Cedar'"
    assert "B Birch Bank GSD 40,000,000.00 60,000,000.00" in run(reverse)[1]
    assert "already" in run(reverse, status=1)[1]
    out, err = run("publish payment.record --member C --division GSD --amount 20000000 --reference W1")
    assert "from C (Cedar); it now owes nothing" in out and not err


@pytest.mark.parametrize(("answer", "sent"), [("n", 0), ("y", 1)])
def test_overpayment_is_asked_about_at_a_terminal(house, answer, sent):
    before = house.commands
    with at_a_terminal(house, *PAY.split(), "--amount", "600000000") as (process, converse):
        assert "$540,000,000.00 will stand as a credit" in converse("", "[y/N]")
        converse(f"{answer}\n", "has a credit" if sent else "nothing was sent")
        assert (process.wait(), house.commands) == (1 - sent, before + sent)


def test_correction_is_previewed_with_each_members_before_and_after(run):
    run(f"{PAY} --amount 60000000")
    revise = "publish loss.revise --event A --losses GSD=50,000,000 --reason Overstated"
    preview = run(f"{revise} --dry-run")[0]
    assert "Member Name Division Charged before Charged after Owes before Owes after" in preview
    assert "B Birch Bank GSD 60,000,000.00 30,000,000.00 0.00 -30,000,000.00" in preview
    assert "C Cedar GSD 20,000,000.00 10,000,000.00 20,000,000.00 10,000,000.00" in preview
    assert "Total 80,000,000.00 40,000,000.00" in preview
    out, err = run(revise)
    assert (
        "Each member, before and after" in err and "Took: event A; losses GSD $50,000,000.00; reason Overstated." in out
    )
    watched = run("watch --once")[0]
    assert "Members owe $10,000,000.00. Credits have taken $40,000,000.00 off" in watched and "C Cedar GSD" in watched


def test_change_of_date_is_previewed_with_the_days_skipped_and_the_deadlines_that_pass(run):
    preview = run("publish date.advance --date '12 March 2019' --dry-run")[0]
    assert "from 2019-03-04 to 2019-03-12. It skips 5 Business Days, 2019-03-05 to 2019-03-11." in preview
    assert "2019-03-06 GSD Payment due on 2 notices 80,000,000.00 2019-03-11 GSD Last day to withdraw" in preview
    assert "Event Period from" not in preview
    next_day = run("publish date.advance --date 2019-03-05 --dry-run")[0]
    assert "It skips no Business Day." in next_day and "Deadlines" not in next_day


def test_loss_report_warns_of_what_is_missing_and_of_what_it_passes_over(run):
    assert "warning" not in run("publish loss.report --event A --losses GSD=1")[1]
    assert "member C (Cedar)" in run("publish member.cease_to_act --event c --member C")[0]
    assert (
        "warning: C (Cedar) has no collateral on record in GSD"
        in run("publish loss.report --event c --losses GSD=1")[1]
    )
    run("publish non_default_loss.declare --event fraud --divisions GSD")
    report = "publish loss.report --event fraud --losses GSD=1 --counterparty-losses GSD=B=1"
    assert "warning: fraud is not a default" in run(report)[1]


def test_near_miss_of_a_member_or_event_is_suggested(run):
    run("publish non_default_loss.declare --event fraud --divisions GSD")
    assert "did you mean fraud" in run("publish loss.report --event fraude --losses GSD=1", status=1)[1].lower()
    assert "did you mean b" in run("publish payment.record --member b --division GSD --amount 1", status=1)[1].lower()
