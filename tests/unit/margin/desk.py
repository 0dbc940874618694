"""A house whose VaR can be worked in the head.

The 10-year yield alternates between 3.00% and 3.10%, so every change across three curves is 10 basis points up
or down, and the VaR of a DV01 is ten times it. The 2-year yield stays at 3.00%.
"""

from datetime import date, timedelta

from tests.support.house import House


def weekdays(last, count):
    day, days = date.fromisoformat(last), []
    while len(days) < count:
        days += [day] if day.weekday() < 5 else []
        day -= timedelta(days=1)
    return days[::-1]


def sawtooth(last, count=250, factor="10 Yr", levels=("3.00", "3.10")):
    """The last level is the first of the two."""
    days = weekdays(last, count)[::-1]
    return [{"date": str(day), "factor": factor, "percent": levels[place % 2]} for place, day in enumerate(days)]


class Desk(House):
    def __init__(self, today="2019-03-05", dv01s=None, **admission):
        super().__init__(date=today)
        rows = sawtooth(today) + sawtooth(today, factor="2 Yr", levels=("3.00", "3.00"))
        self.send("margin.record_market_data", rows=rows)
        for member, dv01 in ({"A": 100_000} if dv01s is None else dv01s).items():
            self.join(member, **admission).hold(member, dv01)

    def join(self, member, capital="1000000000", **admission):
        self.send("member.admit", member=member, division="GSD", **{"since": "2017-01-03"} | admission)
        return self.send("margin.record_capital", rows=[{"member": member, "capital": capital}]) if capital else self

    def hold(self, member, dv01, tenor="10 Yr", **row):
        row |= {"member": member, "tenor": tenor, "dv01": str(dv01)}
        return self.send("margin.record_sensitivities", rows=[row])

    def positions(self, *rows, member="A"):
        numbered = [{"member": member, "security": f"S{place}"} | row for place, row in enumerate(rows, 1)]
        return self.send("margin.record_positions", rows=numbered)

    def charges(self, member="A", **amounts):
        return self.send("margin.record_charges", rows=[{"member": member} | amounts])

    def close(self, day, percent):
        """Move to a day, and record its 10-year yield."""
        rows = [{"date": day, "factor": "10 Yr", "percent": percent}]
        return self.advance(day).send("margin.record_market_data", rows=rows)

    def backtests(self, days, *deficiencies, **flags):
        """A run of days to yesterday, of which the oldest have these deficiencies. A pair marks a blackout one."""
        yesterday = self.state("margin").today - timedelta(days=1)
        rows = [{"member": "A", "date": str(day), "deficiency": "0"} | flags for day in weekdays(str(yesterday), days)]
        for row, deficiency in zip(rows, deficiencies, strict=False):
            blackout = isinstance(deficiency, tuple)
            row |= {"deficiency": str(deficiency[0] if blackout else deficiency), "blackout": blackout}
        return self.send("margin.record_backtests", rows=rows)

    def deposit(self, member="A"):
        """Calculate, and give the member's notice."""
        return self._calculated("margin.required_fund_deposit", member)

    def portfolio(self, member="A"):
        return self.deposit(member)["portfolios"][0]

    def var(self, member="A"):
        return self.portfolio(member)["var_charge"]

    def doubts(self, member="A"):
        return [doubt["kind"] for doubt in self.deposit(member)["doubts"]]

    def _calculated(self, type, member):
        before = len(self.notices(type, member=member))
        fresh = self.send("margin.calculate").notices(type, member=member)[before:]
        assert len(fresh) == 1, self.lines[-1]
        return fresh[0]
