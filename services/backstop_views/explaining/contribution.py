"""The Corporate Contribution that was applied to one loss, or restored from it."""

from collections import Counter
from collections.abc import Mapping
from typing import NamedTuple

from backstop.contracts.events.contribution import ContributionApplied
from backstop.contracts.events.credits import ContributionChange, ContributionRestored, ContributionUsed
from backstop.money import Cents, usd
from backstop.splits import capped
from backstop.topology import ALLOCATION, CONTRIBUTION
from backstop_contribution import queries as contribution
from backstop_views.explaining.derivation import Derivation, own_part, proportion, read_as
from backstop_views.explaining.replaying import replay
from backstop_views.sources.source import Source

_UNUSED = "a share that exceeds its division's loss goes to the other"


class Changed(NamedTuple):
    """`state` is as the command left it. `own` and `board` are what the loss had had before the change."""

    state: contribution.State
    change: ContributionApplied | ContributionChange
    own: Cents
    board: Cents


def change_behind(source: Source, earlier: int, restored: bool) -> Changed:
    """`earlier` counts the notices of its type before the one in question, since each has one event."""
    changes = [
        *source.events(CONTRIBUTION, [ContributionApplied.type]),
        *source.events(ALLOCATION, [ContributionUsed.type, ContributionRestored.type]),
    ]
    own, board = Counter[tuple[str, str]](), Counter[tuple[str, str]]()
    for command, _, change in sorted(changes, key=lambda stored: stored.command):
        assert isinstance(change, ContributionApplied | ContributionChange)
        loss, sign = (change.event, change.division), -1 if isinstance(change, ContributionRestored) else 1
        if (sign < 0) == restored and (earlier := earlier - 1) < 0:
            return Changed(_state_after(source, command), change, own[loss], board[loss])
        own[loss] += sign * (change.amount - change.from_board)
        board[loss] += sign * change.from_board
    raise LookupError("no event is behind this notice")


def derive_contribution(source: Source, earlier: int) -> Derivation:
    return _derive(*change_behind(source, earlier, restored=False)[:3])


def derive_restored(source: Source, earlier: int) -> Derivation:
    """What the loss had had, less what it gets as the facts now stand."""
    (state, change, own, board), derivation = change_behind(source, earlier, restored=True), Derivation()
    rule, less = state.rulebook.loss_allocation.contribution_share.cite, change.amount - change.from_board
    restated = _derive(state, change.model_copy(update={"amount": own - less, "from_board": 0}), 0)
    if less:
        derivation.absorb(restated)
    derivation.part = f"What {change.event} no longer needs in {change.division}"
    if less:
        derivation.term("Applied before", "Net of any that was restored", own, rule)
        working = "As derived above" if restated.steps else "No loss is left for it"
        derivation.term("Less what is applied as restated", working, -restated.total, rule)
    if change.from_board:
        derivation.figure("The Board's money applied before", "", board, rule)
        derivation.figure("Less what the loss still needs of it", "", change.from_board - board, rule)
        derivation.term("The Board's", "The difference", change.from_board, rule)
    return derivation


def _state_after(source: Source, command: int) -> contribution.State:
    later = (state for state, stored in replay(source, CONTRIBUTION) if stored.command > command)
    return next(later, None) or source.states.contribution


def _derive(state: contribution.State, applied: ContributionApplied | ContributionChange, before: Cents) -> Derivation:
    derivation = Derivation(part=f"The Corporate Contribution to {applied.event} in {applied.division}")
    rules, amount = state.rulebook.loss_allocation, applied.amount - applied.from_board
    share, rule = rules.contribution_share.value, rules.contribution_share.cite
    uses = [use for use in contribution.uses(state, applied.event, applied.division) if use.amount] if amount else []
    own = own_part([use.amount for use in uses], before, amount)
    for use in uses[own or slice(None)]:
        derivation.figure("Loss", "Net of any defaulter's resources", use.needs[applied.division].remaining, rule)
        derivation.figure("General Business Risk Capital Requirement", f"At {use.quarter_end}", use.capital, rule)
        derivation.figure("Corporate Contribution", f"{share:%} of it", use.window.whole, rule)
        if used := use.window.whole - use.available:
            working = (
                f"It was first used on {use.window.first_use}, and is not renewed until after {use.window.last_day}"
            )
            derivation.figure("Less earlier uses", working, -used, rules.contribution_window_days.cite)
        _division_share(derivation, use.available, applied.division, use.needs, use.amount, rule)
    if uses and own is None and before:
        derivation.term("Less what was applied before", "Net of any that was restored", -before, rule)
    if isinstance(applied, ContributionChange) and (unneeded := derivation.total - amount) > 0:
        derivation.term("Less what a recovery had met", "It came while the loss waited", -unneeded, rule)
    if applied.from_board:
        derivation.term("Added by the Board", "From its further amount", applied.from_board, rule)
    return derivation


def _division_share(
    derivation: Derivation, available: Cents, own: str, together: Mapping[str, contribution.Need], got: Cents, rule: str
) -> None:
    weights = {division: need.weight for division, need in together.items()}
    everyone = sum(weights.values())
    if len(together) == 1 or not everyone:
        derivation.term("Applied", f"Of the {usd(available)} available, and no more than the loss", got, rule)
        return
    for division, weight in weights.items():
        derivation.figure(f"Sum of Average RFDs in {division}", "Simultaneous losses share by these", weight, rule)
    share, reading = available * weights[own] // everyone, read_as(rule, _UNUSED)
    derivation.term("Pro rata share", proportion(available, weights[own], everyone), share, rule)
    if got < share:
        derivation.term("Less what the loss does not need", "", got - share, reading)
    elif capped(available, weights, {division: need.remaining for division, need in together.items()}):
        derivation.term("Passed on from the other division", "As far as the loss needs it", got - share, reading)
    else:
        derivation.rounding(got - share, rule)
