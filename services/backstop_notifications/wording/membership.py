"""The calendar, defaults, Event Periods and terminations."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events import membership as events
from backstop.contracts.events.house import CalendarAmended
from backstop.contracts.notices import membership as notices
from backstop.service import HouseState
from backstop_notifications.issuing import told


def calendar_amended(house: HouseState, event: CalendarAmended) -> Iterator[Notice]:
    status = "open" if event.open else "closed"
    verb = "is" if event.day == house.today else "will be"
    text = f"{house.rulebook.corporation} {verb} {status} for business on {event.day}: {event.reason}"
    yield notices.CalendarAmendedNotice(day=event.day, open=event.open, text=text)


def declared(house: HouseState, event: events.LossEventDeclared) -> Iterator[Notice]:
    divisions = list(event.event_periods)
    where = " and ".join(f"{name} (Event Period from {day})" for name, day in event.event_periods.items())
    if event.defaulter is None:
        text = f"The Board has declared a non-default loss event, {event.event}, in {where}."
        yield notices.NonDefaultLossNotice(event=event.event, divisions=divisions, text=text)
    else:
        text = f"{house.rulebook.corporation} has ceased to act for {event.defaulter} in {where}."
        yield notices.CeasedToActNotice(event=event.event, defaulter=event.defaulter, divisions=divisions, text=text)


def period_opened(house: HouseState, event: events.EventPeriodOpened) -> Iterator[Notice]:
    text = (
        f"An Event Period runs in {event.division} from {event.event_period} to {event.last_day}. "
        "Those who are members on its first day share the losses of every event in it."
    )
    yield notices.EventPeriodOpenedNotice(**dict(event), text=text)


def period_extended(house: HouseState, event: events.EventPeriodExtended) -> Iterator[Notice]:
    text = f"The {event.division} Event Period from {event.event_period} now ends on {event.last_day}."
    yield notices.EventPeriodExtendedNotice(**dict(event), text=text)


def termination_due(
    house: HouseState, event: events.TerminationNoticeGiven | events.TerminationAcceptanceOverdue
) -> Iterator[Notice]:
    overdue = event.accept_by < house.today
    text = (
        f"{event.member} has given notice to leave {event.division}. "
        f"Acceptance {'was' if overdue else 'is'} due by {event.accept_by}."
    )
    yield notices.TerminationDueNotice(
        terminating_member=event.member, division=event.division, accept_by=event.accept_by, overdue=overdue, text=text
    )


def termination_accepted(house: HouseState, event: events.TerminationAccepted) -> Iterator[Notice]:
    text = (
        f"{event.member} leaves {event.division} on {event.termination_date}, and may submit no trades from then. "
        "It remains liable for every Event Period that begins before that day."
    )
    yield notices.TerminationAcceptedNotice(
        terminating_member=event.member, division=event.division, termination_date=event.termination_date, text=text
    )


def termination_voided(house: HouseState, event: events.TerminationVoided) -> Iterator[Notice]:
    text = f"{event.member}'s Voluntary Termination Notice in {event.division} is void: {event.reason}."
    yield notices.TerminationVoidedNotice(**dict(event), text=text)


RULES = [
    told(CalendarAmended, calendar_amended),
    told(events.LossEventDeclared, declared),
    told(events.EventPeriodOpened, period_opened),
    told(events.EventPeriodExtended, period_extended),
    told(events.TerminationNoticeGiven, termination_due),
    told(events.TerminationAcceptanceOverdue, termination_due),
    told(events.TerminationAccepted, termination_accepted),
    told(events.TerminationVoided, termination_voided),
]
