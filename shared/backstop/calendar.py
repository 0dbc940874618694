"""Business Days."""

from dataclasses import dataclass, field
from datetime import date, timedelta

ONE_DAY = timedelta(days=1)


@dataclass
class Calendar:
    holidays: set[date] = field(default_factory=set)
    bank_holidays: set[date] = field(default_factory=set)
    amended: dict[date, bool] = field(default_factory=dict)

    def is_business_day(self, day: date) -> bool:
        return self.amended.get(day, day.weekday() < 5 and day not in self.holidays)

    def on_or_after(self, day: date) -> date:
        while not self.is_business_day(day):
            day += ONE_DAY
        return day

    def after(self, day: date, business_days: int = 1) -> date:
        """So many Business Days after a day, which is not itself counted."""
        for _ in range(business_days):
            day = self.on_or_after(day + ONE_DAY)
        return day

    def days_before(self, day: date, count: int) -> list[date]:
        """The last `count` Business Days before a day, oldest first."""
        days: list[date] = []
        while len(days) < count:
            day -= ONE_DAY
            if self.is_business_day(day):
                days.append(day)
        return days[::-1]

    def never_earlier(self, noticed: date, recounted: date) -> date:
        """A noticed deadline after the calendar has changed."""
        return max(self.on_or_after(noticed), recounted)

    def payment_day(self, day: date, business_days: int) -> date:
        """So many Business Days on, and later still if no money moves then (NSCC Rule 1)."""
        day = self.after(day, business_days)
        while day in self.bank_holidays:
            day = self.after(day)
        return day


def is_quarter_end(day: date) -> bool:
    return day.month % 3 == 0 and (day + ONE_DAY).day == 1


def quarter_end_before(day: date) -> date:
    return date(day.year, day.month - (day.month - 1) % 3, 1) - ONE_DAY


def add_months(day: date, months: int) -> date:
    """The same day of another month, or that month's last if it is shorter."""
    year, month = divmod(day.year * 12 + day.month + months, 12)
    last = date(year, month + 1, 1) - ONE_DAY
    return last.replace(day=min(day.day, last.day))
