"""Charges that belong to no round: Tier Two's, and an Off-the-Market Transaction's."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction
from typing import cast

from backstop.contracts.commands.losses import ReportOffMarketLoss
from backstop.contracts.events.contribution import LossPassedOn
from backstop.money import Cents, usd
from backstop.rulebooks.rulebook import Rulebook
from backstop.splits import split
from backstop.topology import MEMBERSHIP
from backstop_allocation.queries import tier_two_part, tier_two_shares
from backstop_views.explaining.derivation import Derivation, exactly, proportion
from backstop_views.explaining.replaying import replay
from backstop_views.sources.source import Source


def derive_tier_two(derivation: Derivation, rulebook: Rulebook, passed_on: LossPassedOn, member: str) -> None:
    loss, rule = passed_on.loss, rulebook.membership.tier_two_kinds.cite
    remaining, of_tier_two = loss.remaining - passed_on.contribution, sum(loss.tier_two_losses.values())
    derivation.part = f"Its Tier Two share of {passed_on.event}"
    derive_loss(derivation, rulebook, passed_on)
    derivation.figure("All counterparty losses", "On trades with the defaulter", loss.counterparty_losses, rule)
    derivation.figure("Tier Two's counterparty losses", "The part of those on Tier Two's trades", of_tier_two, rule)
    part = tier_two_part(remaining, of_tier_two, loss.counterparty_losses)
    ratio = f"{usd(remaining)} x {usd(of_tier_two)} / {usd(loss.counterparty_losses)}"
    derivation.figure("Tier Two's part", f"{ratio}, to the nearest cent, and at most its own losses", part, rule)
    for account, charge in tier_two_shares(remaining, loss.tier_two_losses, loss.counterparty_losses).items():
        own = loss.tier_two_losses[account]
        share, working = part * own // of_tier_two, proportion(part, own, of_tier_two)
        if account == member:
            derivation.figure("Its own counterparty loss", "As reported", own, rule)
            derivation.term("Pro rata share", working, share, rule)
            derivation.rounding(charge - share, rule)
        elif member in loss.joint_accounts.get(account, ()):
            working += ", and a rounding cent" if charge > share else ""
            derivation.figure(f"Share of the joint account {account}", working, charge, rule)
            _through_account(derivation, account, charge, loss.joint_accounts[account], member, rule)


def derive_loss(derivation: Derivation, rulebook: Rulebook, passed_on: LossPassedOn) -> None:
    """It starts below the defaulter's own resources, since those are another member's figures."""
    rules, working = rulebook.loss_allocation, f"Reported on {passed_on.reported_on}, net of any defaulter's resources"
    derivation.figure("Loss", working, passed_on.loss.remaining, rules.event_period_days.cite)
    derivation.figure("Less the Corporate Contribution", "", -passed_on.contribution, rules.contribution_share.cite)


def derive_off_market(derivation: Derivation, source: Source, rulebook: Rulebook, number: int, member: str) -> None:
    report = cast(ReportOffMarketLoss, source.command(number))
    rule = rulebook.loss_allocation.margin_met_spares_off_market_counterparty.cite
    derivation.part = f"An Off-the-Market Transaction with the defaulter of {report.event}"
    working = "It falls wholly on the counterparty, with no cap"
    if report.counterparty == member:
        derivation.term("Loss on closing it out", working, report.amount, rule)
        return
    derivation.figure("Loss on closing it out", working, report.amount, rule)
    state = next(state for state, stored in replay(source, MEMBERSHIP) if stored.command == number)
    instructions = state.members[report.division][report.counterparty].joint_shares
    rule = rulebook.membership.tier_two_kinds.cite
    _through_account(derivation, report.counterparty, report.amount, instructions, member, rule)


def _through_account(
    derivation: Derivation, account: str, charge: Cents, instructions: Mapping[str, Decimal], member: str, rule: str
) -> None:
    weights = {name: Fraction(share) for name, share in instructions.items()}
    exact = charge * weights[member] / sum(weights.values())
    working = f"{usd(charge)} x {instructions[member]:f} / {sum(instructions.values()):f} = {exactly(exact)}"
    derivation.term(f"Its part of {account}, by instruction", f"{working}, rounded down", int(exact), rule)
    derivation.rounding(split(charge, weights).get(member, 0) - int(exact), rule)
