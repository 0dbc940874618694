"""The Corporate Contribution."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import contribution as events
from backstop.contracts.notices import contribution as notices
from backstop.money import usd
from backstop.service import HouseState
from backstop_notifications.issuing import told


def applied(house: HouseState, event: events.ContributionApplied) -> Iterator[Notice]:
    text = (
        f"{house.rulebook.corporation} has applied a Corporate Contribution of {usd(event.amount)} "
        f"to the {event.division} Event Period from {event.event_period}."
    )
    if event.from_board:
        text += f" The Board added {usd(event.from_board)} of it."
    if event.reduced_until is not None:
        text += (
            f" The contribution is reduced to {usd(event.remaining)} for periods that begin by {event.reduced_until}."
        )
    yield notices.ContributionAppliedNotice(**event.model_dump(exclude={"event"}), text=text)


def topped_up(house: HouseState, event: events.BoardToppedUp) -> Iterator[Notice]:
    purpose = "further losses" + (f" of {event.event}" if event.event else "")
    text = f"The Board has added {usd(event.amount)} to the Corporate Contribution, for {purpose}."
    yield notices.ContributionToppedUpNotice(amount=event.amount, event=event.event, text=text)


def capital_awaited(house: HouseState, event: events.CapitalFigureAwaited) -> Iterator[Notice]:
    text = (
        f"The loss of {event.event}, and any after it, waits for the General Business Risk Capital Requirement "
        f"at {event.quarter_end}. Send it with capital.record."
    )
    yield notices.CapitalAwaitedNotice(**dict(event), text=text)


RULES = [
    told(events.ContributionApplied, applied),
    told(events.BoardToppedUp, topped_up),
    told(events.CapitalFigureAwaited, capital_awaited),
]
