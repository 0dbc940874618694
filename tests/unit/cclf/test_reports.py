from backstop import streams
from backstop.service import Post
from tests.support.facility import SECOND_HALF, Facility, bn, delivery, row, sized


def test_each_member_has_one_report_on_each_business_day():
    house = sized().advance("2017-01-17")

    days = [day[-2:] for (day,) in house.table("cclf.funding_report", "issued_on", member="C")]

    assert days == ["03", "04", "05", "06", "09", "10", "11", "12", "13", "17"]


def test_report_has_own_amounts_the_aggregates_and_the_prior_days_requirement():
    house = sized().advance("2017-01-06").record(row("A", 7, date="2017-01-06"), row("B", 9, date="2017-01-06"))

    house.default("E").declare("e", delivery("C", 2)).advance("2017-01-10")

    [report] = house.notices("cclf.funding_report", member="C", issued_on="2017-01-09")
    assert {name: value for name, value in report.items() if name not in ("number", "issued_on", "text")} == {
        "member": "C",
        "regular": bn(3),
        "supplemental": bn(2),
        "total": bn(5),
        "aggregate_total": bn(25),
        "aggregate_regular": bn(15),
        "aggregate_supplemental": bn(10),
        "requirement_day": "2017-01-06",
        "liquidity_requirement": bn(9),
        "financed": bn(2),
        "available": bn(3),
        "callable_total": bn(25 - 1.25 - 2),
    }
    last = house.table("cclf.funding_report", "member", "liquidity_requirement", issued_on="2017-01-10")
    assert last == [(member, None) for member in "ABCD"]


def test_member_admitted_since_the_sizing_has_a_report_of_nothing():
    house = sized().join("N", since="2017-01-03").advance("2017-01-04")

    assert house.table("cclf.funding_report", "total", "available", member="N") == [("0.00", "0.00")]


class Overheard(Facility):
    """Keeps what goes to the stream of the member called Small."""

    heard = b""

    def play(self, body):
        played = super().play(body)
        for post in played.outputs["notifications"]:
            if isinstance(post, Post) and streams.notices("Small") in post.streams:
                self.heard += post.body
        return played


def test_members_stream_names_no_other_member_and_holds_none_of_its_amounts():
    house = (
        Overheard(["Small", "Failed"]).join("Large", family="Group").record(row("Large", 41, 30), row("Small", 3, 4))
    )

    house.send("cclf.estimate", **SECOND_HALF).size().send("cclf.assess", **SECOND_HALF).default("Failed")
    house.declare("failed", delivery("Large", 60)).advance("2017-04-10")

    [large] = house.notices("cclf.amounts", member="Large")
    assert b"cclf.funding_report" in house.heard
    for secret in ("Large", "Group", large["regular"], large["total"]):
        assert secret.encode() not in house.heard
