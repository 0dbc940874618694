"""Frozen rosters that no longer match what is on record: telling operations, and drawing them again."""

from collections.abc import Iterable, Iterator, Mapping
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.corrections import RestateRoster
from backstop.contracts.commands.deposits import RecordDeposits
from backstop.contracts.events.membership import RosterEntry, RosterFrozen
from backstop.contracts.events.restatements import RostersDiffer
from backstop.service import Refusal, some_of
from backstop_membership.events import LossEntry
from backstop_membership.loss_events import EventPeriod
from backstop_membership.restatement import Restatement, with_figures
from backstop_membership.rosters import aggregate_average_rfd, draw_up_roster, is_on_roster, look_back, roster_entry
from backstop_membership.special_services import participants
from backstop_membership.state import State
from backstop_membership.waterfall import counterparty_figures


def report_differences(state: State, division: str, members: Mapping[str, date]) -> Iterator[Event]:
    """Each member's record has changed from a day. No notice changes by itself."""
    periods, differing = [], set[str]()
    for period in state.periods.get(division, {}).values():
        reached = [member for member, since in members.items() if since <= period.first_day]
        if period.roster is not None and reached and (found := set(_differing(state, period, reached))):
            periods.append(period.first_day)
            differing |= found
    if periods:
        yield RostersDiffer(division=division, event_periods=periods, members=sorted(differing))


def _differing(state: State, period: EventPeriod, members: Iterable[str]) -> Iterator[str]:
    days, first_day = look_back(state, period.first_day), period.first_day
    for membership in map(state.members[period.division].__getitem__, members):
        now = roster_entry(membership, days, first_day) if is_on_roster(state, membership, first_day) else None
        was = (period.roster or {}).get(membership.member)
        if now != was and not membership.escapes(first_day, membership.announced_withdrawal):
            yield membership.member


def restate_roster(state: State, command: RestateRoster) -> Iterator[Event]:
    division, first_day, service = command.division, command.event_period, command.service
    state.check_division(division)
    periods = state.periods.get(division, {})
    if (period := periods.get(first_day)) is None:
        known = f": it has those from {some_of(list(map(str, periods)))}" if periods else ""
        raise Refusal(f"{division} has no Event Period from {first_day}{known}")
    if service not in period.service_rosters if service else period.roster is None:
        raise Refusal(f"that period's {service or division} roster is not frozen: its first loss will draw it up")
    members = participants(state, period, service) if service else draw_up_roster(state, period)
    restatement = Restatement(state, command.reason)
    if not service:
        with_roster(state, restatement, period, members, reclassify=True)
    yield from restatement.events(
        [RosterFrozen(division=division, event_period=first_day, members=members, service=service)]
    )


def with_roster(
    state: State, restatement: Restatement, period: EventPeriod, roster: Mapping[str, RosterEntry], reclassify: bool
) -> None:
    """The period's reports take the roster's weight and, to `reclassify`, each counterparty's tier of today."""
    division, weight = period.division, aggregate_average_rfd(state, period, roster)
    for event, loss_event in state.events.items():
        if loss_event.event_periods.get(division) == period.first_day:
            was = loss_event.history.get(division, [])
            now = [
                with_figures(_reclassified(state, e) if reclassify else e, aggregate_average_rfd=weight) for e in was
            ]
            if now != was:
                restatement.add(event, division, now)


def _reclassified(state: State, entry: LossEntry) -> LossEntry:
    """A report of format 1 kept only the total of Tier One's counterparty losses, which stays as it is."""
    if (loss := entry.figures) is None:
        return entry
    by_member = dict(sorted((loss.tier_one_losses | loss.tier_two_losses).items()))
    return with_figures(
        entry,
        **counterparty_figures(state, loss.division, by_member) | {"counterparty_losses": loss.counterparty_losses},
    )


def after_deposits(state: State, command: RecordDeposits) -> Iterator[Event]:
    if state.periods.get(command.division):
        earliest: dict[str, date] = {}
        for row in command.rows:
            earliest[row.member] = min(row.date or state.today, earliest.get(row.member, date.max))
        yield from report_differences(state, command.division, earliest)
