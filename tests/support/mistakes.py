"""A seeded crisis told twice: once without a mistake, and once with a mistake that is corrected some commands later."""

import json
import random
from datetime import date, timedelta
from decimal import Decimal

from backstop.money import dollars
from tests.support.house import House
from tests.support.random_crisis import MEMBERS, Crisis

# What these take depends on what is owed when they are sent, so they are not the same command in the two houses.
BY_WHAT_IS_OWED = (
    "deposit.apply",
    "unpaid_allocation.report",
    "member.readmit",
    "excess_deposit.request",
    "deposit.return",
)
# The correction of each gives the right total, which is the clean house's only until the next of its kind.
TOTALS = {
    "recovery.record": ("recovery.revise", ("event", "division")),
    "off_market_loss.report": ("off_market_loss.revise", ("event", "division", "counterparty")),
    "service_loss.report": ("service_loss.revise", ("event", "service")),
    "contribution.top_up": ("contribution.revise_top_up", ()),
}
KINDS = [
    *["loss.report"] * 4,
    *TOTALS,
    "capital.record",
    "deposits.record",
    "member.admit",
    "collateral.record",
    "withdrawal.submit",
    "a withdrawal that nobody gave",
    "a default that never was",
]
WHY = {"reason": "mistyped"}


class Story:
    """`wrong` goes in place of the command at `at`, and `corrections` go in before the command at `found`."""

    def __init__(self, seed):
        self.seed = seed
        whole = Crisis(seed).play(60)
        opening, *commands = map(json.loads, whole.bodies)
        self.rulebook, self.start = opening["data"]["rulebook"], opening["data"]["date"]
        self.commands = [(c["type"], c["data"]) for c in commands if c["type"] not in BY_WHAT_IS_OWED]
        self.commands = self.accepted()
        self.kind = KINDS[seed % len(KINDS)]

    def accepted(self):
        house = House(self.rulebook, self.start)
        return [(kind, data) for kind, data in self.commands if not house.attempt(kind, **data).outcome.rejected]

    def both(self):
        """The clean house and the corrected one, or None if this crisis has no place for its mistake.

        A command that only one of them would take is left out of both, as is a withdrawal that falls in another round.
        """
        while plan := self.mistake():
            at, wrong, found, corrections = plan
            clean, corrected = House(self.rulebook, self.start), House(self.rulebook, self.start)
            for place, (kind, data) in enumerate(self.commands):
                if place == found:
                    before = len(corrected.lines)
                    if any(corrected.attempt(k, **d).outcome.rejected for k, d in corrections(corrected)):
                        return None
                    self.moved_money = any(b'"type":"loss_allocation.' in line for line in corrected.lines[before:])
                taken = _outcome(clean, kind, data)
                if place == at:
                    if taken is None or any(corrected.attempt(k, **d).outcome.rejected for k, d in wrong):
                        return None
                elif taken is None or taken != _outcome(corrected, kind, data):
                    del self.commands[place]
                    break
            else:
                return clean, corrected
        return None

    def mistake(self):
        chance, invented = random.Random(self.seed), " " in self.kind
        wanted = "loss.report" if invented else self.kind
        end = [place for place, (kind, _) in enumerate(self.commands) if kind == "date.advance"][-4]
        places = [place for place, (kind, _) in enumerate(self.commands[:end]) if kind == wanted]
        if not places:
            return None
        at = chance.choice(places)
        data = self.commands[at][1]
        wrong, corrections, until = getattr(self, "_" + self.kind.replace(".", "_").replace(" ", "_"), self._total)(
            at, data, chance
        )
        later = [place for place in range(at + 1, end) if until(*self.commands[place])]
        last = min([end, *later])
        # A mistake in the books costs nothing until there is a loss.
        first_loss = next((place for place, (kind, _) in enumerate(self.commands) if kind == "loss.report"), at)
        first = min(max(at, first_loss) + 1, last)
        return at, wrong, chance.randint(first, min(last, first + 30)), corrections

    def _day(self, at):
        return next((data["date"] for kind, data in reversed(self.commands[:at]) if kind == "date.advance"), self.start)

    def _so_far(self, at, kind, **same):
        return [data for own, data in self.commands[: at + 1] if own == kind and same.items() <= data.items()]

    def _loss_report(self, at, data, chance):
        wrong = data | {"losses": {name: _mistyped(amount, chance) for name, amount in data["losses"].items()}}
        reports = self._so_far(at, "loss.report", event=data["event"])
        totals = {name: str(sum(Decimal(r["losses"].get(name, 0)) for r in reports)) for name in data["losses"]}
        fix = "loss.revise", {"event": data["event"], "losses": totals} | WHY
        return (
            [("loss.report", wrong)],
            lambda house: [fix],
            lambda k, d: k == "loss.report" and d["event"] == data["event"],
        )

    def _total(self, at, data, chance):
        revision, keys = TOTALS[self.kind]
        same = {key: data[key] for key in keys}
        total = str(sum(Decimal(own["amount"]) for own in self._so_far(at, self.kind, **same)))
        wrong = self.kind, data | {"amount": _mistyped(data["amount"], chance)}
        return [wrong], lambda house: [(revision, same | {"amount": total} | WHY)], lambda k, d: k == self.kind

    def _capital_record(self, at, data, chance):
        """A revision replaces every figure for the quarter, so the crisis has only this one."""
        self.commands[:] = [(k, d | {"amount": data["amount"]} if k == self.kind else d) for k, d in self.commands]
        wrong = self.kind, data | {"amount": _mistyped(data["amount"], chance)}
        return [wrong], lambda house: [("capital.revise", data | WHY)], lambda k, d: False

    def _deposits_record(self, at, data, chance):
        day = self._day(at)
        rows = [{"date": day} | row for row in data["rows"]]
        wrong = data | {"rows": [row | {"required": _mistyped(row["required"], chance)} for row in rows]}
        fix = [(self.kind, data | {"rows": rows})]
        return (
            [(self.kind, wrong)],
            lambda house: fix + _restated(house, data["division"]),
            lambda k, d: k == self.kind and d["division"] == data["division"],
        )

    def _member_admit(self, at, data, chance):
        other = {"dealer": "inter_dealer_broker", "inter_dealer_broker": "dealer"}.get(data["kind"])
        wrong = data | ({"kind": other} if other else {"since": "2018-06-01"})
        fix = [("member.amend", data | WHY)]
        return [(self.kind, wrong)], lambda house: fix + _restated(house, data["division"]), lambda k, d: False

    def _collateral_record(self, at, data, chance):
        def late(house):
            division = data["division"]
            used = {
                row["member"]: min(Decimal(row["cash"]), _own_loss(house, row["member"], division))
                for row in data["rows"]
            }
            applied = [
                {"member": member, "division": division, "amount": str(amount)}
                for member, amount in used.items()
                if amount
            ]
            return [(self.kind, data), *(("deposit.apply", fields) for fields in applied)]

        return [], late, lambda k, d: k in ("recovery.record", "defaulter_resources.record", "service_loss.report")

    def _withdrawal_submit(self, at, data, chance):
        day = self._day(at)
        fix = self.kind, data | {"received_on": day}
        return [], lambda house: [fix], lambda k, d: d.get("member") == data["member"] and k != "payment.record"

    def _a_withdrawal_that_nobody_gave(self, at, data, chance):
        who = {"member": chance.choice(MEMBERS), "division": chance.choice(sorted(data["losses"]))}
        day = self._day(at)
        wrong = "withdrawal.submit", who | {"effective_date": str(date.fromisoformat(day) + timedelta(7))}
        fix = "withdrawal.void", who | {"in_error": True} | WHY
        return [("loss.report", data), wrong], lambda house: [fix], lambda k, d: d.get("member") == who["member"]

    def _a_default_that_never_was(self, at, data, chance):
        losses = {name: _mistyped(amount, chance) for name, amount in data["losses"].items()}
        wrong = [
            ("loss.report", data),
            ("member.cease_to_act", {"event": "never", "member": (member := chance.choice(MEMBERS))}),
            ("loss.report", {"event": "never", "losses": losses}),
        ]
        fix = [
            ("loss.revise", {"event": "never", "losses": dict.fromkeys(losses, "0")} | WHY),
            ("event.rescind", {"event": "never"} | WHY),
        ]
        # An event that joined its period would keep that period's first day.
        return (
            wrong,
            lambda house: fix,
            lambda k, d: d.get("member") == member or k in ("member.cease_to_act", "non_default_loss.declare"),
        )


def _outcome(house, kind, data):
    played = house.attempt(kind, **data)
    told = [json.loads(line)["data"] for line in played.notices] if kind == "withdrawal.submit" else []
    return None if played.outcome.rejected else [(notice["event_period"], notice["round"]) for notice in told[:1]]


def _mistyped(amount, chance):
    return dollars(max(1, int(Decimal(amount) * 100 * Decimal(chance.choice(["10", "0.1", "2.5", "0.6", "0.001"])))))


def _restated(house, division):
    periods = house.state("membership").periods.get(division, {}).values()
    frozen = [str(period.first_day) for period in periods if period.roster is not None]
    return [("roster.restate", {"division": division, "event_period": day} | WHY) for day in frozen]


def _own_loss(house, member, division):
    """All that its default has cost, but for what its counterparties alone bear."""
    state = house.state("allocation")
    if member not in state.plan.defaults.get(division, {}):
        return 0
    fall = state.waterfalls[division][state.plan.defaults[division][member]]
    return Decimal(fall.reported - fall.off_the_market - fall.defaulters_resources) / 100
