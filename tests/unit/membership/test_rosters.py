"""Event Periods, rosters, Average RFD and caps (GSD Rule 4 §7)."""

import pytest

from tests.support.crises import charged, collateral, default, gsd, in_millions, lose, nscc
from tests.support.house import House, millions


def deposit(house, member, date, required, excluded=0):
    row = {"member": member, "date": date, "required": millions(required), "excluded": millions(excluded)}
    house.send("deposits.record", division="GSD", rows=[row])


def caps(house):
    return {notice["member"]: notice["loss_allocation_cap"] for notice in house.notices("loss_allocation.notice")}


def retire(house, member, on):
    house.send("member.give_termination_notice", member=member, division="GSD", termination_date=on)
    return house.send("member.accept_termination", member=member, division="GSD")


def test_event_on_day_ten_joins_the_period_and_one_on_the_weekend_after_opens_another():
    house = default(gsd({"A": 1, "B": 1, "C": 1}), "A")
    default(house.advance("2019-03-15"), "B")
    default(house.advance("2019-03-16"), "C")
    periods = [(notice["event_period"], notice["last_day"]) for notice in house.notices("event_period.opened")]
    assert periods == [("2019-03-04", "2019-03-15"), ("2019-03-18", "2019-03-29")]


def test_loss_belongs_to_its_events_period_however_late_it_is_reported():
    house = default(gsd({"A": 10, "C": 10}), "A").advance("2019-09-03")
    house.admit("GSD", {"N": 10}, since="2019-09-03")
    assert charged(lose(house, "A", 4), event_period="2019-03-04") == in_millions(C=4)


def test_member_that_retires_on_day_six_still_pays_for_day_eight():
    house = retire(default(gsd({"A": 10, "B": 10, "X": 20}), "A"), "X", "2019-03-11")
    default(house.advance("2019-03-13"), "B", 6)
    assert charged(house) == in_millions(A=2, X=4)


def test_member_whose_termination_date_is_the_first_day_pays_nothing():
    house = retire(gsd({"A": 10, "C": 10, "X": 10}), "X", "2019-03-05").advance("2019-03-05")
    assert charged(default(house, "A", 6)) == in_millions(C=6)


def test_termination_has_no_effect_until_accepted_and_operations_are_chased():
    house = gsd({"A": 10, "C": 10, "X": 10})
    house.send("member.give_termination_notice", member="X", division="GSD", termination_date="2019-03-05")
    default(house.advance("2019-03-20"), "A", 6)
    assert charged(house) == in_millions(C=3, X=3)
    [chased] = house.notices("termination.acceptance_due", overdue=True)
    assert (chased["accept_by"], chased["issued_on"]) == ("2019-03-18", "2019-03-19")
    assert "2019-03-05 has passed" in house.refused("member.accept_termination", member="X", division="GSD")
    house.send("member.accept_termination", member="X", division="GSD", termination_date="2019-03-21")


def test_defaulter_of_an_earlier_period_is_off_the_roster():
    house = default(gsd({"A": 10, "B": 10, "C": 10}), "A").advance("2019-03-18")
    assert charged(default(house, "B", 6)) == in_millions(C=6)


def test_average_is_over_seventy_business_days_without_special_charges():
    house = gsd({"A": 1, "C": 70, "D": 30})
    # 2018-11-16 is the 70th Business Day back: 76 weekdays, less six holidays. C: (140 + 68 * 70 + 0) / 70.
    deposit(house, "C", "2018-11-15", 7000)
    deposit(house, "C", "2018-11-16", 140)
    deposit(house, "C", "2018-11-19", 70)
    deposit(house, "C", "2019-03-01", 500, excluded=500)
    deposit(house, "D", "2019-03-04", 95, excluded=5)
    assert charged(default(house, "A", 10)) == in_millions(C=7, D=3)
    assert caps(house) == in_millions(C=70, D=90)


def test_member_admitted_on_the_first_day_has_that_days_deposit_as_its_average():
    house = gsd({"A": 1, "C": 30}).admit("GSD", {"N": 10}, since="2019-03-04")
    assert charged(default(house, "A", 8)) == in_millions(C=6, N=2)


def test_roster_is_frozen_at_the_first_loss_report():
    house = default(gsd({"A": 1, "C": 10, "D": 10}), "A", 2)
    deposit(house, "C", "2018-06-01", 990)
    assert charged(lose(house, "A", 2)) == in_millions(C=2, D=2)


def test_report_is_refused_whole_if_a_needed_day_has_no_deposit():
    house = gsd({"A": 1, "C": 1}).admit("MBSD", {"A": 1})
    house.send("member.admit", member="D", division="MBSD", since="2019-02-25")
    default(collateral(house, "A", cash=1), "A")
    reason = house.refused("loss.report", event="A", losses={"GSD": "5.00", "MBSD": "5.00"})
    assert "D from 2019-02-25 to 2019-03-04" in reason
    assert charged(lose(house, "A", 2)) == in_millions(C=1)


def test_report_is_refused_before_the_first_day():
    house = default(gsd({"A": 1, "C": 1}).advance("2019-03-09"), "A")
    assert "begins on 2019-03-11" in house.refused("loss.report", event="A", losses={"GSD": "5.00"})


def test_nscc_spares_every_defaulter_a_default_loss_and_none_a_non_default_loss():
    house = default(default(nscc({"A": 10, "B": 10, "C": 10}), "A"), "B", 3, "NSCC")
    assert charged(house) == in_millions(C=3)
    lose(house.send("non_default_loss.declare", event="fire", divisions=["NSCC"]), "fire", 3, "NSCC")
    assert charged(house, events=["fire"]) == in_millions(A=1, B=1, C=1)


@pytest.mark.parametrize(
    ("kind", "data", "cause"),
    [
        ("member.cease_to_act", {"event": "again", "member": "A"}, "A has already defaulted in GSD"),
        ("member.cease_to_act", {"event": "A", "member": "C"}, "already an event A"),
        ("member.cease_to_act", {"event": "z", "member": "Z"}, "Z is not a member"),
        ("member.admit", {"member": "C", "division": "GSD"}, "already admitted"),
        ("member.admit", {"member": "Z", "division": "NSCC"}, "FICC has no division NSCC"),
        ("member.admit", {"member": "Z", "division": "GSD", "kind": "broker"}, "inter_dealer_broker"),
        ("member.admit", {"member": "Z", "division": "GSD", "kind": "ccit", "tier": 1}, "is Tier Two"),
        ("loss.report", {"event": "B", "losses": {"GSD": "1"}}, "there is no event B"),
        ("loss.report", {"event": "A", "losses": {"MBSD": "1"}}, "not in MBSD"),
        ("loss.report", {"event": "A", "losses": {"GSD": "0"}}, "is zero"),
        ("loss.report", {"event": "A", "losses": {"GSD": "1"}, "counterparty_losses": {"GSD": {"Z": "1"}}}, "Z is not"),
        (
            "deposits.record",
            {"division": "GSD", "rows": [{"member": "C", "required": n} for n in "12"]},
            "two different",
        ),
        (
            "deposits.record",
            {"division": "GSD", "rows": [{"member": "C", "required": "1", "excluded": "2"}]},
            "part of",
        ),
        ("member.accept_termination", {"member": "C", "division": "GSD"}, "no Voluntary Termination Notice"),
    ],
)
def test_bad_input_is_refused_with_its_cause_and_changes_nothing(kind, data, cause):
    house, untouched = (default(gsd({"A": 1, "C": 1}), "A") for _ in range(2))
    assert cause in house.refused(kind, **data)
    assert all(house.state(name) == untouched.state(name) for name in ("membership", "contribution", "allocation"))


def test_nscc_has_no_tier_two():
    assert "no Tier Two" in House("nscc").refused("member.admit", member="S", division="NSCC", tier=2)


def test_saturdays_defaulter_is_deemed_a_member_on_monday_though_it_was_to_leave_then():
    house = retire(gsd({"A": 10, "B": 10, "C": 10}), "A", "2019-03-11")
    default(default(house.advance("2019-03-09"), "A").advance("2019-03-11"), "B", 4)
    assert charged(house) == in_millions(A=2, C=2)
