"""Allocation's private events of format 1. `book` is a place in the order in which rosters were frozen."""

from datetime import date

from backstop.contracts.base import Event
from backstop.contracts.fields import Money


class TierTwoCharged(Event, type="allocation.tier_two_charged"):
    event: str
    division: str
    shares: dict[str, Money]


class LossQueued(Event, type="allocation.loss_queued"):
    """What is left for Tier One, to be shared as the rounds allow."""

    book: int
    event: str
    reported_on: date
    amount: Money


class RoundOpened(Event, type="allocation.round_opened"):
    book: int
    round: int
    withdrawal_deadline: date


class LossShared(Event, type="allocation.loss_shared"):
    """The round in progress took these shares of one of the book's `losses`."""

    book: int
    loss: int
    shares: dict[str, Money]


class LossLeft(Event, type="allocation.loss_left"):
    """Nobody can be charged the rest of one of the book's `losses`."""

    book: int
    loss: int


class LossesRequeued(Event, type="allocation.losses_requeued"):
    book: int
