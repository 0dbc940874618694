"""Calculated deposits, intraday calls and adjustments."""

from backstop.contracts.events import margin as public
from backstop.service import Evolve
from backstop_margin.state import Calculation, Member, State

evolve = Evolve[State]()


def _drop_adjustment(member: Member, portfolio: str | None, charge: str) -> None:
    member.adjustments = [kept for kept in member.adjustments if (kept.portfolio, kept.charge) != (portfolio, charge)]


@evolve
def _calculated(state: State, event: public.MemberCalculated) -> None:
    member = state.members[event.member]
    revisions = {name: portfolio.revision for name, portfolio in member.portfolios.items()}
    latest, earlier = (
        Calculation(state.today, event, state.parameters, revisions),
        member.calculation_before(state.today),
    )
    member.calculations, member.refusal = [earlier, latest] if earlier else [latest], []


@evolve
def _refused(state: State, event: public.CalculationRefused) -> None:
    if not event.intraday:
        state.members[event.member].refusal = event.causes


@evolve
def _called(state: State, event: public.IntradayDepositCalled) -> None:
    member = state.members[event.member]
    member.calls = [*member.calls, event] if member.called_on == state.today else [event]
    member.called_on = state.today


@evolve
def _call_cancelled(state: State, event: public.IntradayCallCancelled) -> None:
    """The latest calls go first."""
    member, left, kept = state.members[event.member], event.amount, []
    for call in reversed(member.calls):
        cancelled = min(left, call.amount) if call.portfolio == event.portfolio else 0
        left -= cancelled
        if cancelled < call.amount:
            kept.append(call.model_copy(update={"amount": call.amount - cancelled}))
    member.calls = kept[::-1]


@evolve
def _adjusted(state: State, event: public.ChargeAdjusted) -> None:
    member = state.members[event.member]
    _drop_adjustment(member, event.portfolio, event.charge)
    member.adjustments.append(public.Adjustment(**event.model_dump(exclude={"member"})))


@evolve
def _restored(state: State, event: public.ChargeRestored) -> None:
    _drop_adjustment(state.members[event.member], event.portfolio, event.charge)
