import pytest

from tests.support.facility import CERTIFICATIONS, SECOND_HALF, Facility, row, sized


def lapses(house, **fields):
    return house.table("cclf.lapse", "issued_on", "member", "due_on", **fields)


def overdue(house, duty):
    return house.table("cclf.review_overdue", "issued_on", "member", "due_on", duty=duty)


def pair():
    return Facility("AB").record(row("A", 5), row("B", 5)).size()


@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"officers": ["Treasurer"]}, "signed by 2 different officers, and this has 1"),
        ({"officers": ["Treasurer", " treasurer", " "]}, "signed by 2 different officers, and this has 1"),
        ({"certifications": CERTIFICATIONS[:4] * 2}, "lacks plans_reassessed"),
        ({"member": "X"}, "X is not a member of GSD"),
        ({"member": "S"}, "fund the CCLF, and not S"),
    ],
)
def test_attestation_needs_two_officers_and_five_certifications(fields, cause):
    good = {"member": "A", "officers": ["Treasurer", "Controller"], "certifications": CERTIFICATIONS}

    assert cause in sized().join("S", tier=2).refused("cclf.record_attestation", **good | fields)


def test_attestation_is_due_when_the_facility_starts_and_yearly_after():
    house = pair().attest("A").advance("2018-01-10")

    assert lapses(house) == [("2017-01-04", "B", "2017-01-03"), ("2018-01-04", "A", "2018-01-03")]


def test_member_can_attest_to_a_sizing_that_is_announced_but_not_before():
    house = Facility("A").record(row("A", 5))

    assert "send cclf.size first" in house.refused("cclf.demand_attestation", due_on="2017-02-01")
    assert not lapses(house.size("2017-02-01").attest("A").advance("2017-02-10"))


def test_demanded_attestation_lapses_unless_a_new_one_is_given():
    house = pair().attest("A").attest("B").send("cclf.demand_attestation", due_on="2017-01-13", reason="A merger")

    house.advance("2017-01-13").attest("A").advance("2017-02-01")

    assert house.table("cclf.attestation_demanded", "member") == [("A",), ("B",)]
    assert lapses(house) == [("2017-01-17", "B", "2017-01-13")]


def test_due_diligence_is_quarterly():
    house = pair().advance("2017-03-01").send("cclf.record_due_diligence", member="A", satisfactory=False)

    house.advance("2017-06-10")

    assert house.table("cclf.due_diligence_recorded", "satisfactory", "next_due_on") == [(False, "2017-06-01")]
    assert overdue(house, "due_diligence") == [("2017-04-04", "B", "2017-04-03"), ("2017-06-02", "A", "2017-06-01")]


def test_missed_assessment_and_reset_are_reported_once_and_the_amounts_stand():
    house = pair().advance("2017-03-20").send("cclf.assess", **SECOND_HALF).advance("2017-07-31")

    assert overdue(house, "assessment") == [("2017-06-21", None, "2017-06-20")]
    assert overdue(house, "reset") == [("2017-07-05", None, "2017-07-03")]
    assert house.notices("cclf.funding_report", issued_on="2017-07-31")


def test_member_that_misses_a_test_is_reported():
    house = pair().send("cclf.schedule_test", test="q1", held_on="2017-01-20")
    took_part = {"test": "q1", "members": ["A"]}

    assert "not be held until" in house.refused("cclf.record_test_participation", **took_part)
    house.advance("2017-01-20").send("cclf.record_test_participation", **took_part).advance("2017-01-31")

    assert lapses(house, duty="test", test="q1") == [("2017-01-23", "B", "2017-01-20")]
    assert "does not await A" in house.refused("cclf.record_test_participation", **took_part)
    assert "no test q2" in house.refused("cclf.record_test_participation", test="q2", members=["A"])
    assert "already a test" in house.refused("cclf.schedule_test", test="q1", held_on="2017-03-01")
    assert "has passed" in house.refused("cclf.schedule_test", test="q2", held_on="2017-01-30")


def test_defaulter_has_no_further_duties():
    house = pair().attest("A").send("cclf.schedule_test", test="q1", held_on="2017-01-20", members=["B"])

    assert not lapses(house.default("B").advance("2017-02-01"))
