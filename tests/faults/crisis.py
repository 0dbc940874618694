"""A seeded crisis without end, in which every service and both flows against the arrows have work."""

from datetime import date, timedelta
from itertools import count
from random import Random

from backstop.contracts.envelope import write_command

FIRST_MONDAY = date(2019, 3, 4)
SURVIVORS = ("C", "D", "E")
SINCE = "2018-01-02"


def crisis(seed=0, payments=6):
    """Commands as they go on the stream. Each act is a default, with about this many payments."""
    ids = count(1)
    for kind, data in _steps(Random(seed), payments):
        yield write_command(kind, data, source="crisis", id=f"c-{next(ids)}")


def _steps(random, payments):
    yield "house.open", {"rulebook": "ficc", "date": str(FIRST_MONDAY)}
    yield from _admissions(random, SURVIVORS)
    peaks = {"date": "2018-09-12", "receive": "30000000000.00", "deliver": "9000000000.00"}
    yield "cclf.record_obligations", {"rows": [{"member": member, **peaks} for member in SURVIVORS]}
    look_back = {"look_back_start": "2018-07-01", "look_back_end": "2018-12-31"}
    yield "cclf.size", {**look_back, "effective_on": str(FIRST_MONDAY)}
    yield "margin.set_haircuts", {"rows": [{"haircut_class": "illiquid", "rate": "0.05"}]}
    yield "margin.record_capital", {"rows": [{"member": "C", "capital": "90000000000.00"}]}
    for act in count():
        yield from _default(random, act, FIRST_MONDAY + timedelta(weeks=3 * act), payments)


def _admissions(random, members):
    for member in members:
        yield "member.admit", {"member": member, "division": "GSD", "since": SINCE}
    rows = [{"member": member, "date": SINCE, "required": _millions(random, 500, 900)} for member in members]
    yield "deposits.record", {"division": "GSD", "rows": rows}


def _default(random, act, monday, payments):
    defaulter, leaver, event = f"X{act}", f"W{act}", f"default-{act}"
    yield from _admissions(random, (defaulter, leaver))
    quarter_end = date(monday.year, monday.month - (monday.month - 1) % 3, 1) - timedelta(1)
    yield "capital.record", {"quarter_end": str(quarter_end), "amount": "98000000.00"}
    held = {"security": "S", "kind": "mbs", "haircut_class": "illiquid", "market_value": _millions(random, 9000, 20000)}
    yield "margin.record_positions", {"rows": [{"member": "C", **held}]}
    yield "margin.calculate", {}
    yield "date.advance", {"date": str(monday + timedelta(1))}
    yield "member.cease_to_act", {"event": event, "member": defaulter}
    owed = {"member": "D", "amount": _millions(random, 10, 90), "security": "S", "security_class": "treasury"}
    yield "cclf.declare_event", {"event": event, "pricing_rate": "0.02", "obligations": [owed]}
    yield "loss.report", {"event": event, "losses": {"GSD": _millions(random, 4000, 6000)}}
    yield "withdrawal.submit", {"member": leaver, "division": "GSD", "effective_date": str(monday + timedelta(18))}
    for _ in range(payments):
        payer = random.choice((*SURVIVORS, leaver, "NOBODY"))
        yield "payment.record", {"member": payer, "division": "GSD", "amount": _millions(random, 1, 9)}
    yield "date.advance", {"date": str(monday + timedelta(10))}
    yield "recovery.record", {"event": event, "division": "GSD", "amount": _millions(random, 1, 90)}
    yield "date.advance", {"date": str(monday + timedelta(21))}


def _millions(random, least, most):
    return f"{random.randrange(least * 10**6, most * 10**6)}.{random.randrange(100):02}"
