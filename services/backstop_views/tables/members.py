"""Each member's standing, account and caps."""

from collections.abc import Iterable
from datetime import date
from typing import NamedTuple

from backstop.failures import Unusable
from backstop.money import Cents
from backstop.service import did_you_mean
from backstop_allocation import queries as allocation
from backstop_membership import queries as membership
from backstop_membership.queries import Membership, State
from backstop_views.sheet import Dollars, Sheet


class Standing(NamedTuple):
    """`actual` is None until operations have recorded the member's collateral."""

    member: str
    name: str | None
    division: str
    tier: int
    kind: str
    status: str
    required: Dollars
    actual: Dollars | None


class Balance(NamedTuple):
    """Charged - paid - taken from its deposit - moved to its default = outstanding - credit.

    `charged` is net of what has been `credited`, and `paid` of reversals and refunds.
    """

    member: str
    division: str
    charged: Dollars
    paid: Dollars
    taken_from_deposit: Dollars
    moved_to_default: Dollars
    credit: Dollars
    outstanding: Dollars
    overdue: Dollars
    recovered: Dollars
    credited: Dollars


class Cap(NamedTuple):
    """`room` is what the latest round can still ask of it, for the period's events so far."""

    member: str
    division: str
    event_period: date
    average_rfd: Dollars
    loss_allocation_cap: Dollars
    charged: Dollars
    round: int | None
    room: Dollars


def memberships_of(state: State, member: str) -> list[Membership]:
    if found := membership.memberships_of(state, member):
        return found
    hint = did_you_mean(member, {held.member for held in state.memberships(bool)})
    raise Unusable(f"{member} is not a member of {state.rulebook.corporation}{hint}")


def standing_sheet(state: State, accounts: allocation.State, memberships: Iterable[Membership]) -> Sheet:
    rows = [
        Standing(
            held.member,
            held.name,
            held.division,
            held.tier,
            held.kind,
            _status(state.today, held, allocation.withdraws_on(accounts, held.member, held.division)),
            Dollars(held.required_on(state.today)),
            None if held.deficiency is None else Dollars(held.actual.total + _on_its_way_back(accounts, held)),
        )
        for held in memberships
    ]
    columns = ["Member", "Name", "Division", "Tier", "Kind", "Status", "Required deposit", "Actual deposit"]
    return Sheet("Membership", columns, rows)


def _on_its_way_back(accounts: allocation.State, held: Membership) -> Cents:
    """What met a notice since credited. Allocation knows of that at once, and membership at the close of the day."""
    account = accounts.accounts.get(held.division, {}).get(held.member)
    return membership.deposit_to_return(held, account.taken_from_deposit) if account else 0


def _status(today: date, held: Membership, withdraws_on: date | None) -> str:
    """Allocation knows of a withdrawal at once, and membership only when the date changes."""
    if held.default is not None:
        return "defaulted"
    if withdraws_on:
        return f"{'withdrew' if withdraws_on <= today else 'withdraws'} on {withdraws_on}"
    if notice := held.termination:
        leaves = "left" if held.has_left_by(today) else "leaves" if notice.accepted else "asks to leave"
        return f"{leaves} on {notice.termination_date}"
    return "active"


def balances_sheet(state: allocation.State, member: str | None = None) -> Sheet:
    """One member's, or else those of all who have been charged or have paid, the largest charge first."""
    rows = [
        Balance(name, division, *(Dollars(getattr(account, figure)) for figure in Balance._fields[2:]))
        for division, accounts in sorted(state.accounts.items())
        for name in (sorted(accounts) if member is None else accounts.keys() & {member})
        for account in [accounts[name]]
        if member is not None or account.bills or account.paid
    ]
    if member is None:
        rows.sort(key=lambda row: -row.charged.cents)
    columns = ["Charged", "Paid", "From deposit", "Moved to default", "Credit", "Outstanding", "Overdue", "Recoveries"]
    return Sheet("Accounts", ["Member", "Division", *columns, "Credited"], rows)


def caps_sheet(state: allocation.State, member: str | None = None) -> Sheet:
    columns = ["Member", "Division", "Period", "Average RFD", "Cap", "Charged", "Round", "Room in the round"]
    rows = [
        Cap(
            cap.member,
            cap.book,
            cap.event_period,
            Dollars(cap.average_rfd),
            Dollars(cap.loss_allocation_cap),
            Dollars(cap.charged),
            cap.round,
            Dollars(cap.room),
        )
        for cap in allocation.caps(state, member)
    ]
    return Sheet("Loss Allocation Caps", columns, rows)
