"""What a defaulter is told it owes (GSD Rule 4 §7)."""

from collections.abc import Iterator

from backstop.contracts.base import Event, Notice
from backstop.contracts.events import membership as events
from backstop.contracts.events.allocation import RecoveryShared
from backstop.contracts.events.restatements import LossesRestated
from backstop.contracts.notices import membership as notices
from backstop.contracts.notices.corrections import LossRestatedNotice
from backstop.money import Cents, usd
from backstop.service import on
from backstop_notifications.issuing import told
from backstop_notifications.state import RecoveryNoted, State


def _claim(
    house: State, defaulter: str, division: str, event: str, loss: Cents, applied: Cents, claim: Cents
) -> Notice:
    claim -= house.recovered_today(event, division)
    text = (
        f"{defaulter} is liable for a {division} loss of {usd(loss)} on its default, and its own resources met "
        f"{usd(applied)} of it. In all it owes {usd(claim)} for the default, whoever else is charged."
    )
    return notices.DefaultLossNotice(
        member=defaulter, division=division, event=event, loss=loss, resources_applied=applied, claim=claim, text=text
    )


def loss_reported(house: State, event: events.LossReported) -> Iterator[Notice]:
    """A loss that comes from a service's waterfall was told of then, so only its resources are news."""
    for loss in event.losses:
        applied, new = loss.reported - loss.remaining, 0 if event.origin == "service" else loss.reported
        if event.defaulter is not None and (new or applied):
            yield _claim(house, event.defaulter, loss.division, event.event, new, applied, loss.claim)


def off_market_loss_reported(house: State, event: events.OffMarketLossReported) -> Iterator[Notice]:
    yield _claim(house, event.defaulter, event.division, event.event, sum(event.charges.values()), 0, event.claim)


def service_loss_reported(house: State, event: events.ServiceLossReported) -> Iterator[Notice]:
    yield _claim(
        house, event.defaulter, event.division, event.event, event.reported, event.deposit_applied, event.claim
    )


def receipt_recorded(house: State, event: events.ReceiptRecorded) -> Iterator[Notice]:
    text = (
        f"{event.division} has received {usd(event.amount)} for {event.defaulter} under a "
        f"{event.agreement.replace('_', '-')} agreement."
    )
    if event.met:
        text += f" {usd(event.met)} of it meets loss that was not yet noticed."
    if event.met < event.amount:
        text += f" {'The rest' if event.met else 'It'} goes against the next losses, after the deposit."
    yield notices.ReceiptNotice(member=event.defaulter, **event.model_dump(exclude={"defaulter", "number"}), text=text)


def losses_restated(house: State, event: LossesRestated) -> Iterator[Notice]:
    """Nothing is said of a loss that is only shared differently, unless that is all that happened."""
    for loss in event.losses:
        if (loss.was, loss.resources_were) == (loss.loss, loss.resources_applied) and event.rosters:
            continue
        claim = loss.claim - house.recovered_today(loss.event, loss.division) if loss.defaulter else 0
        change = "stays at" if loss.loss == loss.was else f"was {usd(loss.was)}, and is now"
        text = f"The {loss.division} loss on {loss.event} {change} {usd(loss.loss)} ({event.reason})."
        if loss.defaulter:
            text += f" {loss.defaulter}'s own resources meet {usd(loss.resources_applied)}, and it owes {usd(claim)}."
        fields = loss.model_dump(include={"division", "event", "was", "loss", "resources_applied"})
        yield LossRestatedNotice(member=loss.defaulter, claim=claim, reason=event.reason, text=text, **fields)


def note_recovery(house: State, event: RecoveryShared) -> Iterator[Event]:
    yield RecoveryNoted(event=event.event, division=event.division, amount=event.amount)


RULES = [
    on(RecoveryShared, note_recovery),
    told(LossesRestated, losses_restated),
    told(events.LossReported, loss_reported),
    told(events.OffMarketLossReported, off_market_loss_reported),
    told(events.ServiceLossReported, service_loss_reported),
    told(events.ReceiptRecorded, receipt_recorded),
]
