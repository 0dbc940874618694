"""The security master, and the kinds of position that it describes. Every curve is flat at 3%, real yields at 1%."""

import pytest

from backstop.cusips import check_digit_fault
from tests.unit.margin.desk import Desk, sawtooth

NOTE = {"security": "9128286B1", "kind": "note", "coupon": "0.03", "maturity": "2029-03-05"}
TIPS = {"security": "9128285W6", "kind": "tips", "coupon": "0.01", "maturity": "2029-03-05", "index_ratio": "1.25"}
NOTE_VAR = 10 * 1e8 * (1 - 1.015**-20) / 0.03 / 1e4


def house(*master):
    desk = Desk(dv01s={}).join("A")
    desk.send("margin.set_groups", rows=[{"product": "treasury", "minimum_volatility": "0.000001"}])
    desk.send("margin.record_market_data", rows=sawtooth("2019-03-05", factor="DFII10", levels=("1.00", "1.04")))
    return desk.send("margin.record_securities", rows=list(master)) if master else desk


def held(entry, par=100_000_000, **more):
    return {"security": entry["security"], "par": str(par)} | more


def var(desk):
    return float(desk.var()["amount"])


@pytest.mark.parametrize("cusip", ["037833100", "38259P508", "912828ZA1", "31359MEU3"])
def test_a_published_cusip_passes_and_no_other_last_digit_does(cusip):
    assert [digit for digit in "0123456789" if not check_digit_fault(cusip[:8] + digit)] == [cusip[8]]


def test_a_position_can_be_a_cusip_and_a_par_amount():
    desk = house(NOTE).positions(held(NOTE))
    assert (var(desk), desk.doubts()) == (pytest.approx(NOTE_VAR, abs=0.5), [])


def test_the_master_may_come_after_the_positions_and_be_corrected_or_removed():
    desk = house().positions(held(NOTE))
    assert var(desk) == 10_000_000
    assert var(desk.send("margin.record_securities", rows=[NOTE | {"coupon": "0.05"}])) > NOTE_VAR + 1000
    assert var(desk.send("margin.record_securities", rows=[NOTE])) == pytest.approx(NOTE_VAR, abs=0.5)
    assert var(desk.send("margin.remove_securities", securities=[NOTE["security"]], reason="R")) == 10_000_000


def test_the_master_is_believed_over_a_row_that_contradicts_it():
    desk = house(NOTE).positions(NOTE | held(NOTE, maturity="2020-03-05"))
    assert (var(desk), desk.doubts()) == (pytest.approx(NOTE_VAR, abs=0.5), ["conflicting_terms"])


@pytest.mark.parametrize("row", [{}, {"kind": "bond", "coupon": "0.01", "maturity": "2029-03-05"}])
def test_a_tips_bears_the_real_yield_on_its_indexed_principal(row):
    desk = house(TIPS).positions(held(TIPS, **row))
    assert (var(desk), desk.doubts()) == (pytest.approx(4 * 1.25e8 * (1 - 1.005**-20) / 0.01 / 1e4, abs=0.5), [])


def test_an_auction_list_does_not_make_a_tips_a_note_whichever_comes_first():
    listed = {"security": TIPS["security"], "kind": "note", "maturity": "2029-03-05"}
    for first, second in ((TIPS, listed), (listed, TIPS)):
        desk = house(first).send("margin.record_securities", rows=[second])
        assert desk.state("margin").securities == house(TIPS).state("margin").securities
    assert house(listed).positions(held(TIPS)).doubts() == ["missing_terms"]


def test_stale_real_yields_set_aside_the_tips_alone_under_their_kinds_haircut():
    desk = house(NOTE, TIPS).send("margin.set_haircuts", rows=[{"haircut_class": "TIPS", "rate": "0.02"}])
    desk.send("margin.remove_market_data", factor="DFII10", reason="R")
    desk.send("margin.record_market_data", rows=sawtooth("2019-02-01", factor="real 10 Yr"))
    desk.positions(held(NOTE), held(TIPS))
    assert (var(desk), desk.doubts()) == (pytest.approx(NOTE_VAR + 2_500_000, abs=0.5), [])


def test_a_floating_rate_note_has_almost_no_rate_risk():
    assert var(house().positions(NOTE | held(NOTE, kind="frn", index_spread="0.001"))) < NOTE_VAR / 100


def test_a_strip_is_one_payment():
    desk = house().send("margin.record_market_data", rows=sawtooth("2019-03-05", factor="2 Yr"))
    desk.positions({"kind": "strips", "par": "100000000", "maturity": "2029-03-05"})
    assert var(desk) == pytest.approx(10 * 1e8 * 10 * 1.015**-21 / 1e4, abs=1)


def moving_in_parallel():
    return house(NOTE).send("margin.record_market_data", rows=sawtooth("2019-03-05", factor="2 Yr"))


def bill_var(cash, half_years):
    return 10 * cash * half_years / 2 * 1.015 ** -(half_years + 1) / 1e4


@pytest.mark.parametrize(("sign", "more", "cash"), [(1, {}, 1e8), (-1, {}, 1e8), (1, {"repo_cash": "90000000"}, 9e7)])
def test_a_repo_bears_its_collateral_less_the_cash_due_at_settlement(sign, more, cash):
    desk = moving_in_parallel().positions(held(NOTE, sign * 10**8, settlement_date="2020-03-05", **more))
    assert var(desk) == pytest.approx(NOTE_VAR - bill_var(cash, 2), abs=1)


FORWARD = held(NOTE, -(10**8), settlement_date="2019-09-05"), held(NOTE, settlement_date="2020-03-05")


def test_a_forward_starting_repo_bears_only_its_rate():
    assert var(moving_in_parallel().positions(*FORWARD)) == pytest.approx(bill_var(1e8, 2) - bill_var(1e8, 1), abs=1)


def test_under_a_haircut_its_legs_do_not_net_to_nothing():
    desk = house(NOTE).send("margin.set_haircuts", rows=[{"haircut_class": "term", "rate": "0.01"}])
    assert var(desk.positions(*(leg | {"haircut_class": "term"} for leg in FORWARD))) == 2_000_000


def test_a_leg_settles_on_its_day_unless_it_is_still_reported():
    leg = held(NOTE, settlement_date="2019-03-05")
    desk = house(NOTE).positions(leg).advance("2019-03-06")
    assert (var(desk), "is taken to have settled" in desk.deposit()["text"]) == (0, True)
    assert var(desk.positions(leg)) == pytest.approx(NOTE_VAR, rel=0.001)
    assert "is margined as a fail" in desk.deposit()["text"]


@pytest.mark.parametrize(
    ("rows", "reason"),
    [
        ([NOTE | {"security": "9128286B2"}], "9128286B should end in 1"),
        ([NOTE, NOTE | {"coupon": "0.04"}], "9128286B1 has two rows with different terms"),
        ([NOTE | {"index_ratio": "1.1"}], "only tips have an index_ratio"),
        ([TIPS | {"index_ratio": "125"}], "is not an index ratio"),
        ([NOTE | {"kind": "frn", "index_spread": "0.15"}], "write 0.15% as 0.0015"),
        ([NOTE | {"kind": "strips"}], "STRIPS have no coupon"),
    ],
)
def test_a_malformed_security_is_refused(rows, reason):
    assert reason in house().refused("margin.record_securities", rows=rows)


def test_only_what_has_changed_in_a_book_is_stored():
    def stored(*rows):
        played = desk.attempt("margin.record_positions", rows=[{"member": "A"} | row for row in rows])
        [(_, event)] = played.events("margin")
        return [position.security for position in event.replaced], event.resized, event.closed

    desk, note, twice = house(NOTE, TIPS), NOTE["security"], [held(TIPS, 1), held(TIPS, 2)]
    assert stored(held(NOTE), *twice) == ([TIPS["security"]] * 2 + [note], {}, [])
    assert stored(*twice[::-1], held(NOTE)) == ([], {}, [])
    assert stored(held(NOTE, 200_000_000)) == ([], {note: 200_000_000_00}, [TIPS["security"]])
    assert var(desk) == pytest.approx(2 * NOTE_VAR, abs=1)
