"""The Corporate Contribution that was applied to one loss."""

from datetime import date

from backstop.calendar import quarter_end_before
from backstop.contracts.events.contribution import ContributionApplied
from backstop.contracts.events.membership import DivisionLoss
from backstop.money import Cents, usd
from backstop.splits import capped
from backstop.topology import CONTRIBUTION
from backstop_console.explaining.derivation import Derivation, proportion, read_as
from backstop_console.explaining.replaying import replay
from backstop_console.sources.source import Source
from backstop_contribution.funding import corporate_contribution, window_for
from backstop_contribution.ledger import Posted, contribution_account
from backstop_contribution.state import LossCleared, State, WindowSet

_UNUSED = "a share that exceeds its division's loss goes to the other"


def derive_contribution(source: Source, earlier: int) -> Derivation:
    """`earlier` counts the notices of this type before the one in question, since each has one event."""
    funded: dict[int, tuple[date, Cents]] = {}
    before_report: dict[str, Cents] = {}
    for state, (_, _, event) in replay(source, CONTRIBUTION, also=[ContributionApplied.type]):
        if isinstance(event, WindowSet) and event.window not in funded:
            funded[event.window] = _capital_for(state)
        elif isinstance(event, Posted) and state.waiting:
            before_report.setdefault(event.credit, state.balance(event.credit))
        elif isinstance(event, LossCleared):
            before_report.clear()
        elif isinstance(event, ContributionApplied):
            if not earlier:
                return _derive(state, event, funded, before_report)
            earlier -= 1
    raise LookupError("contribution has no event for this notice")


def _capital_for(state: State) -> tuple[date, Cents]:
    unmet = (loss.event_period for loss in state.waiting[0].losses if loss.remaining)
    quarter_end = quarter_end_before(min(period for period in unmet if window_for(state, period) is None))
    return quarter_end, state.capital[quarter_end]


def _derive(
    state: State, applied: ContributionApplied, funded: dict[int, tuple[date, Cents]], balances: dict[str, Cents]
) -> Derivation:
    derivation = Derivation(part=f"The Corporate Contribution to {applied.event} in {applied.division}")
    rules, losses = state.rulebook.loss_allocation, state.waiting[0].losses
    share, rule = rules.contribution_share.value, rules.contribution_share.cite
    [own] = (loss for loss in losses if loss.division == applied.division)
    derivation.figure("Loss", "Net of any defaulter's resources", own.remaining, rule)
    if window := window_for(state, applied.event_period):
        (quarter_end, capital), account = funded[window.window], contribution_account(window.window)
        whole, available = corporate_contribution(capital, share), balances.get(account, state.balance(account))
        derivation.figure("General Business Risk Capital Requirement", f"At {quarter_end}", capital, rule)
        derivation.figure("Corporate Contribution", f"{share:%} of it", whole, rule)
        if available < whole:
            working = f"It was first used on {window.first_use}, and is not renewed until after {window.last_day}"
            derivation.figure("Less earlier uses", working, available - whole, rules.contribution_window_days.cite)
        together = [loss for loss in losses if loss.remaining and window_for(state, loss.event_period) is window]
        _division_share(derivation, available, own, together, applied.amount - applied.from_board, rule)
    if applied.from_board:
        derivation.term("Added by the Board", "From its further amount", applied.from_board, rule)
    return derivation


def _division_share(
    derivation: Derivation, available: Cents, own: DivisionLoss, together: list[DivisionLoss], got: Cents, rule: str
) -> None:
    weights = {loss.division: loss.aggregate_average_rfd for loss in together}
    everyone = sum(weights.values())
    if len(together) == 1 or not everyone:
        derivation.term("Applied", f"Of the {usd(available)} available, and no more than the loss", got, rule)
        return
    for division, weight in weights.items():
        derivation.figure(f"Sum of Average RFDs in {division}", "Simultaneous losses share by these", weight, rule)
    share, reading = available * own.aggregate_average_rfd // everyone, read_as(rule, _UNUSED)
    derivation.term("Pro rata share", proportion(available, own.aggregate_average_rfd, everyone), share, rule)
    if got < share:
        derivation.term("Less what the loss does not need", "", got - share, reading)
    elif capped(available, weights, {loss.division: loss.remaining for loss in together}):
        derivation.term("Passed on from the other division", "As far as the loss needs it", got - share, reading)
    else:
        derivation.rounding(got - share, rule)
