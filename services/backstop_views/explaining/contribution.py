"""The Corporate Contribution that was applied to one loss."""

from backstop.contracts.events.contribution import ContributionApplied
from backstop.contracts.events.membership import DivisionLoss
from backstop.money import Cents, usd
from backstop.splits import capped
from backstop.topology import CONTRIBUTION
from backstop_contribution import queries as contribution
from backstop_views.explaining.derivation import Derivation, proportion, read_as
from backstop_views.explaining.replaying import replay
from backstop_views.sources.source import Source

_UNUSED = "a share that exceeds its division's loss goes to the other"


def derive_contribution(source: Source, earlier: int) -> Derivation:
    """`earlier` counts the notices of this type before the one in question, since each has one event."""
    history = replay(source, CONTRIBUTION, also=[ContributionApplied.type])
    applied, own, fund = contribution.application(((state, stored.event) for state, stored in history), earlier)
    derivation = Derivation(part=f"The Corporate Contribution to {applied.event} in {applied.division}")
    rules = source.states.contribution.rulebook.loss_allocation
    share, rule = rules.contribution_share.value, rules.contribution_share.cite
    derivation.figure("Loss", "Net of any defaulter's resources", own.remaining, rule)
    if fund:
        derivation.figure("General Business Risk Capital Requirement", f"At {fund.quarter_end}", fund.capital, rule)
        derivation.figure("Corporate Contribution", f"{share:%} of it", fund.whole, rule)
        if used := fund.whole - fund.available:
            working = f"It was first used on {fund.first_use}, and is not renewed until after {fund.last_day}"
            derivation.figure("Less earlier uses", working, -used, rules.contribution_window_days.cite)
        _division_share(derivation, fund.available, own, fund.losses, applied.amount - applied.from_board, rule)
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
