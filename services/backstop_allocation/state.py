"""What allocation knows."""

from collections import Counter
from dataclasses import dataclass, field
from datetime import date

from backstop.contracts.events.contribution import Reduction
from backstop.contracts.events.house import NoticeCited
from backstop.contracts.events.outlook import OutlookChanged
from backstop.money import Cents
from backstop.service import HouseState, Refusal, did_you_mean
from backstop_allocation.accounts import Account
from backstop_allocation.bank.state import Bank
from backstop_allocation.plan import Book, Plan, Waterfall, book_key
from backstop_allocation.run import Run
from backstop_allocation.workings import Entry


@dataclass
class State(HouseState):
    """`plan` is what the `journal` comes to, and all of it has been noticed. `accounts` are kept by division."""

    journal: list[Entry] = field(default_factory=list)
    plan: Plan = field(default_factory=Plan)
    out_of_step: int | None = None
    # How many facts of each kind have ever been recorded, since the services above number theirs in that order.
    recorded: Counter[str] = field(default_factory=Counter)
    reductions: list[Reduction] = field(default_factory=list)
    outlook: OutlookChanged = field(default_factory=OutlookChanged)

    accounts: dict[str, dict[str, Account]] = field(default_factory=dict)
    demands_issued: int = 0
    cited: NoticeCited | None = None
    bank: Bank = field(default_factory=Bank)

    # Until a step is recorded as such, the journal is made out from the events of format 1.
    keeps_journal: bool = False
    spared_next: dict[str, Cents] = field(default_factory=dict)

    @property
    def books(self) -> list[Book]:
        return list(self.plan.books.values())

    @property
    def waterfalls(self) -> dict[str, dict[str, Waterfall]]:
        return self.plan.waterfalls

    def run(self) -> Run:
        return Run(self.plan, self.rulebook, self.calendar, self.today, self.plan.books)

    def account(self, member: str, division: str) -> Account:
        found = self.accounts.get(division, {}).get(member)
        if found is None:
            self.check_division(division)
            hint = did_you_mean(member, self.accounts.get(division, {}))
            raise Refusal(f"{member} is not a member of {division}{hint}")
        return found

    def book(self, division: str, event_period: date, service: str | None = None) -> Book:
        found = self.plan.books.get(book_key(division, event_period, service))
        if found is None or found.division != division:
            raise Refusal(f"{service or division} has no Event Period from {event_period} with a loss reported")
        return found

    def waterfall(self, event: str, division: str) -> Waterfall:
        falls = self.waterfalls.get(division, {})
        if event not in falls:
            raise Refusal(f"there is no event {event} in {division}{did_you_mean(event, falls)}")
        return falls[event]
