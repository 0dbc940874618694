"""Tier Two, rounds, caps and withdrawals (GSD Rule 4 §§7, 7b; NSCC Rule 4 §§4, 6)."""

from tests.support.crises import charged, default, gsd, in_millions, lose, nscc, withdraw
from tests.support.house import millions


def test_filings_five_billion_against_four_billion_of_caps_takes_two_rounds():
    house = default(gsd({"A": 1, "C": 3000, "D": 1000}), "A", 5000).advance("2019-03-11")
    assert charged(house) == in_millions(C=3000, D=1000)
    assert charged(house.advance("2019-03-29"), round=2, issued_on="2019-03-12") == in_millions(C=750, D=250)


def test_only_a_rounds_first_notice_says_that_it_opens_the_round():
    first, later = lose(default(gsd({"A": 1, "C": 10}), "A", 1), "A", 1).notices("loss_allocation.notice")
    assert (first["first_in_round"], later["first_in_round"]) == (True, False)
    assert "opens round 1" in first["text"]
    assert "within 5 Business Days, by 2019-03-11" in first["text"]
    assert "continues round 1" in later["text"]


def test_next_round_opens_at_once_if_the_deadline_has_passed():
    house = default(gsd({"A": 1, "C": 10}), "A", 4).advance("2019-03-20")
    notices = lose(house, "A", 9).notices("loss_allocation.notice", issued_on="2019-03-20")
    assert [(n["round"], n["amount"], n["withdrawal_deadline"]) for n in notices] == [
        (1, millions(6), "2019-03-11"),
        (2, millions(3), "2019-03-27"),
    ]


def test_waiting_losses_are_shared_oldest_first_in_one_notice_a_member():
    house = default(gsd({"A": 10, "B": 10, "C": 10}), "A", 26)
    default(house, "B", 14).advance("2019-03-12")
    assert charged(house, round=1) == in_millions(A=10, B=10, C=10)
    assert charged(house, round=2) == in_millions(A=2, B=3, C=5)
    assert len(house.notices("loss_allocation.notice", round=2)) == 3


def test_broker_pays_five_million_in_a_period_and_again_in_the_next():
    house = gsd({"A": 1, "B": 40, "C": 40}).admit("GSD", {"K": 40}, kind="inter_dealer_broker")
    default(house, "A", 105).advance("2019-03-18")
    assert charged(house) == in_millions(B=50, C=50, K=5)
    assert charged(default(house, "B", 20), event_period="2019-03-18") == in_millions(C=15, K=5)


def test_broker_limit_is_for_gsd_alone():
    house = gsd({"Z": 1}).admit("MBSD", {"A": 1}).admit("MBSD", {"K": 40}, kind="inter_dealer_broker")
    assert charged(default(house, "A", 30, "MBSD")) == in_millions(K=30)


def test_tier_two_pays_by_its_trades_and_never_more_than_their_losses():
    house = gsd({"A": 1, "C": 500}, capital=20)
    for fund in ("S1", "S2"):
        house.send("member.admit", member=fund, division="GSD", kind="sponsored")
    trades = {"GSD": in_millions(C=60, S1=30, S2=10)}
    default(house, "A", 60, counterparty_losses=trades)
    assert charged(house) == in_millions(S1=15, S2=5, C=30)
    lose(house.advance("2019-03-05"), "A", 200, counterparty_losses=trades)
    # 80/200 of the 250 million so far is more than the 80 million that they have lost.
    assert charged(house) == in_millions(S1=60, S2=20, C=170)
    assert "no round" in house.refused("withdrawal.submit", member="S1", division="GSD", effective_date="2019-04-01")


def test_withdrawal_is_open_through_the_fifth_business_day():
    house = default(gsd({"A": 1, "C": 10, "D": 10, "E": 10}), "A", 40)
    withdraw(house.advance("2019-03-11"), "E").advance("2019-03-12")
    assert charged(house, round=2) == in_millions(C=5, D=5)
    reason = house.advance("2019-03-20").refused(
        "withdrawal.submit", member="C", division="GSD", effective_date="2019-04-01"
    )
    assert reason == "C cannot withdraw: round 2 closed to withdrawals on 2019-03-19"


def test_member_that_withdraws_from_round_two_keeps_what_it_paid_in_round_one():
    house = default(gsd({"A": 1, "C": 10, "E": 10}), "A", 45).advance("2019-03-12")
    assert charged(withdraw(house, "E").advance("2019-03-20")) == in_millions(C=25, E=20)


def test_withdrawn_member_pays_one_cap_across_event_periods():
    house = withdraw(default(gsd({"A": 10, "B": 10, "C": 10, "E": 10}), "A", 21), "E")
    default(house.advance("2019-03-18"), "B", 12)
    assert charged(house, event_period="2019-03-18") == in_millions(C=9, E=3)


def test_member_whose_withdrawal_has_taken_effect_is_in_no_later_period():
    house = withdraw(default(gsd({"A": 10, "B": 10, "C": 10, "E": 10}), "A", 3), "E", "2019-03-18")
    assert charged(default(house.advance("2019-03-18"), "B", 4), event_period="2019-03-18") == in_millions(C=4)


def test_voided_withdrawal_puts_the_member_into_the_round_in_progress():
    house = withdraw(default(gsd({"A": 1, "C": 10, "E": 10}), "A", 36), "E").advance("2019-03-13")
    house.send("withdrawal.void", member="E", division="GSD", reason="kept trading")
    assert charged(house, round=2, first_in_round=True) == in_millions(C=10)
    assert charged(house, round=2, first_in_round=False) == in_millions(E=6)


def test_with_nobody_left_the_rest_is_unallocated_until_operations_reallocate_it():
    house = withdraw(default(gsd({"A": 1, "E": 10}), "A", 14), "E").advance("2019-03-14")
    assert house.amounts("loss_allocation.unallocated", issued_on="2019-03-12") == {None: millions(4)}
    period = {"division": "GSD", "event_period": "2019-03-04"}
    assert "still nobody" in house.refused("loss.reallocate", **period)
    house.send("withdrawal.void", member="E", division="GSD", reason="kept trading").send("loss.reallocate", **period)
    assert charged(house, round=2) == in_millions(E=4)
    assert "nothing unallocated" in house.refused("loss.reallocate", **period)


def test_withdrawal_supersedes_a_pending_termination():
    house = default(gsd({"A": 10, "B": 10, "C": 10, "E": 10}), "A", 3)
    house.send("member.give_termination_notice", member="E", division="GSD", termination_date="2019-03-08")
    withdraw(house.send("member.accept_termination", member="E", division="GSD"), "E", "2019-03-29")
    default(house.advance("2019-03-18"), "B", 4)
    assert len(house.notices("termination.voided", member="E")) == 1
    assert charged(house, event_period="2019-03-18") == in_millions(C=2, E=2)


def test_ficc_withdrawal_may_not_precede_the_last_settlement_unless_approved():
    house = default(gsd({"A": 1, "C": 10}), "A", 1)
    notice = {"member": "C", "division": "GSD", "effective_date": "2019-03-08", "final_settlement_date": "2019-03-11"}
    assert "unless approved" in house.refused("withdrawal.submit", **notice)
    assert "already withdrawn" in house.send("withdrawal.submit", **notice, approved=True).refused(
        "withdrawal.submit", **notice
    )


def test_nscc_withdrawal_takes_effect_within_ten_business_days_of_the_deadline():
    house = default(nscc({"A": 1, "C": 10}), "A", 1, "NSCC")
    assert "by 2019-03-25" in house.refused(
        "withdrawal.submit", member="C", division="NSCC", effective_date="2019-03-26"
    )
    assert withdraw(house, "C", "2019-03-25", "NSCC").notices("withdrawal.recorded", loss_allocation_cap=millions(10))


def test_withdrawal_must_name_its_period_when_two_have_a_round_open():
    house = default(gsd({"A": 10, "B": 10, "C": 10}), "A").advance("2019-03-18")
    lose(default(house, "B", 1), "A", 1)
    assert "name one" in house.refused("withdrawal.submit", member="C", division="GSD", effective_date="2019-04-01")
    assert withdraw(house, "C", event_period="2019-03-18").notices("withdrawal.recorded", event_period="2019-03-18")
