"""Notices about the bank's receipts."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import bank as events
from backstop.contracts.notices import bank as notices
from backstop.money import usd
from backstop.service import HouseState
from backstop_notifications.issuing import Told, told


def opened(house: HouseState, event: events.SuspenseOpened) -> Iterator[Notice]:
    what = "A receipt" if event.direction == "credit" else "A return"
    known = (f" from {event.payer}" if event.payer else "") + (f" ({event.reference})" if event.reference else "")
    text = f"{what} of {usd(event.amount)}{known} is in suspense as {event.item}: {event.reason}."
    yield notices.SuspenseOpenedNotice(**event.model_dump(exclude={"wire"}), text=text)


def cleared(house: HouseState, event: events.SuspenseCleared) -> Iterator[Notice]:
    fate = {
        "assigned": f"is booked to {event.member} in {event.division}",
        "dismissed": f"is dismissed: {(event.reason or '').rstrip('.')}",
        "returned": "is cleared, since a return and its payment are now both on record",
        "itemised": "is cleared, since the bank has now reported that part of the batch by itself",
    }[event.how]
    left = f" {usd(event.remaining)} remains." if event.remaining else ""
    text = f"{usd(event.amount)} of suspense item {event.item} {fate}.{left}"
    yield notices.SuspenseClearedNotice(**event.model_dump(), text=text)


def account_changed(house: HouseState, event: events.AccountChanged) -> Iterator[Notice]:
    state = "now" if event.registered else "no longer"
    text = f"The account {event.account} is {state} registered for {event.member} in {event.division}."
    yield notices.AccountChangedNotice(**event.model_dump(), text=text)


RULES: list[Told] = [
    told(events.SuspenseOpened, opened),
    told(events.SuspenseCleared, cleared),
    told(events.AccountChanged, account_changed),
]
