"""A house with GSD members, whose amounts are written in billions."""

from copy import deepcopy
from decimal import Decimal

from backstop.runtime.decider import Decider
from backstop.service import Post
from backstop_cclf.service import service as cclf
from backstop_notifications.service import service as notifications
from tests.support.house import House

FIRST_HALF = {"look_back_start": "2017-01-01", "look_back_end": "2017-06-30"}
SECOND_HALF = {"look_back_start": "2016-07-01", "look_back_end": "2016-12-31"}
CHAIR = {"approved_by": "board_risk_committee_chair"}
CERTIFICATIONS = [
    "rules_understood",
    "amount_in_liquidity_plan",
    "amount_may_change",
    "changes_will_be_planned",
    "plans_reassessed",
]


def bn(amount):
    return f"{Decimal(str(amount)) * 10**9:.2f}"


def row(member, receive, deliver=None, date="2016-09-12", funds_only=0):
    figures = {"receive": receive, "deliver": receive if deliver is None else deliver, "funds_only": funds_only}
    return {"member": member, "date": str(date)} | {name: bn(amount) for name, amount in figures.items()}


def delivery(member, amount, security="T1", security_class="treasury", face=None):
    owed = {"member": member, "amount": bn(amount), "security": security, "security_class": security_class}
    return owed if face is None else owed | {"face_amount": bn(face)}


class Facility(House):
    def __init__(self, members="", date="2017-01-03"):
        super().__init__(date=date)
        for member in members:
            self.join(member)

    def join(self, member, division="GSD", since="2015-01-02", **fields):
        return self.send("member.admit", member=member, division=division, since=since, **fields)

    def record(self, *rows, **fields):
        return self.send("cclf.record_obligations", rows=list(rows), **fields)

    def size(self, effective_on="2017-01-03", **fields):
        return self.send("cclf.size", **SECOND_HALF | fields, effective_on=effective_on)

    def default(self, member):
        return self.send("member.cease_to_act", event=member.lower(), member=member)

    def declare(self, event, *deliveries, rate="0.018"):
        return self.send("cclf.declare_event", event=event, pricing_rate=rate, obligations=list(deliveries))

    def hand(self, event):
        """Give cclf an event of membership's, and notifications what cclf makes of it."""
        decided, told = [], []
        Decider(cclf, self.state("cclf")).decide(event, type(event), decided)
        for _, own in decided:
            if own.publisher == "cclf":
                Decider(notifications, self.state("notifications")).decide(own, type(own), told)
        self.lines += [post.body for post in told if isinstance(post, Post)]
        return self

    def attest(self, member):
        officers = ["Treasurer", "Chief Risk Officer"]
        return self.send("cclf.record_attestation", member=member, officers=officers, certifications=CERTIFICATIONS)

    def refused(self, type, /, **data):
        before = deepcopy(self.state("cclf"))
        reason = super().refused(type, **data)
        assert self.state("cclf") == before
        return reason

    def table(self, type, *names, **fields):
        """Some fields of each matching notice, in order."""
        return [tuple(data[name] for name in names) for data in self.notices(type, **fields)]

    def totals(self, field="total", **fields):
        return dict(self.table("cclf.amounts", "member", field, **fields))

    def repos(self, **fields):
        return self.table("cclf.transaction_opened", "member", "security", "amount", **fields)


def sized():
    """A $25bn facility since 2017-01-03. No tier is reached, so A has 10, B 7.5, C 5, D 1.25 and E 1.25."""
    return Facility("ABCDE").record(row("A", 10), row("B", 7.5), row("C", 5), row("D", 1.25), row("E", 1.25)).size()
