"""Ending repos on a Liquidating Trade or on other liquidity (GSD Rule 22A §2a(a)(G)-(H), (b)(i)(G)-(H))."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from fractions import Fraction
from typing import Any

from backstop.contracts.base import Event
from backstop.contracts.commands.cclf_financing import RecordLiquidatingTrade, Repurchase
from backstop.contracts.events.cclf_financing import Repurchased, RepurchaseNoticed
from backstop.money import Cents, round_half_up, usd
from backstop.service import Refusal
from backstop_cclf.book import Repo
from backstop_cclf.draws import face_of
from backstop_cclf.financing import declared_event
from backstop_cclf.state import State


def price_differential(state: State, repo: Repo, purchase_price: Cents, day: date) -> Cents:
    """The Pricing Rate on a Purchase Price, for the actual days from the Purchase Date up to a day."""
    days = max((day - repo.opened_on).days, 0)
    return round_half_up(accrued(purchase_price, repo.terms.pricing_rate, days, state.rules.days_in_year.value))


def accrued(purchase_price: Cents, pricing_rate: Decimal, days: int, days_in_year: int) -> Fraction:
    return purchase_price * Fraction(pricing_rate) * Fraction(days, days_in_year)


def naming(repo: Repo) -> dict[str, Any]:
    """The fields by which every event names a repo."""
    return {"transaction": repo.terms.transaction, "member": repo.terms.member, "security": repo.terms.security}


def known_repo(state: State, transaction: str) -> Repo:
    if transaction not in state.repos:
        raise Refusal(f"there is no CCLF Transaction {transaction}")
    return state.repos[transaction]


def open_repo(state: State, transaction: str) -> Repo:
    if not known_repo(state, transaction).outstanding:
        raise Refusal(f"{transaction} has ended, and nothing is open")
    return state.repos[transaction]


def liquidate(state: State, command: RecordLiquidatingTrade) -> Iterator[Event]:
    """A defaulted holder cannot be counted on to deliver for a sale, so its repos are passed over."""
    declared_event(state, command.event)
    repos = [
        repo
        for repo in state.open_repos()
        if (repo.terms.event, repo.terms.security) == (command.event, command.security) and not repo.holder_defaulted
    ]
    subject = f"{command.security} under {command.event}, with holders that have not defaulted"
    unsold = _amount(command.amount, sum(repo.uncalled for repo in repos), subject)
    day = _repurchase_date(state, command.settles_on)
    sold = []
    # A reinstated repo has a late number and an early Purchase Date.
    for repo in sorted(repos, key=lambda repo: repo.opened_on):
        if amount := min(repo.uncalled, unsold):
            _check_in_term(state, repo, day)
            unsold -= amount
            sold.append((repo, amount))
    for repo, amount in sold:
        yield _notice(state, repo, amount, day, liquidating_trade=True)


def repurchase(state: State, command: Repurchase) -> Iterator[Event]:
    repo = open_repo(state, command.transaction)
    amount = _amount(command.amount, repo.uncalled, command.transaction)
    day = _repurchase_date(state, command.settles_on)
    _check_in_term(state, repo, day)
    yield _notice(state, repo, amount, day, liquidating_trade=False)


def settle_repurchases(state: State, cause: object) -> Iterator[Event]:
    """In the order of the trades. One whose day has since been closed settles on the next Business Day."""
    if not state.calendar.is_business_day(state.today):
        return
    for due in [due for due in state.repurchases_due if due.repurchase_date <= state.today]:
        repo = state.repos[due.transaction]
        if state.today < repo.opened_on:
            continue
        yield Repurchased(
            **naming(repo),
            amount=due.amount,
            face_amount=due.face_amount,
            number=due.number,
            days=(state.today - repo.opened_on).days,
            price_differential=price_differential(state, repo, due.amount, state.today),
            outstanding=repo.outstanding - due.amount,
        )


def _amount(asked: Cents | None, uncalled: Cents, subject: str) -> Cents:
    if not uncalled:
        raise Refusal(
            f"nothing is open and not already being repurchased in {subject}. "
            "A repurchase that has not settled can be cancelled with cclf.cancel_repurchase"
        )
    if asked is not None and asked > uncalled:
        raise Refusal(
            f"{usd(asked)} is more than the {usd(uncalled)} that is open and not already being repurchased in {subject}"
        )
    return asked or uncalled


def _repurchase_date(state: State, asked: date | None) -> date:
    if asked is None:
        return state.calendar.on_or_after(state.today)
    if asked < state.today:
        raise Refusal(f"{asked} has passed: the house is at {state.today}")
    if not state.calendar.is_business_day(asked):
        raise Refusal(f"{asked} is not a Business Day: the next is {state.calendar.after(asked)}")
    return asked


def _check_in_term(state: State, repo: Repo, day: date) -> None:
    """Clause (G) gives no day after the termination date. From then the price is overdue, and can only be paid now."""
    ends_on, soonest = repo.terms.termination_date, state.calendar.on_or_after(state.today)
    if day > max(ends_on, soonest):
        way_out = "choose a day up to then" if soonest <= ends_on else f"repay it on {soonest}, or close it out"
        raise Refusal(f"{day} is after the termination date of {repo.terms.transaction}, {ends_on}: {way_out}")
    if day < repo.opened_on:
        raise Refusal(f"{day} is before the Purchase Date of {repo.terms.transaction}, {repo.opened_on}")


def _uncalled_face(state: State, repo: Repo) -> Cents | None:
    if repo.face is None:
        return None
    called = (due.face_amount or 0 for due in state.repurchases_due if due.transaction == repo.terms.transaction)
    return repo.face - sum(called)


def _notice(state: State, repo: Repo, amount: Cents, day: date, *, liquidating_trade: bool) -> RepurchaseNoticed:
    return RepurchaseNoticed(
        **naming(repo),
        amount=amount,
        face_amount=face_of(amount, repo.uncalled, _uncalled_face(state, repo)),
        number=state.repurchases_noticed + 1,
        liquidating_trade=liquidating_trade,
        repurchase_date=day,
        price_differential=price_differential(state, repo, amount, day),
    )
