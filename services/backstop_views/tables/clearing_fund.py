"""The claims on defaulters, and what is open in the Clearing Fund."""

from backstop_allocation import queries as allocation
from backstop_membership import queries as membership
from backstop_views.sheet import Dollars, Sheet


def claims_sheet(state: allocation.State) -> Sheet:
    rows = [[*claim[:3], Dollars(claim.loss), Dollars(claim.liable_for)] for claim in allocation.claims(state)]
    return Sheet("Claims on defaulters", ["Defaulter", "Division", "Event", "Loss", "Still liable for"], rows)


def fund_sheets(state: membership.State) -> list[Sheet]:
    calls = [[call.member, call.division, Dollars(call.deficiency)] for call in membership.calls_to_replenish(state)]
    uses = [[*use[:3], Dollars(use.unrepaid), use.repay_by] for use in membership.fund_in_use(state)]
    waiting = [[loss.event, loss.division, Dollars(loss.amount), loss.reason] for loss in state.held]
    returns = [[*due[:3], Dollars(due.amount), due.by] for due in membership.returns_due(state)]
    return [
        Sheet("Calls to replenish", ["Member", "Division", "Deficiency"], calls),
        Sheet("Clearing Fund in use", ["Use", "Division", "Event", "Unrepaid", "Repay by"], uses),
        Sheet("Losses held", ["Event", "Division", "Amount", "Why"], waiting),
        Sheet("Deposits to return", ["Member", "Division", "Form", "Amount", "By"], returns),
    ]
