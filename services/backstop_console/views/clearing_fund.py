"""The claims on defaulters, and what is open in the Clearing Fund."""

from backstop_allocation import state as allocation
from backstop_console.views.terminal import Dollars, Sheet
from backstop_membership.actual_deposits import held
from backstop_membership.state import State


def claims_sheet(state: allocation.State) -> Sheet:
    rows = [
        [
            fall.defaulter,
            division,
            event,
            Dollars(fall.reported),
            Dollars(fall.reported - fall.defaulters_resources - sum(fall.recovered.values())),
        ]
        for division, waterfalls in sorted(state.waterfalls.items())
        for event, fall in waterfalls.items()
        if fall.defaulter is not None and fall.reported
    ]
    return Sheet("Claims on defaulters", ["Defaulter", "Division", "Event", "Loss", "Still liable for"], rows)


def fund_sheets(state: State) -> list[Sheet]:
    short = state.memberships(lambda m: m.deficiency and m.default is None and not m.has_left_by(state.today))
    calls = [[m.member, m.division, Dollars(m.deficiency or 0)] for m in short]
    uses = [
        [use.use, use.division, use.event, Dollars(use.unrepaid), state.calendar.on_or_after(use.last_day)]
        for use in state.liquidity_uses.values()
        if use.unrepaid
    ]
    waiting = [[loss.event, loss.division, Dollars(loss.amount), loss.reason] for loss in state.held]
    returns = [
        [m.member, m.division, form, Dollars(held(m, [form])), day]
        for m in state.memberships(lambda m: m.return_by)
        for form, day in m.return_by.items()
    ]
    return [
        Sheet("Calls to replenish", ["Member", "Division", "Deficiency"], calls),
        Sheet("Clearing Fund in use", ["Use", "Division", "Event", "Unrepaid", "Repay by"], uses),
        Sheet("Losses held", ["Event", "Division", "Amount", "Why"], waiting),
        Sheet("Deposits to return", ["Member", "Division", "Form", "Amount", "By"], returns),
    ]
