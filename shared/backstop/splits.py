"""Sharing an amount so that the parts sum to the whole, whatever the order of the input."""

from collections.abc import Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from math import lcm
from typing import TypeVar

from backstop.money import Cents, add_to

K = TypeVar("K")


def split(amount: Cents, weights: Mapping[str, int] | Mapping[str, Fraction]) -> dict[str, Cents]:
    """Share by weight. Spare cents go to the largest remainders, with ties to the lower id.

    The result is in id order and leaves out those who get nothing.
    """
    if not amount:
        return {}
    scale = lcm(*{weight.denominator for weight in weights.values()})
    whole = {name: int(weights[name] * scale) for name in sorted(weights)}
    total = sum(whole.values())
    if amount < 0 or not total or min(whole.values()) < 0:
        raise ValueError(f"{amount} cents cannot be shared by weights that are negative or all zero")
    parts, remainders = {}, []
    for name, weight in whole.items():
        parts[name], remainder = divmod(amount * weight, total)
        remainders.append((-remainder, name))
    for _, name in sorted(remainders)[: amount - sum(parts.values())]:
        parts[name] += 1
    return {name: part for name, part in parts.items() if part}


def capped(amount: Cents, weights: Mapping[str, int], room: Mapping[str, Cents]) -> dict[str, Cents]:
    """Those whose share would pass their room, once others' excess is passed on, each with that room."""
    sharing = [name for name, weight in weights.items() if weight]
    total = sum(weights.values())
    full = {}
    for name in sorted(sharing, key=lambda name: Fraction(room[name], weights[name])):
        if amount * weights[name] <= room[name] * total:
            break
        full[name] = room[name]
        amount -= room[name]
        total -= weights[name]
    return full


def split_within(amount: Cents, weights: Mapping[str, int], room: Mapping[str, Cents]) -> dict[str, Cents]:
    """Share by weight, with nobody past their room and one rounding at the end.

    The parts sum to less than the amount only when everyone with a weight is full.
    """
    parts = capped(amount, weights, room)
    others = {name: weight for name, weight in weights.items() if weight and name not in parts}
    if others:
        parts |= split(amount - sum(parts.values()), others)
    return {name: parts[name] for name in sorted(parts) if parts[name]}


def through_joint_accounts(
    charges: Mapping[str, Cents], instructions: Mapping[str, Mapping[str, Decimal]]
) -> dict[str, Cents]:
    """A CCIT joint account's charge passes to its members by their instructions (GSD Rule 3B §7)."""
    passed = {name: charge for name, charge in charges.items() if not instructions.get(name)}
    for account in charges.keys() - passed.keys():
        add_to(
            passed,
            split(charges[account], {member: Fraction(share) for member, share in instructions[account].items()}),
        )
    return dict(sorted(passed.items()))


def share_between_divisions(
    available: Cents, losses: Mapping[str, Cents], average_rfds: Mapping[str, Cents]
) -> dict[str, Cents]:
    """By aggregate Average RFD (GSD Rule 4 §7a). What a division's loss does not need goes to the other."""
    shares = split_within(available, average_rfds, losses)
    unmet = {division: loss - shares.get(division, 0) for division, loss in losses.items()}
    add_to(shares, split_within(available - sum(shares.values()), unmet, unmet))
    return shares


def in_turn(amount: Cents, room: Iterable[tuple[K, Cents]]) -> dict[K, Cents]:
    """How far an amount goes when each is filled before the next gets any."""
    parts = {}
    for name, most in room:
        if amount <= 0:
            break
        if most > 0:
            parts[name] = min(amount, most)
            amount -= parts[name]
    return parts


def revised(amounts: Sequence[Cents], total: Cents) -> list[Cents]:
    """The same amounts with a new total. The difference goes to the last, and what it cannot give to those before."""
    kept = in_turn(total, enumerate(amounts[:-1]))
    return [*(kept.get(place, 0) for place in range(len(amounts) - 1)), total - sum(kept.values())]
