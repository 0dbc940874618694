"""A member's share of one loss in one round. Other members appear only in totals."""

from decimal import Decimal

from backstop.money import Cents, usd
from backstop.splits import capped
from backstop_allocation.queries import Book, LossShared, State, broker_limit, rooms
from backstop_views.explaining.derivation import Derivation, proportion, read_as

RATE_PLACES = 18
CAPS = "the cap binds every member in every round"


def round_rule(state: State, book: Book) -> str:
    if book.service:
        return state.rulebook.clearing_fund.services[book.service].cite
    return state.rulebook.loss_allocation.look_back_days.cite


def derive_share(derivation: Derivation, state: State, shared: LossShared, member: str) -> None:
    """`state` is as it was just before the loss was shared."""
    book = state.books[shared.book]
    loss, rule = book.losses[shared.loss], round_rule(state, book)
    binding = read_as(rule, CAPS)
    room = rooms(state, book, loss.event, book.rounds[-1].number)
    weights = {name: book.roster[name].average_rfd for name in room}
    everyone, full = sum(weights.values()), capped(loss.waiting, weights, room)
    sharing = f"Of the {len(room):,} who share this loss and have room in the round"
    derivation.figure("Sum of service deposits" if book.service else "Sum of Average RFDs", sharing, everyone, rule)
    _room(derivation, state, book, member, room[member])
    pro_rata = loss.waiting * weights[member] // everyone
    derivation.term("Pro rata share", proportion(loss.waiting, weights[member], everyone), pro_rata, rule)
    if member in full and room[member] > pro_rata:
        passed_on = room[member] - pro_rata
        derivation.term("Passed on from capped members", "As much as fills its own room", passed_on, binding)
    elif member in full:
        derivation.term("Less what is over its room", "It pays exactly its room", room[member] - pro_rata, binding)
    else:
        rest, others = loss.waiting - sum(full.values()), everyone - sum(weights[name] for name in full)
        share = rest * weights[member] // others
        if full:
            working = _raised_share(derivation, len(full), rest, weights[member], others, binding)
            passed_on = share - pro_rata
            derivation.term("Passed on from capped members", f"{working}, less {usd(pro_rata)}", passed_on, binding)
        derivation.rounding(shared.shares[member] - share, rule)


def _raised_share(derivation: Derivation, count: int, rest: Cents, weight: Cents, others: Cents, binding: str) -> str:
    """A total over one capped member would be that member's own figure, so then only the ratio is given."""
    if count > 1:
        derivation.figure("Left for the uncapped", f"After {count:,} capped members pay their room", rest, binding)
        derivation.figure("Sum of their weights", "Without the capped members'", others, binding)
        return proportion(rest, weight, others)
    # Rounded up, so that the product rounds down to the same cent as the exact one.
    rate = Decimal(f"{-(-rest * 10**RATE_PLACES // others)}e-{RATE_PLACES}")
    working = "What is left after one capped member pays its room, over the weights of the rest"
    derivation.figure("Rate for the uncapped", working, rate, binding)
    return f"{usd(weight)} x {rate:f}, rounded down"


def _room(derivation: Derivation, state: State, book: Book, member: str, room: Cents) -> None:
    rules, entry, round = state.rulebook.loss_allocation, book.roster[member], book.rounds[-1]
    cap, charged = entry.loss_allocation_cap, round.charged.get(member, 0)
    working = f"{usd(cap)} less {usd(charged)} already charged in round {round.number}"
    derivation.figure("Room under its cap", working, cap - charged, round_rule(state, book))
    limit = broker_limit(state.rulebook, book.division, entry.kind)
    if limit is not None and rules.broker_limit is not None:
        working = f"{usd(limit)} less {usd(book.charged(member))} already charged in the Event Period"
        derivation.figure("Room under the broker limit", working, limit - book.charged(member), rules.broker_limit.cite)
    withdrawal = state.accounts[book.division][member].withdrawal(book.service, book.event_period)
    if withdrawal is not None:
        working = "One cap, less all it has been charged from the round in which it withdrew"
        derivation.figure("Room after its withdrawal", working, withdrawal.room, rules.withdrawal_days.cite)
    if limit is not None or withdrawal is not None:
        derivation.figure("Its room", "The least of those", room, read_as(round_rule(state, book), CAPS))
