"""What membership publishes about the Clearing Fund."""

from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.fields import Money
from backstop.topology import MEMBERSHIP


class DeficiencyChanged(Event, type="deposit.deficiency_changed", publisher=MEMBERSHIP):
    member: str
    division: str
    amount: Money
    required: Money
    actual: Money
    service: str | None = None


class ExcessDecided(Event, type="deposit.excess_decided", publisher=MEMBERSHIP):
    member: str
    division: str
    form: str
    returned: Money
    withheld: Money
    grounds: list[str]


class SecuritiesSubstituted(Event, type="deposit.securities_substituted", publisher=MEMBERSHIP):
    member: str
    division: str
    released: Money
    cash: Money
    securities: Money


class DepositApplied(Event, type="deposit.applied", publisher=MEMBERSHIP):
    member: str
    division: str
    amount: Money


class UnpaidAllocationReported(Event, type="unpaid_allocation.reported", publisher=MEMBERSHIP):
    member: str
    division: str
    event: str
    amount: Money


class ReturnScheduled(Event, type="deposit.return_scheduled", publisher=MEMBERSHIP):
    member: str
    division: str
    return_by: dict[str, date]


class ReturnFellDue(Event, type="deposit.return_fell_due", publisher=MEMBERSHIP):
    member: str
    division: str
    amount: Money
    forms: list[str]


class DepositReturned(Event, type="deposit.returned", publisher=MEMBERSHIP):
    member: str
    division: str
    amount: Money
    forms: list[str]


class LiquidityUseChanged(Event, type="clearing_fund.use_changed", publisher=MEMBERSHIP):
    """What is `unrepaid` at the close of the first Business Day from `last_day` becomes a loss."""

    use: str
    event: str
    division: str
    unrepaid: Money
    last_day: date


class LiquidityUseLapsed(Event, type="clearing_fund.use_lapsed", publisher=MEMBERSHIP):
    use: str
    event: str
    division: str
    amount: Money


class LossHeld(Event, type="loss.held", publisher=MEMBERSHIP):
    """A loss that arose by itself cannot be refused, so it waits until a roster can be drawn up."""

    event: str
    reason: str


class ReadmissionPriced(Event, type="readmission.priced", publisher=MEMBERSHIP):
    member: str
    division: str
    spared: Money
    interest: Money
    paid: bool
