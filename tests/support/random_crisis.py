"""A seeded crisis that wanders through every Rule 4 command. Many of its commands are refused."""

import random
from datetime import date, timedelta

from backstop.contracts import catalogue
from backstop.money import dollars
from tests.support.house import House

MEMBERS = ["0042", "42", "B", "C", "D", "E", "K"]
START = date(2019, 3, 1)


def random_crisis(seed, steps=70, order=0, corrections=False):
    """`order` shuffles only what should not matter: admissions, rows and the keys of a report."""
    return Crisis(seed, order, corrections).play(steps)


class Crisis:
    def __init__(self, seed, order=0, corrections=False):
        self.corrections = corrections
        self.chance, self.order, self.today = random.Random(seed), random.Random(order), START
        self.ficc = self.chance.random() < 0.6
        self.divisions = ["GSD", "MBSD"] if self.ficc else ["NSCC"]
        self.house, self.events = House("ficc" if self.ficc else "nscc", str(START)), []

    def amount(self, millions):
        return dollars(self.chance.randint(1, millions * 10**8))

    def shuffled(self, items):
        return self.order.sample(list(items), len(items))

    def soon(self):
        return str(self.today + timedelta(self.chance.randint(0, 14)))

    def rows(self, **fields):
        return self.shuffled([{"member": m} | {name: make() for name, make in fields.items()} for m in MEMBERS])

    def play(self, steps):
        house = self.house
        kinds = dict.fromkeys(MEMBERS, "dealer") | {"K": "inter_dealer_broker"}
        kinds |= {"S": "sponsored", "P": "ccit", "J": "ccit_joint_account"} if self.ficc else {}
        for division in self.divisions:
            for member, kind in self.shuffled(kinds.items()):
                house.send("member.admit", member=member, division=division, kind=kind, since="2018-01-02")
            for day in ("2018-01-02", "2019-01-15"):
                rows = self.rows(date=lambda day=day: day, required=lambda: self.amount(40))
                house.send("deposits.record", division=division, rows=rows)
            house.send("collateral.record", division=division, rows=self.rows(cash=lambda: self.amount(30)))
            house.attempt("joint_account.instruct", account="J", division=division, shares={"P": "1"})
        house.attempt("special_deposits.record", form="mutual_fund", rows=self.rows(amount=lambda: self.amount(9)))
        house.send("rates.record", rows=[{"date": str(START + timedelta(n)), "rate": "2.4"} for n in range(0, 600, 4)])
        for _ in range(steps):
            kind, data = self.command()
            rush = kind == "withdrawal.submit" and self.chance.random() < (0.7 if "service" in data else 0.1)
            for others in [{"member": member} for member in MEMBERS] if rush else [{}]:
                house.attempt(kind, **data | others)
        return self.finish()

    def finish(self):
        """Leave nothing waiting: for a capital figure, a round, a repayment or the next change of date."""
        for _ in range(4):
            self.today += timedelta(45)
            self.house.advance(str(self.today))
            for year in range(2018, self.today.year + 1):
                for end in ("03-31", "06-30", "09-30", "12-31"):
                    self.house.attempt("capital.record", quarter_end=f"{year}-{end}", amount="30000000.01")
        return self.house

    def command(self):
        pick = self.chance.choice
        division, member = pick(self.divisions), pick(MEMBERS)
        who = {"member": member, "division": division}
        what = {"event": pick(self.events or ["none"]), "division": division}
        service = {"service": "mutual_fund"} if not self.ficc and self.chance.random() < 0.4 else {}
        if self.chance.random() < 0.2:
            self.today += timedelta(pick([1, 1, 2, 3, 8]))
            return "date.advance", {"date": str(self.today)}
        if self.chance.random() < (0.06 if self.events else 0.7):
            self.events.append(event := f"event-{len(self.events)}")
            if self.chance.random() < 0.8:
                return "member.cease_to_act", {"event": event, "member": member}
            return "non_default_loss.declare", {"event": event, "divisions": self.shuffled(self.divisions)}
        if self.corrections and self.chance.random() < 0.3:
            return self.correction(who, what, service)
        if service and self.chance.random() < 0.2:
            return "service_loss.report", service | {"event": what["event"], "amount": self.amount(200)}
        losses = dict(self.shuffled([(name, self.amount(pick([20, 200]))) for name in self.divisions]))
        trades = dict(self.shuffled([(name, self.amount(30)) for name in ("S", "J")])) if self.ficc else {}
        report = {"event": what["event"], "losses": losses}
        return pick(
            [
                *[("loss.report", report)] * 3,
                ("loss.report", report | {"counterparty_losses": {division: trades | {member: self.amount(90)}}}),
                *[("withdrawal.submit", who | service | {"effective_date": self.soon()})] * 5,
                ("withdrawal.void", who | service | {"reason": "kept trading"}),
                *[("payment.record", who | {"amount": self.amount(60)})] * 2,
                ("capital.record", {"quarter_end": "2018-12-31", "amount": self.amount(60)}),
                ("capital.record", {"quarter_end": "2018-12-31", "amount": self.amount(60)}),
                ("contribution.top_up", {"amount": self.amount(9), "resolution": "r"}),
                ("recovery.record", what | {"amount": self.amount(20)}),
                ("calendar.amend", {"day": self.soon(), "open": pick([True, False]), "reason": "r"}),
                ("deposits.record", {"division": division, "rows": self.rows(required=lambda: self.amount(60))}),
                ("member.give_termination_notice", who | {"termination_date": self.soon()}),
                ("member.accept_termination", who),
                ("trade.record", who | {"settlement_date": self.soon()}),
                ("deposit.apply", who),
                ("excess_deposit.request", who | {"amount": self.amount(3)}),
                ("unpaid_allocation.report", what),
                ("defaulter_resources.record", what | {"agreement": "cross_guaranty", "amount": "5000", "hold": True}),
                ("off_market_loss.report", what | {"counterparty": member, "amount": self.amount(9)}),
                ("clearing_fund.use", what | {"use": self.amount(1), "amount": self.amount(50)}),
                ("member.confirm_settled", who),
                ("deposit.return", who),
                ("member.readmit", who),
            ]
        )

    def correction(self, who, what, service):
        pick, amount = self.chance.choice, self.chance.choice(["0", self.amount(20), self.amount(200)])
        periods = [str(day) for day in self.house.state("membership").periods.get(who["division"], ())]
        payments = [notice["number"] for notice in self.house.notices("payment.received", **who)]
        revision = {"event": what["event"], "losses": dict.fromkeys(self.divisions, amount)}
        received_on = str(self.today - timedelta(self.chance.randint(1, 9)))
        kind, data = pick(
            [
                *[("loss.revise", revision)] * 4,
                (
                    "loss.revise",
                    revision | {"counterparty_losses": {what["division"]: {"S": self.amount(30), "B": "9"}}},
                ),
                ("off_market_loss.revise", what | {"counterparty": who["member"], "amount": amount}),
                ("service_loss.revise", {"event": what["event"], "service": "mutual_fund", "amount": amount}),
                ("defaulter_resources.revise", what | {pick(["deposit", "receipts"]): amount}),
                ("defaulter_resources.record", what | {"agreement": "cross_guaranty", "amount": self.amount(60)}),
                (
                    "clearing_fund.revise",
                    {"use": pick([*self.house.state("membership").liquidity_uses, "u"]), "unrepaid": amount},
                ),
                ("enforcement.reverse", who | {"of": pick(["deposit.apply", "unpaid_allocation.report"])}),
                ("member.amend", who | {"kind": pick(["dealer", "inter_dealer_broker", "sponsored"])}),
                (
                    "roster.restate",
                    service | {"division": who["division"], "event_period": pick(periods or [str(START)])},
                ),
                ("event.rescind", {"event": what["event"]}),
                ("capital.revise", {"quarter_end": "2018-12-31", "amount": amount}),
                ("contribution.revise_top_up", {"amount": amount}),
                ("recovery.revise", what | {"amount": amount}),
                ("payment.reverse", who | {"receipt": pick(payments or ["N-1"])}),
                ("credit.refund", who | {"amount": self.amount(5)}),
                ("withdrawal.void", who | service | {"in_error": True}),
                *[("withdrawal.submit", who | service | {"effective_date": self.soon(), "received_on": received_on})]
                * 2,
                ("collateral.record", {"division": who["division"], "rows": self.rows(cash=lambda: self.amount(30))}),
            ]
        )
        return kind, data | ({"reason": "r"} if "reason" in catalogue.command_named(kind).model_fields else {})
