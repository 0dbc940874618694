"""Each member's standing, account and caps."""

from collections.abc import Iterable, Iterator
from datetime import date
from difflib import get_close_matches
from typing import NamedTuple

from backstop_allocation import state as allocation
from backstop_allocation.caps import room_after_withdrawal, room_under_cap, shares_event
from backstop_console.failures import Unusable
from backstop_console.views.terminal import Dollars, Sheet
from backstop_membership.state import Membership, State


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
    """Charged - paid - taken from its deposit - moved to its default = outstanding - credit."""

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
    if found := [members[member] for _, members in sorted(state.members.items()) if member in members]:
        return found
    known = {held.member.casefold().lstrip("0"): held.member for held in state.memberships(bool)}
    near = get_close_matches(member[:64].casefold().lstrip("0"), known, n=1, cutoff=0.8)
    hint = f": did you mean {known[near[0]]}?" if near else ""
    raise Unusable(f"{member} is not a member of {state.rulebook.corporation}{hint}")


def standing_sheet(state: State, accounts: allocation.State, memberships: Iterable[Membership]) -> Sheet:
    rows = [
        Standing(
            held.member,
            held.name,
            held.division,
            held.tier,
            held.kind,
            _status(state.today, held, accounts.accounts.get(held.division, {}).get(held.member)),
            Dollars(held.required_on(state.today)),
            None if held.deficiency is None else Dollars(held.actual.total),
        )
        for held in memberships
    ]
    columns = ["Member", "Name", "Division", "Tier", "Kind", "Status", "Required deposit", "Actual deposit"]
    return Sheet("Membership", columns, rows)


def _status(today: date, held: Membership, account: allocation.Account | None) -> str:
    """Allocation knows of a withdrawal at once, and membership only when the date changes."""
    if held.default is not None:
        return "defaulted"
    if account and (withdrawal := account.withdrawal(None)):
        return f"{'withdrew' if withdrawal.effective_date <= today else 'withdraws'} on {withdrawal.effective_date}"
    if notice := held.termination:
        leaves = "left" if held.has_left_by(today) else "leaves" if notice.accepted else "asks to leave"
        return f"{leaves} on {notice.termination_date}"
    return "active"


def balances_sheet(state: allocation.State, member: str | None = None) -> Sheet:
    """One member's, or else those of all who have been charged or have paid, the largest charge first."""
    rows = [
        Balance(name, division, *(Dollars(getattr(account, figure)) for figure in Balance._fields[2:]))
        for division, accounts in sorted(state.accounts.items())
        for name, account in sorted(accounts.items())
        if name == member or (member is None and (account.charged or account.paid))
    ]
    if member is None:
        rows.sort(key=lambda row: -row.charged.cents)
    columns = ["Charged", "Paid", "From deposit", "Moved to default", "Credit", "Outstanding", "Overdue", "Recoveries"]
    return Sheet("Accounts", ["Member", "Division", *columns], rows)


def caps_sheet(state: allocation.State, member: str | None = None) -> Sheet:
    columns = ["Member", "Division", "Period", "Average RFD", "Cap", "Charged", "Round", "Room in the round"]
    rows = [row for book in state.books for row in _caps(state, book, member)]
    return Sheet("Loss Allocation Caps", columns, rows)


def _caps(state: allocation.State, book: allocation.Book, only: str | None) -> Iterator[Cap]:
    round = max(1, len(book.rounds))
    events = [name for name, fall in state.waterfalls[book.division].items() if fall.event_period == book.event_period]
    for member, entry in book.roster.items():
        if only in (None, member):
            room = room_after_withdrawal(state, book, member, round, room_under_cap(state, book, member, round))
            room *= any(shares_event(state, book, event, member) for event in events)
            figures = Dollars(entry.average_rfd), Dollars(entry.loss_allocation_cap), Dollars(book.charged(member))
            yield Cap(member, book.name, book.event_period, *figures, len(book.rounds) or None, Dollars(room))
