"""Putting the Corporate Contribution against losses, in their order (GSD Rule 4 §7a; NSCC Rule 4 §5)."""

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from datetime import date

from backstop.calendar import quarter_end_before
from backstop.contracts.base import Event
from backstop.contracts.events.contribution import CapitalFigureAwaited, ContributionApplied, LossPassedOn
from backstop.contracts.events.membership import DivisionLoss, LossReported
from backstop.money import Cents
from backstop.splits import split_within
from backstop_contribution.funding import open_window, window_for
from backstop_contribution.ledger import Posted, board_account, contribution_account, loss_account
from backstop_contribution.state import LossCleared, State


def share_between_divisions(
    available: Cents, losses: Mapping[str, Cents], average_rfds: Mapping[str, Cents]
) -> dict[str, Cents]:
    """By aggregate Average RFD. Any part of a share that exceeds its division's loss goes to the other."""
    shares = Counter(split_within(available, average_rfds, losses))
    unmet = {division: loss - shares[division] for division, loss in losses.items()}
    shares.update(split_within(available - shares.total(), unmet, unmet))
    return dict(shares)


def apply_to_waiting_losses(state: State, _: object) -> Iterator[Event]:
    while state.waiting:
        report = state.waiting[0]
        if (quarter_end := fresh_quarter(state, report)) is not None:
            if quarter_end not in state.capital:
                yield CapitalFigureAwaited(event=report.event, quarter_end=quarter_end)
                return
            yield from open_window(state, quarter_end)
        yield from _apply(state, report)
        yield LossCleared()


def fresh_quarter(state: State, report: LossReported) -> date | None:
    """The quarter end whose figure this report needs, if it falls outside every window."""
    periods = [loss.event_period for loss in report.losses if loss.remaining]
    outside = [period for period in periods if window_for(state, period) is None]
    return quarter_end_before(min(outside)) if outside else None


def _apply(state: State, report: LossReported) -> Iterator[Event]:
    unmet = {loss.division: loss.remaining for loss in report.losses}
    windows = {loss.division: window_for(state, loss.event_period) for loss in report.losses}
    for window in state.windows.values():
        inside = [loss for loss in report.losses if windows[loss.division] is window]
        yield from _draw(state, contribution_account(window.window), report.event, inside, unmet)
    before_board = dict(unmet)
    for account in (board_account(report.event), board_account(None)):
        yield from _draw(state, account, report.event, report.losses, unmet)
    for loss in report.losses:
        applied, own_window = loss.remaining - unmet[loss.division], windows[loss.division]
        if applied:
            yield ContributionApplied(
                event=report.event,
                division=loss.division,
                event_period=loss.event_period,
                amount=applied,
                from_board=before_board[loss.division] - unmet[loss.division],
                remaining=state.balance(contribution_account(own_window.window)) if own_window else 0,
                reduced_until=own_window.last_day if own_window else None,
            )
    for loss in report.losses:
        contribution = loss.remaining - unmet[loss.division]
        yield LossPassedOn(event=report.event, reported_on=report.reported_on, loss=loss, contribution=contribution)


def _draw(
    state: State, account: str, event: str, losses: Sequence[DivisionLoss], unmet: dict[str, Cents]
) -> Iterator[Event]:
    """Post from one account to these losses, and take it off what is `unmet`."""
    shares = share_between_divisions(
        state.balance(account),
        {loss.division: unmet[loss.division] for loss in losses},
        {loss.division: loss.aggregate_average_rfd for loss in losses},
    )
    for loss in losses:
        if share := shares.get(loss.division):
            unmet[loss.division] -= share
            yield Posted(debit=loss_account(loss.division, loss.event_period), credit=account, amount=share, memo=event)
