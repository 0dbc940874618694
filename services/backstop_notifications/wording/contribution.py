"""The Corporate Contribution."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import contribution as events
from backstop.contracts.events.credits import ContributionRestored, ContributionUsed
from backstop.contracts.notices import contribution as notices
from backstop.contracts.notices.corrections import CapitalDiffersNotice, CorporationRevisedNotice
from backstop.contracts.notices.credits import ContributionRestoredNotice
from backstop.money import usd
from backstop.service import HouseState
from backstop_notifications.issuing import told


def applied(house: HouseState, event: ContributionUsed | events.ContributionApplied) -> Iterator[Notice]:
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


def restored(house: HouseState, event: ContributionRestored) -> Iterator[Notice]:
    text = (
        f"{usd(event.amount)} of the Corporate Contribution is no longer needed for the {event.division} Event Period "
        f"from {event.event_period}, and is restored."
    )
    if event.from_board:
        text += f" {usd(event.from_board)} of it is the Board's."
    if event.reduced_until is not None:
        text += f" Periods that begin by {event.reduced_until} can have {usd(event.remaining)}."
    elif event.amount > event.from_board:
        text += " Its use is wholly undone, and no longer reduces it for later periods."
    yield ContributionRestoredNotice(**event.model_dump(exclude={"event"}), text=text)


def capital_differs(house: HouseState, event: events.CapitalDiffers) -> Iterator[Notice]:
    text = (
        f"The capital requirement at {event.quarter_end} is now {usd(event.recorded)}, but a contribution was set from "
        f"{usd(event.used)}. No notice changes until operations send capital.revise."
    )
    yield CapitalDiffersNotice(**dict(event), text=text)


def figure_revised(house: HouseState, event: events.FigureRevised) -> Iterator[Notice]:
    text = f"The figure for {event.what} was {usd(event.was)}, and is now {usd(event.amount)} ({event.reason})."
    yield CorporationRevisedNotice(**dict(event), text=text)


def topped_up(house: HouseState, event: events.BoardToppedUp) -> Iterator[Notice]:
    purpose = "losses not yet noticed" + (f" of {event.event}" if event.event else "")
    text = f"The Board has added {usd(event.amount)} to the Corporate Contribution, for {purpose}."
    yield notices.ContributionToppedUpNotice(amount=event.amount, event=event.event, text=text)


def capital_awaited(house: HouseState, event: events.CapitalFigureAwaited) -> Iterator[Notice]:
    text = (
        f"The loss of {event.event}, and any after it, waits for the General Business Risk Capital Requirement "
        f"at {event.quarter_end}. Send it with capital.record."
    )
    yield notices.CapitalAwaitedNotice(**dict(event), text=text)


RULES = [
    told(ContributionUsed, applied),
    told(ContributionRestored, restored),
    told(events.CapitalDiffers, capital_differs),
    told(events.FigureRevised, figure_revised),
    told(events.ContributionApplied, applied),
    told(events.BoardToppedUp, topped_up),
    told(events.CapitalFigureAwaited, capital_awaited),
]
