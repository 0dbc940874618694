"""Repos that run to their termination date, or whose holder defaults (GSD Rule 22A §2a(a)(I), (L))."""

from collections import Counter
from collections.abc import Iterator
from datetime import date

from backstop.calendar import ONE_DAY
from backstop.contracts.base import Event
from backstop.contracts.commands.cclf_financing import CloseOut
from backstop.contracts.events.cclf_financing import (
    ClosedOut,
    HolderDefaulted,
    TerminationApproaching,
    TransactionExpired,
)
from backstop.contracts.events.house import DayBegan, DayEnded
from backstop.contracts.events.membership import LossEventDeclared
from backstop.service import Refusal
from backstop_cclf.book import Repo
from backstop_cclf.repurchases import naming, open_repo, price_differential
from backstop_cclf.state import State


def warn(state: State, began: DayBegan) -> Iterator[Event]:
    in_time: Counter[str] = Counter()
    for due in state.repurchases_due:
        if state.calendar.on_or_after(due.repurchase_date) <= state.repos[due.transaction].terms.termination_date:
            in_time[due.transaction] += due.amount
    for repo in running(state):
        ends_on, at_risk = repo.terms.termination_date, repo.outstanding - in_time[repo.terms.transaction]
        warn_on = state.calendar.days_before(ends_on, state.rules.termination_warning_days.value)[0]
        if at_risk and not repo.warned and warn_on <= began.date:
            yield TerminationApproaching(**naming(repo), amount=at_risk, termination_date=ends_on)


def expire(state: State, ended: DayEnded) -> Iterator[Event]:
    """The member is still out of its cash, so an expired repo goes on counting against its limit."""
    return _expire_through(state, ended.date)


def expire_overdue(state: State, cause: object) -> Iterator[Event]:
    """A correction can leave a repo running past its termination date."""
    return _expire_through(state, state.today - ONE_DAY)


def _expire_through(state: State, day: date) -> Iterator[Event]:
    for repo in running(state):
        if repo.terms.termination_date <= day:
            yield TransactionExpired(
                **naming(repo),
                amount=repo.outstanding,
                termination_date=repo.terms.termination_date,
                price_differential=price_differential(state, repo, repo.outstanding, day),
            )


def default_holder(state: State, declared: LossEventDeclared) -> Iterator[Event]:
    for repo in state.open_repos():
        if repo.terms.member == state.defaulters[declared.event] and not repo.holder_defaulted:
            yield HolderDefaulted(**naming(repo), amount=repo.outstanding, cancelled=repo.called)


def close_out(state: State, command: CloseOut) -> Iterator[Event]:
    repo = open_repo(state, command.transaction)
    if not repo.expired and not repo.holder_defaulted:
        raise Refusal(
            f"{command.transaction} runs to {repo.terms.termination_date} and its holder has not defaulted: "
            "end it with cclf.liquidate or cclf.repurchase"
        )
    differential = price_differential(state, repo, repo.outstanding, state.today)
    yield ClosedOut(
        **naming(repo),
        amount=repo.outstanding,
        price_differential=differential,
        securities_value=command.securities_value,
        due_to_member=repo.outstanding + differential - command.securities_value,
    )


def running(state: State) -> list[Repo]:
    """A holder in default has no rights to gain at the termination date."""
    return [repo for repo in state.open_repos() if not repo.expired and not repo.holder_defaulted]
