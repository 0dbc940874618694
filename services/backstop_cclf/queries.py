"""What others may ask of cclf, and the sizing that it lends to what-ifs."""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

from backstop.money import Cents
from backstop_cclf.book import Repo
from backstop_cclf.capping import capped
from backstop_cclf.components import regular_parts, sides, tier_parts
from backstop_cclf.draws import lent_in_turn, total
from backstop_cclf.duties import Duty, duties, is_late
from backstop_cclf.needs import Families, History, Obligations, bare, family_of, start_of_months_to
from backstop_cclf.reports import commitment
from backstop_cclf.repurchases import accrued, price_differential
from backstop_cclf.sizing import size
from backstop_cclf.stability import stability
from backstop_cclf.state import State
from backstop_cclf.terminations import running

__all__ = [
    "Duty",
    "EventTotals",
    "Families",
    "History",
    "Obligations",
    "Repo",
    "State",
    "accrued",
    "bare",
    "capped",
    "commitment",
    "differential_to_date",
    "duties_coming",
    "duties_lapsed",
    "event_totals",
    "family_of",
    "lent_in_turn",
    "regular_parts",
    "running",
    "sides",
    "size",
    "stability",
    "start_of_months_to",
    "tier_parts",
]


class EventTotals(NamedTuple):
    event: str
    defaulter: str | None
    declared_on: date
    from_resources: Cents
    drawn: Cents
    still_open: Cents
    unfinanced: Cents


def event_totals(state: State) -> Iterator[EventTotals]:
    for name, event in state.events.items():
        repos = [state.repos[transaction] for draw in event.draws for transaction in draw.transactions]
        drawn = sum(repo.terms.amount for repo in repos if not repo.terms.reinstates)
        still_open = sum(repo.outstanding for repo in repos)
        figures = event.from_resources, drawn, still_open, total(state.financeable(event.unfinanced))
        yield EventTotals(name, state.defaulters[name], event.declared_on, *figures)


def differential_to_date(state: State, repo: Repo) -> Cents:
    """The Price Differential that has been paid, and what has accrued to today."""
    return repo.differential_paid + price_differential(state, repo, repo.outstanding, state.today)


def duties_coming(state: State) -> list[Duty]:
    return [duty for duty in duties(state) if not is_late(state, duty)]


def duties_lapsed(state: State) -> list[Duty]:
    return [duty for duty in duties(state) if is_late(state, duty)]
