"""Notices that an amount has come down, or has changed hands again."""

from datetime import date

from backstop.contracts.base import Notice
from backstop.contracts.fields import Money


class CreditNotice(Notice, type="loss_allocation.credit"):
    """Less is due on these `notices`, by the `amounts` given. A member's charge is its notices less its credits.

    `outstanding` and `credit` are what the member then owes and is owed in the division.
    """

    member: str
    division: str
    event_period: date
    amount: Money
    notices: list[str]
    amounts: dict[str, Money]
    reason: str
    service: str | None
    to_deposit: Money
    off_its_default: Money
    outstanding: Money
    credit: Money


class RoundCancelledNotice(Notice, type="loss_allocation.round_cancelled", audience="all"):
    """A round has no charge left, and its number is free again."""

    division: str
    event_period: date
    round: int
    service: str | None


class UnallocatedReducedNotice(Notice, type="loss_allocation.unallocated_reduced", audience="operations"):
    """So much of what was reported as unallocated no longer is."""

    division: str
    event_period: date
    amount: Money


class ServiceLossTakenBackNotice(Notice, type="loss_allocation.taken_back_from_members", audience="all"):
    """Less of an NSCC service's loss goes to the general waterfall than was noticed."""

    event: str
    division: str
    service: str
    amount: Money


class ContributionRestoredNotice(Notice, type="corporate_contribution.restored", audience="all"):
    """Less of the corporation's money is needed than was applied. `amount` includes `from_board`.

    If the whole use is undone, `reduced_until` is null and `remaining` is the whole contribution.
    """

    division: str
    event_period: date
    amount: Money
    remaining: Money
    from_board: Money
    reduced_until: date | None


class PaymentReversedNotice(Notice, type="payment.reversed"):
    """A payment no longer counts. `notices` are owed again by these amounts, on their original due dates."""

    member: str
    division: str
    amount: Money
    outstanding: Money
    reason: str
    reference: str | None
    notices: dict[str, Money]
    credit: Money


class EnforcementReversedNotice(Notice, type="enforcement.reversed"):
    """Notices that were met from the deposit or, with an `event`, moved to a default, are owed again."""

    member: str
    division: str
    event: str | None
    amount: Money
    notices: dict[str, Money]
    outstanding: Money
    reason: str


class CreditRefundedNotice(Notice, type="credit.refunded"):
    """A credit was paid back. `credit` is what is left of it."""

    member: str
    division: str
    amount: Money
    credit: Money


class RecoveryReversedNotice(Notice, type="recovery.reversed"):
    """So much of a recovery's credit is taken back. `member` is null for the corporation's."""

    member: str | None
    division: str
    amount: Money
    event: str


class RecoveryAppliedNotice(Notice, type="recovery.applied", audience="operations"):
    """So much of a recovery meets loss that was not yet noticed. It is negative if a restatement lowers that."""

    event: str
    division: str
    amount: Money


class RecoveryRedirectedNotice(Notice, type="recovery.redirected"):
    """A defaulter's share of a recovery goes to its own default. It is negative if a restatement lowers that."""

    member: str
    division: str
    amount: Money
    event: str


class InterestCreditedNotice(Notice, type="readmission.interest_credited"):
    """A share of the interest that a readmitted member paid. `member` is null for the corporation's."""

    member: str | None
    division: str
    amount: Money
