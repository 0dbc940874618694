"""Events, Event Periods and rounds along the calendar."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from backstop.calendar import ONE_DAY, Calendar
from backstop_allocation import queries as allocation
from backstop_membership import queries as membership
from backstop_views.documents.markup import Markup, joined, tag
from backstop_views.reporting.waterfall_chart import BAR, ROW, WIDTH

_LEFT, _AXIS, _MOST_LABELS, _LONGEST_LABEL = 250, 22, 12, 34
# A crisis is drawn up to today, unless today is so long after it that the crisis would be too small to read.
_QUIET_DAYS = 30


class _Span(NamedTuple):
    first: date
    last: date
    kind: str
    label: str
    note: str


def timeline_chart(members: membership.State, accounts: allocation.State) -> Markup:
    spans = sorted(_spans(members, accounts), key=lambda span: span.first)
    if not spans:
        return joined()
    first, last = spans[0].first - ONE_DAY, max(span.last for span in spans)
    last = max(last, members.today) if (members.today - last).days <= _QUIET_DAYS else last
    days = [first + ONE_DAY * passed for passed in range((last - first).days + 2)]
    step, height = (WIDTH - _LEFT) / len(days), _AXIS + ROW * len(spans) + _AXIS
    marks = [*_axis(days, members.calendar, step, height)]
    if members.today in days:
        middle = _LEFT + (days.index(members.today) + 0.5) * step
        marks.append(tag("line", x1=middle, x2=middle, y1=_AXIS, y2=height - _AXIS + 4, class_="today"))
        marks.append(tag("text", "today", x=min(middle, WIDTH - 20), y=height - 4, text_anchor="middle", class_="soft"))
    marks += (_bar(row, span, _LEFT + (span.first - first).days * step, step) for row, span in enumerate(spans))
    return tag(
        "div", tag("svg", *marks, viewBox=f"0 0 {WIDTH} {height}", role="img", aria_label="Timeline"), class_="chart"
    )


def _spans(members: membership.State, accounts: allocation.State) -> Iterator[_Span]:
    for name, event in members.events.items():
        label = f"Default of {event.defaulter}" if event.defaulter else f"Non-default loss {name}"
        yield _Span(event.declared_on, event.declared_on, "default", label, "")
    for division, periods in sorted(members.periods.items()):
        for period in periods.values():
            note = f"ends {period.last_day}"
            yield _Span(period.first_day, period.last_day, "period", f"{division} Event Period", note)
    for book in accounts.books:
        for round in book.rounds:
            note = f"withdraw by {round.withdrawal_deadline}"
            yield _Span(round.opened_on, round.withdrawal_deadline, "round", f"{book.name} round {round.number}", note)


def _axis(days: list[date], calendar: Calendar, step: float, height: int) -> Iterator[Markup]:
    every = -(-len(days) // _MOST_LABELS)
    for place, day in enumerate(days):
        left = _LEFT + place * step
        if step > 4 and not calendar.is_business_day(day):
            yield tag("rect", x=left, y=_AXIS, width=step + 0.1, height=height - 2 * _AXIS, class_="closed")
        if place % every == 1 % every and left + step / 2 < WIDTH - 30:
            label = f"{day.day} {day:%b}" if len(days) < 300 else f"{day:%b %Y}"
            yield tag("text", label, x=left + step / 2, y=_AXIS - 8, text_anchor="middle", class_="soft")


def _bar(row: int, span: _Span, left: float, step: float) -> Markup:
    top, width = _AXIS + row * ROW + (ROW - BAR) / 2, max(((span.last - span.first).days + 1) * step, 2.0)
    label = span.label if len(span.label) <= _LONGEST_LABEL else span.label[: _LONGEST_LABEL - 3] + "..."
    fits = width > 7 * len(span.note) + 8
    return tag(
        "g",
        tag("title", f"{span.label}, {span.first}" + (f", {span.note}" if span.note else "")),
        tag("text", label, x=0, y=top + BAR - 5),
        tag("rect", x=left, y=top, width=width, height=BAR, rx=3, class_=span.kind),
        tag("text", span.note, x=left + 7, y=top + BAR - 5, class_="light") if fits else None,
    )
