"""Notices about the Clearing Fund."""

from datetime import date

from backstop.contracts.base import Notice
from backstop.contracts.fields import Money


class DeficiencyNotice(Notice, type="deposit.deficiency"):
    """A call to replenish. It replaces any earlier one for that deposit, which is a `service`'s if it names one."""

    member: str
    division: str
    amount: Money
    required: Money
    actual: Money
    due_on: date
    service: str | None = None


class ReplenishedNotice(Notice, type="deposit.replenished"):
    """A member's deficiency has ended."""

    member: str
    division: str
    service: str | None = None


class ExcessNotice(Notice, type="excess_deposit.decided"):
    """The answer to a request for an excess deposit."""

    member: str
    division: str
    form: str
    returned: Money
    withheld: Money
    grounds: list[str]


class SubstitutionNotice(Notice, type="securities.substituted"):
    """Pledged securities were released."""

    member: str
    division: str
    released: Money
    cash: Money
    securities: Money


class DepositAppliedNotice(Notice, type="deposit.applied"):
    """A member's deposit was applied to these overdue notices."""

    member: str
    division: str
    amount: Money
    notices: dict[str, Money]
    outstanding: Money


class MovedToDefaultNotice(Notice, type="payment.moved_to_default"):
    """These overdue notices are closed, and the member owes their sum as a loss on its default."""

    member: str
    division: str
    event: str
    amount: Money
    notices: dict[str, Money]
    outstanding: Money


class ReturnScheduledNotice(Notice, type="deposit.return_scheduled"):
    """The latest day for the return of each form of a former member's deposit."""

    member: str
    division: str
    return_by: dict[str, date]


class ReturnDueNotice(Notice, type="deposit.return_due", audience="operations"):
    """Today is the last day to return a former member's deposit."""

    former_member: str
    division: str
    amount: Money
    forms: list[str]


class ReturnedNotice(Notice, type="deposit.returned"):
    """A former member's deposit has been returned."""

    member: str
    division: str
    amount: Money
    forms: list[str]


class LiquidityUseNotice(Notice, type="clearing_fund.in_use", audience="operations"):
    """Where a use of the Clearing Fund stands, after it is made or repaid."""

    use: str
    event: str
    division: str
    unrepaid: Money
    repay_by: date


class LiquidityLossNotice(Notice, type="clearing_fund.use_became_loss", audience="all"):
    """A use of the Clearing Fund was not repaid in time, and is a default loss."""

    use: str
    event: str
    division: str
    amount: Money


class LossHeldNotice(Notice, type="loss.held", audience="operations"):
    """A loss cannot enter the waterfall until its roster can be drawn up."""

    event: str
    reason: str


class ReadmissionNotice(Notice, type="readmission.amount"):
    """What readmission costs today. If it is `paid`, the member is readmitted."""

    member: str
    division: str
    amount: Money
    spared: Money
    interest: Money
    paid: bool
