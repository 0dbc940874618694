"""What a change of date passes over."""

from datetime import date, timedelta

from backstop.calendar import Calendar
from backstop_views.sheet import Sheet


def move_in_words(calendar: Calendar, first: date, last: date) -> str:
    between = (first + timedelta(days) for days in range(1, (last - first).days))
    skipped = [day for day in between if calendar.is_business_day(day)]
    moves = f"The date would move from {first} to {last}."
    if len(skipped) < 2:
        return f"{moves} It skips " + (f"1 Business Day, {skipped[0]}." if skipped else "no Business Day.")
    return f"{moves} It skips {len(skipped):,} Business Days, {skipped[0]} to {skipped[-1]}."


def deadlines_passed(coming: Sheet, last: date) -> Sheet:
    """`coming` are the deadlines as they stood before the move."""
    rows = [row for row in coming.rows if isinstance(row[0], date) and row[0] < last]
    return Sheet("Deadlines that would pass", coming.columns, rows)
