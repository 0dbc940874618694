"""Each mistake, and its correction. Deposits and caps are 100 million, and the contribution is 50."""

import pytest

from backstop_views.wiring import new_simulation
from tests.support.crises import (
    charged,
    collateral,
    contributed,
    default,
    gsd,
    in_millions,
    lose,
    net,
    nscc,
    pay,
    revise,
    withdraw,
)
from tests.support.house import House, millions
from tests.support.written import example

A = {"event": "A", "division": "GSD"}
B = {"member": "B", "division": "GSD"}
WHY = {"reason": "mistyped"}
PERIOD = {"division": "GSD", "event_period": "2019-03-04"}


def members(names="ABC", open_house=gsd):
    return open_house(dict.fromkeys(names, 100), capital=100)


def account(house, member="B", division="GSD"):
    return house.state("allocation").accounts[division][member]


def test_loss_keyed_ten_times_too_large_is_credited_with_its_rounds():
    house = pay(default(members(), "A", 1500), "B", 100).advance("2019-03-21")
    [credit] = revise(house, "A", 150).notices("loss_allocation.credit", member="B")
    assert (credit["amount"], credit["reason"]) == (millions(250), "mistyped")
    assert credit["notices"] == ["LA-000001", "LA-000003", "LA-000005"]
    assert (credit["outstanding"], credit["credit"]) == ("0.00", millions(50))
    assert [notice["round"] for notice in house.notices("loss_allocation.round_cancelled")] == [2, 3]
    assert net(house.advance("2019-06-28")) == in_millions(B=50, C=50)
    assert house.notices("loss.restated", member="A", was=millions(1500), claim=millions(150))


def test_more_is_an_ordinary_notice_with_two_days_of_its_own_and_a_cancelled_number_is_free():
    house = revise(default(members(), "A", 450).advance("2019-03-12"), "A", 150).advance("2019-03-14")
    notices = revise(house, "A", 290).notices("loss_allocation.notice", member="B", issued_on="2019-03-14")
    assert [(n["round"], n["amount"], n["due_on"], n["withdrawal_deadline"], n["first_in_round"]) for n in notices] == [
        (1, millions(50), "2019-03-18", "2019-03-11", False),
        (2, millions(20), "2019-03-18", "2019-03-21", True),
    ]


def test_late_increase_opens_one_round_at_a_time_and_members_can_still_withdraw():
    house = revise(default(members(), "A", 100).advance("2019-04-01"), "A", 650)
    assert net(house) == in_millions(B=200, C=200)
    withdraw(house.advance("2019-04-08"), "B", "2019-04-30").advance("2019-04-09")
    assert charged(house, round=3) == in_millions(C=100)
    house.send("contribution.top_up", amount=millions(100), resolution="r")
    assert net(house.advance("2019-06-28")) == in_millions(B=200, C=300)


def test_withdrawal_given_in_a_cancelled_round_stands():
    house = revise(withdraw(default(members(), "A", 450).advance("2019-03-12"), "B"), "A", 150)
    assert net(lose(house, "A", 300).advance("2019-04-30")) == in_millions(B=100, C=300)


def test_reduction_goes_to_the_latest_report_and_then_those_before():
    house = lose(default(default(members("ABCD"), "A", 40), "D", 30), "A", 60)
    revise(house, "A", 25)
    assert contributed(house) == 50
    assert net(house) == {"A": "1666666.67", "B": "1666666.67", "C": "1666666.66"}


def test_contribution_that_is_wholly_undone_no_longer_starts_the_250_days():
    house = revise(default(members(), "A", 30), "A", 0)
    assert house.notices(
        "corporate_contribution.restored", amount=millions(30), remaining=millions(50), reduced_until=None
    )
    house.advance("2019-06-03").send("capital.record", quarter_end="2019-03-31", amount=millions(160))
    assert (net(default(house, "B", 90)), contributed(house)) == (in_millions(C=10), 80)
    balances = house.state("contribution").balances
    assert (balances["losses:GSD:2019-03-04"], sum(balances.values())) == (0, 0)


def test_later_period_that_shared_the_contribution_is_restated_too():
    house = default(default(members("ABCD"), "A", 80).advance("2019-03-20"), "D", 60)
    assert net(revise(house, "A", 10)) == in_millions(B=10, C=10)


def test_loss_keyed_in_the_wrong_division_moves_to_the_right_one():
    house = default(members().admit("MBSD", {"A": 100, "C": 100}), "A", 120)
    house.send("loss.revise", event="A", losses={"GSD": "0", "MBSD": millions(120)}, **WHY)
    assert (net(house, division="GSD"), net(house, division="MBSD")) == ({}, in_millions(C=70))


def test_counterparty_figures_replace_all_earlier_ones():
    house = members().send("member.admit", member="F", division="GSD", kind="sponsored")
    default(house, "A", 150, counterparty_losses={"GSD": in_millions(F=120, B=30)})
    assert net(revise(house, "A", 150, counterparty_losses={"GSD": in_millions(F=30, B=120)})) == in_millions(
        B=40, C=40, F=20
    )


def test_defaulters_deposit_goes_back_and_is_taken_again_in_its_forms():
    house = revise(default(collateral(members(), "A", cash=30, securities=70), "A", 400), "A", 50)
    actual = house.state("membership").members["GSD"]["A"].actual
    assert (actual.cash, actual.securities, net(house)) == (0, 50_000_000_00, {})
    assert net(revise(house, "A", 170)) == in_millions(B=10, C=10)


def test_defaulters_deposit_that_was_recorded_late_meets_its_own_loss():
    house = collateral(default(members(), "A", 250).advance("2019-03-06"), "A", cash=120)
    assert net(house) == in_millions(B=100, C=100)
    assert net(house.send("deposit.apply", member="A", division="GSD")) == in_millions(B=40, C=40)
    assert "nothing overdue" in house.refused("deposit.apply", member="A", division="GSD")


def test_defaulters_resources_that_were_overstated_are_revised():
    house = collateral(default(members(), "A"), "A", cash=1000)
    house.send("defaulter_resources.record", **A, agreement="cross_guaranty", amount=millions(200))
    lose(house, "A", 250).send("defaulter_resources.revise", **A, deposit=millions(100), receipts=millions(20), **WHY)
    assert net(house) == in_millions(B=40, C=40)


def test_deposit_that_met_a_notice_now_credited_goes_back():
    house = default(collateral(members(), "B", cash=130), "A", 250).advance("2019-03-07").send("deposit.apply", **B)
    [credit] = revise(house, "A", 70).notices("loss_allocation.credit", member="B")
    assert (credit["to_deposit"], credit["credit"]) == (millions(90), "0.00")
    assert "an excess of $20,000,000.00" in house.refused("excess_deposit.request", **B, amount=millions(21))
    assert house.advance("2019-03-08").notices("deposit.replenished", member="B")
    assert house.state("membership").members["GSD"]["B"].actual.cash == 120_000_000_00


def test_unpaid_share_that_was_moved_to_a_default_comes_off_it():
    house = default(default(members("ABCD"), "D"), "A", 230).advance("2019-03-07")
    revise(house.send("unpaid_allocation.report", event="D", division="GSD"), "A", 140).advance("2019-03-08")
    assert net(house) == in_millions(A=10, B=40, C=40, D=30)


@pytest.mark.parametrize("of", ["deposit.apply", "unpaid_allocation.report"])
def test_enforcement_that_was_a_mistake_is_reversed(of):
    house = default(default(collateral(members("ABC"), "B", cash=100), "A", 110).advance("2019-03-07"), "B")
    house.send(of, **B if of == "deposit.apply" else {"event": "B", "division": "GSD"})
    house.send("enforcement.reverse", **B, of=of, **WHY)
    assert (account(house).overdue, house.state("membership").members["GSD"]["B"].actual.cash) == (
        30_000_000_00,
        100_000_000_00,
    )
    assert "none of B's" in house.refused("enforcement.reverse", **B, of=of, **WHY)


def test_corrected_deposit_is_told_to_operations_and_applied_by_restating_the_roster():
    house = default(gsd({"A": 100, "B": 10, "C": 100}, capital=100), "A", 61)
    house.send(
        "deposits.record", division="GSD", rows=[{"member": "B", "date": "2018-01-02", "required": millions(100)}]
    )
    [told] = house.notices("roster.differs", event_periods=["2019-03-04"], members=["B"])
    assert "roster.restate" in told["text"]
    assert net(lose(house, "A", 88)) == in_millions(B=9, C=90)
    assert net(house.send("roster.restate", **PERIOD, **WHY)) == in_millions(B="49.5", C="49.5")


def test_deposit_from_after_the_first_day_changes_no_roster():
    house = default(members(), "A", 61).advance("2019-03-05")
    assert not house.send("deposits.record", division="GSD", rows=[{"member": "B", "required": "5"}]).notices(
        "roster.differs"
    )


def test_member_that_is_really_a_broker_gets_its_limit():
    house = default(members(), "A", 110).send("member.amend", **B, kind="inter_dealer_broker", **WHY)
    assert house.notices("roster.differs") and net(house) == in_millions(B=30, C=30)
    assert net(house.send("roster.restate", **PERIOD, **WHY)) == in_millions(B=5, C=55)


def test_member_that_is_really_tier_two_pays_by_its_trades():
    house = default(members(), "A", 150, counterparty_losses={"GSD": in_millions(B=30, C=120)})
    house.send("member.amend", **B, kind="sponsored", **WHY).send("roster.restate", **PERIOD, **WHY)
    assert net(house) == in_millions(B=20, C=80)


def test_wrong_default_is_rescinded_with_its_period_and_its_id_is_free():
    house = revise(default(members(), "B", 90), "B", 0).send("event.rescind", event="B", **WHY)
    assert house.notices("event_period.cancelled", **PERIOD)
    house.advance("2019-03-06").send("member.cease_to_act", event="B", member="A")
    assert net(lose(house, "B", 90), event_period="2019-03-06") == in_millions(B=20, C=20)


def test_rescinded_defaulter_shares_what_it_was_spared():
    house = default(default(members("ABCD", nscc), "D"), "A", 110, "NSCC").advance("2019-03-20")
    default(house, "C", 40, "NSCC").send("event.rescind", event="D", **WHY)
    assert net(house) == in_millions(B=40, C=20, D=40)


def test_event_with_an_open_repo_cannot_be_rescinded():
    house = House()
    house.simulation = new_simulation()
    for body in example("cclf-default"):
        if house.play(body) and house.state("cclf").repos:
            break
    [event] = house.state("membership").events
    assert "open CCLF repos, CCLF-1" in house.refused("event.rescind", event=event, **WHY)
    house.send("cclf.reverse_draw", event=event, **WHY).send("event.rescind", event=event, **WHY)
    assert not any(member.defaulted for member in house.state("cclf").members.values())


def test_recovery_is_revised():
    house = default(members(), "A", 450).send("recovery.record", **A, amount=millions(400))
    house.send("recovery.revise", **A, amount=millions(40), **WHY)
    assert house.amounts("recovery.reversed") == {None: millions(40)} | in_millions(B=80, C=80)
    assert net(house.advance("2019-03-29")) == in_millions(B=180, C=180)


def test_top_up_is_revised():
    house = default(members().send("contribution.top_up", amount=millions(100), resolution="r"), "A", 160)
    house.send("contribution.revise_top_up", amount=millions(10), **WHY)
    assert (net(house), contributed(house)) == (in_millions(B=50, C=50), 60)


def test_capital_figure_is_told_to_differ_and_is_revised():
    figure = {"quarter_end": "2018-12-31", "amount": millions(60)}
    house = default(members(), "A", 90).send("capital.record", **figure)
    assert house.notices("corporate_contribution.capital_differs", used=millions(100)) and contributed(house) == 50
    assert net(house.send("capital.revise", **figure, **WHY)) == in_millions(B=30, C=30)


def test_off_market_loss_is_revised():
    house = default(members(), "A").send("off_market_loss.report", **A, counterparty="B", amount=millions(70))
    assert net(house.send("off_market_loss.revise", **A, counterparty="B", amount=millions(7), **WHY)) == in_millions(
        B=7
    )


def test_service_loss_is_revised_back_out_of_the_general_waterfall():
    house = default(
        members("ABC", nscc).send(
            "special_deposits.record", form="mutual_fund", rows=[{"member": "B", "amount": millions(10)}]
        ),
        "A",
    )
    loss = {"event": "A", "service": "mutual_fund"}
    withdraw(
        house.send("service_loss.report", **loss, amount=millions(100)),
        "B",
        "2019-03-20",
        "NSCC",
        service="mutual_fund",
    )
    assert net(house.advance("2019-03-13").advance("2019-03-14")) == in_millions(B=30, C=20)
    house.send("service_loss.revise", **loss, amount=millions(6), **WHY).advance("2019-03-15")
    assert (net(house), contributed(house)) == (in_millions(B=6), 0)


def test_use_of_the_fund_that_lapsed_is_revised():
    house = default(members(), "A").send("clearing_fund.use", use="u", **A, amount=millions(200)).advance("2019-04-10")
    assert net(house.send("clearing_fund.revise", use="u", unrepaid=millions(70), **WHY)) == in_millions(B=10, C=10)


def test_withdrawal_keyed_for_the_wrong_member_is_voided_as_an_error():
    house = withdraw(default(members(), "A", 350), "B").advance("2019-03-13")
    house.send("withdrawal.void", **B, in_error=True, **WHY)
    assert net(house) == in_millions(B=150, C=150)


def test_termination_recorded_in_error_is_voided():
    house = members().send("member.give_termination_notice", **B, termination_date="2019-03-04")
    default(house.send("member.accept_termination", **B), "A", 90).send("member.void_termination", **B, **WHY)
    assert house.notices("roster.differs")
    assert net(house.send("roster.restate", **PERIOD, **WHY)) == in_millions(B=20, C=20)


@pytest.mark.parametrize(
    ("kind", "data", "cause"),
    [
        ("loss.revise", {"event": "A", "losses": {"GSD": millions(29)}}, "$30,000,000.00 has been recovered"),
        ("loss.revise", {"event": "a", "losses": {"GSD": "1"}}, "did you mean A?"),
        ("loss.revise", {"event": "A", "losses": {"MBSD": "1"}}, "not in MBSD"),
        ("loss.revise", {"event": "C", "losses": {"GSD": "1"}}, "send loss.report"),
        ("event.rescind", {"event": "A"}, "still has a loss of $150,000,000.00 in GSD: revise it to 0"),
        ("recovery.revise", A | {"amount": millions(151)}, "not yet recovered"),
        ("recovery.revise", {"event": "C", "division": "GSD", "amount": "0"}, "send recovery.record"),
        ("off_market_loss.revise", A | {"counterparty": "B", "amount": "0"}, "none to revise"),
        ("contribution.revise_top_up", {"amount": "0"}, "added nothing"),
        ("capital.revise", {"quarter_end": "2018-09-30", "amount": "0"}, "no capital figure"),
        ("roster.restate", PERIOD | {"event_period": "2019-03-05"}, "it has those from 2019-03-04"),
        ("member.amend", B | {"kind": "dealer"}, "nothing would change"),
        ("member.amend", B | {"kind": "broker"}, "is not a kind"),
        ("member.amend", {"member": "b", "division": "GSD", "name": "x"}, "did you mean B?"),
        ("defaulter_resources.revise", A, "give deposit, receipts or both"),
    ],
)
def test_correction_that_cannot_be_made_is_refused_with_its_cause(kind, data, cause):
    house = default(default(members("ABCD"), "A", 150), "C").send("recovery.record", **A, amount=millions(30))
    assert cause in house.refused(kind, **data, **WHY)
    assert net(house) == {"B": "33333333.34", "C": "33333333.33", "D": "33333333.33"}
