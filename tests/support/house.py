"""A house in memory, driven as a user would drive it: JSON commands in, JSON notices out."""

import json
from decimal import Decimal
from itertools import count

from backstop.contracts.envelope import write_command
from backstop_views.wiring import new_simulation


def millions(amount):
    return f"{Decimal(str(amount)) * 1_000_000:.2f}"


class House:
    def __init__(self, rulebook="ficc", date="2019-03-01"):
        self.simulation = new_simulation()
        self.bodies = []
        self.lines = []
        self._ids = count(1)
        self.send("house.open", rulebook=rulebook, date=date)

    def play(self, body):
        played = self.simulation.send(body)
        self.bodies.append(body)
        self.lines += played.notices
        return played

    def attempt(self, type, /, **data):
        return self.play(write_command(type, data, source="test", id=str(next(self._ids))))

    def send(self, type, /, **data):
        """Send a command that must be accepted."""
        outcome = self.attempt(type, **data).outcome
        assert not outcome.rejected, outcome.reason
        return self

    def refused(self, type, /, **data):
        """Send a command that must be refused and issue no notice, and return the reason."""
        played = self.attempt(type, **data)
        assert played.outcome.rejected, f"{type} was accepted"
        assert not played.notices
        return played.outcome.reason

    def advance(self, date):
        return self.send("date.advance", date=date)

    def admit(self, division, deposits, since="2018-01-02", **fields):
        """Admit members, each with a Required Fund Deposit in millions that has stood since admission."""
        for member in deposits:
            self.send("member.admit", member=member, division=division, since=since, **fields)
        rows = [{"member": member, "date": since, "required": millions(m)} for member, m in deposits.items()]
        return self.send("deposits.record", division=division, rows=rows)

    def notices(self, type, **fields):
        """The data of the notices of a type that have these values."""
        found = [notice["data"] for notice in map(json.loads, self.lines) if notice["type"] == type]
        return [data for data in found if all(data[name] == value for name, value in fields.items())]

    def amounts(self, type, **fields):
        """The summed `amount` of such notices, by member."""
        totals = {}
        for data in self.notices(type, **fields):
            totals[data.get("member")] = totals.get(data.get("member"), 0) + Decimal(data["amount"])
        return {member: f"{total:.2f}" for member, total in totals.items()}

    def state(self, service):
        return self.simulation.states[service]
