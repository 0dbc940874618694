"""Opening a house, and keeping its date and calendar."""

from datetime import date

from backstop.calendar import ONE_DAY
from backstop.contracts.base import Command, Event
from backstop.contracts.commands.house import AdvanceDate, AmendCalendar, OpenHouse
from backstop.contracts.events.house import CalendarAmended, DayBegan, DayEnded, HouseOpened
from backstop.rulebooks.cited import Cited
from backstop.rulebooks.rulebook import load_rulebook
from backstop.service import Refusal
from backstop_intake.state import State

# The published calendars cover 1999 to 2100. A house keeps room inside them to look back and ahead.
CALENDAR_YEARS = range(1999, 2101)
FIRST_DATE, LAST_DATE = date(2000, 1, 1), date(2097, 12, 31)
# The date never goes back, so a mistyped century must not be obeyed.
LONGEST_ADVANCE_DAYS = 3660


def decide_house(state: State, command: Command) -> list[Event]:
    """Intake's own events for a command. It has none for another service's."""
    if type(command) is OpenHouse:
        return [_open_house(state, command)]
    if state.opened_with is None:
        raise Refusal("the house is not open: send house.open first")
    if type(command) is AdvanceDate:
        return _advance_date(state, command.date)
    if type(command) is AmendCalendar:
        return [_amend_calendar(state, command)]
    return []


def _open_house(state: State, command: OpenHouse) -> HouseOpened:
    if state.opened_with is not None:
        raise Refusal(f"the house is already open, under the {state.opened_with.name} rulebook")
    _check_covered(command.date)
    rulebook = load_rulebook(command.rulebook)
    return HouseOpened(
        date=command.date,
        rulebook=rulebook,
        holidays=_holidays(rulebook.business_days),
        bank_holidays=_holidays(rulebook.bank_days) if rulebook.bank_days else [],
    )


def _holidays(calendar: Cited[str]) -> list[date]:
    import holidays  # Needed once in a house's life, and slow to import.

    return sorted(holidays.financial_holidays(calendar.value, years=CALENDAR_YEARS))


def _advance_date(state: State, to: date) -> list[Event]:
    days = (to - state.today).days
    if days < 0:
        raise Refusal(f"{to} is in the past: the house is at {state.today}, and its date never goes back")
    if days > LONGEST_ADVANCE_DAYS:
        raise Refusal(f"{to} is {days} days after {state.today}: advance by {LONGEST_ADVANCE_DAYS} at most")
    _check_covered(to)
    events: list[Event] = []
    for day in (state.today + ONE_DAY * passed for passed in range(days)):
        events += (DayEnded(date=day), DayBegan(date=day + ONE_DAY))
    return events


def _amend_calendar(state: State, command: AmendCalendar) -> CalendarAmended:
    if command.day < state.today:
        raise Refusal(f"only a future day, or today, can be opened or closed, and the house is at {state.today}")
    if state.calendar.is_business_day(command.day) == command.open:
        raise Refusal(f"{command.day} is already {'open' if command.open else 'closed'}")
    return CalendarAmended(day=command.day, open=command.open, reason=command.reason)


def _check_covered(day: date) -> None:
    if not FIRST_DATE <= day <= LAST_DATE:
        raise Refusal(f"{day} is outside the calendar, which runs from {FIRST_DATE} to {LAST_DATE}")
