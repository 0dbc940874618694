import pytest

from backstop.contracts.catalogue import commands
from tests.support.facility import CERTIFICATIONS, SECOND_HALF, Facility, bn, delivery, row
from tests.support.house import House

WELL_FORMED = {
    "cclf.record_obligations": {"rows": [row("A", 1)]},
    "cclf.size": SECOND_HALF | {"effective_on": "2019-03-01"},
    "cclf.cancel_sizing": {"sizing": 1, "reason": "x"},
    "cclf.change_reset_period": {"months": 3, "approved_by": "managing_director"},
    "cclf.reverse_draw": {"event": "b", "reason": "x"},
    "cclf.cancel_repurchase": {"transaction": "CCLF-1", "reason": "x"},
    "cclf.reinstate": {"transaction": "CCLF-1", "reason": "x"},
    "cclf.estimate": SECOND_HALF,
    "cclf.assess": SECOND_HALF,
    "cclf.record_liquid_resources": {"bank_loans": "1"},
    "cclf.declare_event": {"event": "b", "pricing_rate": "0.01", "obligations": [delivery("A", 1)]},
    "cclf.draw": {"event": "b"},
    "cclf.liquidate": {"event": "b", "security": "T1"},
    "cclf.repurchase": {"transaction": "CCLF-1"},
    "cclf.close_out": {"transaction": "CCLF-1", "securities_value": "1"},
    "cclf.record_attestation": {"member": "A", "officers": ["x", "y"], "certifications": CERTIFICATIONS},
    "cclf.demand_attestation": {"due_on": "2019-04-01"},
    "cclf.record_due_diligence": {"member": "A", "satisfactory": True},
    "cclf.schedule_test": {"test": "t", "held_on": "2019-04-01"},
    "cclf.record_test_participation": {"test": "t", "members": ["A"]},
}


def test_every_cclf_command_is_refused_at_nscc():
    house = House("nscc").admit("NSCC", {"A": 1, "B": 1}).send("member.cease_to_act", event="b", member="B")

    for name in (name for name in commands() if name.startswith("cclf.")):
        assert house.refused(name, **WELL_FORMED[name]).startswith("NSCC has no CCLF")


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        ([row("A", 1), row("M", 1)], "M is not a member of GSD"),
        ([row("X", 1), row("Y", 1)], "X, Y are not members of GSD"),
        ([row("A", 1), row("A", 1, funds_only=1)], "two different rows for A on 2016-09-12"),
        ([row("A", 1), row("A", 1, date="2017-01-05")], "2017-01-05 is in the future"),
    ],
)
def test_bad_rows_are_refused_whole(rows, cause):
    assert cause in Facility("A").join("M", division="MBSD").refused("cclf.record_obligations", rows=rows)


def test_repeated_row_is_one_observation():
    house = Facility("A").record(row("A", 16), row("A", 16)).record(row("A", 16)).size()

    assert house.notices("cclf.sized")[0]["tiers"][0]["observations"] == 1


def test_recorded_row_changes_only_by_a_correction():
    house = Facility("A").record(row("A", 160))

    assert "already recorded for A on 2016-09-12" in house.refused("cclf.record_obligations", rows=[row("A", 16)])
    assert house.record(row("A", 16), correction=True).size().totals() == {"A": bn(31)}


def test_row_with_no_date_is_todays():
    house = Facility("A", date="2016-12-30").record({"member": "A", "receive": "5", "deliver": "0"}).size()

    assert house.notices("cclf.sized")[0]["cover_1"]["day"] == "2016-12-30"
