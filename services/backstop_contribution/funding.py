"""Where the Corporate Contribution comes from (GSD Rule 4 §7a; NSCC Rule 4 §5)."""

from collections.abc import Iterator

from backstop.calendar import is_quarter_end
from backstop.contracts.base import Event
from backstop.contracts.commands.contribution import RecordCapital, TopUpContribution
from backstop.contracts.commands.corrections import ReviseCapital, ReviseTopUp
from backstop.contracts.events.contribution import BoardToppedUp, CapitalDiffers, FigureRevised
from backstop.contracts.events.house import CalendarAmended
from backstop.contracts.events.restatements import LossesRestated
from backstop.service import Refusal, did_you_mean
from backstop.splits import revised
from backstop_contribution.application import restate
from backstop_contribution.events import CapitalRecorded, CapitalRevised, TopUpsRevised, WindowSet
from backstop_contribution.ledger import EQUITY, board_account
from backstop_contribution.postings import posting
from backstop_contribution.sharing import from_the_start, last_day
from backstop_contribution.state import State


def record_capital(state: State, command: RecordCapital) -> Iterator[Event]:
    if not is_quarter_end(command.quarter_end):
        raise Refusal(f"{command.quarter_end} is not the last day of a calendar quarter")
    if command.quarter_end > state.today:
        raise Refusal(f"the quarter to {command.quarter_end} has not ended: the house is at {state.today}")
    used = from_the_start(state).used.get(command.quarter_end, command.amount)
    yield CapitalRecorded(quarter_end=command.quarter_end, amount=command.amount)
    if used != command.amount:
        yield CapitalDiffers(quarter_end=command.quarter_end, used=used, recorded=command.amount)


def revise_capital(state: State, command: ReviseCapital) -> Iterator[Event]:
    quarter_end, amount = command.quarter_end, command.amount
    if quarter_end not in state.capital:
        raise Refusal(f"there is no capital figure for {quarter_end} to revise: send capital.record")
    was = from_the_start(state).used.get(quarter_end, state.capital[quarter_end])
    yield CapitalRevised(quarter_end=quarter_end, amount=amount)
    yield FigureRevised(what=f"the capital requirement at {quarter_end}", was=was, amount=amount, reason=command.reason)
    yield from restate(state, LossesRestated(reason=command.reason))


def top_up(state: State, command: TopUpContribution) -> Iterator[Event]:
    if command.event is not None and command.event not in state.events:
        raise Refusal(f"there is no event {command.event}{did_you_mean(command.event, state.events)}")
    yield posting(board_account(command.event), EQUITY, command.amount, command.resolution)
    yield BoardToppedUp(**dict(command), number=len(state.top_ups) + 1)


def revise_top_up(state: State, command: ReviseTopUp) -> Iterator[Event]:
    purpose = command.event or "any event"
    earlier = {top_up.number: top_up.amount for top_up in state.top_ups if top_up.event == command.event}
    if not earlier:
        raise Refusal(f"the Board has added nothing for {purpose}: send contribution.top_up")
    was, amounts = sum(earlier.values()), dict(zip(earlier, revised([*earlier.values()], command.amount), strict=True))
    yield TopUpsRevised(amounts=amounts)
    if was != command.amount:
        yield posting(board_account(command.event), EQUITY, command.amount - was, command.reason)
    yield FigureRevised(
        what=f"what the Board added for {purpose}", was=was, amount=command.amount, reason=command.reason
    )
    yield from restate(state, LossesRestated(reason=command.reason), amounts)


def extend_windows(state: State, amended: CalendarAmended) -> Iterator[Event]:
    for number, window in enumerate(list(state.windows), 1):
        if (recounted := last_day(state, window.first_use)) > window.last_day:
            yield WindowSet(window=number, first_use=window.first_use, last_day=recounted)
