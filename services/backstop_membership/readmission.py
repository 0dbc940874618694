"""Readmission, at FICC only after paying what the cap spared, with interest (GSD Rule 4 §7)."""

from collections.abc import Iterator, Mapping
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from backstop.calendar import ONE_DAY
from backstop.contracts.base import Event
from backstop.contracts.commands.members import QuoteReadmission, ReadmitMember, RecordRates
from backstop.contracts.events.clearing_fund import ReadmissionPriced
from backstop.contracts.events.membership import MemberReadmitted
from backstop.money import Cents, round_half_up, usd
from backstop.service import Refusal
from backstop_membership.events import RatesRecorded
from backstop_membership.members import Membership
from backstop_membership.state import State
from backstop_membership.terminations import end_changed

DAYS_IN_YEAR = 360
# A rate stands over a weekend and the holidays beside it. A longer gap is missing data.
LONGEST_GAP_DAYS = 4


class Spared(NamedTuple):
    """What a cap spared a member on one day, with the exact interest for the `days` since."""

    day: date
    amount: Cents
    days: int
    interest: Fraction


def federal_funds_rate(percents: Mapping[date, Decimal], day: date) -> Fraction:
    for gap in range(LONGEST_GAP_DAYS + 1):
        if (percent := percents.get(day - ONE_DAY * gap)) is not None:
            return Fraction(percent) / 100
    raise Refusal(f"there is no federal funds rate for {day}: send rates.record first")


def accrued(amount: Cents, since: date, paid_on: date, percents: Mapping[date, Decimal], margin: Decimal) -> Fraction:
    """Simple interest at each day's rate plus the margin, from a loss's day to the day before payment."""
    rates = (federal_funds_rate(percents, since + ONE_DAY * day) for day in range((paid_on - since).days))
    return amount * sum((rate + Fraction(margin) for rate in rates), Fraction()) / DAYS_IN_YEAR


def interest(spared: Mapping[date, Cents], paid_on: date, percents: Mapping[date, Decimal], margin: Decimal) -> Cents:
    """On all the losses that a cap spared, rounded once."""
    parts = (accrued(amount, day, paid_on, percents, margin) for day, amount in spared.items())
    return round_half_up(sum(parts, Fraction()))


def spared_with_interest(state: State, member: str, division: str) -> list[Spared]:
    margin, losses = state.rulebook.clearing_fund.readmission_interest_margin, []
    for day, amount in sorted(state.membership(member, division).spared.items()):
        due = accrued(amount, day, state.today, state.federal_funds_percent, margin.value) if margin else Fraction()
        losses.append(Spared(day, amount, (state.today - day).days, due))
    return losses


def record_rates(state: State, command: RecordRates) -> Iterator[Event]:
    percents: dict[date, Decimal] = {}
    for row in sorted(command.rows, key=lambda row: (row.date, str(row.rate))):
        if not -1 <= row.rate <= 100:
            raise Refusal(f"{row.rate} on {row.date} is not a rate in percent")
        if percents.setdefault(row.date, row.rate) != row.rate:
            raise Refusal(f"there are two different rates for {row.date}")
    yield RatesRecorded(percents=percents)


def quote(state: State, command: QuoteReadmission) -> Iterator[Event]:
    yield _price(state, state.membership(command.member, command.division), paid=False)


def readmit(state: State, command: ReadmitMember) -> Iterator[Event]:
    membership = state.membership(command.member, command.division)
    price = _price(state, membership, paid=True)
    if membership.outstanding:
        raise Refusal(f"{command.member} must first pay the {usd(membership.outstanding)} owed on its notices")
    if command.amount != (due := price.spared + price.interest):
        raise Refusal(
            f"{command.member} must pay {usd(due)} today, not {usd(command.amount)}: "
            f"{usd(price.spared)} that its cap spared it, and {usd(price.interest)} of interest"
        )
    yield price
    yield MemberReadmitted(
        member=command.member,
        division=command.division,
        since=state.today,
        spared=price.spared,
        interest=price.interest,
    )
    yield end_changed(membership)


def _price(state: State, membership: Membership, paid: bool) -> ReadmissionPriced:
    if membership.default is not None:
        raise Refusal(f"{membership.member} defaulted in {membership.division}: a successor needs a new id")
    if not membership.has_left_by(state.today):
        raise Refusal(f"{membership.member} has not left {membership.division}")
    margin = state.rulebook.clearing_fund.readmission_interest_margin
    return ReadmissionPriced(
        member=membership.member,
        division=membership.division,
        spared=sum(membership.spared.values()),
        interest=interest(membership.spared, state.today, state.federal_funds_percent, margin.value) if margin else 0,
        paid=paid,
    )
