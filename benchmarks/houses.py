"""A seeded generator of realistic houses: a few giants, a long tail, some brokers, and many sponsored funds.

`python -m benchmarks.houses > crisis.json` writes a crisis at real size as a scenario.
"""

import json
import random
from dataclasses import dataclass
from datetime import date, timedelta
from typing import Any

from backstop.contracts.envelope import write_command
from backstop.money import dollars

Step = dict[str, Any]

DEFAULT_DAY = date(2019, 3, 4)
CLEARING_FUND = 25_000_000_000_00
EVENT = "default-1"


@dataclass(frozen=True)
class Crisis:
    """`setup` runs up to the default. `loss` needs a second round, which comes in the `aftermath`."""

    tier_one: list[str]
    tier_two: list[str]
    setup: list[Step]
    loss: Step
    aftermath: list[Step]

    @property
    def steps(self) -> list[Step]:
        return [*self.setup, self.loss, *self.aftermath]

    def scenario(self) -> str:
        return json.dumps({"rulebook": "ficc", "steps": self.steps})


def crisis(tier_one: int = 220, tier_two: int = 2500, days: int = 365, seed: int = 2017) -> Crisis:
    """The first Tier One member, which is the largest, defaults after `days` of daily deposits."""
    chance = random.Random(seed)
    dealers, funds = [f"M{n:04}" for n in range(tier_one)], [f"S{n:05}" for n in range(tier_two)]
    start = DEFAULT_DAY - timedelta(days)
    sizes = sorted((chance.lognormvariate(0, 1.5) for _ in dealers), reverse=True)
    levels = {member: CLEARING_FUND * size / sum(sizes) for member, size in zip(dealers, sizes, strict=True)}
    setup = [_step(start, "member.admit", member=member, kind=_kind(chance)) for member in dealers]
    setup += [_step(start, "member.admit", member=fund, kind="sponsored") for fund in funds]
    for day in (start + timedelta(n) for n in range(days + 1)):
        if day.weekday() < 5 or day == start:
            rows = [{"member": m, "required": _amount(level * chance.uniform(0.8, 1.2))} for m, level in levels.items()]
            setup.append(_step(day, "deposits.record", rows=rows))
    defaulter = dealers[0]
    setup += [
        _step(DEFAULT_DAY, "collateral.record", rows=[{"member": defaulter, "cash": _amount(1.2 * levels[defaulter])}]),
        {"date": str(DEFAULT_DAY), "type": "capital.record", "quarter_end": "2018-12-31", "amount": "98000000.00"},
        {"date": str(DEFAULT_DAY), "type": "member.cease_to_act", "event": EVENT, "member": defaulter},
    ]
    counterparties = {member: _amount(levels[member] * chance.uniform(1, 2)) for member in dealers[1:]}
    counterparties |= {fund: _amount(CLEARING_FUND / 10 / tier_two * chance.uniform(0.1, 2)) for fund in funds}
    loss = {
        "date": str(DEFAULT_DAY),
        "type": "loss.report",
        "event": EVENT,
        "losses": {"GSD": _amount(1.5 * CLEARING_FUND)},
        "counterparty_losses": {"GSD": counterparties},
    }
    due, deadline = DEFAULT_DAY + timedelta(2), DEFAULT_DAY + timedelta(7)
    payers = [member for member in counterparties if chance.random() < 0.9]
    aftermath = [_step(due, "payment.record", member=member, amount=counterparties[member]) for member in payers]
    leavers = chance.sample(dealers[1:], tier_one // 10)
    aftermath += [
        _step(deadline, "withdrawal.submit", member=member, effective_date="2019-03-29") for member in leavers
    ]
    aftermath.append(_step(deadline + timedelta(7), "recovery.record", event=EVENT, amount="1000000000.00"))
    return Crisis(dealers, funds, setup, loss, aftermath)


def bodies(steps: list[Step], source: str, today: str | None = None) -> list[bytes]:
    """Steps as entries of the commands stream. With no `today`, the house is opened first."""
    commands = [] if today else [("house.open", {"rulebook": "ficc", "date": steps[0]["date"]})]
    today = today or steps[0]["date"]
    for step in steps:
        if step["date"] != today:
            today = step["date"]
            commands.append(("date.advance", {"date": today}))
        commands.append((step["type"], {name: value for name, value in step.items() if name not in ("date", "type")}))
    return [write_command(kind, data, source=source, id=str(n)) for n, (kind, data) in enumerate(commands)]


def _step(day: date, kind: str, /, **fields: Any) -> Step:
    return {"date": str(day), "type": kind, "division": "GSD", **fields}


def _kind(chance: random.Random) -> str:
    return chance.choices(["dealer", "bank", "inter_dealer_broker"], [60, 35, 5])[0]


def _amount(cents: float) -> str:
    return dollars(max(1, round(cents)))


if __name__ == "__main__":
    print(crisis().scenario())
