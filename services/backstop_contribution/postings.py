"""Bringing the ledger into line with what was decided. A use that is undone gets a reversing entry."""

from collections.abc import Iterable, Iterator, Mapping

from backstop.contracts.base import Event
from backstop.contracts.events.contribution import Contributed
from backstop.contracts.events.outlook import BoardUse
from backstop.money import Cents, add_to, changes
from backstop.splits import share_between_divisions
from backstop_contribution.events import WindowsDropped, WindowSet
from backstop_contribution.ledger import EQUITY, Posted, board_account, contribution_account, loss_account
from backstop_contribution.sharing import Fund
from backstop_contribution.state import Report, State

Spent = Mapping[str, Mapping[str, Cents]]


def posting(debit: str, credit: str, amount: Cents, memo: str) -> Posted:
    """A negative amount goes the other way."""
    if amount < 0:
        return Posted(debit=credit, credit=debit, amount=-amount, memo=memo)
    return Posted(debit=debit, credit=credit, amount=amount, memo=memo)


def record(state: State, fund: Fund, before: Spent, memo: str) -> Iterator[Event]:
    """`before` is what had been spent when the fund was started. Money comes back before any goes out."""
    numbers = range(1, max(len(state.windows), len(fund.windows)) + 1)
    spent = {account: dict(before.get(account, {})) for account in map(contribution_account, numbers)}
    for draw in (draw for draws in fund.draws.values() for draw in draws):
        uses = {loss_account(name, draw.needs[name].event_period): amount for name, amount in draw.amounts.items()}
        add_to(spent[contribution_account(draw.window)], uses)
    moves = list(_moves(state, spent))
    yield from (posting(*move, memo) for move in moves if move[2] < 0)
    for number in numbers:
        yield from _fund_window(state, fund, number, memo)
    if len(state.windows) > len(fund.windows):
        yield WindowsDropped(kept=len(fund.windows))
    yield from (posting(*move, memo) for move in moves if move[2] > 0)


def expect_board_use(state: State, report: Report, contributed: Contributed) -> Iterator[Event]:
    """Allocation spends the Board's money, and its figures replace these at the close of the day."""
    weights = {division: need.weight for division, need in report.needs.items()}
    unmet = {division: need.remaining - contributed.amounts.get(division, 0) for division, need in report.needs.items()}
    for account in board_account(report.event), board_account(None):
        for division, share in share_between_divisions(max(0, state.balance(account)), unmet, weights).items():
            unmet[division] -= share
            yield posting(loss_account(division, report.needs[division].event_period), account, share, report.event)


def record_board_uses(state: State, uses: Iterable[BoardUse]) -> Iterator[Event]:
    spent: dict[str, dict[str, Cents]] = {board_account(top_up.event): {} for top_up in state.top_ups}
    for use in uses:
        add_to(spent[board_account(use.event)], {loss_account(use.division, use.event_period): use.amount})
    yield from [posting(*move, "the Board's further amount") for move in _moves(state, spent)]


def _moves(state: State, spent: Spent) -> Iterator[tuple[str, str, Cents]]:
    for account, losses in spent.items():
        for loss, amount in changes(state.spent.get(account, {}), losses).items():
            yield loss, account, amount


def _fund_window(state: State, fund: Fund, number: int, memo: str) -> Iterator[Event]:
    was, now = (windows[number - 1] if number <= len(windows) else None for windows in (state.windows, fund.windows))
    if now and (was is None or (was.first_use, was.last_day) != (now.first_use, now.last_day)):
        yield WindowSet(window=number, first_use=now.first_use, last_day=now.last_day)
    if more := (now.whole if now else 0) - (was.whole if was else 0):
        if was is None:
            share = state.rulebook.loss_allocation.contribution_share.value
            memo = f"{share:%} of the capital requirement at {fund.funded_from[number].quarter_end}"
        yield posting(contribution_account(number), EQUITY, more, memo)
