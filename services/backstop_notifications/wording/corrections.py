"""Members, rosters and events that have been put right, or may need to be."""

from collections.abc import Iterator

from backstop.contracts.base import Notice
from backstop.contracts.events.membership import LossEventRescinded, MemberAmended
from backstop.contracts.events.restatements import LossesRestated, RostersDiffer
from backstop.contracts.notices import corrections as notices
from backstop.service import HouseState, some_of
from backstop_notifications.issuing import told


def amended(house: HouseState, event: MemberAmended) -> Iterator[Notice]:
    name, family = f" ({event.name})" if event.name else "", f" in the family {event.family}" if event.family else ""
    text = (
        f"{event.member}{name} is on record in {event.division} as a Tier {'One' if event.tier == 1 else 'Two'} "
        f"{event.kind.replace('_', ' ')} member{family}, since {event.since} ({event.reason})."
    )
    yield notices.MemberAmendedNotice(**dict(event), text=text)


def rosters_differ(house: HouseState, event: RostersDiffer) -> Iterator[Notice]:
    periods = f"Period{'s' * (len(event.event_periods) > 1)} from {' and '.join(map(str, event.event_periods))}"
    text = (
        f"What is now on record for {some_of(event.members)} would change the frozen roster of the {event.division} "
        f"Event {periods}. No notice changes until operations send roster.restate."
    )
    yield notices.RosterDiffersNotice(**dict(event), text=text)


def rosters_restated(house: HouseState, event: LossesRestated) -> Iterator[Notice]:
    for roster in event.rosters:
        scope = f"{roster.division} {roster.service.replace('_', ' ')}" if roster.service else roster.division
        text = f"The {scope} roster of the Event Period from {roster.event_period} is drawn again ({event.reason})."
        yield notices.RosterRestatedNotice(**roster.model_dump(exclude={"members"}), reason=event.reason, text=text)


def rescinded(house: HouseState, event: LossEventRescinded) -> Iterator[Notice]:
    what = f"The default of {event.defaulter}" if event.defaulter else f"The non-default loss event {event.event}"
    yield notices.EventRescindedNotice(
        event=event.event,
        defaulter=event.defaulter,
        divisions=list(event.event_periods),
        reason=event.reason,
        text=f"{what} is rescinded in {' and '.join(event.event_periods)} ({event.reason}).",
    )
    for division in event.cancelled:
        text = f"The {division} Event Period from {event.event_periods[division]} has no other event, and is cancelled."
        yield notices.EventPeriodCancelledNotice(
            division=division, event_period=event.event_periods[division], text=text
        )


RULES = [
    told(MemberAmended, amended),
    told(RostersDiffer, rosters_differ),
    told(LossesRestated, rosters_restated),
    told(LossEventRescinded, rescinded),
]
