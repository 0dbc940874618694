"""Calls, excess deposits, enforcement, returns, uses of the Clearing Fund, and readmission."""

from collections.abc import Iterable, Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import clearing_fund as events
from backstop.contracts.events.allocation import OverdueClosed
from backstop.contracts.notices import clearing_fund as notices
from backstop.money import usd
from backstop.service import HouseState
from backstop_notifications.issuing import told

_GROUNDS = {
    "watch_list": "it is on the Watch List",
    "expected_activity": "its activity is expected to differ materially",
    "unpaid_obligation": "it has a payment outstanding",
    "loss_allocation_cap": "its deposit is retained up to its Loss Allocation Cap",
}


def _listed(forms: Iterable[str]) -> str:
    return ", ".join(form.replace("_", " ") for form in forms)


def deficiency_changed(house: HouseState, event: events.DeficiencyChanged) -> Iterator[Notice]:
    deposit = f"{event.division} {_listed([event.service])}" if event.service else event.division
    if not event.amount:
        text = f"{event.member}'s {deposit} deposit meets its Required Fund Deposit again."
        yield notices.ReplenishedNotice(member=event.member, division=event.division, service=event.service, text=text)
        return
    due_on = house.calendar.payment_day(house.calendar.days_before(house.today, 1)[0], 1)
    text = (
        f"{event.member} must add {usd(event.amount)} to its {deposit} deposit on {due_on}: "
        f"it has {usd(event.actual)} against a Required Fund Deposit of {usd(event.required)}."
    )
    yield notices.DeficiencyNotice(**dict(event), due_on=due_on, text=text)


def excess_decided(house: HouseState, event: events.ExcessDecided) -> Iterator[Notice]:
    text = f"{usd(event.returned)} of {event.member}'s excess {event.division} deposit is returned."
    if event.withheld:
        text += f" {usd(event.withheld)} is withheld: {'; '.join(_GROUNDS[ground] for ground in event.grounds)}."
    yield notices.ExcessNotice(**dict(event), text=text)


def substituted(house: HouseState, event: events.SecuritiesSubstituted) -> Iterator[Notice]:
    text = (
        f"{usd(event.released)} of {event.member}'s securities are released from pledge to {event.division}, "
        f"against {usd(event.cash)} in cash and {usd(event.securities)} in other securities."
    )
    yield notices.SubstitutionNotice(**dict(event), text=text)


def overdue_closed(house: HouseState, event: OverdueClosed) -> Iterator[Notice]:
    amount, which = sum(event.applied.values()), ", ".join(event.applied)
    fields = event.model_dump(include={"member", "division", "outstanding"})
    left = f"It has {usd(event.outstanding)} left to pay on its {event.division} notices."
    if event.event is None:
        text = f"{usd(amount)} of {event.member}'s deposit has been applied to {which}. {left}"
        yield notices.DepositAppliedNotice(**fields, notices=event.applied, amount=amount, text=text)
    else:
        text = f"{event.member} now owes the {usd(amount)} unpaid on {which} as a loss on {event.event}. {left}"
        yield notices.MovedToDefaultNotice(**fields, notices=event.applied, amount=amount, event=event.event, text=text)


def return_scheduled(house: HouseState, event: events.ReturnScheduled) -> Iterator[Notice]:
    days = "; ".join(f"{_listed([form])} by {day}" for form, day in event.return_by.items())
    text = f"{event.member} has met its obligations to {event.division}, which will return its deposit: {days}."
    yield notices.ReturnScheduledNotice(**dict(event), text=text)


def return_fell_due(house: HouseState, event: events.ReturnFellDue) -> Iterator[Notice]:
    text = (
        f"Today is the last day to return {usd(event.amount)} of {event.member}'s {event.division} deposit "
        f"({_listed(event.forms)}). Record it with deposit.return."
    )
    yield notices.ReturnDueNotice(former_member=event.member, **event.model_dump(exclude={"member"}), text=text)


def returned(house: HouseState, event: events.DepositReturned) -> Iterator[Notice]:
    text = f"{event.division} has returned {usd(event.amount)} to {event.member} ({_listed(event.forms)})."
    yield notices.ReturnedNotice(**dict(event), text=text)


def use_changed(house: HouseState, event: events.LiquidityUseChanged) -> Iterator[Notice]:
    repay_by = house.calendar.on_or_after(event.last_day)
    text = f"{usd(event.unrepaid)} of the {event.division} Clearing Fund is in use under {event.use}."
    if event.unrepaid:
        text += f" What is not repaid by the close of {repay_by} becomes a loss on {event.event}."
    yield notices.LiquidityUseNotice(**event.model_dump(exclude={"last_day"}), repay_by=repay_by, text=text)


def use_lapsed(house: HouseState, event: events.LiquidityUseLapsed) -> Iterator[Notice]:
    text = (
        f"{usd(event.amount)} of the {event.division} Clearing Fund, used for liquidity, was not repaid in time. "
        f"It is a loss on {event.event}."
    )
    yield notices.LiquidityLossNotice(**dict(event), text=text)


def loss_held(house: HouseState, event: events.LossHeld) -> Iterator[Notice]:
    text = f"A loss on {event.event} is held, and is tried again at each close of business: {event.reason}."
    yield notices.LossHeldNotice(**dict(event), text=text)


def readmission_priced(house: HouseState, event: events.ReadmissionPriced) -> Iterator[Notice]:
    amount = event.spared + event.interest
    outcome = "is readmitted to {}, having paid" if event.paid else "can be readmitted to {} today by paying"
    text = (
        f"{event.member} {outcome.format(event.division)} {usd(amount)}: "
        f"{usd(event.spared)} that its cap spared it, and {usd(event.interest)} of interest."
    )
    if event.paid and amount:
        text += " That is passed on to those who bore it."
    yield notices.ReadmissionNotice(**dict(event), amount=amount, text=text)


RULES = [
    told(events.DeficiencyChanged, deficiency_changed),
    told(events.ExcessDecided, excess_decided),
    told(events.SecuritiesSubstituted, substituted),
    told(OverdueClosed, overdue_closed),
    told(events.ReturnScheduled, return_scheduled),
    told(events.ReturnFellDue, return_fell_due),
    told(events.DepositReturned, returned),
    told(events.LiquidityUseChanged, use_changed),
    told(events.LiquidityUseLapsed, use_lapsed),
    told(events.LossHeld, loss_held),
    told(events.ReadmissionPriced, readmission_priced),
]
