"""What a defaulter is told it owes (GSD Rule 4 §7)."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import membership as events
from backstop.contracts.notices import membership as notices
from backstop.money import Cents, usd
from backstop.service import HouseState
from backstop_notifications.issuing import told


def _claim(defaulter: str, division: str, event: str, loss: Cents, applied: Cents, claim: Cents) -> Notice:
    text = (
        f"{defaulter} is liable for a {division} loss of {usd(loss)} on its default, and its own resources met "
        f"{usd(applied)} of it. In all it owes {usd(claim)} for the default, whoever else is charged."
    )
    return notices.DefaultLossNotice(
        member=defaulter, division=division, event=event, loss=loss, resources_applied=applied, claim=claim, text=text
    )


def loss_reported(house: HouseState, event: events.LossReported) -> Iterator[Notice]:
    """A loss that comes from a service's waterfall was told of then, so only its resources are news."""
    for loss in event.losses:
        applied, new = loss.reported - loss.remaining, 0 if event.origin == "service" else loss.reported
        if event.defaulter is not None and (new or applied):
            yield _claim(event.defaulter, loss.division, event.event, new, applied, loss.claim)


def off_market_loss_reported(house: HouseState, event: events.OffMarketLossReported) -> Iterator[Notice]:
    yield _claim(event.defaulter, event.division, event.event, sum(event.charges.values()), 0, event.claim)


def service_loss_reported(house: HouseState, event: events.ServiceLossReported) -> Iterator[Notice]:
    yield _claim(event.defaulter, event.division, event.event, event.reported, event.deposit_applied, event.claim)


def receipt_recorded(house: HouseState, event: events.ReceiptRecorded) -> Iterator[Notice]:
    text = (
        f"{event.division} has received {usd(event.amount)} for {event.defaulter} under a "
        f"{event.agreement.replace('_', '-')} agreement. It goes against the next losses, after the deposit."
    )
    yield notices.ReceiptNotice(member=event.defaulter, **event.model_dump(exclude={"defaulter"}), text=text)


RULES = [
    told(events.LossReported, loss_reported),
    told(events.OffMarketLossReported, off_market_loss_reported),
    told(events.ServiceLossReported, service_loss_reported),
    told(events.ReceiptRecorded, receipt_recorded),
]
