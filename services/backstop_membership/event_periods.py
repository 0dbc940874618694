"""Defaults, Declared Non-Default Loss Events, and the Event Periods that group them."""

from collections.abc import Iterator, Sequence
from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.commands.losses import CeaseToAct, DeclareNonDefaultLoss
from backstop.contracts.events.house import CalendarAmended
from backstop.contracts.events.membership import EventPeriodExtended, EventPeriodOpened, LossEventDeclared
from backstop.service import Refusal, did_you_mean
from backstop_membership.state import State


def cease_to_act(state: State, command: CeaseToAct) -> Iterator[Event]:
    if command.divisions:
        held = [state.membership(command.member, division) for division in command.divisions]
    else:
        held = [members[command.member] for _, members in sorted(state.members.items()) if command.member in members]
        if not held:
            hint = did_you_mean(command.member, {name for members in state.members.values() for name in members})
            raise Refusal(f"{command.member} is not a member of {state.rulebook.corporation}{hint}")
        standing = [membership for membership in held if membership.default is None]
        # A former member can still default on what it owes.
        held = (
            [membership for membership in standing if not membership.is_known_to_have_left(state.today)]
            or standing
            or held
        )
    for membership in held:
        if membership.default is not None:
            raise Refusal(
                f"{command.member} has already defaulted in {membership.division}: "
                f"report further losses under {membership.default}"
            )
    yield from _declare(state, command.event, command.member, [membership.division for membership in held])


def declare_non_default_loss(state: State, command: DeclareNonDefaultLoss) -> Iterator[Event]:
    for division in command.divisions:
        state.check_division(division)
    yield from _declare(state, command.event, None, command.divisions)


def _declare(state: State, event: str, defaulter: str | None, divisions: Sequence[str]) -> Iterator[Event]:
    """An event opens a period, or joins the one running and does not extend it (GSD Rule 4 §7)."""
    if event in state.events:
        raise Refusal(f"there is already an event {event}: choose another id")
    start = state.calendar.on_or_after(state.today)
    first_days, opened = {}, []
    for division in divisions:
        running = [period for period in state.periods.get(division, {}).values() if start <= period.last_day]
        first_days[division] = running[0].first_day if running else start
        if not running:
            opened.append(EventPeriodOpened(division=division, event_period=start, last_day=_last_day(state, start)))
    yield LossEventDeclared(event=event, defaulter=defaulter, event_periods=first_days)
    yield from opened


def extend_periods(state: State, amended: CalendarAmended) -> Iterator[Event]:
    for division, periods in sorted(state.periods.items()):
        for period in periods.values():
            last_day = state.calendar.never_earlier(period.last_day, _last_day(state, period.first_day))
            if last_day > period.last_day:
                yield EventPeriodExtended(division=division, event_period=period.first_day, last_day=last_day)


def _last_day(state: State, first_day: date) -> date:
    length = state.rulebook.loss_allocation.event_period_days.value
    return state.calendar.after(state.calendar.on_or_after(first_day), length - 1)
