"""CCLF financing does not depend on loss allocation (real server, real processes)."""

from tests.support.facility import delivery, sized

NEEDED = ("intake", "membership", "cclf", "notifications")


def test_financing_and_its_notices_go_on_while_allocation_is_stopped(live):
    expected = sized().advance("2017-02-06")
    before = len(expected.bodies)
    expected.join("N").default("E").send("cclf.record_liquid_resources", bank_loans="1000000000")
    expected.declare("e", delivery("D", 4), delivery("N", 1)).send("cclf.liquidate", event="e", security="T1")

    live.start().client.send(expected.bodies[:before])
    live.settle()
    live.kill("allocation")
    outcomes = live.client.outcomes(live.client.send(expected.bodies[before:]))
    live.settle(NEEDED)

    assert not any(outcome.rejected for outcome in outcomes)
    assert live.client.progress("allocation").position == before
    assert live.notices() == expected.lines
    assert sum(b'"cclf.transaction_opened"' in notice for notice in live.notices("A")) == 1

    live.start("allocation").settle()

    assert live.notices() == expected.lines
