"""Where each Event Period's losses have gone, and what has come back to members."""

from collections import Counter
from datetime import date

from backstop.money import usd
from backstop_allocation import queries as allocation
from backstop_allocation.queries import State
from backstop_views.sheet import Dollars, Sheet

STEPS = {
    "reported": "Loss",
    "unpaid_allocations": "  of which defaulters' unpaid notices",
    "defaulters_resources": "Defaulters' own resources",
    "off_the_market": "Off-the-market counterparties",
    "service_participants": "Allocated to a service's participants",
    "awaiting_general_waterfall": "Waiting for the general waterfall",
    "awaiting_contribution": "Waiting for a capital figure",
    "contribution": "Corporate Contribution",
    "met_by_recoveries": "Met by recoveries before any notice",
    "tier_two": "Allocated to Tier Two",
    "tier_one": "Allocated to Tier One",
    "awaiting_round": "Waiting for the next round",
    "unallocated": "Unallocated",
    "recoveries": "Recovered in all",
}
# These are parts of other steps, or follow them, and do not add up to the loss.
MEMORANDA = ("reported", "unpaid_allocations", "recoveries")
_ALWAYS_SHOWN = ("reported", "defaulters_resources", "contribution", "tier_one")


def period_totals(state: State) -> dict[tuple[date, str], Counter[str]]:
    """Each step of the waterfall, by Event Period and division."""
    totals: dict[tuple[date, str], Counter[str]] = {}
    for division, waterfalls in state.waterfalls.items():
        for waterfall in waterfalls.values():
            steps = totals.setdefault((waterfall.event_period, division), Counter())
            steps.update({step: getattr(waterfall, step) for step in STEPS})
    return dict(sorted(totals.items()))


def waterfall_records(state: State) -> list[dict[str, object]]:
    return [
        {"division": division, "event_period": day} | {step: Dollars(amount) for step, amount in steps.items()}
        for (day, division), steps in period_totals(state).items()
    ]


def waterfall_sheet(state: State) -> Sheet:
    totals = period_totals(state)
    rows = [
        [label, *(Dollars(steps[step]) for steps in totals.values())]
        for step, label in STEPS.items()
        if totals and (step in _ALWAYS_SHOWN or any(steps[step] for steps in totals.values()))
    ]
    credited = allocation.repaid(state).credited
    note = f"Charges are net of {usd(credited)} in credits." if credited else ""
    return Sheet("Waterfall, by Event Period", ["US dollars", *(f"{name} {day}" for day, name in totals)], rows, note)


def rounds_sheet(state: State) -> Sheet:
    rows = [
        [
            book.name,
            book.event_period,
            round.number,
            len(round.charged),
            Dollars(sum(round.charged.values())),
            round.withdrawal_deadline,
        ]
        for book in state.books
        for round in book.rounds
    ]
    return Sheet("Rounds", ["Division", "Period", "Round", "Members", "Allocated", "Withdraw by"], rows)


def credits_sheet(state: State) -> Sheet:
    rows = [
        [member, division, Dollars(account.credited), Dollars(account.credit), Dollars(account.recovered)]
        for division, accounts in sorted(state.accounts.items())
        for member, account in sorted(accounts.items())
        if account.credited or account.credit or account.recovered
    ]
    return Sheet("Credits", ["Member", "Division", "Taken off notices", "Overpaid", "Recoveries"], rows)
