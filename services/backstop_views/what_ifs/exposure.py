"""What a member pays as a loss grows, if it stays and if it withdraws. Every figure comes from the live rules."""

from collections.abc import Iterator
from fractions import Fraction
from typing import NamedTuple

from backstop.contracts.commands.allocation import SubmitWithdrawal, VoidWithdrawal
from backstop.contracts.commands.losses import CeaseToAct, DeclareNonDefaultLoss, ReportLoss
from backstop.contracts.fields import LARGEST_AMOUNT
from backstop.money import Cents
from backstop.runtime.simulation import Simulation
from backstop_allocation import queries as allocation
from backstop_allocation.queries import MOST_ROUNDS, Account, Book, too_many_rounds
from backstop_membership import queries as membership
from backstop_views.what_ifs.rehearsal import Rehearsal

_OF_THIS_ROUND = (Fraction(0), Fraction(1, 4), Fraction(1, 2), Fraction(1))
_OF_LATER_ROUNDS = (Fraction(1, 2), Fraction(1), Fraction(2), Fraction(3))
_MOST_ROUNDS_CHOSEN = 30


class Point(NamedTuple):
    """What the member is charged from now on, and the last round of the Event Period if it stays."""

    loss: Cents
    rounds: int
    staying: Cents
    withdrawing: Cents


class Exposure:
    """The loss is an `event`'s, or a new `defaulter`'s.

    With neither, it is that of the latest event that can still charge the member, or else of a new one that has no
    defaulter. The `cushion` is as much of it as the defaulter's resources and the Corporate Contribution would meet.
    """

    def __init__(self, house: Simulation, member: str, division: str, event: str | None, defaulter: str | None) -> None:
        self.member, self.division = member, division
        self._who: dict[str, object] = {"member": member, "division": division}
        self._start = Rehearsal(house)
        self._start.reach_business_day()
        known = event or (None if defaulter else self._latest_event())
        self.is_new, self.event = known is None, known or self._declare(defaulter)
        self.account = self._account(self._start)
        flooded = Rehearsal(self._start)
        self._report(flooded, LARGEST_AMOUNT)
        before, after = (copy.allocation.waterfalls[division][self.event] for copy in (self._start, flooded))
        self.defaulter, self.event_period = after.defaulter, after.event_period
        book = flooded.allocation.book(division, self.event_period)
        on_it = any(cap[1:3] == (division, self.event_period) for cap in allocation.caps(flooded.allocation, member))
        self.entry = book.roster[member] if on_it else None
        self.cushion = after.defaulters_resources - before.defaulters_resources
        self.cushion += after.contribution - before.contribution
        self._this_round = after.tier_one - before.tier_one
        rooms = allocation.next_round_rooms(flooded.allocation, division, self.event)
        self._later_round = sum(rooms.values())
        # If the member withdraws, those whose room is renewed in each round must bear the rest by themselves.
        rulebook = flooded.allocation.rulebook
        lasting = [
            m for m in rooms if m != member and not allocation.broker_limit(rulebook, division, book.roster[m].kind)
        ]
        self._playable = sum(rooms[other] for other in lasting) * _MOST_ROUNDS_CHOSEN or LARGEST_AMOUNT
        self.has_withdrawn = self._has_withdrawn(self._start)

    def losses(self) -> list[Cents]:
        """Sizes that show the whole curve: where members begin to pay, where a round fills, and well beyond."""
        beyond = [int(self._this_round * part) for part in _OF_THIS_ROUND]
        later = min(self._later_round or self._this_round, self._playable // _OF_LATER_ROUNDS[-1])
        beyond += [self._this_round + int(later * part) for part in _OF_LATER_ROUNDS]
        return sorted({0, *(min(self.cushion + self._with_tier_two(amount), LARGEST_AMOUNT) for amount in beyond)})

    def _with_tier_two(self, for_tier_one: Cents) -> Cents:
        """The further loss that leaves about this much for Tier One."""
        fall = self._start.allocation.waterfalls[self.division][self.event]
        everyone, by_account, _ = allocation.Figures.of(fall.figures)
        tier_two = sum(by_account.values())
        most = max(0, tier_two - fall.tier_two) if for_tier_one else 0
        return for_tier_one + (
            min(most, for_tier_one * tier_two // (everyone - tier_two)) if everyone > tier_two else most
        )

    def at(self, loss: Cents) -> Point:
        staying, withdrawing = self._played_out(loss, withdraws=False), self._played_out(loss, withdraws=True)
        rounds = sum(len(book.rounds) for book in self._books(staying) if book.event_period == self.event_period)
        return Point(loss, rounds, self._charged(staying), self._charged(withdrawing))

    def _latest_event(self) -> str | None:
        state = self._start.membership
        periods = {p.first_day for p in membership.event_periods(state, self.member) if p.division == self.division}
        # Membership hears of a round only at the next change of date.
        periods |= {book.event_period for book in self._open_to_withdrawal(self._start)}
        charging = (
            name
            for name, event in reversed(state.events.items())
            if event.event_periods.get(self.division) in periods and event.defaulter != self.member
        )
        return next(charging, None)

    def _declare(self, defaulter: str | None) -> str:
        event = self._start.new_event()
        fields = {"event": event, "divisions": [self.division]}
        if defaulter is None:
            self._start.do(DeclareNonDefaultLoss.model_validate(fields))
        else:
            self._start.do(CeaseToAct.model_validate(fields | {"member": defaulter}))
        return event

    def _report(self, house: Rehearsal, loss: Cents) -> None:
        if loss:
            house.do(ReportLoss.model_validate({"event": self.event, "losses": {self.division: loss}}))

    def _played_out(self, loss: Cents, withdraws: bool) -> Rehearsal:
        """To the last round. A member that has withdrawn stays only if its withdrawal is made void."""
        house = Rehearsal(self._start)
        if withdraws:
            self._withdraw_if_open(house)
        elif self.has_withdrawn:
            house.do(VoidWithdrawal.model_validate(self._who | {"reason": "what-if"}))
        self._report(house, loss)
        for _ in range(MOST_ROUNDS):
            if withdraws:
                self._withdraw_if_open(house)
            if not (deadlines := [book.rounds[-1].withdrawal_deadline for book in self._waiting(house)]):
                return house
            house.advance(house.allocation.calendar.after(min(deadlines)))
        raise too_many_rounds()

    def _withdraw_if_open(self, house: Rehearsal) -> None:
        state, books = house.allocation, self._open_to_withdrawal(house)
        if books and not self._has_withdrawn(house):
            terms = {"effective_date": state.calendar.after(state.today), "event_period": books[0].event_period}
            house.do(SubmitWithdrawal.model_validate(self._who | terms))

    def _open_to_withdrawal(self, house: Rehearsal) -> list[Book]:
        caps = allocation.caps(house.allocation, self.member)
        periods = {cap.event_period for cap in caps if cap.book == self.division}
        own = (book for book in self._books(house) if book.rounds and book.event_period in periods)
        return [book for book in own if house.allocation.today <= book.rounds[-1].withdrawal_deadline]

    def _has_withdrawn(self, house: Rehearsal) -> bool:
        return allocation.withdraws_on(house.allocation, self.member, self.division) is not None

    def _account(self, house: Rehearsal) -> Account:
        return house.allocation.accounts[self.division][self.member]

    def _books(self, house: Rehearsal) -> Iterator[Book]:
        return (book for book in house.allocation.books if book.name == self.division)

    def _waiting(self, house: Rehearsal) -> list[Book]:
        return [book for book in self._books(house) if any(loss.waiting for loss in book.losses)]

    def _charged(self, house: Rehearsal) -> Cents:
        before, after = (sum(book.charged(self.member) for book in self._books(copy)) for copy in (self._start, house))
        return after - before
