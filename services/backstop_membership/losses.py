"""Losses that operations report, and receipts that go against them."""

from collections.abc import Iterator

from backstop.contracts.base import Event
from backstop.contracts.commands.losses import RecordReceipt, ReportLoss, ReportOffMarketLoss
from backstop.contracts.events.membership import OffMarketLossReported, ReceiptRecorded
from backstop.money import usd
from backstop.service import Refusal
from backstop.splits import through_joint_accounts
from backstop_membership.joint_accounts import check_counterparties
from backstop_membership.rosters import check_begun
from backstop_membership.state import State
from backstop_membership.waterfall import claim_to_tell, start_waterfall


def report_loss(state: State, command: ReportLoss) -> Iterator[Event]:
    if not any(command.losses.values()):
        raise Refusal("every loss in the report is zero")
    for division in command.losses:
        state.loss_event(command.event, division)
    for division, counterparties in command.counterparty_losses.items():
        if division not in command.losses:
            raise Refusal(f"the report has counterparty losses in {division}, and no loss there")
        check_counterparties(state, command.event, division, counterparties)
    losses: dict[str, int] = {
        division: amount
        for division, amount in command.losses.items()
        if amount or (state.events[command.event].defaulter and command.counterparty_losses.get(division))
    }
    yield from start_waterfall(state, command.event, "report", losses, dict(command.counterparty_losses.items()))


def report_off_market_loss(state: State, command: ReportOffMarketLoss) -> Iterator[Event]:
    """The counterparty pays, unless at NSCC the margin calls were met (GSD Rule 4 §7; NSCC Rule 4 §4)."""
    event, division = command.event, command.division
    defaulter = state.defaulter_of(event, division)
    check_counterparties(state, event, division, [command.counterparty])
    check_begun(state, state.period_of(event, division))
    if command.margin_calls_met:
        if not state.rulebook.loss_allocation.margin_met_spares_off_market_counterparty.value:
            raise Refusal(f"{state.rulebook.corporation} makes no exception for met margin calls: leave that out")
        yield from start_waterfall(state, event, "off_market", {division: command.amount}, {}, command.counterparty)
        return
    instructions = state.members[division][command.counterparty].joint_shares
    yield OffMarketLossReported(
        event=event,
        defaulter=defaulter.member,
        division=division,
        charges=through_joint_accounts({command.counterparty: command.amount}, {command.counterparty: instructions}),
        claim=claim_to_tell(state, event, division) + command.amount,
        counterparty=command.counterparty,
        instructions=instructions,
    )


def record_receipt(state: State, command: RecordReceipt) -> Iterator[Event]:
    """It meets what is not yet noticed, and then later losses, after the deposit (GSD Rule 4 §6; NSCC Rule 4 §3)."""
    defaulter = state.defaulter_of(command.event, command.division)
    cross_margining = state.rulebook.clearing_fund.cross_margining_divisions.value
    if command.agreement == "cross_margining" and command.division not in cross_margining:
        raise Refusal(f"{command.division} has no cross-margining agreement")
    met = min(command.amount, state.outlook.not_noticed.get(command.division, {}).get(command.event, 0))
    if (claim := state.claim_on(defaulter)) and not (met or command.hold):
        raise Refusal(
            f"{usd(claim)} of {command.event} has already passed to others: repay them with recovery.record, "
            "or set hold to keep this for later losses"
        )
    yield ReceiptRecorded(
        **command.model_dump(exclude={"hold"}),
        defaulter=defaulter.member,
        number=state.recorded["receipt"] + 1,
        met=met,
    )
