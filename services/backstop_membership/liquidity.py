"""Using the Clearing Fund for liquidity (GSD Rule 4 §5; NSCC Rule 4 §2)."""

from collections.abc import Iterator

from backstop.calendar import ONE_DAY
from backstop.contracts.base import Event
from backstop.contracts.commands.corrections import ReviseFundUse
from backstop.contracts.commands.losses import RepayClearingFund, UseClearingFund
from backstop.contracts.events.clearing_fund import LiquidityUseChanged, LiquidityUseLapsed
from backstop.contracts.events.house import DayEnded
from backstop.money import Cents, usd
from backstop.service import Refusal, did_you_mean
from backstop_membership.events import LapseRevised
from backstop_membership.restatement import Restatement, with_change
from backstop_membership.state import State


def clearing_fund(state: State, division: str) -> Cents:
    """Where operations have not given a member's Actual Deposit, it is taken to be what is required."""
    return sum(
        membership.required_on(state.today) if membership.deficiency is None else membership.actual.total
        for membership in state.members.get(division, {}).values()
    )


def use(state: State, command: UseClearingFund) -> Iterator[Event]:
    state.defaulter_of(command.event, command.division)
    if command.use in state.liquidity_uses:
        raise Refusal(f"there is already a use {command.use}: choose another id")
    in_use = sum(use.unrepaid for use in state.liquidity_uses.values() if use.division == command.division)
    if command.amount > (free := clearing_fund(state, command.division) - in_use):
        raise Refusal(
            f"the {command.division} Clearing Fund has {usd(max(0, free))} free, less than {usd(command.amount)}"
        )
    last_day = state.today + ONE_DAY * state.rulebook.clearing_fund.liquidity_use_days.value
    yield LiquidityUseChanged(
        use=command.use, event=command.event, division=command.division, unrepaid=command.amount, last_day=last_day
    )


def repay(state: State, command: RepayClearingFund) -> Iterator[Event]:
    use = _named(state, command.use)
    if state.today > (repay_by := state.calendar.on_or_after(use.last_day)):
        raise Refusal(f"{command.use} closed on {repay_by}: record money that comes later with recovery.record")
    if command.amount > use.unrepaid:
        raise Refusal(f"{usd(use.unrepaid)} of {command.use} is unrepaid, less than {usd(command.amount)}")
    yield use.model_copy(update={"unrepaid": use.unrepaid - command.amount})


def revise(state: State, command: ReviseFundUse) -> Iterator[Event]:
    use = _named(state, command.use)
    if command.use not in state.lapsed:
        state.defaulter_of(use.event, use.division)
        if state.today > (last_day := state.calendar.on_or_after(use.last_day)):
            raise Refusal(f"{command.use} closed on {last_day} with nothing unrepaid: send any loss with loss.report")
        yield use.model_copy(update={"unrepaid": command.unrepaid})
        return
    if any((loss.event, loss.origin) == (use.event, "liquidity_use") for loss in state.held):
        raise Refusal(f"the loss on {command.use} is held until its roster can be drawn up: revise it after that")
    entries = state.loss_event(use.event, use.division).history.get(use.division, [])
    restatement, change = Restatement(state, command.reason), command.unrepaid - state.lapsed[command.use]
    restatement.revise(use.event, use.division, with_change(entries, "liquidity_use", change))
    yield LapseRevised(use=command.use, amount=command.unrepaid)
    yield from restatement.events()


def _named(state: State, use: str) -> LiquidityUseChanged:
    if use not in state.liquidity_uses:
        raise Refusal(f"there is no use {use}{did_you_mean(use, state.liquidity_uses)}")
    return state.liquidity_uses[use]


def lapse(state: State, ended: DayEnded) -> Iterator[Event]:
    """At the close of the last day, or of the next Business Day, what is unrepaid is a default loss."""
    for use in list(state.liquidity_uses.values()):
        if use.unrepaid and ended.date >= state.calendar.on_or_after(use.last_day):
            yield LiquidityUseLapsed(use=use.use, event=use.event, division=use.division, amount=use.unrepaid)
