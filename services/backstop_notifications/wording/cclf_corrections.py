"""Mistakes in a CCLF Event, put right."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import cclf_financing as events
from backstop.contracts.notices import cclf_financing as notices
from backstop.money import usd
from backstop.service import HouseState
from backstop_notifications.issuing import told


def draw_reversed(house: HouseState, event: events.DrawReversed) -> Iterator[Notice]:
    draw = f"The latest CCLF draw for {event.event}, made on {event.drawn_on}, is reversed."
    text = (
        f"{draw} {usd(event.restored)} goes back to the other liquid resources, and {usd(event.unfinanced)} is "
        f"unfinanced. The reason: {event.reason}"
    )
    yield notices.CclfDrawReversedNotice(**event.model_dump(exclude={"members"}), text=text)
    for member in event.members:
        text = f"{draw} What it told {member} to deliver, suppress or lend no longer holds. The reason: {event.reason}"
        yield notices.CclfInstructionsWithdrawnNotice(
            event=event.event, member=member, drawn_on=event.drawn_on, reason=event.reason, text=text
        )


def repurchase_cancelled(house: HouseState, event: events.RepurchaseCancelled) -> Iterator[Notice]:
    text = (
        f"The repurchase of {usd(event.amount)} of {event.transaction} on {event.repurchase_date} is cancelled. "
        f"{event.member} is not to deliver {event.security} for it, and the repo runs on. The reason: {event.reason}"
    )
    yield notices.CclfRepurchaseCancelledNotice(**event.model_dump(exclude={"number"}), text=text)


def ending_reversed(house: HouseState, event: events.EndingReversed) -> Iterator[Notice]:
    text = (
        f"{usd(event.amount)} of {event.transaction} did not end on {event.ended_on}. Nothing is due for that, and "
        f"anything that was paid or delivered is to be returned. The reason: {event.reason}"
    )
    yield notices.CclfEndingReversedNotice(**dict(event), text=text)


def event_ended(house: HouseState, event: events.CclfEventEnded) -> Iterator[Notice]:
    text = (
        f"Important Notice: the default of {event.defaulter} is rescinded, and its CCLF Event has ended. "
        "Nothing more will be financed for it, and no delivery need be suppressed."
    )
    yield notices.CclfEventEndedNotice(event=event.event, defaulter=event.defaulter, text=text)


def holder_restored(house: HouseState, event: events.HolderRestored) -> Iterator[Notice]:
    text = (
        f"The default of {event.member} is rescinded, so {usd(event.amount)} of {event.transaction} runs again, "
        f"to {event.termination_date}. Any repurchase that was cancelled will be noticed afresh."
    )
    yield notices.CclfHolderRestoredNotice(**dict(event), text=text)


RULES = [
    told(events.DrawReversed, draw_reversed),
    told(events.RepurchaseCancelled, repurchase_cancelled),
    told(events.EndingReversed, ending_reversed),
    told(events.CclfEventEnded, event_ended),
    told(events.HolderRestored, holder_restored),
]
