"""Time and memory of the daily margin calculation.

200 portfolios of 500 positions, over ten years of made-up curves at fourteen tenors. The minimum margin is on.
Every position has its own coupon and a maturity drawn from thirty years of days, which is far more variety than the
Treasury issues. On the third day the books are CUSIPs and par amounts, from a security master of every kind.
"""

import random
import resource
from datetime import date, timedelta
from itertools import count
from time import perf_counter

from backstop.contracts.envelope import write_command
from backstop.cusips import check_digit_fault
from backstop_views.wiring import new_simulation
from benchmarks.figures import Figure, under

PORTFOLIOS, POSITIONS = 200, 500
TENORS = [f"{months} Mo" for months in (1, 1.5, 2, 3, 4, 6)] + [f"{years} Yr" for years in (1, 2, 3, 5, 7, 10, 20, 30)]
REAL_TENORS = ["DFII10", "DFII20", "DFII30"]
FIRST_DAY, SECOND_DAY, THIRD_DAY = date(2025, 6, 2), date(2025, 6, 3), date(2025, 6, 4)


def curves(chance, last=THIRD_DAY):
    level, day = 3.0, last - timedelta(days=3662)
    while (day := day + timedelta(days=1)) <= last:
        if day.weekday() < 5:
            level += chance.gauss((3 - level) / 500, 0.05)
            for place, tenor in enumerate(TENORS + REAL_TENORS):
                yield {
                    "date": str(day),
                    "factor": tenor,
                    "percent": f"{level + place / 12 + chance.gauss(0, 0.01):.2f}",
                }


def positions(chance, members, day=SECOND_DAY):
    for member in members:
        for number in range(POSITIONS):
            yield {
                "member": member,
                "security": f"{member}-{number}",
                "kind": "bond",
                "par": str(chance.randrange(-50_000, 80_000) * 1000),
                "coupon": f"{chance.randrange(1, 56) / 800:.5f}",
                "maturity": str(day + timedelta(days=chance.randrange(1, 30 * 365))),
            }


def securities(chance):
    kinds = [{"kind": "note", "coupon": "0.04"}] * 6 + [{"kind": "strips"}] * 2
    kinds += [{"kind": "tips", "coupon": "0.02", "index_ratio": "1.25"}, {"kind": "frn", "index_spread": "0.001"}]
    cusips = (f"912{number:06}" for number in range(15_000))
    for cusip in (cusip for cusip in cusips if not check_digit_fault(cusip)):
        maturity = THIRD_DAY + timedelta(days=chance.randrange(1, 30 * 365))
        yield {"security": cusip, "maturity": str(maturity)} | chance.choice(kinds)


def by_cusip(chance, members, master):
    for member in members:
        for entry in chance.sample(master, POSITIONS):
            yield {"member": member, "security": entry["security"], "par": str(chance.randrange(-50, 80) * 10**6)}


def figures():
    chance, house, ids = random.Random(1), new_simulation(), count()

    def send(kind, **data):
        body = write_command(kind, data, source="benchmark", id=str(next(ids)))
        started = perf_counter()
        played = house.send(body)
        seconds = perf_counter() - started
        assert not played.outcome.rejected, played.outcome.reason
        return seconds, played.notices

    def calculate():
        seconds, notices = send("margin.calculate")
        assert sum(b'"margin.required_fund_deposit"' in notice for notice in notices) == PORTFOLIOS
        return seconds

    members = [f"M{number:03}" for number in range(PORTFOLIOS)]
    send("house.open", rulebook="ficc", date=str(FIRST_DAY))
    for member in members:
        send("member.admit", member=member, division="GSD")
    send("margin.set_groups", rows=[{"product": "treasury", "minimum_volatility": "0.005"}])
    send("margin.set_model", minimum_margin=True)
    send("margin.record_capital", rows=[{"member": member, "capital": "1000000000"} for member in members])
    send("margin.record_market_data", rows=list(curves(chance)))
    recording, _ = send("margin.record_positions", rows=list(positions(chance, members)))
    first = calculate()
    send("date.advance", date=str(SECOND_DAY))
    send("margin.record_positions", rows=list(positions(chance, members)))
    second = calculate()
    send("date.advance", date=str(THIRD_DAY))
    send("margin.record_securities", rows=(master := list(securities(chance))))
    send("margin.record_positions", rows=list(by_cusip(chance, members, master)))
    third = calculate()

    yield Figure(f"Margin: recording {PORTFOLIOS} portfolios of {POSITIONS} positions", f"{recording:.2f} s")
    yield under("Margin: calculating them over ten years, with the minimum margin", first, 2, "s")
    yield under("Margin: the next day, with all positions new, so priced twice", second, 2, "s")
    yield under("Margin: the day after, all new again, by CUSIP and of every kind", third, 2, "s")
    yield under(
        "Margin: the whole process's peak memory", resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024, 500, "MB"
    )
