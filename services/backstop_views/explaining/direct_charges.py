"""Charges that belong to no round: Tier Two's, and an Off-the-Market Transaction's."""

from collections.abc import Mapping
from decimal import Decimal
from fractions import Fraction

from backstop.contracts.events.restatements import OffMarketLoss
from backstop.money import Cents, usd
from backstop.rulebooks.rulebook import Rulebook
from backstop.splits import split
from backstop_allocation.queries import Arrival, Figures, Waterfall, tier_two_part, tier_two_shares
from backstop_views.explaining.derivation import Derivation, exactly, proportion


def derive_tier_two(derivation: Derivation, rulebook: Rulebook, fall: Waterfall, member: str, event: str) -> None:
    """Its share of the event's whole loss so far."""
    rule, remaining = rulebook.membership.tier_two_kinds.cite, fall.for_members
    everyone, losses, joint_accounts = Figures.of(fall.figures)
    derivation.part, of_tier_two = f"Its Tier Two share of {event}", sum(losses.values())
    derivation.recorded.append((derivation.part, fall.tier_two_shares.get(member, 0)))
    working = "All reported so far, net of the defaulter's resources and the Corporate Contribution"
    derivation.figure("Loss", working, remaining, rulebook.loss_allocation.event_period_days.cite)
    derivation.figure("All counterparty losses", "On trades with the defaulter", everyone, rule)
    derivation.figure("Tier Two's counterparty losses", "The part of those on Tier Two's trades", of_tier_two, rule)
    part = tier_two_part(remaining, of_tier_two, everyone)
    ratio = f"{usd(remaining)} x {usd(of_tier_two)} / {usd(everyone)}"
    derivation.figure("Tier Two's part", f"{ratio}, to the nearest cent, and at most its own losses", part, rule)
    for account, charge in tier_two_shares(remaining, losses, everyone).items():
        own = losses[account]
        share, working = part * own // of_tier_two, proportion(part, own, of_tier_two)
        if account == member:
            derivation.figure("Its own counterparty loss", "As reported", own, rule)
            derivation.term("Pro rata share", working, share, rule)
            derivation.rounding(charge - share, rule)
        elif member in joint_accounts.get(account, ()):
            working += ", and a rounding cent" if charge > share else ""
            derivation.figure(f"Share of the joint account {account}", working, charge, rule)
            _through_account(derivation, account, charge, joint_accounts[account], member, rule)


def derive_loss(derivation: Derivation, rulebook: Rulebook, came: Arrival) -> None:
    """It starts below the defaulter's own resources, since those are another member's figures."""
    rules, working = rulebook.loss_allocation, f"Reported on {came.reported_on}, net of any defaulter's resources"
    derivation.figure("Loss", working, came.remaining, rules.event_period_days.cite)
    if came.met:
        derivation.figure("Less what came in first", "A receipt or a recovery", -came.met, rules.event_period_days.cite)
    derivation.figure("Less the Corporate Contribution", "", -came.corporation, rules.contribution_share.cite)


def derive_off_market(derivation: Derivation, rulebook: Rulebook, loss: OffMarketLoss, member: str, event: str) -> None:
    rule, amount = rulebook.loss_allocation.margin_met_spares_off_market_counterparty.cite, sum(loss.charges.values())
    derivation.part = f"An Off-the-Market Transaction with the defaulter of {event}"
    working = "It falls wholly on the counterparty, with no cap"
    if member in loss.instructions and loss.counterparty is not None:
        derivation.figure("Loss on closing it out", working, amount, rule)
        rule = rulebook.membership.tier_two_kinds.cite
        _through_account(derivation, loss.counterparty, amount, loss.instructions, member, rule)
    elif len(loss.charges) == 1:
        derivation.term("Loss on closing it out", working, amount, rule)
    else:
        derivation.figure("Loss on closing it out", working, amount, rule)
        derivation.term("Its part of the joint account's", "As recorded, by instruction", loss.charges[member], rule)


def _through_account(
    derivation: Derivation, account: str, charge: Cents, instructions: Mapping[str, Decimal], member: str, rule: str
) -> None:
    weights = {name: Fraction(share) for name, share in instructions.items()}
    exact = charge * weights[member] / sum(weights.values())
    working = f"{usd(charge)} x {instructions[member]:f} / {sum(instructions.values()):f} = {exactly(exact)}"
    derivation.term(f"Its part of {account}, by instruction", f"{working}, rounded down", int(exact), rule)
    derivation.rounding(split(charge, weights).get(member, 0) - int(exact), rule)
