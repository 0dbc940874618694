"""The few figures that lead a page, and each waterfall as steps that add up to its loss."""

from collections import Counter
from collections.abc import Iterator
from decimal import Decimal
from typing import NamedTuple

from backstop.money import usd
from backstop_allocation import queries as allocation
from backstop_views.reporting.waterfall_chart import steps_of
from backstop_views.sheet import Dollars, Sheet, cell_text
from backstop_views.tables.unpaid import Owed
from backstop_views.tables.waterfall import MEMORANDA, STEPS, period_totals

_CHARGED = ("off_the_market", "service_participants", "tier_two", "tier_one")
_WAITING = ("awaiting_general_waterfall", "awaiting_contribution", "awaiting_round")


class Headline(NamedTuple):
    label: str
    value: object
    is_alarm: bool = False


def headline_text(value: object) -> str:
    return usd(value.cents) if isinstance(value, Dollars) else cell_text(value)


def house_headlines(state: allocation.State, owed: Owed) -> Iterator[Headline]:
    totals = sum(period_totals(state).values(), Counter[str]())
    yield Headline("Loss", Dollars(totals["reported"]))
    yield Headline("Charged to members", Dollars(sum(totals[step] for step in _CHARGED)))
    if waiting := sum(totals[step] for step in _WAITING):
        yield Headline("Still to allocate", Dollars(waiting))
    if owed.repaid.credited:
        yield Headline("Credits, already taken off", Dollars(owed.repaid.credited))
    if totals["recoveries"]:
        yield Headline("Recovered", Dollars(totals["recoveries"]))
    yield from owed_headlines(owed)
    if totals["unallocated"]:
        yield Headline("Unallocated", Dollars(totals["unallocated"]), is_alarm=True)


def owed_headlines(owed: Owed) -> Iterator[Headline]:
    if owed.repaid.credit:
        yield Headline("Overpaid", Dollars(owed.repaid.credit))
    yield Headline("Unpaid", Dollars(owed.outstanding))
    yield Headline("Overdue", Dollars(owed.overdue), is_alarm=bool(owed.overdue))


def still_unpaid(state: allocation.State, member: str, notice: str) -> Headline:
    owed = next((owed for owed in allocation.unpaid(state, member) if owed.notice == notice), None)
    return Headline("Still unpaid", Dollars(owed.unpaid if owed else 0), is_alarm=bool(owed and owed.overdue))


def waterfall_steps(state: allocation.State) -> Iterator[Sheet]:
    """One for each division and Event Period that has a loss, the latest first."""
    books = {(book.event_period, book.name): book for book in state.books}
    for (day, division), totals in sorted(period_totals(state).items(), key=lambda item: item[0][0], reverse=True):
        if loss := totals["reported"]:
            book = books.get((day, division))
            rows = [
                [step.label, Dollars(step.amount), round(Decimal(100 * step.amount) / loss, 1)]
                for step in steps_of(totals, book.rounds if book else [])
            ]
            note = " ".join(f"{STEPS[m].strip().capitalize()}: {usd(totals[m])}." for m in MEMORANDA[1:] if totals[m])
            title = f"{division} waterfall, Event Period from {day}"
            yield Sheet(title, ["Borne by", "Amount", "Per cent"], rows, note)
