"""A member's share of one loss in one round. Other members appear only in totals."""

from decimal import Decimal

from backstop.money import Cents, usd
from backstop.splits import capped
from backstop_allocation.queries import Basis, Book, Share, State
from backstop_views.explaining.derivation import Derivation, proportion, read_as
from backstop_views.explaining.direct_charges import derive_loss

RATE_PLACES = 18
CAPS = "the cap binds every member in every round"


def round_rule(state: State, book: Book | Basis) -> str:
    if book.service:
        return state.rulebook.clearing_fund.services[book.service].cite
    return state.rulebook.loss_allocation.look_back_days.cite


def derive_share(derivation: Derivation, state: State, book: Book, shared: Share, member: str) -> None:
    rule, room = round_rule(state, book), shared.rooms
    derivation.part = f"Its share in round {shared.round} of {shared.event}, loss {shared.loss}"
    derivation.recorded.append((derivation.part, shared.amount))
    _amount_to_share(derivation, state, book, shared)
    if member not in room:
        derivation.term("Pro rata share", "By today's rules it has no room in this round", 0, rule)
        return
    binding, weights = read_as(rule, CAPS), {name: book.roster[name].average_rfd for name in room}
    everyone, full = sum(weights.values()), capped(shared.waiting, weights, room)
    sharing = f"Of the {len(room):,} who share this loss and have room in the round"
    derivation.figure("Sum of service deposits" if book.service else "Sum of Average RFDs", sharing, everyone, rule)
    _room(derivation, state, book, shared, member)
    pro_rata = shared.waiting * weights[member] // everyone
    derivation.term("Pro rata share", proportion(shared.waiting, weights[member], everyone), pro_rata, rule)
    if member in full and room[member] > pro_rata:
        passed_on = room[member] - pro_rata
        derivation.term("Passed on from capped members", "As much as fills its own room", passed_on, binding)
    elif member in full:
        derivation.term("Less what is over its room", "It pays exactly its room", room[member] - pro_rata, binding)
    else:
        rest, others = shared.waiting - sum(full.values()), everyone - sum(weights[name] for name in full)
        share = rest * weights[member] // others
        if full:
            working = _raised_share(derivation, len(full), rest, weights[member], others, binding)
            passed_on = share - pro_rata
            derivation.term("Passed on from capped members", f"{working}, less {usd(pro_rata)}", passed_on, binding)
        derivation.rounding(shared.by_today - share, rule)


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


def _amount_to_share(derivation: Derivation, state: State, book: Book, shared: Share) -> None:
    rule, came = round_rule(state, book), shared.arrival
    if book.service:
        derivation.figure("Loss", f"Reported on {came.reported_on}, net of the defaulter's deposits", came.queued, rule)
    else:
        derive_loss(derivation, state.rulebook, came)
        if tier_two := came.remaining - came.met - came.corporation - came.queued:
            derivation.figure("Less Tier Two's part", "", -tier_two, state.rulebook.membership.tier_two_kinds.cite)
    if shared.met_since:
        working = "From the Board, a receipt or a recovery"
        derivation.figure("Less what came in while it waited", working, -shared.met_since, rule)
    if taken := came.queued - shared.met_since - shared.waiting:
        derivation.figure("Less what earlier notices took", "From all members", -taken, rule)
    derivation.figure("To be shared", "", shared.waiting, rule)


def _room(derivation: Derivation, state: State, book: Book, shared: Share, member: str) -> None:
    rules, rule, cap = state.rulebook.loss_allocation, round_rule(state, book), book.roster[member].loss_allocation_cap
    working = f"{usd(cap)} less {usd(shared.charged_in_round)} already charged in round {shared.round}"
    derivation.figure("Room under its cap", working, cap - shared.charged_in_round, rule)
    limit, left = shared.broker_limit, shared.room_after_withdrawal
    if limit is not None and rules.broker_limit is not None:
        working = f"{usd(limit)} less {usd(shared.charged_in_period)} already charged in the Event Period"
        derivation.figure(
            "Room under the broker limit", working, limit - shared.charged_in_period, rules.broker_limit.cite
        )
    if left is not None:
        working = "One cap, less all it has been charged from the round in which it withdrew"
        derivation.figure("Room after its withdrawal", working, left, rules.withdrawal_days.cite)
    if limit is not None or left is not None:
        derivation.figure("Its room", "The least of those", shared.rooms[member], read_as(rule, CAPS))
